"""The Gompertz curve of cumulative fertility, F(x) = tfr A^(B^(x - origin)) (Booth 1979, 2.1)."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..common import Floats, finite
from .base import EXACT_AGES, Model, columns
from .starts import grid

ORIGIN = 25.0


def gompertz(
    age: ArrayLike, A: ArrayLike, B: ArrayLike, tfr: ArrayLike = 1.0, origin: ArrayLike = ORIGIN
) -> Floats:
    """The rate at exact ages: the slope of tfr A^(B^(age - origin)). `A` is the share of
    fertility reached at age `origin`, and `B` grows with the spread. All arguments broadcast."""
    pace = -np.log(finite("B", B, above=0, below=1))
    years = finite("age", age) - finite("origin", origin)
    log_t = np.minimum(np.log(-np.log(finite("A", A, above=0, below=1))) - pace * years, 50)
    return finite("tfr", tfr, above=0) * pace * np.exp(log_t - np.exp(log_t))


def _shape(x: Floats) -> Floats:
    mode, spread = columns(x)
    return np.diff(np.exp(-np.exp((mode - EXACT_AGES) / spread)))


def _parameters(x: Floats, tfr: Floats) -> dict[str, Floats]:
    mode, spread = x.T
    return {"A": np.exp(-np.exp((mode - ORIGIN) / spread)), "B": np.exp(-1 / spread), "mode": mode}


MODEL = Model(
    {"mode": (10, 50), "-1 / ln B": (1, 30)},
    grid(np.linspace(15, 40, 26), np.geomspace(1.5, 15, 12), parts=(2,)),
    _shape,
    _parameters,
)
