"""The simplex method, for linear programmes of a few conditions.

A look-up solves several, and SciPy's `linprog` spends two milliseconds on setting each one up.
The tests hold this one to it.
"""

import numpy as np

from ..common import Floats

PRICES = (1e4, 1e7, 1e10)  # of missing a condition, raised until it is met or cannot be
MOST_PIVOTS = 200


def cheapest(cost: Floats, matrix: Floats, totals: Floats, allowed: Floats) -> Floats | None:
    """The w >= 0 of least cost @ w with matrix @ w = totals, each within `allowed`; or None.
    `totals` must not be negative."""
    count, size = matrix.shape
    misses = np.diag(allowed / allowed.max())
    columns = np.hstack([matrix, misses, -misses])
    basis = np.arange(size, size + count)
    for price in PRICES:
        prices = np.append(cost, np.full(2 * count, price))
        for _ in range(MOST_PIVOTS):
            inverse = np.linalg.inv(columns[:, basis])
            levels = inverse @ totals
            worth = prices[basis] @ inverse
            gains = worth @ columns - prices
            gains[basis] = 0
            entering = gains.argmax()
            if gains[entering] <= 1e-11 * (1 + np.abs(worth).max()):
                break
            direction = inverse @ columns[:, entering]
            falling = np.flatnonzero(direction > 1e-9 * np.abs(direction).max())
            room = np.maximum(levels[falling], 0) / direction[falling]
            basis[falling[np.lexsort((-direction[falling], room))[0]]] = entering
        w = np.zeros(columns.shape[1])
        w[basis] = np.maximum(np.linalg.solve(columns[:, basis], totals), 0)
        if (np.abs(matrix @ w[:size] - totals) <= allowed).all():
            return w[:size]
    return None
