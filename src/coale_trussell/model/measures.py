"""Summary measures of single-year schedules that end at age 49, as Appendix B defines them.

Rates lie along the last axis and add up to one.
"""

import numpy as np

from ..array_types import Floats

GROUPS = tuple(f"{age}-{age + 4}" for age in range(10, 50, 5))
GROUP_COLUMNS = tuple("f" + group.replace("-", "_") for group in GROUPS)
SUMMARY = ("mean", "sd", "r1", "median", "skew", "par1", "par2")
PARITIES = ("parity1", "parity2", "parity3")


def _midpoints(rates: Floats) -> Floats:
    return np.arange(50.0 - rates.shape[-1], 50) + 0.5


def ratio(top: Floats, bottom: Floats) -> Floats:
    """Divide `top` by `bottom`.

    The result is NaN where there is nothing to divide by, as for R1 when marriage begins after 25.
    """
    return np.divide(top, bottom, out=np.full(np.shape(top), np.nan), where=bottom > 0)


def mean_and_sd(rates: Floats) -> tuple[Floats, Floats]:
    """Return the mean and SD of the age at childbearing.

    The variance has Sheppard's correction for single years, 1/12.
    """
    centred = _midpoints(rates) - 30
    shift = np.einsum("...a,a->...", rates, centred)
    square = np.einsum("...a,a->...", rates, centred**2)
    return 30 + shift, np.sqrt(square - shift**2 - 1 / 12)


def five_year_rates(rates: Floats) -> Floats:
    """Return the mean rates of ages 10-14 to 45-49."""
    starts = np.maximum(np.arange(-40, 0, 5) + rates.shape[-1], 0)
    return np.add.reduceat(rates, starts, axis=-1) / 5


def r1(rates: Floats) -> Floats:
    """Return R1, which is fertility at ages 15-19 divided by that at 20-24."""
    groups = five_year_rates(rates)
    return ratio(groups[..., 1], groups[..., 2])


def average_parities(rates: Floats) -> Floats:
    """Return the children ever born, averaged over each of the groups 10-14 to 45-49."""
    return five_year_rates(rates.cumsum(axis=-1) - rates / 2)


def median(rates: Floats) -> Floats:
    """Return the median age at childbearing.

    It is interpolated between exact ages: each year adds the part of it spent below one half.
    """
    lacking = 0.5 - (rates.cumsum(axis=-1) - rates)
    years = np.where(lacking >= rates, lacking > 0, ratio(np.clip(lacking, 0, rates), rates))
    return 50 - rates.shape[-1] + np.nansum(years, axis=-1)


def describe(rates: Floats) -> dict[str, Floats]:
    """Return every measure, by the name that it has in tables."""
    mean, sd = mean_and_sd(rates)
    deviation = _midpoints(rates) - mean[..., None]
    parities = np.moveaxis(average_parities(rates), -1, 0)[1:4]
    return {
        "mean": mean,
        "sd": sd,
        "r1": r1(rates),
        "median": median(rates),
        "skew": (deviation * deviation * deviation * rates).sum(axis=-1) / sd**3,
        "par1": ratio(parities[0], parities[1]),
        "par2": ratio(parities[1], parities[2]),
        **dict(zip(PARITIES, parities, strict=True)),
        **dict(zip(GROUP_COLUMNS, np.moveaxis(five_year_rates(rates), -1, 0), strict=True)),
    }
