"""The body of a table, a column at a time."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ...common import Flags, Floats, Ints
from ..words.numbers import is_figure, is_missing

Codes = NDArray[np.integer]
A_NUMBER = -1  # the code of a cell that holds a number, not text


def numbered(values: Codes | Floats) -> Ints:
    """Number the distinct values, from 0 in the order that they come."""
    if len(values) < 100 and values.dtype.kind in "iu":  # where pandas' overhead would dominate
        seen: dict[int, int] = {}
        return np.array([seen.setdefault(x, len(seen)) for x in values.tolist()], np.int64)
    starts = np.flatnonzero(values[1:] != values[:-1]) + 1
    if len(starts) >= len(values) // 8:
        return pd.factorize(values, use_na_sentinel=False)[0]
    starts = np.append(0, starts)  # identifiers come in long runs, and each is looked up once
    return pd.factorize(values[starts])[0].repeat(np.diff(starts, append=len(values)))


def combined(one: Codes, other: Codes) -> Ints:
    """Number the distinct pairs of two numberings."""
    return numbered(one.astype(np.int64) * (int(other.max(initial=0)) + 1) + other)


def together(columns: Collection[Codes], size: int) -> Ints:
    """Return a number for each distinct row of these columns."""
    changes = np.arange(size) == 0  # identifiers come in long runs, and each is looked at once
    for codes in columns:
        changes[1:] |= codes[1:] != codes[:-1]
    starts = np.flatnonzero(changes)
    numbers = reduce(combined, (x[starts] for x in columns), np.zeros(len(starts), np.int64))
    return numbers.repeat(np.diff(starts, append=size))


def groups_of(numbers: Ints) -> list[Ints]:
    """List the places that have each number, from 0."""
    order = np.argsort(numbers, kind="stable")
    return np.split(order, np.bincount(numbers).cumsum()[:-1]) if len(numbers) else []


def count_of(numbers: Codes) -> int:
    return int(numbers.max(initial=-1)) + 1


def first_of_each(numbers: Codes) -> Ints:
    """Return the first row of each group, where the groups are as `numbered` gives them."""
    return np.searchsorted(
        np.maximum.accumulate(numbers), np.arange(count_of(numbers), dtype=numbers.dtype)
    )


def _written(number: float) -> str:
    return "" if np.isnan(number) else f"{number:.15g}"


@dataclass(frozen=True, eq=False)
class Column:
    """A column of cells.

    Each cell is a code into `texts` or, where it came as a number, is in `numbers`.
    """

    codes: Codes
    texts: Sequence[str]
    numbers: Floats | None = None

    @classmethod
    def of_texts(cls, codes: Codes, texts: Sequence[str]) -> Column:
        """Make a column from codes into some texts.

        `texts` may repeat themselves.
        """
        distinct: dict[str, int] = {}
        recoded = [distinct.setdefault(text, len(distinct)) for text in texts]
        return cls(np.array(recoded, np.min_scalar_type(-len(distinct) - 1))[codes], list(distinct))

    @classmethod
    def of_cells(cls, cells: Sequence[str]) -> Column:
        return cls.of_texts(np.arange(len(cells)), cells)

    @classmethod
    def of_numbers(cls, numbers: ArrayLike) -> Column:
        floats = np.asarray(numbers, float)
        return cls(np.broadcast_to(np.int8(A_NUMBER), len(floats)), [], floats)

    @classmethod
    def joined(cls, parts: Sequence[Column]) -> Column:
        """Join columns, one under the other."""
        if len(parts) == 1:
            return parts[0]
        distinct: dict[str, int] = {}
        recoded = [[distinct.setdefault(x, len(distinct)) for x in part.texts] for part in parts]
        small = np.min_scalar_type(-len(distinct) - 1)
        pairs = zip(recoded, parts, strict=True)
        codes = np.concatenate([np.array([*new, A_NUMBER], small)[x.codes] for new, x in pairs])
        if all(part.numbers is None for part in parts):
            return cls(codes, list(distinct))
        numbers = [np.full(len(x.codes), np.nan) if x.numbers is None else x.numbers for x in parts]
        return cls(codes, list(distinct), np.concatenate(numbers))

    def take(self, rows: Ints | Flags | slice) -> Column:
        numbers = None if self.numbers is None else self.numbers[rows]
        return Column(self.codes[rows], self.texts, numbers)

    def text(self, row: int) -> str:
        if self.numbers is not None and self.codes[row] == A_NUMBER:
            return _written(self.numbers[row])
        return self.texts[self.codes[row]]

    @cached_property
    def kinds(self) -> Codes:
        """A number for each distinct cell, from 0."""
        kinds = numbered(self.codes if self.numbers is None else self.numbers)
        if self.numbers is not None and self.texts:
            kinds = combined(kinds, self.codes + 1)
        return kinds.astype(np.min_scalar_type(-count_of(kinds) - 1))

    def as_text(self) -> Column:
        """Return the column as text, with just the texts that are used.

        This is meant for identifiers and ages, which are few.
        """
        first = first_of_each(self.kinds).tolist()
        return Column.of_texts(self.kinds, [self.text(row) for row in first])

    def followed_by(self, other: Column) -> Column:
        pairs = combined(self.kinds, other.kinds)
        rows = first_of_each(pairs).tolist()
        return Column.of_texts(pairs, [f"{self.text(i)} {other.text(i)}".strip() for i in rows])

    def where(self, test: Callable[[str], bool], of_numbers: bool) -> Flags:
        """Mark the cells that pass a test of text. One that holds a number gives `of_numbers`."""
        texts = [*self.texts, ""]  # the last is for NaN
        if len(texts) <= 2 * len(self.codes):
            passes = np.fromiter(map(test, texts), bool, len(texts))
        else:  # a few rows of a long column
            used = np.unique(self.codes).tolist()
            passes = np.zeros(len(texts), bool)
            passes[used] = [test(texts[i]) for i in used]
        if self.numbers is None:
            return passes[self.codes]
        return np.where(np.isnan(self.numbers), passes[self.codes], of_numbers)

    def figures(self) -> Flags:
        return self.where(is_figure, True)

    def filled(self) -> Flags:
        return self.where(bool, True)

    @cached_property
    def _is_numeric(self) -> bool:
        sample = self.take(slice(None, None, 1 + len(self.codes) // 500))
        figures = np.count_nonzero(sample.figures())
        if 2 * figures >= len(sample.codes):
            return True
        return bool(2 * figures >= np.count_nonzero(~sample.where(is_missing, False)))

    def is_numeric(self) -> bool:
        """Tell whether half of the cells that are not missing are figures, in a sample."""
        return self._is_numeric


@dataclass(frozen=True, eq=False)
class Grid:
    """Rows of cells that all have the same columns.

    Attributes
    ----------
    rows
        The number of each row in the source.
    lengths
        The length of each row, as `Row.length` gives it.
    surplus
        For each row, a figure or else a word that stands beyond the last column.
    """

    columns: list[Column]
    rows: Ints
    lengths: Codes
    surplus: Column

    @classmethod
    def of_columns(cls, columns: list[Column], rows: Ints, lengths: Codes | None = None) -> Grid:
        """Make a grid that has nothing beyond its last column."""
        zeros = np.zeros(len(rows), np.int8)
        return cls(columns, rows, zeros if lengths is None else lengths, Column(zeros, [""]))

    @classmethod
    def joined(cls, parts: Sequence[Grid]) -> Grid:
        return cls(
            [Column.joined(one) for one in zip(*(x.columns for x in parts), strict=True)],
            np.concatenate([part.rows for part in parts]),
            np.concatenate([part.lengths for part in parts]),
            Column.joined([part.surplus for part in parts]),
        )

    def take(self, rows: Ints | Flags) -> Grid:
        if rows.dtype == bool and rows.all():
            return self
        columns = [column.take(rows) for column in self.columns]
        return Grid(columns, self.rows[rows], self.lengths[rows], self.surplus.take(rows))

    def without_empty_rows(self) -> Grid:
        filled = self.surplus.filled()
        for column in self.columns:
            if filled.all():
                break
            filled |= column.filled()
        return self.take(filled)

    def cells(self, row: int) -> list[str]:
        return [column.text(row) for column in self.columns]
