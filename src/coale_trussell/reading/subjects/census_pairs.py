"""Pairing each place's successive censuses."""

from collections.abc import Iterator
from itertools import pairwise

import pandas as pd

from ...messages.notes import note
from ...observed.batch import Batch
from ...observed.over_time import ENDS, Interval, year_of
from ..words import vocabulary as v
from ..words.description import describe


def _steps(years: float) -> int | None:
    """Return the number of age groups in an interval of 5 or 10 years, to within a year."""
    return next((steps for steps in (1, 2) if abs(years - 5 * steps) <= 1 + 1e-9), None)


def _each_place(ids: pd.DataFrame, column: str) -> Iterator[list[tuple[float, int]]]:
    """Yield each place's censuses in order, as years and populations.

    A place is the same in every other identifier, so that two places can never be paired.
    """
    others = [name for name in ids.columns if name != column]
    for own in (x for _, x in ids.groupby(others, sort=False)) if others else [ids]:
        years = zip(map(year_of, own[column]), own.index.tolist(), strict=True)
        yield sorted((year, i) for year, i in years if year is not None)


def point_to_censuses(source: str, ids: pd.DataFrame) -> None:
    """Say so if a place has two censuses that could be used together."""
    for column in (name for name in ids.columns if describe(name).is_year or v.CENSUS.is_in(name)):
        pairs = (pair for place in _each_place(ids, column) for pair in pairwise(place))
        if any(_steps(later - earlier) for (earlier, _), (later, _) in pairs):
            note(
                f"{source} has two censuses of one place. Name {column!r} with --censuses to "
                "estimate fertility between them, without assuming that it has been constant"
            )
            return


def pair_censuses(batch: Batch, name: str) -> tuple[list[Interval], Batch]:
    """Return the intervals, and an empty batch of their identifiers. Report what is left out."""
    column = batch.id_column(name, "--censuses", "censuses")
    ids = batch.ids.loc[sorted(batch.in_use)]
    years = ids[column].to_dict()
    errors = {
        i: f"{text!r} in column {column} is not a year or a date such as 2010-11-01"
        for i, text in zip(ids.index.tolist(), ids[column], strict=True)
        if year_of(text) is None
    }
    varying = [x for x in ids.columns if x != column and ids[x].nunique() > 1]
    advice = f" with the same {' and '.join(varying)}; --id-columns names what identifies a census"
    intervals = []
    for place in _each_place(ids, column):
        if len(place) == 1:
            errors[place[0][1]] = "there is no other usable census" + (advice if varying else "")
        for (first, earlier), (last, later) in pairwise(place):
            if steps := _steps(last - first):
                intervals.append(Interval(earlier, later, steps))
            else:
                errors[later] = (
                    f"the interval from {years[earlier]} to {years[later]} is left out, because it "
                    "is not within a year of 5 or 10 years"
                )
    batch.settle(batch.parts if intervals else [], errors)

    places = ids.loc[[x.later for x in intervals]].drop(columns=column).reset_index(drop=True)
    places = places.rename(columns={end: f"input_{end}" for end in ENDS})
    places[ENDS[0]] = [years[x.earlier] for x in intervals]
    places[ENDS[1]] = [years[x.later] for x in intervals]
    keys = [x for x in batch.key_columns if x in places and x not in ENDS] or varying[:1]
    return intervals, Batch(batch.source, places, [*keys, *ENDS], selected=batch.selected)
