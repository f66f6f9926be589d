"""The cells of a text file, which pandas' parser splits a block at a time."""

import io
import itertools
import os
import re
from collections.abc import Collection, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import lru_cache, partial
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from ...messages.errors import InputError
from ..words.ages import SPACED_AGE, parse_age
from ..words.numbers import decimal_mark, is_figure
from .cell_range import CellRange
from .frames import column_of
from .grid import Column, Grid
from .sheet import HEAD_ROWS, HEADING_WITHIN, Sheet, check_density
from .text import lines_of

BLOCK = 2**22  # characters
_MOST_MORE = 2**23
_FIRST_BLOCK = 2**15  # which is kept as text, so that its notation can be seen
THREADS = min(os.cpu_count() or 1, 4)
_FEW_LINES = 1000  # in which categories cost more than they save
_MOST_CODES = 30  # among sixty cells of a column, beyond which they are figures
_END = "\x03"  # put after each line as one more cell, since pandas pads a short row in silence
_LAST_CELL = f'{_END}{_END}"'  # which closes any quotation that is still open
_NO_NUMBER = "\xa0"  # ends each column of text, or pandas would make the category 001 a number
_ENOUGH_LINES = re.compile(rf"(?:.*+\n){{{HEAD_ROWS + 1}}}")
_SPACED_CELL = re.compile(rf'"[^"\n]*"|(?<!\S)({SPACED_AGE})', re.IGNORECASE)


@lru_cache(maxsize=4096)
def _is_datum(cell: str) -> bool:
    return is_figure(cell) or bool(parse_age(cell) and not re.search(r"\d\s+\d", cell))


def _merit(delimiter: str, sample: list[str]) -> float:
    """Measure how much of some lines a delimiter turns into numbers and ages.

    Spaces also occur inside names and titles, so they must do clearly better than a real delimiter.
    """
    merit = 0.01 * (delimiter in sample[0])  # for a heading alone
    for line in sample[1:] if delimiter == " " else sample:
        cells = [cell.strip(' "') for cell in line[:1000].strip(" ").split(delimiter)]
        merit += sum(len(cell) + 1 for cell in cells if cells[1:] and _is_datum(cell))
    if delimiter in "\t;" and sum(delimiter in line for line in sample) > len(sample) / 2:
        return merit * 4  # a decimal comma is no delimiter
    return merit * 0.7 if delimiter == " " else merit


def _gathered(blocks: Iterator[str], size: int) -> str:
    """Join blocks up to a size, and a few more while they have few lines or an open quotation."""
    text = ""
    for block in blocks:
        text += block
        if len(text) < size:
            continue
        is_in_quotes = '"' in text and text.count('"') % 2
        if (_ENOUGH_LINES.match(text) and not is_in_quotes) or len(text) >= size + _MOST_MORE:
            break
    return text


