"""A table by age: its ages, and its rows of data without totals, remarks or repeated headings."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...common import Flags, InputError, Ints, log
from ...observed.ages import Label
from ..labels import is_date, is_run, read_labels
from ..numbers import is_figure, is_missing, is_year
from ..options import ReadOptions, as_list
from ..sources.grid import Column, Grid, count_of, numbered
from ..sources.sheet import Sheet, is_divided_otherwise, is_remark
from ..vocabulary import begins_with, says
from .heading import Heading, find_heading, is_age_name
from .names import column_names, columns_named

MOST_LABELS = 3000  # distinct ones in a column of ages
BLOCK, MEASURE = "block", "measure"  # columns that are made from titles, and from the age labels


@dataclass
class Table:
    """Ages run down `age_column`, and `label_of` picks each row's label; or else they run across,
    and it picks each column's, with -1 for a column that is no age."""

    source: str
    heading: Heading
    names: list[str]
    grid: Grid
    age_column: int | None
    labels: list[Label]
    label_of: Ints

    @property
    def columns(self) -> list[Column]:
        return self.grid.columns

    @property
    def figure_columns(self) -> Sequence[int]:
        """Those that could hold figures: any of a long table, and the ages of a wide one."""
        if self.age_column is not None:
            return range(len(self.names))
        return np.flatnonzero(self.label_of >= 0).tolist()

    def is_named(self, column: int) -> bool:
        return column >= len(self.heading.names) or bool(self.heading.names[column])

    def part_of(self, column: int) -> str:
        """What sets a column of figures apart from others, besides its age."""
        if self.age_column is not None:
            return self.names[column]
        stem = self.labels[self.label_of[column]].stem
        return f"{self.heading.over[column]} {stem}".strip()

    def meaning(self, column: int) -> str:
        about = self.heading.about[column : column + 1]
        return " ".join([self.part_of(column) * (column not in self.coded), *about]).strip()

    @cached_property
    def coded(self) -> set[int]:
        """Columns headed by the codes of places, among which PER is Peru and SE is Sweden."""
        coded = set()
        for size in (1, 2, 3):
            alike = {i for i, x in enumerate(self.names) if re.fullmatch(f"[A-Z]{{{size}}}", x)}
            topics = (
                "rate",
                "births",
                "exposure",
                "summary",
                "about_a_value",
                "cumulative",
                "code",
                "age",
            )
            if sum(not says(self.names[i], *topics) for i in alike) > 1:
                coded |= alike
        return coded

    @cached_property
    def ages(self) -> Ints:
        """For each row of a long table, a number for the age at which its group begins."""
        starts = [x.age.position if x.age else -i - 1 for i, x in enumerate(self.labels)]
        return numbered(np.array(starts, float)[self.label_of])

    def add(self, name: str, column: Column) -> None:
        self.names = column_names([*self.names, name])
        self.columns.append(column)


def _body(sheet: Sheet, heading: Heading) -> Grid:
    grid = sheet.grid(heading.body, len(heading.names) - heading.packed + 1)
    if heading.packed > 1:
        first = grid.columns[0].as_text()
        parts = [
            text.split(",", heading.packed - 1) + [""] * heading.packed for text in first.texts
        ]
        grid.columns[:1] = [
            Column.of_texts(first.codes, [x[i] for x in parts]) for i in range(heading.packed)
        ]
    return grid


