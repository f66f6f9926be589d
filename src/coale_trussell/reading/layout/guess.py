"""Guessing the layout, where the user has not stated it."""

from collections.abc import Sequence

import numpy as np

from ...common import InputError
from ..options import ReadOptions
from ..sources.grid import Column, count_of
from ..words.description import Measure, Sex, describe
from ..words.numbers import is_missing, is_year
from .bystanders import without_bystanders
from .choice import Choice
from .column_roles import is_bookkeeping
from .keys import keys_of_blocks, keys_of_rows
from .left_out import reconsidered
from .measure_rows import column_of_measures, layout_in_rows
from .pairs import partners_by_words
from .profiles import profile_of, without_counts
from .sexes import with_the_sexes_together
from .stated import StatedColumns, stated_layout
from .statuses import are_statuses
from .strays import refuse_stray_words, without_stray_statuses
from .subject import ReadSpec
from .table import Table
from .uses import ColumnGroup, ColumnUse, Layout, by_heading, columns_of


def _is_spoilt(table: Table, column: Column) -> bool:
    """Tell a column that varies as figures do and has some, though most cells are no numbers."""
    varied = count_of(column.take(slice(1000)).kinds) > min(len(table.labels), 1000) / 2
    return varied and bool(column.figures().any())


def _holds_figures(table: Table, i: int, measure: Measure) -> bool:
    column, heading_info = table.columns[i], describe(table.names[i])
    if measure is Measure.UNSAID and heading_info.is_age:
        return False
    if measure not in (Measure.UNSAID, Measure.SUMMARY) and not heading_info.is_about_a_value:
        readable = column.is_numeric() or len(table.columns) == 2 or _is_spoilt(table, column)
        is_empty = measure is Measure.EXPOSURE and column.where(is_missing, False).all()
        return readable and not is_empty
    if not (table.is_named(i) or column.filled().any()) or is_bookkeeping(table, i):
        return False
    return is_year(table.names[i]) or column.is_numeric() or bool(column.figures().sum() > 1)


def _figures(table: Table, columns: list[int], subject: ReadSpec) -> dict[ColumnGroup, Measure]:
    """Say what each column of figures measures.

    With no births beside it, a heading such as "All women" may name a population.
    """
    measures = {one: subject.measure_of(one.text) for one in by_heading(table, columns)}
    if subject.of_marriages:
        return without_stray_statuses(table, measures, subject)
    if not subject.is_fertility or subject.is_exposure:
        return measures
    if Measure.EVENTS in measures.values():
        return measures
    women = [one for one, measure in measures.items() if measure is Measure.EXPOSURE]
    named_so = [one for one in women if profile_of(table, one).is_of_fertility]
    return measures | dict.fromkeys(named_so, Measure.UNSAID)


def _check(
    table: Table, layout: Layout, stated: StatedColumns, subject: ReadSpec, options: ReadOptions
) -> None:
    second = subject.second_measure
    if second and second.is_required and ColumnUse.SECOND_MEASURE not in layout.uses:
        raise InputError(
            f"{table.source}: found no column of {second.what}; {second.option} names it"
            + second.otherwise
        )
    if layout.main not in layout.uses:
        what = "births" if layout.main is ColumnUse.EVENTS else "numbers"
        raise InputError(
            f"{table.source}: no column of {what} stands beside the ages; --value-column or "
            "--births-column names one"
        )
    has_exposure = ColumnUse.EXPOSURE in (*stated.columns, *stated.labels)
    if layout.main is ColumnUse.VALUES and (
        has_exposure or options.get("exposure_file") is not None
    ):
        raise InputError(f"{table.source}: exposure goes with --births-column, not with values")


def _refuse_others_women(
    table: Table, births: Sequence[ColumnGroup], stated: Sequence[ColumnGroup], choice: Choice
) -> None:
    others = [
        x
        for x in choice.free
        if x.heading_info.mentions(Measure.EXPOSURE) or x.heading_info.may_be_exposure
    ]
    women = [*stated, *(one for one in others if one.heading_info.sex is not Sex.MEN)]
    for one, own in zip(births, partners_by_words(births, women) or (), strict=False):
        if own >= len(stated):
            raise InputError(
                f"{table.source}: {one.text!r} has women of its own, {women[own].text!r}. Give "
                "--exposure-column one column for each of births, or choose with --births-column"
            )


def _counts_before_their_shares(
    table: Table, main: ColumnUse, uses: dict[ColumnUse, Sequence[ColumnGroup]], choice: Choice
) -> tuple[ColumnUse, dict[ColumnUse, Sequence[ColumnGroup]]]:
    """Read a column of marriages in place of the column that only gives it as percentages."""
    counts = [one for one in choice.having(Measure.EVENTS) if one.heading_info.of_marriages]
    if len(counts) == len(uses[main]) == 1 and uses[main] == choice.having(Measure.SHARE):
        marriages, shares = (profile_of(table, x).figures for x in (counts[0], uses[main][0]))
        if np.allclose(shares, 100 * marriages / max(np.nansum(marriages), 1), rtol=0.05, atol=0.5):
            return ColumnUse.EVENTS, {ColumnUse.EVENTS: counts}
    return main, uses


