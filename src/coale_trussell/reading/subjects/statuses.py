"""Proportions ever married, from a census table of the population by marital status."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ...messages.errors import InputError
from ...messages.notes import note, some_of
from ...observed.batch import Batch
from ...observed.populations import Observed, Quantity
from ..options import as_list
from ..reader import report_what_is_left_out
from ..sources.grid import Column
from ..tidy.choice import Choice
from ..tidy.cross import CrossTable, are_statuses, status_of
from ..tidy.melt import Tidy
from ..tidy.parts import (
    Part,
    columns_of_labels,
    parts_by_heading,
    parts_by_label,
    parts_named,
    terms_for,
)
from ..tidy.selection import is_asked_for
from ..tidy.source import announce, layout_of, warn_of_short_populations
from ..tidy.subject import Subject
from ..words.description import Measure, describe
from ..words.marital_status import SINGLE, Status, without_status
from ..words.topics import words
from .status_sums import StatusFigures, StatusOptions, ever_married

EMPTY_STATUS = "a status has no figures at all, and is taken to be zero"


class Statuses(NamedTuple):
    """The statuses of a table, and the columns of their figures. `axis` names a column of them."""

    parts: list[Part]
    columns: list[Part]
    axis: str | None


def statuses_in(tidy: Tidy, subject: Subject, never_married: str | None) -> Statuses | None:
    """Find marital statuses in the headings or the rows, unless the options pick figures out."""
    context = tidy.context
    if not context.table or context.is_stated("births_column", "exposure_column", "exposure_file"):
        return None

    def are_wanted_together(labels: Sequence[str]) -> bool:
        proper = (x for x in labels if status_of(x, never_married) not in (None, Status.ANY))
        is_selected = (is_asked_for(label, context.options.get("select")) for label in proper)
        return are_statuses(labels, never_married) and not any(is_selected)

    headings = parts_by_heading(tidy)
    terms = as_list(context.options.get("value_column"))
    stated = [part for term in terms for part in parts_named(term, headings)]
    if terms and not stated:
        return None
    columns = stated or [x for x in headings if not (x.says.is_about_a_value or x.is_empty)]
    if are_wanted_together([part.name for part in columns]):
        return Statuses(columns, columns, None)
    for axis, labels in columns_of_labels(tidy).items():
        if are_wanted_together(labels.texts):
            columns = stated or next(iter(Choice(columns, {}, subject).uses.values()), columns)
            return Statuses(parts_by_label(tidy, axis, columns), columns, axis)
    return None


def _groups_of(labels: Sequence[str], singles: Sequence[str]) -> dict[str, str]:
    """Tell the statuses of several populations apart, as in "Male single" and "Female single".

    A lone "per cent married" among counts belongs to none of them.
    """
    names = [set(without_status(label).split()) for label in singles] or [set()]
    names = [own - set.intersection(*names) for own in names]

    def group_of(label: str) -> str:
        fitting = [" ".join(sorted(x)) for x in names if x <= set(words(label).split())]
        return max(fitting, key=lambda x: (len(x.split()), not describe(x).total), default=label)

    has_shares = not singles or any(describe(x).measure is Measure.SHARE for x in singles)
    return {
        x: group_of(x) for x in labels if has_shares or describe(x).measure is not Measure.SHARE
    }


def _cross_table(
    tidy: Tidy, table: Statuses, never_married: str | None
) -> tuple[CrossTable, list[Part]]:
    """Put the statuses of each population together. Return them with the parts that are used."""
    labels = [part.name for part in table.parts]
    groups = _groups_of(
        labels, [x for x in labels if status_of(x, never_married) is Status.NEVER_MARRIED]
    )
    if strays := [label for label in labels if label not in groups]:
        note(
            f"{tidy.context.name}: left out {some_of(strays, 3)}, since the statuses are not shares"
        )
    parts = [part for part in table.parts if part.name in groups]
    names = list(dict.fromkeys(groups.values()))
    if table.axis and names[1:]:
        own = tidy.ids[table.axis]
        group = Column.of_texts(own.codes, (groups.get(x, "") for x in own.texts))
        tidy = replace(tidy, ids=tidy.ids | {table.axis: group}, beside=own)
    elif table.axis:
        tidy = replace(tidy, beside=tidy.ids[table.axis].followed_by(tidy.beside))
    else:
        tidy = replace(tidy, headings=[groups.get(x, "") for x in tidy.headings])
    each = ([np.where(groups[part.name] == x, part.series, -1) for x in names] for part in parts)
    series = [tidy.take(np.column_stack(numbers).ravel()) for numbers in each]
    return CrossTable(series, table.axis), parts


def _place_of_a_group(tidy: Tidy, series: int, labels: list[int], group: int) -> str:
    return tidy.place(series, labels[group])


def read_statuses(
    tidy: Tidy, table: Statuses, kind: str | None, never_married: str | None
) -> Batch:
    """Return the proportions ever married, with the numbers of women if every place has counts."""
    cross, parts = _cross_table(tidy, table, never_married)
    statuses = [status_of(part.name, never_married) for part in parts]
    singles = [n for n, status in enumerate(statuses) if status in SINGLE]
    says = describe(f"{tidy.context.title} {cross.series[singles[0]].text.text(0)}")
    stated = StatusOptions(
        kind,
        never_married is not None,
        says.mentions(Measure.SHARE),
        says.scale > 1,
        table.axis is not None,
    )
    batch, found, notes = cross.batch, [], defaultdict(list)
    for places, labels, start, end, figures in cross.blocks(singles):
        each = {}
        for row, place in enumerate(places.tolist()):
            rows = [
                StatusFigures(parts[n].name, statuses[n], np.nan_to_num(x[row]), np.isnan(x[row]))
                for n, x in figures.items()
            ]
            own = [x for x in rows if not x.lacking.all()]
            try:
                place_of = partial(_place_of_a_group, cross.first, place, labels)
                each[place] = married = ever_married(own, stated, start < 25, place_of)
            except InputError as error:
                cross.errors[place] = error._fault
                continue
            for text in married.notes:
                notes[text].append(place)
            if len(own) < len(rows) and Status.ANY not in (x.status for x in own):
                notes[EMPTY_STATUS].append(place)
        if each:
            which = np.array(list(each))
            ever = np.array([x.ever for x in each.values()])
            origin = cross.first.origin(which, labels, ever, np.zeros(len(which), bool))
            part = Observed(batch.ids.iloc[which], start, end, ever, Quantity.EVER_MARRIED, origin)
            found.append((part, [x.women for x in each.values()]))
    # One method must serve all the populations.
    are_counts = all(x is not None for _, women in found for x in women)
    report_what_is_left_out(tidy, table.columns)
    batch.settle(
        [replace(x, exposure=np.array(women) if are_counts else None) for x, women in found],
        cross.errors,
    )
    warn_of_short_populations(
        batch, {i: x for i, x in cross.shortened.items() if i not in cross.errors}
    )
    for text, concerned in notes.items():
        note(f"{batch.where_all(sorted(concerned))}: {text}")
    uses = {"value_column": terms_for(table.columns), "never_married": never_married, "kind": kind}
    figures_are = "counts" if are_counts else "shares"
    unit = f"{figures_are} by marital status; all but the never married have married"
    announce(batch, unit, layout_of(tidy.context, uses))
    return batch
