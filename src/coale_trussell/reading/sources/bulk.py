"""Splitting a block of a long table with pandas' parser."""

import io
import re

import numpy as np
import pandas as pd

from ..numbers import MISSING, is_missing
from .grid import Column, Grid
from .sheet import Row, cleaned


def number_columns(sample: list[Row], width: int, mark: str | None) -> set[int]:
    """The columns of plain, varied numbers, which the parser may convert. A code such as 007 and
    a number whose decimal mark is in doubt stay text."""
    if mark is None:
        return set()
    plain = re.compile(rf"-?(0|[1-9]\d{{0,11}})(\{mark}\d+)?([eE][-+]?\d+)?")
    numeric = set()
    for i in range(width):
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


def parsed(
    block: tuple[int, str], delimiter: str, width: int, numeric: set[int], mark: str | None
) -> Grid | None:
    """From its first line's number and its text; None unless each line is a row that fits."""
    first, content = block[0], block[1].encode()
    lines = content.count(b"\n")
    for converted in (numeric, set[int]()):  # a flag or a footnote keeps a block as text
        try:
            frame = _frame(content, delimiter, width, converted, mark or ".")
        except pd.errors.ParserError:
            return None
        except ValueError:
            continue
        if len(frame) == lines:
            columns = [_column(cells) for _, cells in frame.items()]
            grid = Grid(columns, first + np.arange(lines), np.zeros(lines, np.int8))
            return grid.without_empty_rows()
    return None
