"""The compiled arithmetic of one Levenberg-Marquardt step, for each problem that is still going."""

from typing import NamedTuple

import numpy as np

from ..array_types import Flags, Floats, Ints
from ..model.compiled import kernel

STEP_TOLERANCE = 1e-13


class Search(NamedTuple):
    """Where each problem stands. J is the Jacobian of its residuals r."""

    x: Floats
    r: Floats
    cost: Floats
    normal: Floats  # J'J
    gradient: Floats  # J'r
    scale: Floats  # of each parameter's damping
    damping: Floats
    growth: Floats  # of the damping, after a failed step
    promised: Floats  # the fall in cost that the step on trial should bring
    converged: Flags


@kernel()
def nudged(x: Floats, which: Ints, upper: Floats, out: Floats) -> None:
    """Move each parameter of each point in turn, backwards where it would cross its bound."""
    p = x.shape[1]
    for n, i in enumerate(which):
        for a in range(p):
            for b in range(p):
                out[n * p + a, b] = x[i, b]
            h = 2e-8 * max(abs(x[i, a]), 1.0)
            out[n * p + a, a] += -h if x[i, a] + h > upper[a] else h


@kernel(fastmath={"reassoc", "contract"}, inline="always")
def _dot(u: Floats, v: Floats) -> float:
    total = 0.0
    for j in range(u.size):
        total += u[j] * v[j]
    return total


@kernel(fastmath={"reassoc", "contract"})
def linearise(s: Search, which: Ints, points: Floats, slopes: Floats) -> None:
    """Linearise some problems about their present points.

    `slopes` comes as the residuals at the `nudged` points, and becomes forward differences.
    """
    p = s.x.shape[1]
    for n, i in enumerate(which):
        for a in range(p):
            slope = slopes[n * p + a]
            per_step = 1 / (points[n * p + a, a] - s.x[i, a])
            for j in range(slope.size):
                change = (slope[j] - s.r[i, j]) * per_step
                slope[j] = change if abs(change) < np.inf else 0.0
            s.gradient[i, a] = _dot(slope, s.r[i])
            for b in range(a + 1):
                s.normal[i, a, b] = s.normal[i, b, a] = _dot(slope, slopes[n * p + b])
            # Damp each parameter by its own curvature, forgetting earlier values only slowly.
            s.scale[i, a] = max(0.5 * s.scale[i, a], s.normal[i, a, a])


@kernel(inline="always")
def _solve(system: Floats, x: Floats) -> None:
    """Solve a linear system in place, by Gauss's elimination.

    The system is positive definite, so it needs no pivots.
    """
    for a in range(x.size):
        for b in range(a + 1, x.size):
            ratio = system[b, a] / system[a, a]
            x[b] -= ratio * x[a]
            for c in range(a, x.size):
                system[b, c] -= ratio * system[a, c]
    for a in range(x.size - 1, -1, -1):
        for b in range(a + 1, x.size):
            x[a] -= system[a, b] * x[b]
        x[a] /= system[a, a]


@kernel()
def propose(
    s: Search, which: Ints, lower: Floats, upper: Floats, tolerance: float, trials: Floats
) -> None:
    """Solve (J'J + damping) step = -J'r, holding each parameter that presses on its bound.

    A step that promises less than `tolerance` of the cost is the last.
    """
    p = s.x.shape[1]
    system = np.empty((p, p))
    step = np.empty(p)
    free = np.empty(p)
    for n, i in enumerate(which):
        for a in range(p):
            x, g = s.x[i, a], s.gradient[i, a]
            free[a] = not ((x <= lower[a] and g > 0) or (x >= upper[a] and g < 0))
            step[a] = -g * free[a]
        for a in range(p):
            for b in range(p):
                system[a, b] = s.normal[i, a, b] * free[a] * free[b]
            system[a, a] += s.damping[i] * s.scale[i, a] + 1e-200
        _solve(system, step)
        promised, small = 0.0, True
        for a in range(p):
            promised -= step[a] * (2 * s.gradient[i, a] + _dot(s.normal[i, a], step))
            small &= abs(step[a]) <= STEP_TOLERANCE * (1 + abs(s.x[i, a]))
            moved = s.x[i, a] + (step[a] if abs(step[a]) < np.inf else 0.0)
            trials[n, a] = min(max(moved, lower[a]), upper[a])
        s.promised[i] = promised
        s.converged[i] = small or promised <= tolerance * s.cost[i]


@kernel(fastmath={"reassoc", "contract"})
def judge(s: Search, which: Ints, trials: Floats, residuals: Floats, better: Flags) -> None:
    """Take each step that lowers the cost.

    Nielsen's rule then trusts the quadratic model as far as it kept its promise.
    """
    for n, i in enumerate(which):
        cost = _dot(residuals[n], residuals[n])
        better[n] = cost < s.cost[i]
        if better[n]:
            kept = min((s.cost[i] - cost) / max(abs(s.promised[i]), 1e-300), 1.0)
            s.damping[i] = max(s.damping[i] * max(1 / 3, 1 - (2 * kept - 1) ** 3), 1e-13)
            s.growth[i], s.cost[i] = 2, cost
            for a in range(trials.shape[1]):
                s.x[i, a] = trials[n, a]
            for j in range(residuals.shape[1]):
                s.r[i, j] = residuals[n, j]
        else:
            s.damping[i] = min(s.damping[i] * s.growth[i], 1e30)
            s.growth[i] *= 2
