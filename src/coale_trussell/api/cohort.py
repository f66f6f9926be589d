"""Estimating the completed fertility of cohorts that are still bearing children."""

from __future__ import annotations

from functools import partial
from typing import Unpack

import pandas as pd

from ..arguments import check_choice, check_finite
from ..choices import CohortKind, CohortMethod
from ..estimate.fertility import cohorts, completion
from ..messages.errors import InputError
from ..observed.batch import Batch
from ..reading.options import ReadOptions
from ..reading.subjects.cohorts import read_cohorts
from ..reading.subjects.period_series import read_periods
from ..report.charts.cohort import completion_chart, projection_chart
from ..report.frames import a_row_each, by_age
from ..report.results import Estimates, RatesIn, results
from .batches import Data, estimates_table, fitted_table, raise_warnings, solve
from .kept_notes import keeps_notes
from .standard import gompits_of, is_booths


def _range_of(beta: float | tuple[float, float] | None) -> cohorts.Range | None:
    if beta is None:
        return None
    given = check_finite("beta", beta, above=0, below=100).ravel().tolist()
    if len(given) not in (1, 2) or given[0] > given[-1]:
        raise InputError(f"beta must be one value, or a low and a high one, not {given}")
    return given[0], given[-1]


def _from_periods(data: Data, method: str, options: ReadOptions) -> Estimates:
    """Complete each place's cohorts from its period rates, held constant or at their trend."""
    years, names, places = read_periods(data, options)
    solved, errors, count = [], {}, 0
    for place in places:
        try:
            place.require_every_year()
            solved.append(
                completion.cohorts_of(place.ids, place.rates, place.years[0], method, count)
            )
            count += len(solved[-1].observed)
        except InputError as error:
            errors[int(place.rates.index[0])] = str(error)
    parts = [one.observed for one in solved]
    years.settle(parts, errors)
    batch = Batch(years.source, pd.concat(part.ids for part in parts), [*names, "cohort"], parts)
    raise_warnings(batch, solved)
    details = {"rates": by_age(batch, ((one.observed, completion.by_age(*one)) for one in solved))}
    chart = completion_chart(batch, solved, method)
    return results(estimates_table(batch, solved), details, chart, RatesIn("rates", "rate"))


@keeps_notes
def cohort(
    data: Data,
    *,
    method: CohortMethod = "gompertz",
    kind: CohortKind | None = None,
    pin_last: bool = False,
    beta: float | tuple[float, float] | None = None,
    back_test: bool = False,
    standard: Data | None = None,
    **options: Unpack[ReadOptions],
) -> Estimates:
    """Estimate the completed fertility of cohorts from their childbearing so far.

    Parameters
    ----------
    data : path, file, DataFrame, Series, array or result
        For "gompertz", the cohorts' children per woman or their rates, by age. For the other
        methods, period rates by single years of age and calendar years. See `read`.
    method : {"gompertz", "freeze", "trend"}, default "gompertz"
        "gompertz" fits the relational Gompertz model, and the arguments below are for it alone.
        "freeze" holds the latest period rates. "trend" first carries on their recent change for
        five years. These two are far more accurate where fertility is late and low.
    kind : {"cumulative", "parities", "rates"}, optional
        Whether the figures are cumulative fertility at exact ages, average parities of age groups,
        or rates that must be added up. By default this is told from the ages and the heading.
    pin_last : bool, default False
        Make the curve pass through the last point, instead of weighing all points equally.
    beta : float or (float, float), optional
        Hold beta at this value, or between these two.
    back_test : bool, default False
        Fit again without the last points, to see how much the result depends on them.
    standard : optional
        The standard of the relational Gompertz model, as for `fit`. The default is Booth's.
    **options
        How to read the data. See `read`.

    Returns
    -------
    Estimates
        For "gompertz", `table` has one row per cohort: `alpha`, `beta`, `completed`, `last_age`,
        `sum_of_squares`, the five-year rates `f10_14` to `f45_49`, `converged`, `on_bound` and
        `warning`. `completed` is never below the children already born, and a cohort that was seen
        to age 50 has its observed total. If over 70% of `completed` would be projected, the
        estimates are NaN and `warning` says so. ``details["fitted"]`` compares the data with the
        fit, and ``details["back_test"]`` has each shorter fit with its `error` in per cent. For the
        other methods, `table` has `cohort`, `method`, `observed`, `completed`, `last_age` and
        `warning`. ``details["rates"]`` always has the `rate` at each `age`, and whether it is
        `projected`.

    Raises
    ------
    InputError
        If the data or an argument cannot be used. The message names the cause and the place.

    Warns
    -----
    ModelWarning
        If the figures look odd, or a result needs care.
    SkippedWarning
        If some populations cannot be used. They are left out, and the others go on.

    See Also
    --------
    history : Graduate birth histories.
    read : See how the data are understood.

    References
    ----------
    Booth (1979), PhD thesis, London School of Hygiene and Tropical Medicine, chapters 5 and 6.

    Examples
    --------
    For the women aged 35-39 in Bangladesh in 1975, Booth finds 7.792 children.

    >>> import coale_trussell as ct
    >>> ages = ["15-19", "20-24", "25-29", "30-34", "35-39"]
    >>> result = ct.cohort([0.8395, 2.338, 4.053, 5.7115, 6.6355], ages=ages)
    >>> round(result.table["completed"].item(), 3)
    7.792
    """
    check_choice("method", method, CohortMethod)
    if method != "gompertz":
        if kind or pin_last or back_test or beta is not None or not is_booths(standard):
            raise InputError(
                "--kind, --pin-last, --beta, --back-test and --standard are for --method gompertz"
            )
        return _from_periods(data, method, options)

    gompits, limits = gompits_of(standard), _range_of(beta)
    estimator = partial(cohorts.project, gompits=gompits, pin=pin_last, beta=limits)
    batch = read_cohorts(data, kind, options)
    batch.apply(partial(cohorts.usable, beta=limits))
    solved = solve(batch, lambda part: cohorts.withhold_unsupported(part, estimator(part)))
    raise_warnings(batch, solved)
    years = cohorts.years_of_childbearing(gompits)
    details = {
        "fitted": fitted_table(batch, solved),
        "rates": by_age(batch, ((part, cohorts.by_age(part, x, years)) for part, x in solved)),
    }
    if back_test:
        fewest = cohorts.points_needed(limits)
        trials = (x for one in solved for x in cohorts.shorter_fits(*one, estimator, fewest))
        details["back_test"] = a_row_each(batch, trials)
    chart = projection_chart(batch, solved, years)
    return results(estimates_table(batch, solved), details, chart, RatesIn("rates", "rate"))
