"""Any source as a sheet: its first rows, in which the heading is sought, and a grid of them all."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from enum import IntEnum
from functools import partial
from itertools import chain, pairwise

from ...messages.errors import InputError
from .cell_range import EVERY_CELL, CellRange
from .grid import Column, Grid, Row
from .text import RUN_BY_A_SPREADSHEET

HEADING_WITHIN = 200  # rows that are not empty
HEAD_ROWS = HEADING_WITHIN + 60  # so that the first data are seen too
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060]")
_PACKED = re.compile(r"([^\W\d]\w*(?:,\w+)+)(\\\w+)?")  # as in freq,unit,age,geo\TIME_PERIOD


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


def check_density(cells: int, content: int, name: str) -> None:
    """Refuse a grid of so many cells that would be nearly empty, since it may fill the memory."""
    if cells > 20 * content + 1e6:
        raise InputError(
            f"{name}: it has very many columns, and nearly all of their cells are empty; save the "
            "table by itself"
        )


def _unpacked(grid: Grid, count: int) -> Grid:
    """Divide a first column into which Eurostat has packed several."""
    first = grid.column(0).as_text()
    parts = [text.partition("\\")[0].split(",", count - 1) + [""] * count for text in first.texts]
    columns = [Column.of_texts(first.codes, (x[i] for x in parts)) for i in range(count)]
    lengths = grid.lengths + (count - 1) * (grid.lengths > 0)
    return Grid(columns + grid.columns[1:], grid.numbers, lengths)


class Sheet:
    """The cells of a source, without its empty rows.

    Attributes
    ----------
    head
        The first rows.
    cell_range
        The cells that are read. A row keeps its number, and columns are counted within the range.
    title
        Its name, if it was chosen from several.
    decimal
        The decimal mark, where the format settles it, as a comma-separated file does.
    labels
        What the source says of some columns apart from their headings, as Stata does.
    """

    title = ""
    decimal: str | None = "."
    labels: Mapping[str, str] = {}
    is_workbook = False
    is_packed = False  # whether the first column of the source holds several
    is_own = False  # whether this package made it, so that the user cannot state its layout

    def __init__(
        self, name: str, grids: Iterable[Grid], cell_range: CellRange = EVERY_CELL
    ) -> None:
        """Read the first rows, and split a first column that packs several, as Eurostat's does."""
        self.name, self.cell_range = name, cell_range
        self._read: list[Grid] = []
        self._unread: Iterator[Grid] = map(self._inside_the_range, grids)
        self._find_the_head()
        if not self.head:
            where = "" if cell_range == EVERY_CELL else f" in --range {cell_range}"
            raise EmptySheet(f"{name} is empty{where}")
        for row, below in pairwise(self.head):
            count = row.cells[0].count(",") + 1
            if _PACKED.fullmatch(row.cells[0]) and row.cells[1:]:
                if below.cells[0].count(",") + 1 == count:
                    self._unread = map(partial(_unpacked, count=count), self.blocks(row.number))
                    self._read, self.is_packed = [], True
                    self._find_the_head()
                break

    def _inside_the_range(self, grid: Grid) -> Grid:
        top, left, bottom, right = self.cell_range
        grid = replace(grid, columns=grid.columns[left : int(min(right + 1, len(grid.columns)))])
        return grid.take(
            (top <= grid.numbers.clip(min=1)) & (grid.numbers <= bottom) & grid.filled_from(0)
        )

    def _find_the_head(self) -> None:
        self.head: list[Row] = []
        for grid in self._unread:
            self._read.append(grid)
            self.head += map(grid.row, range(min(len(grid), HEAD_ROWS - len(self.head))))
            if len(self.head) == HEAD_ROWS:
                break

    def expect_figures(self, columns: Collection[int], decimal: str | None) -> None:
        """Say which columns cannot be identifiers, so that they need not be kept as text."""

    def hidden_columns(self) -> list[int]:
        """List the columns that a workbook hides."""
        return []

    def blocks(self, first: int) -> Iterator[Grid]:
        """Go once through the rows from the one with this number on, a block at a time."""
        grids = chain(self._read, self._unread)  # as they are now, though they are read later
        return (grid.take(slice(grid.numbers.searchsorted(first), None)) for grid in grids)

    def grid(self, first: int) -> Grid:
        """Return the rows from the one with this number on."""
        self._read += self._unread
        if len(self._read) > 1:
            self._read = [Grid.joined(self._read)]
        return next(self.blocks(first))
