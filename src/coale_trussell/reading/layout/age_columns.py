"""Where the ages are: which column holds them, or which headings are ages."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cache
from itertools import groupby

import numpy as np

from ...common import InputError, Ints
from ...observed.ages import WIDEST_GROUP, Label
from ..sources.grid import Column, Grid
from ..words.ages import has_an_age, is_date, is_run, own_stem, read_labels
from ..words.description import Measure, describe
from ..words.numbers import UNSAVED_FORMULA, is_figure, is_year, to_number, why_no_number
from .doubt import the_one_column
from .heading import Heading
from .names import column_names
from .roles import Doubt, Judgement, Role, Rules
from .surroundings import RowPosition, Run, looks_meant_as_an_age, surroundings_of

MOST_LABELS = 3000  # distinct ones in a column of ages
MOST_BESIDE_A_SHORT_RUN = 3  # the rate of a lost age, over that of the age next to it
AGES_WITHIN = 30  # columns, unless a heading names the ages


def _counts_up(column: Column) -> bool:
    """Tell ages 15, 16, 17 from rates that happen to be whole numbers."""
    texts = [column.text(row) for row in range(min(len(column.codes), 6))]
    steps = set(np.diff([int(text) for text in texts if text.isdecimal() and len(text) < 4]))
    return steps in ({1}, {5})


def labels_in(grid: Grid, i: int) -> tuple[list[Label], Ints] | None:
    """Read the ages of a column, and pick each row's. Return None if there are too many.

    A text that stands alone, with words that no row of figures has, is a title: "District 12".
    """
    accompanied = np.zeros(len(grid.rows), bool)
    for other in grid.columns[:i] + grid.columns[i + 1 :]:
        if not accompanied.all():
            accompanied |= other.filled()
    if np.count_nonzero(np.bincount(grid.columns[i].kinds[accompanied])) > MOST_LABELS:
        return None
    column = grid.columns[i].as_text()
    beside_figures = {
        column.texts[n] for n in np.flatnonzero(np.bincount(column.codes[accompanied])).tolist()
    }
    stems = {own_stem(text) for text in beside_figures if has_an_age(text)}
    alike = {text for text in column.texts if has_an_age(text) and own_stem(text) in stems | {""}}
    ages = [text for text in column.texts if not stems or text in beside_figures or text in alike]
    labels = dict(zip(ages, read_labels(ages), strict=True))
    return [labels.get(x, Label(x, None)) for x in column.texts], column.codes.astype(np.int64)


def find_age_column(grid: Grid, heading: Heading, source: str) -> int:
    """Find the column of ages.

    Of several columns of ages, groups such as 15-19 come before their ends or their codes.
    """

    @cache
    def merit(i: int) -> tuple[bool, ...]:
        if (found := labels_in(grid, i)) is None:
            return (False,)
        ages = [label.age for label in found[0] if label.age]
        return (
            is_run(found[0]),
            any(age.width for age in ages),
            not describe(heading.names[i]).is_a_detail_of_age,
            min((age.position for age in ages), default=0) >= 9,
            len({age.position // 5 for age in ages}) > 3,
        )

    def holds_values(i: int) -> bool:
        named = describe(heading.names[i]).measure is not Measure.UNSAID
        return named and grid.columns[i].is_numeric() and not _counts_up(grid.columns[i])

    def best_of(columns: list[int]) -> int:
        names = column_names(heading.names)
        rivals = {i: (names[i], grid.columns[i]) for i in columns}
        return the_one_column(source, rivals, merit, "hold the ages; name one with --age-column")

    named = [i for i, name in enumerate(heading.names) if describe(name).is_age]
    if runs := [i for i in named if merit(i)[0]]:
        return best_of(runs)
    others = [i for i in range(min(len(heading.names), AGES_WITHIN)) if not holds_values(i)]
    runs = [i for i in others if all(merit(i)[: 2 if named else 1])]
    if runs and len(grid.columns) > 1:
        return best_of(runs)
    if named:
        return max(named, key=merit)
    if any(UNSAVED_FORMULA in column.texts for column in grid.columns):
        raise InputError(f"{source}: found no ages; {why_no_number(UNSAVED_FORMULA)}")
    raise InputError(
        f"{source}: found no table by age. It needs a column of ages next to the values, or ages "
        "such as 15-19 as headings; --range, --header-row and --age-column say where they are"
    )


@dataclass
class HeadingCell:
    """A heading of a wide table that is not an age."""

    text: str
    column: Column
    place: RowPosition
    run: Run
    touches_an_age: bool
    rises_again: bool  # far above the column before it, which is of age 40 or more
    beside_the_ages: float  # its typical figure over that of the age beside it, or NaN

    @property
    def is_a_known_word(self) -> bool:
        heading_info = describe(self.text)
        return heading_info.is_an_identifier or heading_info.mentions(
            Measure.EXPOSURE, Measure.EVENTS
        )

    @property
    def may_be_a_lost_age(self) -> bool:
        """Whether it heads fractions or rates, just where a run of ages stops short."""
        if not self.touches_an_age or self.run is Run.COMPLETE or not self.column.figures().any():
            return False
        if self.place is RowPosition.BEFORE_ALL:  # where years and codes stand
            return bool(self.column.where(lambda x: "." in x and not is_year(x), False).any())
        return self.column.is_numeric() and not self.rises_again

    @property
    def has_figures_like_rates(self) -> bool:
        """Whether its figures could be those of the next age, and are not codes or years."""
        if not (self.touches_an_age and self.column.is_numeric()) or is_year(self.column.text(0)):
            return False
        is_complete = self.run is Run.COMPLETE
        if not 0 < self.beside_the_ages <= (1 if is_complete else MOST_BESIDE_A_SHORT_RUN):
            return False
        cells = (self.column.text(row) for row in range(min(len(self.column.codes), 100)))
        texts = list(filter(is_figure, cells))
        if not all(map(str.isdecimal, texts)) or re.search(r"\d\d", self.text):
            return True
        could_be_codes = len(set(texts)) == len(texts) > 1
        return bool(self.text) and not (could_be_codes and (is_complete or _counts_up(self.column)))


RULES = Rules[HeadingCell]()
rule = RULES.add


@rule(Role.TOTAL, "its heading names a total over the ages")
def total_among_ages(cell: HeadingCell) -> bool:
    return describe(cell.text).total is not None


@rule(Role.OTHER_INDICATOR, "its heading names a summary measure, or a flag or an error")
def summary_among_ages(cell: HeadingCell) -> bool:
    heading_info = describe(cell.text)
    return heading_info.measure is Measure.SUMMARY or heading_info.is_about_a_value


@rule(Role.NOT_UNDERSTOOD, "its heading {label} stands where an age should, and is not one")
def mistyped_heading(cell: HeadingCell) -> bool:
    if cell.place is RowPosition.INSIDE_A_RUN:
        return bool(cell.text) and cell.run is Run.CUT_SHORT
    meant = looks_meant_as_an_age(cell.text) and not is_year(cell.text[:4])
    if meant and cell.touches_an_age and (is_date(cell.text) or cell.run is not Run.COMPLETE):
        return True
    if cell.is_a_known_word or not cell.may_be_a_lost_age:
        return False
    return not cell.text or cell.run is Run.CUT_SHORT


@rule(Role.OTHER_INDICATOR, "its heading is not an age", Doubt.BESIDE_A_SHORT_RUN)
def heading_without_an_age(cell: HeadingCell) -> bool:
    return True


def _without_broad_groups(labels: list[Label]) -> list[Label]:
    """Leave out broad groups that are not part of the run of ages.

    Columns such as 0-14 and 15-64, which stand apart from the ages, are of something else.
    """
    kept: list[Label] = []
    for has_age, some in groupby(labels, lambda label: label.age is not None):
        run = list(some)
        broad = has_age and len(run) > 1 and all(x.age and x.age.width >= WIDEST_GROUP for x in run)
        kept += [Label(label.text, None) for label in run] if broad else run
    return kept


def _typical(grid: Grid, column: int) -> float:
    first = (to_number(grid.columns[column].text(row)) for row in range(min(len(grid.rows), 100)))
    return float(np.median([x for x in first if x] or np.nan))


def ages_across(grid: Grid, heading: Heading) -> tuple[list[Label], Ints, dict[int, Judgement]]:
    """Return the labels, the label of each column or -1, and the judgement of the other columns.

    A heading that is not understood stays among the ages, so that its populations are refused.
    """
    labels = _without_broad_groups(read_labels(heading.names))
    ages = np.flatnonzero([bool(label.age) for label in labels])
    others = np.flatnonzero([not label.age for label in labels])
    counts = Counter(heading.names)
    recurs = np.array([bool(name) and counts[name] > 1 for name in heading.names])[others]
    places, runs = surroundings_of(labels, ages, np.searchsorted(ages, others), recurs)
    label_of = np.full(len(labels), -1)
    label_of[ages] = ages
    judgements = {}
    for i, place, run in zip(others.tolist(), places, runs, strict=True):
        touches = any(label.age for label in labels[max(i - 1, 0) : i + 2])
        before = labels[i - 1].age if i else None
        rises = bool(before and before.position >= 40) and _typical(grid, i) > 3 * _typical(
            grid, i - 1
        )
        neighbour = i - 1 if before else i + 1
        beside = _typical(grid, i) / (_typical(grid, neighbour) or np.nan) if touches else np.nan
        cell = HeadingCell(
            labels[i].text, grid.columns[i], RowPosition(place), Run(run), touches, rises, beside
        )
        found = RULES.first_for(cell)
        unknown = found.doubt is Doubt.BESIDE_A_SHORT_RUN and not cell.is_a_known_word
        could_be_rates = cell.may_be_a_lost_age or cell.has_figures_like_rates
        doubtful = unknown and could_be_rates and counts[cell.text] == 1
        judgements[i] = Judgement.of(found, cell.text, doubtful)
        if found.role is Role.NOT_UNDERSTOOD:
            label_of[i] = i
    return labels, label_of, judgements
