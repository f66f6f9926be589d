"""The role of each row of a wide table, in which the ages run across the heading."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...common import Flags
from ..sources.grid import Grid
from ..words.ages import is_run, read_labels
from ..words.description import Measure, describe
from ..words.numbers import is_figure, is_missing, is_year
from . import body
from .body import BodyRow, Judged
from .heading import Heading
from .roles import Doubt, Judgement, PointsTo, Role, Rules
from .shape import (
    DIVIDED_OTHERWISE,
    TOO_FEW_CELLS,
    TOO_MANY_CELLS,
    is_footnote,
    refuse_a_heading_without_cells,
)

FEWEST_FIGURES = 3  # that make a row data, whatever its label


@dataclass
class WideRow(BodyRow):
    age_columns: list[int]
    ragged: bool
    is_one_of_many: bool  # of the rows with few figures, as in a triangle of cohorts

    @cached_property
    def under_ages(self) -> list[str]:
        """Its cells under the ages, other than empty ones."""
        return list(filter(None, map(self.row.cell, self.age_columns)))

    @cached_property
    def values(self) -> list[str]:
        return list(filter(is_figure, self.under_ages))


RULES = Rules[WideRow]()
rule = RULES.add


@rule(Role.HEADING, body.REPEATED_HEADING)
def repeated_heading(row: WideRow) -> bool:
    names = row.heading.names
    within = all(cell in name for cell, name in zip(row.row.cells, names, strict=False))
    return row.repeats_the_heading or (within and len(row.under_ages) == len(row.age_columns))


@rule(Role.NOT_UNDERSTOOD, body.SECOND_TABLE)
def second_table(row: WideRow) -> bool:
    begins_alike = row.under_ages[:2] == [row.heading.names[i] for i in row.age_columns[:2]]
    in_words = 2 * len(row.values) < len(row.under_ages)
    return (begins_alike or in_words) and is_run(read_labels(row.row.cells))


@rule(Role.REMARK, body.COMMENTED_OUT)
def commented_out(row: WideRow) -> bool:
    return row.is_commented


@rule(Role.NOT_UNDERSTOOD, DIVIDED_OTHERWISE)
def divided_otherwise(row: WideRow) -> bool:
    return row.is_divided_otherwise


@rule(Role.BLOCK_TITLE, body.BLOCK_TITLE)
def block_title(row: WideRow) -> bool:
    with_a_unit = len(row.filled) == 2 and describe(row.filled[1]).mentions(
        Measure.RATE, Measure.EVENTS, Measure.SHARE
    )
    is_a_value = bool(row.values) and not is_year(row.first)
    return (row.stands_alone or with_a_unit) and row.data_follows and not is_a_value


@rule(Role.REMARK, body.FOOTNOTE)
def footnote(row: WideRow) -> bool:
    few = len(row.values) < FEWEST_FIGURES
    return is_footnote(row.first) and few and (not row.data_follows or not row.values)


@rule(Role.REMARK, "it has no figure under any age")
def no_figures(row: WideRow) -> bool:
    if row.values or any(map(is_missing, row.under_ages)):
        return False
    if row.data_follows:
        return len(row.under_ages) <= 1 and not re.match(r"[\d.#]", "".join(row.under_ages))
    return len(row.under_ages) < FEWEST_FIGURES


@rule(Role.REMARK, "it follows the table, and its only figures are years or telephone numbers")
def footer(row: WideRow) -> bool:
    no_values = all(is_year(x) or re.fullmatch(r"(0\d|\+)[\d ]+|\d{8,}", x) for x in row.values)
    return not row.data_follows and 0 < len(row.values) < FEWEST_FIGURES and no_values


@rule(
    Role.OTHER_INDICATOR, "it follows the table, and has only a label and one figure", Doubt.ALWAYS
)
def labelled_extra_row(row: WideRow) -> bool:
    one_figure = len(row.filled) == 2 and row.values == row.filled[1:]
    return one_figure and row.first[0].isalpha() and not (row.data_follows or row.is_one_of_many)


@rule(Role.NOT_UNDERSTOOD, TOO_MANY_CELLS, points=PointsTo.BEYOND_THE_HEADING)
def too_many_cells(row: WideRow) -> bool:
    return row.shape.has_too_many_cells(row.row)


@rule(Role.NOT_UNDERSTOOD, TOO_FEW_CELLS)
def too_few_cells(row: WideRow) -> bool:
    return not row.ragged and row.shape.has_too_few_cells(row.row)


@rule(Role.NOT_UNDERSTOOD, body.WORDS_BEYOND)
def words_beyond_a_name(row: WideRow) -> bool:
    return row.shape.may_have_split_a_name(row.row)


@rule(Role.DATA, "it has figures, or marks of missing ones, under the ages")
def row_with_figures(row: WideRow) -> bool:
    return True


def _may_be_a_heading(grid: Grid, heading: Heading, age_columns: list[int]) -> Flags:
    """Mark the rows that may be a heading again.

    Where the ages are bare numbers, a heading has as many figures as a row of data.
    """
    first, second = (grid.columns[i].where(heading.names[i].__eq__, False) for i in age_columns[:2])
    return first & second


def judge_wide_rows(source: str, grid: Grid, heading: Heading, age_columns: list[int]) -> Judged:
    """Give each row of a wide table its role.

    Only rows that are in some way unusual are put to the rules, since a table may be long.
    """
    under_ages = [grid.columns[i] for i in age_columns]
    figures = body.count_in_rows([column.figures() for column in under_ages])
    commented = body.commented_out(grid.columns[0])
    full = (figures >= min(FEWEST_FIGURES, max(figures.max(), 1))) & ~commented
    ordinary = np.flatnonzero(full)
    shape = body.shape_of(grid, ordinary if len(ordinary) else np.arange(len(full)), heading)
    refuse_a_heading_without_cells(source, heading.names[heading.packed - 1 :], shape)
    unusual = ~full | body.is_uneven(grid, shape) | _may_be_a_heading(grid, heading, age_columns)
    ragged = body.is_ragged_on_purpose(grid, shape, figures > 0)
    triangular = bool(figures.max() < 2 or (figures == 2).any())

    judged = Judged([Judgement.of(row_with_figures)], np.zeros(len(full), np.int64))
    for i in np.flatnonzero(unusual).tolist():
        row = WideRow(
            row=body.row_of(grid, i),
            heading=heading,
            shape=shape,
            is_commented=bool(commented[i]),
            data_follows=bool(len(ordinary) and i < ordinary[-1]),
            age_columns=age_columns,
            ragged=ragged,
            is_one_of_many=triangular,
        )
        found = RULES.first_for(row)
        if found is not row_with_figures:
            judged.of_row[i] = len(judged.judgements)
            judged.judgements.append(row.judgement(found, row.first))
    return judged
