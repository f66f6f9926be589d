"""The simplex method, for many linear programmes that each have a few conditions.

A file of targets needs thousands of them, and SciPy's `linprog` spends two milliseconds on setting
up each one. The tests hold this one to it. The first axis of every array is the programme.
"""

import numpy as np

from ..common import Floats, Ints

PRICES = (1e4, 1e7, 1e10)  # of missing a condition, raised until it is met or cannot be
MOST_PIVOTS = 200


def _of_the_basis(columns: Floats, basis: Ints) -> Floats:
    return np.take_along_axis(columns, basis[:, None, :], axis=2)


def _best_basis(columns: Floats, prices: Floats, totals: Floats, basis: Ints) -> Ints:
    """Exchange one column of each basis at a time, until no exchange lowers the cost."""
    best, active = basis.copy(), np.arange(len(basis))
    for _ in range(MOST_PIVOTS):
        basis, each = best[active], np.arange(active.size)[:, None]
        inverse = np.linalg.inv(_of_the_basis(columns, basis))
        worth = prices[each, basis][:, None, :] @ inverse
        gains = (worth @ columns)[:, 0] - prices
        gains[each, basis] = 0
        entering = gains.argmax(axis=1)
        going = gains.max(axis=1) > 1e-11 * (1 + np.abs(worth[:, 0]).max(axis=1))

        direction = (inverse @ _of_the_basis(columns, entering[:, None]))[..., 0]
        falling = direction > 1e-9 * np.abs(direction).max(axis=1, keepdims=True)
        levels = np.maximum(inverse @ totals, 0)
        room = np.divide(levels, direction, out=np.full(levels.shape, np.inf), where=falling)
        has_least_room = room == room.min(axis=1, keepdims=True)
        leaving = np.where(has_least_room, direction, -np.inf).argmax(axis=1)

        best[active[going], leaving[going]] = entering[going]
        if not going.any():
            break
        if not going.all():
            active, columns, prices = active[going], columns[going], prices[going]
    return best


def cheapest(cost: Floats, matrix: Floats, totals: Floats, allowed: Floats) -> Floats:
    """Find each w >= 0 of least cost @ w that has matrix @ w = totals, to within `allowed`.

    The result is NaN where there is none. A column of infinite cost is never used. `totals` must
    not be negative.
    """
    programmes, count, size = matrix.shape
    misses = np.broadcast_to(np.diag(allowed / allowed.max()), (programmes, count, count))
    columns = np.concatenate([matrix, misses, -misses], axis=2)
    basis = np.tile(np.arange(size, size + count), (programmes, 1))
    found, unsolved = np.full(cost.shape, np.nan), np.arange(programmes)
    for price in PRICES:
        prices = np.hstack([cost[unsolved], np.full((unsolved.size, 2 * count), price)])
        basis = _best_basis(columns, prices, totals, basis)
        levels = np.linalg.solve(_of_the_basis(columns, basis), totals[None, :, None])[..., 0]
        w = np.zeros(prices.shape)
        np.put_along_axis(w, basis, np.maximum(levels, 0), axis=1)
        reached = (columns[..., :size] @ w[:, :size, None])[..., 0]
        met = (np.abs(reached - totals) <= allowed).all(axis=1)
        found[unsolved[met]] = w[met, :size]
        unsolved, columns, basis = unsolved[~met], columns[~met], basis[~met]
    return found
