"""Booth's (1979) projection of incomplete cohorts by the relational Gompertz model."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ...array_types import Flags, Floats, Ints
from ...curves.model import columns
from ...curves.relational_gompertz import BOUNDS, STARTS, cumulated, gompit
from ...messages.result_warnings import ResultWarning, WarningMasks, warning_column
from ...model.measures import GROUP_COLUMNS, five_year_rates
from ...model.variants import OLDEST, YOUNGEST
from ...observed.fit_error import grouped
from ...observed.populations import Observed
from ...solve.least_squares import Minima, best_minima, closest_shapes, scaled_to, sum_of_squares
from .. import measured_errors
from ..result import Columns, Fit, status

Range = tuple[float, float]
FAR = {"alpha": (-0.6, 0.6), "beta": (0.7, 1.7)}  # beyond these, the standard is no guide
# Of completed fertility. It was chosen on HFD cohorts; see docs/validation.md.
MOST_PROJECTED = 0.7


@dataclass(frozen=True, kw_only=True)
class Projection(Fit):
    """The fit of cohorts that have not finished childbearing.

    `cumulative` is the fitted number of children per woman at the exact ages 10 to 60.
    """

    cumulative: Floats


def usable(cohorts: Observed, beta: Range | None = None) -> Observed:
    """Keep the points that are fitted, and refuse a cohort whose figures cannot be projected."""
    cohorts.refuse(cohorts.values > 20, "{} is too many children per woman")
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
    """Return the fewest points that can be fitted, which is one less if beta is held."""
    return 3 if beta and beta[0] == beta[1] else 4


def is_far(x: Floats) -> Flags:
    """Tell whether each (alpha, beta), along the last axis, is far from the standard."""
    low, high = np.array(list(FAR.values())).T
    return np.asarray(((x < low) | (x > high)).any(axis=-1))


def _warnings(observed: Observed, x: Floats, completed: Floats) -> WarningMasks:
    """Mark the cohorts of which much is projected, or which are far from the standard."""
    projected = 1 - observed.values[:, -1] / completed
    errors, warnings = measured_errors.COHORT_ERROR_BY_SHARE_PROJECTED, {}
    for least, most in pairwise([*errors, MOST_PROJECTED]):
        much = ResultWarning(
            f"{least:.0%} to {most:.0%} of completed fertility is projected, and on HFD cohorts "
            f"such projections were off by {errors[least]}% on average",
            "If you have period rates, --method trend does far better",
        )
        warnings[much] = (projected > least) & (projected <= most)
    far = ResultWarning(
        "the age pattern is far from the standard, and on HFD cohorts cut at ages 30 to 40 such "
        f"projections were off by {measured_errors.COHORT_ERROR_FAR_FROM_STANDARD}% on average"
    )
    return warnings | {far: is_far(x) & (projected > 0.03)}


def standard_at(gompits: Floats, observed: Observed) -> Floats:
    """Return the standard's gompits at exact ages, or those of its own average parities.

    The second is Booth's midpoint standard.
    """
    if not observed.width.any():
        return gompits[observed.start - YOUNGEST]
    shares = cumulated(gompits)
    return gompit(grouped((shares[:-1] + shares[1:]) / 2, observed))


def fit_cumulative(
    values: Floats, standard: Floats, pin: bool, beta: Range | None = None
) -> tuple[Minima, Floats]:
    """Fit each row's alpha, beta and level. `standard` has the gompits at the same points."""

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
    """Return five-year rates, from cumulative fertility at the exact ages 10 to 60."""
    rates = five_year_rates(np.diff(cumulative)[:, :40])
    return dict(zip(GROUP_COLUMNS, rates.T, strict=True))


def is_finished(observed: Observed) -> bool:
    """Tell whether some cohorts were seen to the end of childbearing."""
    return bool(observed.end[-1] >= 49)


