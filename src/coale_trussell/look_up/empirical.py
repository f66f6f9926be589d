"""A schedule for any mean and SD, with or without R1, from a regression on observed schedules.

    u = (mean, SD, ln(R1 + 0.02))
    v = W (u - centre), where W makes the covariance of the observed u the identity
    w = v / (1 + (|v| / 3)^4)^(1/4), so that a far target does not extrapolate
    sqrt f0(a) = a cubic polynomial in w, with its own coefficients at each age

f0 is then adjusted to the target, as in adjust.py. Without R1, u has only its first two parts.
Every step is smooth, so the schedule changes smoothly with the target.
"""

from functools import cache
from itertools import combinations_with_replacement
from typing import NamedTuple, Self

import numpy as np

from ..array_types import Flags, Floats
from ..paths import data_file
from .adjust import meet_targets, with_few_teens

STORED = {2: "empirical-without-r1.csv", 3: "empirical.csv"}  # by the number of measures
R1_OFFSET = 0.02
REACH = 3  # standard deviations from the centre, at which a target stops moving f0
DEGREE = 3
RIDGE = 1
LEAST_SHARE = 1e-6


def _predictors(targets: Floats) -> Floats:
    """Return u for rows of (mean, SD, R1) or of (mean, SD)."""
    return np.hstack([targets[:, :2], np.log(targets[:, 2:] + R1_OFFSET)])


def _cubic_terms(v: Floats) -> Floats:
    """Return 1 and every product of up to three parts of w."""
    w = v / (1 + (np.linalg.norm(v, axis=1, keepdims=True) / REACH) ** 4) ** 0.25
    products = (
        w[:, list(parts)].prod(axis=1)
        for degree in range(DEGREE + 1)
        for parts in combinations_with_replacement(range(w.shape[1]), degree)
    )
    return np.column_stack(list(products))


class Regression(NamedTuple):
    """The fitted regression. `coefficients` has a row for each term, and a column for each age."""

    centre: Floats
    whitening: Floats
    coefficients: Floats

    @classmethod
    def fit(cls, measures: Floats, shares: Floats, weights: Floats) -> Self:
        """Regress the square roots of the shares at ages 12-49 on the schedules' own measures."""
        weights = weights / weights.mean()
        u = _predictors(measures)
        centre = np.average(u, axis=0, weights=weights)
        covariance = np.cov(u.T, aweights=weights)
        whitening = np.linalg.inv(np.linalg.cholesky(covariance))
        x = _cubic_terms((u - centre) @ whitening.T)
        weighted = x.T * weights
        ridge = RIDGE * np.eye(x.shape[1])
        coefficients = np.linalg.solve(weighted @ x + ridge, weighted @ np.sqrt(shares))
        return cls(centre, whitening, coefficients)

    def schedules(self, targets: Floats) -> tuple[Floats, Flags]:
        """Return the shares for each target, and whether they are a fertility schedule."""
        terms = _cubic_terms((_predictors(targets) - self.centre) @ self.whitening.T)
        start = (terms @ self.coefficients) ** 2 + LEAST_SHARE
        return meet_targets(with_few_teens(start, targets), targets)


@cache
def stored_regression(measures: int) -> Regression:
    """Read the regression on two measures, or on three, that scripts/learn_empirical.py made."""
    lines = data_file(STORED[measures]).read_text(encoding="utf-8").splitlines()
    centre, *rows = (np.array(x.split(","), float) for x in lines if not x.startswith("#"))
    return Regression(centre, np.array(rows[:measures]), np.array(rows[measures:]))
