"""Correcting the level of current fertility by parities: the P/F methods."""

from __future__ import annotations

from functools import partial
from typing import Unpack

from ..choices import MotherAge, PfMethod
from ..common import caution, choose
from ..estimate.indirect import brass, zaba
from ..reading.labels import AgeRange, parse_range
from ..reading.meaning.indirect import read_with_parities
from ..reading.options import ReadOptions, age_range_in
from ..report.charts.pf import pf_chart
from ..report.frames import by_age
from ..report.results import Estimates, RatesIn, results
from .batches import Data, estimates_table, raise_warnings, solve

USUAL_AGES = {"brass": "20-34", "gompertz": "15-34"}


def pf(
    data: Data,
    method: PfMethod = "brass",
    *,
    mother_age: MotherAge = "survey",
    age_range: AgeRange | None = None,
    parity_column: str | int | None = None,
    **options: Unpack[ReadOptions],
) -> Estimates:
    """Correct the level of current fertility by the children that women have borne.

    The age pattern comes from recent births, and the level from the parities of younger women.

    Parameters
    ----------
    data : path, file or DataFrame
        For ages 15-49, the average `parity` next to the rates; or counts of women, of children
        ever born and of recent births. See `read`.
    method : {"brass", "gompertz"}, default "brass"
        The P/F ratio of Manual X, or Zaba's relational Gompertz method.
    mother_age : {"survey", "birth"}, default "survey"
        Whether the births are classed by the mother's age at the survey or at the birth.
    age_range : str or (int, int), optional
        The age groups that give the level: by default "20-34" for "brass" and "15-34" for
        "gompertz". It may also be given as `ages`.
    parity_column : str or int, optional
        The column of parities or children ever born, if its heading does not tell it.
    **options
        How to read the data; see `read`. `years` is the span of the recent births.

    Returns
    -------
    Estimates
        `table` has one row per population: `method`, `mother_age`, `ages`, the correction factor
        `K`, `reported_tfr`, the adjusted `tfr` and `warning`; and for "gompertz", `alpha`, `beta`
        and `rmse`. ``details["ratios"]`` has `P`, `F`, `PF`, `used`, and the `reported` and
        `adjusted` rates by `age`. ``details["rates"]`` has the adjusted `rate` alone. For
        "gompertz", ``details["points"]`` has the `kind`, `g`, `e` and `z` of each point.

    References
    ----------
    United Nations (1983), Manual X, chapter II.
    Moultrie and others (2013), Tools for Demographic Estimation.

    Examples
    --------
    For Bangladesh in 1974, Manual X finds a total fertility of 7.24.

    >>> import coale_trussell as ct
    >>> census = {
    ...     "age": range(15, 50, 5),
    ...     "parity": [0.385, 1.847, 3.485, 4.917, 5.861, 6.194, 6.084],
    ...     "rate": [0.1063, 0.2296, 0.2154, 0.1825, 0.1339, 0.0644, 0.0336],
    ... }
    >>> round(ct.pf(census).table["tfr"].item(), 2)
    7.24
    """
    choose("method", method, PfMethod)
    choose("mother_age", mother_age, MotherAge)
    ages = age_range_in(options, age_range, takes_arrays=False) or USUAL_AGES[method]
    design = brass.Design.of(method, mother_age, *parse_range(ages, "--ages"))
    batch, _, _, years = read_with_parities(data, parity_column, options)
    if mother_age == "survey" and years.max() > 1:
        caution(
            f"{batch.source}: the method takes mothers to have been half a year younger at the "
            f"birth than at the survey, but with births of {years.max():g} years they were "
            f"{years.max() / 2:g} years younger, so P/F is too high at the younger ages. If the "
            "births are classed by the mother's age at the birth, give --mother-age birth"
        )
    batch.apply(brass.prepared)
    estimator = brass.adjust_by_ratio
    if method == "gompertz":
        batch.apply(partial(zaba.usable, design=design))
        estimator = zaba.adjust_by_model
    failure = "the age groups that are used give no level of fertility; try others with --ages"
    solved = solve(batch, partial(estimator, design=design), failure)
    raise_warnings(batch, solved)

    details = {
        "ratios": by_age(batch, ((p, brass.by_group(p, x, design)) for p, x in solved)),
        "rates": by_age(
            batch, ((p, {"age": p.labels, "rate": x.adjusted_rates}) for p, x in solved)
        ),
    }
    if method == "gompertz":
        details["points"] = by_age(batch, ((p, zaba.each_point(p, design)) for p, _ in solved))
    table = estimates_table(batch, solved, method=method, mother_age=mother_age, ages=design.ages)
    return results(table, details, pf_chart(batch, solved, design), RatesIn("rates", "rate"))
