"""Files with one record per row: sets of parameters, targets to look up, and the table itself."""

import itertools
import math
import re
import unicodedata
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..advice import way
from ..common import Floats, InputError, note
from ..tally import Tally
from .layout.roles import PointsTo, Role, RoleRule, Rules, quoted
from .layout.shape import (
    DIVIDED_OTHERWISE,
    TOO_FEW_CELLS,
    Shape,
    is_divided_otherwise,
    is_footnote,
    is_units,
    refuse_a_heading_without_cells,
)
from .sources.sheet import Sheet, SheetRow, Suitability
from .words.ages import is_date
from .words.description import Total, describe
from .words.numbers import is_figure, is_missing, is_year, to_number, why_no_number
from .words.topics import words
from .words.vocabulary import ALIASES, OF_CHILDBEARING

AT_ONCE, FEW_ROWS = 2048, 16
_OF_A_SCHEDULE = re.compile(r"(?:input|se)?(?:a0|k|m|mean|sd|r1|median|skew\w*|par[123])")
REAL_RANGES = {"r1": (0, 1.5), "tfr": (0.5, 10)}
MAY_BE_BLANK = ("r1", "par1", "par2")  # ratios, which may be unknown or undefined
_PLAIN = re.compile(r"[-+.0-9eE]*")


class Record(NamedTuple):
    """One row of a table of parameters or targets.

    Where there is a `problem`, which begins with its place, `values` is empty.
    """

    row: int
    ids: dict[str, str]
    values: dict[str, float]
    problem: str | None


class RecordBlock(NamedTuple):
    """The sound records of some rows, by column, and the problems of the others."""

    rows: list[int]
    ids: dict[str, list[str]]
    values: dict[str, Floats]
    problems: list[str]


def key_of(heading: str) -> str:
    """Return the plain name of a column: "r1" for R₁, and "mean" for "Mean age at childbearing"."""
    plain = unicodedata.normalize("NFKC", heading).split("(")[0]
    key = words(plain).replace(" ", "")
    shortened = OF_CHILDBEARING.removed_from(plain).replace(" ", "")
    return ALIASES.get(key) or ALIASES.get(shortened, key)


def row_naming(sheet: Sheet, names: Sequence[str]) -> int | None:
    """Return which of the sheet's first rows has all these columns."""
    wanted = set(map(key_of, names))
    return next(
        (i for i, row in enumerate(sheet.head) if wanted <= set(map(key_of, row.cells))), None
    )


def rows_under(sheet: Sheet, heading: int) -> Iterator[SheetRow]:
    """Return the rows after `sheet.head[heading]`, less a row of units directly beneath it."""
    below = sheet.head[heading + 1 : heading + 3]
    has_units = len(below) > 1 and is_units(below[0])
    return sheet.rows(sheet.head[heading + has_units].number + 1)


def _heading(sheet: Sheet, names: Sequence[str]) -> tuple[SheetRow, Iterator[SheetRow]]:
    if (at := row_naming(sheet, names)) is not None:
        for row in sheet.head[:at]:
            if sum(map(is_figure, row.cells)) >= len(names):
                raise InputError(
                    f"{sheet.name}, row {row.number}: these figures are above the heading",
                    way("if they are not data", range=f"{sheet.head[at].number}:"),
                )
        return sheet.head[at], rows_under(sheet, at)
    first = sheet.head[0]
    if [to_number(cell) is not None for cell in first.cells] == [True] * len(names):
        return SheetRow(0, list(names), first.length), sheet.rows(first.number)
    nearest = max(sheet.head, key=lambda row: sum(key_of(c) in names for c in row.cells))
    lacking = [name for name in names if key_of(name) not in map(key_of, nearest.cells)]
    raise InputError(f"{sheet.name}, row {nearest.number}: no column {', '.join(lacking[:5])}")


def _total_fertility_among(heading: Sequence[str]) -> int | None:
    """Return the one column that is headed as total fertility per woman, in any words."""
    named = [i for i, text in enumerate(heading) if describe(text).total is Total.FERTILITY]
    is_clear = len(named) == 1 and (describe(heading[named[0]]).base or 1) == 1
    return named[0] if is_clear else None


def _could_be(name: str, heading: str, cells: Sequence[str]) -> bool:
    """Tell whether a column with an unknown heading could be "r1" or "tfr", by its figures."""
    if name == "tfr" and describe(heading).total is Total.FERTILITY:
        return True
    if _OF_A_SCHEDULE.fullmatch(key_of(heading)) or describe(heading).is_an_identifier:
        return False
    figures = [x for x in map(to_number, cells) if x is not None]
    low, high = REAL_RANGES[name]
    return all(low <= x <= high for x in figures) and any(x % 1 for x in figures)


