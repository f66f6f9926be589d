"""Any source of data as rows of text cells."""

from __future__ import annotations

import csv
import itertools
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from ..common import InputError
from .ages import parse_age
from .numbers import to_number
from .text import name_of, read_chunks, read_lines

HEAD_ROWS = 200  # the heading must stand among these
_UNIT = re.compile(r"|[-–%‰]|[(\[]([^\d].*)?[)\]]|years?|per .+|number", re.IGNORECASE)


class ReadOptions(TypedDict, total=False):
    """The keyword arguments that every function which reads data takes; see docs/input.md."""

    ages: Iterable[Any] | None
    exposure: ArrayLike | None
    unit: str | None
    width: int | None
    select: str | Iterable[str] | None
    sheet: str | None
    encoding: str | None
    decimal: str | None


class Row(NamedTuple):
    number: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


class Sheet:
    """The rows that are not empty, to be read once. `decimal` is the decimal mark where the
    format settles it, as a comma-separated file does."""

    def __init__(self, name: str, rows: Iterable[Row], decimal: str | None = ".") -> None:
        self.name, self.decimal = name, decimal
        self._rest = (row for row in map(_trimmed, rows) if row.cells)
        self.head = list(itertools.islice(self._rest, HEAD_ROWS))
        if not self.head:
            raise InputError(f"{name} is empty")

    def rows_under(self, heading: int) -> Iterator[Row]:
        """The rows after `head[heading]`, less a row of units directly beneath it."""
        rows = self.head[heading + 1 :]
        if len(rows) > 1 and all(_UNIT.fullmatch(cell) for cell in rows[0].cells):
            rows = rows[1:]
        return itertools.chain(rows, self._rest)


