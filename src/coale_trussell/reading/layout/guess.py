"""Guessing the layout, where the user has not stated it."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TypeVar

import numpy as np

from ...common import Floats, InputError
from ..options import ReadOptions, as_list
from ..sources.grid import Column, combined, count_of
from ..words.description import Measure, Sex, describe
from ..words.numbers import is_missing, is_year, to_number
from ..words.topics import words
from .column_roles import is_bookkeeping
from .keys import keys_of_blocks, keys_of_rows
from .names import columns_named, matching
from .second_measure import MOST_MEASURES, with_second_measure
from .selection import is_asked_for
from .statuses import with_statuses
from .subject import Layout, Subject
from .table import Table

Item = TypeVar("Item")
_OPTIONS = ("value_column", "births_column", "exposure_column")


def _stated(table: Table, options: ReadOptions) -> Layout:
    """What the options say. A name that is no heading may be a label in a column of measures."""
    given = (
        options.get("value_column"),
        options.get("births_column"),
        options.get("exposure_column"),
    )
    columns: list[list[int]] = [[], [], []]
    labels: list[list[str]] = [[], [], []]
    measure = None
    for n, terms in enumerate(map(as_list, given)):
        for term in terms:
            holders = [] if matching(term, table.names) else _columns_holding(table, term)
            if holders and measure in (None, *holders):
                measure = holders[0] if measure is None else measure
                labels[n] += [x for x in table.columns[measure].texts if words(x) == words(term)]
            else:
                option = "--" + _OPTIONS[n].replace("_", "-")
                columns[n] += columns_named([term], table.names, option)
    chosen = [i for some in columns for i in some]
    if table.age_column in chosen or len(set(chosen)) < len(chosen):
        raise InputError(f"{table.source}: the options give one column two meanings")
    for i in chosen if table.age_column is None else ():
        if i >= len(table.label_of) or table.label_of[i] < 0:
            raise InputError(
                f"{table.source}: the ages are in the heading, and {table.names[i]} is not one; "
                "if they are in a column, give --age-column"
            )
    values, births, exposure = columns
    return Layout(
        table.heading.rows,
        table.age_column,
        [],
        values,
        births,
        exposure,
        measure,
        value_labels=labels[0],
        births_labels=labels[1],
        exposure_labels=labels[2],
    )


def _columns_holding(table: Table, label: str) -> list[int]:
    few = ((i, x.texts) for i, x in enumerate(table.columns) if len(x.texts) <= MOST_MEASURES)
    return [i for i, texts in few if words(label) and words(label) in map(words, texts)]


def _is_spoilt(table: Table, column: Column) -> bool:
    """Tell a column that varies as figures do and has some, though most cells are no numbers."""
    varied = count_of(column.take(slice(1000)).kinds) > min(len(table.labels), 1000) / 2
    return varied and bool(column.figures().any())


def _holds_figures(table: Table, i: int, measure: Measure) -> bool:
    column, name = table.columns[i], table.names[i]
    if measure is Measure.UNSAID and describe(name).is_age:
        return False
    if (
        measure is not Measure.UNSAID
        and measure is not Measure.SUMMARY
        and not describe(name).is_about_a_value
    ):
        readable = column.is_numeric() or len(table.columns) == 2 or _is_spoilt(table, column)
        return readable and (
            measure is not Measure.EXPOSURE or not column.where(is_missing, False).all()
        )
    if not (table.is_named(i) or column.filled().any()) or is_bookkeeping(table, i):
        return False
    return is_year(name) or column.is_numeric() or bool(column.figures().sum() > 1)


def _at_fertile_ages(table: Table, i: int) -> tuple[Floats, Floats]:
    """Return the age and the figure of a column's first rows at ages 15-49."""
    starts = np.array([x.age.position if x.age else 0 for x in table.labels])[table.label_of[:2000]]
    rows = np.flatnonzero((starts >= 15) & (starts < 50))
    numbers = [to_number(table.columns[i].text(row)) or np.nan for row in rows.tolist()]
    return starts[rows], np.array(numbers)


