"""Marital fertility: its curve, and estimating M and m."""

from __future__ import annotations

from typing import Unpack

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..common import Floats, InputError, caution, choose, finite, log
from ..estimate.found import Columns, Found
from ..estimate.marriage.joint import NOMINAL_EXPOSURE, fit_jointly
from ..estimate.marriage.marital import METHODS, Design
from ..estimate.marriage.separate import deviance
from ..estimate.marriage.standards import FIVE_YEAR, SINGLE_YEAR, Standard
from ..observed.batch import Batch
from ..observed.populations import Observed, Quantity
from ..reading.fertility import read_fertility
from ..reading.labels import parse_age
from ..reading.marital_standard import read_standard
from ..reading.options import ReadOptions
from ..report.plots import Curves
from ..report.results import Estimates
from .batches import (
    Data,
    Solved,
    drawing,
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


def _design(method: str, standard: Data, age_range: str | tuple[int, int] | None) -> Design:
    text = age_range or ("20-44" if method == "ols" else "20-49")
    ages = parse_age(text if isinstance(text, str) else "{}-{}".format(*text))
    if ages is None or not 0 < ages.width < np.inf:
        raise InputError(f"the ages must be a range such as 20-44, not {age_range!r}")
    return Design(method, _standard(standard), int(ages.start), int(ages.end), bool(age_range))


def _joint(batch: Batch, design: Design) -> tuple[list[Solved], dict[str, pd.DataFrame]]:
    fullest = max(batch.parts, key=lambda part: part.start.size)

    def alike(part: Observed) -> Observed:
        if part.labels != fullest.labels:
            raise InputError(f"method joint needs the others' groups, {', '.join(fullest.labels)}")
        return part

    batch.apply(alike)
    if len(batch) < 2:
        raise InputError(f"{batch.source}: method joint needs at least 2 populations")
    nominal = fullest.exposure is None
    if nominal:
        caution(
            f"{batch.source} has rates only: every exposure is taken as {NOMINAL_EXPOSURE:,.0f}, "
            "so the inference is nominal (L2, X2, BIC and standard errors depend on that number)"
        )
    standard, rates = design.standard_for(fullest), np.vstack([x.values for x in batch.parts])
    counted = [part.exposure for part in batch.parts if part.exposure is not None]
    exposure = np.vstack(counted) if counted else np.full(rates.shape, NOMINAL_EXPOSURE)
    v, se_v, each, models = fit_jointly(exposure * rates, exposure * standard.n, standard.v)
    columns = {"M": each.M, "m": each.m, "deviance": deviance(exposure * rates, each.expected)}
    solved, first = [], 0
    for part in batch.parts:
        own: Columns = {name: x[first : first + len(part)] for name, x in columns.items()}
        solved.append(Solved(part, design.tabulated(standard._replace(v=v), own)))
        first += len(part)
    pattern = {"age": fullest.labels, "n": standard.n, "v": v, "se_v": se_v}
    return solved, {
        "v": pd.DataFrame(pattern).assign(standard_v=standard.v),
        "models": pd.DataFrame(models).assign(nominal=nominal),
    }


def _curves(part: Observed, found: Found, i: int) -> Curves:
    label = f"M = {found.column('M')[i]:.3f}, m = {found.column('m')[i]:.3f}"
    return {label: (part.middle, found.fitted[i]), "M n(a)": (part.middle, found.curves[i])}


def marital(
    data: Data,
    method: str | None = None,
    *,
    standard: Data = "coale-trussell",
    age_range: str | tuple[int, int] | None = None,
    overdispersion: bool = False,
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

    Returns
    -------
    `table` has a row a population, and ``details["fitted"]`` the observed and fitted rates.
    Method ``"joint"`` adds ``details["v"]`` and ``details["models"]``.
    """
    choose("method", method or METHODS[0], METHODS)
    batch = read_fertility(data, options, marital=True)
    counted = batch.parts[0].exposure is not None
    method = method or ("poisson" if counted else "ols")
    if batch.parts[0].quantity is Quantity.SHARES:
        raise InputError(f"{batch.source}: M needs rates, and these are shares; --unit overrides")
    if method == "poisson" and not counted:
        raise InputError(f"{batch.source}: no exposure; method poisson needs births and exposure")
    if overdispersion and method != "poisson":
        raise InputError("--overdispersion is for method poisson")
    design = _design(method, standard, age_range)._replace(overdispersion=overdispersion)
    by_year = any(part.width.max() == 1 for part in batch.parts)
    batch.apply(design.prepared)
    if by_year:
        merged = all(part.width.max() > 1 for part in batch.parts)
        log.info("merged single years into the standard's groups" if merged else SINGLE_NOTE)
    if method == "joint":
        solved, details = _joint(batch, design)
    else:
        solved, details = solve(batch, design.estimate, "the fit does not converge"), {}
    if method == "poisson":
        raise_warnings(batch, solved)
    details["fitted"] = fitted_table(batch, solved)
    plot = drawing(batch, solved, _curves, "Births per married woman a year")
    return Estimates(estimates_table(batch, solved), details, plot)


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
