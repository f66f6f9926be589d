"""The files of the table as they lie on the disk, each figure found by its heading."""

import itertools
import re
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from ...appendix_b.build import text_heading
from ...appendix_b.rule import Rule
from ...appendix_b.stored import Columns
from ..check import Check, Part, catch_errors, check_close
from ..public_api import PublicApi
from .table_rows import row_names

_TEXT_LABELS = {"MEAN": "mean", "STDEV": "sd", "MED": "median"}
_TABLE_OF_THE_PAGE = re.compile(r'<script id="table" type="text/csv">\n(.*?)</script>', re.DOTALL)
SIDE_BY_SIDE = 10
OF_A_CSV = 1e-8  # the web page may have been made on another computer than the CSV


def _require_the_same(text: str, expected: str) -> None:
    lines = itertools.zip_longest(text.splitlines(), expected.splitlines(), fillvalue="")
    for ours, theirs in lines:
        if ours != theirs:
            raise ValueError(f"it has the line {ours!r:.90} where {theirs!r:.90} is expected")


def _read_csv(text: str) -> Columns:
    heading, *lines = text.strip().splitlines()
    values = np.array([line.split(",") for line in lines], float)
    if len(set(names := heading.split(","))) < len(names):
        raise ValueError("it has a heading twice")
    return dict(zip(names, values.T, strict=True))


def _read_page(text: str, web_page_around: Callable[[str], str]) -> Columns:
    """Read the table out of the web page.

    All but the table must be what the package would write now.
    """
    (csv,) = _TABLE_OF_THE_PAGE.findall(text)
    _require_the_same(text, web_page_around(csv))
    return _read_csv(csv)


def _headings_of_blocks(table: Columns) -> Iterator[str]:
    for (mean, sd), rows in itertools.groupby(zip(table["mean"], table["sd"], strict=True)):
        count = len(list(rows))
        for first in range(0, count, SIDE_BY_SIDE):
            which = f"schedules {first + 1} to {min(first + SIDE_BY_SIDE, count)} of {count}"
            yield f"Mean {mean:g}, standard deviation {sd:g}: {which}"


def _read_text(text: str) -> Columns:
    """Read the table out of its text file.

    Each line of figures has a label. Its rates are per million.
    """
    figures: dict[str, list[str]] = {}
    headings = []
    for line in filter(None, text.splitlines()):
        if line.startswith(" "):
            label, *cells = line.split()
            name = f"f{label}".replace("-", "_") if label[0].isdigit() else label.lower()
            figures.setdefault(_TEXT_LABELS.get(label, name), []).extend(cells)
        else:
            headings.append(line)
    table = {x: np.array(figures[x], float) / (1e6 if x[0] == "f" else 1) for x in figures}
    title = text_heading(len(table["mean"]), Rule())
    _require_the_same("\n".join(headings), title + "\n".join(_headings_of_blocks(table)))
    return table


def _check_file(path: Path, table: Columns, api: PublicApi) -> Iterator[Check]:
    """Read the CSV, the text or the web page, and compare each figure with the table's."""
    if not path.is_file():
        raise ValueError("the file is missing; the command `tables` writes it")
    text = path.read_text(encoding="utf-8")
    tolerances = [OF_A_CSV for _ in table]
    if path.suffix == ".txt":
        found = _read_text(text)
        tolerances = [OF_A_CSV + (5e-7 if name[0] == "f" else 5e-5) for name in table]
    else:
        found = _read_csv(text) if path.suffix == ".csv" else _read_page(text, api.web_page_around)
    if others := found.keys() ^ table.keys():
        raise ValueError(f"its columns are not the table's: see {', '.join(sorted(others))}")
    if len(found["mean"]) != len(table["mean"]):
        raise ValueError(f"it has {len(found['mean'])} rows, and the table {len(table['mean'])}")
    sides = {
        "file": np.column_stack([found[name] for name in table]),
        "table": np.column_stack(list(table.values())),
    }
    name = f"{path.name} against the table: every heading and figure"
    yield check_close(Part.STORED_TABLE, name, tolerances, sides, row_names(table), list(table))


def check_files(table: Columns, api: PublicApi) -> Iterator[Check]:
    """Check each file of the table. One that cannot be read fails its check."""
    for path in api.files:
        yield from catch_errors(Part.STORED_TABLE, path.name, _check_file(path, table, api))
