"""Bending single-year curves until they give back the rates of their age groups."""

import numpy as np

from ...array_types import Floats, Ints

FLOOR = 5e-4  # of total fertility, added at every age, so that a curve can grow where it is zero
DEEPEST_CUT = 0.1  # a group near zero pulls its neighbours down no harder than this would
REACH = 100.0  # years; so long that only changes in the multiplier are penalised, not its size
ROUNDS = 25


def bend(curves: Floats, groups: Floats, width: Ints) -> Floats:
    """Multiply each positive curve by the smoothest exp(z) that meets its group rates.

    z minimises the sum of its squared changes from one age to the next (the proportional
    criterion of benchmarking time series), by Gauss-Newton steps on the constraints.
    """
    member = np.repeat(np.eye(width.size), width, axis=1)  # groups by ages
    ages = np.arange(curves.shape[1])
    smooth = np.exp(-np.abs(ages[:, None] - ages) / REACH)

    def means(rates: Floats) -> Floats:
        return np.add.reduceat(rates, width.cumsum() - width, axis=1) / width

    goal = np.maximum(groups, DEEPEST_CUT * means(curves))
    z = np.zeros_like(curves)
    for _ in range(ROUNDS):
        rates = curves * np.exp(z)
        now = means(rates)
        slopes = member * rates[:, None, :] / (now * width)[:, :, None]  # of log(mean) in z
        spread = slopes @ smooth
        gap = np.log(goal / now)[:, :, None] + slopes @ z[:, :, None]
        before = z
        z = (spread * np.linalg.solve(spread @ slopes.mT, gap)).sum(axis=1)
        if np.abs(z - before).max() < 1e-9:
            break
    rates = curves * np.exp(z)
    return rates * np.repeat(groups / means(rates), width, axis=1)  # exact, also for a zero