@dataclass
class RecordRow:
    """A row of a table of parameters or targets, as the rules see it.

    `numbers` are those that the row has in the columns that are needed.
    """

    row: SheetRow
    numbers: dict[str, float]
    reader: "RecordReader"

    @property
    def first(self) -> str:
        return self.row.filled[0]

    @property
    def lacking(self) -> list[str]:
        """The columns whose figure is needed, or is unreadable."""
        return [
            name
            for name, i in self.reader.numeric.items()
            if name not in self.numbers
            and not (name in MAY_BE_BLANK and is_missing(self.row.cell(i)))
        ]

    @property
    def is_complete(self) -> bool:
        return not self.lacking

    @property
    def is_the_sum(self) -> bool:
        sums = self.reader.sums
        same = (math.isclose(x, sums[name], rel_tol=1e-3) for name, x in self.numbers.items())
        return self.reader.count >= 2 and bool(self.numbers) and all(same)


RULES = Rules[RecordRow]()
rule = RULES.add


@rule(Role.HEADING, "it repeats the heading")
def repeated_heading(row: RecordRow) -> bool:
    return row.row.cells == row.reader.heading


@rule(Role.NOT_UNDERSTOOD, DIVIDED_OTHERWISE)
def divided_otherwise(row: RecordRow) -> bool:
    longest = max(row.row.cells, key=len)
    return not row.is_complete and is_divided_otherwise(longest, len(row.reader.numeric))


@rule(Role.TOTAL, "it is the sum of the others")
def labelled_sum(row: RecordRow) -> bool:
    return row.is_the_sum and describe(row.first).total is not None


@rule(
    Role.NOT_UNDERSTOOD,
    "it is the sum of the rows above; label it as a total or, if that is chance, move it up",
)
def unlabelled_sum(row: RecordRow) -> bool:
    named = any(row.row.cell(i) for i in row.reader.text.values())
    return row.is_complete and not named and row.is_the_sum


@rule(Role.REMARK, "it is commented out with #")
def commented_out(row: RecordRow) -> bool:
    return row.first.startswith("#") and is_footnote(row.first) and not row.is_complete


@rule(Role.REMARK, "it is a title or a footnote, with none of the figures that a record needs")
def remark(row: RecordRow) -> bool:
    if not all(is_year(f"{x:g}") for x in row.numbers.values()):
        return False
    labelled = is_footnote(row.first) or describe(row.first).total is not None
    in_words = (
        re.search(r"[^\W\d_]{2}|^\D*$", row.first) or is_year(row.first) or is_date(row.first)
    )
    return labelled or (row.row.cells == [row.first] and bool(in_words))


@rule(Role.NOT_UNDERSTOOD, "{cells} cells under {headings} headings")
def too_many_cells(row: RecordRow) -> bool:
    return len(row.row.cells) > len(row.reader.heading) or row.reader.shape.has_too_many_cells(
        row.row
    )


@rule(
    Role.NOT_UNDERSTOOD,
    "it lacks a figure that a record needs",
    points=PointsTo.TO_THE_LACKING_FIGURE,
)
def figure_lacking(row: RecordRow) -> bool:
    return not row.is_complete


@rule(Role.NOT_UNDERSTOOD, TOO_FEW_CELLS)
def too_few_cells(row: RecordRow) -> bool:
    return row.reader.shape.has_too_few_cells(row.row)


@rule(Role.DATA, "it has every figure that a record needs")
def complete_record(row: RecordRow) -> bool:
    return True


