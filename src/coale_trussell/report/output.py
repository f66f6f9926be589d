"""Results as CSV or JSON. Rows are written as they come, in constant memory."""

import csv
import json
import math
import re
import sys
from collections.abc import Collection, Iterable, Iterator, Mapping
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

from ..common import Floats
from ..reading.words.numbers import to_number

if TYPE_CHECKING:
    import pandas as pd

Line = Mapping[str, Any]

_CSV_AT_ONCE = 50_000
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def with_identifiers(ids: Line, results: Line) -> dict[str, Any]:
    """Identifying columns and then results; a name that both use is `input_...` in the first."""
    return {id_name(name, results): value for name, value in ids.items()} | dict(results)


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


def _write_csv(lines: Iterable[Line]) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    for count, line in enumerate(lines):
        if not count:
            writer.writerow(map(_spreadsheet_cell, line))
        writer.writerow(map(_spreadsheet_cell, line.values()))


def write_csv_block(
    ids: Mapping[str, list[str]], numbers: Mapping[str, Floats], heading: bool
) -> None:
    """Write these columns as `write_lines` would, but many rows at once."""
    import numpy as np

    from .digits import csv_lines

    writer = csv.writer(sys.stdout, lineterminator="\n")
    if heading:
        writer.writerow(map(_spreadsheet_cell, with_identifiers(ids, numbers)))
    lines = csv_lines(np.column_stack(list(numbers.values())))
    if ids:
        leads: list[str] = []
        cells = [map(_spreadsheet_cell, column) for column in ids.values()]
        quoting = csv.writer(SimpleNamespace(write=leads.append), lineterminator="\n")
        quoting.writerows(zip(*cells, [""] * len(lines), strict=True))
        lines = [lead[:-1] + line for lead, line in zip(leads, lines, strict=True)]
    sys.stdout.write("\n".join(lines) + "\n")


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