def _layout_in_columns(
    table: Table, ids: list[int], stated: StatedColumns, choice: Choice
) -> Layout:
    main, uses = choice.uses({use: by_heading(table, x) for use, x in stated.columns.items()})
    women = choice.having(Measure.EXPOSURE)
    if ColumnUse.EXPOSURE in stated.columns and ColumnUse.EVENTS not in stated.columns:
        _refuse_others_women(
            table, uses.get(ColumnUse.EVENTS, ()), uses[ColumnUse.EXPOSURE], choice
        )
    titles = describe(" ".join(cell for row in table.heading.titles for cell in row.filled))
    could_be_names = table.age_column is None or titles.mentions(Measure.RATE)
    if main is ColumnUse.VALUES and main not in uses and could_be_names and choice.free:
        uses[main] = list(choice.free)  # such as "Island females"
    elif choice.subject.is_fertility and uses.get(ColumnUse.VALUES) == choice.having(
        Measure.UNSAID
    ):
        uses[ColumnUse.VALUES], unnamed_women = without_counts(table, uses[ColumnUse.VALUES])
        women += unnamed_women
    elif (
        choice.subject.is_fertility and main is ColumnUse.EVENTS and ColumnUse.EXPOSURE not in uses
    ):
        women += [x for x in choice.having(Measure.UNSAID) if profile_of(table, x).is_of_women]
    elif choice.subject.of_marriages and uses.get(main):
        main, uses = _counts_before_their_shares(table, main, uses, choice)
        highest = profile_of(table, uses[main][0]).peak
        women += [x for x in choice.having(Measure.UNSAID) if profile_of(table, x).peak > highest]
    return Layout(
        ids, uses, main, unused_exposure=[x for x in women if x not in uses.get(main, ())]
    )


def _measure(table: Table, stated: StatedColumns, layout: Layout, choice: Choice) -> int | None:
    """Return the column of measures, unless the headings have settled everything."""
    subject, chosen = choice.subject, [one.text for one in layout.uses.get(layout.main, ())]
    has_statuses = subject.of_marriages and are_statuses(chosen, subject.never_married)
    if stated.measure is not None or has_statuses or ColumnUse.SECOND_MEASURE in layout.uses:
        return stated.measure
    are_neutral = {subject.measure_of(text) for text in chosen} <= {Measure.UNSAID, Measure.VALUE}
    is_open = layout.main is ColumnUse.VALUES and bool(chosen) and are_neutral
    return column_of_measures(table, stated, subject, choice.options, is_open)


def _all_figures(table: Table, layout: Layout, columns: list[int]) -> list[ColumnGroup]:
    """List the figures under every heading, or under every label if the measures are rows."""
    if layout.measure is None:
        numeric = [i for i in columns if table.is_named(i) and table.columns[i].is_numeric()]
        return by_heading(table, columns if table.age_column is None else numeric)
    values = tuple(columns_of(layout.uses.get(layout.main, ())))
    labels = table.columns[layout.measure].as_text().texts if values else ()
    return [ColumnGroup(label, values) for label in labels]


def guess_layout(table: Table, subject: ReadSpec, options: ReadOptions) -> Layout:
    stated, long = stated_layout(table, subject, options), table.age_column is not None
    named = [i for some in stated.columns.values() for i in some]
    others = sorted(set(table.figure_columns) - {table.age_column, *named})
    measures = {i: subject.measure_of(table.meaning(i)) for i in others}
    ids = stated.ids
    if ids is None:
        ids = keys_of_blocks(table, measures, subject) if long else keys_of_rows(table)
    others = sorted(set(others) - set(ids))
    figures = [i for i in others if not long or _holds_figures(table, i, measures[i])]
    choice = Choice(_figures(table, figures, subject), subject, options, False)

    layout = _layout_in_columns(table, ids, stated, choice)
    if (measure := _measure(table, stated, layout, choice)) is not None:
        guessed = choice.having(Measure.VALUE) or layout.uses.get(
            ColumnUse.VALUES, list(choice.free)
        )
        if values := named or columns_of(guessed):
            in_rows = layout_in_rows(table, measure, values, ids, stated, choice)
            layout = in_rows if in_rows.main in in_rows.uses or stated.labels else layout
    stated_uses, every = {*stated.columns, *stated.labels}, _all_figures(table, layout, others)
    if layout.main not in stated_uses:
        is_exposure_open = options.get("exposure_column") is None
        layout = reconsidered(table, layout, every, subject, is_exposure_open)
        layout = without_bystanders(table, layout, every, subject, options)
    _check(table, layout, stated, subject, options)
    refuse_stray_words(table, layout, every, subject, stated_uses)
    return with_the_sexes_together(table, layout, options)
