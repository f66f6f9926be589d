"""What counts of women say by themselves: whether they are one cohort's, and whether they fall."""

from dataclasses import replace

import numpy as np
from scipy import optimize, special

from ...array_types import Flags, Floats
from ...observed.populations import Observed, Quantity

LEVEL = 0.05


def could_be_one_cohort(observed: Observed) -> Flags:
    """Tell whether every age has the same number of women, none of whom marries twice."""
    if observed.exposure is None:
        return np.zeros(len(observed), bool)
    if observed.quantity is Quantity.FIRST_MARRIAGES:
        women = observed.exposure / observed.width
        possible = observed.total <= 1 + 1e-12
    else:
        women = observed.exposure
        possible = np.diff(observed.values).min(axis=1) >= 0
    return np.isclose(women, women[:, :1]).all(axis=1) & possible


def over_woman_years(observed: Observed, most: float) -> Observed:
    """Put rates of first marriage on the basis of woman-years.

    First marriages may be counted over a group's woman-years or, if they would then add up to more
    than the `most` per woman, over its women.
    """
    if observed.quantity is not Quantity.FIRST_MARRIAGES or observed.exposure is None:
        return observed
    years = np.where(observed.total[:, None] > most + 1e-12, observed.width, 1)
    return replace(observed, values=observed.values / years, exposure=observed.exposure * years)


def as_one_cohort(observed: Observed) -> Observed:
    """Take counts as those of one cohort, and refuse any that cannot be."""
    observed = over_woman_years(observed, 1)
    observed.refuse(
        ~could_be_one_cohort(observed),
        "--sample cohort needs the same number of women at every age, each marrying once at most",
    )
    return observed


def _chances_of_levels(groups: int) -> Floats:
    """Return the chances that a rising curve fitted to a flat one has 1, 2, ... levels."""
    chances = np.array([1.0])
    for n in range(2, groups + 1):
        chances = (np.append(0, chances) + (n - 1) * np.append(chances, 0)) / n
    return chances


def fall_with_age(observed: Observed) -> Flags:
    """Test counts by likelihood ratio against proportions that never fall with age.

    The reference is the chi-bar-square of a flat curve, which is the least likely to raise a false
    alarm.
    """
    y, women = observed.values, observed.exposure
    if women is None:
        return np.diff(y).min(axis=1) < 0
    pairs = zip(y, women, strict=True)
    rising = np.clip([optimize.isotonic_regression(row, weights=n).x for row, n in pairs], 0, 1)
    per_woman = special.kl_div(y, rising) + special.kl_div(1 - y, 1 - rising)
    deviance = 2 * (women * per_woman).sum(axis=1)
    groups = y.shape[1]
    tails = special.chdtrc(np.arange(groups - 1, 0, -1), deviance.clip(min=0)[:, None])
    return tails @ _chances_of_levels(groups)[:-1] < LEVEL
