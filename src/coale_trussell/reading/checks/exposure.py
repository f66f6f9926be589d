"""Dividing counts by their exposure, from the same source or from another."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from ...common import Floats, InputError
from ...observed.ages import group_label
from ...observed.batch import apply_dropping_errors
from ...observed.populations import Observed
from ..sources.grid import groups_of, numbered
from ..words.description import describe
from .figures import Figures

# The women of an open group, over those of the group beside it. In Kenya in 1989, those aged 15-19
# were 1.2 times those aged 20-24. In Korea in 2014, all those under 20 were 3.2 times as many.
MOST_BESIDE = 2
MOST_LOST = 0.05  # of the births, which may be at ages under 15 or over 49 that are not listed


def partners(
    births: pd.DataFrame, exposure: pd.DataFrame, source: str, what: str = "exposure"
) -> list[int]:
    """Find the row of exposure with the identifiers of each population of counts, or give -1."""
    theirs = {name.casefold(): name for name in exposure.columns}
    shared = {
        x: x if x in exposure else theirs[x.casefold()]
        for x in births.columns
        if x.casefold() in theirs
    }

    def keys(ids: pd.DataFrame, names: list[str]) -> list[tuple[str, ...]]:
        rows = ids[names].to_numpy().tolist()
        return [tuple(text.removesuffix(".0").casefold() for text in row) for row in rows]

    places = {key: i for i, key in enumerate(keys(exposure, list(shared.values())))}
    if len(places) < len(exposure):
        lacking = ", ".join(x for x in exposure.columns if x not in shared.values())
        option = "--exposure-column" if what == "exposure" else "--value-column or --births-column"
        raise InputError(
            f"{source}: several populations of {what} fit the same one, and differ only in "
            f"{lacking or 'their figures'}; keep one, or name it with {option}"
        )
    return [places.get(key, -1) for key in keys(births, list(shared))]


def partners_in_another_file(
    ours: pd.DataFrame, theirs: pd.DataFrame, source: str, what: str = "exposure"
) -> list[int]:
    """Find each population's row in a second file, which must tell them apart as the first does."""
    partner = partners(ours, theirs, source, what)
    lacking, extra = (
        [x for x in one.columns if x.casefold() not in map(str.casefold, other.columns)]
        for one, other in ((ours, theirs), (theirs, ours))
    )
    joined = [i for i in partner if i >= 0]
    if len(set(joined)) < len(joined):
        name = max(lacking, key=lambda x: ours[x].nunique())
        raise InputError(
            f"{source}: it has no column {name!r}, so several populations would have the same "
            f"{what}. Add that column, or --select one population"
        )
    names = [x for x in lacking if describe(x).is_name or describe(x).is_time]
    known = {text.casefold() for text in ours.to_numpy().ravel()}
    for other in extra if names else ():
        says, text = describe(other), theirs[other].iloc[0]
        describes = says.is_about_a_value or says.names_measures or says.names_sexes
        if not describes and text and text.casefold() not in known:
            raise InputError(
                f"{source}: it has {text!r} under {other!r}, and the first file has "
                f"{ours[names[0]].iloc[0]!r} under {names[0]!r}. Give both files the same headings"
            )
    return partner


def _divided(births: Observed, exposure: Observed, prefix: str) -> Observed:
    """Divide births by their exposure.

    Exposure in narrower groups is added up.
    """
    fits = np.isin(births.start, exposure.start) & np.isin(births.end, exposure.end)
    lacking = group_label(births.start[fits.argmin()], births.end[fits.argmin()])
    where = np.broadcast_to(~fits, births.values.shape)
    births.refuse(where, f"no exposure{prefix} goes with the count at {lacking}")
    inside = exposure.between(births.start[0], births.end[-1])
    first = np.searchsorted(inside.start, births.start)
    women = np.add.reduceat(inside.values, first, axis=1)
    at_exposure = (
        births if prefix else replace(births, origin=inside.origin.part(slice(None), first))
    )
    at_exposure.refuse(
        (women == 0) & (births.values > 0), "no exposure, in a group that has events"
    )
    rates = np.divide(births.values, women, out=np.zeros_like(women), where=women > 0)
    return replace(births, values=rates, exposure=women)


