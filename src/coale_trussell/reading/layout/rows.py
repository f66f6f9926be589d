"""The role of each row: above the heading, and in the body of a long or a wide table."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from ...array_types import Flags
from ...messages.advice import as_written
from ...messages.errors import InputError
from ...observed.ages import Label
from ..sources.grid import Column, Grid, Row, groups_of, numbered
from ..words.ages import is_run, parse_age, read_labels
from ..words.description import describe
from ..words.numbers import is_figure, is_missing, is_year
from .account import Account, Rule, quoted
from .ages import looks_meant_as_an_age, why_no_age
from .heading import Heading
from .names import column_names
from .shape import DIVIDED_OTHERWISE, TOO_FEW_CELLS, Shape, is_divided_otherwise, is_footnote

FEWEST_FIGURES = 3  # that make a row of a wide table data, whatever its label
_TELEPHONE = re.compile(r"(0\d|\+)[\d ]+|\d{8,}")
_SAMPLE_CELLS = 20_000  # from which the usual shape of a row is learnt


def judge_rows_above(heading: Heading, account: Account) -> None:
    """Account for the heading and its titles, and doubt a row among them that looks like data."""
    for row in (row for row in account.sheet.head if row.number < heading.body):
        is_a_title = row.number < min(heading.rows, default=heading.body)
        rule = Rule.TITLE if is_a_title else Rule.NAMES_OF_COLUMNS
        figures = [cell for cell in row.cells if is_figure(cell) and not is_year(cell)]
        account.rows[row.number] = Rule.REMARK if is_a_title and figures else rule, row.filled[0]
        ages = [age for age in map(parse_age, row.cells) if age and 9 <= age.position <= 60]
        has_fractions = any("." in figure for figure in figures)
        if heading.rows:
            is_as_wide = heading.ages_across and len(figures) >= max(3, len(heading.names) - 2)
            has_a_group = any(age.width for age in ages)
            is_like_data = (figures and has_a_group) or (is_as_wide and has_fractions)
        else:
            is_like_data = bool(ages) or has_fractions
            for mark in set(";\t,|").intersection(row.cells[0]):  # a heading with another delimiter
                is_like_data |= row.cells[0].count(mark) + 1 == len(heading.names) > 2
        if is_a_title and is_like_data:
            account.doubts.append(
                InputError(
                    f"{account.sheet.name}: {quoted(row.filled[0])} (row {row.number}) would be "
                    "left out, because it stands above the table. If it is data, correct it",
                    account.way_to_rows("if it is not data", top=row.number + 1),
                )
            )


def _commented_out(first: Column) -> Flags:
    """Find the rows that begin with a #, where others do not. #2 among names is a name."""
    marked = first.map(lambda text: bool(re.match(r"#(?!\w+[!?/])|//", text)))
    if marked.any() and first.map(lambda text: text[:1].isalpha()).mean() > 0.4:
        marked &= ~first.map(lambda text: text[1:2].isdigit())
    return marked & ~marked.all()


