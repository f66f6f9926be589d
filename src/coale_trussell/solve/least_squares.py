"""Bounded least squares for many small problems at once.

This is Levenberg-Marquardt with every problem in the same NumPy arrays. SciPy's solver takes one
problem a call, and its overhead is most of the time of a fit; docs/speed.md has the comparison.
Each problem has its own damping and stops by itself, so no answer depends on its neighbours.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..common import Floats, Ints

# From parameters (n, p) and the numbers (n,) of the problems they belong to, residuals (n, m).
Residuals = Callable[[Floats, Ints], Floats]

MOST_STEPS = 400
COST_TOLERANCE = 1e-11  # a step that promises less than this share of the cost ends the search
STEP_TOLERANCE = 1e-13


class Minima(NamedTuple):
    x: Floats
    cost: Floats  # the sum of squares
    converged: NDArray[np.bool_]
    on_bound: NDArray[np.bool_]  # for each parameter


def sum_of_squares(residuals: Floats) -> Floats:
    cost = np.einsum("...m,...m->...", residuals, residuals)
    return np.where(np.isnan(cost), np.inf, cost)


def jacobian(residuals: Residuals, x: Floats, rows: Ints, at_x: Floats, upper: Floats) -> Floats:
    """Forward differences, of shape (n, p, m), turned back where they would cross a bound."""
    n, p = x.shape
    h = 2e-8 * np.maximum(np.abs(x), 1)
    h = np.where(x + h > upper, -h, h)
    nudged = x[:, None, :] + h[:, :, None] * np.eye(p)
    there = residuals(nudged.reshape(-1, p), rows.repeat(p)).reshape(n, p, at_x.shape[1])
    return np.nan_to_num((there - at_x[:, None, :]) / h[:, :, None], posinf=0, neginf=0)


def minimise(
    residuals: Residuals, start: Floats, rows: Ints, lower: ArrayLike, upper: ArrayLike
) -> Minima:
    """Descend from each row of `start`; `rows` says which problem each one belongs to."""
    low, high = np.asarray(lower, float), np.asarray(upper, float)
    x = np.clip(start, low, high)
    (n, p), r = x.shape, residuals(x, rows)
    cost = sum_of_squares(r)
    damping, growth = np.full(n, 1e-3), np.full(n, 2.0)
    normal, gradient, scale = np.zeros((n, p, p)), np.zeros((n, p)), np.full((n, p), 1e-150)
    converged = np.zeros(n, bool)
    active = moved = np.flatnonzero(np.isfinite(cost))

    for _ in range(MOST_STEPS):
        if not active.size:
            break
        j = jacobian(residuals, x[moved], rows[moved], r[moved], high)
        normal[moved] = np.einsum("npm,nqm->npq", j, j)
        gradient[moved] = np.einsum("npm,nm->np", j, r[moved])
        # Damp each parameter by its own curvature, forgetting earlier values only slowly.
        scale[moved] = np.maximum(0.5 * scale[moved], np.einsum("npp->np", normal[moved]))

        here, a, g = x[active], normal[active], gradient[active]
        free = ~(((here <= low) & (g > 0)) | ((here >= high) & (g < 0)))
        ridge = (damping[active, None] * scale[active] + 1e-200)[:, :, None] * np.eye(p)
        system = a * free[:, :, None] * free[:, None, :] + ridge
        step = -np.linalg.solve(system, (g * free)[:, :, None])[:, :, 0]
        promised = -np.einsum("np,np->n", step, 2 * g + np.einsum("npq,nq->np", a, step))

        trial = np.clip(here + step, low, high)
        trial_r = residuals(trial, rows[active])
        trial_cost = sum_of_squares(trial_r)
        gain = cost[active] - trial_cost
        done = promised <= COST_TOLERANCE * cost[active]
        done |= (np.abs(step) <= STEP_TOLERANCE * (1 + np.abs(here))).all(axis=1)

        # Nielsen's rule: trust the quadratic model as far as it kept its promise.
        better = gain > 0
        kept = np.clip(gain, 0, np.abs(promised)) / np.maximum(np.abs(promised), 1e-300)
        factor = np.where(better, np.maximum(1 / 3, 1 - (2 * kept - 1) ** 3), growth[active])
        damping[active] = np.clip(damping[active] * factor, 1e-13, 1e30)
        growth[active] = np.where(better, 2, 2 * growth[active])
        won = active[better]
        x[won], r[won], cost[won] = trial[better], trial_r[better], trial_cost[better]
        converged[active[done]] = True
        active, moved = active[~done], active[better & ~done]
    return Minima(x, cost, converged, (x <= low) | (x >= high))


def best_minima(residuals: Residuals, starts: Floats, lower: ArrayLike, upper: ArrayLike) -> Minima:
    """The lowest minimum of each problem, from `starts` of shape (problems, tries, p)."""
    n, tries, p = starts.shape
    found = minimise(residuals, starts.reshape(-1, p), np.arange(n).repeat(tries), lower, upper)
    # Of tries that reach the same depth, one that converged is the one to report.
    rank = found.cost * np.where(found.converged, 1, 1 + 1e-7)
    best = np.arange(n) * tries + rank.reshape(n, tries).argmin(axis=1)
    return Minima(found.x[best], found.cost[best], found.converged[best], found.on_bound[best])


def scaled_to(observed: Floats, shapes: Floats) -> Floats:
    """The multiple of each shape that is closest to its data, so the level needs no search."""
    size = sum_of_squares(shapes)
    product = np.einsum("...m,...m->...", observed, shapes)
    return np.divide(product, size, out=np.zeros_like(product), where=size > 1e-100)


def closest_shapes(observed: Floats, shapes: Floats, points: Floats) -> Floats:
    """For each row of data, the best point of each region of a `grid`, at its best level.
    `shapes` has a row for each point."""
    unit = shapes / np.sqrt(np.maximum(sum_of_squares(shapes), 1e-100))[:, None]
    likeness = np.einsum("nm,gm->ng", observed, unit).reshape(len(observed), *points.shape[:2])
    return points[np.arange(len(points)), likeness.argmax(axis=2)]
