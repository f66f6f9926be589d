"""Pivoting series into `Observed`: by age group, and still in the unit of the source."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import product
from math import inf
from typing import cast

import numpy as np
import pandas as pd

from ...array_types import Flags, Floats, Ints
from ...messages.advice import Fault, way
from ...messages.notes import some_of
from ...observed.ages import WIDEST_GROUP, Age, AgeError, Groups, age_groups, exact_ages
from ...observed.batch import apply_dropping_errors
from ...observed.populations import Observed, Quantity
from ..sources.grid import alike_rows
from ..words.numbers import has_per_cent_sign, is_ambiguous, unflagged, why_no_number
from .melt import Tidy

ROUNDING = 0.02  # of the highest figure


@dataclass
class Figures:
    """The numbers that were read for each population, and what is missing from them.

    Attributes
    ----------
    empty, with_gaps
        The populations that have no values, and those that lack one between two others.
    shortened
        Those that lack a value at the youngest or oldest ages, each with the place of one.
    covered
        The populations and labels of age groups that gave way to others, as 15-17 does to 15-19.
    """

    parts: list[Observed] = field(default_factory=list)
    errors: dict[int, str] = field(default_factory=dict)
    empty: list[int] = field(default_factory=list)
    with_gaps: list[int] = field(default_factory=list)
    shortened: dict[int, str] = field(default_factory=dict)
    covered: list[tuple[Ints, int]] = field(default_factory=list)


def _why_unreadable(text: str, value: float, place: str) -> str:
    if value < 0:
        return f"{place}: {text} is negative"
    if is_ambiguous(unflagged(text)):
        return Fault(
            f"{place}: {text} may be a fraction or have a thousands separator",
            way("if the decimal mark is a comma", decimal=","),
            way("if it is a point", decimal="."),
        )
    could_be_a_mark = len(text) < 20 and not any(map(str.isdigit, text))
    as_missing = way("if it marks a missing value", missing=text) if could_be_a_mark else None
    return Fault(f"{place}: {why_no_number(text)}", as_missing)


def figures_in(tidy: Tidy, are_counts: bool, errors: dict[int, str]) -> Floats:
    """Read the cells of each series, with NaN for no figure, and enter the faults in `errors`."""
    values = tidy.values(are_counts)
    is_bad = (np.isinf(values) | (values < 0)) & tidy.has_age
    for i in np.flatnonzero(np.isin(tidy.block, list(tidy.faults))).tolist():
        errors.setdefault(i, tidy.faults[tidy.block[i]])
    for i in np.flatnonzero(is_bad.any(axis=1)).tolist():
        j = is_bad[i].argmax()
        errors.setdefault(i, _why_unreadable(tidy.written(i, j), values[i, j], tidy.place(i, j)))
    return values


def groups_among(
    tidy: Tidy, among: Ints, present: Flags | None = None, exact: bool = False
) -> Groups:
    """Read some of the labels as age groups, or as birthdays if they are `exact`."""
    labels = [tidy.labels[j] for j in among]
    width = tidy.context.options.get("width")
    bare = [x.age.start for x in tidy.labels if x.age and not x.age.width and x.age.start > 9]
    try:
        is_present = None if present is None else present[among].tolist()
        groups = exact_ages(labels) if exact else age_groups(labels, width, is_present, bare)
    except AgeError as error:
        raise AgeError(among[error.index], str(error)) from None
    return groups._replace(order=among[groups.order].tolist())


def _is_covered(age: Age, figure: Floats, groups: Groups, kept: Floats, is_alone: bool) -> Flags:
    """Tell whether the figure of a group that gave way agrees with those that were kept.

    It may be a count or a rate. One bare age among groups is more likely a misread label.
    """
    start, end = np.array(groups.start), np.array(groups.end)
    low = age.start
    high = max(age.end, age.start + 1)
    inside = (start < high) & (end > low)
    parts = kept[:, inside]
    slack = ROUNDING * np.nanmax(kept, axis=1)
    if min(high, 50) - max(low, 15) > WIDEST_GROUP or not inside.any():  # a total of any kind
        return np.full(len(figure), not (0 < low < 10 and end[-1] < high < inf))  # unlike 4-49
    if high - low == 5 and (end - start)[inside].max() > 5:  # no table needs both 40-49 and 45-49
        return np.zeros(len(figure), bool)
    if inside.sum() == 1 and (start[inside] < low).any() | (high < end[inside]).any():
        room = (end - start)[inside] / (high - low if high - low < inf else 1)
        return (figure <= room * parts[:, 0] + slack) & (bool(age.width) or not is_alone)
    return ~(figure > parts.max(axis=1) + slack) | (np.abs(figure - parts.sum(axis=1)) <= slack)


def _add_alike(
    found: Figures,
    tidy: Tidy,
    ids: pd.DataFrame,
    which: Ints,
    values: Floats,
    per_cent: Flags,
    exact: bool,
) -> None:
    """Add the series `which`, all of which have figures under the same labels."""

    def at(
        label: int, cause: str = "", some: Ints = which, of_its_age: bool = False
    ) -> dict[int, str]:
        return {i: tidy.place(i, label, of_its_age) + cause for i in some.tolist()}

    ages = tidy.ages
    present = ~np.isnan(values[0] + ages)
    if not present.any():
        found.empty += which.tolist()
        return
    among = np.flatnonzero(tidy.exists[which[0]] & ~np.isnan(ages))
    try:
        try:
            groups = groups_among(tidy, among, present, exact)
        except AgeError as error:  # which is of no account beyond the last figure
            if ages[error.index] <= ages[present].max():
                raise
            found.shortened |= at(error.index)
            groups = groups_among(tidy, among[ages[among] <= ages[present].max()], present, exact)
    except AgeError as error:
        found.errors |= at(error.index, f": {error}", of_its_age=True)
        return
    covered = [j for j in np.flatnonzero(present).tolist() if j not in groups.order]
    for j in covered:
        text, age, _ = tidy.labels[j]
        agrees = _is_covered(
            cast(Age, age), values[:, j], groups, values[:, groups.order], not covered[1:]
        )
        met = [
            x.text
            for x in map(tidy.labels.__getitem__, groups.order)
            if x.age and age and x.age.overlaps(age)
        ]
        cause = (
            f": age {text!r} overlaps {some_of(met, 3) or 'other groups'}, and does not agree with "
            "them; correct the label or the figure"
        )
        found.errors |= at(j, cause, which[~agrees])
        found.covered.append((which, j))
    first, last = np.flatnonzero(present[groups.order])[[0, -1]]
    used, start, end = (np.array(x[first : last + 1]) for x in groups)
    for j in (groups.order[:first] + groups.order[last + 1 :])[:1]:
        found.shortened |= at(j)
    for j in used[~present[used]]:
        found.with_gaps += which.tolist()
        found.errors |= at(j, ": gap in the data: the value is missing")
        return
    origin = tidy.origin(which, used, values[:, used], per_cent)
    youngest, oldest = (cast(Age, tidy.labels[j].age) for j in used[[0, -1]])
    blank = Observed(
        ids.iloc[which],
        start,
        end,
        np.zeros_like(origin.figures),
        Quantity.UNSCALED,
        origin,
        open_ended=oldest.end == inf,
        is_open_below=youngest.start == -inf,
    )
    sound = blank.part(np.flatnonzero(~np.isin(which, list(found.errors)))) if covered else blank
    found.parts += apply_dropping_errors(
        lambda x: replace(x, values=x.origin.figures), sound, found.errors
    )


def pivot(
    tidy: Tidy,
    ids: pd.DataFrame,
    values: Floats,
    errors: dict[int, str],
    exact: bool,
    shares_signs: bool,
) -> Figures:
    """Arrange the values of each series by age group.

    If the source `shares_signs`, a per cent sign on some of a population's figures holds for all of
    them, as it does in a printed table of percentages.
    """
    found, has_age = Figures(errors=errors), tidy.has_age
    is_signed = tidy.where(has_per_cent_sign) & has_age
    per_cent = np.any(is_signed, axis=1)
    if shares_signs and per_cent.any():
        is_unsigned = per_cent[:, None] & ~is_signed & has_age & (values > 0)
        largest = np.where(is_unsigned, values, 0).max(axis=1)
        for i in np.flatnonzero((largest > 0) & (largest <= 1)).tolist():
            cause = "only some of the figures have a per cent sign; write them all in the same way"
            errors[i] = f"{tidy.place(i, is_unsigned[i].argmax())}: {cause}"
        values = np.where(is_unsigned, values / 100, values)
    sound = np.delete(np.arange(len(tidy)), list(errors))
    for alike in alike_rows(np.hstack([tidy.exists & has_age, np.isnan(values) & has_age])[sound]):
        _add_alike(
            found, tidy, ids, sound[alike], values[sound[alike]], per_cent[sound[alike]], exact
        )
    return found


def join(
    first: Figures,
    second: Figures,
    combine: Callable[[Observed, Observed], Observed],
    absent: str,
    other_file: str = "",
) -> None:
    """Replace the parts of `first` by what `combine` makes of them and those of `second`.

    `absent` is the fault of a population for which `second` has nothing.
    """
    done: list[Observed] = []
    places = {i: (part, row) for part in first.parts for row, i in enumerate(part.ids.index)}
    for ours, theirs in product(first.parts, second.parts):
        if len(shared := np.intersect1d(ours.ids.index, theirs.ids.index)):
            done += apply_dropping_errors(
                lambda x, y=theirs: combine(x, y.among(x.ids.index)),  # type: ignore[misc]
                ours.among(shared),
                first.errors,
            )
    for i in places.keys() - {i for part in second.parts for i in part.ids.index}:
        part, row = places[i]
        fault = second.errors.get(i) or f"{part.origin.place(row, 0)}: {absent}"
        first.errors[i] = f"{other_file}, {fault}" if other_file and i in second.errors else fault
    first.parts = done
