"""From marital rates or counts to M and m."""

from dataclasses import replace
from typing import Any, Unpack

import numpy as np
import pandas as pd

from ...common import Floats, InputError, caution, choose, log
from ...io.ages import group_label, parse_age
from ...io.fertility import read_fertility
from ...io.population import Batch, Population
from ...io.sheet import ReadOptions
from ..batches import gathered, without_failures
from ..results import Drawing, Estimates, a_row_each, fitted_table
from . import separate
from .joint import NOMINAL_EXPOSURE, fit_jointly
from .standards import FIVE_YEAR, SINGLE_YEAR, Standard, standard_from

METHODS = ("poisson", "ols", "ratio", "joint")
SINGLE_NOTE = (
    "used the single-year n(a) and v(a), whose M and m differ a little from five-year ones"
)


class _Design:
    """Which groups of a population are used, and the standard at those groups."""

    def __init__(self, method: str, standard: Any, age_range: str | tuple[int, int] | None) -> None:
        self.method, self.standard = method, standard_from(standard)
        self.by_year = self.standard is FIVE_YEAR["coale-trussell"] and method in ("poisson", "ols")
        self.asked = age_range is not None
        text = age_range or ("20-44" if method == "ols" else "20-49")
        ages = parse_age(text if isinstance(text, str) else "{}-{}".format(*text))
        if ages is None or ages.start is None or ages.end is None or ages.start == ages.end:
            raise InputError(f"the ages must be a range such as 20-44, not {age_range!r}")
        self.youngest, self.oldest = int(ages.start), int(ages.end)

    def standard_for(self, population: Population) -> Standard:
        inside = population.between(self.youngest, self.oldest)
        inside.require(3, f"method {self.method} on ages {self.youngest}-{self.oldest - 1}")
        whole = SINGLE_YEAR if self.by_year and inside.width.max() == 1 else self.standard
        return whole.between(inside.start[0], inside.end[-1])

    def prepared(self, population: Population) -> Population:
        standard = self.standard_for(population)
        if standard.v.size < 3:
            raise InputError("too few ages: the data and the standard share fewer than 3 groups")
        used = group_label(standard.start[0], standard.end[-1])
        if self.asked and (standard.start[0], standard.end[-1]) != (self.youngest, self.oldest):
            raise InputError(f"of the ages asked for, the data and the standard cover only {used}")
        if np.ptp(standard.v) == 0:
            raise InputError(f"v(a) is the same throughout ages {used}, so they cannot tell m")
        population = population.merged(standard.start, standard.end).require_exposure()
        if self.method in ("ols", "ratio"):
            population.refuse(
                population.values == 0,
                f"a rate of zero has no logarithm, which method {self.method} needs; "
                "narrow --ages, or use method poisson on births and exposure",
            )
        if self.method == "ratio" and (standard.v[0] != 0 or not standard.v[1:].all()):
            raise InputError(
                "method ratio needs ages that begin with 20-24, the group where v is 0"
            )
        with_births = standard.v[population.values > 0]
        if not with_births.size:
            raise InputError(f"there are no births at ages {used}")
        if with_births.min() == standard.v.max() or with_births.max() == standard.v.min():
            raise InputError(
                "the fit does not converge: all births are at one end of the ages, so m is infinite"
            )
        return population

    def estimate(self, populations: list[Population]) -> tuple[pd.DataFrame, Floats]:
        standard, rates = (
            self.standard_for(populations[0]),
            np.array([p.values for p in populations]),
        )
        if self.method == "poisson":
            exposure = np.array([p.exposure for p in populations])
            found = separate.poisson(rates * exposure, exposure, standard)
        else:
            found = (separate.ols if self.method == "ols" else separate.ratio)(rates, standard)
        return _tabulated(self.method, standard, found)


def _tabulated(
    method: str, standard: Standard, found: dict[str, Any]
) -> tuple[pd.DataFrame, Floats]:
    ages = group_label(standard.start[0], standard.end[-1])
    fitted = found["M"][:, None] * standard.n * np.exp(found["m"][:, None] * standard.v)
    return pd.DataFrame({"method": method, "ages": ages, **found}), fitted


