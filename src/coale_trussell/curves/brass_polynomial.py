"""Brass's polynomial: f(x) = c (x - s) (s + 33 - x)^2 between ages s and s + 33."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..arguments import check_finite
from ..array_types import Floats
from .model import MIDPOINTS, Model, grid

SPAN = 33
TFR_OVER_C = SPAN**4 / 12


def brass_polynomial(age: ArrayLike, c: ArrayLike, s: ArrayLike) -> Floats:
    """Compute Brass's fertility polynomial at exact ages.

    The rate is c (age - s) (s + 33 - age)^2 from age s to age s + 33, and otherwise zero.

    Parameters
    ----------
    age : float or array
        Exact ages, in years. All the arguments are broadcast together.
    c : float or array
        The level. Total fertility is 98,826.75 c.
    s : float or array
        The age in years at which fertility begins. The mean age is s + 13.2.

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
    Brass's curve, as M. Nakazawa's lecture notes give it.

    Examples
    --------
    Eleven years after the start, the rate is 11 x 22^2 x c.

    >>> import coale_trussell as ct
    >>> round(float(ct.brass_polynomial(26, c=5e-5, s=15)), 4)
    0.2662
    """
    years = np.clip(check_finite("age", age) - check_finite("s", s), 0, SPAN)
    return check_finite("c", c, above=0) * years * (SPAN - years) ** 2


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
