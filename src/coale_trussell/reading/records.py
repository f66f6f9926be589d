"""Files with one record per row: sets of parameters, targets to look up, and the table itself."""

import math
import re
import unicodedata
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from ..array_types import Floats
from ..messages.advice import way
from ..messages.errors import InputError
from ..messages.notes import note
from ..messages.tally import Tally
from .layout.account import quoted
from .layout.shape import (
    DIVIDED_OTHERWISE,
    TOO_FEW_CELLS,
    Shape,
    is_divided_otherwise,
    is_footnote,
    is_units,
)
from .sources.grid import Row
from .sources.sheet import Sheet, Suitability
from .words.ages import is_date
from .words.description import Total, describe
from .words.numbers import is_figure, is_missing, is_year, to_number, why_no_number
from .words.topics import words
from .words.vocabulary import ALIASES, OF_CHILDBEARING, PERCENTAGE

AT_ONCE = 2048  # rows
_OF_A_SCHEDULE = re.compile(r"(?:input|se)?(?:a0|k|m|mean|sd|r1|median|skew\w*|par[123])")
REAL_RANGES = {"r1": (0, 1.5), "tfr": (0.5, 10)}
MAY_BE_BLANK = ("r1", "par1", "par2")  # ratios, which may be unknown or undefined


class Record(NamedTuple):
    """One row of a table of parameters or targets.

    A `problem` begins with its place. A figure that is blank is not among the `values`.
    """

    row: int
    ids: dict[str, str]
    values: dict[str, float]
    problem: str | None


class RecordBlock(NamedTuple):
    """Some records by column, with the problem of each faulty one by its place in the block."""

    rows: list[int]
    ids: dict[str, list[str]]
    values: dict[str, Floats]
    problems: dict[int, str]


def key_of(heading: str) -> str:
    """Return the plain name of a column: "r1" for R₁, and "mean" for "Mean age at childbearing"."""
    plain = unicodedata.normalize("NFKC", heading).split("(")[0]
    key = words(plain).replace(" ", "")
    shortened = OF_CHILDBEARING.removed_from(plain).replace(" ", "")
    return ALIASES.get(key) or ALIASES.get(shortened, key)


def row_naming(sheet: Sheet, names: Sequence[str]) -> int | None:
    """Return which of the sheet's first rows has all these columns."""
    wanted = set(map(key_of, names))
    return next(
        (i for i, row in enumerate(sheet.head) if wanted <= set(map(key_of, row.cells))), None
    )


def first_row_under(sheet: Sheet, heading: int) -> int:
    """Return the number of the row after `sheet.head[heading]`, and after any row of units."""
    below = sheet.head[heading + 1 : heading + 3]
    return sheet.head[heading + (len(below) > 1 and is_units(below[0]))].number + 1


def has_columns(*names: str) -> Callable[[Sheet], Suitability]:
    """Make the test by which a sheet of records is chosen from a workbook."""
    return lambda sheet: Suitability.NONE if row_naming(sheet, names) is None else Suitability.CLEAR


def _heading(sheet: Sheet, names: Sequence[str]) -> tuple[Row, int]:
    """Return the heading, and the number of the first row under it."""
    if (at := row_naming(sheet, names)) is not None:
        for row in sheet.head[:at]:
            if sum(map(is_figure, row.cells)) >= len(names):
                raise InputError(
                    f"{sheet.name}, row {row.number}: these figures are above the heading",
                    way("if they are not data", range=f"{sheet.head[at].number}:"),
                )
        return sheet.head[at], first_row_under(sheet, at)
    first = sheet.head[0]
    if list(map(is_figure, first.cells)) == [True] * len(names):
        return Row(0, list(names), first.length), first.number
    nearest = max(sheet.head, key=lambda row: sum(key_of(c) in names for c in row.cells))
    lacking = [name for name in names if key_of(name) not in map(key_of, nearest.cells)]
    raise InputError(f"{sheet.name}, row {nearest.number}: no column {', '.join(lacking[:5])}")


