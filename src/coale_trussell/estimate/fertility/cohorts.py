"""Booth's (1979) projection of incomplete cohorts by the relational Gompertz model."""

import numpy as np

from ...common import Flags, Floats, Ints
from ...curves.base import columns
from ...curves.relational_gompertz import BOUNDS, STARTS, cumulated, gompit
from ...model.measures import GROUP_COLUMNS, five_year_rates
from ...model.variants import OLDEST, YOUNGEST
from ...observed.populations import Observed
from ...solve.least_squares import Minima, best_minima, closest_shapes, scaled_to, sum_of_squares
from ..result import Columns, Estimate, status
from .curve_fit import grouped

Range = tuple[float, float]
# From this share of `completed` that is projected, the mean error in per cent on 561 HFD cohorts.
MEASURED_ERRORS = {0.1: 4, 0.2: 8, 0.4: 41}
FAR = {"alpha": (-0.6, 0.6), "beta": (0.7, 1.7)}  # beyond these, the standard is no guide
FAR_ERROR = 16


def usable(cohorts: Observed, beta: Range | None = None) -> Observed:
    cohorts.refuse(cohorts.values > 20, "{} is too many children a woman")
    cohorts.refuse(
        np.diff(cohorts.values, prepend=0) < 0,
        "{} is below the value before it, and a cohort's cumulative fertility cannot fall",
    )
    # Booth gives the parity of ages 10-14 no weight, for its large relative errors.
    kept = cohorts.between(15 if cohorts.width.any() else YOUNGEST + 1, OLDEST)
    kept.require(points_needed(beta), "a cohort's alpha, beta and completed fertility")
    rises = (np.diff(kept.values, prepend=0) > 0).sum(axis=1)
    kept.refuse(
        rises < points_needed(beta) - 1,
        "too few points: fertility must rise through more different values",
    )
    return kept


def points_needed(beta: Range | None) -> int:
    return 3 if beta and beta[0] == beta[1] else 4


def is_far(x: Floats) -> Flags:
    """Of (alpha, beta) along the last axis."""
    low, high = np.array(list(FAR.values())).T
    return np.asarray(((x < low) | (x > high)).any(axis=-1))


def _doubts(observed: Observed, x: Floats, completed: Floats) -> dict[str, Flags]:
    projected = 1 - observed.values[:, -1] / completed
    advice = "With period rates, --method trend does far better"
    doubts = {}
    for (least, error), most in zip(
        MEASURED_ERRORS.items(), [*MEASURED_ERRORS, 1][1:], strict=True
    ):
        share = f"{least:.0%} to {most:.0%}" if most < 1 else f"over {least:.0%}"
        text = f"{share} of completed is projected: on HFD cohorts, such were off by {error}%"
        doubts[f"{text} on average. {advice}"] = (projected > least) & (projected <= most)
    far = (
        "the pattern is far from the standard: on HFD cohorts cut at 30 to 40, such projections "
        f"were off by {FAR_ERROR}% on average"
    )
    below = "completed is below the children already borne, which --pin-last prevents"
    return doubts | {
        far: is_far(x) & (projected > 0.03),
        below: projected < -5e-4,
    }


def standard_at(gompits: Floats, observed: Observed) -> Floats:
    """At exact ages; or Booth's midpoint standard, the gompits of its own average parities."""
    if not observed.width.any():
        return gompits[observed.start - YOUNGEST]
    shares = cumulated(gompits)
    return gompit(grouped((shares[:-1] + shares[1:]) / 2, observed))


def fit_cumulative(
    values: Floats, standard: Floats, pin: bool, beta: Range | None = None
) -> tuple[Minima, Floats]:
    """Each row's alpha and beta, and its level. `standard` is the gompits at the same points."""

    def level(seen: Floats, shares: Floats) -> Floats:
        return seen[:, -1] / np.maximum(shares[:, -1], 1e-50) if pin else scaled_to(seen, shares)

    def residuals(x: Floats, rows: Ints) -> Floats:
        shares = cumulated(standard, *columns(x))
        return shares * level(values[rows], shares)[:, None] - values[rows]

    trials = cumulated(standard, *columns(STARTS.reshape(-1, 2)))
    lower, upper = zip(BOUNDS["alpha"], beta or BOUNDS["beta"], strict=True)
    found = best_minima(residuals, closest_shapes(values, trials, STARTS), lower, upper)
    found.on_bound[:, 1] &= lower[1] < upper[1]  # a beta that is fixed has not run into anything
    return found, level(values, cumulated(standard, *columns(found.x)))


def group_rates(cumulative: Floats) -> Columns:
    """Five-year rates, from cumulative fertility at the exact ages 10 to 60."""
    rates = five_year_rates(np.diff(cumulative)[:, :40])
    return dict(zip(GROUP_COLUMNS, rates.T, strict=True))


def project(observed: Observed, gompits: Floats, pin: bool, beta: Range | None = None) -> Estimate:
    """`curves` are cumulative fertility at the exact ages 10 to 60."""
    values, standard = observed.values, standard_at(gompits, observed)
    found, completed = fit_cumulative(values, standard, pin, beta)
    shares = cumulated(standard, *columns(found.x))
    curves = cumulated(gompits, *columns(found.x)) * completed[:, None]
    table: Columns = {
        "alpha": found.x[:, 0],
        "beta": found.x[:, 1],
        "completed": completed,
        "last_age": observed.labels[-1],
        "sum_of_squares": sum_of_squares(shares * completed[:, None] - values),
        **group_rates(curves),
        **status(found, list(BOUNDS), _doubts(observed, found.x, completed)),
    }
    return Estimate(table, shares * completed[:, None], curves)
