"""Accounting for the rows that were left out, since any of them may be a lost row of data.

A label such as "ISF" beside a complete run of ages is another indicator. The same label where an
age is missing may be that age, mistyped. The answer does not depend on the label's language.
"""

import itertools
import re
from collections.abc import Iterable, Sequence

import numpy as np

from ...array_types import Flags, Ints
from ...messages.advice import Fault, way
from ...messages.errors import InputError
from ...messages.notes import warn
from ...messages.tally import Tally
from ...observed.ages import Label
from ..layout.account import Rule, quoted
from ..layout.ages import looks_meant_as_an_age, reach_of, why_no_age
from ..layout.names import term_for
from ..layout.shape import is_footnote
from ..layout.table import Table
from ..options import ReadOptions
from ..sources.grid import Row, first_of_each
from ..words.ages import is_date, label_of
from ..words.description import Measure, describe
from ..words.numbers import is_year
from ..words.topics import words
from .selection import is_asked_for

MOST_SEARCHED = 500  # populations that lack an age, among which a damaged row's owner is sought


def report_damaged_rows(table: Table, rows: Iterable[int], options: ReadOptions) -> None:
    """Report rows of no population, by a mere warning if `--select` seems not to want them."""
    select = options.get("select")
    wanted = Tally()
    unwanted = Tally()
    for row in map(table.grid.row, rows):
        problem = table.account.rows[row.number][1]
        is_wanted = select is None or any(is_asked_for(cell, select) for cell in row.filled)
        message = f"{table.account.sheet.name} ({quoted(row.filled[0])[1:-1]}): {problem}"
        (wanted if is_wanted else unwanted).add_error(message, problem, f"row {row.number}")
    wanted.report_errors()
    unwanted.tell(warn)


def _may_be_a_lost_row(rule: Rule, label: str, row: Row, beside: Iterable[Row], stem: str) -> bool:
    """Tell whether a row that has no age could be one of the rows of data that are `beside` it."""
    if rule is Rule.LABEL_WITHOUT_AN_AGE:  # Where labels are sentences, others name other things.
        is_alike = not stem or (re.search(r"\d", label) and stem in words(label))
        return bool(is_alike) and describe(label).measure is not Measure.SUMMARY
    if is_footnote(label) or is_year(label[:4]) or is_date(label):
        return False
    has_digits = any(looks_meant_as_an_age(x) or label_of(x).age for x in row.filled if len(x) < 20)
    is_a_name = rule is Rule.BLOCK_TITLE and re.search(r"[^\W\d_]{3}", label)
    return (has_digits and not is_a_name) or any(row.cells[0] == x.cells[0] != "" for x in beside)


def _refuse_split_populations(table: Table, has_age: Flags, first_rows: Ints) -> None:
    """Refuse a population that a slip in the name on its first or last row has cut in two."""
    counts = has_age.sum(axis=1)
    # Among a few populations, the two halves may themselves set the median.
    is_short = counts <= np.median(counts) if len(counts) < 7 else counts < np.median(counts)
    short = np.flatnonzero(is_short)
    wholes = has_age.any(axis=0), has_age[counts.argmax()]
    for pair in itertools.combinations(short[::-1] if len(short) < 50 else (), 2):
        if any((has_age[list(pair)].sum(axis=0) == whole).all() for whole in wholes):
            rows = map(table.grid.row, first_rows[list(pair)])
            one, other = (
                f"{quoted(' '.join(map(x.cell, table.keys)))} (row {x.number})" for x in rows
            )
            raise InputError(
                f"{table.account.sheet.name}: {one} has just the ages that {other} lacks. If they "
                "are one population, give their rows the same identifiers",
                way("if they are two", id_columns=term_for(table.ids, table.names)),
            )


def faults_of_rows_left_out(
    table: Table, options: ReadOptions, block_of: Ints, exists: Flags, labels: Sequence[Label]
) -> dict[int, str]:
    """Return the fault of each population of a long table that may have lost a row.

    `block_of` has the population with each row's identifiers, or -1. `exists` marks the labels that
    each population has.
    """
    grid = table.grid
    account = table.account
    data = np.flatnonzero(table.is_data)
    first_rows = data[first_of_each(block_of[data])]
    if options.get("id_columns") is None:
        _refuse_split_populations(table, exists[:, [bool(x.age) for x in labels]], first_rows)
    # Whether each population lacks ages before its first row, and after its last.
    lacks = np.array([~exists[:, reaches].any(axis=1) for reaches in reach_of(labels)])
    ages = [label.age for label in labels if label.age]
    lacks = lacks[::-1] if ages[0] > ages[-1] and ages[0].start > 30 else lacks
    short = np.flatnonzero(lacks.any(axis=0))
    doubted = (Rule.LABEL_WITHOUT_AN_AGE, Rule.REMARK, Rule.BLOCK_TITLE) if len(short) else ()
    stem = next(label.stem for label in labels if label.age)
    faults = dict[int, str]()
    unowned = []
    for i in np.flatnonzero(table.rows_with(Rule.DAMAGED, *doubted)).tolist():
        row = grid.row(i)
        at = np.searchsorted(data, i)
        rule, text = account.rows[row.number]
        beside = data[max(at - 1, 0) : at + 1]
        owners = block_of[[i] if block_of[i] >= 0 else beside]
        if rule is not Rule.DAMAGED or block_of[i] < 0:
            owners = owners[lacks[(i > first_rows[owners]).astype(int), owners]]
        if rule is not Rule.DAMAGED:
            neighbours = map(grid.row, beside)
            if not (len(owners) and _may_be_a_lost_row(rule, text, row, neighbours, stem)):
                continue
            text = f"row {row.number}: it stands where an age is lacking, but {why_no_age(text)}"
            account.rows[row.number] = Rule.DAMAGED, text
        elif block_of[i] < 0:
            line = " ".join(row.cells)
            names = ((n, grid.row(first_rows[n])) for n in short[:MOST_SEARCHED])
            owners = np.append(
                owners, [n for n, x in names if all(x.cell(k) in line for k in table.keys)]
            )
        without = account.way_to_rows("if it is not data", bottom=row.number - 1)
        fault = Fault(text, without if i > data[-1] else None)
        faults = dict.fromkeys(owners.astype(int).tolist(), fault) | faults
        if not len(owners):
            unowned.append(i)
    report_damaged_rows(table, unowned, options)
    return faults
