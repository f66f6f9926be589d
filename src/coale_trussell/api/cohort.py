"""Projecting incomplete cohorts."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Unpack

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..common import InputError, choose, finite
from ..curves.base import EXACT_AGES
from ..estimate.fertility.cohorts import Range, points_needed, project, usable
from ..estimate.result import Estimate
from ..observed.batch import Batch
from ..observed.populations import Observed
from ..reading.meaning.cohorts import read_cohorts
from ..reading.meaning.periods import completed_cohorts
from ..reading.options import ReadOptions
from ..report.charts.batch import fits_chart
from ..report.charts.parts import Trace, continued
from ..report.frames import a_row_each, by_age
from ..report.results import Estimates, results
from .batches import (
    Data,
    Solved,
    estimates_table,
    fitted_table,
    raise_warnings,
    solve,
)
from .gompit_standard import gompits_of


def _range_of(beta: float | tuple[float, float] | None) -> Range | None:
    if beta is None:
        return None
    given = finite("beta", beta, above=0, below=100).ravel().tolist()
    if len(given) not in (1, 2) or given[0] > given[-1]:
        raise InputError(f"beta must be one value, or a low and a high one, not {given}")
    return given[0], given[-1]


def _back_test(
    batch: Batch, solved: list[Solved], estimator: Callable[[Observed], Estimate], fewest: int
) -> pd.DataFrame:
    """Against the last value of a cohort that was seen to age 49; or else against the full fit."""
    trials = []
    for part, full in solved:
        finished = part.end[-1] >= 49
        truth = part.values[:, -1] if finished else full.column("completed")
        for count in range(part.start.size, fewest - 1, -1):
            cut = part.part(slice(None), slice(count))
            some = np.flatnonzero((np.diff(cut.values, prepend=0) > 0).sum(axis=1) >= fewest - 1)
            if some.size and (cut.end[-1] % 5 == 0 or count == part.start.size):
                found = estimator(cut.part(some))
                columns = {x: found.columns[x] for x in ("last_age", "alpha", "beta", "completed")}
                columns["error"] = 100 * (found.column("completed") / truth[some] - 1)
                columns["against"] = "observed" if finished else "full fit"
                trials.append((cut.part(some), columns))
    return a_row_each(batch, trials)


def cohort(
    data: Data,
    *,
    method: str = "gompertz",
    kind: str | None = None,
    pin_last: bool = False,
    beta: float | tuple[float, float] | None = None,
    back_test: bool = False,
    standard: Data | None = None,
    **options: Unpack[ReadOptions],
) -> Estimates:
    """Estimate `alpha`, `beta` and `completed` fertility from a cohort's childbearing so far.

    Parameters
    ----------
    data, standard, options
        As for `fit`, with values in children a woman.
    method
        ``"gompertz"``, Booth's fit, which the arguments below are for. ``"freeze"`` and ``"trend"``
        take period rates by single years instead, and give `cohort`, `observed` and `completed`.
    kind
        ``"cumulative"``, at exact ages, or ``"parities"``, averaged over age groups. By default
        ages such as 20 are the first, and ages such as 20-24 the second. ``"rates"``, the default
        for a column headed so, are a cohort's rates by age, which are added up.
    pin_last
        Make the curve pass through the last point, instead of weighing all points equally.
    beta
        Hold beta at a value, or within (low, high).
    back_test
        Add ``details["back_test"]``: fits with the last points dropped, and their error.

    Returns
    -------
    `table` has a row a cohort, with five-year rates. ``details["fitted"]`` compares the data
    with the fit, and ``details["rates"]`` has single-year rates, fitted and projected.
    """
    choose("method", method, ("gompertz", "freeze", "trend"))
    if method != "gompertz":
        if kind or pin_last or back_test or beta is not None or standard is not None:
            raise InputError("kind, pin-last, beta, back-test and standard are for method gompertz")
        return completed_cohorts(data, method, options)
    gompits, limits = gompits_of(standard), _range_of(beta)
    estimator = partial(project, gompits=gompits, pin=pin_last, beta=limits)
    batch = read_cohorts(data, kind, options)
    batch.apply(partial(usable, beta=limits))
    solved = solve(batch, estimator)
    raise_warnings(batch, solved)
    years = int(np.isposinf(gompits).argmax())  # until the standard's last birth
    ages = EXACT_AGES[:years].astype(int)

    def rates(part: Observed, found: Estimate) -> dict[str, ArrayLike]:
        projected = ages + 0.5 > part.middle[-1]
        return {"age": ages, "rate": np.diff(found.curves)[:, :years], "projected": projected}

    def curves(part: Observed, found: Estimate, i: int) -> list[Trace]:
        shown = slice(years + 1)
        return continued("fitted", EXACT_AGES[shown], found.curves[i, shown], part.middle[-1])

    details = {
        "fitted": fitted_table(batch, solved),
        "rates": by_age(batch, ((one.observed, rates(*one)) for one in solved)),
    }
    if back_test:
        details["back_test"] = _back_test(batch, solved, estimator, points_needed(limits))
    title = "Cohort fertility by the relational Gompertz model"
    marked = [
        Solved(part, found._replace(columns=found.columns | {"projected": part.end[-1] < 45}))
        for part, found in solved
    ]
    chart = fits_chart(title, batch, marked, curves, ("alpha", "beta", "completed"))
    return results(estimates_table(batch, solved), details, chart)
