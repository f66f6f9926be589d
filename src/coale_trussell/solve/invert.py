"""The parameters that give a schedule certain measures."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..array_types import Floats
from ..curves.model import grid
from ..model.evaluate import unchecked_rates
from ..model.variants import Variant
from .least_squares import minimise, sum_of_squares

K_RANGE = (0.02, 10.0)
M_RANGE = (-5.0, 20.0)
EXACT = 1e-8  # on the measures, as `measure` scales them


class Inverse(NamedTuple):
    """The parameters that have the measures, and those that come closest to them."""

    solutions: list[tuple[float, float, float]]  # of (a0, k, m); empty if there is none
    closest: tuple[float, float, float]


def invert(
    measure: Callable[[Floats], Floats], targets: Floats, variant: Variant, m: float | None = None
) -> list[Inverse]:
    """Find the distinct (a0, k, m) whose rates `measure` turns into each row of `targets`.

    If `m` is given, it is held. Each side of the jump at a0 = 15 is searched by itself.
    """
    found: list[list[tuple[float, Floats]]] = [[] for _ in targets]
    m_low, m_high = M_RANGE if m is None else (m, m)
    for (low, high), power_from in variant.smooth_pieces(variant.lowest_a0, variant.highest_a0):

        def measured(x: Floats, power_from: float = power_from) -> Floats:
            return measure(unchecked_rates(x, variant, power_from))

        ms = np.linspace(-1, 9, 14) if m is None else [m]
        points = grid(np.linspace(low, high, 24), np.geomspace(0.08, 6, 14), ms, parts=(4,))
        values = measured(points.reshape(-1, 3)).reshape(*points.shape[:2], -1)
        starts = np.concatenate(
            [points[range(4), sum_of_squares(values - goal).argmin(axis=1)] for goal in targets]
        )
        rows = np.arange(len(targets)).repeat(4)
        minima = minimise(
            lambda x, rows: measured(x) - targets[rows],
            starts,
            rows,
            (low, K_RANGE[0], m_low),
            (high, K_RANGE[1], m_high),
        )
        for row, cost, x in zip(rows, minima.cost.tolist(), minima.x, strict=True):
            found[row].append((cost, x))
    return [_distinct(sorted(tries, key=lambda one: one[0])) for tries in found]


def _distinct(tries: list[tuple[float, Floats]]) -> Inverse:
    solutions: list[tuple[float, float, float]] = []
    for cost, x in tries:
        if cost < EXACT**2 and all(np.abs(x - other).max() > 1e-3 for other in solutions):
            solutions.append(tuple(x.tolist()))
    return Inverse(sorted(solutions), tuple(tries[0][1].tolist()))
