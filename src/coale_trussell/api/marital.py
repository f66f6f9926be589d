"""Marital fertility: its curve, and estimating M and m."""

from __future__ import annotations

from itertools import pairwise
from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from ..arguments import check_choice, check_finite
from ..array_types import Floats
from ..choices import MaritalMethod
from ..curves.marital_standards import FIVE_YEAR, SINGLE_YEAR, MaritalStandard
from ..estimate.marriage.joint_populations import fit_populations_jointly
from ..estimate.marriage.marital import MaritalDesign
from ..messages.errors import InputError
from ..messages.notes import note
from ..observed.populations import Quantity
from ..reading.options import ReadOptions, age_range_in
from ..reading.subjects.marital import read_marital
from ..reading.subjects.marital_standard import read_standard
from ..reading.words.ages import AgeRange, parse_ranges
from ..report.charts.marital import marital_chart
from ..report.frames import by_age
from ..report.results import Estimates, RatesIn, results
from .batches import Data, estimates_table, fitted_table, note_any_widening, raise_warnings, solve
from .kept_notes import keeps_notes


def _standard(given: Data) -> MaritalStandard:
    if isinstance(given, str) and given in FIVE_YEAR:
        return FIVE_YEAR[given]
    if isinstance(given, str) and "." not in given and "/" not in given and given != "-":
        raise InputError(f"standard must be {', '.join(FIVE_YEAR)} or a file, not {given!r}")
    return read_standard(given)


@keeps_notes
def marital(
    data: Data,
    method: MaritalMethod | None = None,
    *,
    standard: Data = "coale-trussell",
    age_range: AgeRange | None = None,
    overdispersion: bool = False,
    groups: str | None = None,
    married_column: str | int | None = None,
    **options: Unpack[ReadOptions],
) -> Estimates:
    """Estimate the level M and the degree of control m of marital fertility.

    The model is r(a) = M n(a) exp(m v(a)), where n(a) is natural fertility.

    Parameters
    ----------
    data : path, file, DataFrame, Series, array or result
        Marital rates by age, or births and the exposure of married women. Or the rates of all women
        with the proportions married, if all births are within marriage. See `read`.
    method : {"poisson", "ols", "least-squares", "ratio", "joint"}, optional
        "poisson" is maximum likelihood, and the default for counts. "ols" is Coale and Trussell's
        regression on logarithms, and the default for rates. "least-squares" fits the rates
        themselves. "ratio" takes M from ages 20-24, and an m from each older group. "joint" is
        Xie's model, which also estimates v(a), from many populations.
    standard : {"coale-trussell", "booth", "xie"}, path or DataFrame, default "coale-trussell"
        The values of n(a) and v(a). A table of your own has the columns `age`, `n` and `v`.
    age_range : str or (int, int), optional
        The ages to use: by default "20-44" for "ols", and "20-49" for the other methods. A text
        may list several ranges, except for "joint", and may also be given as `ages`.
    overdispersion : bool, default False
        For "poisson", widen the limits by the dispersion even where the model fits the counts.
        Where it does not fit, they are always widened.
    groups : str, optional
        For "joint", a column that puts the populations in groups, to test whether each group
        needs a v(a) of its own.
    married_column : str or int, optional
        The column of proportions married, by which rates of all women are divided. It is found by
        its heading if the rates are headed as those of all women.
    **options
        How to read the data. See `read`.

    Returns
    -------
    Estimates
        `table` has one row per population: `method`, `ages`, `M`, `m`, `relative_error` and
        `warning`. "poisson" adds `se_log_M`, `se_m`, 95% limits, `deviance`, `df`, `p_fit`,
        `dispersion`, and the test of m = 0 in `lr_m0` and `p_m0`. "ols" adds `mse`, and "ratio"
        adds `sd_m` and each group's m. ``details["fitted"]`` has `age`, `observed` and `fitted`.
        "joint" adds the details "v" and "models", and `groups` adds "groups" and "test".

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
    marital_fertility : Compute marital rates from M and m.
    nuptiality : Fit the curve of first marriage.

    References
    ----------
    Coale and Trussell (1978), Population Index 44(2), 203-213.
    Xie (1991), Social Science Research 20(4), 355-368.

    Examples
    --------
    >>> import coale_trussell as ct
    >>> births, women = [912, 1107, 849, 492, 188, 15], [2000, 3000, 3000, 2400, 2000, 1500]
    >>> ct.marital(births, ages=range(20, 50, 5), exposure=women).table[["M", "m"]].round(3)
           M      m
    0  0.973  0.421
    """
    if method is not None:
        check_choice("method", method, MaritalMethod)
    age_range = age_range_in(options, age_range, takes_arrays=True)
    ranges = parse_ranges(age_range or "20-49", "--ages")
    ages = ranges[0][0], ranges[-1][1]
    gaps = [(before[1], after[0]) for before, after in pairwise(ranges)]
    if gaps and method == "joint":
        raise InputError("method joint estimates v(a) at every age, so --ages may have no gap")
    batch = read_marital(data, married_column, ages, options)
    counted = any(part.exposure is not None for part in batch.parts)
    method = method or ("poisson" if counted else "ols")
    if batch.parts[0].quantity is Quantity.SHARES:
        raise InputError(f"{batch.source}: M needs rates, and these are shares of all births")
    if method == "poisson" or (method == "joint" and counted):
        batch.require_counts(f"method {method}")
    if overdispersion and method != "poisson":
        raise InputError("--overdispersion is for --method poisson")
    if groups is not None and method != "joint":
        raise InputError("--groups is for --method joint")

    if method == "ols" and not age_range:
        ages = 20, 45
    design = MaritalDesign(
        method, _standard(standard), *ages, bool(age_range), overdispersion, gaps
    )
    by_year = any(part.width.max() == 1 for part in batch.parts)
    batch.apply(design.prepared)
    if by_year and all(part.width.max() > 1 for part in batch.parts):
        note("merged single years into the groups of the standard")
    elif by_year:
        note(
            "used the single-year n(a) and v(a), whose M and m differ a little from five-year ones"
        )
    if method == "joint":
        solved, details = fit_populations_jointly(batch, design, groups)
    else:
        solved = solve(batch, design.estimate, "the fit does not converge")
        details = {}
    note_any_widening(batch, solved)
    raise_warnings(batch, solved)
    details["fitted"] = fitted_table(batch, solved)
    if gaps:
        used = by_age(
            batch, ((x, {"age": x.labels, "used": design.used(x.start, x.end)}) for x, _ in solved)
        )
        details["fitted"]["used"] = used["used"]
    chart = marital_chart(batch, solved, design)
    return results(estimates_table(batch, solved), details, chart, RatesIn("fitted", "fitted"))


