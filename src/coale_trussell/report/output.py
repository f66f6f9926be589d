"""Results as CSV or JSON. Rows are written as they come, in constant memory."""

import itertools
import json
import math
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import copy_context
from typing import TYPE_CHECKING, Any

import numpy as np

from ..observed.identifiers import with_their_type
from ..reading.sources.text import RUN_BY_A_SPREADSHEET
from ..reading.words.numbers import to_number
from .digits import csv_rows
from .stream import results_stream, write_line

if TYPE_CHECKING:
    import pandas as pd

Line = Mapping[str, Any]

Column = Sequence[Any] | np.ndarray[Any, Any]

_LINES_AT_ONCE, _TYPED_AT_ONCE, _ROWS_AT_ONCE = 256, 2048, 4096
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def with_identifiers(ids: Line, results: Line) -> dict[str, Any]:
    """Put identifying columns before results. A name that both use is `input_...` in the first."""
    if ids.keys().isdisjoint(results.keys()):
        return {**ids, **results}
    return {**{id_name(name, results): value for name, value in ids.items()}, **results}


def with_typed_identifiers(lines: Iterable[Line], count: int) -> Iterator[Line]:
    """Give back their types to the first `count` columns of some lines, which are identifiers."""
    rest = iter(lines)
    while block := list(itertools.islice(rest, _TYPED_AT_ONCE)):
        typed = {x: with_their_type([line[x] for line in block]) for x in list(block[0])[:count]}
        for i, line in enumerate(block):
            yield {**line, **{name: column[i] for name, column in typed.items()}}


def id_name(name: str, taken: Collection[str]) -> str:
    """Return the name of an identifying column, with input_ before it if a result has it."""
    return id_name(f"input_{name}", taken) if name in taken else name


def defined(value: Any) -> Any:
    """Convert a value to plain Python, with None for what is undefined."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {name: defined(item) for name, item in value.items()}
    return [defined(item) for item in value] if isinstance(value, list) else value


def _kept_in_a_cell(control: re.Match[str]) -> str:
    return control[0] if control[0] in "\n\t" else " "


def _csv_cell(value: object) -> str:
    if isinstance(value, float):
        return next(csv_rows(np.array([[value]])))
    if not isinstance(value, str):
        return "" if value is None else str(value)
    text = value if value.isprintable() else _CONTROL.sub(_kept_in_a_cell, value)
    if text.lstrip().startswith(RUN_BY_A_SPREADSHEET) and to_number(text) is None:
        text = "'" + text  # or a spreadsheet would run it
    needs_quotes = "," in text or '"' in text or "\n" in text
    return '"' + text.replace('"', '""') + '"' if needs_quotes else text


def printable(text: str) -> str:
    """Replace the characters that could control a terminal with spaces."""
    return _CONTROL.sub(" ", text)


def _are_floats(column: Column) -> bool:
    if isinstance(column, np.ndarray):
        return column.dtype.kind == "f"
    return set(map(type, column)) <= {float, np.float64, type(None)}


def _csv_cells(column: Column) -> Iterator[str]:
    """Return a column as cells of CSV. A name that is repeated is looked at once."""
    values = column.tolist() if isinstance(column, np.ndarray) else column
    if set(map(type, values)) != {str}:
        return map(_csv_cell, values)
    cells = {text: _csv_cell(text) for text in set(values)}
    return map(cells.__getitem__, values)


def _write_columns(columns: Iterable[Column]) -> None:
    """Write some rows of CSV, given by column. Adjacent columns of floats are printed together."""
    pieces: list[Iterator[str]] = []
    for are_floats, adjacent in itertools.groupby(columns, _are_floats):
        if are_floats:
            pieces.append(csv_rows(np.array(list(adjacent), float).T))
        else:
            pieces += map(_csv_cells, adjacent)
    rows = map(",".join, zip(*pieces, strict=True))
    while some := list(itertools.islice(rows, _LINES_AT_ONCE)):
        results_stream().write("\n".join([*some, ""]))


def _write_heading(names: Iterable[object]) -> None:
    _write_columns([name] for name in names)


def _write_csv(lines: Iterable[Line]) -> None:
    rows: list[Iterable[object]] = []
    try:
        for count, line in enumerate(lines):
            if not count:
                _write_heading(line)
            rows.append(line.values())
            if len(rows) == _LINES_AT_ONCE:
                some, rows = rows, []
                _write_columns(zip(*some, strict=True))
    finally:  # the rows before a fault are still written
        _write_columns(zip(*rows, strict=True))


def write_csv_blocks(blocks: Iterable[Mapping[str, Column]]) -> None:
    """Write a table that comes in blocks of rows, each given by column.

    Another thread prints and writes each block while this one makes the next.
    """
    writing: Future[None] | None = None
    with ThreadPoolExecutor(1) as pool:  # which still writes the rows before a fault in the file
        for block in blocks:
            if writing:
                writing.result()
            else:
                _write_heading(block)
            writing = pool.submit(copy_context().run, _write_columns, block.values())
    if writing:
        writing.result()


def _json(value: Line) -> str:
    text = json.dumps(defined(value), ensure_ascii=False)
    return text if text.isprintable() else _CONTROL.sub(lambda x: f"\\u{ord(x[0]):04x}", text)


def write_json(value: Line) -> None:
    """Write one object as JSON, with null for what is undefined."""
    write_line(_json(value))


def _write_json_list(lines: Iterable[Line]) -> None:
    lead = "["
    for line in lines:
        results_stream().write(f"{lead}\n{_json(line)}")
        lead = ","
    write_line("[]" if lead == "[" else "\n]")


def write_lines(lines: Iterable[Line], form: str) -> None:
    """Write the lines of a table as CSV, or as a list in JSON."""
    {"csv": _write_csv, "json": _write_json_list}[form](lines)


def lines_of(table: "pd.DataFrame") -> Iterator[Line]:
    """Yield each row of a DataFrame, by the names of its columns."""
    names = list(table.columns)
    return (dict(zip(names, row, strict=True)) for row in table.itertuples(index=False, name=None))


def write_frame(table: "pd.DataFrame") -> None:
    """Write a DataFrame as CSV."""
    _write_heading(table.columns)
    columns = [column.to_numpy() for _, column in table.items()]
    for first in range(0, len(table), _ROWS_AT_ONCE):
        _write_columns(column[first : first + _ROWS_AT_ONCE] for column in columns)
