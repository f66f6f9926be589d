"""Schmertmann's (2003) quadratic spline, set by the ages of onset, peak and half-way descent."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..arguments import check_finite
from ..array_types import Floats
from ..messages.errors import InputError
from ..model.compiled import kernel
from .model import MIDPOINTS, Model, grid


class SplineTerms(NamedTuple):
    """The terms of a quadratic spline.

    f(x) = R sum(theta (x - knots)^2), over the knots below x, from alpha to `end`.
    """

    knots: Floats
    theta: Floats
    end: Floats
    tfr: Floats
    delay: Floats
    stopping: Floats


Five = tuple[float, float, float, float, float]


@kernel(inline="always")
def _pieces(alpha: float, peak: float, half: float) -> tuple[Five, Five, float, float]:
    """Return the knots, theta, end and area for a peak of one, by Schmertmann's equations 1-11."""
    rise, fall = peak - alpha, half - peak
    w = min(0.75, 0.25 + 0.025 * rise)
    end = min(max(50.0, half + fall / 3), half + 3 * fall)
    knots = alpha, alpha + w * rise, peak, (peak + half) / 2, (half + end) / 2

    # A value of 1 and a slope of 0 at the peak fix the first two pieces, and their sum after the
    # peak is 1 + (theta0 + theta1) (x - P)^2. With c = theta0 + theta1 + theta2, what is left is
    #   c fall^2 + theta3 (fall / 2)^2 = -1/2,   and a value and a slope of 0 at the end.
    theta0 = 1 / (w * rise**2)
    theta1 = -theta0 / (1 - w)
    d2, d3, d4 = end - knots[2], end - knots[3], end - knots[4]
    theta3 = (d2 * (d2 - d4) / (2 * fall**2) - 1) / (d3 * (d3 - d4) - d2 * (d2 - d4) / 4)
    c = -0.5 / fall**2 - theta3 / 4
    theta4 = -(c * d2 + theta3 * d3) / d4
    theta = theta0, theta1, c - theta0 - theta1, theta3, theta4
    area = 0.0
    for i in range(5):
        area += theta[i] * (end - knots[i]) ** 3 / 3
    return knots, theta, end, area


@kernel()
def _fill_terms(ages: Floats, out: Floats) -> None:
    for n in range(len(ages)):
        knots, theta, out[n, 10], out[n, 11] = _pieces(ages[n, 0], ages[n, 1], ages[n, 2])
        for i in range(5):
            out[n, i], out[n, 5 + i] = knots[i], theta[i]


def _terms(alpha: Floats, peak: Floats, half: Floats) -> SplineTerms:
    out = np.empty((*alpha.shape, 12))
    _fill_terms(np.stack([alpha, peak, half], axis=-1).reshape(-1, 3), out.reshape(-1, 12))
    knots = out[..., :5]
    theta = out[..., 5:10]
    end = out[..., 10][()]
    area = out[..., 11][()]
    return SplineTerms(knots, theta, end, area, peak - 20, (peak + 50) / 2 - half)


def quadratic_spline_terms(
    alpha: ArrayLike, P: ArrayLike, H: ArrayLike, R: ArrayLike = 1.0
) -> SplineTerms:
    """Compute the knots, coefficients and indices of Schmertmann's quadratic spline.

    Parameters
    ----------
    alpha : float or array
        The age in years at which fertility begins.
    P : float or array
        The age of the peak.
    H : float or array
        The age at which fertility has fallen to half of its peak.
    R : float or array, default 1
        The rate at the peak.

    Returns
    -------
    named tuple
        The five `knots` and their coefficients `theta`; the age `end` at which fertility ends;
        total fertility `tfr`; and Schmertmann's indices `delay` and `stopping`.

    Raises
    ------
    InputError
        Unless alpha < P < H, and R is above 0.

    See Also
    --------
    quadratic_spline : The rates of the curve.

    References
    ----------
    Schmertmann (2003), Demographic Research 9(5), 81-110.

    Examples
    --------
    The index of delay is P - 20, and that of stopping is (P + 50) / 2 - H.

    >>> import coale_trussell as ct
    >>> terms = ct.quadratic_spline_terms(alpha=14, P=27, H=35)
    >>> float(terms.delay), float(terms.stopping)
    (7.0, 3.5)
    """
    onset, peak, half = np.broadcast_arrays(
        check_finite("alpha", alpha), check_finite("P", P), check_finite("H", H)
    )
    if not ((onset < peak) & (peak < half)).all():
        raise InputError("the quadratic spline needs alpha < P < H")
    terms = _terms(onset, peak, half)
    return terms._replace(tfr=terms.tfr * check_finite("R", R, above=0))


