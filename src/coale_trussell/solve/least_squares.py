"""Bounded least squares for many small problems at once.

This is Levenberg-Marquardt with all problems in step: the residuals, which may be any NumPy code,
are asked for all at once, and the rest is compiled. SciPy's solver takes one problem a call, and
its overhead is most of the time of a fit; docs/speed.md has the comparison. Each problem has its
own damping and stops by itself, so no answer depends on its neighbours.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..array_types import Floats, Ints
from ..model.compiled import in_blocks
from . import steps

# From parameters (n, p) and the numbers (n,) of the problems they belong to, residuals (n, m).
Residuals = Callable[[Floats, Ints], Floats]

MOST_STEPS = 400
TRIES_AT_ONCE = 1200


class Minima(NamedTuple):
    """The lowest point that the search found for each problem."""

    x: Floats
    cost: Floats  # the sum of squares
    converged: NDArray[np.bool_]
    on_bound: NDArray[np.bool_]  # for each parameter


def sum_of_squares(residuals: Floats) -> Floats:
    """Add up the squares along the last axis. A sum that is undefined is infinite."""
    cost = np.einsum("...m,...m->...", residuals, residuals)
    return np.where(np.isnan(cost), np.inf, cost)


def jacobian(residuals: Residuals, x: Floats, rows: Ints, at_x: Floats, upper: Floats) -> Floats:
    """Return the Jacobian by forward differences, of shape (n, p, m).

    A step is turned back where it would cross a bound.
    """
    n, p = x.shape
    h = 2e-8 * np.maximum(np.abs(x), 1)
    h = np.where(x + h > upper, -h, h)
    nudged = x[:, None, :] + h[:, :, None] * np.eye(p)
    there = residuals(nudged.reshape(-1, p), rows.repeat(p)).reshape(n, p, at_x.shape[1])
    return np.nan_to_num((there - at_x[:, None, :]) / h[:, :, None], posinf=0, neginf=0)


def minimise(
    residuals: Residuals,
    start: Floats,
    rows: Ints,
    lower: ArrayLike,
    upper: ArrayLike,
    tolerance: float = 1e-11,
) -> Minima:
    """Descend from each row of `start`; `rows` says which problem each one belongs to."""
    low, high = np.array(lower, float), np.array(upper, float)
    x = np.ascontiguousarray(np.clip(start, low, high))
    n, p = x.shape
    r = np.array(residuals(x, rows), order="C")
    search = steps.Search(
        x=x,
        r=r,
        cost=sum_of_squares(r),
        normal=np.zeros((n, p, p)),
        gradient=np.zeros((n, p)),
        scale=np.full((n, p), 1e-150),
        damping=np.full(n, 1e-3),
        growth=np.full(n, 2.0),
        promised=np.zeros(n),
        converged=np.zeros(n, bool),
    )

    def at(points: Floats, problems: Ints) -> Floats:
        return np.ascontiguousarray(residuals(points, problems))

    active = moved = np.flatnonzero(np.isfinite(search.cost))
    for _ in range(MOST_STEPS):
        if moved.size:
            points = np.empty((moved.size * p, p))
            steps.nudged(x, moved, high, points)
            steps.linearise(search, moved, points, at(points, rows[moved].repeat(p)))
        if not active.size:
            break
        trials = np.empty((active.size, p))
        better = np.empty(active.size, bool)
        steps.propose(search, active, low, high, tolerance, trials)
        steps.judge(search, active, trials, at(trials, rows[active]), better)
        going = ~search.converged[active]
        active, moved = active[going], active[better & going]
    return Minima(x, search.cost, search.converged, (x <= low) | (x >= high))


def best_minima(residuals: Residuals, starts: Floats, lower: ArrayLike, upper: ArrayLike) -> Minima:
    """Find the lowest minimum of each problem, from `starts` of shape (problems, tries, p).

    Blocks of problems go to threads.
    """
    count, tries, p = starts.shape
    parts: dict[int, list[np.typing.NDArray[np.generic]]] = {}

    def work(block: slice) -> None:
        problems = np.arange(count)[block]
        found = minimise(
            residuals, starts[block].reshape(-1, p), problems.repeat(tries), lower, upper
        )
        # Of tries that reach the same depth, one that converged is the one to report.
        rank = found.cost * np.where(found.converged, 1, 1 + 1e-7)
        best = np.arange(len(problems)) * tries + rank.reshape(-1, tries).argmin(axis=1)
        parts[block.start] = [column[best] for column in found]

    in_blocks(count, work, TRIES_AT_ONCE // tries)
    return Minima._make(map(np.concatenate, zip(*(parts[i] for i in sorted(parts)), strict=True)))


def scaled_to(observed: Floats, shapes: Floats) -> Floats:
    """Return the multiple of each shape that is closest to its data, which needs no search."""
    size = sum_of_squares(shapes)
    product = np.einsum("...m,...m->...", observed, shapes)
    return np.divide(product, size, out=np.zeros_like(product), where=size > 1e-100)


def closest_shapes(observed: Floats, shapes: Floats, points: Floats) -> Floats:
    """Find, for each row of data, the best point of each region of a `grid`, at its best level.

    The closest region comes first. `shapes` has one row per point.
    """
    unit = shapes / np.sqrt(np.maximum(sum_of_squares(shapes), 1e-100))[:, None]
    starts = []
    for some in np.array_split(observed, 1 + len(observed) // 64):  # to stay in the cache
        likeness = (some @ unit.T).reshape(len(some), *points.shape[:2])
        best = likeness.argmax(axis=2)
        closeness = np.take_along_axis(likeness, best[..., None], axis=2)[..., 0]
        regions = np.argsort(-closeness, axis=1, kind="stable")
        starts.append(points[regions, np.take_along_axis(best, regions, axis=1)])
    return np.concatenate(starts)