def _at_least_the_children_born(observed: Observed, level: Floats, last_share: Floats) -> Floats:
    """Return completed fertility, from the `level` of the curve and its share by the last point.

    A cohort that has reached age 50 has its own total. The curve of one that has all but finished
    is scaled to pass through its last point, and so is a curve that ends below that point.
    """
    born = observed.values[:, -1]
    if observed.middle[-1] >= 50:
        return born
    through_the_last = born / np.maximum(last_share, 1e-50)
    return np.where((level < born) | is_finished(observed), through_the_last, level)


def project(
    observed: Observed, gompits: Floats, pin: bool, beta: Range | None = None
) -> Projection:
    """Fit the relational Gompertz model to each cohort, and complete its fertility."""
    values = observed.values
    standard = standard_at(gompits, observed)
    found, level = fit_cumulative(values, standard, pin, beta)
    shares = cumulated(standard, *columns(found.x))
    completed = _at_least_the_children_born(observed, level, shares[:, -1])
    curves = cumulated(gompits, *columns(found.x)) * completed[:, None]
    table: Columns = {
        "alpha": found.x[:, 0],
        "beta": found.x[:, 1],
        "completed": completed,
        "last_age": observed.labels[-1],
        "sum_of_squares": sum_of_squares(shares * level[:, None] - values),
        **group_rates(curves),
        **status(found, list(BOUNDS), _warnings(observed, found.x, completed)),
    }
    return Projection(columns=table, fitted=shares * level[:, None], cumulative=curves)


def withhold_unsupported(observed: Observed, projection: Projection) -> Projection:
    """Leave out the estimates of cohorts that have had too few of their children so far."""
    so_far = observed.values[:, -1]
    completed = projection.column("completed")
    withheld = so_far < (1 - MOST_PROJECTED) * completed
    reason = ResultWarning(
        f"there is no estimate, because over {MOST_PROJECTED:.0%} of it would be projected, and "
        "such totals are often more than twice the truth",
        "It needs data to an older age, or period rates with --method trend",
    )
    estimates = ("alpha", "beta", "completed", *GROUP_COLUMNS)
    table: Columns = {x: np.where(withheld, np.nan, projection.column(x)) for x in estimates}
    table["warning"] = np.where(
        withheld, warning_column({reason: withheld}), projection.column("warning")
    )
    curves = np.where(withheld[:, None], np.nan, projection.cumulative)
    return replace(projection.with_columns(table), cumulative=curves)


def years_of_childbearing(gompits: Floats) -> int:
    """Count the years from age 10 until the standard's last birth."""
    return int(np.isposinf(gompits).argmax())


def by_age(observed: Observed, projection: Projection, years: int) -> Columns:
    """Return the columns of each cohort's single-year rates, with the projected ones marked."""
    ages = np.arange(YOUNGEST, YOUNGEST + years)
    rates = np.diff(projection.cumulative)[:, :years]
    return {"age": ages, "rate": rates, "projected": ages + 0.5 > observed.middle[-1]}


def shorter_fits(
    observed: Observed, full: Projection, estimator: Callable[[Observed], Projection], fewest: int
) -> Iterator[tuple[Observed, Columns]]:
    """Fit again without the last points, down to the `fewest` that a fit needs.

    The error is against the last value of a cohort that was seen to age 49, and otherwise against
    the fit to all its points. Where that fit was withheld, so are these.
    """
    finished = is_finished(observed)
    truth = observed.values[:, -1] if finished else full.column("completed")
    for count in range(observed.start.size, fewest - 1, -1):
        cut = observed.part(slice(None), slice(count))
        rising = np.flatnonzero((np.diff(cut.values, prepend=0) > 0).sum(axis=1) >= fewest - 1)
        if rising.size and (cut.end[-1] % 5 == 0 or count == observed.start.size):
            fit = estimator(cut.part(rising))
            columns: Columns = {"last_age": fit.columns["last_age"]}
            for name in ("alpha", "beta", "completed"):
                columns[name] = np.where(np.isnan(truth[rising]), np.nan, fit.column(name))
            columns["error"] = 100 * (fit.column("completed") / truth[rising] - 1)
            columns["against"] = "observed" if finished else "full fit"
            yield cut.part(rising), columns