def quadratic_spline(
    age: ArrayLike, alpha: ArrayLike, P: ArrayLike, H: ArrayLike, R: ArrayLike = 1.0
) -> Floats:
    """Compute Schmertmann's quadratic spline at exact ages.

    The curve is made of five quadratic pieces, which three ages and a level determine.

    Parameters
    ----------
    age : float or array
        Exact ages, in years. All the arguments are broadcast together.
    alpha : float or array
        The age in years at which fertility begins.
    P : float or array
        The age of the peak.
    H : float or array
        The age at which fertility has fallen to half of its peak.
    R : float or array, default 1
        The rate at the peak.

    Returns
    -------
    ndarray
        The fertility rates, in births per woman per year.

    Raises
    ------
    InputError
        Unless alpha < P < H, and R is above 0.

    See Also
    --------
    fit : Fit one model to observed rates.
    quadratic_spline_terms : Its knots, coefficients and indices.

    References
    ----------
    Schmertmann (2003), Demographic Research 9(5), 81-110.

    Examples
    --------
    The rates at alpha, P and H are 0, R and R / 2.

    >>> import coale_trussell as ct
    >>> ct.quadratic_spline([14, 27, 35], alpha=14, P=27, H=35, R=0.2).round(9).tolist()
    [0.0, 0.2, 0.1]
    """
    terms = quadratic_spline_terms(alpha, P, H, R)
    x = check_finite("age", age)
    height = (terms.theta * np.maximum(x[..., None] - terms.knots, 0) ** 2).sum(axis=-1)
    return np.asarray(R) * np.maximum(height, 0) * (x < terms.end)


@kernel(fastmath={"contract"})
def _fill_shapes(x: Floats, out: Floats) -> None:
    """Fill `out` with the spline at each mid-year. This is compiled for the search."""
    for n in range(len(x)):
        knots, theta, end, area = _pieces(x[n, 0], x[n, 0] + x[n, 1], x[n, 0] + x[n, 1] + x[n, 2])
        scale = 1 / area
        for year in range(MIDPOINTS.size):
            height = 0.0
            for i in range(5):
                since = max(MIDPOINTS[year] - knots[i], 0.0)
                height += theta[i] * since * since
            out[n, year] = max(height, 0.0) * scale * (MIDPOINTS[year] < end)


def _shape(x: Floats) -> Floats:
    out = np.empty((len(x), MIDPOINTS.size))
    _fill_shapes(np.ascontiguousarray(x), out)
    return out


def _parameters(x: Floats, tfr: Floats) -> dict[str, Floats]:
    alpha, peak, half = x.cumsum(axis=1).T
    terms = _terms(alpha, peak, half)
    indices = {"delay": terms.delay, "stopping": terms.stopping}
    return {"alpha": alpha, "P": peak, "H": half, "R": tfr / terms.tfr, **indices}


MODEL = Model(
    {"alpha": (0, 30), "P - alpha": (1, 35), "H - P": (1, 30)},
    grid(np.linspace(1, 24, 24), np.geomspace(1, 30, 21), np.linspace(2, 28, 18), parts=(4, 3)),
    _shape,
    _parameters,
)