def _joint(batch: Batch, design: _Design) -> tuple[pd.DataFrame, Any, dict[str, pd.DataFrame]]:
    fullest = max(batch.populations, key=lambda p: p.start.size)

    def alike(population: Population) -> Population:
        if population.labels != fullest.labels:
            raise InputError(f"method joint needs the others' groups, {', '.join(fullest.labels)}")
        if population.exposure is None:
            return replace(population, exposure=np.full(population.start.size, NOMINAL_EXPOSURE))
        return population

    batch.apply(alike)
    if len(batch.populations) < 2:
        raise InputError(f"{batch.source}: method joint needs at least 2 populations")
    nominal = fullest.exposure is None
    if nominal:
        caution(
            f"{batch.source} has rates only: every exposure is taken as {NOMINAL_EXPOSURE:,.0f}, "
            "so the inference is nominal (L2, X2, BIC and standard errors depend on that number)"
        )
    standard = design.standard_for(fullest)
    exposure = np.array([p.exposure for p in batch.populations])
    births = exposure * [p.values for p in batch.populations]
    v, se_v, each, models = fit_jointly(births, exposure * standard.n, standard.v)
    found = {"M": each.M, "m": each.m, "deviance": separate.deviance(births, each.expected)}
    pattern = {
        "age": fullest.labels,
        "n": standard.n,
        "v": v,
        "se_v": se_v,
        "standard_v": standard.v,
    }
    details = {"v": pd.DataFrame(pattern), "models": models.assign(nominal=nominal)}
    return *_tabulated("joint", standard._replace(v=v), found), details


def marital(
    data: Any,
    method: str | None = None,
    *,
    standard: Any = "coale-trussell",
    age_range: str | tuple[int, int] | None = None,
    **options: Unpack[ReadOptions],
) -> Estimates:
    """Estimate the level `M` and the degree of control `m` of marital fertility.

    Parameters
    ----------
    data, options
        As for `fit`: marital rates, or births and married women's exposure.
    method
        ``"poisson"`` (the default with counts), ``"ols"`` (the default with rates), ``"ratio"``,
        or ``"joint"``, which estimates v(a) from many populations.
    standard
        ``"coale-trussell"``, ``"booth"``, ``"xie"``, or a file or DataFrame of age, n and v.
    age_range
        Such as ``"20-44"``, the default of ``"ols"``; the other methods use 20-49.

    Returns
    -------
    `table` has a row a population, and ``details["fitted"]`` the observed and fitted rates.
    Method ``"joint"`` adds ``details["v"]`` and ``details["models"]``.
    """
    choose("method", method or METHODS[0], METHODS)
    batch = read_fertility(data, options, marital=True)
    counted = batch.populations[0].exposure is not None
    method = method or ("poisson" if counted else "ols")
    if batch.shares:
        raise InputError(f"{batch.source}: M needs rates, and these are shares; --unit overrides")
    if method == "poisson" and not counted:
        raise InputError(f"{batch.source}: no exposure; method poisson needs births and exposure")
    design = _Design(method, standard, age_range)
    by_year = any(p.width.max() == 1 for p in batch.populations)
    batch.apply(design.prepared)
    if by_year:
        merged = all(p.width.max() > 1 for p in batch.populations)
        log.info("merged single years into the standard's groups" if merged else SINGLE_NOTE)
    if method == "joint":
        table, fitted, details = _joint(batch, design)
    else:
        (table, fitted), details = gathered(batch, design.estimate), {}
    if method == "poisson":
        failed = ~table.pop("converged")
        table, fitted = without_failures(batch, table, fitted, failed, "the fit does not converge")
    populations = batch.populations

    def curves(i: int) -> dict[str, tuple[Floats, Floats]]:
        middles, n = (
            (populations[i].start + populations[i].end) / 2,
            design.standard_for(populations[i]).n,
        )
        level, m = table["M"][i], table["m"][i]
        return {
            f"M = {level:.3f}, m = {m:.3f}": (middles, fitted[i]),
            "M n(a)": (middles, level * n),
        }

    details["fitted"] = fitted_table(populations, fitted)
    drawing = Drawing(populations, curves, "Births per married woman a year")
    return Estimates(a_row_each(populations, table), details, drawing)
