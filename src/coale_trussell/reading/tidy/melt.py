"""Melting a table of any layout into one tidy table of series by age.

A series is the figures of one block of rows under one heading. After this stage, nothing knows
whether the ages ran down or across.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from math import inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...array_types import Flags, Floats, Ints
from ...messages.advice import as_written
from ...messages.errors import InputError
from ...messages.notes import warn
from ...observed.ages import DUPLICATE_AGE, Label
from ...observed.populations import Origin
from ..layout.account import Rule
from ..layout.names import matching
from ..layout.table import MEASURE, WITH_FIGURES, Table
from ..options import ReadOptions, missing_marks
from ..sources.grid import (
    Codes,
    Column,
    Grid,
    count_of,
    first_of_each,
    groups_of,
    numbered,
    together,
)
from ..sources.sheet import check_density
from ..words.ages import besides_the_age
from ..words.description import Total, describe
from ..words.numbers import decimal_mark, is_ambiguous, is_missing, is_year, to_number, unflagged
from ..words.topics import words
from .left_out import faults_of_rows_left_out, report_damaged_rows


@dataclass(frozen=True)
class Context:
    """What holds for the whole source, whichever populations are selected.

    Attributes
    ----------
    names
        The unique name of each column of the grid.
    table
        The layout, unless the source is an array.
    titles, remarks
        The lines above the data, and the titles and footnotes among and below them.
    texts
        The figures that came as text, as they are written.
    """

    name: str
    options: ReadOptions
    grid: Grid
    names: list[str]
    table: Table | None = None
    titles: Sequence[str] = ()
    remarks: Sequence[str] = ()
    age_heading: str = ""
    texts: Sequence[str] = ()

    @property
    def title(self) -> str:
        """All the titles above the table, as one text."""
        return " ".join(self.titles)

    @cached_property
    def decimal(self) -> str | None:
        """The decimal mark, if it is stated or if some figure gives it away."""
        return self.options.get("decimal") or decimal_mark(self.texts)

    def is_stated(self, *names: str) -> bool:
        """Tell whether the user has given any of these options."""
        return any(self.options.get(name) is not None for name in names)

    def number_in(self, text: str, is_a_count: bool) -> float:
        """Read a figure. It is NaN if it is missing, and infinite if it cannot be read.

        A rate such as 1.200 has decimals, unless whole figures in the hundreds suggest otherwise.
        """
        figure, decimal = unflagged(text), self.decimal
        if not decimal and is_ambiguous(figure) and (is_a_count or self._has_hundreds):
            decimal = self.table.account.sheet.decimal if self.table else "."
            if not decimal:
                return inf
        if (value := to_number(figure, decimal)) is None:
            return np.nan if is_missing(text) else inf
        return value

    @cached_property
    def has_marks(self) -> bool:
        """Whether any figure ends in something other than a digit."""
        return not all(text[-1].isdecimal() for text in self.texts if text)

    @cached_property
    def _has_hundreds(self) -> bool:
        return any(len(text) == 3 and text.isdecimal() for text in self.texts)


@dataclass(frozen=True, eq=False)
class Tidy:
    """Series of figures, each of which has a cell for each of the `labels`.

    The cell of series i and label j is in row `rows[block[i], j]` and column `columns[part[i], j]`
    of the grid, unless either is -1. A label with no age is that of a total, or the like.

    Attributes
    ----------
    ids, beside
        For each block, its identifiers, and whatever else its rows say of its figures.
    headings, above
        For each part, what sets it apart from the others, and all that its heading says.
    faults
        Why some blocks cannot be read.
    """

    context: Context
    labels: list[Label]
    rows: Codes
    columns: Codes
    block: Ints
    part: Ints
    ids: dict[str, Column]
    beside: Column
    headings: list[str]
    above: list[str]
    faults: dict[int, str]

    def __len__(self) -> int:
        return len(self.block)

    def take(self, series: Ints | Flags) -> Tidy:
        """Keep some of the series. One whose number is -1 has no cells."""
        block = self.block[series]
        if series.dtype != bool:
            block[series < 0] = -1
        return replace(self, block=block, part=self.part[series])

    def identifier(self, name: str) -> Column:
        """Return one identifier of each series."""
        return self.ids[name].take(self.block).as_text()

    @cached_property
    def ages(self) -> Floats:
        """The age at which each label begins, or NaN."""
        return np.array(
            [label.age.position if label.age else np.nan for label in self.labels], float
        )

    @property
    def has_age(self) -> Flags:
        """Whether each label is an age, and not a total or the like."""
        return ~np.isnan(self.ages)

    def origin(
        self, series: Ints, labels: Ints | list[int], figures: Floats, per_cent: Flags
    ) -> Origin:
        """Say where some cells are, for later messages."""
        rows, columns = (places[series][:, labels] for places in self.cells)
        return Origin(
            self.context.grid.numbers[rows], columns, figures, self.context.names, per_cent
        )

    @cached_property
    def text(self) -> Column:
        """All that is said of what each series holds."""
        return Column(self.part, self.above).followed_by(self.beside.take(self.block))

    @cached_property
    def cells(self) -> tuple[Ints, Ints]:
        """The row and the column of each cell, by series and label."""
        return self.rows[self.block], self.columns[self.part]

    @cached_property
    def exists(self) -> Flags:
        """Whether the source has each cell, even if it is empty."""
        return np.minimum(*self.cells) >= 0

    def _each_cell(self, read: Callable[[Column], Floats | Flags], empty: float) -> NDArray[Any]:
        rows, columns = (places[self.exists] for places in self.cells)
        found = np.full(len(rows), empty)
        for same in groups_of(numbered(columns)):
            found[same] = read(self.context.grid.columns[columns[same[0]]].take(rows[same]))
        every = np.full(self.exists.shape, empty)
        every[self.exists] = found
        return every

    def where(self, test: Callable[[str], bool]) -> Flags:
        """Find the cells that have some mark, such as a flag or a dash, by a test of their text."""
        if not self.context.has_marks:
            return np.zeros_like(self.exists)
        return self._each_cell(lambda column: column.map(test), False)

    def values(self, are_counts: bool = False) -> Floats:
        """Read every cell, as `Context.number_in` does."""
        number_in = partial(self.context.number_in, is_a_count=are_counts)
        values = self._each_cell(lambda column: column.values(number_in), np.nan)
        marks = [x for x in map(to_number, missing_marks(self.context.options)) if x is not None]
        return np.where(np.isin(values, marks), np.nan, values) if marks else values

    def written(self, series: int, label: int) -> str:
        """Return the text of a cell."""
        row, column = (places[series, label] for places in self.cells)
        return self.context.grid.columns[column].text(row)

    def place(self, series: int, label: int, of_its_age: bool = False) -> str:
        """Say where a cell is, or where its age is."""
        row, column = (places[series, label] for places in self.cells)
        number = self.context.grid.numbers[row]
        name = self.context.names[column]
        if of_its_age and (table := self.context.table):
            name = self.context.age_heading or str(column + 1)
            number = table.heading.rows[-1] if table.age_column is None else number
        return f"row {number}, column {as_written(name)}"


def _context(table: Table, options: ReadOptions) -> Context:
    """Gather what surrounds the figures: the titles, the remarks and the names of columns."""
    grid = table.grid
    others = np.flatnonzero(table.rows_with(Rule.BLOCK_TITLE, Rule.REMARK))[:100]
    lines = [" ".join(grid.row(i).filled) for i in others]
    above = np.count_nonzero(others < table.is_data.argmax())
    return Context(
        table.account.sheet.name,
        options,
        grid,
        table.names,
        table,
        [" ".join(row.filled) for row in table.heading.titles[-20:]] + lines[:above],
        lines[above:],
        "" if table.age_column is None else table.names[table.age_column],
        [text for i in table.figures for text in grid.columns[i].texts],
    )


def plain_years(years: Column) -> Column:
    """Write 1970.0 as 1970, and drop the marks of footnotes if only a few years have them."""
    whole = [text[:4] if is_year(text) else text for text in years.texts]
    texts = [re.sub(r"(?<=^\d{4}) ?(\d|[*†‡¹²³]+|[(\[]\w[)\]])$", "", text) for text in whole]
    are_few = 2 * len(set(whole) - set(texts)) < len(texts) == len(set(texts))
    return Column.of_texts(years.codes, texts if are_few else whole)


def _identifiers(table: Table, first_rows: Ints) -> tuple[dict[str, Column], Column]:
    """Return the identifiers of each block, and the unit that a column gives it."""
    ids = dict[str, Column]()
    units = Column(np.zeros_like(first_rows), [""])
    for i in table.ids:
        name = table.names[i] if table.written(i) or "id" in ids else "id"
        column = table.grid.columns[i].take(first_rows).as_text()
        ids[name] = plain_years(column) if describe(name).is_time else column
    for i, name in enumerate(table.names):
        if describe(name).is_a_unit and i not in table.figures:
            units = units.followed_by(table.grid.columns[i].take(first_rows))
    return ids, units


def _of_a_long_table(table: Table, context: Context, age_column: int) -> Tidy:
    """Make a block of the rows of each population, and a part of each column of figures."""
    grid = table.grid
    data = np.flatnonzero(table.is_data)
    kinds = together((grid.columns[i].kinds for i in table.keys), len(grid))
    block_with = np.full(count_of(kinds), -1)
    block_with[kinds[data]] = numbered(kinds[data])
    block_of = block_with[kinds]
    first_rows = data[first_of_each(block_of[data])]
    # Labels that give the same age share a place, whatever else they say.
    kept = np.flatnonzero(table.is_data | (table.rows_with(*WITH_FIGURES) & (block_of >= 0)))
    label_of = grid.columns[age_column].kinds
    keys = Column.of_texts(label_of[kept], (str(x.age or x.text) for x in table.labels))
    labels = [table.labels[i] for i in label_of[kept[first_of_each(keys.kinds)]]]
    check_density(len(first_rows) * len(labels), 10 * len(grid), context.name)
    rows = np.full((len(first_rows) + 1, len(labels)), -1, np.int32)
    rows[block_of[kept[::-1]], keys.kinds[::-1]] = kept[::-1]
    repeated = kept[(rows[block_of[kept], keys.kinds] != kept) & table.is_data[kept]]
    if (
        len(repeated) > 2
        and not table.ids
        and grid.numbers[repeated[0]] - 1 not in table.account.data
    ):
        raise table.account.second_table(grid.numbers[repeated[0]])
    faults = {
        block_of[i]: f"row {grid.numbers[i]}, column {as_written(context.age_heading)}: "
        + DUPLICATE_AGE.format(as_written(table.labels[label_of[i]].text))
        for i in repeated[::-1].tolist()
    }
    faults |= faults_of_rows_left_out(table, context.options, block_of, rows[:-1] >= 0, labels)
    columns = np.array(table.figures, int)[:, None].repeat(len(labels), axis=1)
    for i in (i for i, x in enumerate(table.names) if describe(x).total is Total.FERTILITY):
        labels = [*labels, Label(table.names[i], None)]
        rows = np.column_stack([rows, np.append(first_rows, -1)])
        columns = np.column_stack([columns, np.full(len(columns), i if len(columns) < 3 else -1)])
    ids, beside = _identifiers(table, first_rows)
    if MEASURE not in ids:
        stems = Column.of_texts(label_of[first_rows], map(besides_the_age, table.labels))
        beside = beside.followed_by(stems)
    about = table.heading.about + [""] * len(table.names)
    above = [f"{' '.join(table.written(i).split())} {about[i]}".strip() for i in table.figures]
    block, part = np.divmod(np.arange(len(first_rows) * len(columns)), len(columns))
    headings = [table.names[i] for i in table.figures]
    return Tidy(context, labels, rows, columns, block, part, ids, beside, headings, above, faults)


def _of_a_wide_table(table: Table, context: Context, stated: Collection[int]) -> Tidy:
    """Make a block of each row, and a part of each run of ages across the heading."""
    over = table.heading.over
    data = np.flatnonzero(table.is_data)
    runs: dict[str, list[int]] = {}
    for i in table.figures:
        runs.setdefault(f"{over[i]} {table.labels[i].stem}".strip(), []).append(i)
    others = [
        i for i, x in enumerate(table.labels) if not x.age and table.grid.columns[i].is_numeric
    ]
    said = {i: set(words(f"{over[i]} {table.names[i]}").split()) for i in others}
    labels: dict[object, Label] = {}
    each = []
    for name, run in runs.items():
        fitting = [i for i in others if len(runs) == 1 or said[i].issuperset(words(name).split())]
        own: dict[object, int] = {}
        for i in ([i for i in run if i in stated] or run) + fitting:
            key: object = table.labels[i].age or table.labels[i].text
            key = i if key in own else key  # an age that comes twice is refused later
            labels.setdefault(key, table.labels[i])
            own[key] = i
        each.append(own)
    columns = np.array([[own.get(key, -1) for key in labels] for own in each], np.int32)
    rows = np.broadcast_to(
        np.append(data, -1).astype(np.int32)[:, None], (len(data) + 1, len(labels))
    )
    ids, beside = _identifiers(table, data)
    numbers = table.grid.numbers[data]
    if not ids and len(data) > 1:
        ids["row"] = Column.of_cells(list(map(str, numbers)))
    same = together((column.codes for column in ids.values()), len(data))
    earliest = first_of_each(same)[same]
    faults = {
        i: f"row {numbers[i]}, column {as_written(next(iter(ids)))}: duplicate of row "
        f"{numbers[earliest[i]]}; if it belongs to another table, read each by itself with --range"
        for i in np.flatnonzero(earliest != np.arange(len(data))).tolist()
    }
    report_damaged_rows(table, np.flatnonzero(table.rows_with(Rule.DAMAGED)), context.options)
    is_named = np.any([column.filled for column in ids.values()], axis=0)
    if is_named.any() and not is_named.all():
        warn(
            f"{context.name}: row {numbers[is_named.argmin()]} has figures, "
            "but nothing says whose they are"
        )
    firsts = (run[0] for run in runs.values())
    above = [
        f"{over[i]} {besides_the_age(table.labels[i])} {table.heading.about[i]}".strip()
        for i in firsts
    ]
    block, part = np.divmod(np.arange(len(data) * len(runs)), len(runs))
    return Tidy(
        context, [*labels.values()], rows, columns, block, part, ids, beside, [*runs], above, faults
    )


def melt(table: Table, options: ReadOptions, terms: Sequence[str]) -> Tidy:
    """Turn a table into series. Of a run of ages, only those that `terms` name are kept."""
    context = _context(table, options)
    if not table.figures:
        raise InputError(
            f"{context.name}: no column of numbers stands beside the ages; "
            "--value-column or --births-column names one"
        )
    if table.age_column is not None:
        return _of_a_long_table(table, context, table.age_column)
    return _of_a_wide_table(table, context, {i for x in terms for i in matching(x, table.names)})
