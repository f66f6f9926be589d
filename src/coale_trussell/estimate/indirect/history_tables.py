"""The whole graduation of one survey's birth histories, as tables."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...array_types import Floats
from ...curves.relational_gompertz import cumulated
from ...messages.errors import InputError
from ...messages.result_warnings import ResultWarning, warning_column
from ...model.measures import GROUPS
from ...observed.over_time import Survey
from ..fertility.cohorts import group_rates, is_far
from ..result import Columns
from . import history
from .history import PERIODS, Fits, Plan

FEWEST_CHILDREN = 1.5  # of the oldest cohorts; yearly rates in the cells would give fewer


class Tables(NamedTuple):
    """The results for one survey."""

    periods: pd.DataFrame
    cohorts: pd.DataFrame
    cells: pd.DataFrame
    residuals: pd.DataFrame


def _curves(fits: Fits, gompits: Floats) -> Columns:
    curves = fits.level[:, None] * cumulated(gompits, fits.alpha[:, None], fits.beta[:, None])
    return {"alpha": fits.alpha, "beta": fits.beta, **group_rates(curves)}


def _reported_totals(parities: Floats, periods: Fits, standard: Floats) -> Columns:
    """Add up each period's reported births, and then fill in the ages that the survey misses.

    The survey misses more ages in the earlier period, so only the filled totals can be compared.
    """
    last = len(parities) - 1 - np.arange(PERIODS)
    reported = np.array([history.period_parities(parities, n)[-1] for n in range(PERIODS)])
    later_births = periods.level * (1 - cumulated(standard[last], periods.alpha, periods.beta))
    return {
        "reported_tfr": reported,
        "reported_to": np.array(GROUPS)[last],
        "reported_filled": reported + later_births,
    }


def _warnings(survey: Survey, plan: Plan, cohorts: Fits, periods: Fits) -> ArrayLike:
    """Make the column `warning`, with a cell for each period."""
    latest = np.diagonal(survey.parities)
    unsettled = cohorts.unsettled.any() | periods.unsettled
    far = is_far(np.column_stack([periods.alpha, periods.beta]))
    masks = {
        ResultWarning("a fit did not converge, or stopped on a bound"): unsettled,
        ResultWarning("the age pattern is far from the standard, which is for high fertility"): far,
        ResultWarning(
            f"no cohort has {FEWEST_CHILDREN} children, so check that the cells are births in five "
            "years and not yearly rates"
        ): latest.max() < FEWEST_CHILDREN,
    }
    for cohort in range(plan.donor, plan.last_own + 1):
        omits = ResultWarning(
            f"cohort {GROUPS[cohort]} reports fewer children than the next younger one, as happens "
            "when births are omitted",
            "To leave it out, narrow --own",
        )
        masks[omits] = latest[cohort] < latest[cohort - 1]
    return warning_column({warning: np.broadcast_to(x, PERIODS) for warning, x in masks.items()})


def graduate_survey(survey: Survey, plan: Plan, gompits: Floats, standard: Floats) -> Tables:
    """Graduate the birth histories of one survey, and make its tables.

    The standard is given at exact ages, as `gompits`, and at the middles of the groups.
    """
    parities = survey.parities
    size = len(parities)
    if plan.donor >= size:
        raise InputError(f"--own begins at {GROUPS[plan.donor]}, and there is no such cohort")
    plan = plan._replace(last_own=min(plan.last_own, size - 1))
    fits = history.lend(history.fit_cohorts(parities, plan, standard), parities, plan, standard)
    smooth = history.graduated(fits, parities, plan, standard)
    recent = history.fit_periods(smooth, standard)

    names = np.array(survey.periods)
    cohort, period = np.tril_indices(size)
    observed = history.births_in_cells(parities)[cohort, cohort - period]
    fitted = history.births_in_cells(smooth)[cohort, cohort - period]
    periods = {
        "period": names[:PERIODS],
        "tfr": recent.level,
        **_reported_totals(parities, recent, standard),
        **_curves(recent, gompits),
        "warning": _warnings(survey, plan, fits, recent),
    }
    cohorts = {
        "cohort": GROUPS[:size],
        "method": [plan.method(i) for i in range(size)],
        "parity": np.diagonal(parities),
        "completed": fits.level,
        **_curves(fits, gompits),
    }
    cells = {
        "cohort": np.array(GROUPS)[cohort],
        "period": names[period],
        "age": np.array(GROUPS)[cohort - period],
        "observed": observed,
        "fitted": fitted,
        "residual": observed - fitted,
    }
    triangle = np.full((size, size), np.nan)
    triangle[cohort, period] = observed - fitted
    residuals = {"cohort": GROUPS[:size], **dict(zip(names.tolist(), triangle.T, strict=False))}
    return Tables(*map(pd.DataFrame, (periods, cohorts, cells, residuals)))
