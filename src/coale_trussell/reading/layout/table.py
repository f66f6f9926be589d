"""Proposing the layout of a table by age. Whatever the options state is not proposed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import inf
from typing import NamedTuple, NoReturn

import numpy as np

from ...array_types import Flags, Floats
from ...messages.advice import way
from ...messages.errors import InputError
from ...observed.ages import Label
from ..options import ReadOptions, as_list, missing_marks
from ..sources.grid import Column, Grid, numbered
from ..sources.sheet import Sheet, Suitability
from ..words import vocabulary as v
from ..words.ages import besides_the_age, is_run, read_labels
from ..words.description import describe
from ..words.numbers import NO_VALUE, is_figure, is_year
from ..words.topics import words
from .account import Account, Rule
from .ages import (
    AGES_WITHIN,
    MOST_LABELS,
    counts_up,
    find_age_column,
    labels_across,
    labels_down,
    may_be_a_lost_age,
    why_no_age,
)
from .blocks import block_columns, fill_in_long, fill_in_wide, filled_down
from .heading import Heading, find_heading
from .identifiers import identifiers_of_blocks, identifiers_of_rows
from .names import column_names, columns_named, matching, term_for
from .rows import LongBody, WideBody, judge_rows_above

MEASURE = "measure"  # the column that is made from what the age labels say besides their ages
WITH_FIGURES = (Rule.TOTAL_OVER_AGES, Rule.LABEL_WITHOUT_AN_AGE)


class Wishes(NamedTuple):
    """What a command knows of the columns.

    `figures` and `identifiers` are the terms of its options that name such columns. If it reads
    `by_cohort`, a cohort identifies a population where a year could too.
    """

    figures: Sequence[str]
    identifiers: Sequence[str] = ()
    by_cohort: bool = False


@dataclass
class Table:
    """A table by age, and its layout. Columns are counted from 0.

    Attributes
    ----------
    grid, is_data
        Every row under the heading, and which of them are data.
    age_column, labels
        In a long table, the column of ages and the label of each of its distinct texts. In a wide
        one there is no such column, and each column has a label.
    ids, keys
        The columns that identify the populations, and those of them that tell them apart.
    figures
        The columns that may hold figures by age.
    """

    heading: Heading
    names: list[str]
    grid: Grid
    is_data: Flags
    age_column: int | None
    labels: list[Label]
    account: Account
    ids: list[int] = field(default_factory=list)
    keys: list[int] = field(default_factory=list)
    figures: list[int] = field(default_factory=list)

    def written(self, column: int) -> str:
        """Return a column's heading as it is written, which may be empty."""
        return (self.heading.names + self.names[len(self.heading.names) :])[column]

    def rows_with(self, *rules: Rule) -> Flags:
        """Mark the rows of the grid that were left out by any of these rules."""
        numbers = [number for number, (rule, _) in self.account.rows.items() if rule in rules]
        return np.isin(self.grid.numbers, numbers)


def _body(sheet: Sheet, heading: Heading, options: ReadOptions) -> Grid:
    """Read the rows under the heading, with a column for each of its names at least."""
    names = heading.names
    width = len(names)
    if heading.ages_across:
        of_figures = [i for i, label in enumerate(read_labels(names)) if label.age]
    else:
        of_figures = [i for i, x in enumerate(names) if is_year(x) or describe(x).is_of_figures]
    stated = {i for term in as_list(options.get("id_columns")) for i in matching(term, names)}
    sheet.expect_figures(set(of_figures) - stated, options.get("decimal"))
    grid = sheet.grid(heading.body)
    if not len(grid):
        raise InputError(
            f"{sheet.name}: found no table by age, since no rows stand under its heading; "
            "--header-row says where the heading is"
        )
    # In a workbook, a few cells past an empty column are calculations at the side.
    is_apart = sheet.is_workbook and not grid.column(width).filled.any()
    kept = width if is_apart and grid.filled_from(width).mean() < 0.5 else len(grid.columns)
    grid = replace(grid, columns=list(map(grid.column, range(max(width, kept)))))
    marks = missing_marks(options)
    for i, column in enumerate(grid.columns[:width] if marks else ()):
        texts = [NO_VALUE if x.lower() in marks and not is_figure(x) else x for x in column.texts]
        marked = replace(column, texts=texts)
        if marked.is_numeric and not describe(names[i]).is_an_identifier:  # NP is also Nepal
            grid.columns[i] = marked
    return grid.take(grid.filled_from(0))


def _refuse_no_data(account: Account) -> NoReturn:
    damaged = {n: text for n, (rule, text) in account.rows.items() if rule is Rule.DAMAGED}
    if damaged:
        problem = next(iter(damaged.values()))
        below = account.way_to_rows(
            "if the rows above are not the heading", min(damaged), max(damaged), inf
        )
        raise InputError(
            f"{account.sheet.name}: {problem}", below if "cells under" in problem else None
        )
    raise InputError(
        f"{account.sheet.name}: found no table by age, since no row has an age and a figure; "
        "--range, --header-row and --age-column say where the table is"
    )


