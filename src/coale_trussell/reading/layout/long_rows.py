"""The role of each row of a long table, in which the ages run down a column."""

import difflib
import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...common import Flags, Ints
from ...observed.ages import Label
from ..sources.grid import Grid, combined, first_of_each, numbered
from ..words.ages import DATE_FOR_AGE, is_date, parse_age
from ..words.description import Measure, describe
from ..words.numbers import is_figure, is_missing, is_year
from . import body
from .body import BodyRow, Judged
from .heading import Heading
from .names import column_names
from .roles import Doubt, Judgement, PointsTo, Role, RoleRule, Rules
from .shape import (
    DIVIDED_OTHERWISE,
    TOO_FEW_CELLS,
    TOO_MANY_CELLS,
    is_footnote,
    refuse_a_heading_without_cells,
)
from .surroundings import RowPosition, Run, looks_meant_as_an_age, surroundings_of

_JUDGED_SINGLY = 300  # beyond this many rows, those that are alike are judged together
_NOT_AN_AGE = "{label} is not an age; write it like 15, 15-19 or 45+, or leave it out with --range"


@dataclass
class LongRow(BodyRow):
    """A row of a long table, as the rules of rows see it.

    `above` and `below` are the cells of the nearest rows of data, where there are any.
    """

    label: Label
    age_column: int
    has_age: bool
    place: RowPosition
    run: Run
    above: list[str]
    below: list[str]
    ages_in_sentences: bool
    ragged: bool

    @cached_property
    def begins_like_data(self) -> bool:
        """Whether its first cell is also that of the row of data above or below it."""
        first = self.row.cell(0)
        return bool(first) and first in self.above[:1] + self.below[:1]

    @property
    def may_be_extra(self) -> bool:
        return self.run is not Run.CUT_SHORT


RULES = Rules[LongRow]()
rule = RULES.add


@rule(Role.HEADING, body.REPEATED_HEADING)
def repeated_heading(row: LongRow) -> bool:
    return row.repeats_the_heading and not row.has_age


@rule(Role.NOT_UNDERSTOOD, body.SECOND_TABLE)
def second_table(row: LongRow) -> bool:
    heads_columns = not row.figures and 2 * len(row.filled) > row.shape.width
    return (
        not row.has_age
        and describe(row.label.text).is_age
        and not describe(row.label.text).total
        and heads_columns
        and row.data_follows
    )


@rule(Role.REMARK, body.COMMENTED_OUT)
def commented_out(row: LongRow) -> bool:
    return row.is_commented


@rule(Role.NOT_UNDERSTOOD, DIVIDED_OTHERWISE)
def divided_otherwise(row: LongRow) -> bool:
    whole_numbers = re.fullmatch(r"\D+( \d+){3,}", row.first)  # as in the number of a series
    if whole_numbers and row.place is RowPosition.AFTER_ALL and row.run is Run.COMPLETE:
        return len(row.first.split()) <= row.shape.width
    return row.is_divided_otherwise and not (row.has_age and row.figures)


# Rows that have an age.


@rule(Role.NOT_UNDERSTOOD, TOO_MANY_CELLS, points=PointsTo.BEYOND_THE_HEADING)
def too_many_cells(row: LongRow) -> bool:
    return row.shape.has_too_many_cells(row.row) and (row.has_age or _has_age_elsewhere(row))


@rule(Role.NOT_UNDERSTOOD, TOO_FEW_CELLS)
def too_few_cells(row: LongRow) -> bool:
    has_more = len(row.filled) > 1  # than its age, which may stand alone as a title
    return row.has_age and has_more and not row.ragged and row.shape.has_too_few_cells(row.row)


@rule(Role.NOT_UNDERSTOOD, body.WORDS_BEYOND)
def words_beyond_a_name(row: LongRow) -> bool:
    return row.has_age and row.shape.may_have_split_a_name(row.row)


@rule(Role.DATA, "it has an age in the column of ages")
def row_with_an_age(row: LongRow) -> bool:
    return row.has_age


# Rows that have none.


@rule(Role.REMARK, body.FOOTNOTE)
def footnote(row: LongRow) -> bool:
    title = row.stands_alone and row.data_follows and not is_footnote(row.first.rstrip(":"))
    return is_footnote(row.first) and not (row.begins_like_data or title)


def _has_age_elsewhere(row: LongRow) -> bool:
    """Tell whether a row has an age in another column.

    A bare number counts only if the row is also too long, since it may be a figure.
    """
    too_long = row.shape.has_too_many_cells(row.row)
    usual = row.above or row.below
    for i, cell in enumerate(row.row.cells):
        age = parse_age(cell) if i != row.age_column else None
        if age and 9 <= age.position <= 60:
            moved_right = too_long and i > row.age_column
            ages_belong_here = i < len(usual) and parse_age(usual[i])
            if moved_right or (age.width and not ages_belong_here and not row.stands_alone):
                return True
    return False


@rule(Role.NOT_UNDERSTOOD, "its age is not in the column of ages, so its cells have moved")
def moved_cells(row: LongRow) -> bool:
    return _has_age_elsewhere(row) and (row.begins_like_data or any(map(is_figure, row.filled)))


