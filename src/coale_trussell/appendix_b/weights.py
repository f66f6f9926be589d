"""Weights on tabulated schedules whose average has a given mean, SD and R1.

The mean and the second moment of an average are linear in the weights, and R1 is the statement
f(15-19) - R1 f(20-24) = 0, linear too. So the weights solve a linear programme. On three corners
of a cell, the first two conditions fix each corner's weight at the value of the paper's note 1;
the third is its note 2.
"""

import math
from collections.abc import Iterator
from functools import cache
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
NO_ROW = -1


class Weights(NamedTuple):
    rows: Ints
    weights: Floats


class Cell(NamedTuple):
    rows: list[int]
    lowest_r1: float
    highest_r1: float


def distances(
    mean: Floats | float,
    sd: Floats | float,
    r1: Floats | float | None,
    rows: Ints | slice = slice(None),
) -> Floats:
    """Return the distance from the target to each row, in steps of the table."""
    table = shipped()
    across = np.hypot((table["mean"][rows] - mean) / MEAN_STEP, (table["sd"][rows] - sd) / SD_STEP)
    return across if r1 is None else np.hypot(across, (table["r1"][rows] - r1) / R1_STEP)


def _moment_gaps(mean: Floats | float, sd: Floats | float) -> Floats:
    """Return how far each row's mean and mean square are from the target's, on the last two
    axes."""
    table = shipped()
    shift = table["mean"] - mean
    return np.stack([shift, table["sd"] ** 2 + shift**2 - sd**2], axis=-2)


def _least(cost: Floats, conditions: Floats, scale: Floats) -> Floats:
    """Find each programme's cheapest w >= 0 with conditions @ w = 0 and scale @ w = 1, or NaN.

    A condition may be missed by rounding error, at a price. Otherwise a row on the table's edge
    could not reach itself.
    """
    count = conditions.shape[1]
    totals, allowed = np.append(np.zeros(count), 1), np.append(ROUNDING[:count], 1e-9)
    return cheapest(cost, np.concatenate([conditions, scale[:, None]], axis=1), totals, allowed)


@cache
def _cell(mean: float, sd: float) -> Cell:
    table = shipped()
    rows = np.flatnonzero((table["mean"] == mean) & (table["sd"] == sd))
    r1 = table["r1"][rows].tolist()
    return Cell(rows.tolist(), min(r1, default=math.inf), max(r1, default=-math.inf))


def _triangles(mean: float, sd: float, r1: float) -> list[list[int]]:
    """List the rows of three corners of the target's cell, in each of the four ways.

    Triangles whose corners all have R1 on both sides of the target come first, and the paper's is
    the first among those.
    """
    left, low = math.floor(mean / MEAN_STEP) * MEAN_STEP, math.floor(sd / SD_STEP) * SD_STEP
    right, high = left + MEAN_STEP, low + SD_STEP
    corners = [_cell(right, low), _cell(left, high), _cell(right, high), _cell(left, low)]
    shortfall = [max(x.lowest_r1 - r1, r1 - x.highest_r1, 0) if x.rows else 9 for x in corners]
    order = sorted(range(4), key=lambda left_out: -shortfall[left_out])
    return [
        [row for corner in range(4) if corner != left_out for row in corners[corner].rows]
        for left_out in order
    ]


def _padded(rows: list[list[int]]) -> Ints:
    """Make an array of lists of different lengths, with NO_ROW after the end of each."""
    width = max(1, *map(len, rows))
    return np.array([some + [NO_ROW] * (width - len(some)) for some in rows])


def _weights_among(rows: Ints, cost: Floats, conditions: Floats) -> Iterator[tuple[int, Weights]]:
    """Yield each target that its own `rows` can reach, by its position, with its weights."""
    real = rows != NO_ROW
    below = (conditions <= ROUNDING[:, None]) & real[:, None]
    above = (conditions >= -ROUNDING[:, None]) & real[:, None]
    surrounded = np.flatnonzero((below.any(axis=2) & above.any(axis=2)).all(axis=1))
    cost = np.where(real, cost, np.inf)[surrounded]
    solutions = _least(cost, conditions[surrounded], np.ones(cost.shape))
    for target, w in zip(surrounded.tolist(), solutions, strict=True):
        if not np.isnan(w[0]):
            used = w > 1e-10
            yield target, Weights(rows[target, used], w[used] / w[used].sum())


def _row_as_printed(target: Floats) -> Weights | None:
    """Find a row on the table's edge that its printed figures put just outside."""
    table, (mean, sd, r1) = shipped(), target
    gaps = np.abs([table["mean"] - mean, table["sd"] - sd, table["r1"] - r1]).max(axis=0)
    return Weights(gaps.argmin(keepdims=True), np.ones(1)) if gaps.min() <= PRINTED else None


def find_weights(targets: Floats) -> list[Weights | None]:
    """Find the weights for each row of (mean, SD, R1).

    They are on three corners of its cell if those can match it, and otherwise on the closest rows
    of the whole table that do.
    """
    table, (mean, sd, r1) = shipped(), targets.T[:, :, None]
    cost = distances(mean, sd, r1) ** 2
    of_r1 = 100 * (table["f15_19"] - r1 * table["f20_24"])
    conditions = np.concatenate([_moment_gaps(mean, sd), of_r1[:, None]], axis=1)
    triangles = [_triangles(*target) for target in targets.tolist()]
    found: dict[int, Weights] = {}
    for attempt in range(5):
        left = [i for i in range(len(targets)) if i not in found]
        if not left:
            break
        if attempt < 4:
            rows = _padded([triangles[i][attempt] for i in left])
        else:
            rows = np.tile(np.arange(cost.shape[1]), (len(left), 1))
        each = np.array(left)[:, None]
        own = np.moveaxis(conditions[each, :, rows], 2, 1)
        found |= {left[i]: weights for i, weights in _weights_among(rows, cost[each, rows], own)}
    return [found.get(i) or _row_as_printed(target) for i, target in enumerate(targets)]


def _span(top: Floats, bottom: Floats, conditions: Floats) -> tuple[float, float] | None:
    """Find the least and greatest top @ w / bottom @ w that the conditions allow."""
    least, most = (
        _least(np.array([top, -top]), np.array([conditions] * 2), np.array([bottom] * 2)) @ top
    )
    return None if np.isnan([least, most]).any() else (float(least), float(most))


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
