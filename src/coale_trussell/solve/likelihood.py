"""Likelihood as least squares: the squares of these residuals add up to the deviance."""

import math

import numpy as np

from ..array_types import Floats
from ..model.compiled import kernel


@kernel()
def _fill(observed: Floats, expected: Floats, out: Floats) -> None:
    for i in range(out.size):
        y, mu = observed[i], expected[i]
        e = (mu - y) / y if y > 0 else np.inf
        if abs(e) < 1e-3:  # the formula would cancel to rounding error
            divergence = y * e * e * (1 / 2 - e / 3 + e * e / 4 - e * e * e / 5)
        else:
            divergence = mu - y + (y * math.log(y / mu) if y > 0 else 0.0)
        out[i] = math.copysign(math.sqrt(2 * divergence), mu - y)


def deviance_roots(observed: Floats, expected: Floats) -> Floats:
    """Return the signed roots of 2 (y ln(y / mu) - y + mu), for counts y with expectation mu."""
    out = np.empty(expected.shape)
    _fill(observed.ravel(), expected.ravel(), out.reshape(-1))
    return out
