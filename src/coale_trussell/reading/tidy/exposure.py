"""Dividing counts by their exposure, and matching the populations of two sources."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from ...array_types import Ints
from ...messages.errors import InputError
from ...observed.populations import Observed
from ..words import vocabulary as v
from ..words.description import describe
from .pivot import Figures, join


def partners(ours: pd.DataFrame, theirs: pd.DataFrame, source: str, what: str = "exposure") -> Ints:
    """Find the row of `theirs` that has the identifiers of each of `ours`, or give -1."""
    names = {name.casefold(): name for name in theirs.columns}
    shared = {x: names[x.casefold()] for x in ours.columns if x.casefold() in names}

    def keys(ids: pd.DataFrame, columns: Iterable[str]) -> list[tuple[str, ...]]:
        rows = ids[list(columns)].to_numpy().tolist()
        return [tuple(text.removesuffix(".0").casefold() for text in row) for row in rows]

    places = {key: i for i, key in enumerate(keys(theirs, shared.values()))}
    if len(places) < len(theirs):
        lacking = ", ".join(x for x in theirs.columns if x not in shared.values())
        option = "--exposure-column" if what == "exposure" else "--value-column or --births-column"
        raise InputError(
            f"{source}: several populations of {what} fit the same one, and differ only in "
            f"{lacking or 'their figures'}; keep one, or name it with {option}"
        )
    return np.array([places.get(key, -1) for key in keys(ours, shared)])


def partners_in_another_file(
    ours: pd.DataFrame, theirs: pd.DataFrame, source: str, what: str = "exposure"
) -> Ints:
    """Find each population's row in a second file, which must tell them apart as the first does."""
    partner = partners(ours, theirs, source, what)
    lacking, extra = (
        [x for x in one.columns if x.casefold() not in map(str.casefold, other.columns)]
        for one, other in ((ours, theirs), (theirs, ours))
    )
    if np.bincount(partner + 1)[1:].max(initial=0) > 1:
        name = max(lacking, key=lambda x: ours[x].nunique())
        raise InputError(
            f"{source}: it has no column {name!r}, so several populations would have the same "
            f"{what}. Add that column, or --select one population"
        )
    names = [x for x in lacking if describe(x).is_name or describe(x).is_time]
    known = {text.casefold() for text in ours.to_numpy().ravel()} | {""}
    if not names:
        return partner
    for other in extra:
        says = describe(other)
        text = theirs[other].iloc[0]
        names_no_place = says.is_about_a_value or says.names_measures or v.SEX.is_in(other)
        if not names_no_place and text.casefold() not in known:
            raise InputError(
                f"{source}: it has {text!r} under {other!r}, and the first file has "
                f"{ours[names[0]].iloc[0]!r} under {names[0]!r}. Give both files the same headings"
            )
    return partner


def divide(births: Figures, exposure: Figures, other_file: str) -> None:
    """Turn the parts of `births` into rates with their exposure, or into faults.

    Exposure in narrower groups is added up. Where it is marked as missing at the youngest or oldest
    ages, those ages are left out.
    """
    prefix = f" in {other_file}" if other_file else ""

    def divided(counts: Observed, women: Observed) -> Observed:
        """Divide each count by the women of the same ages, and refuse one that has none."""
        inside = counts.at_the_ages_of(women)
        if counts.ids.index.isin(exposure.shortened).all() and inside.start.size:
            births.shortened |= {i: exposure.shortened[i] for i in counts.ids.index}
            counts = replace(
                inside, open_ended=counts.open_ended and inside.end[-1] == counts.end[-1]
            )
        fits = np.isin(counts.start, women.start) & np.isin(counts.end, women.end)
        cause = f"no exposure{prefix} goes with the count at {counts.labels[fits.argmin()]}"
        counts.refuse(np.broadcast_to(~fits, counts.values.shape), cause)
        women = women.at_the_ages_of(counts)
        first = np.searchsorted(women.start, counts.start)
        sums = np.add.reduceat(women.values, first, axis=1)
        at_fault = (
            counts if prefix else replace(counts, origin=women.origin.part(slice(None), first))
        )
        at_fault.refuse(
            (sums == 0) & (counts.values > 0), "no exposure, in a group that has events"
        )
        return replace(counts, values=counts.values / np.where(sums, sums, 1), exposure=sums)

    join(births, exposure, divided, f"no exposure{prefix} goes with these counts", other_file)
    births.with_gaps += exposure.empty + exposure.with_gaps
