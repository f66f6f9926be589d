"""A table by age: its ages, its rows of data, and the rows that were left out of it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...advice import as_written
from ...common import Flags, InputError, Ints
from ...observed.ages import Label
from ..options import Names, ReadOptions, as_list, missing_marks
from ..sources.grid import Column, Grid, count_of, numbered
from ..sources.sheet import Sheet, Suitability
from ..words.ages import besides_the_age, is_run, read_labels
from ..words.description import Description, Measure, describe
from ..words.numbers import NO_VALUE, is_figure, is_missing, is_year
from .account import Account
from .age_columns import AGES_WITHIN, MOST_LABELS, ages_across, find_age_column, labels_in
from .blocks import ages_filled_down, block_columns, unmerge_long, unmerge_wide
from .body import SECOND_TABLE, Judged
from .heading import Heading, find_heading
from .long_rows import judge_long_rows
from .names import column_names, columns_named, matching
from .roles import PointsTo, Role
from .wide_rows import judge_wide_rows

MEASURE = "measure"  # the column that is made from what the age labels say besides their ages


def _is_no_known_word(heading: str) -> bool:
    heading_info = describe(heading)
    return heading_info.is_neutral and not (
        heading_info.is_age or heading_info.is_code or heading_info.is_about_a_value
    )


@dataclass
class Table:
    """The rows of data, in `grid`, and what is known of them.

    In a long table the ages run down `age_column`, and `label_of` picks each row's label. In a
    wide one they run across, and it picks each column's label, with -1 for a column that has no
    age. `left_out` has the other rows under the heading, and `why_left_out` their judgements.
    """

    source: str
    heading: Heading
    names: list[str]
    grid: Grid
    age_column: int | None
    labels: list[Label]
    label_of: Ints
    left_out: Grid
    why_left_out: Judged
    account: Account

    @property
    def columns(self) -> list[Column]:
        return self.grid.columns

    @property
    def figure_columns(self) -> Sequence[int]:
        """The columns that could hold figures: any of a long table, and the ages of a wide one."""
        if self.age_column is not None:
            return range(len(self.names))
        return np.flatnonzero(self.label_of >= 0).tolist()

    def is_named(self, column: int) -> bool:
        return column >= len(self.heading.names) or bool(self.heading.names[column])

    def part_of(self, column: int) -> str:
        """Return what sets a column of figures apart from the others, besides its age."""
        if self.age_column is not None:
            return self.names[column]
        stem = self.labels[self.label_of[column]].stem
        return f"{self.heading.over[column]} {stem}".strip()

    def meaning(self, column: int) -> str:
        """Return all that the heading says of a column's figures."""
        own = "" if column in self.coded else self.part_of(column)
        if self.age_column is None:
            label = self.labels[self.label_of[column]]
            own = f"{self.heading.over[column]} {besides_the_age(label)}"
        return " ".join([own, *self.heading.about[column : column + 1]]).strip()

    @cached_property
    def coded(self) -> set[int]:
        """The columns headed by the codes of places, among which PER is Peru and SE is Sweden."""
        coded = set()
        for size in (1, 2, 3):
            codes = {i for i, x in enumerate(self.names) if re.fullmatch(f"[A-Z]{{{size}}}", x)}
            if sum(_is_no_known_word(self.names[i]) for i in codes) > 1:
                coded |= codes
        letters = "".join(name if len(name) == 1 else " " for name in self.names)
        if alphabet := re.search("abc[d-z]*", letters):
            coded |= set(range(*alphabet.span()))
        return coded

    @cached_property
    def ages(self) -> Ints:
        """For each row of a long table, a number for the age at which its group begins."""
        starts = [x.age.position if x.age else -i - 1 for i, x in enumerate(self.labels)]
        return numbered(numbered(np.array(starts, float))[self.label_of])