def _is_flat(ages: Floats, numbers: Floats) -> bool:
    """Tell numbers of women from fertility, which falls to almost nothing by the oldest ages."""
    known = np.isfinite(numbers)
    old, young = numbers[known & (ages >= 45)], numbers[known & (ages < 35)]
    return bool(len(old) and len(young) and old.mean() > max(0.3 * young.mean(), 20))


def _without_counts(table: Table, columns: list[int]) -> tuple[list[int], list[int]]:
    """Among a few columns whose headings say nothing, tell the schedules from their counts.

    Return the schedules, and any numbers of women beside which these could themselves be births.
    """
    if not 1 < len(columns) <= 5 or any(is_year(table.names[i]) for i in columns):
        return columns, []
    read = {i: _at_fertile_ages(table, i) for i in columns}
    women = [i for i in columns if _is_flat(*read[i])]
    figures = {i: np.nan_to_num(read[i][1]) for i in columns if i not in women}
    if not women or not figures:
        return columns, []

    def is_the_births_of(births: int, rates: int) -> bool:
        ratio = np.nansum(figures[rates] * read[women[0]][1]) / max(figures[births].sum(), 1e-9)
        return births != rates and bool(np.isclose(ratio, [1, 1e3, 1e4], rtol=0.03).any())

    schedules = [i for i in figures if not any(is_the_births_of(i, other) for other in figures)]
    could_be_births = len(schedules) == len(figures) and any(
        not (x % 1).any() for x in figures.values()
    )
    return schedules or list(figures), women if could_be_births else []


def _choose(
    measures: Mapping[Item, Measure],
    text: Callable[[Item], str],
    subject: Subject,
    options: ReadOptions,
    counts_first: bool,
) -> tuple[list[Item], list[Item], list[Item]]:
    """Choose the values, or else the births and their exposure, among columns or among rows."""

    def having(*wanted: Measure) -> list[Item]:
        return [item for item, measure in measures.items() if measure in wanted]

    unsaid, rates = having(Measure.UNSAID, Measure.VALUE), having(Measure.RATE)
    births, exposure = having(Measure.EVENTS), having(Measure.EXPOSURE)
    if subject.is_fertility:
        exposure = [x for x in exposure if describe(text(x)).sex in (None, Sex.WOMEN)] or exposure
    if births and not exposure:
        exposure = [x for x in unsaid if describe(text(x)).may_be_exposure][:1]
    if options.get("exposure_file") is not None or as_list(options.get("exposure_column")):
        return [], births or unsaid, []
    lone_count = len(unsaid) == 1 and describe(text(unsaid[0])).may_be_a_count
    if exposure and lone_count and not births and not rates:
        births = unsaid
    rates_and_shares = having(Measure.RATE, Measure.SHARE)
    asked = any(is_asked_for(text(x), options.get("select")) for x in rates_and_shares)
    if subject.counts and births and exposure and (counts_first or not (asked or rates)):
        return [], births, exposure
    if asked:  # --select will choose among them
        return rates_and_shares, [], []
    tiers = subject.wanted
    if options.get("unit") in ("percent", "share"):
        tiers = ({Measure.SHARE}, *tiers)
    wanted = next(filter(None, (having(*tier) for tier in tiers)), [])
    if wanted and wanted == births:
        return [], births, []
    return wanted or having(Measure.UNSAID), [], []


def _other_form(
    measures: Mapping[Item, Measure],
    text: Callable[[Item], str],
    values: list[Item],
    births: list[Item],
    subject: Subject,
) -> tuple[list[Item], list[Item], list[Item]] | None:
    """If a table has both fertility rates and their counts, return whichever is not being read."""

    def having(wanted: Measure) -> list[Item]:
        return [item for item, measure in measures.items() if measure is wanted]

    def is_of_fertility(item: Item) -> bool:
        rest = describe(text(item)).qualifier
        plain = describe(text(item)).of_fertility or not rest or is_year(rest)
        return plain and describe(text(item)).of_wives == subject.marital

    rates = list(filter(is_of_fertility, having(Measure.RATE)))
    events, exposure = having(Measure.EVENTS), having(Measure.EXPOSURE)
    if not subject.is_fertility or not rates:
        return None
    if births and set(events) <= set(births):
        return rates, [], []
    if values == rates and events and exposure:
        return [], events, exposure
    return None


