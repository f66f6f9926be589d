"""Hadwiger's curve: f(x) = (a b / c) (c / x)^(3/2) exp(-b^2 (c / x + x / c - 2))."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from ..arguments import check_finite
from ..array_types import Floats
from .model import MIDPOINTS, Model, columns, grid

TFR_OVER_A = math.sqrt(math.pi)


def hadwiger(age: ArrayLike, a: ArrayLike, b: ArrayLike, c: ArrayLike) -> Floats:
    """Compute Hadwiger's fertility curve at exact ages.

    The rate is (a b / c) (c / age)^1.5 exp(-b^2 (c / age + age / c - 2)).

    Parameters
    ----------
    age : float or array
        Exact ages, in years. All the arguments are broadcast together.
    a : float or array
        The level. Total fertility is a sqrt(pi).
    b : float or array
        The concentration. The standard deviation is c / (b sqrt(2)).
    c : float or array
        The mean age, in years.

    Returns
    -------
    ndarray
        The fertility rates, in births per woman per year.

    Raises
    ------
    InputError
        If a parameter or an age is outside its range.

    See Also
    --------
    fit : Fit one model to observed rates.

    References
    ----------
    Hadwiger's curve, as M. Nakazawa's lecture notes give it.

    Examples
    --------
    At the mean age, the rate is a b / c.

    >>> import coale_trussell as ct
    >>> round(float(ct.hadwiger(30, a=1.5, b=4, c=30)), 4)
    0.2
    """
    x, a, b, c = (
        check_finite(n, v, above=0) for n, v in (("age", age), ("a", a), ("b", b), ("c", c))
    )
    return a * b / c * (c / x) ** 1.5 * np.exp(-(b**2) * (c / x + x / c - 2))


def _shape(x: Floats) -> Floats:
    c, b = columns(x)
    return hadwiger(MIDPOINTS, 1 / TFR_OVER_A, b, c)


def _parameters(x: Floats, tfr: Floats) -> dict[str, Floats]:
    return {"a": tfr / TFR_OVER_A, "b": x[:, 1], "c": x[:, 0]}


MODEL = Model(
    {"c": (12, 60), "b": (0.5, 20)},
    grid(np.linspace(17, 42, 26), np.geomspace(1.2, 10, 12), parts=(2,)),
    _shape,
    _parameters,
)