@rule(Role.TOTAL, "its label names a total over the ages, or an unknown age")
def total_over_ages(row: LongRow) -> bool:
    if row.stands_alone and row.data_follows:
        return False
    if row.label.text:
        return describe(row.label.text).total is not None
    is_a_total = describe(row.first).total is not None
    return is_a_total and (row.run is Run.COMPLETE or not row.begins_like_data)


@rule(Role.OTHER_INDICATOR, "its label names a summary measure, such as a mean age")
def summary_measure(row: LongRow) -> bool:
    return describe(row.label.text).measure is Measure.SUMMARY and not row.stands_alone


@rule(Role.NOT_UNDERSTOOD, "it begins as a row of data does, but it has no age and no figure")
def row_cut_short(row: LongRow) -> bool:
    if row.figures or row.ages_in_sentences or not row.begins_like_data:
        return False
    follows_its_own = row.row.cells[:1] == row.above[:1]
    return row.run is Run.CUT_SHORT or (follows_its_own and row.run is Run.PERHAPS_WHOLE)


def _may_be_what_is_left_of_a_row(text: str) -> bool:
    """Tell a lone figure or a mangled age from a year, a date or a sentence."""
    dated = is_date(text) or is_year(text[:4])
    return looks_meant_as_an_age(text) and not dated and not re.search(r"[^\W\d_]{3}", text)


@rule(Role.BLOCK_TITLE, body.BLOCK_TITLE, Doubt.BEFORE_A_SHORT_RUN)
def block_title(row: LongRow) -> bool:
    at_a_start = row.place in (RowPosition.BEFORE_ALL, RowPosition.BETWEEN_RUNS)
    if not (row.stands_alone and at_a_start):
        return False
    return row.run is Run.COMPLETE or not _may_be_what_is_left_of_a_row(row.first)


@rule(Role.REMARK, "it is a lone figure outside the runs of ages", Doubt.BESIDE_A_SHORT_RUN)
def lone_figure(row: LongRow) -> bool:
    is_below = row.place is RowPosition.AFTER_ALL and row.run is Run.COMPLETE
    if is_below and not row.figures and all(map(is_figure, row.filled)):
        return True
    return row.stands_alone and _may_be_what_is_left_of_a_row(row.first) and row.may_be_extra


@rule(Role.REMARK, "it has no age, and no figure where the rows of data have theirs")
def words_only(row: LongRow) -> bool:
    if row.stands_alone:
        return not _may_be_what_is_left_of_a_row(row.first)
    text = row.label.text
    meant = looks_meant_as_an_age(text) and not (is_date(text) or is_year(text) or len(text) < 2)
    elsewhere = any(is_figure(x) and not is_year(x) for x in row.row.cells[1:])
    return not row.figures and not (meant and (elsewhere or row.run is not Run.COMPLETE))


@rule(
    Role.REMARK,
    "it stands outside the table, and begins with words that the table does not",
    Doubt.BESIDE_A_SHORT_RUN,
)
def footer(row: LongRow) -> bool:
    outside = row.place in (RowPosition.BEFORE_ALL, RowPosition.AFTER_ALL) and row.may_be_extra
    labelled = row.first != row.label.text and row.first[0].isalpha() and not row.begins_like_data
    return outside and labelled and not re.match(r"\D?\d\d?\D", row.label.text)


@rule(
    Role.NOT_UNDERSTOOD,
    "the age is missing; write it like 15, 15-19 or 45+",
    points=PointsTo.TO_THE_AGE,
)
def missing_age(row: LongRow) -> bool:
    return not row.label.text


@rule(Role.NOT_UNDERSTOOD, DATE_FOR_AGE, points=PointsTo.TO_THE_AGE)
def date_for_an_age(row: LongRow) -> bool:
    return is_date(row.label.text)


@rule(Role.NOT_UNDERSTOOD, _NOT_AN_AGE, points=PointsTo.TO_THE_AGE)
def mistyped_age(row: LongRow) -> bool:
    text = row.label.text
    ages = [cells[row.age_column] for cells in (row.above, row.below) if cells]
    nearly = re.search(r"\d", text) and difflib.get_close_matches(text, ages, 1, 0.75)
    if row.ages_in_sentences:
        return bool(nearly) and row.run is not Run.COMPLETE
    return looks_meant_as_an_age(text) or bool(nearly)


@rule(Role.OTHER_INDICATOR, "the labels of this table name indicators, and this one has no age")
def indicator_without_an_age(row: LongRow) -> bool:
    return row.ages_in_sentences


@rule(
    Role.OTHER_INDICATOR,
    "it has a label of its own, before or after a run of ages",
    Doubt.BESIDE_A_SHORT_RUN,
)
def labelled_extra_row(row: LongRow) -> bool:
    return row.may_be_extra


@rule(Role.NOT_UNDERSTOOD, _NOT_AN_AGE, points=PointsTo.TO_THE_AGE)
def label_among_the_ages(row: LongRow) -> bool:
    return True


