"""Booth's (1979) projection of incomplete cohorts by the relational Gompertz model."""

import re
from typing import Any, Unpack

import numpy as np
import pandas as pd

from ..common import Floats, InputError, Ints, choose
from ..io.ages import exact_ages, parse_age
from ..io.fertility import OLDEST, YOUNGEST
from ..io.population import Batch, Population
from ..io.reader import Source, announce
from ..io.sheet import ReadOptions, words
from ..least_squares import best_minima, closest_shapes, scaled_to, sum_of_squares
from ..model.measures import GROUP_COLUMNS, five_year_rates
from .batches import gathered, raise_warnings, status
from .curve_fit import grouped
from .gompit_standard import gompits_of
from .models.base import EXACT_AGES, columns
from .models.relational_gompertz import BOUNDS, STARTS, cumulated, gompit
from .results import Drawing, Estimates, a_row_each, by_age, fitted_table

KINDS = ("cumulative", "parities")
FIRM_FROM = 35  # the age that the data must reach
_CHILDREN = re.compile(r"\b(cum\w*|ccfr|parity|parities|ceb|children|births)\b")
_PARITY = re.compile(r"\b(parity|parities|ceb|children)\b")


def _kind(source: Source) -> str:
    ages = filter(None, (parse_age(cell.text) for cell in source.runs[0].ages))
    in_groups = any(None not in age and age.start != age.end for age in ages)
    heading = words(source.heading)
    if in_groups and "cum" in heading and not _PARITY.search(heading):
        raise InputError(
            f"{source.name}, column {source.heading}: cumulative fertility by age group is "
            "ambiguous. For averages over each group give --kind parities; for totals at the end "
            "of each, label them by exact age (20 for 15-19)"
        )
    exact = "exact" in words(source.runs[0].ages[0].column)
    grouped_ages = source.options.get("width") or (_PARITY.search(heading) and not exact)
    return "parities" if in_groups or grouped_ages else "cumulative"


def _checked(population: Population) -> Population:
    population.refuse(population.values > 20, "{} is too many children a woman")
    population.refuse(
        np.diff(population.values, prepend=0) < 0,
        "{} is below the value before it, and a cohort's cumulative fertility cannot fall",
    )
    # Booth gives the parity of ages 10-14 no weight, for its large relative errors.
    kept = population.between(15 if population.width.any() else YOUNGEST + 1, OLDEST)
    kept.require(4, "a cohort's alpha, beta and completed fertility")
    if np.unique(kept.values[kept.values > 0]).size < 3:
        raise InputError("too few points: fertility must rise through three different values")
    return kept


def _read(data: Any, kind: str | None, options: ReadOptions) -> Batch:
    choose("kind", kind or KINDS[0], KINDS)
    if options.get("unit") or options.get("exposure") is not None:
        raise InputError("a cohort is given in children a woman, without unit or exposure")
    source = Source(data, options, _CHILDREN, counts=False)
    exact = (kind or _kind(source)) == "cumulative"
    batch = source.parse(exact_ages if exact else None, ragged=True)
    batch.apply(_checked)
    meaning = "cumulative fertility" if exact else "average parities"
    announce(batch, f"children a woman, as {meaning} (--kind overrides)")
    return batch


def _standard_at(gompits: Floats, like: Population) -> Floats:
    """At exact ages; or Booth's midpoint standard, the gompits of its own average parities."""
    if not like.width.any():
        return gompits[like.start - YOUNGEST]
    shares = cumulated(gompits)
    return gompit(grouped((shares[:-1] + shares[1:]) / 2, like))


def _fit(populations: list[Population], gompits: Floats, pin: bool) -> tuple[pd.DataFrame, Floats]:
    like, observed = populations[0], np.array([p.values for p in populations])
    standard = _standard_at(gompits, like)

    def level(seen: Floats, shares: Floats) -> Floats:
        return seen[:, -1] / np.maximum(shares[:, -1], 1e-50) if pin else scaled_to(seen, shares)

    def residuals(x: Floats, rows: Ints) -> Floats:
        shares = cumulated(standard, *columns(x))
        return shares * level(observed[rows], shares)[:, None] - observed[rows]

    trials = cumulated(standard, *columns(STARTS.reshape(-1, 2)))
    lower, upper = zip(*BOUNDS.values(), strict=True)
    found = best_minima(residuals, closest_shapes(observed, trials, STARTS), lower, upper)
    shares = cumulated(standard, *columns(found.x))
    completed = level(observed, shares)
    curves = cumulated(gompits, *columns(found.x)) * completed[:, None]
    young = np.full(len(observed), (like.start[-1] + like.end[-1]) / 2 < FIRM_FROM)
    loose = f"the data end before age {FIRM_FROM}, and projections from about age 30 are loose"
    table = {
        "alpha": found.x[:, 0],
        "beta": found.x[:, 1],
        "completed": completed,
        "last_age": like.labels[-1],
        "sum_of_squares": sum_of_squares(shares * completed[:, None] - observed),
        **dict(zip(GROUP_COLUMNS, five_year_rates(np.diff(curves)[:, :40]).T, strict=True)),
        **status(found, list(BOUNDS), {loose: young}),
    }
    return pd.DataFrame(table), curves


def cohort(
    data: Any,
    *,
    kind: str | None = None,
    pin_last: bool = False,
    standard: Any = None,
    **options: Unpack[ReadOptions],
) -> Estimates:
    """Estimate `alpha`, `beta` and `completed` fertility from a cohort's childbearing so far.

    Parameters
    ----------
    data, standard, options
        As for `fit`, with values in children a woman.
    kind
        ``"cumulative"``, at exact ages, or ``"parities"``, averaged over age groups. By default
        ages such as 20 are the first, and ages such as 20-24 the second.
    pin_last
        Make the curve pass through the last point, instead of weighing all points equally.

    Returns
    -------
    `table` has a row a cohort, with five-year rates. ``details["fitted"]`` compares the data
    with the fit, and ``details["rates"]`` has single-year rates, fitted and projected.
    """
    gompits = gompits_of(standard)
    batch = _read(data, kind, options)
    table, curves = gathered(batch, lambda some: _fit(some, gompits, pin_last))
    raise_warnings(batch, table["warning"].tolist())
    cohorts = batch.populations
    pairs = zip(cohorts, table["alpha"], table["beta"], table["completed"], strict=True)
    fitted = (f * cumulated(_standard_at(gompits, p), alpha, beta) for p, alpha, beta, f in pairs)
    years = int(np.isposinf(gompits).argmax())  # until the standard's last birth
    ages = EXACT_AGES[:years].astype(int)
    rates = by_age(
        cohorts,
        age=(ages for _ in cohorts),
        rate=np.diff(curves)[:, :years],
        projected=(ages + 0.5 > (p.start[-1] + p.end[-1]) / 2 for p in cohorts),
    )
    drawing = Drawing(
        cohorts,
        lambda i: {"fitted and projected": (EXACT_AGES[: years + 1], curves[i][: years + 1])},
        "Children ever born per woman",
    )
    details = {"fitted": fitted_table(cohorts, fitted), "rates": rates}
    return Estimates(a_row_each(cohorts, table), details, drawing)
