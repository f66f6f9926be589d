"""Files with a record to a row: parameter sets, look-up targets, the table itself."""

import itertools
import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...common import Floats, InputError, log
from ..numbers import to_number
from ..sources.sheet import Row, Sheet, is_divided_otherwise, is_remark, is_units
from ..vocabulary import ALIASES, begins_with, words

_PLAIN = re.compile(r"[-+.0-9eE]*")


class Record(NamedTuple):
    """Where there is a `problem`, which begins with its place, `values` is empty."""

    row: int
    ids: dict[str, str]
    values: dict[str, float]
    problem: str | None


class Block(NamedTuple):
    """The sound records of some rows, by column, and the problems of the others."""

    rows: list[int]
    ids: dict[str, list[str]]
    values: dict[str, Floats]
    problems: list[str]


def key_of(heading: str) -> str:
    key = words(heading.split("(")[0]).replace(" ", "")
    return ALIASES.get(key, key)


def row_naming(sheet: Sheet, names: Sequence[str]) -> int | None:
    """Which of the sheet's first rows has all these columns."""
    wanted = set(map(key_of, names))
    return next(
        (i for i, row in enumerate(sheet.head) if wanted <= set(map(key_of, row.cells))), None
    )


def rows_under(sheet: Sheet, heading: int) -> Iterator[Row]:
    """The rows after `sheet.head[heading]`, less a row of units directly beneath it."""
    below = sheet.head[heading + 1 : heading + 3]
    units = len(below) > 1 and is_units(below[0])
    return itertools.islice(sheet.rows(sheet.head[0].number), heading + 1 + units, None)


def _heading(sheet: Sheet, names: Sequence[str]) -> tuple[list[str], Iterator[Row]]:
    if (at := row_naming(sheet, names)) is not None:
        return sheet.head[at].cells, rows_under(sheet, at)
    if [to_number(cell) is not None for cell in sheet.head[0].cells] == [True] * len(names):
        return list(names), rows_under(sheet, -1)
    nearest = max(sheet.head, key=lambda row: sum(key_of(c) in names for c in row.cells))
    lacking = [name for name in names if key_of(name) not in map(key_of, nearest.cells)]
    raise InputError(f"{sheet.name}, row {nearest.number}: no column {', '.join(lacking[:5])}")


class RecordReader:
    """The named columns as numbers and the others as identifying text, a row at a time."""

    def __init__(self, sheet: Sheet, names: Sequence[str], optional: Sequence[str] = ()) -> None:
        self.source = sheet.name
        self.heading, self.rows = _heading(sheet, names)
        keys = [key_of(cell) for cell in self.heading]
        wanted = [name for name in (*names, *optional) if key_of(name) in keys]
        self.numeric = {name: keys.index(key_of(name)) for name in wanted}
        for name in wanted:
            if keys.count(key_of(name)) > 1:
                raise InputError(f"{sheet.name}: the heading has column {name} twice")
        taken = self.numeric.values()
        self.text = {cell: i for i, cell in enumerate(self.heading) if cell and i not in taken}
        self.sums, self.count = dict.fromkeys(wanted, 0.0), 0

    def _problem(self, row: Row, numbers: dict[str, float]) -> str | None:
        if len(row.cells) > len(self.heading):
            return f"row {row.number}: {len(row.cells)} cells under {len(self.heading)} headings"
        for name, i in self.numeric.items():
            if name not in numbers:
                cause = f"{row.cell(i)!r:.40} is not a number" if row.cell(i) else "empty"
                return f"row {row.number}, column {name}: {cause}"
        return None

    def _is_sum(self, row: Row, numbers: dict[str, float]) -> bool:
        labels = [row.cell(i) for i in self.text.values()]
        if self.count < 2 or (any(labels) and not begins_with(row.filled[0], "total")):
            return False
        return all(math.isclose(x, self.sums[name], rel_tol=1e-3) for name, x in numbers.items())

    def _is_no_record(self, row: Row, numbers: dict[str, float]) -> bool:
        first, words_alone = row.filled[0], len(row.cells) == 1 and not numbers
        aside = is_remark(first) or begins_with(first, "total")
        return words_alone or aside or row.cells == self.heading

    def record(self, row: Row) -> Record | None:
        """None for a remark, a repeated heading or a total."""
        values = {name: to_number(row.cell(i)) for name, i in self.numeric.items()}
        numbers = {name: value for name, value in values.items() if value is not None}
        problem, first = self._problem(row, numbers), row.filled[0]
        if len(numbers) < len(values):
            if is_divided_otherwise(first, len(self.heading)):
                problem = f"row {row.number}: its cells are not divided as the heading's are"
            elif self._is_no_record(row, numbers):
                return None
        if not problem and self._is_sum(row, numbers):
            log.info(f"{self.source}: left out row {row.number}, which is the sum of the others")
            return None
        self.count += 1
        for name, value in numbers.items():
            self.sums[name] += value
        ids = {name: row.cell(i) for name, i in self.text.items()}
        return Record(row.number, ids, {} if problem else numbers, problem)

    def _plain(self, rows: list[Row]) -> Floats | None:
        """The numbers of rows that all are plain records, so that none needs a look of its own."""
        if any(len(row.cells) != len(self.heading) for row in rows):
            return None
        columns = [[row.cells[i] for row in rows] for i in self.numeric.values()]
        if not all(_PLAIN.fullmatch("".join(column)) for column in columns):
            return None
        try:
            values = np.array(columns, float).T
        except ValueError:
            return None
        with np.errstate(all="ignore"):
            sums = list(self.sums.values()) + values.cumsum(axis=0)
            totals = np.isclose(2 * values, sums, rtol=0.01).all(axis=1)
        if not np.isfinite(sums).all() or totals[max(2 - self.count, 0) :].any():
            return None
        self.sums = dict(zip(self.sums, sums[-1].tolist(), strict=True))
        self.count += len(rows)
        return values

    def blocks(self, size: int) -> Iterator[Block]:
        while rows := list(itertools.islice(self.rows, size)):
            values, problems = self._plain(rows), []
            if values is None:
                records = {x.row: x for x in filter(None, map(self.record, rows))}
                problems = [x.problem for x in records.values() if x.problem]
                rows = [x for x in rows if x.number in records and records[x.number].values]
                values = np.array([list(records[x.number].values.values()) for x in rows])
            ids = {name: [row.cell(i) for row in rows] for name, i in self.text.items()}
            columns = dict(zip(self.numeric, values.reshape(-1, len(self.numeric)).T, strict=True))
            yield Block([row.number for row in rows], ids, columns, problems)
        self.require_any()

    def require_any(self) -> None:
        if not self.count:
            raise InputError(f"{self.source} has a heading but no rows")


def read_records(
    sheet: Sheet, names: Sequence[str], optional: Sequence[str] = ()
) -> Iterator[Record]:
    reader = RecordReader(sheet, names, optional)
    yield from filter(None, map(reader.record, reader.rows))
    reader.require_any()


def sound_records(sheet: Sheet, names: Sequence[str]) -> list[Record]:
    """All the records, of a file that is of no use in part."""
    records = list(read_records(sheet, names))
    if problem := next((record.problem for record in records if record.problem), None):
        raise InputError(f"{sheet.name}, {problem}")
    return records
