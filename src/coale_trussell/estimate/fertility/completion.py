"""Completing cohorts from period rates by single years of age and time.

Cohort b's rate at age a is the mean of the period rates of years b + a and b + a + 1. The years to
come are the latest one's ("freeze"), or carry on its recent change for five years first ("trend").
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...array_types import Floats, Ints
from ...messages.errors import InputError
from ...messages.result_warnings import ResultWarning, WarningList, as_column
from ...observed.populations import Observed, Quantity
from .. import measured_errors
from ..result import Columns, Estimate, Solved

TREND_YEARS = 5
FIRST_AGE = 15  # that a cohort must have been seen from


class Completed(NamedTuple):
    """The rates of cohorts that were completed from period rates.

    The arrays have one row per cohort.
    """

    cohort: Ints
    rates: Floats
    seen: np.typing.NDArray[np.bool_]  # which of the rates need no year to come


def complete(period: Floats, first_year: int, ages: Ints, method: str) -> Completed:
    """Complete the cohorts from period rates.

    `period` has a row for each year from the first. The few births before age 15 that came before
    that year are taken at its rates.
    """
    ahead = np.minimum(np.arange(1, ages.size + 2), TREND_YEARS)[:, None]
    change = np.zeros(ages.size)
    if method == "trend":
        change = (period[-1] - period[-TREND_YEARS]) / (TREND_YEARS - 1)
    extended = np.vstack([period, np.maximum(period[-1] + ahead * change, 0)])
    cohort = first_year - FIRST_AGE + np.arange(len(period) - 1)
    year = cohort[:, None] + ages - first_year
    age = np.arange(ages.size)
    rates = (extended[year.clip(min=0), age] + extended[(year + 1).clip(min=0), age]) / 2
    return Completed(cohort, rates, year + 1 < len(period))


def _warning(method: str, last_age: int) -> ResultWarning | None:
    for age, error in measured_errors.COMPLETION_ERROR_BY_LAST_AGE[method].items():
        if last_age <= age:
            return ResultWarning(
                f"the data end by age {age}, and on HFD cohorts cut there, method {method} was off "
                f"by {error}% on average"
            )
    return None


def cohorts_of(
    ids: pd.DataFrame, rates: pd.DataFrame, first_year: int, method: str, first_number: int
) -> Solved[Estimate]:
    """Complete the cohorts of one place, and number them as populations from `first_number`.

    `ids` is the place's row of identifiers. `rates` has one row per year and one column per age.
    """
    if len(rates) < (needed := TREND_YEARS if method == "trend" else 2):
        raise InputError(f"method {method} needs {needed} years, and there are {len(rates)}")
    ages = rates.columns.to_numpy(int)
    cohort, values, seen = complete(rates.to_numpy(), first_year, ages, method)
    last_age = ages[0] + seen.sum(axis=1)
    names = ids.iloc[[0] * len(cohort)].assign(cohort=cohort.astype(str))
    names = names.set_axis(first_number + np.arange(len(cohort)))
    columns: Columns = {
        "method": method,
        "observed": (values * seen).sum(axis=1),
        "completed": values.sum(axis=1),
        "last_age": last_age,
        "warning": as_column(WarningList.of([_warning(method, age)]) for age in last_age),
    }
    cohorts = Observed.made(names, np.append(ages, ages[-1] + 1), values, Quantity.RATES)
    return Solved(cohorts, Estimate(columns=columns))


def by_age(cohorts: Observed, estimate: Estimate) -> Columns:
    """Return the columns of each cohort's single-year rates, with the projected ones marked."""
    projected = cohorts.start >= estimate.column("last_age")[:, None]
    return {"age": cohorts.start, "rate": cohorts.values, "projected": projected}