def _surely_of_figures(sheet: Sheet, heading: Heading, options: ReadOptions) -> set[int]:
    """Find the columns that cannot be identifiers, by their headings or by their first figures."""
    names, rows = column_names(heading.names), [x for x in sheet.head if x.number >= heading.body]

    def named_by(*terms: Names) -> set[int]:
        return {i for some in terms for term in as_list(some) for i in matching(term, names)}

    def has_only_fractions(i: int) -> bool:
        cells = (row.cell(i - heading.packed + 1) for row in rows)
        return all(x == "0" or x.startswith(("0.", "0,")) or is_missing(x) for x in cells)

    def is_a_measure(heading_info: Description) -> bool:
        return (
            heading_info.measure is not Measure.UNSAID or heading_info.may_be_a_count
        ) and not heading_info.is_code

    if heading.ages_across:
        found = {i for i, label in enumerate(read_labels(heading.names)) if label.age}
    else:
        found = {i for i, x in enumerate(names) if is_year(x) or is_a_measure(describe(x))}
        found |= set(filter(has_only_fractions, range(len(names))))
    found |= named_by(options.get("value_column"), options.get("births_column"))
    found |= named_by(options.get("exposure_column"))
    return found - named_by(options.get("id_columns"))


def _body(sheet: Sheet, heading: Heading, options: ReadOptions) -> Grid:
    packed = heading.packed - 1
    of_figures = [i - packed for i in _surely_of_figures(sheet, heading, options) if i > packed]
    grid = sheet.grid(heading.body, len(heading.names) - packed, of_figures)
    if heading.packed > 1:
        first = grid.columns[0].as_text()
        parts = [
            text.split(",", heading.packed - 1) + [""] * heading.packed for text in first.texts
        ]
        grid.columns[:1] = [
            Column.of_texts(first.codes, [x[i] for x in parts]) for i in range(heading.packed)
        ]
    return grid


def _mark_missing(grid: Grid, names: list[str], marks: frozenset[str]) -> None:
    """Give the user's marks their usual form, in columns of figures only: NP is also Nepal."""
    words = {mark for mark in marks if not is_figure(mark)}
    for i, column in enumerate(grid.columns if words else ()):
        texts = [NO_VALUE if text.lower() in words else text for text in column.texts]
        marked, heading_info = replace(column, texts=texts), describe(names[i])
        if (
            texts != column.texts
            and marked.is_numeric()
            and not (heading_info.is_name or heading_info.is_code)
        ):
            grid.columns[i] = marked


def _ages_down(
    grid: Grid, heading: Heading, source: str, options: ReadOptions
) -> tuple[int, list[Label], Ints]:
    """Return the column of ages, its labels, and the label of each row."""
    names = column_names(heading.names)
    stated = columns_named(as_list(options.get("age_column")), names, "--age-column")
    if len(stated) > 1:
        raise InputError("--age-column takes one column")
    column = stated[0] if stated else find_age_column(grid, heading, source)
    if (found := labels_in(grid, column)) is None:
        raise InputError(
            f"{source}, column {as_written(names[column])}: with over {MOST_LABELS:,} different "
            "values it cannot be the column of ages; --age-column names the one that is"
        )
    return column, *found


def _refuse_a_second_table(account: Account, grid: Grid, judged: Judged) -> None:
    for n, judgement in enumerate(judged.judgements):
        if judgement.reason == SECOND_TABLE:
            row = int(grid.rows[(judged.of_row == n).argmax()])
            raise InputError(
                f"{account.source}, {judgement.problem(row)}; read one table at a time",
                account.way_above(row),
            )


def refuse_a_second_run(table: Table) -> None:
    """Refuse a table that has another one under it.

    With nothing to tell populations apart, ages that begin again after a break in the rows belong
    to another table.
    """
    first_repeat = count_of(table.ages)
    rows = table.grid.rows
    if first_repeat + 3 <= len(rows) and rows[first_repeat] > rows[first_repeat - 1] + 1:
        raise InputError(
            f"{table.source}, row {rows[first_repeat]}: the ages begin again, so a second table "
            "seems to begin here; read one table at a time",
            table.account.way_above(rows[first_repeat]),
        )


def _refuse_no_data(account: Account, grid: Grid, judged: Judged) -> None:
    source, unclear = account.source, judged.having(Role.NOT_UNDERSTOOD)
    if unclear.any():
        judgement = judged.judgements[judged.of_row[unclear.argmax()]]
        problem, rows = judgement.problem(grid.rows[unclear.argmax()]), grid.rows[unclear]
        if judgement.rule.points is PointsTo.BEYOND_THE_HEADING:
            cells = account.cell_range._replace(top=int(rows[0]), bottom=int(rows[-1]))
            below = account.way_to(cells, "if the rows above are not the heading")
            raise InputError(f"{source}: {problem}", below)
        raise InputError(f"{source}: {problem}")
    raise InputError(
        f"{source}: found no table by age, since no row has an age and a figure; --range, "
        "--header-row and --age-column say where the table is"
    )


