"""Booth's (1979) relational Gompertz model: -ln(-ln(F(x) / F)) = alpha + beta Ys(x)."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ..arguments import check_finite
from ..array_types import Floats
from ..paths import data_file
from .model import EXACT_AGES, Model, columns, grid

BOUNDS = {"alpha": (-5, 5), "beta": (0.1, 10)}
STARTS = grid(np.linspace(-2.5, 1.5, 22), np.geomspace(0.4, 4, 16), parts=(2,))

# A standard is its gompits at the exact ages 10 to 60: -inf before its births, +inf after them.
BOOTH = np.concatenate(
    [[-np.inf], np.loadtxt(data_file("booth-standard.csv"), delimiter=",")[:, 1], [np.inf] * 11]
)


def gompit(share: Floats) -> Floats:
    """Return Y = -ln(-ln(share)), which is infinite at 0 and at 1."""
    with np.errstate(divide="ignore"):
        return -np.log(np.abs(np.log(np.clip(share, 0, 1))))


def cumulated(standard: Floats, alpha: Floats | float = 0, beta: Floats | float = 1) -> Floats:
    """Return the share of total fertility reached at each point of the standard."""
    return np.exp(-np.exp(np.minimum(-(alpha + beta * standard), 50)))


def yearly_rates(
    standard: Floats, age: ArrayLike, alpha: ArrayLike, beta: ArrayLike, tfr: ArrayLike
) -> Floats:
    """Return the births in the year of age that holds each age."""
    year = np.floor(check_finite("age", age)) - EXACT_AGES[0]
    shift = check_finite("alpha", alpha)
    slope = check_finite("beta", beta, above=0)
    before, after = (
        cumulated(standard[np.clip(x, 0, EXACT_AGES.size - 1).astype(int)], shift, slope)
        for x in (year, year + 1)
    )
    return check_finite("tfr", tfr, above=0) * (after - before)


def _shape(standard: Floats, x: Floats) -> Floats:
    return np.diff(cumulated(standard, *columns(x)))


def _parameters(x: Floats, tfr: Floats) -> dict[str, Floats]:
    return {"alpha": x[:, 0], "beta": x[:, 1]}


def model_on(standard: Floats) -> Model:
    """Make the model for a standard that is given as gompits."""
    return Model(BOUNDS, STARTS, partial(_shape, standard), _parameters, name="relational-gompertz")


MODEL = model_on(BOOTH)
