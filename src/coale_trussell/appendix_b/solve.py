"""Solving the grid: a mesh over (a0, m) finds where solutions can lie, and Newton pins them."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from ..array_types import Floats, Ints
from ..model.evaluate import unchecked_rates
from ..model.measures import mean_and_sd
from ..model.variants import Variant, variant_named
from .rule import Rule

MESH = (0.5, 0.25)  # widest mesh cell, in a0 and in m
MARGIN = 0.25  # of a cell's span in mean and SD: room for its curved edges
TOLERANCE = 1e-13  # in years, on the mean and the SD
NUDGE = 1e-7  # of a forward difference
ROUNDS = 30
NODES_AT_ONCE = 100_000
SEARCHES_AT_ONCE = 100_000


def solve(rule: Rule, advance: Callable[[float], object] = lambda share: None) -> Floats:
    """Find every solution on the grid, as rows of (mean, sd, a0, k, m).

    They are ordered by mean, SD, k and then falling a0. `advance` is told of each share of the work
    that is done.
    """
    variant = variant_named(rule.variant)
    ks = rule.k.values
    pieces = variant.smooth_pieces(*rule.a0)
    found = [np.empty((0, 5))]
    for a0_limits, power_from in pieces:
        a0s, ms = (
            np.linspace(low, high, math.ceil((high - low) / width) + 1)
            for (low, high), width in zip((a0_limits, rule.m), MESH, strict=True)
        )
        for some in np.array_split(ks, 1 + ks.size * a0s.size * ms.size // NODES_AT_ONCE):
            mesh = _Mesh(variant, power_from, a0s, some, ms)
            for cells, targets, means in _candidates(mesh.corners, rule):
                found.append(mesh.solutions(cells, targets))
                advance(means / rule.mean.size * some.size / ks.size / len(pieces))
    rows = np.concatenate(found)
    rows = rows[rows[:, 4] < rule.m[1]]
    rows = rows[np.lexsort((-rows[:, 2], rows[:, 3], rows[:, 1], rows[:, 0]))]
    # Neighbouring mesh cells often lead to the same solution.
    apart = np.abs(np.diff(rows, axis=0, prepend=np.inf)) > [0, 0, 1e-6, 0, 1e-6]
    return rows[apart.any(axis=1)]


class _Mesh:
    """The mean and SD at the corners of each cell of a mesh over (a0, k, m)."""

    def __init__(
        self, variant: Variant, power_from: float, a0s: Floats, ks: Floats, ms: Floats
    ) -> None:
        self.variant, self.power_from = variant, power_from
        nodes = np.stack(np.meshgrid(a0s, ks, ms, indexing="ij"), axis=-1)
        values = self.moments(nodes.reshape(-1, 3)).reshape(*nodes.shape[:3], 2)
        self.corners = np.stack([_corner(values, i, j) for i in (0, 1) for j in (0, 1)])
        self.low, self.high = _corner(nodes, 0, 0), _corner(nodes, 1, 1)

    def moments(self, parameters: Floats) -> Floats:
        shapes = unchecked_rates(parameters, self.variant, self.power_from)
        return np.column_stack(mean_and_sd(shapes))

    def solutions(self, cell: Ints, target: Floats) -> Floats:
        """Solve each target by Newton's method, starting from its cell."""
        low, high = self.low[cell], self.high[cell]
        # The corners give a first step for free. A search may stray half a cell, within the limits.
        c00, c01, c10, c11 = self.corners[:, cell]
        size = high - low
        slope_a0 = (c10 + c11 - c00 - c01) / (2 * size[:, :1])
        slope_m = (c01 + c11 - c00 - c10) / (2 * size[:, 2:])
        x = (low + high) / 2 + _newton_step(slope_a0, slope_m, target - (c00 + c01 + c10 + c11) / 4)
        low = low - size / 2
        high = high + size / 2
        least = self.low[0]
        most = self.high[-1]

        solutions = [np.empty((0, 5))]
        for turn in range(ROUNDS):
            # The first two steps may overshoot, as they do where a0 has little effect.
            near = ((x >= low) & (x <= high) | (turn < 2) & np.isfinite(x)).all(axis=1)
            target, low, high = target[near], low[near], high[near]
            x = np.clip(x[near], np.maximum(low, least), np.minimum(high, most))
            here = self.moments(x)
            solved = np.abs(target - here).max(axis=1) < TOLERANCE
            solutions.append(np.hstack([target[solved], x[solved]]))
            x, target, low, high, here = (a[~solved] for a in (x, target, low, high, here))
            if not len(x):
                break
            slope_a0, slope_m = (
                (self.moments(x + NUDGE * np.eye(3)[i]) - here) / NUDGE for i in (0, 2)
            )
            moved = x + _newton_step(slope_a0, slope_m, target - here)
            # Held at a limit with nothing left to move: the solution lies beyond it.
            wanted = np.abs(moved - x)
            allowed = np.abs(np.clip(moved, least, most) - x)
            stuck = allowed.max(axis=1) < 1e-3 * wanted.max(axis=1)
            x = np.where(stuck[:, None], np.nan, moved)
        return np.concatenate(solutions)


def _corner(mesh: Floats, up_a0: int, up_m: int) -> Floats:
    """Return the same corner of every mesh cell, with one row per cell."""
    part = mesh[up_a0 : len(mesh) - 1 + up_a0, :, up_m : mesh.shape[2] - 1 + up_m]
    return part.reshape(-1, mesh.shape[-1])


def _candidates(corners: Floats, rule: Rule) -> Iterator[tuple[Ints, Floats, int]]:
    """Pair each mesh cell with each tabulated (mean, SD) that its corners come close to.

    The pairs come some at a time, with the number of means that they are for.
    """
    low, high = corners.min(axis=0), corners.max(axis=0)
    low, high = low - MARGIN * (high - low), high + MARGIN * (high - low)
    sds, cells, targets = rule.sd.values, [], []
    for count, mean in enumerate(rule.mean.values, 1):
        near = np.flatnonzero((low[:, 0] <= mean) & (mean <= high[:, 0]))
        which, sd = np.nonzero((low[near, 1:] <= sds) & (sds <= high[near, 1:]))
        cells.append(near[which])
        targets.append(np.column_stack([np.full(sd.size, mean), sds[sd]]))
        if sum(map(len, cells)) >= SEARCHES_AT_ONCE or count == rule.mean.size:
            yield np.concatenate(cells), np.concatenate(targets), len(cells)
            cells, targets = [], []


def _newton_step(slope_a0: Floats, slope_m: Floats, gap: Floats) -> Floats:
    """Return the change in (a0, k, m) that closes a gap in (mean, SD), by Cramer's rule."""

    def cross(a: Floats, b: Floats) -> Floats:
        return a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]

    with np.errstate(divide="ignore", invalid="ignore"):
        scale = 1 / cross(slope_a0, slope_m)
        steps = cross(gap, slope_m) * scale, np.zeros(len(gap)), cross(slope_a0, gap) * scale
    return np.column_stack(steps)
