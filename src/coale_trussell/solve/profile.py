"""Profile limits: how far a quantity can go while the best fit that has it stays within z^2 of
the least deviance."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..array_types import Flags, Floats, Ints
from .least_squares import Residuals, minimise, sum_of_squares

ROUNDS = 40
CLOSE = 0.005  # to z, in the root of the excess deviance
STIFFNESS = 30  # of the spring that holds the quantity, per step


class Limits(NamedTuple):
    """One limit for each problem, with the way in which the search for it ended."""

    value: Floats
    on_bound: Flags  # the search's bounds stopped it, not the data
    x: Floats  # the last point inside it


def profile_limits(
    residuals: Residuals,
    quantity: Callable[[Floats, Ints], Floats],
    start: Floats,
    rows: Ints,
    least: Floats,
    goal: Floats,
    step: Floats,
    bounds: tuple[Floats, Floats],
) -> Limits:
    """Raise each `quantity(x, which)` from its `start`, which is inside the limits, by about
    `step` at first, until z is at its `goal`. Each round ties it to a target by a spring, and fits
    again."""
    everyone = np.arange(len(start))
    x, step = start.copy(), step.copy()
    inside = quantity(x, everyone)
    z_inside = np.sqrt(np.maximum(sum_of_squares(residuals(x, rows)) - least, 0))
    limit = inside.copy()
    on_bound = np.zeros(len(x), bool)

    def tied(points: Floats, which: Ints) -> Floats:
        stretch = (quantity(points, which) - inside[which]) / step[which] - 1
        return np.column_stack([residuals(points, rows[which]), STIFFNESS * stretch])

    active = everyone
    for _ in range(ROUNDS):
        found = minimise(tied, x[active], active, *bounds, tolerance=1e-7)
        reached = quantity(found.x, active)
        excess = sum_of_squares(residuals(found.x, rows[active])) - least[active]
        z = np.sqrt(np.maximum(excess, 0))
        gain = reached - inside[active]
        # z is nearly linear in the quantity: the next step aims at the goal, but at most triples.
        slope = np.maximum(z - z_inside[active], 1e-9) / np.maximum(gain, 1e-300)
        within = z <= goal[active]
        arrived = np.abs(z - goal[active]) < CLOSE
        stuck = within & (gain < 0.5 * step[active]) & found.on_bound.any(axis=1)
        to_go = np.abs(goal[active] - np.where(within, z, z_inside[active])) / slope
        step[active] = np.clip(to_go, 0.02 * step[active], np.where(within, 3, 0.9) * step[active])

        moved = active[within]
        x[moved] = found.x[within]
        inside[moved] = reached[within]
        z_inside[moved] = z[within]
        limit[active] = np.where(arrived, reached, inside[active])
        on_bound[active] = stuck & ~arrived
        active = active[~(arrived | stuck)]
        if not active.size:
            break
    return Limits(limit, on_bound, x)
