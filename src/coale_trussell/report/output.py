"""Results as CSV or JSON. Rows are written as they come, in constant memory."""

import itertools
import json
import math
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import copy_context
from typing import TYPE_CHECKING, Any

from ..array_types import Floats
from ..observed.identifiers import with_their_type
from ..reading.sources.text import RUN_BY_A_SPREADSHEET
from ..reading.words.numbers import to_number
from .stream import results_stream, write_line

if TYPE_CHECKING:
    import pandas as pd

Line = Mapping[str, Any]

_LINES_AT_ONCE, _TYPED_AT_ONCE, _ROWS_AT_ONCE = 256, 2048, 50_000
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
        return f"{value:.14g}" if math.isfinite(value) else ""
    if not isinstance(value, str):
        return "" if value is None else str(value)
    text = value if value.isprintable() else _CONTROL.sub(_kept_in_a_cell, value)
    if text.lstrip().startswith(RUN_BY_A_SPREADSHEET) and to_number(text) is None:
        text = "'" + text  # or a spreadsheet would run it
    needs_quotes = "," in text or '"' in text or "\n" in text
    return '"' + text.replace('"', '""') + '"' if needs_quotes else text


def printable(text: str) -> str:
    return _CONTROL.sub(" ", text)


def _write_columns(columns: Iterable[Sequence[Any]], ends: Sequence[str] = ()) -> None:
    """Write some rows of CSV, given by column. Each row may have an end that is CSV already."""
    forms, cells = [], list[Sequence[object]]()
    for column in columns:
        kinds = set(map(type, column))
        are_numbers = kinds == {float} and math.isfinite(sum(column))
        forms.append("%.14g" if are_numbers else "%s")
        if kinds == {str}:  # names repeat
            cells.append(list(map({x: _csv_cell(x) for x in set(column)}.get, column)))
        else:
            cells.append(column if are_numbers else list(map(_csv_cell, column)))
    if ends:
        forms, cells = [*forms, "%s"], [*cells, ends]
    form = ",".join(forms) + "\n"
    results_stream().write("".join([form % row for row in zip(*cells, strict=True)]))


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


def write_csv_blocks(
    blocks: Iterable[tuple[Mapping[str, list[str]], Mapping[str, Floats]]],
) -> None:
    """Write blocks of identifiers and numbers as `write_lines` would, but many rows at once.

    Other threads work out the digits and write them while this one makes the next block.
    """
    import numpy as np

    from .digits import csv_text

    def write(ids: Mapping[str, list[str]], rows: Floats, before: list[Future[None]]) -> None:
        text = csv_text(rows)
        for earlier in before:
            earlier.result()
        if ids:
            _write_columns(ids.values(), text.splitlines())
        else:
            results_stream().write(text)

    with ThreadPoolExecutor(2) as pool:  # which still writes the rows before a fault in the file
        waiting: list[Future[None]] = []
        for ids, numbers in blocks:
            if not waiting:
                _write_heading(with_identifiers(ids, numbers))
            rows = np.column_stack(list(numbers.values()))
            waiting.append(pool.submit(copy_context().run, write, ids, rows, waiting[-1:]))
            if len(waiting) > 2:
                waiting.pop(0).result()
        for last in waiting:
            last.result()


def _json(value: Line) -> str:
    text = json.dumps(defined(value), ensure_ascii=False)
    return text if text.isprintable() else _CONTROL.sub(lambda x: f"\\u{ord(x[0]):04x}", text)


def write_json(value: Line) -> None:
    write_line(_json(value))


def _write_json_list(lines: Iterable[Line]) -> None:
    lead = "["
    for line in lines:
        results_stream().write(f"{lead}\n{_json(line)}")
        lead = ","
    write_line("[]" if lead == "[" else "\n]")


def write_lines(lines: Iterable[Line], form: str) -> None:
    {"csv": _write_csv, "json": _write_json_list}[form](lines)


def lines_of(table: "pd.DataFrame") -> Iterator[Line]:
    names = list(table.columns)
    return (dict(zip(names, row, strict=True)) for row in table.itertuples(index=False, name=None))


def write_frame(table: "pd.DataFrame") -> None:
    """Write a DataFrame as CSV."""
    _write_heading(table.columns)
    for first in range(0, len(table), _ROWS_AT_ONCE):
        _write_columns(x.tolist() for _, x in table.iloc[first : first + _ROWS_AT_ONCE].items())