def _could_be(name: str, heading: str, cells: Sequence[str]) -> bool:
    """Tell whether a column with an unknown heading could be "r1" or "tfr", by its figures."""
    if name == "tfr" and describe(heading).total is Total.FERTILITY:
        return True
    if _OF_A_SCHEDULE.fullmatch(key_of(heading)) or describe(heading).is_an_identifier:
        return False
    figures = [x for x in map(to_number, cells) if x is not None]
    low, high = REAL_RANGES[name]
    return all(low <= x <= high for x in figures) and any(x % 1 for x in figures)


class RecordReader:
    """Reads the named columns as numbers and the others as identifying text, a block at a time.

    A column whose figures could be those of an `optional` one that is lacking is refused, unless it
    is among the `identifiers`. The refusal ends with the `advice`, in which {} is its heading.
    """

    def __init__(
        self,
        sheet: Sheet,
        names: Sequence[str],
        optional: Sequence[str] = (),
        identifiers: Collection[str] = (),
        advice: str = "give --id-columns {}",
    ) -> None:
        """Find the columns of figures that have these `names`, and any `optional` ones.

        Another column that could be an optional one is refused with the `advice`, unless it is
        among the `identifiers`.
        """
        self.sheet, self.source = sheet, sheet.name
        heading, self._first = _heading(sheet, names)
        self.heading = heading.cells
        keys = list(map(key_of, heading.cells))
        levels = [i for i, x in enumerate(heading.cells) if describe(x).total is Total.FERTILITY]
        if "tfr" not in keys and len(levels) == 1 and describe(self.heading[levels[0]]).per == 1:
            keys[levels[0]] = "tfr"
        self._numeric = {x: keys.index(key_of(x)) for x in (*names, *optional) if key_of(x) in keys}
        if twice := [x for x in self._numeric if keys.count(key_of(x)) > 1]:
            raise InputError(f"{sheet.name}: the heading has column {twice[0]} twice")
        taken = self._numeric.values()
        if text := next(filter(PERCENTAGE.is_in, (self.heading[i] for i in taken)), None):
            raise InputError(f"{sheet.name}: column {text!r} is in per cent; divide it by 100")
        self._text = {cell: i for i, cell in enumerate(self.heading) if cell and i not in taken}
        below = (row for row in sheet.head if row.number >= self._first)
        records = [row for row in below if sum(map(is_figure, row.cells)) >= len(names)]
        for name, (text, i) in product(optional, self._text.items()):
            is_open = name not in self._numeric and text not in identifiers
            if is_open and _could_be(name, text, [row.cell(i) for row in records]):
                raise InputError(
                    f"{sheet.name}: column {text!r} could be {name}, but its heading is not known "
                    f"as that. If it is, head it {name}; if not, {advice.format(repr(text))}"
                )
        self._shape = Shape.of(records[:60], self.heading, heading.length, sheet.name)
        if unnamed := [i for i in self._shape.figure_columns if i and not self.heading[i]]:
            raise InputError(f"{sheet.name}: column {min(unnamed) + 1} has figures but no heading")
        sheet.expect_figures(taken, None)

    def _why_left_out(self, row: Row, is_the_sum: bool) -> str:
        """Say why a row is no record, if it is a total or a remark."""
        first = row.filled[0]
        cells = [row.cell(i) for i in self._numeric.values()]
        if is_the_sum and describe(first).total:
            return "it is the sum of the others"
        if first.startswith("#") and is_footnote(first) and not all(map(is_figure, cells)):
            return "it is commented out with #"
        has_figures = any(is_figure(cell) and not is_year(cell) for cell in cells)
        is_prose = re.search(r"[^\W\d_]{2}|^\D*$", first) or is_year(first) or is_date(first)
        is_a_line = row.cells == [first] and not is_divided_otherwise(row, len(cells))
        is_a_remark = is_footnote(first) or describe(first).total or (is_a_line and is_prose)
        if is_a_remark and not has_figures:
            return "it is a title or a footnote, with none of the figures that a record needs"
        return ""

    def _problem(self, row: Row, is_the_sum: bool) -> str:
        """Say what is wrong with a record, if anything, beginning with its place."""
        place = f"row {row.number}"
        lacking = [
            f"{place}, column {name}: {why_no_number(row.cell(i))}"
            for name, i in self._numeric.items()
            if to_number(row.cell(i)) is None
            and not (name in MAY_BE_BLANK and is_missing(row.cell(i)))
        ]
        if lacking and is_divided_otherwise(row, len(self._numeric)):
            return f"{place}: {DIVIDED_OTHERWISE}"
        if is_the_sum and not (lacking or any(map(row.cell, self._text.values()))):
            advice = "label it as a total or, if that is chance, move it up"
            return f"{place}: it is the sum of the rows above; {advice}"
        if len(row.cells) > len(self.heading) or self._shape.surplus_in(row):
            count = max(row.length, len(row.cells))
            return f"{place}: {count} cells under {len(self.heading)} headings"
        if lacking:
            return lacking[0]
        return f"{place}: {TOO_FEW_CELLS}" if self._shape.is_short(row) else ""

    def blocks(self) -> Iterator[RecordBlock]:
        """Yield the records. Say at the end which rows were left out."""
        count = 0
        sums = np.zeros(len(self._numeric))
        notes = Tally()
        whole = self.sheet.blocks(self._first)
        for grid in (
            x.take(slice(i, i + AT_ONCE)) for x in whole for i in range(0, len(x), AT_ONCE)
        ):
            values = np.column_stack([grid.column(i).values() for i in self._numeric.values()])
            with np.errstate(all="ignore"):
                running = sums + np.nancumsum(values, axis=0)
                is_the_sum_so_far = np.isclose(2 * values, running, rtol=5e-4)
            are_sums = (is_the_sum_so_far | np.isnan(values)).all(axis=1)
            are_sums[: max(2 - count, 0)] = False
            is_odd = (
                are_sums | ~np.isfinite(values).all(axis=1) | (grid.lengths != self._shape.length)
            )
            kept = np.ones(len(grid), bool)
            problems = {}
            for i in np.flatnonzero(is_odd | grid.filled_from(len(self.heading))).tolist():
                row = grid.row(i)
                is_the_sum = are_sums[i] and np.isfinite(values[i]).any()
                if row.cells == self.heading:
                    kept[i] = False
                elif reason := self._why_left_out(row, is_the_sum):
                    kept[i] = False
                    quotation = f"row {row.number} ({quoted(row.filled[0])})"
                    notes.add(
                        f"{self.source}: left out {quotation}, because {reason}", reason, quotation
                    )
                elif problem := self._problem(row, is_the_sum):
                    problems[int(kept[:i].sum())] = problem
            count = count + kept.sum()
            sums = sums + np.nansum(values[kept], axis=0)
            ids = {x: grid.column(i).take(kept).cells() for x, i in self._text.items()}
            columns = dict(zip(self._numeric, values[kept].T, strict=True))
            yield RecordBlock(grid.numbers[kept].tolist(), ids, columns, problems)
        notes.tell(note)
        if not count:
            raise InputError(f"{self.source} has a heading but no rows")

    def __iter__(self) -> Iterator[Record]:
        for rows, ids, values, problems in self.blocks():
            for i, number in enumerate(rows):
                own = {name: x.item(i) for name, x in values.items() if not math.isnan(x[i])}
                names = {name: cells[i] for name, cells in ids.items()}
                yield Record(number, names, own, problems.get(i))


def sound_records(sheet: Sheet, names: Sequence[str]) -> list[Record]:
    """Return all the records of a file that is of no use in part."""
    records = list(RecordReader(sheet, names))
    if problems := [record.problem for record in records if record.problem]:
        raise InputError(f"{sheet.name}, {problems[0]}")
    return records