def _long_table(grid: Grid, heading: Heading, account: Account, options: ReadOptions) -> Table:
    """Lay out a table whose ages run down a column."""
    source = account.sheet.name
    names = column_names(heading.names)
    stated = columns_named(as_list(options.get("age_column")), names, "--age-column")
    column, *more = stated or [find_age_column(grid, names, source)]
    if more or not (labels := labels_down(grid, column)):
        raise InputError(
            f"{source}: --age-column takes one column, with at most {MOST_LABELS:,} different ages"
        )
    ages = grid.columns[column]
    others = grid.columns[:column] + grid.columns[column + 1 :]
    if ages.filled.mean() <= 0.5 and others:  # an age is written only on the first row that has it
        has_figures = np.any([x.figures for x in others], axis=0)
        grid.columns[column] = filled_down(ages, ages.filled | ~has_figures)
        labels = labels_down(grid, column)
    is_data = LongBody(grid, heading, account, column, labels).data_rows()
    if (
        is_data.any()
        and not any(x.filled[is_data].any() for x in others)
        and any(x.figures.any() for x in others)
    ):
        raise InputError(
            f"{source}, row {grid.numbers[is_data.argmax()]}: the ages stand alone, as titles "
            "above the rows of figures; give them a column of their own, with the age on every row"
        )
    return Table(heading, names, grid, is_data, column, labels, account)


def _wide_table(grid: Grid, heading: Heading, account: Account) -> Table:
    labels = labels_across(heading.names)
    ages = [i for i, label in enumerate(labels) if label.age]
    if len(ages) < 2:
        raise InputError(
            f"{account.sheet.name}, row {heading.rows[-1]}: with this row, the heading has no run "
            "of ages; --header-row says which rows are the heading"
        )
    is_data = WideBody(grid, heading, account, ages).data_rows()
    names = column_names(heading.names)
    return Table(heading, names, grid, is_data, None, labels, account, figures=ages)


def _add_what_is_written_once(table: Table) -> None:
    """Fill in merged cells, and make columns of the titles of blocks and of the labels' words."""
    grid = table.grid
    width = len(table.names)
    made = block_columns(grid.numbers, table.heading, table.account)
    del grid.columns[width:]
    if table.age_column is None:
        named = [i for i in range(table.figures[0]) if not describe(table.names[i]).is_a_summary]
        fill_in_wide(grid, named, table.is_data)
    else:
        has_figures = table.is_data | table.rows_with(*WITH_FIGURES)
        fill_in_long(grid, table.age_column, table.is_data, has_figures)
        label_of = grid.columns[table.age_column].kinds
        stems = {x.stem: besides_the_age(x) for x in reversed(table.labels) if x.age and x.stem}
        if len(stems) > 1:
            made[MEASURE] = Column.of_texts(label_of, (stems.get(x.stem, "") for x in table.labels))
    grid.columns.extend(made.values())
    table.names = column_names([*table.names, *made])


def _is_bookkeeping(table: Table, i: int, column: Column) -> bool:
    """Tell the numbers of rows, the codes of ages and the marks of footnotes from figures."""
    name = table.written(i)
    says = describe(name)
    if any(map(is_year, words(name).split())) or says.is_of_figures:
        return False
    if not column.figures.any() or v.ROW_NUMBERS.is_in(name):
        return True
    follows_age = says.is_age and not (np.diff(column.take(slice(6)).values()) < 0).any()
    is_a_code = follows_age or ((says.is_time or says.is_code) and " " not in words(name))
    is_whole = not (column.take(slice(50)).values() % 1 > 0).any()
    is_in_front = not name and i < (table.age_column or 0)
    return is_whole and (is_a_code or is_in_front or counts_up(column, 1))


def _refuse_triangles(table: Table, columns: Mapping[str, Column], ages: Floats) -> None:
    """Refuse Lexis triangles, in which each year and age has two cohorts."""
    years = [x.take(slice(200)).values() for name, x in columns.items() if describe(name).is_year]
    cohorts = [
        x.take(slice(200)).values() for name, x in columns.items() if describe(name).is_cohort
    ]
    if years and cohorts:
        gaps = years[0] - cohorts[0] - ages[:200]
        is_repeated = len(set(zip(years[0], ages, strict=False))) < len(gaps)
        if set(gaps[np.isfinite(gaps)]) == {0, 1} and is_repeated:
            raise InputError(
                f"{table.account.sheet.name}: each year and age has two cohorts, "
                "so these are Lexis "
                "triangles. Use a file by squares or parallelograms, such as the HFD's asfrRR"
            )


