"""What the options say of the figures. No guess may overrule it."""

from collections import Counter
from typing import NamedTuple

from ...common import InputError
from ..options import ReadOptions, as_list
from ..words.description import describe
from ..words.topics import words
from .doubt import the_one_column
from .names import columns_named, matching, two_meanings
from .subject import ReadSpec
from .table import Table
from .uses import ColumnUse


class StatedColumns(NamedTuple):
    """The columns and labels that the options name.

    `labels` are those of the column `measure`. `ids` is None if they are left to be guessed.
    """

    columns: dict[ColumnUse, list[int]]
    labels: dict[ColumnUse, list[str]]
    measure: int | None
    ids: list[int] | None


def _columns(table: Table, term: str) -> list[int]:
    """Find the columns that a term names.

    In a wide table, a heading may be named without its ages.
    """

    def is_headed_so(column: int) -> bool:
        return words(term) in {words(table.part_of(column)), words(table.meaning(column))} - {""}

    return matching(term, table.names) or list(filter(is_headed_so, table.figure_columns))


def _labels(table: Table, column: int, term: str) -> list[str]:
    texts = () if table.columns[column].is_numeric() else table.columns[column].texts
    return [text for text in texts if words(text) == words(term) != ""]


def _column_with(table: Table, labels: list[tuple[str, str]]) -> int:
    """Find the column that has all the labels, each of which comes with its option."""
    holders = list(range(len(table.columns)))
    for option, label in labels:
        if not (holders := [i for i in holders if _labels(table, i, label)]):
            columns_named([label], table.names, option)  # which refuses it
    return the_one_column(
        table.source,
        {i: (table.names[i], table.columns[i]) for i in holders},
        lambda i: (describe(table.names[i]).names_measures,),
        f"hold {labels[0][1]!r}; choose its rows with --select COLUMN=LABEL instead",
    )


def stated_layout(table: Table, subject: ReadSpec, options: ReadOptions) -> StatedColumns:
    """Find the columns and labels that the options name.

    A name that is no heading may be a label in a column of measures.
    """
    elsewhere = options.get("exposure_file") is not None
    second = subject.second_measure
    given = {
        ColumnUse.VALUES: options.get("value_column"),
        ColumnUse.EVENTS: options.get("births_column"),
        ColumnUse.EXPOSURE: None if elsewhere else options.get("exposure_column"),
        ColumnUse.SECOND_MEASURE: second.stated if second else None,
    }
    columns: dict[ColumnUse, list[int]] = {}
    others: list[tuple[ColumnUse, str]] = []
    for use, terms in given.items():
        for term in filter(None, as_list(terms)):
            if found := _columns(table, term):
                columns[use] = list(dict.fromkeys([*columns.get(use, ()), *found]))
            else:
                others.append((use, term))
    labels: dict[ColumnUse, list[str]] = {}
    measure = None
    if others:
        own_option = second.option if second else ""
        measure = _column_with(table, [(use.value or own_option, term) for use, term in others])
        for use, term in others:
            labels.setdefault(use, []).extend(_labels(table, measure, term))

    ids = None
    if options.get("id_columns") is not None:
        ids = columns_named(as_list(options.get("id_columns")), table.names, "--id-columns")
    figures = [i for some in columns.values() for i in some]
    named = [table.age_column, *figures, *(ids or ())]
    if twice := [i for i, uses in Counter(named).items() if i is not None and uses > 1]:
        raise InputError(f"{table.source}: {two_meanings(min(twice), table.names)}")
    if outside := sorted(set(figures) - set(table.figure_columns)):
        raise InputError(
            f"{table.source}: the ages are in the heading, and {table.names[outside[0]]} is not "
            "one; if they are in a column, give --age-column"
        )
    return StatedColumns(columns, labels, measure, ids)
