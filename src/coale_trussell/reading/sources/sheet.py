"""Any source as rows of text."""

from __future__ import annotations

import itertools
import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from enum import IntEnum
from types import MappingProxyType
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...common import InputError
from ..words.numbers import is_figure, is_year
from .cell_range import EVERY_CELL, CellRange

if TYPE_CHECKING:
    from .grid import Grid

HEADING_WITHIN = 200  # rows that are not empty
HEAD_ROWS = HEADING_WITHIN + 60  # so that the first data are seen too
_ROWS_AT_ONCE = 20_000
RUN_BY_A_SPREADSHEET = ("=", "+", "-", "@")  # at the start of a text
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060]")


class SheetRow(NamedTuple):
    """One row of a sheet.

    `length` is the number of cells that a line of text was divided into, including any empty ones
    at its end. It is 0 for the rows of other sources, where a cell cannot go missing.
    """

    number: int
    cells: list[str]
    length: int = 0

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


class Suitability(IntEnum):
    """How surely a sheet of a workbook has what a command needs."""

    NONE = 0
    HAS_FIGURES = 1
    POSSIBLE = 2
    CLEAR = 3


class EmptySheet(InputError):
    """There is nothing in the source, or in the range that was asked for."""


def cleaned(cell: str) -> str:
    """Remove invisible characters from a cell, and write its accents in one way.

    An accent may be stored with its letter or after it, and the name is the same. The apostrophe
    that keeps a spreadsheet from running a text is taken off.
    """
    if cell.startswith("'") and cell[1:].lstrip().startswith(RUN_BY_A_SPREADSHEET):
        cell = cell[1:]
    if cell.isascii():
        return cell.strip()
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", cell)).strip()


def trimmed(rows: Iterable[SheetRow]) -> Iterator[SheetRow]:
    """Leave out empty rows, empty cells at the end of a row, and space around a cell."""
    for row in rows:
        cells = list(map(cleaned, row.cells))
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield SheetRow(row.number, cells, row.length)


def _inside(rows: Iterable[SheetRow], cell_range: CellRange) -> Iterator[SheetRow]:
    """Yield the part of each row that lies inside the range.

    A row keeps its whole length, so that one which has lost a cell is still noticed.
    """
    for row in rows:
        if row.number > cell_range.bottom:
            return
        if row.number >= cell_range.top:
            yield row._replace(cells=cell_range.columns_of(row.cells))


def _unmerged(rows: Iterable[SheetRow], merged: Sequence[CellRange]) -> Iterator[SheetRow]:
    """Repeat a name or a year in each row that its merged cell covers.

    Other figures are not repeated, since one figure for two ages is not the figure of each.

    A cell's own text ends the merged cell above it: pandas writes some that reach too far.
    """
    beginning: dict[int, list[CellRange]] = {}
    for cells in merged:
        beginning.setdefault(cells.top, []).append(cells)
    carried: list[tuple[CellRange, str]] = []
    for row in rows:
        carried = [
            (cells, text)
            for cells, text in carried
            if row.number <= cells.bottom and not row.cell(cells.left)
        ]
        for cells, text in carried:
            padded = row.cells + [""] * (cells.left + 1 - len(row.cells))
            padded[cells.left] = text
            row = row._replace(cells=padded)
        for cells in beginning.get(row.number, ()):
            text = row.cell(cells.left)
            if text and (is_year(text) or not is_figure(text)):
                carried.append((cells, text))
        yield row


def surplus_cell(cells: Sequence[str]) -> str:
    """Return the first figure, or else the first word, of the cells beyond a table."""
    return next(filter(is_figure, cells), None) or next(filter(None, cells), "")


class Sheet:
    """The cells of a source.

    The first rows, in which the heading is found; and then, once, all the rows or their grid.

    Attributes
    ----------
    decimal
        The decimal mark, where the format settles it, as a comma-separated file does.
    cell_range
        The cells that are read. A row keeps its number, and columns are counted within the range.
    title
        Its name, if it was chosen from several.
    """

    is_workbook = False
    is_own = False  # whether this package made it, so that the user cannot state its layout
    title = ""
    labels: Mapping[str, str] = MappingProxyType({})  # that describe columns, as Stata's do

    def __init__(
        self,
        name: str,
        rows: Iterable[SheetRow],
        decimal: str | None = ".",
        cell_range: CellRange = EVERY_CELL,
        are_trimmed: bool = False,
    ) -> None:
        self.name, self.decimal, self.cell_range = name, decimal, cell_range
        if cell_range != EVERY_CELL:
            rows, are_trimmed = _inside(rows, cell_range), False
        self._rest = iter(rows) if are_trimmed else trimmed(rows)
        self.head = list(itertools.islice(self._rest, HEAD_ROWS))
        if not self.head:
            where = "" if cell_range == EVERY_CELL else f" in --range {cell_range}"
            raise EmptySheet(f"{name} is empty{where}")

    def merged_cells(self) -> list[CellRange]:
        return []

    def hidden_columns(self) -> list[int]:
        return []

    def rows(self, first: int) -> Iterator[SheetRow]:
        """Return the rows from the one with this number on."""
        rows = itertools.dropwhile(
            lambda x: x.number < first, itertools.chain(self.head, self._rest)
        )
        merged = [
            cells._replace(left=cells.left - self.cell_range.left)
            for cells in self.merged_cells()
            if cells.bottom > cells.top and cells.left >= self.cell_range.left
        ]
        return _unmerged(rows, merged) if merged else rows

    def grid(self, first: int, width: int, of_figures: Collection[int] = ()) -> Grid:
        """Return the rows from the one with this number on, by columns.

        The columns `of_figures` may be turned into numbers. The others keep their text as it is
        written, since they may be identifiers such as 02993 or 1.10.
        """
        return self._grid_of(self.rows(first), width)

    def _surplus(self, rows: list[SheetRow], width: int) -> list[str]:
        """Return each row's cell beyond the table.

        In a workbook, a few cells past an empty column are calculations at the side.
        """
        cells = [surplus_cell(row.cells[width:]) for row in rows]
        are_apart = self.is_workbook and not any(row.cell(width) for row in rows)
        return [""] * len(rows) if are_apart and 2 * cells.count("") > len(rows) else cells

    def _grid_of(self, rows: Iterator[SheetRow], width: int) -> Grid:
        from .grid import Column, Grid

        parts: list[Grid] = []
        while (some := list(itertools.islice(rows, _ROWS_AT_ONCE))) or not parts:
            if len(some) * width > 20 * sum(len(row.cells) for row in some) + 1e6:
                raise InputError(
                    f"{self.name}: it has {width:,} columns, and nearly all of their cells are "
                    "empty; --range says where the table is"
                )
            padded = (row.cells[:width] + [""] * (width - len(row.cells)) for row in some)
            columns = [Column.of_cells(x) for x in list(zip(*padded, strict=True)) or [()] * width]
            numbers = np.array([row.number for row in some], int)
            lengths = np.array([row.length for row in some], np.int32)
            surplus = Column.of_cells(self._surplus(some, width))
            parts.append(Grid(columns, numbers, lengths, surplus).without_empty_rows())
        return Grid.joined(parts)
