"""Booth's (1979, chapter 6) graduation of a survey's birth histories.

A triangle is held as parities[cohort, group]: the average parity of each cohort, by its
age group at the survey, when it was in each age group. Both count from 0 for 10-14, so the cell
of a period j five-year steps before the survey is at group = cohort - j.
"""

from typing import NamedTuple

import numpy as np

from ...array_types import Flags, Floats
from ...curves.relational_gompertz import cumulated
from ...messages.errors import InputError
from ...model.measures import GROUPS
from ..fertility.cohorts import fit_cumulative

SIZE = len(GROUPS)
FIRST_FITTED = GROUPS.index("30-34")  # the youngest with four points from 15-19
PERIODS = 2  # that are fitted: 0-4 and 5-9 years before the survey


class Plan(NamedTuple):
    """The treatment of each cohort of a survey.

    Cohorts from `donor` to `last_own` keep their own fits. Older ones copy the donor's, and younger
    ones borrow its pattern, except those up to `last_reported`.
    """

    donor: int
    last_own: int
    last_reported: int

    def method(self, cohort: int) -> str:
        """Name the way in which a cohort gets its curve. Cohort 0 is aged 10-14."""
        if cohort <= self.last_reported:
            return "reported"
        return "borrow" if cohort < self.donor else "own" if cohort <= self.last_own else "copy"


class Fits(NamedTuple):
    """The fitted Gompertz curves of a survey.

    A value for each cohort, or for each period; NaN where there is no curve.
    """

    alpha: Floats
    beta: Floats
    level: Floats
    unsettled: Flags


def _no_fits(count: int) -> Fits:
    alpha, beta, level = np.full((3, count), np.nan)
    return Fits(alpha, beta, level, np.zeros(count, bool))


def _fit_into(fits: Fits, place: int, parities: Floats, standard: Floats) -> None:
    """Fit one curve to some parities, and enter it in `fits`.

    It passes through the last point, and leaves out 10-14 and any group that the survey lacks.
    """
    known = np.flatnonzero(np.isfinite(parities[1:])) + 1
    found, level = fit_cumulative(parities[None, known], standard[known], pin=True)
    fits.alpha[place], fits.beta[place] = found.x[0]
    fits.level[place] = level[0]
    fits.unsettled[place] = not found.converged[0] or found.on_bound.any()


def fit_cohorts(parities: Floats, plan: Plan, standard: Floats) -> Fits:
    """Fit a curve to the parities of each cohort that keeps its own.

    `standard` is the midpoint standard, with a gompit for each group of the triangle.
    """
    fits = _no_fits(len(parities))
    for cohort in range(plan.donor, plan.last_own + 1):
        if np.isfinite(parities[cohort, 1:]).sum() < FIRST_FITTED:
            raise InputError(f"cohort {GROUPS[cohort]} needs four parities from age 15 for a fit")
        _fit_into(fits, cohort, parities[cohort, : cohort + 1], standard)
    return fits


def lend(fits: Fits, parities: Floats, plan: Plan, standard: Floats) -> Fits:
    """Give the donor's alpha and beta to the cohorts that borrow or copy.

    A cohort that borrows is scaled to its own parity at the survey.
    """
    alpha, beta, level = (x.copy() for x in fits[:3])
    for cohort in range(len(parities)):
        if plan.method(cohort) in ("borrow", "copy"):
            for x in (alpha, beta, level):
                x[cohort] = x[plan.donor]
        if plan.method(cohort) == "borrow":
            share = cumulated(standard[cohort], alpha[cohort], beta[cohort])
            level[cohort] = parities[cohort, cohort] / np.maximum(share, 1e-50)
    return Fits(alpha, beta, level, fits.unsettled)


def graduated(fits: Fits, parities: Floats, plan: Plan, standard: Floats) -> Floats:
    """Return the triangle of parities as the curves have it."""
    smooth = fits.level[:, None] * cumulated(standard, fits.alpha[:, None], fits.beta[:, None])
    smooth[: plan.last_reported + 1] = parities[plan.last_reported]
    return np.where(np.tri(len(parities), dtype=bool), smooth, np.nan)


def births_in_cells(parities: Floats) -> Floats:
    """Turn each cohort's cumulated births into its births in each period."""
    return np.diff(parities, prepend=0)


def period_parities(parities: Floats, period: int) -> Floats:
    """Return the parities of a cohort that lived its whole life at the rates of one period."""
    return np.diagonal(births_in_cells(parities), -period).cumsum()


def fit_periods(smooth: Floats, standard: Floats) -> Fits:
    """Fit the relational Gompertz model to the graduated births of each period."""
    fits = _no_fits(PERIODS)
    for period in range(PERIODS):
        _fit_into(fits, period, period_parities(smooth, period), standard)
    return fits