class RecordReader:
    """Reads the named columns as numbers and the others as identifying text, a row at a time.

    A column whose figures could be those of an `optional` one that is lacking is refused, unless it
    is among the `identifiers`. The refusal ends with the `advice`, in which {} is its heading.
    """

    def __init__(
        self,
        sheet: Sheet,
        names: Sequence[str],
        optional: Sequence[str] = (),
        identifiers: Collection[str] = (),
        advice: str = "give --id-columns {}",
    ) -> None:
        self.source = sheet.name
        heading, self.rows = _heading(sheet, names)
        self.heading = heading.cells
        keys = [key_of(cell) for cell in self.heading]
        below = [row for row in sheet.head if row.number > heading.number]
        records = [row for row in below if sum(map(is_figure, row.cells)) >= len(names)]
        level = _total_fertility_among(self.heading)
        if "tfr" in optional and "tfr" not in keys and level is not None:
            keys[level] = "tfr"
        wanted = [name for name in (*names, *optional) if key_of(name) in keys]
        self.numeric = {name: keys.index(key_of(name)) for name in wanted}
        for name in wanted:
            if keys.count(key_of(name)) > 1:
                raise InputError(f"{sheet.name}: the heading has column {name} twice")
        taken = self.numeric.values()
        self.text = {cell: i for i, cell in enumerate(self.heading) if cell and i not in taken}
        for name, (text, i) in itertools.product(optional, self.text.items()):
            is_open = name not in wanted and text not in identifiers
            if is_open and _could_be(name, text, [row.cell(i) for row in records]):
                raise InputError(
                    f"{self.source}: column {text!r} could be {name}, but its heading is not known "
                    f"as that. If it is, head it {name}; if not, {advice.format(repr(text))}"
                )
        self.sums, self.count = dict.fromkeys(wanted, 0.0), 0
        self._notes = Tally()

        self.shape = Shape.of(records[:60], heading.length, len(self.heading))
        refuse_a_heading_without_cells(self.source, self.heading, self.shape)
        unnamed = [i for i in self.shape.figure_columns if i and not self.heading[i]]
        if unnamed:
            raise InputError(f"{self.source}: column {unnamed[0] + 1} has figures but no heading")

    def _problem(self, row: RecordRow, found: RoleRule) -> str:
        place = f"row {row.row.number}"
        if found.points is PointsTo.TO_THE_LACKING_FIGURE:
            name = row.lacking[0]
            return f"{place}, column {name}: {why_no_number(row.row.cell(self.numeric[name]))}"
        cells = max(row.row.length, len(row.row.cells))
        return f"{place}: {found.sentence.format(cells=cells, headings=len(self.heading))}"

    def _remark_on(self, row: RecordRow, found: RoleRule) -> None:
        if found.role in (Role.TOTAL, Role.REMARK):
            quotation = f"row {row.row.number} ({quoted(row.first)})"
            message = f"{self.source}: left out {quotation}, because {found.sentence}"
            self._notes.add(message, found.name, quotation)

    def with_numbers(self, row: SheetRow) -> RecordRow:
        values = {name: to_number(row.cell(i)) for name, i in self.numeric.items()}
        return RecordRow(row, {name: x for name, x in values.items() if x is not None}, self)

    def record(self, row: SheetRow) -> Record | None:
        """Return None for a remark, a repeated heading or a total."""
        judged = self.with_numbers(row)
        found = RULES.first_for(judged)
        self._remark_on(judged, found)
        if found.role not in (Role.DATA, Role.NOT_UNDERSTOOD):
            return None
        self.count += 1
        for name, value in judged.numbers.items():
            self.sums[name] += value
        ids = {name: row.cell(i) for name, i in self.text.items()}
        if found.role is Role.DATA:
            return Record(row.number, ids, judged.numbers, None)
        return Record(row.number, ids, {}, self._problem(judged, found))

    def _plain(self, rows: list[SheetRow]) -> Floats | None:
        """Return the rows' numbers if all are plain records, which need no closer look."""
        _, cells, lengths = zip(*rows, strict=True)
        if {*map(len, cells)} != {len(self.heading)} or {*lengths} != {self.shape.length}:
            return None
        columns = [[row[i] for row in cells] for i in self.numeric.values()]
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

    def records(self, rows: list[SheetRow]) -> Iterator[Record]:
        """Yield the record of each row.

        A run of plain rows is read at once, and only the others are put to the rules.
        """
        if (values := self._plain(rows)) is not None:
            for row, numbers in zip(rows, values.tolist(), strict=True):
                ids = {name: row.cells[i] for name, i in self.text.items()}
                yield Record(row.number, ids, dict(zip(self.numeric, numbers, strict=True)), None)
        else:
            yield from self._by_halves(rows)

    def _by_halves(self, rows: list[SheetRow]) -> Iterator[Record]:
        if len(rows) <= FEW_ROWS:
            yield from filter(None, map(self.record, rows))
        else:
            yield from self.records(rows[: len(rows) // 2])
            yield from self.records(rows[len(rows) // 2 :])

    def blocks(self, size: int) -> Iterator[RecordBlock]:
        while rows := list(itertools.islice(self.rows, size)):
            values, problems = self._plain(rows), []
            if values is None:
                records = {x.row: x for x in self._by_halves(rows)}
                problems = [x.problem for x in records.values() if x.problem]
                rows = [x for x in rows if x.number in records and records[x.number].values]
                values = np.array([list(records[x.number].values.values()) for x in rows])
            ids = {name: [row.cell(i) for row in rows] for name, i in self.text.items()}
            columns = dict(zip(self.numeric, values.reshape(-1, len(self.numeric)).T, strict=True))
            yield RecordBlock([row.number for row in rows], ids, columns, problems)
        self.finish()

    def finish(self) -> None:
        """Say which rows were left out, and refuse a file in which all were."""
        for message in self._notes.messages():
            note(message)
        if not self.count:
            raise InputError(f"{self.source} has a heading but no rows")


def read_records(
    sheet: Sheet,
    names: Sequence[str],
    optional: Sequence[str] = (),
    identifiers: Collection[str] = (),
) -> Iterator[Record]:
    """Yield the record of each row of a sheet. The arguments are those of `RecordReader`."""
    reader = RecordReader(sheet, names, optional, identifiers)
    while rows := list(itertools.islice(reader.rows, AT_ONCE)):
        yield from reader.records(rows)
    reader.finish()


def sound_records(sheet: Sheet, names: Sequence[str]) -> list[Record]:
    """Return all the records of a file that is of no use in part."""
    records = list(read_records(sheet, names))
    if problem := next((record.problem for record in records if record.problem), None):
        raise InputError(f"{sheet.name}, {problem}")
    return records


def has_columns(*names: str) -> Callable[[Sheet], Suitability]:
    """Make the test by which a sheet of records is chosen from a workbook."""
    return lambda sheet: Suitability.NONE if row_naming(sheet, names) is None else Suitability.CLEAR
