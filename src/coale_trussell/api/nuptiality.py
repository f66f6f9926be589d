"""Estimating the curve of first marriage."""

from __future__ import annotations

from functools import partial
from typing import Unpack

import numpy as np

from ..common import InputError, caution, choose, log
from ..estimate.marriage.counts import as_one_cohort, could_be_one_cohort
from ..estimate.marriage.first_marriage import METHODS, NAMES, fit_marriages
from ..estimate.result import Estimate
from ..model.coale_mcneil import CoaleMcNeil
from ..observed.batch import Batch
from ..observed.populations import Observed, Quantity
from ..reading.meaning.marriage import read_marriages
from ..reading.options import ReadOptions
from ..report.charts.batch import banded, fits_chart
from ..report.charts.parts import Trace, continued
from ..report.results import Estimates, results
from .batches import (
    Data,
    estimates_table,
    fitted_table,
    raise_warnings,
    solve,
)

SAMPLES = ("cross-section", "cohort")


def _is_cohort(batch: Batch, sample: str | None) -> bool:
    if sample:
        return sample == "cohort"
    if not all(could_be_one_cohort(part).all() for part in batch.parts):
        return False
    if batch.parts[0].quantity is Quantity.FIRST_MARRIAGES:
        log.info(f"{batch.source}: taken as one cohort followed over time (--sample overrides)")
        return True
    caution(
        f"{batch.source}: every age has the same number of women. If they are the same women, "
        "these standard errors are wrong: give --sample cohort, or else --sample cross-section"
    )
    return False


def _curves(part: Observed, found: Estimate, i: int) -> list[Trace]:
    ages = np.linspace(min(part.start[0], 10), max(part.end[-1], 50), 200)
    curve = CoaleMcNeil(*(found.column(name)[i] for name in NAMES))
    at = curve.density if part.quantity is Quantity.FIRST_MARRIAGES else curve.ever_married
    margin = None
    if found.margin is not None:
        margin = np.interp(
            ages[ages <= part.end[-1]], part.middle, found.margin[i], left=np.nan, right=np.nan
        )
    within, *beyond = continued("Coale-McNeil", ages, at(ages), part.end[-1])
    return [banded(within.label, within.x, within.y, margin), *beyond]


def nuptiality(
    data: Data,
    method: str | None = None,
    *,
    kind: str | None = None,
    sample: str | None = None,
    **options: Unpack[ReadOptions],
) -> Estimates:
    """Estimate `a0`, `k` and `C`, with the mean and SD of age at first marriage.

    Parameters
    ----------
    data, options
        As for `fit`: proportions, or counts with the number of women as exposure.
    method
        ``"binomial"`` (the default with counts) or ``"least-squares"``.
    kind
        ``"ever-married"``, ``"never-married"`` or ``"first-marriages"``; by default, told from
        the heading or else from the shape.
    sample
        For counts: ``"cross-section"``, with other women at each age, or ``"cohort"``, with the
        same women followed over time, whose likelihood is multinomial. By default the first,
        except for first marriages out of the same number of women at every age.

    Returns
    -------
    `table` has a row a population, and ``details["fitted"]`` the observed and fitted values.
    """
    choose("method", method or METHODS[0], METHODS)
    choose("sample", sample or SAMPLES[0], SAMPLES)
    batch = read_marriages(data, kind, options)
    counted = batch.parts[0].exposure is not None
    chosen = method or ("binomial" if counted else "least-squares")
    if chosen == "binomial" and not counted:
        raise InputError(f"{batch.source}: no exposure; method binomial needs the number of women")
    batch.apply(lambda part: part.require(4, "estimating a0, k and C"))
    cohort = chosen == "binomial" and _is_cohort(batch, sample)
    if sample == "cohort" and not cohort:
        raise InputError("--sample cohort needs counts of women, and method binomial")
    if cohort:
        batch.apply(as_one_cohort)
    why = "the fit does not converge: the data do not determine a0 within 0-40 and k within 0.05-6"
    solved = solve(batch, partial(fit_marriages, method=chosen, cohort=cohort), why)
    raise_warnings(batch, solved)
    chart = fits_chart(
        "First marriage by the Coale-McNeil curve", batch, solved, _curves, (*NAMES, "mean")
    )
    return results(estimates_table(batch, solved), {"fitted": fitted_table(batch, solved)}, chart)