def _trimmed(row: Row) -> Row:
    cells = [cell.strip() for cell in row.cells]
    if not all(map(str.isascii, cells)):
        cells = [re.sub("[\u200b\u200e\u200f\u2060]", "", cell).strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return Row(row.number, cells)


def words(heading: str) -> str:
    """A heading in lower case, with single spaces between its words and numbers."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", heading).lower()
    return " ".join(re.findall(r"[^\W\d_]+|\d+|[%‰]", spaced))


_FOOTNOTE = re.compile(r"[*†‡©]|#(?!\w+[!?/])|(sources?|notes?|totals?|sum)\b", re.IGNORECASE)


def is_footnote(row: Row) -> bool:
    return bool(_FOOTNOTE.match(next(cell for cell in row.cells if cell)))


def open_sheet(data: Any, options: ReadOptions, *, limited: bool = True) -> Sheet:
    """A path, "-", a DataFrame, a Series, a mapping or an array. Text that is not `limited` in
    size is read as its rows are asked for."""
    if unknown := options.keys() - ReadOptions.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    if isinstance(data, Sheet):
        return data
    ages, exposure = options.get("ages"), options.get("exposure")
    if not isinstance(data, str | os.PathLike):
        return Sheet("data", _memory_rows(data, ages, exposure))
    if ages is not None or exposure is not None:
        raise InputError("ages= and exposure= go with arrays; a file has them as columns")
    name, chunks = name_of(data), read_chunks(data, limited=limited)
    head = next(chunks, b"")
    chunks = itertools.chain([head], chunks)
    if head.startswith(b"PK\3\4"):
        from .workbook import workbook_rows

        return Sheet(
            name, itertools.starmap(Row, workbook_rows(chunks, name, options.get("sheet")))
        )
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{name}: an old or encrypted Excel file; save it as .xlsx or CSV")
    lines = read_lines(chunks, name, options.get("encoding"))
    sample = list(itertools.islice(lines, HEAD_ROWS))
    delimiter = max("\t;,| ", key=lambda mark: _figures(sample, mark))
    rows = _split(itertools.chain(sample, lines), delimiter, name)
    return Sheet(name, rows, "." if delimiter == "," else None)


_SPACED_CELL = re.compile(
    r'"([^"]*)"|(\d+ (?:to|[-–]) \d+(?!\S)|age group(?!\S)|\S+)', re.IGNORECASE
)


def _split(lines: Iterable[str], delimiter: str, name: str) -> Iterator[Row]:
    if delimiter == " ":
        for number, line in enumerate(lines, 1):
            yield Row(number, [quoted or bare for quoted, bare in _SPACED_CELL.findall(line)])
        return
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    number = 0
    try:
        for cells in reader:
            if reader.line_num - number > 20:
                raise csv.Error("a quotation mark is never closed")
            yield Row(number + 1, cells)
            number = reader.line_num
    except csv.Error as error:
        raise InputError(f"{name}, row {number + 1}: {error}") from None


def _figures(sample: list[str], delimiter: str) -> float:
    """How much of the sample this delimiter turns into numbers and ages. Spaces also occur
    inside names and titles, so they must do clearly better than a real delimiter."""
    score = 0.01 * sample[0].count(delimiter) if sample else 0
    for line in sample:
        row = next(_split([line[:2000]], delimiter, ""))
        cells = [cell.strip() for cell in row.cells]
        if len(cells) > 1:
            score += sum(len(c) + 1 for c in cells if to_number(c) is not None or parse_age(c))
    if delimiter in "\t;" and sum(delimiter in line for line in sample) > len(sample) / 2:
        return score * 4  # a decimal comma is no delimiter
    return score * 0.7 if delimiter == " " else score


def _memory_rows(data: Any, ages: Iterable[Any] | None, exposure: Any) -> Iterator[Row]:
    import pandas as pd

    if isinstance(data, Mapping):
        data = pd.DataFrame(data) if any(map(np.ndim, data.values())) else pd.Series(data)
    if isinstance(data, pd.DataFrame):
        if ages is not None or exposure is not None:
            raise InputError("ages= and exposure= go with arrays; a DataFrame has them as columns")
        if data.columns.nlevels > 1:
            data = data.set_axis([" ".join(map(str, name)) for name in data.columns], axis=1)
        counter = data.index.dtype.kind == "i" and any(words(str(c)) == "age" for c in data)
        if any(data.index.names) or not (counter or data.index.equals(pd.RangeIndex(len(data)))):
            data = data.reset_index(allow_duplicates=True)
    else:
        data = pd.DataFrame(_array_columns(data, ages, exposure))
    yield Row(0, [str(name) for name in data.columns])
    for number, cells in enumerate(data.astype(object).fillna("").itertuples(index=False), 1):
        yield Row(number, [str(cell) for cell in cells])


def _array_columns(data: Any, ages: Iterable[Any] | None, exposure: Any) -> dict[str, Any]:
    import pandas as pd

    if isinstance(data, pd.Series):
        if isinstance(exposure, pd.Series):
            exposure = exposure.reindex(data.index)
        if ages is None and not data.index.equals(pd.RangeIndex(len(data))):
            ages = data.index
    if ages is None:
        raise InputError("give ages= with an array, such as ages=range(15, 50, 5)")
    labels, values = [str(age) for age in ages], np.asarray(data)
    if values.ndim not in (1, 2) or values.shape[-1] != len(labels):
        raise InputError(f"data of shape {values.shape} must end in the {len(labels)} ages")
    count = values.size // max(len(labels), 1)
    columns: dict[str, Any] = {"age": labels * count}
    if values.ndim == 2:
        columns["id"] = np.arange(count).repeat(len(labels))
    if exposure is None:
        return columns | {"value": values.ravel()}
    if np.shape(exposure) not in (values.shape, values.shape[-1:], ()):
        raise InputError(f"exposure of shape {np.shape(exposure)} must match {values.shape}")
    return columns | {
        "events": values.ravel(),
        "exposure": np.broadcast_to(exposure, values.shape).ravel(),
    }
