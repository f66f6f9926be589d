"""Peristera and Kostaki's curve of two humps, with the first one's spread split at its peak:

f(x) = c1 exp(-((x - mu1) / s1)^2) + c2 exp(-((x - mu2) / s2)^2),   s1 = s11 up to mu1, then s12
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..array_types import Floats
from .model import MIDPOINTS, Model, grid
from .peristera_kostaki import add_humps, peristera_kostaki


def peristera_kostaki_2(
    age: ArrayLike,
    c1: ArrayLike,
    mu1: ArrayLike,
    s11: ArrayLike,
    s12: ArrayLike,
    c2: ArrayLike,
    mu2: ArrayLike,
    s2: ArrayLike,
) -> Floats:
    """Compute Peristera and Kostaki's curve with two humps at exact ages.

    It is the sum of a `peristera_kostaki` hump and a second hump that is symmetric.

    Parameters
    ----------
    age : float or array
        Exact ages, in years. All the arguments are broadcast together.
    c1, mu1, s11, s12 : float or array
        The first hump's peak rate, the age of its peak, and its spreads before and after that age.
    c2, mu2, s2 : float or array
        The second hump's peak rate, the age of its peak, and its spread.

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
    peristera_kostaki : The curve with one hump.

    References
    ----------
    Peristera and Kostaki (2007), Demographic Research 16(6).

    Examples
    --------
    One spread before the second peak, the rate is c1 + c2 / e.

    >>> import coale_trussell as ct
    >>> round(float(ct.peristera_kostaki_2(20, 0.05, 20, 2, 3, 0.1, 30, 10)), 4)
    0.0868
    """
    return peristera_kostaki(age, c1, mu1, s11, s12) + peristera_kostaki(age, c2, mu2, s2, s2)


def _heights(x: Floats) -> Floats:
    """Return the rates of curves whose two peaks c1 and c2 add up to 1."""
    out = np.zeros((len(x), MIDPOINTS.size))
    mu1, mu2, s11, s12, s2, first = np.ascontiguousarray(x.T)
    add_humps(first, mu1, s11, s12, out)
    add_humps(1 - first, mu2, s2, s2, out)
    return out


def _shape(x: Floats) -> Floats:
    heights = _heights(x)
    return heights / heights.sum(axis=1, keepdims=True)


def _parameters(x: Floats, tfr: Floats) -> dict[str, Floats]:
    mu1, mu2, s11, s12, s2, first = x.T
    level = tfr / _heights(x).sum(axis=1)
    early = {"c1": level * first, "mu1": mu1, "s11": s11, "s12": s12}
    return early | {"c2": level * (1 - first), "mu2": mu2, "s2": s2}


_SPREAD = (1, 30)
MODEL = Model(
    {"mu1": (16, 42), "mu2": (16, 44), "s11": _SPREAD, "s12": _SPREAD, "s2": _SPREAD}
    | {"c1 / (c1 + c2)": (0.001, 0.999)},
    grid(
        np.linspace(18, 31.5, 9),
        np.linspace(24, 38, 6),
        (2, 3.5, 6),
        (3, 6, 10),
        (4, 6, 9),
        (0.2, 0.4, 0.6, 0.8),
        parts=(3, 3, 1, 1, 1, 2),
    ),
    _shape,
    _parameters,
    regions_by_year=4,
    humps=2,
)
