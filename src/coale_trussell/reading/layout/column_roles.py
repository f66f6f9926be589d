"""The role of each column, once the layout is known."""

from dataclasses import dataclass

import numpy as np

from ...advice import as_written, way
from ...common import InputError, note, some_of
from ..options import ReadOptions
from ..words.description import Measure, Total, describe
from ..words.numbers import is_year
from ..words.topics import words
from ..words.vocabulary import ROW_NUMBERS
from .names import term_for
from .profiles import profile_of
from .roles import Judgement, Role, Rules
from .subject import ReadSpec
from .table import Table
from .uses import ColumnGroup, ColumnUse, Layout, columns_of


def is_bookkeeping(table: Table, i: int) -> bool:
    """Tell row numbers, codes and errors, which are figures but belong to no population."""
    name, column = "" if i in table.coded else table.names[i], table.columns[i]
    heading_info = describe(name)
    if any(map(is_year, words(name).split())) and not heading_info.is_about_a_value:
        return False
    if (
        heading_info.is_about_a_value
        or heading_info.measure is Measure.SUMMARY
        or ROW_NUMBERS.is_in(name)
    ):
        return True
    if (heading_info.is_time or heading_info.is_code) and len(words(name).split()) == 1:
        return True
    first = [column.text(row) for row in range(min(len(table.grid.rows), 50))]
    if not all(text.isdecimal() for text in first):
        return False
    unnamed = not table.is_named(i) and i < (table.age_column or 0)
    return unnamed or bool((np.diff(list(map(float, first))) == 1).all())


@dataclass
class TableColumn:
    """A column of a table, as the rules of columns see it.

    `uses` says what the layout does with the columns that it takes.
    """

    table: Table
    layout: Layout
    uses: dict[int, ColumnUse | None]
    number: int

    @property
    def name(self) -> str:
        return self.table.names[self.number]

    @property
    def use(self) -> ColumnUse | None:
        return self.uses.get(self.number)

    @property
    def has_figures(self) -> bool:
        return bool(self.table.columns[self.number].take(slice(10_000)).figures().any())


RULES = Rules[TableColumn]()
rule = RULES.add


@rule(Role.DATA, "it holds the ages")
def ages(column: TableColumn) -> bool:
    return column.number == column.table.age_column


@rule(Role.DATA, "it holds the figures that are read")
def values(column: TableColumn) -> bool:
    return column.use is ColumnUse.VALUES


@rule(Role.DATA, "it holds the counts of events, such as births")
def events(column: TableColumn) -> bool:
    return column.use is ColumnUse.EVENTS


@rule(Role.DATA, "it holds the exposure")
def exposure(column: TableColumn) -> bool:
    return column.use is ColumnUse.EXPOSURE


@rule(Role.DATA, "it holds the second measure that the command needs")
def second_measure(column: TableColumn) -> bool:
    return column.use is ColumnUse.SECOND_MEASURE


@rule(Role.DATA, "it says which measure each row holds")
def names_of_measures(column: TableColumn) -> bool:
    return column.number == column.layout.measure


@rule(Role.DATA, "it describes the populations, and leads the results")
def identifiers(column: TableColumn) -> bool:
    return column.number in column.layout.ids


@rule(Role.OTHER_INDICATOR, "it gives the rates in another form, and is compared with them")
def other_form_of_the_rates(column: TableColumn) -> bool:
    return column.number in column.uses


@rule(Role.TOTAL, "its heading names a total over the ages")
def total_column(column: TableColumn) -> bool:
    return describe(column.name).total is Total.FERTILITY


@rule(Role.REMARK, "it holds no figures, and tells no populations apart")
def column_of_words(column: TableColumn) -> bool:
    return not column.has_figures


@rule(Role.REMARK, "it has no heading and is nearly empty, as a column for marks of footnotes is")
def marks_of_footnotes(column: TableColumn) -> bool:
    filled = column.table.columns[column.number].filled()
    return not column.table.is_named(column.number) and bool(filled.mean() < 0.1)


@rule(Role.OTHER_INDICATOR, "it holds row numbers, codes, errors or a summary measure")
def bookkeeping(column: TableColumn) -> bool:
    return is_bookkeeping(column.table, column.number)


@rule(Role.OTHER_INDICATOR, "it holds figures of another kind than those that are read")
def other_figures(column: TableColumn) -> bool:
    return column.table.is_named(column.number)


@rule(Role.NOT_UNDERSTOOD, "it holds figures, but it has no heading")
def figures_without_a_heading(column: TableColumn) -> bool:
    return True


def _uses(table: Table, layout: Layout) -> dict[int, ColumnUse | None]:
    """Return the use of each column that the layout takes.

    The figures of the other form have no use of their own.
    """
    uses = {
        i: use if use in layout.read else None
        for use, some in {**layout.uses, **layout.read}.items()
        for i in columns_of(some)
    }
    return uses if layout.measure is None else dict.fromkeys(uses, ColumnUse.VALUES)


def _refuse_a_lost_age(table: Table, layout: Layout, options: ReadOptions) -> None:
    """Refuse a column that stands where the next age would be, unless its use is stated."""
    stated = {layout.classes, *(layout.ids if options.get("id_columns") is not None else ())}
    for i in (i for i, x in table.account.columns.items() if x.doubtful and i not in stated):
        raise InputError(
            f"{table.source}: column {as_written(table.names[i])} has figures where the next age "
            "group would be, but its heading is no age. If it is one, write it like 15-19 or 45+",
            way("if it is not", id_columns=term_for(sorted({*layout.ids, i}), table.names)),
        )


def _refuse_lost_headings(table: Table, layout: Layout, unnamed: list[int]) -> None:
    """Refuse figures with no heading, if nothing in the headings says that the others differ."""
    figures = layout.uses[layout.main]
    are_populations = len(figures) > 1 or figures[0].heading_info.measure is Measure.UNSAID
    falls = profile_of(table, figures[0], layout.measure).falls
    unnamed = [i for i in unnamed if profile_of(table, ColumnGroup("", (i,))).falls == falls]
    if unnamed and are_populations and layout.main is ColumnUse.VALUES and layout.measure is None:
        read = columns_of(figures)
        raise InputError(
            f"{table.source}: column {unnamed[0] + 1} has figures but no heading",
            way("to leave it out", value_column=term_for(read, table.names)),
            way("to read it too", value_column=term_for(sorted(read + unnamed), table.names)),
        )


def judge_columns(table: Table, layout: Layout, subject: ReadSpec, options: ReadOptions) -> None:
    """Complete the account of the columns, and say which of them were left out."""
    if not subject.only_lists_cells:
        _refuse_a_lost_age(table, layout, options)
    uses, judged = _uses(table, layout), table.account.columns
    used = {table.age_column, layout.measure, *layout.ids, *uses}
    left_out, unnamed = [], []
    for i in range(len(table.heading.names)):
        name, earlier = table.names[i], judged.pop(i, None)
        if i not in used and not table.is_named(i) and not table.columns[i].filled().any():
            continue
        if earlier and (earlier.rule.role is Role.NOT_UNDERSTOOD or i not in used):
            judged[i] = earlier
        else:
            judged[i] = Judgement.of(RULES.first_for(TableColumn(table, layout, uses, i)), name)
        if judged[i].rule is figures_without_a_heading:
            unnamed.append(i)
        if i not in used and name not in subject.also_read:
            left_out.append(name)
    if unnamed and options.get("value_column") is None and not subject.only_lists_cells:
        _refuse_lost_headings(table, layout, unnamed)
    if left_out:
        note(f"{table.source}: ignored column {some_of(left_out, 10)}")
