"""Allowing for counts that differ from their model by more than chance."""

import numpy as np
from scipy import special

from ..array_types import Flags, Floats, Ints

LEVEL = 0.05  # of the test of fit


def fits_badly(deviance: Floats, df: Ints | int) -> Flags:
    """Tell whether each deviance is significant, by the chi-square distribution."""
    return special.chdtrc(df, deviance) < LEVEL


def dispersion_of(deviance: Floats, df: Ints | int) -> Floats:
    """Return the factor by which each population's variances are multiplied.

    It is the deviance over its degrees of freedom where the model does not fit, and otherwise 1.
    """
    return np.where(fits_badly(deviance, df), deviance / np.maximum(df, 1), 1)
