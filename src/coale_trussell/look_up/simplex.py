"""The simplex method, for many linear programmes that each have a few conditions.

A file of targets needs thousands of them, and SciPy's `linprog` spends two milliseconds on setting
up each one. The tests hold this one to it.

The conditions of a programme are `mix @ features`. The features have a column for each unknown, and
all programmes share them, so one product of matrices prices every column of them all. The first
axis of every other array is the programme.
"""

from typing import NamedTuple

import numpy as np

from ..array_types import Flags, Floats, Ints

PRICES = (1e4, 1e7, 1e10)  # of missing a condition, raised until it is met or cannot be
MOST_PIVOTS = 200
IN_THE_CACHE = 48  # programmes whose columns are priced at once


class Programmes(NamedTuple):
    """Some linear programmes that are being solved together.

    Each has a `basis`, which lists the columns that are in use.

    No solution can cost more than its `ceiling`.
    """

    number: Ints
    mix: Floats
    ceiling: Floats
    basis: Ints

    def take(self, which: Flags) -> "Programmes":
        """Keep the programmes that are marked."""
        return self if which.all() else Programmes._make(part[which] for part in self)


def _columns(mix: Floats, features: Floats, which: Ints) -> Floats:
    return mix @ features.T[which].swapaxes(1, 2)


def _best_exchanges(
    worth: Floats, features: Floats, prices: Floats, active: Programmes
) -> tuple[Ints, Floats]:
    """Find the column that would lower each cost the most, and its gain. `worth` is per feature."""
    entering = np.zeros(len(worth), np.int64)
    gain = np.zeros(len(worth))
    for first in range(0, len(worth), IN_THE_CACHE):
        some = slice(first, first + IN_THE_CACHE)
        gains = worth[some] @ features
        gains -= prices[active.number[some]]
        each = np.arange(len(gains))
        gains[each[:, None], active.basis[some]] = 0
        entering[some] = gains.argmax(axis=1)
        gain[some] = gains[each, entering[some]]
    return entering, gain


def _improve(
    given: Programmes, features: Floats, prices: Floats, totals: Floats, allowed: Floats
) -> Programmes:
    """Exchange one column of each basis at a time, until no exchange lowers the cost.

    Return the programmes that may still have a solution. `prices` has a row for each `number`.
    """
    is_possible = np.ones(len(prices), bool)
    active = given
    bases = np.zeros((len(prices), len(totals)), np.int64)
    for _ in range(MOST_PIVOTS):
        number, mix, ceiling, basis = active
        inverse = np.linalg.inv(_columns(mix, features, basis))
        worth = (prices[number[:, None], basis][:, None, :] @ inverse)[:, 0]
        entering, gain = _best_exchanges((worth[:, None, :] @ mix)[:, 0], features, prices, active)
        # Weights that add up to 1 cannot lower the cost by more than the largest gain.
        is_possible[number] = worth @ totals - np.abs(worth) @ allowed - gain <= ceiling
        going = is_possible[number] & (gain > 1e-11 * (1 + np.abs(worth).max(axis=1)))

        direction = (inverse @ _columns(mix, features, entering[:, None]))[..., 0]
        falling = direction > 1e-9 * np.abs(direction).max(axis=1, keepdims=True)
        levels = np.maximum(inverse @ totals, 0)
        room = np.divide(levels, direction, out=np.full(levels.shape, np.inf), where=falling)
        has_least_room = room == room.min(axis=1, keepdims=True)
        leaving = np.where(has_least_room, direction, -np.inf).argmax(axis=1)

        basis[going, leaving[going]] = entering[going]
        bases[number] = basis
        if not going.any():
            break
        active = active.take(going)
    return given._replace(basis=bases[given.number]).take(is_possible[given.number])


def solve_lp(
    cost: Floats,
    mix: Floats,
    features: Floats,
    totals: Floats,
    allowed: Floats,
    adds_up_to_one: bool = False,
) -> Floats:
    """Find each w >= 0 of least cost @ w that has mix @ features @ w = totals, within `allowed`.

    The result is NaN where there is none, which is found sooner if w is known to add up to one. A
    column of infinite cost is never used. `totals` must not be negative.
    """
    (programmes, size), count = cost.shape, len(totals)
    # Each condition gets two more columns, by which it can be missed at a price.
    misses = np.diag(allowed / allowed.max())
    above = np.zeros((len(features), 2 * count))
    before = np.zeros((count, size))
    features = np.block([[features, above], [before, misses, -misses]])
    each_miss = np.broadcast_to(np.eye(count), (programmes, count, count))
    dearest = cost.max(axis=1, initial=0, where=cost < np.inf)
    unsolved = Programmes(
        number=np.arange(programmes),
        mix=np.concatenate([mix, each_miss], axis=2),
        ceiling=dearest + (1 if adds_up_to_one else np.inf),
        basis=np.tile(np.arange(size, size + count), (programmes, 1)),
    )
    prices = np.pad(cost, ((0, 0), (0, 2 * count)))
    found = np.full(prices.shape, np.nan)
    for price in PRICES:
        prices[:, size:] = price
        unsolved = _improve(unsolved, features, prices, totals, allowed)
        columns = _columns(unsolved.mix, features, unsolved.basis)
        levels = np.linalg.solve(columns, totals[None, :, None])[..., 0]
        levels = np.where(unsolved.basis < size, np.maximum(levels, 0), 0)
        reached = (columns @ levels[..., None])[..., 0]
        met: Flags = (np.abs(reached - totals) <= allowed).sum(axis=1) == count
        found[unsolved.number[met]] = 0
        found[unsolved.number[met, None], unsolved.basis[met]] = levels[met]
        if met.all():
            break
        unsolved = unsolved.take(~met)
    return found[:, :size]