class Body(ABC):
    """Judges the rows under a heading. Only those that are unusual are looked at one by one.

    `is_usual` marks the rows that have an age or, in a wide table, enough figures under the ages.
    """

    def __init__(self, grid: Grid, heading: Heading, account: Account, is_usual: Flags) -> None:
        """Learn the shape of the rows that are marked as usual, to which all rows are held."""
        self.grid, self.heading, self.account = grid, heading, account
        self.is_commented = _commented_out(grid.columns[0])
        self.is_usual = is_usual & ~self.is_commented
        usual = np.flatnonzero(self.is_usual)
        width = len(heading.names)
        self.last = usual.max(initial=-1)
        count = min(len(usual), 60, 3 + _SAMPLE_CELLS // width)
        sample = [
            self.grid.row(i) for i in usual[np.linspace(0, len(usual) - 1, count).astype(int)]
        ]
        length = max((line.length for line in heading.lines), default=-1)
        self.shape = Shape.of(sample, heading.names, length, account.sheet.name)
        self.is_even = (grid.lengths == self.shape.length) & ~grid.filled_from(width)
        # Rows may be typed as a triangle, each shorter than the last.
        lengths = grid.lengths[self.is_usual]
        short = (lengths < self.shape.length).sum()
        steps = np.diff(lengths)
        is_in_order = (steps <= 0).all() or (steps >= 0).all()
        self.is_ragged = (short > 1 and is_in_order) or short > max(2, len(lengths) / 4)

    @abstractmethod
    def is_another_heading(self, i: int, row: Row) -> bool:
        """Tell whether a row is the heading of a second table."""

    @abstractmethod
    def rule_of(self, i: int, row: Row) -> tuple[Rule, str] | None:
        """Return the rule of a row, with its label or its fault; or None if it is sound data."""

    def judge(self, unusual: Flags) -> Flags:
        """Enter the unusual rows in the account, and mark the rows of data."""
        is_data = self.is_usual.copy()
        names = self.heading.names
        usually_filled = len(self.shape.filled_columns)
        for i in np.flatnonzero(unusual).tolist():
            row = self.grid.row(i)
            found: tuple[Rule, str] | None
            if row.cells in (names, *(x.cells for x in self.heading.lines if x.cells[1:])):
                found = Rule.REPEATED_HEADING, ""
            elif self.is_commented[i]:
                found = Rule.COMMENTED_OUT, row.filled[0]
            elif self.is_another_heading(i, row):
                raise self.account.second_table(row.number)
            elif len(row.filled) < len(names) and is_divided_otherwise(row, usually_filled):
                found = Rule.DAMAGED, f"row {row.number}: {DIVIDED_OTHERWISE}"
            else:
                found = self.rule_of(i, row)
            is_data[i] = found is None
            if found:
                self.account.rows[row.number] = found
        return is_data

    def slip_in(self, row: Row) -> tuple[Rule, str] | None:
        """Find whether a row of data has too many cells, or too few."""
        if surplus := self.shape.surplus_in(row):
            column = min(self.shape.width + 1, max(row.length, len(row.cells)))
            return Rule.DAMAGED, f"row {row.number}, column {column}: {surplus}"
        if self.shape.is_short(row) and row.cells[1:] and not self.is_ragged:
            return Rule.DAMAGED, f"row {row.number}: {TOO_FEW_CELLS}"
        return None


class LongBody(Body):
    """The body of a table in which the ages run down a column."""

    def __init__(
        self, grid: Grid, heading: Heading, account: Account, column: int, labels: list[Label]
    ) -> None:
        self.column = column
        self.labels = labels
        self.label_of = grid.columns[column].kinds
        self.others = [x for i, x in enumerate(grid.columns) if i != column]
        has_age = self._each(lambda x: x.age is not None)
        is_far = self._each(
            lambda x: bool(x.age and not x.age.width and not 9 <= x.age.start <= 60)
        )
        if is_far.any():  # a number of a page or of a note
            has_age[is_far] = np.any([x.take(is_far).figures for x in self.others], axis=0)
        super().__init__(grid, heading, account, has_age)

    def _each(self, test: Callable[[Label], bool]) -> Flags:
        return np.array(list(map(test, self.labels)), bool)[self.label_of]

    def is_another_heading(self, i: int, row: Row) -> bool:
        says = describe(row.cell(self.column))
        heads_columns = 2 * len(row.filled) > self.shape.width and not self._has_figures(row)
        return (
            says.is_age and not (says.total or self.is_usual[i]) and heads_columns and i < self.last
        )

    def _has_figures(self, row: Row) -> bool:
        cells = map(row.cell, self.shape.figure_columns - {self.column})
        return any(is_figure(cell) and not is_year(cell) for cell in cells)

    def _labelled(self, row: Row) -> tuple[Rule, str]:
        """Judge a row that has figures, by the label that stands in place of its age."""
        label = row.cell(self.column)
        if describe(label or row.filled[0]).total:
            return Rule.TOTAL_OVER_AGES, label or row.filled[0]
        if label and not looks_meant_as_an_age(label):
            return Rule.LABEL_WITHOUT_AN_AGE, label
        name = as_written(column_names(self.heading.names)[self.column])
        place = f"row {row.number}, column {name}"
        return Rule.DAMAGED, f"{place}: {why_no_age(label) if label else 'the age is missing'}"

    def rule_of(self, i: int, row: Row) -> tuple[Rule, str] | None:
        """Give the rule that sets a row aside, with its text, or None for a row of data."""
        if self.is_usual[i]:
            return self.slip_in(row)
        first = row.filled[0]
        stands_alone = len(row.filled) == 1
        if stands_alone and i < self.last and not is_footnote(first.rstrip(":")):
            return Rule.BLOCK_TITLE, first
        if is_footnote(first) or stands_alone:
            return Rule.REMARK, first
        has_a_group = any(age and age.width for age in map(parse_age, row.cells))
        has_moved = not self.is_even[i] and (has_a_group or self.shape.surplus_in(row))
        if has_moved and any(is_figure(cell) and not is_year(cell) for cell in row.cells[1:]):
            moved = (
                f"row {row.number}: its age is not in the column of ages, so its cells have moved"
            )
            return self.slip_in(row) or (Rule.DAMAGED, moved)
        if self._has_figures(row) or describe(row.cell(self.column)).total:
            return self._labelled(row)
        return Rule.REMARK, first

    def data_rows(self) -> Flags:
        """Judge every row. Those with the same plain label and even length are judged together."""
        is_unusual = ~(self.is_usual & self.is_even)
        rows = np.flatnonzero(~self.is_usual & self.is_even & ~self.is_commented)
        for same in groups_of(numbered(self.label_of[rows])):
            some = rows[same]
            row = self.grid.row(some[0])
            found = (
                self.rule_of(some[0], row) if len(some) > 100 and row.cell(self.column) else None
            )
            if found and found[0] in (Rule.TOTAL_OVER_AGES, Rule.LABEL_WITHOUT_AN_AGE):
                self.account.rows |= dict.fromkeys(self.grid.numbers[some].tolist(), found)
                is_unusual[some] = False
        return self.judge(is_unusual)


class WideBody(Body):
    """The body of a table in which the ages run across the heading."""

    def __init__(self, grid: Grid, heading: Heading, account: Account, columns: list[int]) -> None:
        self.columns = columns
        counts = np.sum([grid.columns[i].figures for i in columns], axis=0)
        self.is_a_triangle = counts.max() < 2 or 2 in counts
        super().__init__(grid, heading, account, counts >= np.clip(counts.max(), 1, FEWEST_FIGURES))

    def is_another_heading(self, i: int, row: Row) -> bool:
        cells = list(map(row.cell, self.columns))
        begins_alike = cells[:2] == [self.heading.names[n] for n in self.columns[:2]]
        is_in_words = 2 * sum(map(is_figure, cells)) < len(cells)
        return (begins_alike or is_in_words) and is_run(read_labels(row.cells))

    def rule_of(self, i: int, row: Row) -> tuple[Rule, str] | None:
        """Give the rule that sets a row aside, with its text, or None for a row of data."""
        first, *rest = row.filled
        cells = list(filter(None, map(row.cell, self.columns)))
        figures = list(filter(is_figure, cells))
        has_a_unit = len(rest) == 1 and not describe(rest[0]).is_neutral
        if i < self.last and (not rest or has_a_unit) and (is_year(first) or not figures):
            return Rule.BLOCK_TITLE, first
        if i < self.last:
            is_text = len(cells) < 2 and not re.match(r"[\d.#]", "".join(cells))
        else:  # where a footer may have a year or a telephone number
            of_a_footer = (is_year(x) or _TELEPHONE.fullmatch(x) for x in figures)
            is_text = len(cells) < FEWEST_FIGURES and all(of_a_footer)
        is_a_note = is_footnote(first) and len(figures) < (1 if i < self.last else FEWEST_FIGURES)
        if is_a_note or (is_text and not any(map(is_missing, cells))):
            return Rule.REMARK, first
        if i > self.last and rest == figures and len(rest) == 1 and not self.is_a_triangle:
            self.account.doubts.append(
                InputError(
                    f"{self.account.sheet.name}: {quoted(first)} (row {row.number}) follows the "
                    "table, and has only one figure. If it is data, give it the others",
                    self.account.way_to_rows("if it is not data", bottom=row.number - 1),
                )
            )
        return self.slip_in(row)

    def data_rows(self) -> Flags:
        """Judge every row. Where the ages are bare numbers, a heading has figures too."""
        first = self.columns[0]
        may_be_a_heading = self.grid.columns[first].map(self.heading.names[first].__eq__)
        return self.judge(~(self.is_usual & self.is_even) | may_be_a_heading)