def _divide_the_columns(table: Table, options: ReadOptions, wishes: Wishes) -> None:
    """Find the identifiers and the columns of figures."""
    names = table.names
    source = table.account.sheet.name
    stated = {i for term in wishes.figures for i in matching(term, names)}
    firm = columns_named(list(wishes.identifiers), names, "--class-column")
    ids = columns_named(as_list(options.get("id_columns")), names, "--id-columns")
    for i in sorted({*ids, *stated}):
        if i == table.age_column or (i in ids and i in stated):
            raise InputError(
                f"{source}: column {i + 1}, {names[i]!r}, would have two uses. Name it in only "
                "one option, and not at all if it has the ages"
            )
    data = table.grid.take(table.is_data)
    place = {name: i for i, name in enumerate(names)}
    taken = {table.age_column, *table.figures, *stated}
    free = {name: data.columns[i] for i, name in enumerate(names) if i not in taken}
    if table.age_column is None:
        if others := stated.difference(table.figures):
            raise InputError(
                f"{source}: the ages are in the heading, and {names[min(others)]!r} is not one; "
                "if they are in a column, give --age-column"
            )
        runs = {table.heading.over[i] for i in table.figures} - {""}
        under_runs = {x for x, over in zip(names, table.heading.over, strict=False) if over in runs}
        stems = {label.stem for label in table.labels if label.age and label.stem}
        found = keys = identifiers_of_rows({x: free[x] for x in free if x not in under_runs}, stems)
    else:
        label_of = table.grid.columns[table.age_column].kinds[table.is_data]
        ages = np.array([x.age.position if x.age else np.nan for x in table.labels])[label_of]
        _refuse_triangles(table, free, ages)
        # A column that has no heading and is nearly empty has the marks of footnotes.
        free = {
            x: own for x, own in free.items() if table.written(place[x]) or own.filled.mean() > 0.25
        }
        found, keys = identifiers_of_blocks(
            free, numbered(np.nan_to_num(ages)), wishes.by_cohort, [names[i] for i in firm]
        )
    is_proposed = options.get("id_columns") is None
    table.ids = [place[name] for name in found] if is_proposed else list(dict.fromkeys(ids + firm))
    table.keys = [place[name] for name in keys] if is_proposed else table.ids
    if table.age_column is not None:
        others = {place[name] for name in free}.difference(table.ids)
        table.figures = sorted(
            stated | {i for i in others if not _is_bookkeeping(table, i, data.columns[i])}
        )
        return
    for i in range(len(table.labels)):
        if i not in (*ids, *taken) and may_be_a_lost_age(data, table.labels, i):
            table.account.doubts.append(
                InputError(
                    f"{source}, column {i + 1}: it has figures where the next age group would be, "
                    f"but {why_no_age(table.labels[i].text)}",
                    way("if it is no age", id_columns=term_for(sorted({*table.ids, i}), names)),
                )
            )


def propose(sheet: Sheet, options: ReadOptions, wishes: Wishes) -> Table:
    """Find the layout of a sheet."""
    heading = find_heading(sheet, options)
    grid = _body(sheet, heading, options)
    account = Account(sheet, len(heading.names))
    account.data = grid.numbers
    judge_rows_above(heading, account)
    if heading.ages_across:
        table = _wide_table(grid, heading, account)
    else:
        table = _long_table(grid, heading, account, options)
    account.data = grid.numbers[table.is_data]
    if not table.is_data.any():
        _refuse_no_data(account)
    _add_what_is_written_once(table)
    _divide_the_columns(table, options, wishes)
    account.columns = dict.fromkeys(range(account.width), Rule.OTHER_COLUMN)
    account.columns |= dict.fromkeys(table.ids, Rule.IDENTIFIERS)
    if table.age_column is not None:
        account.columns[table.age_column] = Rule.AGES
    return table


def suitability(sheet: Sheet, options: ReadOptions) -> Suitability:
    """Judge from a sheet's first rows. Bare numbers may be the pages in a list of contents."""
    try:
        heading = find_heading(sheet, options)
    except InputError:
        return Suitability.NONE
    rows = [row for row in sheet.head if row.number >= heading.body]
    found = Suitability.NONE
    for i, name in enumerate(heading.names[:AGES_WITHIN]):
        with_figures = [x for x in rows if any(map(is_figure, x.cells[:i] + x.cells[i + 1 :]))]
        labels = read_labels([row.cell(i) for row in with_figures])
        ages = [label.age for label in labels if label.age]
        is_named = describe(name).is_age and bool(ages)
        if is_run(labels) and (is_named or any(age.width for age in ages)):
            return Suitability.CLEAR
        if is_named or (is_run(labels) and min(ages).start >= 9):
            found = Suitability.CLEAR if is_named and len(rows) > 200 else Suitability.POSSIBLE
    return Suitability.CLEAR if heading.ages_across else found
