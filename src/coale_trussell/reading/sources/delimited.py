"""The cells of a text file. Python's csv module splits rows as they are asked for; the body of a
long table goes to pandas' parser, in `bulk`."""

from __future__ import annotations

import csv
import itertools
import os
import re
from collections import deque
from collections.abc import Collection, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import lru_cache, partial
from typing import TYPE_CHECKING

from ...common import InputError
from ..words.ages import SPACED_AGE, parse_age
from ..words.numbers import decimal_mark, is_figure
from .cell_range import EVERY_CELL, CellRange
from .sheet import HEAD_ROWS, Sheet, SheetRow, trimmed
from .text import lines_of

if TYPE_CHECKING:
    from .grid import Grid

LONG = 2**19  # characters from which a table is split in bulk
MOST_COLUMNS = 400  # beyond these, what pandas spends on each column outweighs what it saves
BLOCK = 2**22  # and how many at a time
THREADS = min(os.cpu_count() or 1, 4)
_END = "\x03"
_NOT_PLAIN = (", ", " ,", "\n ", " \n", ",\n", "\n\n", *"\"'\t\v\f\x1c\x1d\x1e\x1f\x03")
_SPACED_CELL = re.compile(rf'"([^"]*)"|({SPACED_AGE}|\S+)', re.IGNORECASE)


def _swallows_rows(cell: str, delimiter: str) -> bool:
    """Tell whether a quoted cell runs on over lines that are rows of figures."""
    rows = [line.split(delimiter)[1:] for line in cell.split("\n")]
    with_figures = sum(any(is_figure(part.strip()) for part in row) for row in rows)
    return with_figures > 1 or cell.endswith(_END)


def split(lines: Iterable[str], delimiter: str, name: str, first: int = 1) -> Iterator[SheetRow]:
    if delimiter == " ":
        for number, line in enumerate(lines, first):
            cells = [quoted or bare for quoted, bare in _SPACED_CELL.findall(line)]
            yield SheetRow(number, cells, len(cells))
        return
    ended = itertools.chain((line + "\n" for line in lines), [_END])
    reader = csv.reader(ended, delimiter=delimiter, skipinitialspace=True)
    before = 0
    try:
        for cells in reader:
            if reader.line_num - before > 1 and any(_swallows_rows(x, delimiter) for x in cells):
                raise csv.Error
            if cells and cells != [_END]:
                yield SheetRow(first + before, cells, len(cells))
            before = reader.line_num
    except csv.Error:
        runs_on = reader.line_num - before > 1
        problem = "a quotation mark is never closed" if runs_on else "a cell is far too long"
        raise InputError(f"{name}, row {first + before}: {problem}") from None


def _is_plain(block: str, lines: list[str], delimiter: str) -> bool:
    """Tell whether a block has no quotation, and no empty row, last cell or space to trim."""
    text = "\n" + block.replace(delimiter, ",")
    is_short = max(map(len, lines)) < csv.field_size_limit()
    return (
        delimiter != " " and block.isascii() and is_short and not any(x in text for x in _NOT_PLAIN)
    )


@lru_cache(maxsize=4096)
def _is_datum(cell: str) -> bool:
    return is_figure(cell) or bool(parse_age(cell) and not re.search(r"\d\s+\d", cell))


def _score(sample: list[str], delimiter: str) -> float:
    """Measure how much of the sample this delimiter turns into numbers and ages.

    Spaces also occur inside names and titles, so they must do clearly better than a real delimiter.
    """
    score = 0.01 * (delimiter in sample[0])  # for a heading alone
    for line in (sample[1:] or sample) if delimiter == " " else sample:
        if delimiter == " ":
            cells = next(split([line[:1000]], delimiter, "")).cells
        else:
            cells = next(csv.reader([line[:1000]], delimiter=delimiter, skipinitialspace=True))
        if len(cells) > 1:
            score += sum(len(x) + 1 for x in map(str.strip, cells) if _is_datum(x))
    if delimiter in "\t;" and sum(delimiter in line for line in sample) > len(sample) / 2:
        return score * 4  # a decimal comma is no delimiter
    return score * 0.7 if delimiter == " " else score


