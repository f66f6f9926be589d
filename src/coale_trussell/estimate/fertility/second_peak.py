"""Removing a second peak that graduation has made among groups that only fall."""

import numpy as np

from ...array_types import Floats, Ints

FROM_AGE = 35
LEAST_RISE = 0.01  # of the highest rate


def _first_of_the_fall(groups: Floats, start: Ints) -> int:
    """Return the group, at 30-34 or later, from which no group is above the one before it."""
    last_rise = np.flatnonzero(np.diff(groups) > 0).max(initial=-1) + 1
    return max(int(last_rise), int(np.count_nonzero(start < FROM_AGE)) - 1, 0)


def _falling(rates: Floats, width: Ints) -> Floats:
    """Change the rates as smoothly as possible, so that they keep the means of their groups and
    never rise from the last year of the first group."""
    from scipy.optimize import LinearConstraint, minimize

    member = np.repeat(np.eye(width.size), width, axis=1)  # groups by ages
    steps = np.diff(np.eye(rates.size), axis=0, prepend=0)  # the change is 0 before the first age
    roughness = steps.T @ steps
    falls = steps[width[0] :]
    found = minimize(
        lambda change: (change @ roughness @ change, 2 * roughness @ change),
        np.zeros(rates.size),
        jac=True,
        method="SLSQP",
        bounds=[(-rate, None) for rate in rates],
        constraints=[LinearConstraint(member, 0, 0), LinearConstraint(falls, ub=-falls @ rates)],
        options={"ftol": 1e-14, "maxiter": 500},
    )
    mended = (rates + found.x).clip(min=1e-300)
    return mended * np.repeat((member @ rates) / (member @ mended), width)


def without_second_peaks(curves: Floats, groups: Floats, start: Ints, width: Ints) -> Floats:
    """Remove any second peak that the age groups do not call for.

    `curves` have the single years of the `groups`. Those with no such peak stay as they are.
    """

    def rises(rates: Floats) -> Floats:
        return (rates - np.minimum.accumulate(rates, axis=-1)).max(axis=-1, initial=0)

    curves, peaks = curves.copy(), curves.max(axis=1)
    older = curves[:, max(FROM_AGE - start[0], 0) :]
    for i in np.flatnonzero(rises(older) > LEAST_RISE * peaks):
        first = _first_of_the_fall(groups[i], start)
        tail = curves[i, start[first] - start[0] :]
        if rises(tail[width[first] :]) > LEAST_RISE * peaks[i]:
            tail[:] = peaks[i] * _falling(tail / peaks[i], width[first:])
    return curves
