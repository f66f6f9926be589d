"""Proportions ever married, from a census table of the population by marital status.

The reader gives each status as a population of its own. Here those of one place are put together.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...advice import way
from ...common import InputError, note, some_of
from ...observed.batch import Batch
from ...observed.populations import Observed, Quantity
from ..checks.figures import Figures
from ..layout.cut import Piece
from ..layout.statuses import are_statuses
from ..sources.grid import groups_of
from ..tidy.source import Source
from ..words.description import Measure, describe
from ..words.marital_status import without_status
from ..words.topics import words
from .status_sums import (
    RENAME,
    Married,
    Status,
    StatusFigures,
    StatusOptions,
    ever_married,
)

EMPTY_STATUS = "a status has no figures at all, and is taken to be zero"
_SINGLE = (Status.NEVER_MARRIED, Status.NOT_MARRIED)


class StatusRow(NamedTuple):
    """The figures of one status in one place: a row of a part."""

    label: str
    status: Status | None
    part: Observed
    row: int


def column_of_statuses(source: Source) -> str | None:
    ids, single = source.values.ids, source.context.subject.never_married
    return next((x for x in ids.columns if are_statuses(ids[x].unique().tolist(), single)), None)


def _groups_of_labels(source: Source, labels: Sequence[str]) -> dict[str, str]:
    """Tell the statuses of several populations apart, as in "Male single" and "Female single".

    A lone "per cent married" among counts belongs to none of them.
    """
    single = [label for label in labels if source.status_of(label) is Status.NEVER_MARRIED]
    names = [set(without_status(label).split()) for label in single] or [set()]
    names = [own - set.intersection(*names) for own in names]

    def group_of(label: str) -> str:
        fitting = [" ".join(sorted(x)) for x in names if x <= set(words(label).split())]
        return max(fitting, key=lambda x: (len(x.split()), not describe(x).total), default=label)

    has_shares = not single or any(describe(x).measure is Measure.SHARE for x in single)
    return {
        x: group_of(x) for x in labels if has_shares or describe(x).measure is not Measure.SHARE
    }


def _places(source: Source, column: str) -> tuple[pd.DataFrame, list[list[int]]]:
    """Return the identifiers of each place, and the populations that are its statuses.

    A note on one status does not part it from the others.
    """
    ids = source.values.ids
    groups = _groups_of_labels(source, ids[column].unique().tolist())
    if strays := [label for label in ids[column].unique() if label not in groups]:
        note(f"{source.name}: left out {some_of(strays, 3)}, since the statuses are not shares")
    ids = ids[ids[column].isin(list(groups))]
    notes = [x for x in ids.columns if x != column and describe(x).is_about_a_value]
    notes = [] if ids.drop(columns=notes).duplicated().any() else notes
    ids = ids.assign(**{column: ids[column].map(groups)})
    each = ids.groupby([name for name in ids.columns if name not in notes], sort=False)
    members = [own.tolist() for own in groups_of(np.array(each.ngroup(), np.int64))]
    places = ids.iloc[[own[0] for own in members]].reset_index(drop=True)
    for name in notes:
        places[name] = (
            each[name].agg(lambda cells: "; ".join(filter(None, cells.unique()))).to_numpy()
        )
    if len(set(groups.values())) == 1:
        places = places.drop(columns=column)
    return places, [ids.index[own].tolist() for own in members]


def _at_the_ages_of(single: Observed, other: StatusRow) -> StatusFigures:
    part = other.part
    inside = (part.end > single.start[0]) & (part.start < single.end[-1])
    by_age = dict(zip(part.labels, part.values[other.row].tolist(), strict=True))
    if not set(np.array(part.labels)[inside]) <= set(single.labels):
        raise InputError(f"the age groups of {other.label} are not those of the never married")
    figures = np.array([by_age.get(label, np.nan) for label in single.labels])
    return StatusFigures(other.label, other.status, np.nan_to_num(figures), np.isnan(figures))


def _married(
    each: Sequence[StatusRow], single: StatusRow, stated: StatusOptions, in_rows: bool
) -> Married:
    """Add up the statuses of one population.

    A label among the statuses is one of them, but another column may hold anything.
    """
    rows = [_at_the_ages_of(single.part, one) for one in each]
    place_of = partial(single.part.origin.place, single.row)
    young = single.part.start < 25
    married, unknown = ever_married(rows, stated, young, place_of)
    if unknown and in_rows:
        raise InputError(f"{unknown[0]!r} is no marital status that is known; {RENAME}")
    if unknown:
        known = [one.label for one in each if one.label not in unknown]
        raise InputError(
            f"{unknown[0]!r} is no marital status that is known; {RENAME}",
            way("if those women have married", never_married=single.label),
            way("if it is no status", value_column=known),
        )
    return married


def _without_wider_groups(source: Source, covered: list[Piece]) -> Source:
    """Drop from every status the age groups, such as 15+, that the never married do not need.

    A status that has no row for ages 15-19 would otherwise take 15+ as its first group.
    """
    unneeded = [{label.text for label in piece.labels} for piece in covered]
    wider = set.intersection(*unneeded)
    pieces = [
        piece.at_labels([i for i, label in enumerate(piece.labels) if label.text not in wider])
        for piece in source.values.pieces
    ]
    return replace(source, cuts={source.main: replace(source.values, pieces=pieces)})


def _parts(
    places: pd.DataFrame, found: Mapping[int, tuple[StatusRow, Married]]
) -> Iterator[Observed]:
    """Put together the places that have the same age groups, and counts or shares alike."""
    alike: dict[tuple[Observed, bool], list[int]] = defaultdict(list)
    for place, (single, married) in found.items():
        alike[single.part, married.women is None].append(place)
    for (part, are_shares), which in alike.items():
        singles, results = zip(*(found[place] for place in which), strict=True)
        yield replace(
            part.part(np.array([single.row for single in singles])),
            ids=places.iloc[which],
            values=np.array([x.ever for x in results]),
            exposure=None if are_shares else np.array([x.women for x in results]),
            quantity=Quantity.EVER_MARRIED,
        )


def read_statuses(source: Source, column: str, kind: str | None) -> Batch:
    """Return the proportions ever married, with the numbers of women if the table has counts."""
    labels = source.values.ids[column].tolist()
    statuses = list(map(source.status_of, labels))
    is_single = np.array([status in _SINGLE for status in statuses])
    read = source.figures(counted=True)
    if covered := [piece for piece in read.covered if is_single[piece.populations].any()]:
        source = _without_wider_groups(source, covered)
        read = source.figures(counted=True)
    series = {
        i: StatusRow(labels[i], statuses[i], part, row)
        for part in read.parts
        for row, i in enumerate(part.ids.index)
    }
    places, members = _places(source, column)
    is_named = source.context.subject.never_married is not None
    in_rows = column in source.context.column_names
    figures, found = Figures(covered=covered, flagged=read.flagged), {}
    doubts: list[InputError] = []
    for place, own in enumerate(members):
        each = [series[i] for i in own if i in series]
        single = next((i for i in own if i in series and is_single[i]), None)
        try:
            for i in (i for i in own if i in read.errors and (in_rows or statuses[i])):
                raise InputError(read.errors[i])
            if single is None:
                raise InputError("there are no figures of the never married")
            heading_info = describe(f"{source.title} {source.description.text(single)}")
            stated = StatusOptions(
                kind, is_named, heading_info.mentions(Measure.SHARE), heading_info.scale > 1
            )
            married = _married(each, series[single], stated, in_rows)
        except InputError as error:
            if error.ways_forward:
                doubts.append(error)
            figures.errors[place] = error.cause
            continue
        if len(each) < len(own) and Status.ANY not in (one.status for one in each):
            married.notes.append(EMPTY_STATUS)
        if single in read.shortened:
            figures.shortened[place] = read.shortened[single]
        found[place] = series[single], married

    if doubts and not found:
        raise InputError(f"{source.name}: {doubts[0].cause}", *doubts[0].ways_forward)
    figures.parts = list(_parts(places, found))
    cut = source.values.renumbered(places, [own[0] for own in members])
    keys = [name for name in source.key_columns if name in places]
    batch = replace(source, cuts={source.main: cut}, key_columns=keys).parse(figures)
    for text in dict.fromkeys(text for _, married in found.values() for text in married.notes):
        note(f"{batch.where_all([i for i, (_, x) in found.items() if text in x.notes])}: {text}")
    return batch