def _gathered(blocks: Iterator[str], size: int) -> str:
    some: list[str] = []
    while sum(map(len, some)) < size and (block := next(blocks, "")):
        some.append(block)
    return "".join(some)


class TextSheet(Sheet):
    def __init__(
        self, name: str, blocks: Iterator[str], stated_decimal: str | None, cell_range: CellRange
    ) -> None:
        self._start, self._blocks = _gathered(blocks, LONG), blocks
        lines = lines_of(self._start)
        wanted = lines[cell_range.top - 1 : int(min(cell_range.bottom, len(lines)))]
        sample = [*filter(str.strip, wanted)][:HEAD_ROWS] or [*filter(str.strip, lines)][
            -HEAD_ROWS:
        ]
        if not sample:
            raise InputError(f"{name} is empty")
        self.delimiter = max("\t;,| ", key=lambda mark: _score(sample, mark))
        self._taken: list[str] | None = [self._start]  # blocks read for the head
        decimal = "." if self.delimiter == "," else None
        super().__init__(name, self._rows(name), decimal, cell_range, are_trimmed=True)
        self._start, self._taken = "".join(self._taken), None
        self._stated_decimal = stated_decimal

    def _each_block(self) -> Iterator[str]:
        yield self._start
        for block in self._blocks:
            if self._taken and self.cell_range == EVERY_CELL:
                self._taken.append(block)
            yield block

    def _rows(self, name: str) -> Iterator[SheetRow]:
        """Yield the rows of the text.

        From the first block that is not plain, the csv module takes over.
        """
        first, blocks, delimiter = 1, self._each_block(), self.delimiter
        for block in blocks:
            lines = lines_of(block)
            if not _is_plain(block, lines, delimiter):
                later = (line for x in blocks for line in lines_of(x))
                yield from trimmed(split(itertools.chain(lines, later), delimiter, name, first))
                return
            for number, line in enumerate(lines, first):
                cells = line.split(delimiter)
                yield SheetRow(number, cells, len(cells))
            first += len(lines)

    def grid(self, first: int, width: int, of_figures: Collection[int] = ()) -> Grid:
        from .bulk import number_columns, parsed
        from .grid import Grid

        if len(self._start) < LONG or width > MOST_COLUMNS or self.cell_range != EVERY_CELL:
            return super().grid(first, width)
        *above, text = self._start.split("\n", first - 1)
        sample = (
            list(trimmed(split(lines_of(text)[:500], " ", self.name)))
            if self.delimiter == " "
            else []
        )
        if len(above) < first - 1 or any(" " in cell for row in sample for cell in row.cells):
            return super().grid(first, width)
        seen = [row for row in self.head if row.number >= first]
        mark = decimal_mark(cell for row in seen for cell in row.cells) or self.decimal
        mark = self._stated_decimal or mark
        numeric = number_columns(seen, of_figures, mark)
        # If every line ends in a delimiter, the parser needs room for the empty cell after it.
        room = max(width, min((row.length for row in seen), default=0))
        parse = partial(
            parsed, delimiter=self.delimiter, width=width, room=room, numeric=numeric, mark=mark
        )
        parts, waiting = [], deque[tuple[int, str, Future[Grid | None]]]()

        def finish() -> None:
            start, text, parsing = waiting.popleft()
            part = parsing.result()
            if part is None:  # a long row, or a quotation that runs on: row by row
                rows = split(lines_of(text), self.delimiter, self.name, start)
                part = self._grid_of(trimmed(rows), width)
            parts.append(part)

        with ThreadPoolExecutor(THREADS) as pool:  # the parser lets other threads run
            for block in self._numbered_blocks(text, first):
                waiting.append((*block, pool.submit(parse, block)))
                if len(waiting) > THREADS:
                    finish()
            while waiting:
                finish()
        return Grid.joined(parts)

    def _numbered_blocks(self, text: str, first: int) -> Iterator[tuple[int, str]]:
        """Yield blocks of text, each with the number of its first line.

        None ends inside a quotation, if that can be helped.
        """
        while text := text + _gathered(self._blocks, BLOCK):
            for _ in range(8):
                if '"' in text and text.count('"') % 2:
                    text += next(self._blocks, "")
            yield first, text
            first, text = first + text.count("\n"), ""
