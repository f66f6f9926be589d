"""The cells of a source, held a column at a time so that work grows with the distinct texts."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...array_types import Flags, Floats, Ints
from ..words.numbers import is_figure, is_missing, to_number

Codes = NDArray[Any]  # whole numbers of any size
A_NUMBER = -1  # the code of a cell that came as a number, and not as text
_ANY_NUMBER = "0.5"  # which stands for such a cell in a test of texts
_SAMPLE = 500  # cells
_SHORTEST_RUN = 4  # on average, for which runs save work
_FEW = 100  # values, for which pandas costs more than it saves


def _by_runs(convert: Callable[[NDArray[Any]], NDArray[Any]], values: NDArray[Any]) -> NDArray[Any]:
    """Convert each value, but only once for a run of equal ones, as a large table's names are."""
    if len(values) <= _FEW:
        return convert(values)
    changes = values[1:] != values[:-1]
    if np.count_nonzero(changes) > len(values) / _SHORTEST_RUN:
        return convert(values)
    starts = np.append(0, np.flatnonzero(changes) + 1)
    return convert(values[starts]).repeat(np.diff(starts, append=len(values)))


def numbered(values: NDArray[Any]) -> Ints:
    """Number the distinct values, from 0 in the order that they come."""
    if len(values) > _FEW:
        return _by_runs(lambda x: pd.factorize(x, use_na_sentinel=False, size_hint=_FEW)[0], values)
    seen: dict[object, int] = {}
    return np.array([seen.setdefault(x, len(seen)) for x in values.tolist()], int)


def _narrow(codes: list[int]) -> Codes:
    """Hold some codes in the fewest bytes that leave room to add one."""
    return np.array(codes, np.min_scalar_type(-2 - max(codes, default=0)))


def count_of(numbers: Ints) -> int:
    """Count the distinct values of a numbering."""
    return int(numbers.max(initial=-1)) + 1


def together(columns: Iterable[Ints], size: int) -> Ints:
    """Number the distinct rows of some numberings, each of which has `size` entries."""
    numbers = np.zeros(size, np.int64)
    for codes in columns:
        if count_of(numbers) > 2**30:  # so that the product cannot overflow
            numbers = numbered(numbers)
        numbers = numbers * (count_of(codes) + 1) + codes
    return numbered(numbers)


def first_of_each(numbers: Ints) -> Ints:
    """Return the first place of each number, where the numbers are as `numbered` gives them."""
    rises = np.flatnonzero(np.append(True, numbers[1:] > numbers[:-1])[: len(numbers)])
    highest_so_far = np.maximum.accumulate(numbers[rises])
    return rises[np.searchsorted(highest_so_far, np.arange(count_of(numbers)))]


def groups_of(numbers: Ints) -> list[Ints]:
    """List the places that have each number, from 0."""
    order = np.argsort(numbers, kind="stable")
    return [order[start:end] for start, end in pairwise([0, *np.bincount(numbers).cumsum()])]


def alike_rows(flags: Flags) -> list[Ints]:
    """Divide the rows of a matrix into groups that are equal."""
    return groups_of(numbered(np.array(list(map(bytes, np.packbits(flags, axis=1))), object)))