def _with_other_form(table: Table, layout: Layout, subject: Subject) -> Layout:
    plain = Layout(layout.header_rows, layout.age, layout.ids, measure=layout.measure)
    if layout.measure is not None:
        labels = table.columns[layout.measure].as_text().texts
        in_rows = {text: subject.measure_of_label(text) for text in labels}
        if rows := _other_form(in_rows, str, layout.value_labels, layout.births_labels, subject):
            plain = replace(plain, values=layout.values, value_labels=rows[0])
            other = replace(plain, births_labels=rows[1], exposure_labels=rows[2])
            return replace(layout, other_form=other)
    elif layout.births:
        free = set(table.figure_columns) - {table.age_column, *layout.ids, *layout.second_measure}
        measures = {i: subject.measure_of(table.meaning(i)) for i in sorted(free)}
        measures = {i: x for i, x in measures.items() if table.columns[i].is_numeric()}
        if columns := _other_form(measures, table.meaning, [], layout.births, subject):
            return replace(layout, other_form=replace(plain, values=columns[0]))
    return layout


def _may_name_measures(column: Column) -> bool:
    """A column of notes may speak of births and women too, but most of its cells are empty."""
    few = 1 < len(column.texts) <= MOST_MEASURES
    return few and not column.is_numeric() and bool(column.filled().mean() > 0.75)


def _with_measures(table: Table, layout: Layout, subject: Subject, options: ReadOptions) -> Layout:
    """If a column names several measures, its labels say what the figures are."""
    used = {table.age_column, *layout.values}
    found = []
    for i, column in enumerate(table.columns):
        if i not in used and _may_name_measures(column):
            measures = {text: subject.measure_of_label(text) for text in column.as_text().texts}
            stated = set(measures.values()) - {Measure.UNSAID, Measure.VALUE}
            named = describe(table.names[i]).names_measures and Measure.UNSAID in measures.values()
            mostly = 2 * list(measures.values()).count(Measure.UNSAID) <= len(measures)
            several = len(stated) > 1 and (mostly or named)
            if several or (stated - {Measure.EXPOSURE} and named):
                found.append((len(stated), -i, measures))
    if not found:
        return layout
    _, i, measures = max(found)
    if any(
        describe(text).of_fertility and measure is Measure.RATE
        for text, measure in measures.items()
    ):
        others = [
            x
            for x, measure in measures.items()
            if measure is Measure.RATE and not describe(x).of_fertility
        ]
        measures |= {
            x: Measure.SUMMARY for x in others if not is_asked_for(x, options.get("select"))
        }
    values, births, exposure = _choose(
        measures, str, subject, options, counts_first=subject.marital
    )
    if not values and not births:
        return layout
    labels = {"value_labels": values, "births_labels": births, "exposure_labels": exposure}
    return replace(layout, measure=-i, **labels)  # type: ignore[arg-type]


def _among_other_labels(
    table: Table, layout: Layout, subject: Subject, options: ReadOptions
) -> Layout:
    """Where the second measure has a label, the first is among the other labels of its column."""
    if layout.measure is None or layout.value_labels or layout.births_labels:
        return layout
    others = set(table.columns[layout.measure].as_text().texts) - set(layout.second_labels)
    measures = {text: subject.measure_of(text) for text in sorted(others)}
    values, births, exposure = _choose(measures, str, subject, options, counts_first=False)
    if not values and not births:
        raise InputError(f"{table.source}: no rows of rates or births; --value-column names them")
    return replace(layout, value_labels=values, births_labels=births, exposure_labels=exposure)


