"""The account of a source: the role that each of its rows and columns was given, and why."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ...advice import WayForward, in_callers_terms, way
from ...common import InputError, Ints, note, some_of
from ..sources.cell_range import CellRange
from ..sources.sheet import Sheet, SheetRow
from ..words.ages import parse_age
from ..words.numbers import is_figure, is_year
from .body import Judged
from .heading import Heading
from .roles import Doubt, Judgement, Role, Rules, quoted

QUOTED_IN_A_NOTE = 5
_PLURALS = {
    Role.BLOCK_TITLE: "titles that tell no populations apart",
    Role.TOTAL: "totals",
    Role.OTHER_INDICATOR: "other indicators",
    Role.REMARK: "remarks",
}


@dataclass
class RowAbove:
    """A row that stands above the body of the table."""

    row: SheetRow
    heading: Heading

    @property
    def figures(self) -> list[str]:
        return [cell for cell in self.row.cells if is_figure(cell) and not is_year(cell)]


RULES = Rules[RowAbove]()
rule = RULES.add


@rule(Role.HEADING, "it names the columns")
def names_of_columns(above: RowAbove) -> bool:
    return above.row.number in above.heading.rows


@rule(Role.HEADING, "it gives the units or the numbers of the columns")
def units_of_columns(above: RowAbove) -> bool:
    return above.row.number > max(above.heading.rows, default=np.inf)


@rule(
    Role.REMARK,
    "it stands above the table, although it looks like one of the table's rows",
    Doubt.ALWAYS,
)
def data_above_the_table(above: RowAbove) -> bool:
    ages = [age for age in map(parse_age, above.row.cells) if age and 9 <= age.position <= 60]
    if not above.heading.rows:
        return bool(ages) or any("." in figure for figure in above.figures)
    as_wide = len(above.figures) >= max(3, len(above.heading.names) - 2)
    return (any(age.width for age in ages) and bool(above.figures)) or (
        above.heading.ages_across and as_wide and any("." in x for x in above.figures)
    )


@rule(Role.REMARK, "it stands above the table, and has figures of its own")
def figures_above_the_table(above: RowAbove) -> bool:
    return bool(above.figures) or any(map(parse_age, above.row.cells))


@rule(Role.HEADING, "it is a title above the table")
def title(above: RowAbove) -> bool:
    return True


def _listed(rows: list[tuple[Judgement, Ints]]) -> str:
    """Quote the labels, each with the first row that has it."""
    firsts: dict[str, int] = {}
    for judgement, numbers in rows:
        firsts.setdefault(quoted(judgement.label), int(numbers[0]))
    return some_of([f"{label} (row {row})" for label, row in firsts.items()], QUOTED_IN_A_NOTE)


def _count(rows: list[tuple[Judgement, Ints]]) -> str:
    count = sum(len(numbers) for _, numbers in rows)
    return "1 row" if count == 1 else f"{count:,} rows"


@dataclass
class Account:
    """The record of what became of each row and column of a source.

    `rows` pairs a judgement with the numbers of its rows. A later pair overrules an earlier one, as
    when a row of data proves to be the sum of the others.
    """

    source: str
    cell_range: CellRange
    width: int
    packed: int  # how many of the table's columns the first column of the source holds
    first_row: int  # of the body
    sheet: str  # if it is one of several
    rows: list[tuple[Judgement, Ints]] = field(default_factory=list)
    columns: dict[int, Judgement] = field(default_factory=dict)

    @classmethod
    def above_the_body(cls, sheet: Sheet, heading: Heading) -> Account:
        width = len(heading.names) - heading.packed + 1
        account = cls(
            sheet.name, sheet.cell_range, width, heading.packed, heading.body, sheet.title
        )
        for row in (row for row in sheet.head if row.number < heading.body):
            found = RULES.first_for(RowAbove(row, heading))
            account.add_rows(Judgement.of(found, row.filled[0]), np.array([row.number]))
        return account

    def add_rows(self, judgement: Judgement, numbers: Ints) -> None:
        if len(numbers):
            self.rows.append((judgement, numbers))

    def add_body(self, numbers: Ints, judged: Judged) -> None:
        self.add_rows(judged.judgements[0], numbers)
        unusual = np.flatnonzero(judged.of_row)
        order = unusual[np.argsort(judged.of_row[unusual], kind="stable")]
        sizes = np.bincount(judged.of_row[unusual], minlength=len(judged.judgements))[1:]
        each = np.split(numbers[order], sizes.cumsum()[:-1])
        for judgement, own in zip(judged.judgements[1:], each, strict=False):
            self.add_rows(judgement, own)

    def way_to(self, cells: CellRange, meaning: str) -> WayForward:
        """Offer to read a range of cells.

        With another range, another sheet might be chosen, so the options name this one.
        """
        return way(meaning, **({"sheet": self.sheet} if self.sheet else {}), range=str(cells))

    def way_to_rows(self, top: int, bottom: int, meaning: str) -> WayForward:
        return self.way_to(self._range(top, bottom, 0, self.width - 1), meaning)

    def way_above(self, row: int) -> WayForward:
        return self.way_to_rows(self.cell_range.top, row - 1, "to read the first table")

    def _range(self, top: int, bottom: int, left: int, right: int) -> CellRange:
        return CellRange(top, self.cell_range.left + left, bottom, self.cell_range.left + right)

    def report(self, titles_are_used: bool) -> None:
        """Say which rows were left out.

        Rows that are not understood are reported with the populations that they belong to.
        """
        notes: dict[Role, list[tuple[Judgement, Ints]]] = {}
        for judgement, numbers in self.rows:
            role = judgement.rule.role
            is_used = role is Role.BLOCK_TITLE and titles_are_used
            if role in _PLURALS and not (is_used or judgement.doubtful):
                notes.setdefault(role, []).append((judgement, numbers))
        for role, rows in notes.items():
            note(f"{self.source}: left out {_count(rows)} of {_PLURALS[role]}: {_listed(rows)}")

    def refuse_doubtful_rows(self, last_of_data: int) -> None:
        """Refuse rows at the edges of the table that would be left out, but may be data."""
        doubts = [(x, rows) for x, rows in self.rows if x.doubtful and x.rule.role in _PLURALS]
        if not doubts:
            return
        rows = np.concatenate([numbers for _, numbers in doubts])
        above, below = rows[rows < self.first_row], rows[rows > last_of_data]
        top = int(above.max(initial=self.cell_range.top - 1)) + 1
        last = max(int(numbers.max()) for _, numbers in self.rows)
        without = self.way_to_rows(top, int(below.min(initial=last + 1)) - 1, "if it is not data")
        raise InputError(
            f"{self.source}: {_listed(doubts)} would be left out, because {doubts[0][0].reason}. "
            "If it is data, correct it, with any age written like 15, 15-19 or 45+",
            *[without] * (len(above) + len(below) == len(rows)),
        )

    def _row_ranges(self) -> list[tuple[int, int, Judgement]]:
        last = max(int(numbers.max()) for _, numbers in self.rows)
        first = min(int(numbers.min()) for _, numbers in self.rows)
        distinct: dict[tuple[str, str], int] = {}
        judgements, of_row = {}, np.full(last - first + 1, -1)
        for judgement, numbers in self.rows:
            n = distinct.setdefault((judgement.rule.name, judgement.reason), len(distinct))
            judgements[n], of_row[numbers - first] = judgement, n
        starts = np.flatnonzero(np.diff(of_row, prepend=-2))
        ends = np.append(starts[1:], len(of_row)) - 1
        return [
            (first + start, first + end, judgements[of_row[start]])
            for start, end in zip(starts.tolist(), ends.tolist(), strict=True)
            if of_row[start] >= 0
        ]

    def _column_ranges(self) -> list[tuple[int, int, Judgement]]:
        """List the runs of columns that have the same judgement.

        The columns that are packed into the first are all given as that column.
        """
        ranges: list[tuple[int, int, Judgement]] = []
        for i, judgement in sorted(self.columns.items()):
            column = max(i - self.packed + 1, 0)
            if ranges and ranges[-1][2].reason == judgement.reason and column <= ranges[-1][1] + 1:
                ranges[-1] = ranges[-1][0], column, judgement
            elif column < self.width:
                ranges.append((column, column, judgement))
        return ranges

    def to_frame(self) -> pd.DataFrame:
        """List the rows, and then the columns of the body. Empty ones are not listed."""
        rows = self._row_ranges()
        top, bottom = max(self.first_row, 1), rows[-1][1]
        ranges = [("rows", self._range(a, b, 0, self.width - 1), x) for a, b, x in rows]
        ranges += [
            ("columns", self._range(top, bottom, a, b), x) for a, b, x in self._column_ranges()
        ]
        return pd.DataFrame(
            [
                (kind, str(cells), str(x.rule.role), x.rule.name, in_callers_terms(x.reason))
                for kind, cells, x in ranges
            ],
            columns=["kind", "range", "role", "rule", "reason"],
        )
