"""Stage 2, cells: any source as rows of text."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...common import InputError
from ..numbers import is_figure
from ..vocabulary import begins_with

if TYPE_CHECKING:
    from .grid import Grid

HEADING_WITHIN = 200  # rows that are not empty
HEAD_ROWS = HEADING_WITHIN + 60  # so that the first data are seen too
_ROWS_AT_ONCE = 20_000
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060]")


class Row(NamedTuple):
    number: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


def cleaned(cell: str) -> str:
    return cell.strip() if cell.isascii() else _INVISIBLE.sub("", cell).strip()


def trimmed(rows: Iterable[Row]) -> Iterator[Row]:
    """Without empty rows, empty cells at the end of a row, or space around a cell."""
    for number, raw in rows:
        cells = list(map(cleaned, raw))
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield Row(number, cells)


def is_remark(text: str) -> bool:
    """Whether a row that begins so is a footnote."""
    marked = re.match(r"[*†‡©]|#(?!\w+[!?/])", text) or text.endswith(":")
    return bool(marked) or begins_with(text, "remark")


def is_units(row: Row) -> bool:
    """A row of units or of tags, as may stand under a heading."""
    bracketed = re.compile(r"[-–]|[(\[]([^\d].*)?[)\]]|#[a-z]+(\+\w+)*")
    return all(bracketed.fullmatch(x) or begins_with(x, "unit_row") for x in row.filled)


def is_divided_otherwise(text: str, width: int) -> bool:
    """Whether one cell holds a whole row of `width` cells, parted by some other delimiter."""
    for parts in (text.split(), *(text.split(mark) for mark in ";\t,|")):
        figures = sum(is_figure(part.strip()) for part in parts[1:])
        if len(parts) >= max(width, 2) and figures >= max(1, (len(parts) - 1) * 0.5):
            if len(parts) == width and re.match(r"\d", text) and is_figure(parts[-1].strip()):
                return True
            if figures > 2 and not is_remark(text):
                return True
    return False


class Sheet:
    """The first rows, for finding the heading; and then, once, all the rows or their grid.
    `decimal` is the decimal mark where the format settles it, as a comma-separated file does."""

    def __init__(self, name: str, rows: Iterable[Row], decimal: str | None = ".") -> None:
        self.name, self.decimal = name, decimal
        self._rest = trimmed(rows)
        self.head = list(itertools.islice(self._rest, HEAD_ROWS))
        if not self.head:
            raise InputError(f"{name} is empty")

    def rows(self, first: int) -> Iterator[Row]:
        """From the row of this number on."""
        return (row for row in itertools.chain(self.head, self._rest) if row.number >= first)

    def grid(self, first: int, width: int) -> Grid:
        return self._grid_of(self.rows(first), width)

    def _grid_of(self, rows: Iterator[Row], width: int) -> Grid:
        from .grid import Column, Grid

        parts: list[Grid] = []
        while (some := list(itertools.islice(rows, _ROWS_AT_ONCE))) or not parts:
            if len(some) * width > 20 * sum(len(row.cells) for row in some) + 1e6:
                raise InputError(f"{self.name}: {width:,} columns, and nearly all cells are empty")
            padded = (row.cells[:width] + [""] * (width - len(row.cells)) for row in some)
            columns = [Column.of_cells(x) for x in list(zip(*padded, strict=True)) or [()] * width]
            lengths = [len(row.cells) * any(map(is_figure, row.cells[width:])) for row in some]
            numbers = np.array([row.number for row in some], int)
            parts.append(Grid(columns, numbers, np.array(lengths, np.int32)))
        return Grid.joined(parts)
