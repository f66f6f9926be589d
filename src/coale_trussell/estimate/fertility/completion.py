"""Completing cohorts from period rates by single years of age and time.

Cohort b's rate at age a is the mean of the period rates of years b + a and b + a + 1. The years to
come are the latest one's ("freeze"), or carry on its recent change for five years first ("trend").
"""

from typing import NamedTuple

import numpy as np

from ...common import Floats, Ints

TREND_YEARS = 5
FIRST_AGE = 15  # that a cohort must have been seen from
# Up to this last age, the mean error in per cent on 561 HFD cohorts, at that age.
MEASURED_ERRORS = {"freeze": {20: 13, 25: 8, 30: 4}, "trend": {20: 16, 25: 9, 30: 3}}


class Completed(NamedTuple):
    """A row a cohort."""

    cohort: Ints
    rates: Floats
    seen: np.typing.NDArray[np.bool_]  # which of the rates need no year to come


def complete(period: Floats, first_year: int, ages: Ints, method: str) -> Completed:
    """`period` has a row for each year from the first. The few births before age 15 that came
    before that year are taken at its rates."""
    ahead = np.minimum(np.arange(1, ages.size + 2), TREND_YEARS)[:, None]
    change = np.zeros(ages.size)
    if method == "trend":
        change = (period[-1] - period[-TREND_YEARS]) / (TREND_YEARS - 1)
    extended = np.vstack([period, np.maximum(period[-1] + ahead * change, 0)])
    cohort = first_year - FIRST_AGE + np.arange(len(period) - 1)
    year, age = cohort[:, None] + ages - first_year, np.arange(ages.size)
    rates = (extended[year.clip(min=0), age] + extended[(year + 1).clip(min=0), age]) / 2
    return Completed(cohort, rates, year + 1 < len(period))
