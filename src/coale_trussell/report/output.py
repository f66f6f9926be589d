"""Results as CSV or JSON. Rows are written as they come, in constant memory."""

import csv
import json
import math
import re
import sys
from collections.abc import Collection, Iterable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TYPE_CHECKING, Any

from ..common import Floats
from ..reading.words.numbers import to_number

if TYPE_CHECKING:
    import pandas as pd

Line = Mapping[str, Any]

_CSV_AT_ONCE = 50_000
_NEEDS_QUOTES = re.compile('[,"\n]')
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def with_identifiers(ids: Line, results: Line) -> dict[str, Any]:
    """Identifying columns and then results; a name that both use is `input_...` in the first."""
    return {**{id_name(name, results): value for name, value in ids.items()}, **results}


def id_name(name: str, taken: Collection[str]) -> str:
    return id_name(f"input_{name}", taken) if name in taken else name


def defined(value: Any) -> Any:
    """Plain Python, with None for what is undefined."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {name: defined(item) for name, item in value.items()}
    return [defined(item) for item in value] if isinstance(value, list) else value


def _kept_in_a_cell(control: re.Match[str]) -> str:
    return control[0] if control[0] in "\n\t" else " "


def _spreadsheet_cell(value: Any) -> Any:
    if isinstance(value, float):
        return f"{value:.14g}" if math.isfinite(value) else ""
    if not isinstance(value, str):
        return value
    text = value if value.isprintable() else _CONTROL.sub(_kept_in_a_cell, value)
    formula = text.lstrip().startswith(tuple("=+-@")) and to_number(text) is None
    return "'" + text if formula else text  # or a spreadsheet would run it


def printable(text: str) -> str:
    return _CONTROL.sub(" ", text)


def _quoted(cell: object) -> str:
    text = "" if cell is None else str(cell)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _csv_line(values: Iterable[Any]) -> str:
    """The numbers that end a line are nearly all its cells, so they are written in one step."""
    cells = tuple(values)
    are_floats = [type(x) is float for x in reversed(cells)]
    first = len(cells) - [*are_floats, False].index(False)
    if not math.isfinite(sum(cells[first:])):
        first = len(cells)
    others = "".join([f"{_quoted(_spreadsheet_cell(x))}," for x in cells[:first]])
    numbers = ("%.14g," * (len(cells) - first)) % cells[first:]
    return (others + numbers)[:-1] + "\n"


def _write_csv(lines: Iterable[Line]) -> None:
    for count, line in enumerate(lines):
        if not count:
            sys.stdout.write(_csv_line(line))
        sys.stdout.write(_csv_line(line.values()))


def write_csv_blocks(
    blocks: Iterable[tuple[Mapping[str, list[str]], Mapping[str, Floats]]],
) -> None:
    """Write blocks of identifiers and numbers as `write_lines` would, but many rows at once.

    Another thread works out the digits of each block while this one makes the next.
    """
    import numpy as np

    from .digits import csv_lines

    def write(ids: Mapping[str, list[str]], digits: Future[list[str]]) -> None:
        cells = [[_quoted(_spreadsheet_cell(x)) for x in column] for column in ids.values()]
        sys.stdout.write("\n".join(map(",".join, zip(*cells, digits.result(), strict=True))) + "\n")

    with ThreadPoolExecutor(1) as pool:
        waiting = None
        try:
            for ids, numbers in blocks:
                block = ids, pool.submit(csv_lines, np.column_stack(list(numbers.values())))
                if waiting is None:
                    sys.stdout.write(_csv_line(with_identifiers(ids, numbers)))
                before, waiting = waiting, block
                if before:
                    write(*before)
        finally:  # the rows before a fault in the file are still written
            if waiting:
                write(*waiting)


def _json(value: Line) -> str:
    text = json.dumps(defined(value), ensure_ascii=False)
    return text if text.isprintable() else _CONTROL.sub(lambda x: f"\\u{ord(x[0]):04x}", text)


def write_json(value: Line) -> None:
    print(_json(value))


def _write_json_list(lines: Iterable[Line]) -> None:
    lead = "["
    for line in lines:
        print(lead, _json(line), sep="\n", end="")
        lead = ","
    print("[]" if lead == "[" else "\n]")


def write_lines(lines: Iterable[Line], form: str) -> None:
    {"csv": _write_csv, "json": _write_json_list}[form](lines)


def lines_of(table: "pd.DataFrame") -> Iterator[Line]:
    names = list(table.columns)
    return (dict(zip(names, row, strict=True)) for row in table.itertuples(index=False, name=None))


def write_frame(table: "pd.DataFrame") -> None:
    """Write a DataFrame as CSV."""
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(map(_spreadsheet_cell, table.columns))
    for first in range(0, len(table), _CSV_AT_ONCE):
        columns = (cells for _, cells in table.iloc[first : first + _CSV_AT_ONCE].items())
        writer.writerows(zip(*map(_spreadsheet_column, columns), strict=True))


def _spreadsheet_column(cells: "pd.Series[float]") -> list[object]:
    values = cells.tolist()
    if cells.dtype.kind == "f":
        return [f"{x:.14g}" if math.isfinite(x) else "" for x in values]
    written = {value: _spreadsheet_cell(value) for value in set(values)}  # names repeat
    return [written[value] for value in values]
