"""Files with a record to a row: parameter sets, look-up targets, the table itself."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..common import InputError
from .numbers import to_number
from .sheet import Row, Sheet, is_footnote, words

_ALIASES = {
    "meanage": "mean",
    "mac": "mean",
    "stdev": "sd",
    "std": "sd",
    "standarddeviation": "sd",
    "med": "median",
    "totalfertility": "tfr",
}


class Record(NamedTuple):
    """`problem` is a whole message, and where there is one `values` is empty."""

    row: int
    ids: dict[str, str]
    values: dict[str, float]
    problem: str | None


def key_of(heading: str) -> str:
    key = words(heading.split("(")[0]).replace(" ", "")
    return _ALIASES.get(key, key)


def find_heading(sheet: Sheet, names: Sequence[str]) -> int | None:
    """Which of the sheet's first rows has all these columns."""
    wanted = set(map(key_of, names))
    return next(
        (i for i, row in enumerate(sheet.head) if wanted <= set(map(key_of, row.cells))), None
    )


def read_records(
    sheet: Sheet, names: Sequence[str], optional: Sequence[str] = ()
) -> Iterator[Record]:
    """The named columns as numbers and the others as identifying text, a row at a time."""
    at = find_heading(sheet, names)
    if at is not None:
        heading, rows = sheet.head[at].cells, sheet.rows_under(at)
    elif [to_number(cell) is not None for cell in sheet.head[0].cells] == [True] * len(names):
        heading, rows = list(names), sheet.rows_under(-1)
    else:
        nearest = max(sheet.head, key=lambda row: sum(key_of(c) in names for c in row.cells))
        lacking = [name for name in names if key_of(name) not in map(key_of, nearest.cells)]
        raise InputError(f"{sheet.name}, row {nearest.number}: no column {', '.join(lacking[:5])}")
    keys = [key_of(cell) for cell in heading]
    numeric = {
        name: keys.index(key_of(name)) for name in (*names, *optional) if key_of(name) in keys
    }
    for name in numeric:
        if keys.count(key_of(name)) > 1:
            raise InputError(f"{sheet.name}: the heading has column {name} twice")
    text = {cell: i for i, cell in enumerate(heading) if cell and i not in numeric.values()}

    def problem_in(row: Row, values: dict[str, float | None]) -> str | None:
        if len(row.cells) > len(heading):
            return f": {len(row.cells)} cells under {len(heading)} headings"
        for name, value in values.items():
            if value is None:
                cell = row.cell(numeric[name])
                return f", column {name}: " + (f"{cell!r} is not a number" if cell else "empty")
        return None

    found = False
    for row in rows:
        values = {name: to_number(row.cell(i)) for name, i in numeric.items()}
        numbers = {name: value for name, value in values.items() if value is not None}
        remark = is_footnote(row) or (len(row.cells) == 1 and not numbers)
        if len(numbers) < len(values) and (remark or row.cells == heading):
            continue
        found, ids = True, {name: row.cell(i) for name, i in text.items()}
        if problem := problem_in(row, values):
            yield Record(row.number, ids, {}, f"{sheet.name}, row {row.number}{problem}")
        else:
            yield Record(row.number, ids, numbers, None)
    if not found:
        raise InputError(f"{sheet.name} has a heading but no rows")
