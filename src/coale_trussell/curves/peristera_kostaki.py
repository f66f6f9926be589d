"""Peristera and Kostaki's first curve: f(x) = c exp(-((x - mu) / s)^2), with s = s1 up to the peak
at mu and s2 after it."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from ..arguments import check_finite
from ..array_types import Floats
from ..model.compiled import kernel
from .model import MIDPOINTS, Model, grid


def peristera_kostaki(
    age: ArrayLike, c: ArrayLike, mu: ArrayLike, s1: ArrayLike, s2: ArrayLike
) -> Floats:
    """Compute Peristera and Kostaki's curve with one hump at exact ages.

    The rate is c exp(-((age - mu) / s)^2), where s is s1 up to the peak and s2 after it.

    Parameters
    ----------
    age : float or array
        Exact ages, in years. All the arguments are broadcast together.
    c : float or array
        The rate at the peak.
    mu : float or array
        The age of the peak, in years.
    s1, s2 : float or array
        The spread before and after the peak, in years.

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
    peristera_kostaki_2 : The curve with two humps.

    References
    ----------
    Peristera and Kostaki (2007), Demographic Research 16(6).

    Examples
    --------
    One spread before the peak, the rate is c / e.

    >>> import coale_trussell as ct
    >>> ct.peristera_kostaki([22, 28], c=0.2, mu=28, s1=6, s2=8).round(4).tolist()
    [0.0736, 0.2]
    """
    years = check_finite("age", age) - check_finite("mu", mu)
    spread = np.where(years <= 0, check_finite("s1", s1, above=0), check_finite("s2", s2, above=0))
    return check_finite("c", c, above=0) * np.exp(-((years / spread) ** 2))


@kernel()
def add_humps(c: Floats, mu: Floats, s1: Floats, s2: Floats, out: Floats) -> None:
    """Add the curve at each mid-year to `out`.

    From the peak outwards, the ratio of one year's rate to the last is geometric, so each side
    needs only three calls of exp.
    """
    for n in range(len(out)):
        before = min(max(math.floor(mu[n] - MIDPOINTS[0]), -1), MIDPOINTS.size - 1)
        for first, end, step, s in (
            (before, -1, -1, s1[n]),
            (before + 1, MIDPOINTS.size, 1, s2[n]),
        ):
            years = abs(MIDPOINTS[0] + first - mu[n])
            rate = c[n] * math.exp(-((years / s) ** 2))
            ratio = math.exp(-(2 * years + 1) / s**2)
            change = math.exp(-2 / s**2)
            for year in range(first, end, step):
                if rate < 1e-100:
                    break
                out[n, year] += rate
                rate, ratio = rate * ratio, ratio * change


def _heights(x: Floats) -> Floats:
    out = np.zeros((len(x), MIDPOINTS.size))
    mu, s1, s2 = np.ascontiguousarray(x.T)
    add_humps(np.ones(len(x)), mu, s1, s2, out)
    return out


def _shape(x: Floats) -> Floats:
    heights = _heights(x)
    return heights / heights.sum(axis=1, keepdims=True)


def _parameters(x: Floats, tfr: Floats) -> dict[str, Floats]:
    mu, s1, s2 = x.T
    return {"c": tfr / _heights(x).sum(axis=1), "mu": mu, "s1": s1, "s2": s2}


MODEL = Model(
    {"mu": (12, 45), "s1": (1, 30), "s2": (1, 30)},
    grid(np.linspace(17, 38, 22), np.geomspace(2, 18, 9), np.geomspace(3, 20, 9), parts=(2,)),
    _shape,
    _parameters,
)