def _refuse_ages_as_titles(source: str, grid: Grid, age_column: int, data: Flags) -> None:
    if data.all():
        return
    others = [x for i, x in enumerate(grid.columns) if i != age_column]
    if not any(x.take(data).filled().any() for x in others) and any(
        x.figures().any() for x in others
    ):
        raise InputError(
            f"{source}, row {grid.rows[data.argmax()]}: the ages stand alone, as titles above the "
            "rows of figures; give them a column of their own, with the age on every row"
        )


def find_table(
    sheet: Sheet, heading: Heading, options: ReadOptions, ages_head_blocks: bool = False
) -> Table:
    """Find the rows of data. If `ages_head_blocks`, an age may be on only its first row."""
    grid, names = _body(sheet, heading, options), column_names(heading.names)
    if not len(grid.rows):
        raise InputError(
            f"{sheet.name}: found no table by age, since no rows stand under its heading; "
            "--header-row says where the heading is"
        )
    _mark_missing(grid, names, missing_marks(options))
    account = Account.above_the_body(sheet, heading)
    if heading.ages_across:
        age_column = None
        labels, label_of, other_columns = ages_across(grid, heading)
        if np.count_nonzero(label_of >= 0) < 2:
            raise InputError(
                f"{sheet.name}, row {heading.rows[-1]}: with this row, the heading has no run of "
                "ages; --header-row says which rows are the heading"
            )
        account.columns |= other_columns
        judged = judge_wide_rows(sheet.name, grid, heading, np.flatnonzero(label_of >= 0).tolist())
    else:
        age_column, labels, label_of = _ages_down(grid, heading, sheet.name, options)
        if ages_head_blocks:
            label_of = ages_filled_down(grid, age_column, label_of)
        judged = judge_long_rows(sheet.name, grid, heading, age_column, labels, label_of)
    account.add_body(grid.rows, judged)

    _refuse_a_second_table(account, grid, judged)
    data = judged.having(Role.DATA)
    if not data.any():
        _refuse_no_data(account, grid, judged)
    made = block_columns(grid, heading, judged.having(Role.BLOCK_TITLE), data)
    if age_column is None:
        unmerge_wide(grid, names, int((label_of >= 0).argmax()), data)
    else:
        _refuse_ages_as_titles(sheet.name, grid, age_column, data)
        totals = judged.having(Role.TOTAL, Role.OTHER_INDICATOR)
        unmerge_long(grid, age_column, label_of, data, totals)
        used = np.flatnonzero(np.bincount(label_of[data])).tolist()
        if len({labels[i].stem for i in used} - {""}) > 1:
            made[MEASURE] = Column.of_texts(label_of, [label.stem for label in labels])
        label_of = label_of[data]
    grid.columns.extend(made.values())
    return Table(
        source=sheet.name,
        heading=heading,
        names=column_names([*names, *made]),
        grid=grid.take(data),
        age_column=age_column,
        labels=labels,
        label_of=label_of,
        left_out=grid.take(~data),
        why_left_out=judged.take(~data),
        account=account,
    )


def suitability(sheet: Sheet, options: ReadOptions) -> Suitability:
    """Judge from a sheet's first rows. Bare numbers may be the pages in a list of contents."""
    try:
        heading = find_heading(sheet, options)
    except InputError:
        return Suitability.NONE
    if heading.ages_across or heading.packed > 1:
        return Suitability.CLEAR
    rows, found = [row for row in sheet.head if row.number >= heading.body], Suitability.NONE
    for i, name in enumerate(heading.names[:AGES_WITHIN]):
        with_figures = [x for x in rows if any(map(is_figure, x.cells[:i] + x.cells[i + 1 :]))]
        labels = read_labels([row.cell(i) for row in with_figures])
        ages = [label.age for label in labels if label.age]
        named = describe(name).is_age and bool(ages)
        if (named and len(rows) > 200) or (
            is_run(labels) and (named or any(x.width for x in ages))
        ):
            return Suitability.CLEAR
        if is_run(labels) and all(age.position >= 9 for age in ages):
            found = Suitability.POSSIBLE
    return found