@dataclass(frozen=True, eq=False)
class Column:
    """A column of cells. Each is a code into `texts`, or else is A_NUMBER and is in `numbers`."""

    codes: Codes
    texts: Sequence[str]
    numbers: Floats | None = None

    @classmethod
    def of_texts(cls, codes: Ints, texts: Iterable[str]) -> Column:
        """Make a column from codes into some texts, which may repeat themselves."""
        distinct: dict[str, int] = {}
        recoded = [distinct.setdefault(text, len(distinct)) for text in texts]
        return cls(_narrow(recoded)[codes], list(distinct))

    @classmethod
    def of_cells(cls, cells: Sequence[str]) -> Column:
        """Make a column from the text of each cell."""
        return cls.of_texts(np.arange(len(cells)), cells)

    @classmethod
    def joined(cls, parts: Sequence[Column]) -> Column:
        """Join columns, one under the other."""
        distinct: dict[str, int] = {}
        codes = []
        for part in parts:
            recoded = [distinct.setdefault(text, len(distinct)) for text in part.texts]
            codes.append(_narrow([*recoded, A_NUMBER])[part.codes])
        numbers = None
        if any(part.numbers is not None for part in parts):
            each = [np.zeros(len(x.codes)) if x.numbers is None else x.numbers for x in parts]
            numbers = np.concatenate(each)
        return cls(np.concatenate(codes), list(distinct), numbers)

    def take(self, rows: Ints | Flags | slice) -> Column:
        """Keep some of the cells."""
        numbers = None if self.numbers is None else self.numbers[rows]
        return Column(self.codes[rows], self.texts, numbers)

    def text(self, row: int) -> str:
        """Return the text of one cell."""
        if self.numbers is not None and self.codes[row] == A_NUMBER:
            return f"{self.numbers[row]:.15g}"
        return self.texts[self.codes[row]]

    @cached_property
    def kinds(self) -> Codes:
        """A number for each distinct cell, from 0."""
        if self.numbers is None:
            return _by_runs(lambda codes: numbered(codes).astype(np.int32), self.codes)
        return together([numbered(np.nan_to_num(self.numbers)), self.codes + 1], len(self.codes))

    def as_text(self) -> Column:
        """Return the column as text, with just the texts that are used."""
        return Column.of_texts(self.kinds, map(self.text, first_of_each(self.kinds).tolist()))

    def cells(self) -> list[str]:
        """List the text of every cell."""
        column = self.as_text()
        return np.array(column.texts, object)[column.codes].tolist()

    def followed_by(self, other: Column) -> Column:
        """Join each cell to that of another column, with a space between them."""
        pairs = together([self.kinds, other.kinds], len(self.codes))
        rows = first_of_each(pairs).tolist()
        return Column.of_texts(pairs, (f"{self.text(i)} {other.text(i)}".strip() for i in rows))

    def map(self, function: Callable[[str], object]) -> NDArray[Any]:
        """Apply a function to the text of each cell, once for each distinct text."""

        def results_of(codes: Codes) -> NDArray[Any]:
            used = np.flatnonzero(np.bincount(codes - A_NUMBER)) + A_NUMBER
            texts = (_ANY_NUMBER if x == A_NUMBER else self.texts[x] for x in used.tolist())
            results = np.array(list(map(function, texts)) or [function("")])
            of_each_code = np.empty(len(self.texts) + 1, results.dtype)
            of_each_code[used] = results
            return of_each_code.take(codes)

        return _by_runs(results_of, self.codes)

    def values(self, number_in: Callable[[str], float | None] = to_number) -> Floats:
        """Return each cell's number, or NaN if `number_in` finds none in its text."""
        values = self.map(number_in).astype(float)
        if self.numbers is not None:
            np.copyto(values, self.numbers, where=self.codes == A_NUMBER)
        return values

    @cached_property
    def filled(self) -> Flags:
        """Whether each cell has anything in it."""
        return self.map(bool)

    @cached_property
    def figures(self) -> Flags:
        """Whether each cell has a figure."""
        return self.map(is_figure)

    @cached_property
    def is_numeric(self) -> bool:
        """Whether half of the cells that are not missing are figures, in a sample."""
        sample = self.take(slice(None, None, 1 + len(self.codes) // _SAMPLE))
        return bool(2 * sample.figures.sum() >= (~sample.map(is_missing)).sum())


class Row(NamedTuple):
    """One row of a source, without the empty cells at its end.

    `length` is the number of cells that a line of text was divided into, including those. It is 0
    in other sources, where a cell cannot go missing.
    """

    number: int
    cells: list[str]
    length: int = 0

    def cell(self, column: int) -> str:
        """Return the text of a cell, which is empty beyond the end of the row."""
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> list[str]:
        """The texts of the cells that are not empty."""
        return list(filter(None, self.cells))


@dataclass(frozen=True, eq=False)
class Grid:
    """Rows of cells, with the number and the length that each has in its source."""

    columns: list[Column]
    numbers: Ints
    lengths: Ints

    @classmethod
    def of_rows(cls, rows: Sequence[Row]) -> Grid:
        """Make a grid from rows of text."""
        each = itertools.zip_longest(*(row.cells for row in rows), fillvalue="")
        numbers = np.array([row.number for row in rows], int)
        return cls(list(map(Column.of_cells, each)), numbers, 0 * numbers)

    @classmethod
    def joined(cls, parts: Sequence[Grid]) -> Grid:
        """Join grids, one under the other."""
        width = max(len(part.columns) for part in parts)
        return cls(
            [Column.joined([part.column(i) for part in parts]) for i in range(width)],
            np.concatenate([part.numbers for part in parts]),
            np.concatenate([part.lengths for part in parts]),
        )

    def __len__(self) -> int:
        return len(self.numbers)

    def column(self, i: int) -> Column:
        """Return a column, which is empty if it lies beyond the last."""
        is_inside = i < len(self.columns)
        return self.columns[i] if is_inside else Column(np.zeros(len(self), np.int32), [""])

    def take(self, rows: Flags | slice) -> Grid:
        """Keep some of the rows."""
        if not isinstance(rows, slice) and rows.all():
            return self
        return Grid([x.take(rows) for x in self.columns], self.numbers[rows], self.lengths[rows])

    def filled_from(self, first: int) -> Flags:
        """Mark the rows that have anything in this column or a later one."""
        filled = np.zeros(len(self), bool)
        for column in self.columns[first:]:
            filled |= column.filled
            if filled.all():
                break
        return filled

    def row(self, i: int) -> Row:
        """Return one row as text."""
        cells = [column.text(i) for column in self.columns]
        while cells and not cells[-1]:
            cells.pop()
        return Row(int(self.numbers[i]), cells, int(self.lengths[i]))
