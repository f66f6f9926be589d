"""The Gompertz curve of cumulative fertility, F(x) = tfr A^(B^(x - origin)) (Booth 1979, 2.1)."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..arguments import check_finite
from ..array_types import Floats
from .model import EXACT_AGES, Model, columns, grid

ORIGIN = 25.0


def gompertz(
    age: ArrayLike, A: ArrayLike, B: ArrayLike, tfr: ArrayLike = 1.0, origin: ArrayLike = ORIGIN
) -> Floats:
    """Compute the rates of the Gompertz curve at exact ages.

    Cumulative fertility is tfr A^(B^(age - origin)), and the rate is its slope.

    Parameters
    ----------
    age : float or array
        Exact ages, in years. All the arguments are broadcast together.
    A : float or array
        The share of total fertility that is reached at age `origin`.
    B : float or array
        A number between 0 and 1 that grows with the spread of the curve.
    tfr : float or array, default 1
        Total fertility.
    origin : float or array, default 25
        The age in years at which the share is `A`.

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
    relational_gompertz : Compute rates from alpha, beta and a standard.

    References
    ----------
    Booth (1979), PhD thesis, London School of Hygiene and Tropical Medicine, section 2.1.

    Examples
    --------
    At the origin, the slope is tfr A ln(A) ln(B).

    >>> import coale_trussell as ct
    >>> round(float(ct.gompertz(25, A=0.5, B=0.5)), 4)
    0.2402
    """
    pace = -np.log(check_finite("B", B, above=0, below=1))
    years = check_finite("age", age) - check_finite("origin", origin)
    log_t = np.minimum(np.log(-np.log(check_finite("A", A, above=0, below=1))) - pace * years, 50)
    return check_finite("tfr", tfr, above=0) * pace * np.exp(log_t - np.exp(log_t))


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
