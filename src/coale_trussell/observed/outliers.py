"""Naming the figures that cannot be right, whatever their unit."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..array_types import Floats, Ints
from ..messages.notes import note
from .batch import Batch
from .populations import Observed

# With l = ln(f + 0.01 max f), the second differences of l at ages 20-24 to 35-39 are below this in
# nearly every real schedule. A rate that is ten times too large or too small makes one exceed it.
MOST_CONVEX = 0.7
MOST_APART = 4  # the ratio of a single year's rate to the median of the four around it
FEW = 3  # populations
CHANCE = 4  # standard errors, by which a count may stray besides


def _second_differences(logs: Floats) -> Floats:
    return np.diff(logs, 2, axis=-1)


def _roughness(logs: Floats) -> Floats:
    return _second_differences(logs).var(axis=-1)


def _among_groups(part: Observed) -> Ints:
    """Return each population's five-year group that is out of line, or -1."""
    floor = 0.01 * part.values.max(axis=1, keepdims=True) + 1e-300
    limit = np.full((len(part), part.start.size - 2), MOST_CONVEX)
    if part.exposure is not None:
        floor = np.maximum(floor, 1 / np.maximum(part.exposure, 1))  # the rate of one birth
        births = np.maximum(part.values * part.exposure, 1)
        before = births[:, :-2]
        after = births[:, 2:]
        expected = np.maximum(births[:, 1:-1], np.sqrt(before * after))
        limit = np.maximum(limit, CHANCE * np.sqrt(1 / before + 4 / expected + 1 / after))
    logs = np.log(part.values + floor)

    def excess(some_logs: Floats) -> Floats:
        beyond = _second_differences(some_logs) - limit
        return np.where(part.start[1:-1] < 40, beyond, -1).max(axis=1)

    # The slip is in the group whose correction by a factor of ten leaves the smoothest schedule.
    groups = np.eye(part.start.size)[part.start < 45]
    corrections = np.log(10) * np.vstack([groups, -groups])
    best = _roughness(logs[:, None] + corrections).argmin(axis=1)
    corrected = logs + corrections[best]
    group = best % len(groups)
    is_mended = excess(corrected) < excess(logs) - 0.1
    is_smoother = _roughness(corrected) < _roughness(logs) / 2
    # Where childbearing is late, the rates do rise slowly at first and then steeply.
    is_a_late_start = (part.start[group] < 20) & (logs[:, 0] < logs[:, 1])
    return np.where((excess(logs) > 0) & is_mended & is_smoother & ~is_a_late_start, group, -1)


def _among_years(part: Observed) -> Ints:
    """Return each population's year of age from 20 to 39 that is out of line, or -1."""
    around = sliding_window_view(part.values, 5, axis=1)
    rates = around[..., 2]
    expected = np.median(around[..., [0, 1, 3, 4]], axis=2)
    apart = (rates > MOST_APART * expected) | (rates < expected / MOST_APART)
    apart &= np.abs(rates - expected) > 0.01 * part.values.max(axis=1, keepdims=True)
    if part.exposure is not None:
        women = part.exposure[:, 2:-2]
        standard_error = np.sqrt(np.maximum(rates, expected) * women)  # of the births
        apart &= np.abs(rates - expected) * women > CHANCE * standard_error
    apart &= (part.start[2:-2] >= 20) & (part.start[2:-2] < 40)
    return np.where(apart.any(axis=1), apart.argmax(axis=1) + 2, -1)


def _warn_at(batch: Batch, places: dict[int, str], message: str) -> None:
    """Warn of some populations, and name the place in the first.

    `places` has a place for each population, and the message has {} for it.
    """
    batch.warn_of_the_first({i: message.format(place) for i, place in places.items()})


def _places(part: Observed, groups: Ints) -> dict[int, str]:
    def place(row: int, group: int) -> str:
        figure = part.origin.figures[row, group]
        return f"{figure:.10g} at age {part.labels[group]} ({part.origin.place(row, group)})"

    return {part.ids.index[i]: place(i, groups[i]) for i in np.flatnonzero(groups >= 0).tolist()}


def warn_of_rates_out_of_line(batch: Batch, marital: bool) -> None:
    """Warn of rates that are outliers among neighbouring ages.

    The few wives under 20 may have any rate.
    """
    places: dict[int, str] = {}
    for part in (whole.between(20 if marital else 15, 50) for whole in batch.parts):
        if part.start.size >= 4 and (part.width == 5).all():
            places |= _places(part, _among_groups(part))
        elif part.start.size >= 5 and (part.width[:-1] == 1).all():
            places |= _places(part, _among_years(part))
    _warn_at(batch, places, "{} is far out of line with the ages beside it; check that it is right")


def warn_of_falling_parities(batch: Batch) -> None:
    """Warn of average parities that fall where they should rise.

    Older women may forget some children, but parities rise until the early thirties.
    """
    places: dict[int, str] = {}
    for born in (part.second_measure for part in batch.parts if part.second_measure is not None):
        least = born.values[:, :-1] * np.where(born.start[1:] < 35, 1, 0.5)
        falls = born.values[:, 1:] < least
        places |= _places(born, np.where(falls.any(axis=1), falls.argmax(axis=1) + 1, -1))
    _warn_at(
        batch,
        places,
        "parity falls to {}, where it should rise; check this figure and the one before it",
    )


def warn_of_early_ends(batch: Batch, explained: set[int]) -> None:
    """Name the populations that stop before the age which most of them reach.

    Where many do, that is how the source is published, and a note is enough.
    """
    ends = sorted(int(part.end[-1]) for part in batch.parts for _ in range(len(part)))
    usual = min(ends[len(ends) // 2], 50)
    places = {
        i: f"{part.end[-1] - 1} ({part.origin.place(row, -1)})"
        for part in batch.parts
        for row, i in enumerate(part.ids.index.tolist())
        if part.end[-1] < usual and i not in explained
    }
    rest = f"where others go on to {usual - 1}; the older ages are left out, not taken as zero"
    if len(places) <= max(FEW, len(ends) / 10):
        _warn_at(batch, places, "the figures stop at age {}, " + rest)
    else:
        first = min(places)
        note(
            f"{batch.source}: {len(places):,} populations stop early. {batch.name(first)} stops "
            f"at age {places[first]}, {rest}"
        )
