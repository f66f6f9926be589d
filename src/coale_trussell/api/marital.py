"""Marital fertility: its curve, and estimating M and m."""

from __future__ import annotations

from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from ..common import Floats, InputError, choose, finite, log
from ..estimate.marriage.joint_populations import jointly
from ..estimate.marriage.marital import METHODS, Design
from ..estimate.marriage.standards import FIVE_YEAR, SINGLE_YEAR, Standard
from ..estimate.result import Estimate
from ..observed.populations import Observed, Quantity
from ..reading.labels import AgeRange, parse_range
from ..reading.meaning.fertility import read_fertility
from ..reading.meaning.marital_standard import read_standard
from ..reading.options import ReadOptions
from ..report.charts.batch import banded, fits_chart
from ..report.charts.parts import Mark, Trace
from ..report.results import Estimates, results
from .batches import (
    Data,
    estimates_table,
    fitted_table,
    raise_warnings,
    solve,
)

SINGLE_NOTE = (
    "used the single-year n(a) and v(a), whose M and m differ a little from five-year ones"
)


def _standard(given: Data) -> Standard:
    if isinstance(given, str) and given in FIVE_YEAR:
        return FIVE_YEAR[given]
    if isinstance(given, str) and "." not in given and "/" not in given and given != "-":
        raise InputError(f"standard must be {', '.join(FIVE_YEAR)} or a file, not {given!r}")
    return read_standard(given)


def _design(method: str, standard: Data, age_range: AgeRange | None) -> Design:
    ages = parse_range(age_range or ("20-44" if method == "ols" else "20-49"), "the ages")
    return Design(method, _standard(standard), *ages, bool(age_range))


def _curves(part: Observed, found: Estimate, i: int) -> list[Trace]:
    margin = None if found.margin is None else found.margin[i]
    return [
        banded("M n(a) exp(m v(a))", part.middle, found.fitted[i], margin),
        Trace("M n(a), without control", part.middle, found.curves[i], Mark.DOTTED),
    ]


def marital(
    data: Data,
    method: str | None = None,
    *,
    standard: Data = "coale-trussell",
    age_range: AgeRange | None = None,
    overdispersion: bool = False,
    groups: str | None = None,
    **options: Unpack[ReadOptions],
) -> Estimates:
    """Estimate the level `M` and the degree of control `m` of marital fertility.

    Parameters
    ----------
    data, options
        As for `fit`: marital rates, or births and married women's exposure.
    method
        ``"poisson"`` (the default with counts), ``"ols"`` (the default with rates), ``"ratio"``,
        ``"least-squares"`` on the rates themselves, or ``"joint"``, which estimates v(a) from many
        populations.
    standard
        ``"coale-trussell"``, ``"booth"``, ``"xie"``, or a file or DataFrame of age, n and v.
    age_range
        Such as ``"20-44"``, the default of ``"ols"``; the other methods use 20-49.
    overdispersion
        For ``"poisson"``: widen the limits by as much as the data vary beyond chance.
    groups
        For ``"joint"``: a column that puts the populations in groups, to test whether each needs
        a v(a) of its own.

    Returns
    -------
    `table` has a row a population, and ``details["fitted"]`` the observed and fitted rates.
    Method ``"joint"`` adds ``details["v"]`` and ``details["models"]``, and `groups` adds
    ``details["groups"]`` and ``details["test"]``.
    """
    choose("method", method or METHODS[0], METHODS)
    batch = read_fertility(data, options, marital=True)
    counted = any(part.exposure is not None for part in batch.parts)
    method = method or ("poisson" if counted else "ols")
    if batch.parts[0].quantity is Quantity.SHARES:
        raise InputError(f"{batch.source}: M needs rates, and these are shares; --unit overrides")
    if method == "poisson" or (method == "joint" and counted):
        batch.require_counts(f"method {method}")
    if overdispersion and method != "poisson":
        raise InputError("--overdispersion is for method poisson")
    if groups is not None and method != "joint":
        raise InputError("--groups is for method joint")
    design = _design(method, standard, age_range)._replace(overdispersion=overdispersion)
    by_year = any(part.width.max() == 1 for part in batch.parts)
    batch.apply(design.prepared)
    if by_year:
        merged = all(part.width.max() > 1 for part in batch.parts)
        log.info("merged single years into the standard's groups" if merged else SINGLE_NOTE)
    if method == "joint":
        solved, details = jointly(batch, design, groups)
    else:
        solved, details = solve(batch, design.estimate, "the fit does not converge"), {}
    if method == "poisson":
        raise_warnings(batch, solved)
    details["fitted"] = fitted_table(batch, solved)
    title, up = f"Marital fertility by method {method}", "Births per married woman a year"
    chart = fits_chart(title, batch, solved, _curves, ("M", "m"), up)
    return results(estimates_table(batch, solved), details, chart)


def marital_fertility(
    age: ArrayLike, M: ArrayLike = 1.0, m: ArrayLike = 0.0, standard: Data | None = None
) -> Floats:
    """The marital rate M n(a) exp(m v(a)) of the age group that holds `age`; all broadcast.

    `standard` is by default Coale and Trussell's for single years of age 10-49. The five-year
    ones, for 20-49, are ``"coale-trussell"``, ``"booth"`` and ``"xie"``; a file or DataFrame
    with columns age, n and v is your own.
    """
    start, end, n, v = SINGLE_YEAR if standard is None else _standard(standard)
    x = finite("age", age)
    if ((x < start[0]) | (x >= end[-1])).any():
        raise InputError(f"age must lie within the standard's {start[0]} to {end[-1] - 1}")
    group = np.searchsorted(start, x, side="right") - 1
    return finite("M", M, above=0) * n[group] * np.exp(finite("m", m, -100, 100) * v[group])
