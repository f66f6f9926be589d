"""Graduating a survey's birth histories."""

from __future__ import annotations

from typing import NamedTuple, Unpack

import numpy as np
import pandas as pd

from ..common import Floats, InputError
from ..curves.relational_gompertz import cumulated
from ..estimate.fertility.cohorts import group_rates, is_far, standard_at
from ..estimate.indirect import history as booth
from ..estimate.result import Columns, remarks
from ..model.measures import GROUPS
from ..observed.ages import group_label
from ..observed.populations import Observed
from ..reading.labels import AgeRange, parse_range
from ..reading.meaning.histories import Survey, read_histories
from ..reading.options import ReadOptions
from ..report.charts.history import history_panels
from ..report.charts.parts import Chart
from ..report.frames import in_turn
from ..report.results import Estimates, results
from .batches import Data
from .gompit_standard import gompits_of

MOST_SURVEYS = 4  # that are drawn
FEWEST_CHILDREN = 1.5  # of the oldest cohorts; yearly rates in the cells would give fewer


class Tables(NamedTuple):
    periods: pd.DataFrame
    cohorts: pd.DataFrame
    cells: pd.DataFrame
    residuals: pd.DataFrame


def _cohorts_in(ages: AgeRange, option: str, lowest: int, highest: int) -> tuple[int, int]:
    first, end = parse_range(ages, option)
    if first % 5 or end % 5 or first < lowest or end > highest:
        within = group_label(lowest, highest)
        raise InputError(f"{option} takes whole five-year groups within {within}, not {ages}")
    return first // 5 - 2, end // 5 - 3


def _plan(own: AgeRange, reported: AgeRange) -> booth.Plan:
    donor, last_own = _cohorts_in(own, "--own", 30, 50)
    return booth.Plan(donor, last_own, _cohorts_in(reported, "--reported", 10, 30)[1])


def _curves(fits: booth.Fits, level: str, gompits: Floats) -> Columns:
    curves = fits.level[:, None] * cumulated(gompits, fits.alpha[:, None], fits.beta[:, None])
    return {level: fits.level, "alpha": fits.alpha, "beta": fits.beta, **group_rates(curves)}


def _doubts(
    survey: Survey, plan: booth.Plan, cohorts: booth.Fits, periods: booth.Fits
) -> list[str]:
    latest = np.diagonal(survey.parities)
    masks = {
        "a fit did not converge, or stopped on a bound": cohorts.unsettled.any()
        | periods.unsettled,
        "the pattern is far from the standard, which is for high fertility": is_far(
            np.column_stack([periods.alpha, periods.beta])
        ),
        f"no cohort has {FEWEST_CHILDREN} children: the cells must be births in five years, not "
        "yearly rates": latest.max() < FEWEST_CHILDREN,
    }
    for cohort in range(plan.donor, plan.last_own + 1):
        masks[
            f"cohort {GROUPS[cohort]} reports fewer children than the one below it, as when births "
            "are omitted: --own can leave it out"
        ] = latest[cohort] < latest[cohort - 1]
    return remarks({text: np.broadcast_to(x, booth.PERIODS) for text, x in masks.items()})


def _tables(survey: Survey, plan: booth.Plan, gompits: Floats, standard: Floats) -> Tables:
    """The standard is given at exact ages, as `gompits`, and at the middles of the groups."""
    parities, size = survey.parities, len(survey.parities)
    if plan.donor >= size:
        raise InputError(f"--own begins at {GROUPS[plan.donor]}, and there is no such cohort")
    plan = plan._replace(last_own=min(plan.last_own, size - 1))
    fits = booth.lend(booth.fit_cohorts(parities, plan, standard), parities, plan, standard)
    smooth = booth.graduated(fits, parities, plan, standard)
    recent = booth.fit_periods(smooth, standard)
    names = np.array(survey.periods)
    cohort, period = np.tril_indices(size)
    observed, fitted = (
        booth.births_in_cells(x)[cohort, cohort - period] for x in (parities, smooth)
    )
    periods = {
        "period": names[: booth.PERIODS],
        **_curves(recent, "tfr", gompits),
        "warning": _doubts(survey, plan, fits, recent),
    }
    cohorts = {
        "cohort": GROUPS[:size],
        "method": [plan.method(i) for i in range(size)],
        "parity": np.diagonal(parities),
        **_curves(fits, "completed", gompits),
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


def history(
    data: Data,
    *,
    own: AgeRange = "30-49",
    reported: AgeRange = "10-19",
    standard: Data | None = None,
    **options: Unpack[ReadOptions],
) -> Estimates:
    """Graduate a survey's births by cohort and period, and estimate recent total fertility.

    Parameters
    ----------
    data, options
        A file or DataFrame with `cohort`, the age group at the survey; `period`, the years before
        it; and `births` per woman in those five years, or `parity` at their end.
    own
        The cohorts that keep their own fits. Younger ones borrow the pattern of the youngest of
        these, and older ones copy its rates.
    reported
        The youngest cohorts, which all take the reported births of the oldest of them.
    standard
        As for `fit`.

    Returns
    -------
    `table` has `tfr` and five-year rates for the two latest periods. ``details["cohorts"]`` has
    each cohort's curve, ``details["cells"]`` the observed and fitted births, and
    ``details["residuals"]`` their differences as a triangle.
    """
    plan, gompits = _plan(own, reported), gompits_of(standard)
    batch, surveys = read_histories(data, options)
    found: dict[int, Tables] = {}

    def graduate(part: Observed) -> Observed:
        (n,) = part.ids.index
        found[n] = _tables(surveys[n], plan, gompits, standard_at(gompits, part))
        return part

    batch.apply(graduate)
    batch.warn_each((n, text) for n, x in found.items() for text in x.periods["warning"])
    details = in_turn(batch, {n: tables._asdict() for n, tables in found.items()})
    first = list(found)[:MOST_SURVEYS]
    panels = [panel for n in first for panel in history_panels(batch.name(n), *found[n][:3])]
    title = "Birth histories, graduated by the relational Gompertz model"
    chart = Chart(title, panels, len(found), len(first), columns=3)
    return results(details.pop("periods"), details, chart)