def _without_measures(table: Table, ids: list[int], measure: int) -> list[int]:
    """A column that changes only with the measure, such as its code, identifies no population."""
    kinds = table.columns[measure].kinds

    def follows(i: int) -> bool:
        own = table.columns[i].kinds
        return bool(own.any()) and count_of(combined(kinds, own)) == count_of(kinds)

    return [i for i in ids if not follows(i)]


def _with_figures(
    table: Table,
    layout: Layout,
    figures: dict[int, Measure],
    subject: Subject,
    options: ReadOptions,
) -> Layout:
    """Add the columns of figures that the options have not named."""
    if layout.values or layout.births:
        if layout.births and not layout.exposure and options.get("exposure_file") is None:
            exposure = [i for i, measure in figures.items() if measure is Measure.EXPOSURE]
            weak = [i for i in figures if describe(table.meaning(i)).may_be_exposure]
            return replace(layout, exposure=exposure or weak[:1])
        return layout
    if layout.measure is not None:
        named = [i for i, measure in figures.items() if measure is Measure.VALUE]
        return replace(layout, values=named or list(figures))
    values, births, exposure = _choose(figures, table.meaning, subject, options, True)
    titles = " ".join(cell for row in table.heading.titles for cell in row.filled)
    if not (values or births or layout.exposure) and (
        table.age_column is None or describe(titles).mentions(Measure.RATE)
    ):
        values = list(figures)  # such as "Island females", under a title that says they are rates
    return replace(layout, values=values, births=births, exposure=layout.exposure or exposure)


def guess_layout(table: Table, subject: Subject, options: ReadOptions) -> tuple[Layout, str]:
    """Return the layout, and the name of any column of exposure that the values leave unused."""
    layout = _stated(table, options)
    if subject.second_measure:
        layout = with_second_measure(table, layout, subject.second_measure)
        if subject.second_measure.is_required or layout.second_labels:
            layout = _among_other_labels(table, layout, subject, options)
    if subject.of_marriages:
        layout = with_statuses(table, layout, options)
    taken = {table.age_column, *layout.values, *layout.births, *layout.exposure}
    taken |= set(layout.second_measure)
    long = table.age_column is not None
    measures = {
        i: subject.measure_of(table.meaning(i)) for i in table.figure_columns if i not in taken
    }
    if options.get("id_columns") is not None:
        ids = columns_named(as_list(options.get("id_columns")), table.names, "--id-columns")
    else:
        ids = keys_of_blocks(table, measures, subject) if long else keys_of_rows(table)
    if taken & set(ids):
        raise InputError(f"{table.source}: the options give one column two meanings")

    figures = {
        i: measures[i]
        for i in sorted(measures.keys() - set(ids))
        if not long or _holds_figures(table, i, measures[i])
    }
    guessed = not layout.values
    layout = _with_figures(table, layout, figures, subject, options)
    exposed = [i for i, measure in figures.items() if measure is Measure.EXPOSURE]
    if (
        long
        and guessed
        and subject.is_fertility
        and all(figures[i] is Measure.UNSAID for i in layout.values)
    ):
        values, women = _without_counts(table, layout.values)
        layout, exposed = replace(layout, values=values), exposed + women
    chosen = layout.values + layout.births
    if not chosen:
        raise InputError(
            f"{table.source}: no column of {'births' if layout.exposure else 'numbers'} stands "
            "beside the ages; --value-column or --births-column names one"
        )
    neutral = (Measure.UNSAID, Measure.VALUE)
    unsaid = all(subject.measure_of(table.meaning(i)) in neutral for i in chosen)
    if layout.measure is None and unsaid and layout.values and not layout.has_statuses:
        layout = _with_measures(table, layout, subject, options)
    if layout.measure is not None:
        ids = _without_measures(table, ids, layout.measure)
    unused = [i for i in exposed if long and layout.values and i not in layout.values]
    unused_name = table.names[unused[0]] if unused and options.get("value_column") is None else ""
    return _with_other_form(table, replace(layout, ids=ids), subject), unused_name
