"""Splitting a block of a long table with pandas' parser."""

import io
import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from ..words.numbers import is_missing
from ..words.vocabulary import MISSING
from .grid import Codes, Column, Grid
from .sheet import SheetRow, cleaned


def number_columns(sample: list[SheetRow], of_figures: Iterable[int], mark: str | None) -> set[int]:
    """Choose, among the columns `of_figures`, those that the parser may convert to numbers.

    They have plain, varied numbers. A number whose decimal mark is in doubt stays text.
    """
    if mark is None:
        return set()
    plain = re.compile(rf"-?(0|[1-9]\d{{0,11}})(\{mark}\d+)?([eE][-+]?\d+)?")
    numeric = set()
    for i in of_figures:
        cells = {row.cell(i) for row in sample}
        varied = len(cells) > max(len(sample) / 4, 60)
        if varied and all(plain.fullmatch(cell) or is_missing(cell) for cell in cells):
            numeric.add(i)
    return numeric


def _frame(text: bytes, delimiter: str, width: int, numeric: set[int], mark: str) -> pd.DataFrame:
    # A first row of words keeps pandas from making numbers of the other columns, as 7 of 007, and
    # from cutting a long row short.
    words = delimiter.join("0" if i in numeric else "x" for i in range(width))
    spaced = f"{delimiter} ".encode()
    padded = spaced in text[:1000] or (b'"' in text and spaced + b'"' in text)  # it is slower
    return pd.read_csv(
        io.BytesIO(f"{words}\n".encode() + text),
        sep=r"\s+" if delimiter == " " else delimiter,
        names=list(map(str, range(width))),
        dtype={str(i): float if i in numeric else "category" for i in range(width)},
        decimal=mark if numeric else ".",
        na_values={str(i): sorted(MISSING | {x.upper() for x in MISSING}) for i in numeric},
        keep_default_na=False,
        skipinitialspace=padded,
        skip_blank_lines=False,
        low_memory=False,
    ).iloc[1:]


def _column(cells: "pd.Series[float]") -> Column:
    if cells.dtype == float:
        return Column.of_numbers(cells.to_numpy())
    codes = cells.cat.codes.to_numpy()
    texts = [*map(cleaned, cells.cat.categories.tolist()), ""]  # the last is for code -1
    return Column.of_texts(codes, texts)


def _lengths(content: bytes, delimiter: str, columns: list[Column]) -> Codes:
    """Count the cells of each line. pandas fills a short line out without saying so."""
    lines, room = len(columns[0].codes), len(columns)
    if columns[-1].filled().all():
        return np.full(lines, room, np.min_scalar_type(-room - 1))
    if delimiter == " ":
        return np.sum([column.filled() for column in columns], axis=0, dtype=np.int32)
    text = np.frombuffer(content, np.uint8)
    divides = text == ord(delimiter)
    if b'"' in content:
        divides &= ~np.logical_xor.accumulate(text == ord('"'))  # but not inside a quotation
    starts = np.append(0, np.flatnonzero(text == ord("\n"))[:-1] + 1)
    return np.add.reduceat(divides, starts, dtype=np.int32) + 1


def parsed(
    block: tuple[int, str],
    delimiter: str,
    width: int,
    room: int,
    numeric: set[int],
    mark: str | None,
) -> Grid | None:
    """Make a grid from the number of a block's first line and its text.

    Return None unless each line is one row, of at most `room` cells, that is empty beyond `width`.
    """
    first, content = block[0], block[1].encode()
    lines = content.count(b"\n")
    for converted in (numeric, set[int]()):  # a flag or a footnote keeps a block as text
        try:
            frame = _frame(content, delimiter, room, converted, mark or ".")
        except pd.errors.ParserError:
            return None
        except ValueError:
            continue
        columns = [_column(cells) for _, cells in frame.items()]
        if len(frame) != lines or any(column.filled().any() for column in columns[width:]):
            return None
        lengths = _lengths(content, delimiter, columns)
        grid = Grid.of_columns(columns[:width], first + np.arange(lines), lengths)
        return grid.without_empty_rows()
    return None
