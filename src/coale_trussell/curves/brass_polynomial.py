"""Brass's polynomial: f(x) = c (x - s) (s + 33 - x)^2 between ages s and s + 33."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..common import Floats, finite
from .base import MIDPOINTS, Model
from .starts import grid

SPAN = 33
TFR_OVER_C = SPAN**4 / 12


def brass_polynomial(age: ArrayLike, c: ArrayLike, s: ArrayLike) -> Floats:
    """The rate at exact ages. Fertility begins at age `s`, its mean age is s + 13.2, and total
    fertility is 98,826.75 c. All arguments broadcast."""
    years = np.clip(finite("age", age) - finite("s", s), 0, SPAN)
    return finite("c", c, above=0) * years * (SPAN - years) ** 2


def _shape(x: Floats) -> Floats:
    return brass_polynomial(MIDPOINTS, 1 / TFR_OVER_C, x)


def _parameters(x: Floats, tfr: Floats) -> dict[str, Floats]:
    return {"c": tfr / TFR_OVER_C, "s": x[:, 0], "mean": x[:, 0] + 0.4 * SPAN}


# The sum of squares has a kink wherever s passes a midpoint, hence the fine grid.
MODEL = Model(
    {"s": (5, 30)},
    grid(np.linspace(5, 30, 2500), parts=(2,)),
    _shape,
    _parameters,
)