def marital_fertility(
    age: ArrayLike, M: ArrayLike = 1.0, m: ArrayLike = 0.0, standard: Data | None = None
) -> Floats:
    """Compute marital fertility rates, M n(a) exp(m v(a)).

    Parameters
    ----------
    age : array_like
        Ages in years. The rate is that of the standard's age group in which each lies.
    M : array_like, default 1
        The level of fertility, relative to natural fertility.
    m : array_like, default 0
        The degree of control. It is 0 for natural fertility.
    standard : {"coale-trussell", "booth", "xie"}, path or DataFrame, optional
        A five-year standard for ages 20-49, or a table with the columns `age`, `n` and `v`. The
        default is Coale and Trussell's standard for single years of age from 10 to 49.

    Returns
    -------
    ndarray
        Births per married woman per year. The first three arguments broadcast together.

    Raises
    ------
    InputError
        If a parameter, an age or the standard cannot be used.

    See Also
    --------
    marital : Estimate M and m from marital rates.

    References
    ----------
    Coale and Trussell (1974), Population Index 40(2), 185-258.

    Examples
    --------
    >>> import coale_trussell as ct
    >>> ct.marital_fertility([20, 30, 40], standard="coale-trussell").tolist()
    [0.46, 0.395, 0.167]
    """
    start, end, n, v = SINGLE_YEAR if standard is None else _standard(standard)
    x = check_finite("age", age)
    if ((x < start[0]) | (x >= end[-1])).any():
        raise InputError(f"age must lie within the standard's {start[0]} to {end[-1] - 1}")
    group = np.searchsorted(start, x, side="right") - 1
    return (
        check_finite("M", M, above=0)
        * n[group]
        * np.exp(check_finite("m", m, -100, 100) * v[group])
    )
