"""Copies of the table: a whole one as `tables` writes it, or rows typed from the journal."""

import filecmp
import hashlib
import os
import re
from pathlib import Path

import numpy as np

import coale_trussell as ct

from ..appendix_b.build import as_csv
from ..appendix_b.recognise import inferred_rule, rule_in
from ..appendix_b.rule import Rule
from ..appendix_b.stored import COLUMNS, SHIPPED, Columns, rate_columns
from ..harness.journal.pairing import GRID, Figure, TypedRow
from ..harness.verdict import CheckedTable
from ..messages.errors import InputError
from ..messages.notes import note, warn
from ..model.measures import GROUP_COLUMNS, SUMMARY
from ..model.variants import M_LIMIT, PARAMETERS, VARIANTS
from ..paths import data_file
from ..reading.options import ReadOptions
from ..reading.records import first_row_under, has_columns, key_of, row_naming, sound_records
from ..reading.sources.opening import open_sheet
from ..reading.sources.sheet import Sheet
from ..reading.words.numbers import decimals_of, is_figure, is_missing, to_number

_COLUMN_OF = {key_of(name): name for name in COLUMNS}
_COLUMN_OF |= {key[1:]: name for key, name in _COLUMN_OF.items() if key.startswith("f")}
_COLUMN_OF |= {"ri": "r1", "ao": "a0", "pari": "par1"}  # the journal's 1 and 0 look like I and O


def read_table(sheet: Sheet) -> Columns:
    """Read a whole table of either variant, in the columns that `tables` writes."""
    variant = VARIANTS["continuous" if row_naming(sheet, ["f10"]) is None else "extended"]
    names = [*SUMMARY, *PARAMETERS, *rate_columns(variant.ages), *GROUP_COLUMNS]
    rows = []
    for record in sound_records(sheet, names):
        place = f"{sheet.name}, row {record.row}"
        for name in PARAMETERS:
            if not variant.takes(name, record.values[name]):
                raise InputError(f"{place}: {variant.complaint(name, record.values[name])}")
        rows.append([record.values.get(name, np.nan) for name in names])
    return dict(zip(names, np.array(rows).T, strict=True))


def _stated_rule(path: Path) -> Rule | None:
    """Read the rule from the text file that `tables` wrote beside a table, if it is there."""
    if not (text := path.with_suffix(".txt")).is_file():
        return None
    with open(text, encoding="utf-8", errors="replace") as file:
        return rule_in(file.read(1000))


def _sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def users_table(data: object, reading: ReadOptions) -> tuple[Columns, CheckedTable]:
    """Read a user's copy of a table, and find the rule that it should follow.

    A table that is not a file gets the SHA-256 of the file that `tables` would write for it.
    """
    sheet = open_sheet(data, reading, has_columns("k"))
    table, stated = read_table(sheet), None
    if isinstance(data, str | os.PathLike) and os.path.isfile(data):
        content = Path(data).read_bytes()
        stated = _stated_rule(Path(data))
    else:
        content = (",".join(table) + "\n" + as_csv(table)).encode()
    if stated and ("f10" in table) != (stated.variant == "extended"):
        stated = None
    rule = stated or inferred_rule(table)
    is_inferred = not stated and rule != Rule()
    return table, CheckedTable(sheet.name, _sha256(content), len(table["k"]), rule, is_inferred)


def packages_table() -> tuple[Columns, CheckedTable]:
    """Fetch the package's table as a user does. Warn if the user may have meant another."""
    own = data_file(SHIPPED).resolve()
    nearby = Path(SHIPPED)
    name = SHIPPED if nearby.resolve() == own else f"the package's own, {own}"
    if nearby.is_file() and not filecmp.cmp(nearby, own, shallow=False):
        warn(
            f"{SHIPPED} in this folder differs from the package's own table, and is not the one "
            f"that is checked; to check it, give --table {SHIPPED!r}"
        )
    stored = ct.table()
    table = {column: stored[column].to_numpy() for column in stored.columns}
    return table, CheckedTable(name, _sha256(own.read_bytes()), len(stored), Rule())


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
    body = sheet.grid(first_row_under(sheet, min(headings)))
    for row in map(body.row, range(len(body))):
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
    """Read the column m as thousandths, with a note, if it can only be in them.

    No schedule has an m above M_LIMIT, so a column that mostly does is in thousandths.
    """
    with_m = [row.figures for row in rows if "m" in row.figures]
    if 2 * sum(typed["m"].value > M_LIMIT for typed in with_m) > len(with_m):
        example = max(typed["m"].value for typed in with_m)
        note(f"{source}: m is in thousandths, so {example:g} is read as {example / 1000:g}")
        for typed in with_m:
            typed["m"] = typed["m"]._replace(scale=1000)
