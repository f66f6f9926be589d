"""Booth's (1979) projection of incomplete cohorts by the relational Gompertz model."""

import numpy as np

from ...common import Floats, Ints
from ...curves.base import columns
from ...curves.relational_gompertz import BOUNDS, STARTS, cumulated, gompit
from ...model.measures import GROUP_COLUMNS, five_year_rates
from ...model.variants import OLDEST, YOUNGEST
from ...observed.populations import Observed
from ...solve.least_squares import best_minima, closest_shapes, scaled_to, sum_of_squares
from ..found import Columns, Found, status
from .curve_fit import grouped

FIRM_FROM = 35  # the age that the data must reach


def usable(cohorts: Observed) -> Observed:
    cohorts.refuse(cohorts.values > 20, "{} is too many children a woman")
    cohorts.refuse(
        np.diff(cohorts.values, prepend=0) < 0,
        "{} is below the value before it, and a cohort's cumulative fertility cannot fall",
    )
    # Booth gives the parity of ages 10-14 no weight, for its large relative errors.
    kept = cohorts.between(15 if cohorts.width.any() else YOUNGEST + 1, OLDEST)
    kept.require(4, "a cohort's alpha, beta and completed fertility")
    rises = (np.diff(kept.values, prepend=0) > 0).sum(axis=1)
    kept.refuse(rises < 3, "too few points: fertility must rise through three different values")
    return kept


def _standard_at(gompits: Floats, like: Observed) -> Floats:
    """At exact ages; or Booth's midpoint standard, the gompits of its own average parities."""
    if not like.width.any():
        return gompits[like.start - YOUNGEST]
    shares = cumulated(gompits)
    return gompit(grouped((shares[:-1] + shares[1:]) / 2, like))


def project(like: Observed, gompits: Floats, pin: bool) -> Found:
    """`curves` are cumulative fertility at the exact ages 10 to 60."""
    observed = like.values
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
    young = np.full(len(observed), like.middle[-1] < FIRM_FROM)
    loose = f"the data end before age {FIRM_FROM}, and projections from about age 30 are loose"
    table: Columns = {
        "alpha": found.x[:, 0],
        "beta": found.x[:, 1],
        "completed": completed,
        "last_age": like.labels[-1],
        "sum_of_squares": sum_of_squares(shares * completed[:, None] - observed),
        **dict(zip(GROUP_COLUMNS, five_year_rates(np.diff(curves)[:, :40]).T, strict=True)),
        **status(found, list(BOUNDS), {loose: young}),
    }
    return Found(table, shares * completed[:, None], curves)
