"""Weights on tabulated schedules whose average has a given mean, SD and R1.

The mean and the second moment of an average are linear in the weights, and R1 is the statement
f(15-19) - R1 f(20-24) = 0, linear too. So the weights solve a linear programme. On three corners
of a cell, the first two conditions fix each corner's weight at the value of the paper's note 1;
the third is its note 2.
"""

import math
from typing import NamedTuple

import numpy as np

from ..common import Floats, Ints
from .rule import Rule
from .simplex import cheapest
from .stored import shipped

R1_STEP = 0.05  # counts as far as one step of the table in mean or SD
MEAN_STEP, SD_STEP = Rule().mean.step, Rule().sd.step
ROUNDING = np.array([1e-7, 1e-6, 2e-7])  # by which each condition below may be missed
PRINTED = 5.0001e-5  # half the last digit of appendix_b.txt


class Weights(NamedTuple):
    rows: Ints
    weights: Floats


def distances(mean: Floats | float, sd: Floats | float, r1: Floats | float | None) -> Floats:
    """Return the distance from the target to every row, in steps of the table."""
    table = shipped()
    across = np.hypot((table["mean"] - mean) / MEAN_STEP, (table["sd"] - sd) / SD_STEP)
    return across if r1 is None else np.hypot(across, (table["r1"] - r1) / R1_STEP)


def _moment_gaps(mean: float, sd: float) -> Floats:
    table = shipped()
    shift = table["mean"] - mean
    return np.array([shift, table["sd"] ** 2 + shift**2 - sd**2])


def _least(cost: Floats, conditions: Floats, scale: Floats) -> Floats | None:
    """The cheapest w >= 0 with conditions @ w = 0 and scale @ w = 1. Missing a condition by
    rounding error is allowed, at a price, or a row on the table's rim could not reach itself."""
    count = len(conditions)
    totals, allowed = np.append(np.zeros(count), 1), np.append(ROUNDING[:count], 1e-9)
    return cheapest(cost, np.vstack([conditions, scale]), totals, allowed)


def _triangles(mean: float, sd: float, r1: float) -> list[Ints]:
    """The rows of three corners of the target's cell, in each of the four ways. Triangles whose
    corners all have R1 on both sides of the target come first, and the paper's among those."""
    table = shipped()
    left, low = math.floor(mean / MEAN_STEP) * MEAN_STEP, math.floor(sd / SD_STEP) * SD_STEP
    right, high = left + MEAN_STEP, low + SD_STEP
    corners = [
        np.flatnonzero((table["mean"] == x) & (table["sd"] == y))
        for x, y in ((right, low), (left, high), (right, high), (left, low))
    ]
    shortfall = [
        max(table["r1"][rows].min() - r1, r1 - table["r1"][rows].max(), 0) if rows.size else 9
        for rows in corners
    ]
    order = sorted(range(4), key=lambda left_out: -shortfall[left_out])
    return [np.concatenate(corners[:left_out] + corners[left_out + 1 :]) for left_out in order]


def find_weights(mean: float, sd: float, r1: float) -> Weights | None:
    """Three corners if they serve; otherwise the closest rows of the whole table that do; or, for
    a row on the table's rim that its printed figures put just outside, that row."""
    table, cost = shipped(), distances(mean, sd, r1) ** 2
    conditions = np.vstack([_moment_gaps(mean, sd), 100 * (table["f15_19"] - r1 * table["f20_24"])])
    for rows in (*_triangles(mean, sd, r1), np.arange(cost.size)):
        some = conditions[:, rows]
        surrounded = (
            rows.size and (np.maximum(some.min(axis=1), -some.max(axis=1)) <= ROUNDING).all()
        )
        w = _least(cost[rows], some, np.ones(rows.size)) if surrounded else None
        if w is not None:
            used = w > 1e-10
            return Weights(rows[used], w[used] / w[used].sum())
    gaps = np.abs([table["mean"] - mean, table["sd"] - sd, table["r1"] - r1]).max(axis=0)
    return Weights(gaps.argmin(keepdims=True), np.ones(1)) if gaps.min() <= PRINTED else None


def _span(top: Floats, bottom: Floats, conditions: Floats) -> tuple[float, float] | None:
    """The least and greatest top @ w / bottom @ w that the conditions allow."""
    least, most = (_least(sign * top, conditions, bottom) for sign in (1, -1))
    return None if least is None or most is None else (float(top @ least), float(top @ most))


def reach(mean: float, sd: float, r1: float) -> str:
    """Say in words which measures an average of rows can have."""
    table, gaps = shipped(), _moment_gaps(mean, sd)

    def inwards(low: float, high: float) -> str:  # rounded so that both ends can be asked for
        return f"{math.ceil(low * 1e4 - 1e-6) / 1e4:g} to {math.floor(high * 1e4 + 1e-6) / 1e4:g}"

    if span := _span(table["f15_19"], table["f20_24"], gaps):
        return f"at this mean and SD the table reaches R1 from {inwards(*span)}"
    if span := _span(gaps[1] + sd**2, np.ones(gaps.shape[1]), gaps[:1]):
        limit = f"at this mean the table reaches SDs from {inwards(*np.sqrt(span))}"
    else:
        limit = f"the table's means run from {table['mean'].min():g} to {table['mean'].max():g}"
    row = distances(mean, sd, r1).argmin()
    nearest = (table[name][row] for name in ("mean", "sd", "r1"))
    return limit + "; its nearest schedule has mean {:g}, SD {:g}, R1 {:.4f}".format(*nearest)
