"""The cards on which the port is held to the FORTRAN."""

import itertools
import random
from collections.abc import Iterator
from functools import cache

import numpy as np

from ...appendix_b.stored import Columns, stored_table
from ...array_types import Floats
from ..format_1974.cards import punch
from ..numpy_reference import POWER_CURVE_FROM

RANDOM_CARDS = 10_000
SEED = 1974


def table_cards(table: Columns) -> list[str]:
    """Return a card for each row of a table."""
    return list(map(punch, table["a0"], table["k"], table["m"]))


def edge_cards() -> list[str]:
    """Make cards for the domain's corners, both sides of each quirk, and each way of punching."""
    a0s = (8, 8.05, 11.99, 12, 12.5, 13.69, 13.7, 14.9, 14.9999, 15, 15.0001, 18, 19, 19.69)
    cards = list(itertools.starmap(punch, itertools.product(a0s, (0.05, 1, 6), (-1, 0, 8))))
    return [
        *cards,
        "    135000      5000     10000",  # implied decimals
        "13.5      .5",  # a short card: m is zero
        "13.5,0.5,1.0",
        "1 3.5     + .5      - 1.",
        "1.35E1    5.D-1     1.+0",
        "135E3     .5        -0.0      SERIAL 7",
        "13.5      .5        -0.00001",
        "13.5      .5        1.03125",  # a tie in rounding
        "13.5      2000.     1.",  # too wide for its field
        "19.85     1.7       1.",
        "10.,10.,10.",  # each number of digits before the point, reached exactly and by rounding
        "10.,100.,-10.",
        "9.99996,9.99996,9.99996",
        "13.5,99.99996,-9.99996",
        "13.5,999.9999,0.99996",
        "13.5,1000.,-0.99996",
    ]


def random_cards(count: int = RANDOM_CARDS, seed: int = SEED) -> Iterator[str]:
    """Yield random cards, which are the same on every computer.

    Python promises the same `random()` from the same seed in every release.
    """
    draw = random.Random(seed).random
    for _ in range(count):
        yield punch(8 + 11.7 * draw(), 0.05 + 2.95 * draw(), -1 + 6 * draw())


def extreme_cards(seed: int) -> list[str]:
    """Make random cards over all of the range in which single precision holds."""
    draw = random.Random(seed).random
    return [
        punch(8 + 11.69 * draw(), 100 ** (2 * draw() - 1), 60 * draw() - 30) for _ in range(500)
    ]


@cache
def recorded_cards() -> list[str]:
    """Return the cards for which the listing's output is recorded."""
    return [*table_cards(stored_table()), *edge_cards(), *random_cards()]


def neighbour_cards(table: Columns) -> tuple[list[str], Floats]:
    """Make two cards for each row, at the tenths around its a0. Also return how far along a0 lies.

    The rates jump at 15, so a0 between 14.9 and 15 is reached from 14.8 and 14.9.
    """
    below = np.floor(table["a0"] * 10)
    below -= below + 1 == POWER_CURVE_FROM * 10
    cards = [
        punch((tenth + up) / 10, k, m)
        for tenth, k, m in zip(below, table["k"], table["m"], strict=True)
        for up in (0, 1)
    ]
    return cards, table["a0"] * 10 - below
