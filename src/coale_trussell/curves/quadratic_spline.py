"""Schmertmann's (2003) quadratic spline, set by the ages of onset, peak and half-way descent."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..common import Floats, InputError, finite
from .base import MIDPOINTS, Model
from .starts import grid


class SplineTerms(NamedTuple):
    """f(x) = R sum(theta (x - knots)^2), over the knots below x, from alpha to `end`."""

    knots: Floats
    theta: Floats
    end: Floats
    tfr: Floats
    delay: Floats
    stopping: Floats


def _terms(alpha: Floats, peak: Floats, half: Floats) -> SplineTerms:
    """For a peak of one: his conditions 1 to 11."""
    rise, fall = peak - alpha, half - peak
    w = np.minimum(0.75, 0.25 + 0.025 * rise)
    end = np.clip(50, half + fall / 3, half + 3 * fall)
    knots = np.stack([alpha, alpha + w * rise, peak, (peak + half) / 2, (half + end) / 2], axis=-1)

    # A value of 1 and a slope of 0 at the peak fix the first two pieces, and their sum after the
    # peak is 1 + (theta0 + theta1) (x - P)^2. With c = theta0 + theta1 + theta2, what is left is
    #   c fall^2 + theta3 (fall / 2)^2 = -1/2,   and a value and a slope of 0 at the end.
    theta0 = 1 / (w * rise**2)
    theta1 = -theta0 / (1 - w)
    d2, d3, d4 = (end - knots[..., i] for i in (2, 3, 4))
    theta3 = (d2 * (d2 - d4) / (2 * fall**2) - 1) / (d3 * (d3 - d4) - d2 * (d2 - d4) / 4)
    c = -0.5 / fall**2 - theta3 / 4
    theta4 = -(c * d2 + theta3 * d3) / d4
    theta = np.stack([theta0, theta1, c - theta0 - theta1, theta3, theta4], axis=-1)
    area = (theta * (end[..., None] - knots) ** 3).sum(axis=-1) / 3
    return SplineTerms(knots, theta, end, area, peak - 20, (peak + 50) / 2 - half)


def _height(age: Floats, terms: SplineTerms) -> Floats:
    height = sum(
        terms.theta[..., i] * np.maximum(age - terms.knots[..., i], 0) ** 2 for i in range(5)
    )
    return np.maximum(height, 0) * (age < terms.end)


def quadratic_spline_terms(
    alpha: ArrayLike, P: ArrayLike, H: ArrayLike, R: ArrayLike = 1.0
) -> SplineTerms:
    """The spline's `knots`, `theta` and `end`, its `tfr`, and the indices `delay` and `stopping`.

    The parameters are those of `quadratic_spline`.
    """
    onset, peak, half = np.broadcast_arrays(finite("alpha", alpha), finite("P", P), finite("H", H))
    if not ((onset < peak) & (peak < half)).all():
        raise InputError("the quadratic spline needs alpha < P < H")
    terms = _terms(onset, peak, half)
    return terms._replace(tfr=terms.tfr * finite("R", R, above=0))


def quadratic_spline(
    age: ArrayLike, alpha: ArrayLike, P: ArrayLike, H: ArrayLike, R: ArrayLike = 1.0
) -> Floats:
    """The rate at exact ages. Fertility begins at age `alpha`, peaks at `R` at age `P`, and has
    fallen to half of that at age `H`. All arguments broadcast."""
    return np.asarray(R) * _height(finite("age", age), quadratic_spline_terms(alpha, P, H, R))


def _shape(x: Floats) -> Floats:
    terms = _terms(*x.cumsum(axis=1).T[:, :, None])
    return _height(MIDPOINTS, terms) / terms.tfr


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