def join(
    first: Figures,
    second: Figures,
    combine: Callable[[Observed, Observed], Observed],
    absent: str,
    other_file: str = "",
) -> None:
    """Replace the parts of `first` by what `combine` makes of them and the same populations of
    `second`, or by faults. `absent` is the cause where `second` has nothing for a population."""
    part_of = {i: n for n, part in enumerate(second.parts) for i in part.ids.index.tolist()}
    done = []
    for whole in first.parts:
        homes = np.array([part_of.get(i, -1) for i in whole.ids.index])
        for members in groups_of(numbered(homes)):
            part, home = whole.part(members), homes[members[0]]

            def step(some: Observed, home: int = home) -> Observed:
                own = second.parts[home]
                return combine(some, own.part(own.ids.index.get_indexer(some.ids.index)))

            if home >= 0:
                done += apply_dropping_errors(step, part, first.errors)
                continue
            for n, i in enumerate(part.ids.index.tolist()):
                if fault := second.errors.get(i):
                    first.errors[i] = f"{other_file}, {fault}" if other_file else fault
                else:
                    first.errors[i] = f"{part.origin.place(n, 0)}: {absent}"
    first.parts = done


def add(daughters: Figures, sons: Figures) -> None:
    """Turn the parts of `daughters` into the figures of both sexes, or into faults."""

    def combine(girls: Observed, boys: Observed) -> Observed:
        girls.require_groups_in(boys, "no figure for boys goes with this one for girls")
        boys.require_groups_in(girls, "no figure for girls goes with this one for boys")
        both = girls.values + boys.values
        return replace(girls, values=both, origin=girls.origin._replace(figures=both))

    join(daughters, sons, combine, "no figures for boys go with these for girls")


def divide(births: Figures, exposure: Figures, other_file: str) -> None:
    """Turn the parts of `births` into rates with their exposure, or into faults.

    Exposure that is marked as missing at the youngest or oldest ages shortens the rates.
    """
    prefix = f" in {other_file}" if other_file else ""

    def combine(counts: Observed, women: Observed) -> Observed:
        inside = counts.between(women.start[0], women.end[-1])
        marked = all(i in exposure.shortened for i in counts.ids.index)
        if marked and 0 < inside.start.size < counts.start.size:
            births.shortened |= {i: exposure.shortened[i] for i in counts.ids.index}
            counts = replace(
                inside, open_ended=counts.open_ended and inside.end[-1] == counts.end[-1]
            )
        return _divided(counts, women, prefix)

    join(births, exposure, combine, f"no exposure{prefix} goes with these counts", other_file)
    births.with_gaps += exposure.empty + exposure.with_gaps


def with_unknown_ages(part: Observed, births: Floats, women: Floats) -> Observed:
    """Spread each population's births of unknown age over its ages, in proportion.

    Its women of unknown age are allowed for in the same way, so every rate is multiplied by

        (1 + unknown births / known births) / (1 + unknown women / known women).
    """
    assert part.exposure is not None
    rows, events = part.ids.index, part.values * part.exposure
    more_births = 1 + births[rows] / np.maximum(events.sum(axis=1), 1e-300)
    more_women = 1 + women[rows] / np.maximum(part.exposure.sum(axis=1), 1e-300)
    factor = np.where(events.any(axis=1) & (births[rows] > 0), more_births / more_women, 1)[:, None]
    origin = part.origin._replace(figures=part.origin.figures * factor)
    return replace(part, values=part.values * factor, origin=origin)


def require_every_birth(part: Observed, unclear: Floats, totals: Floats) -> Observed:
    """Refuse the populations that seem to have many births besides those at their ages.

    `totals` are the source's own, without the births of unknown age. `unclear` are the counts under
    a label that is not understood, which may be those births unless they are a total.
    """
    assert part.exposure is not None
    births, rows = (part.values * part.exposure).sum(axis=1), part.ids.index
    part.refuse(
        (unclear[rows] > MOST_LOST * births) & (unclear[rows] < (1 - MOST_LOST) * births),
        "its births also have a row whose label is no age. If their age is unknown, label the row "
        "'not stated'; if not, remove it",
    )
    is_whole = part.start[0] <= 15 and part.end[-1] >= 50
    part.refuse(
        is_whole & (totals[rows] > (1 + MOST_LOST) * births + len(part.start)),
        f"its own total of births is over {MOST_LOST:.0%} above the sum of its ages. Add the rest "
        "in a row 'not stated', or correct the figures",
    )
    return part


def require_bounded_women(part: Observed) -> Observed:
    """Refuse an open group with births whose women include children, or the old."""
    assert part.exposure is not None
    if part.start.size < 3:
        return part
    per_year = part.exposure / part.width
    for group, beside, is_open, label in (
        (0, 1, part.is_open_below, f"<{part.end[0]}"),
        (-1, -2, part.open_ended, f"{part.start[-1]}+"),
    ):
        has_others = np.zeros(per_year.shape, bool)
        has_others[:, group] = per_year[:, group] > MOST_BESIDE * per_year[:, beside]
        part.refuse(
            has_others & (part.values > 0) & is_open,
            f"the women of age {label} are so many that they must include those of other ages; "
            f"give those aged {part.labels[group]}",
        )
    return part