def _age_column(grid: Grid, heading: Heading, source: str) -> int:
    """Of several, groups such as 15-19 come before their first ages, ends or codes."""

    def merit(i: int) -> tuple[bool, ...]:
        if count_of(grid.columns[i].kinds) > MOST_LABELS:
            return (False,)
        labels = read_labels(grid.columns[i].as_text().texts)
        ages = [label.age for label in labels if label.age]
        return (
            is_run(labels),
            any(age.width for age in ages),
            not says(heading.names[i], "detail_of_age"),
            min((age.position for age in ages), default=0) >= 9,
            len({age.position // 5 for age in ages}) > 3,
        )

    named = [i for i, name in enumerate(heading.names) if is_age_name(name)]
    others = [
        i
        for i, name in enumerate(heading.names[:30])
        if not (says(name, "rate", "births", "value", "exposure") and grid.columns[i].is_numeric())
    ]
    if named and merit(best := max(named, key=merit))[0]:
        return best
    other = max(others, key=merit, default=0)
    if len(grid.columns) > 1 and others and all(merit(other)[: 2 if named else 1]):
        return other
    if named:
        return best
    raise InputError(
        f"{source}: found no table by age. It needs a column of ages beside the values, or ages "
        "such as 15-19 as headings; --header-row and --age-column say where they are"
    )


def _count(grid: Grid, test: Callable[[Column], Flags], columns: list[int] | None = None) -> Ints:
    """For each row, how many of its cells pass."""
    chosen = grid.columns if columns is None else [grid.columns[i] for i in columns]
    return np.sum([test(column) for column in chosen], axis=0, dtype=np.int64) + 0 * grid.rows


def _first_cells(grid: Grid) -> Column:
    """The first cell of each row that holds anything."""
    if not len(grid.rows):
        return Column.of_cells([])
    first = np.argmax([column.filled() for column in grid.columns], axis=0).tolist()
    return Column.of_cells([grid.columns[i].text(row) for row, i in enumerate(first)])


def _check_rows(table: Table, odd: Grid) -> Flags:
    """Which of these rows only repeat the heading. A row that would be lost is refused."""
    width, names = len(table.heading.names), table.heading.names
    filled, first = _count(odd, Column.filled), _first_cells(odd)
    divided = first.where(lambda text: is_divided_otherwise(text, width), False)
    if (lost := divided & (filled < width)).any():
        raise InputError(
            f"{table.source}, row {odd.rows[lost.argmax()]}: its cells are not divided as those of "
            "the other rows are; use one delimiter throughout"
        )
    again = np.zeros(len(odd.rows), bool)
    for row in np.flatnonzero(filled > 1).tolist():
        cells = odd.cells(row)[:width]
        if table.age_column is not None and not is_age_name(cells[table.age_column]):
            again[row] = cells == names
        elif table.age_column is not None or is_run(read_labels(cells)):
            again[row] = all(cell in name for cell, name in zip(cells, names, strict=True))
            if not again[row] and (table.age_column is None or filled[row] > width / 2):
                raise InputError(
                    f"{table.source}, row {odd.rows[row]}: a second table begins, under another "
                    "heading; give each table a file or a sheet of its own"
                )
    return again


def _keep(table: Table, data: Flags, titles: Flags) -> Table:
    """Only the rows of data; where titles stand between them, each is the name of a block."""
    grid, kept = table.grid, np.flatnonzero(data)
    table.grid = grid.take(data)
    if table.age_column is not None:
        table.label_of = table.label_of[data]
    block = titles.astype(int).cumsum()[kept]
    if kept.size and block[0] != block[-1]:
        above = [row.filled[0] for row in table.heading.titles[-1:] if len(row.filled) == 1]
        cells = _first_cells(grid.take(titles))
        texts = [*(above or [""]), *map(cells.text, range(int(titles.sum())))]
        table.add(BLOCK, Column.of_texts(block, texts))
    return table


def _note(table: Table, left_out: Flags) -> None:
    if left_out.any():
        log.info(
            f"{table.source}: left out {left_out.sum():,} row(s) of totals, other indicators or "
            f"remarks, the first at row {table.grid.rows[left_out.argmax()]}"
        )


def _long(table: Table, column: Column) -> Table:
    """A row with figures and a bad age counts as data, so that it is reported."""

    def rows_whose(test: Callable[[Label], object]) -> Flags:
        return np.array([bool(test(label)) for label in table.labels], bool)[table.label_of]

    aged = rows_whose(lambda label: label.age)
    in_sentences = rows_whose(lambda label: label.stem)[aged].sum() > aged.sum() / 2
    aside = rows_whose(lambda x: begins_with(x.text, "total") or says(x.text, "summary")) & ~aged
    stray = rows_whose(lambda x: x.age and not 9 <= x.age.position <= 60 and not x.age.width)
    sparse = ~table.columns[-1].filled() | ~table.columns[0].filled()
    where = np.flatnonzero(~aged & ~aside | (stray | aged & in_sentences) & sparse)
    odd = table.grid.take(where)
    again, first = _check_rows(table, odd), _first_cells(odd)

    second_measure = [i for i in range(len(odd.columns)) if i != table.age_column]
    figures = _count(odd, Column.figures, second_measure)
    years = _count(odd, lambda x: x.as_text().where(is_year, False), second_measure)
    alone = _count(odd, Column.filled) == 1
    trailing = where > np.flatnonzero(aged & ~stray).max(initial=0)
    dated = column.take(where).where(is_date, False)
    prose = first.where(lambda text: " " in text and text[0].isalpha(), False) & (figures < 2)
    remark = first.where(is_remark, False) | trailing & (prose | (figures == years)) & ~dated
    remark |= (
        first.where(lambda text: begins_with(text, "total"), False) & ~column.take(where).filled()
    )
    data = aged.copy()
    data[where] = np.where(aged[where], ~alone, (figures > 0) & ~remark & ~in_sentences) & ~again
    titles = np.zeros_like(data)
    titles[where] = alone & ~aged[where] & ~first.where(lambda x: is_remark(x.rstrip(":")), False)
    aside[where] = (figures > 0) & ~data[where] & ~again
    _note(table, aside)
    table = _keep(table, data, titles)
    stems = Column.of_texts(table.label_of, [label.stem for label in table.labels]).as_text()
    if len(set(stems.texts) - {""}) > 1:
        table.add(MEASURE, stems)
    return table


def _wide(table: Table) -> Table:
    across = np.flatnonzero(table.label_of >= 0).tolist()
    figures = _count(table.grid, Column.figures, across)
    heading_like = table.columns[across[0]].where(lambda x: not is_figure(x), False)
    heading_like |= table.columns[across[-1]].where(lambda x: not is_figure(x), False)
    same = table.heading.names[across[0]], table.heading.names[across[1]]
    heading_like |= table.columns[across[0]].where(same[0].__eq__, False) & (
        table.columns[across[1]].where(same[1].__eq__, False)
    )
    stated = _count(table.grid, lambda x: ~x.where(is_missing, False), across)
    where = np.flatnonzero(
        (figures < 3) | heading_like & (stated > figures) | heading_like & is_figure(same[0])
    )
    odd = table.grid.take(where)
    again, first = _check_rows(table, odd), _first_cells(odd)
    filled = _count(odd, Column.filled, across)
    remark = first.where(is_remark, False) | (filled == 0)
    remark |= (filled == 1) & (figures[where] == 0) & (stated[where] == 1)
    data, titles, aside = (np.full(len(figures), value) for value in (True, False, False))
    data[where] = ~again & ((figures[where] >= 3) | ~remark)
    titles[where] = ~data[where] & (_count(odd, Column.filled) == 1)
    aside[where] = ~data[where] & ~again & (figures[where] > 0)
    _note(table, aside)
    return _keep(table, data, titles)


def _labels_across(heading: Heading) -> tuple[list[Label], Ints]:
    """A bad label between good ones is still meant as an age, and is reported as one."""
    labels = read_labels(heading.names)
    ages = [i for i, label in enumerate(labels) if label.age or is_date(label.text)]
    label_of = np.full(len(labels), -1)
    for i in range(ages[0], ages[-1] + 1):
        text = labels[i].text
        other = begins_with(text, "total") or says(text, "summary", "about_a_value") or not text
        if labels[i].age or not other:
            label_of[i] = i
    return labels, label_of


def find_table(sheet: Sheet, options: ReadOptions) -> Table:
    heading = find_heading(sheet, options)
    grid, names = _body(sheet, heading), column_names(heading.names)
    if not len(grid.rows):
        raise InputError(f"{sheet.name}: found no table by age: no rows stand under its heading")
    if heading.ages_across:
        table = _wide(Table(sheet.name, heading, names, grid, None, *_labels_across(heading)))
    else:
        stated = columns_named(as_list(options.get("age_column")), names, "--age-column")
        if len(stated) > 1:
            raise InputError("--age-column takes one column")
        at = stated[0] if stated else _age_column(grid, heading, sheet.name)
        if count_of(grid.columns[at].kinds) > MOST_LABELS:
            raise InputError(f"{sheet.name}, column {names[at]}: too many values to be ages")
        column = grid.columns[at].as_text()
        labels = read_labels(column.texts)
        table = Table(sheet.name, heading, names, grid, at, labels, column.codes.astype(np.int64))
        table = _long(table, column)
    if not len(table.grid.rows):
        raise InputError(f"{sheet.name}: found no table by age: no row has an age and a figure")
    return table
