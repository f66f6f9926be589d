"""Guessing the layout, where the user has not stated it."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TypeVar

import numpy as np

from ...common import InputError, log
from ..numbers import is_missing, is_year
from ..options import ReadOptions, as_list
from ..sources.grid import combined, count_of
from ..vocabulary import says, words
from .heading import is_age_name
from .keys import keys_of_blocks, keys_of_rows, unmerge
from .names import columns_named, matching
from .second_measure import MOST_MEASURES, with_second_measure
from .selection import is_asked_for
from .subject import Layout, Measure, Subject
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


def _is_bookkeeping(table: Table, i: int) -> bool:
    """Row numbers, codes and errors: figures, but of no population."""
    name, column = "" if i in table.coded else table.names[i], table.columns[i]
    if any(map(is_year, words(name).split())) and not says(name, "about_a_value"):
        return False
    if says(name, "about_a_value", "summary") or words(name) in ("index", "unnamed 0"):
        return True
    if says(name, "year", "cohort", "code") and len(words(name).split()) == 1:
        return True
    first = [column.text(row) for row in range(min(len(table.grid.rows), 50))]
    if not all(text.isdecimal() for text in first):
        return False
    unnamed = not table.is_named(i) and i < (table.age_column or 0)
    return unnamed or bool((np.diff(list(map(float, first))) == 1).all())


def _holds_figures(table: Table, i: int, measure: Measure) -> bool:
    column, name = table.columns[i], table.names[i]
    if measure is Measure.UNSAID and is_age_name(name):
        return False
    if (
        measure is not Measure.UNSAID
        and measure is not Measure.SUMMARY
        and not says(name, "about_a_value")
    ):
        varied = count_of(column.take(slice(1000)).kinds) > min(len(table.labels), 1000) / 2
        readable = (
            column.is_numeric()
            or len(table.columns) == 2
            or (varied and bool(column.figures().any()))
        )
        return readable and (
            measure is not Measure.EXPOSURE or not column.where(is_missing, False).all()
        )
    if not (table.is_named(i) or column.filled().any()) or _is_bookkeeping(table, i):
        return False
    return is_year(name) or column.is_numeric() or bool(column.figures().sum() > 1)


def _choose(
    measures: Mapping[Item, Measure],
    text: Callable[[Item], str],
    subject: Subject,
    options: ReadOptions,
    counts_first: bool,
) -> tuple[list[Item], list[Item], list[Item]]:
    """The values, or else the births and their exposure, among columns or among measures."""

    def having(*wanted: Measure) -> list[Item]:
        return [item for item, measure in measures.items() if measure in wanted]

    unsaid = having(Measure.UNSAID, Measure.VALUE)
    births, exposure = having(Measure.EVENTS), having(Measure.EXPOSURE)
    if births and not exposure:
        exposure = [x for x in unsaid if says(text(x), "perhaps_exposure")][:1]
    if options.get("exposure_file") is not None or as_list(options.get("exposure_column")):
        return [], births or unsaid, []
    if exposure and not births and len(unsaid) == 1 and says(text(unsaid[0]), "perhaps_counts"):
        births = unsaid
    asked = [
        x
        for x in having(Measure.RATE, Measure.SHARE)
        if is_asked_for(text(x), options.get("select"))
    ]
    counted = subject.counts and births and exposure
    if counted and (counts_first or not (asked or having(Measure.RATE))):
        return [], births, exposure
    if asked:  # --select will choose among them
        return having(Measure.RATE, Measure.SHARE), [], []
    shares = [{Measure.SHARE}] * (options.get("unit") in ("percent", "share"))
    wanted = next(filter(None, (having(*tier) for tier in (*shares, *subject.wanted))), [])
    if wanted and wanted == births:
        return [], births, []
    return wanted or having(Measure.UNSAID), [], []


def _with_measures(table: Table, layout: Layout, subject: Subject, options: ReadOptions) -> Layout:
    """If a column names several measures, its labels say what the figures are."""
    used = {table.age_column, *layout.values}
    found = []
    for i, column in enumerate(table.columns):
        if i not in used and 1 < len(column.texts) <= MOST_MEASURES and not column.is_numeric():
            measures = {text: subject.measure_of_label(text) for text in column.as_text().texts}
            said = set(measures.values()) - {Measure.UNSAID, Measure.VALUE}
            named = says(table.names[i], "measure") and Measure.UNSAID in measures.values()
            mostly = 2 * list(measures.values()).count(Measure.UNSAID) <= len(measures)
            several = len(said) > 1 and (mostly or named)
            if several or (said - {Measure.EXPOSURE} and named):
                found.append((len(said), -i, measures))
    if not found:
        return layout
    _, i, measures = max(found)
    if any(
        says(text, "fertility") and measure is Measure.RATE for text, measure in measures.items()
    ):
        others = [
            x
            for x, measure in measures.items()
            if measure is Measure.RATE and not says(x, "fertility")
        ]
        measures |= {
            x: Measure.SUMMARY for x in others if not is_asked_for(x, options.get("select"))
        }
    values, births, exposure = _choose(
        measures, str, subject, options, counts_first=subject.marital
    )
    if not values and not births:
        return layout
    if left := [text for text in measures if text not in values + births + exposure]:
        log.info(f"{table.source}: left out the rows of {'; '.join(left[:5])}")
    labels = {"value_labels": values, "births_labels": births, "exposure_labels": exposure}
    return replace(layout, measure=-i, **labels)  # type: ignore[arg-type]


def _beside_others(table: Table, layout: Layout, subject: Subject, options: ReadOptions) -> Layout:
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


def guess_layout(table: Table, subject: Subject, options: ReadOptions) -> tuple[Layout, str]:
    """The layout, and the name of any column of exposure that stands unused beside the values."""
    unmerge(table)
    layout = _stated(table, options)
    if subject.second_measure:
        layout = _beside_others(
            table, with_second_measure(table, layout, subject.second_measure), subject, options
        )
    taken = {
        table.age_column,
        *layout.values,
        *layout.births,
        *layout.exposure,
        *layout.second_measure,
    }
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

    free = {i: measure for i, measure in measures.items() if i not in ids}
    figures = {
        i: measure for i, measure in free.items() if not long or _holds_figures(table, i, measure)
    }
    exposed = [i for i, measure in figures.items() if measure is Measure.EXPOSURE]
    if layout.measure is not None and not (layout.values or layout.births):
        named = [i for i, measure in figures.items() if measure is Measure.VALUE]
        layout = replace(layout, values=named or list(figures))
    elif not (layout.values or layout.births):
        values, births, exposure = _choose(figures, table.meaning, subject, options, True)
        if not long and not (values or births):
            values = list(figures)
        layout = replace(layout, values=values, births=births, exposure=layout.exposure or exposure)
    elif layout.births and not layout.exposure and options.get("exposure_file") is None:
        weak = [i for i in figures if says(table.meaning(i), "perhaps_exposure")]
        layout = replace(layout, exposure=exposed or weak[:1])
    chosen = layout.values + layout.births
    if not chosen:
        raise InputError(
            f"{table.source}: no column of {'births' if layout.exposure else 'numbers'} stands "
            "beside the ages; --value-column or --births-column names one"
        )
    unsaid = all(
        subject.measure_of(table.meaning(i)) in (Measure.UNSAID, Measure.VALUE) for i in chosen
    )
    if layout.measure is None and unsaid and layout.values:
        layout = _with_measures(table, layout, subject, options)
    if layout.measure is not None:
        ids = _without_measures(table, ids, layout.measure)
    if ignored := [
        table.names[i]
        for i in free
        if i not in chosen + layout.exposure and table.is_named(i) and i != layout.measure
    ]:
        some = ", ".join(ignored[:10]) + ", ..." * (len(ignored) > 10)
        log.info(f"{table.source}: ignored column {some}")
    unused = exposed and long and layout.values and options.get("value_column") is None
    return replace(layout, ids=ids), table.names[exposed[0]] if unused else ""