def _may_be_a_lost_age(row: LongRow, found: RoleRule) -> bool:
    if row.run is Run.COMPLETE:
        return False
    if found.doubt is Doubt.BESIDE_A_SHORT_RUN or found.role is Role.NOT_UNDERSTOOD:
        return row.begins_like_data or any(map(str.isdigit, "".join(row.filled)))
    return found.doubt is Doubt.BEFORE_A_SHORT_RUN and not row.above and row.begins_like_data


def _judge(row: LongRow, age_name: str) -> Judgement:
    found = RULES.first_for(row)
    has_an_owner = bool(row.above and row.below) or row.begins_like_data
    if has_an_owner and found.role is not Role.NOT_UNDERSTOOD and _may_be_a_lost_age(row, found):
        found = label_among_the_ages
    label = row.first if found.role is Role.REMARK else row.label.text or row.first
    column = age_name if found.points is PointsTo.TO_THE_AGE else ""
    return row.judgement(found, label, column, _may_be_a_lost_age(row, found))


def _is_prose(text: str) -> bool:
    return not (is_figure(text) or is_missing(text))


def _only_mention_an_age(grid: Grid, age_column: int, labels: list[Label], label_of: Ints) -> Ints:
    """Find the rows that seem to have an age, but are page numbers or numbered notes."""
    far = [bool(x.age and not x.age.width and not 9 <= x.age.position <= 60) for x in labels]
    if not any(far):
        return np.zeros(0, np.int64)
    is_far = np.array(far)[label_of]
    rows = np.flatnonzero(is_far)
    last_near = np.flatnonzero(np.array([bool(x.age) for x in labels])[label_of] & ~is_far)[-1:]
    for i, column in enumerate(grid.columns):
        if i != age_column and len(rows):
            cells = column.take(rows)
            is_note = (rows > last_near.max(initial=0)) & cells.where(_is_prose, False)
            rows = rows[~cells.filled() | (is_note & (age_column == 0))]
    return rows


def _alike(odd: Grid, labels: Ints, first_matters: Flags, *facts: Ints | Flags) -> Ints:
    """Number the rows so that those which every rule must treat alike have the same number."""
    if len(odd.rows) <= _JUDGED_SINGLY:
        return np.arange(len(odd.rows))
    groups = combined(labels, np.where(first_matters, odd.columns[0].kinds, 0))
    patterns = (column.filled().astype(int) + column.figures() for column in odd.columns)
    for fact in (odd.lengths, odd.surplus.kinds, *facts, *patterns):
        groups = combined(groups, fact.astype(np.int64))
    return numbered(groups)


def judge_long_rows(
    source: str, grid: Grid, heading: Heading, age_column: int, labels: list[Label], label_of: Ints
) -> Judged:
    """Give each row of a long table its role.

    Only rows that are in some way unusual are put to the rules, since a table may be long.
    """
    commented = body.commented_out(grid.columns[0])
    has_age = np.array([bool(label.age) for label in labels], bool)[label_of] & ~commented
    has_age[_only_mention_an_age(grid, age_column, labels, label_of)] = False
    ordinary = np.flatnonzero(has_age)
    shape = body.shape_of(grid, ordinary if len(ordinary) else np.arange(len(has_age)), heading)
    refuse_a_heading_without_cells(source, heading.names[heading.packed - 1 :], shape)
    where = np.flatnonzero(~has_age | body.is_uneven(grid, shape))

    judged = Judged([Judgement.of(row_with_an_age)], np.zeros(len(has_age), np.int64))
    if not len(where):
        return judged
    sequence, own = label_of[ordinary], label_of[where]
    after = np.searchsorted(ordinary, where)
    recurs = np.bincount(own)[own] > 1
    recurs &= np.array([bool(label.text) for label in labels])[own]
    places, runs = surroundings_of(labels, sequence, after, recurs)
    with_stem = np.array([bool(label.stem) for label in labels])[sequence]
    in_sentences = 2 * np.count_nonzero(with_stem) > len(sequence)
    ragged = body.is_ragged_on_purpose(grid, shape, has_age)

    age_name = column_names(heading.names)[age_column]
    unlabelled = np.array([not label.text for label in labels])[own]
    groups = _alike(grid.take(where), own, unlabelled, places, runs, commented[where])
    for n in first_of_each(groups).tolist():
        i, k = where[n], after[n]
        row = LongRow(
            row=body.row_of(grid, i),
            heading=heading,
            shape=shape,
            is_commented=bool(commented[i]),
            data_follows=bool(k < len(ordinary)),
            label=labels[own[n]],
            age_column=age_column,
            has_age=bool(has_age[i]),
            place=RowPosition(places[n]),
            run=Run(runs[n]),
            above=grid.cells(ordinary[k - 1]) if k else [],
            below=grid.cells(ordinary[k]) if k < len(ordinary) else [],
            ages_in_sentences=bool(in_sentences),
            ragged=ragged,
        )
        judged.judgements.append(_judge(row, age_name))
    judged.of_row[where] = groups + 1
    return judged
