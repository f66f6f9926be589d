"""Copies of the table: a whole one as `tables` writes it, or rows typed from the journal."""

import re

import numpy as np

from ..appendix_b.stored import COLUMNS, Columns
from ..common import InputError, warn
from ..harness.journal.pairing import GRID, Figure, TypedRow
from ..model.variants import M_LIMIT, PARAMETERS, VARIANTS
from ..reading.layout.records import key_of, row_naming, rows_under, sound_records
from ..reading.sources.sheet import Sheet
from ..reading.words.numbers import decimals_of, is_figure, is_missing, to_number

_COLUMN_OF = {key_of(name): name for name in COLUMNS}
_COLUMN_OF |= {key[1:]: name for key, name in _COLUMN_OF.items() if key.startswith("f")}
_COLUMN_OF |= {"ri": "r1", "ao": "a0", "pari": "par1"}  # the journal's 1 and 0 look like I and O


def read_table(sheet: Sheet) -> Columns:
    rows = []
    for record in sound_records(sheet, COLUMNS):
        for name in PARAMETERS:
            if not VARIANTS["continuous"].takes(name, record.values[name]):
                complaint = VARIANTS["continuous"].complaint(name, record.values[name])
                raise InputError(f"{sheet.name}, row {record.row}: {complaint}")
        rows.append(list(record.values.values()))
    return dict(zip(COLUMNS, np.array(rows).T, strict=True))


def _figure(text: str, column: str, place: str) -> Figure:
    """Read one typed figure.

    A rate is per million, as on the page, if it is a whole number or above 1.
    """
    rate = column.startswith("f")
    whole = rate and re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text)
    digits = re.sub("[.,]", "", text) if whole else text
    value = to_number(digits)
    if value is None:
        raise InputError(f"{place}, column {column}: {text!r} is not a number")
    decimals = decimals_of(digits)
    return Figure(text, value, decimals, 1e6 if rate and (value > 1 or not decimals) else 1)


def read_printed(sheet: Sheet) -> tuple[list[TypedRow], list[str]]:
    """Read rows that were typed from the journal, and name the columns that the table lacks.

    The rows may have any of the table's columns. An empty cell was not typed.
    """
    keys = GRID, PARAMETERS, ("ao", "k", "m")
    headings = [at for names in keys if (at := row_naming(sheet, names)) is not None]
    if not headings:
        raise InputError(
            f"{sheet.name}: no row of headings has mean, sd and k, or a0, k and m; "
            "type each schedule on a row of its own"
        )
    heading = sheet.head[min(headings)].cells
    columns = {
        i: _COLUMN_OF[key] for i, key in enumerate(map(key_of, heading)) if key in _COLUMN_OF
    }
    if len(set(columns.values())) < len(columns):
        raise InputError(f"{sheet.name}: the heading has one of the table's columns twice")
    others = {i: name for i, name in enumerate(heading) if name and i not in columns}
    rows = []
    for row in rows_under(sheet, min(headings)):
        place = f"{sheet.name}, row {row.number}"
        if row.cells == heading or (len(row.cells) < 3 and not is_figure(row.filled[0])):
            continue
        if len(row.cells) > len(heading):
            raise InputError(f"{place}: {len(row.cells)} cells under {len(heading)} headings")
        unnamed = (i for i, cell in enumerate(row.cells) if is_figure(cell) and not heading[i])
        others |= {i: f"number {i + 1} (with no heading)" for i in unnamed}
        typed = {name: row.cell(i) for i, name in columns.items() if not is_missing(row.cell(i))}
        if not (typed.keys() >= set(GRID) or typed.keys() >= set(PARAMETERS)):
            raise InputError(f"{place}: a row needs its mean, sd and k, or its a0, k and m")
        rows.append(TypedRow(row.number, {n: _figure(text, n, place) for n, text in typed.items()}))
    if not rows:
        raise InputError(f"{sheet.name} has a heading but no rows")
    skipped = [others[i] for i in sorted(others)]
    if skipped:
        warn(f"{sheet.name}: the table has no column {', '.join(skipped)} to compare with")
    _notice_thousandths(rows, sheet.name)
    return rows, skipped


def _notice_thousandths(rows: list[TypedRow], source: str) -> None:
    """Read the column m as thousandths, with a warning, if it seems to be in them.

    No schedule has an m above M_LIMIT, so a column that mostly does is in thousandths.
    """
    with_m = [row.figures for row in rows if "m" in row.figures]
    if 2 * sum(typed["m"].value > M_LIMIT for typed in with_m) > len(with_m):
        example = max(typed["m"].value for typed in with_m)
        warn(
            f"{source}: m seems to be in thousandths, and is read so: {example:g} is taken as "
            f"{example / 1000:g}"
        )
        for typed in with_m:
            typed["m"] = typed["m"]._replace(scale=1000)