class TextSheet(Sheet):
    """Text whose cells are divided by commas, semicolons, tabs, bars or spaces."""

    def __init__(self, name: str, blocks: Iterator[str], cell_range: CellRange) -> None:
        start = _gathered(blocks, _FIRST_BLOCK)
        lines = lines_of(start)
        wanted = lines[cell_range.top - 1 : int(min(cell_range.bottom, len(lines)))]
        sample = list(filter(str.strip, wanted)) or list(filter(str.strip, lines[::-1]))
        if not sample:
            raise InputError(f"{name} is empty")
        self.delimiter = max("\t;,| ", key=partial(_merit, sample=sample[:HEAD_ROWS]))
        self.decimal = "." if self.delimiter == "," else None
        self._of_numbers: set[str] = set()
        self._mark = "."
        super().__init__(name, self._grids(start, blocks), cell_range)

    def expect_figures(self, columns: Collection[int], decimal: str | None) -> None:
        """Let the parser convert these columns, if their first figures show a decimal mark."""
        if len(self.head) < HEAD_ROWS or self.is_packed:
            return
        for i in columns:
            cells = {row.cell(i) for row in self.head[HEADING_WITHIN:]}
            if (mark := decimal_mark(cells) or self.decimal) and len(cells) > _MOST_CODES:
                self._of_numbers.add(str(self.cell_range.left + i))
                self._mark = decimal or mark

    def _grids(self, start: str, blocks: Iterator[str]) -> Iterator[Grid]:
        """Split the blocks. After the first, a few are split at once, in threads."""
        yield self._split(start, 1)
        first = 1 + start.count("\n")
        later = iter(partial(_gathered, blocks, BLOCK), "")
        while first <= self.cell_range.bottom and (texts := list(islice(later, THREADS))):
            *firsts, first = itertools.accumulate((x.count("\n") for x in texts), initial=first)
            with ThreadPoolExecutor(THREADS) as pool:
                grids = list(pool.map(self._split, texts, firsts))
            yield from grids

    def _parsed(self, text: str) -> pd.DataFrame:
        """Split some lines into cells, and mark the end of each line.

        A line that is far longer than the first and the last ones is cut short, and has no mark.
        """
        delimiter = self.delimiter
        is_spaced = delimiter == " "
        if is_spaced and re.search(SPACED_AGE, text[:_FIRST_BLOCK], re.IGNORECASE):
            text = _SPACED_CELL.sub(lambda cell: f'"{cell[1]}"' if cell[1] else cell[0], text)
        lines = text.count("\n")
        some = text.split("\n", _FEW_LINES)[:-1] + text.rsplit("\n", _FEW_LINES)[1:]
        width = 2 + max(len(x.split()) if is_spaced else x.count(delimiter) + 1 for x in some)
        check_density(width * lines, len(text), self.name)
        names = list(map(str, range(width)))
        last_cells = ("0" if name in self._of_numbers else _NO_NUMBER for name in names[:-1])
        last_line = delimiter.join([*last_cells, _LAST_CELL])
        ending = f"{delimiter}{_END}\n".encode()
        body = text.encode().replace(b"\n", ending)
        marked = b"".join([delimiter.join(names).encode(), ending, body, last_line.encode()])
        kind: Any = "category" if lines > _FEW_LINES else object
        return pd.read_csv(
            io.BytesIO(marked),
            sep=r"\s+" if is_spaced else delimiter,
            usecols=names,
            dtype=dict.fromkeys(set(names) - self._of_numbers, kind) if self._of_numbers else kind,
            decimal=self._mark,
            na_values=[""],
            keep_default_na=False,
            skipinitialspace=' "' in text,  # it is slow, and matters only before a quotation
            low_memory=False,
        )

    def _swallows_rows(self, cell: str) -> bool:
        """Tell whether a quoted cell runs on to the end, or over lines that are rows of figures."""
        rows = [line.split(self.delimiter)[1:] for line in cell.split("\n")]
        return cell.endswith(_END * 2) or sum(any(map(is_figure, x)) for x in rows) > 1

    def _split(self, text: str, first: int) -> Grid:
        """Make a grid of the lines of a text, the first of which has the number `first`."""
        columns = [column_of(cells) for _, cells in self._parsed(text).items()]
        lengths = np.full(len(columns[0].codes), len(columns))
        line_breaks = np.zeros_like(lengths)
        is_unclosed = np.zeros(len(lengths), bool)
        for i, column in enumerate(columns):
            if _END not in "".join(column.texts):
                continue
            lengths[column.map(_END.__eq__)] = i
            if any(self.delimiter + _END in cell for cell in column.texts):
                line_breaks += column.map(lambda cell: cell.count(self.delimiter + _END))
                is_unclosed |= column.map(self._swallows_rows)
            texts = (x.replace(self.delimiter + _END, "").strip(f" \n{_END}") for x in column.texts)
            columns[i] = Column.joined([replace(column, texts=list(texts))])
        numbers = first + np.arange(len(lengths)) + line_breaks.cumsum() - line_breaks
        if is_unclosed.any():
            number = numbers[is_unclosed][0]
            raise InputError(f"{self.name}, row {number}: a quotation mark is never closed")
        return Grid(columns, numbers, lengths).take(slice(-1))
