"""Any model by Poisson likelihood: births are expected to be tfr * exposure * shape."""

from dataclasses import replace

import numpy as np
from scipy import special

from ...array_types import Flags, Floats, Ints
from ...curves.model import Model
from ...messages.result_warnings import ResultWarning
from ...model.compiled import in_blocks
from ...observed.fit_error import grouped
from ...observed.populations import Observed
from ...solve.least_squares import (
    Minima,
    Residuals,
    best_minima,
    jacobian,
    minimise,
    sum_of_squares,
)
from ...solve.likelihood import deviance_roots
from ...solve.profile import profile_limits
from ..dispersion import dispersion_of
from ..result import Columns
from .curve_fit import CurveFit, described, mean_and_sd, starts_for

FLOOR = 1e-7  # added to the shape, so that a birth outside the curve's range is possible
PASSES = 4
LOG_TFR = (-15.0, 8.0)


class _Likelihood:
    """The Poisson likelihood of a model for some populations.

    A point is the model's coordinates and then ln tfr.
    """

    def __init__(self, model: Model, observed: Observed, exposure: Floats) -> None:
        self.model, self.observed, self.exposure = model, observed, exposure
        self.births = observed.values * exposure
        self.lower, self.upper = np.array([*model.bounds.values(), LOG_TFR], float).T
        # On few births 1.96 covers too little, so Student's t, the root of F, takes its place.
        # With two humps the likelihood has rival peaks, and each hump gets a degree of freedom.
        df = np.maximum(self.births.sum(axis=1) - self.lower.size, 3)
        self.z = np.sqrt(model.humps * special.fdtri(model.humps, df, 0.95))

    def per_child(self, x: Floats, rows: Ints) -> Floats:
        return self.exposure[rows] * (grouped(self.model.shape(x), self.observed) + FLOOR)

    def with_best_level(self, x: Floats, rows: Ints) -> Floats:
        tfr = self.births[rows].sum(axis=1) / self.per_child(x, rows).sum(axis=1)
        return np.column_stack([x, np.log(tfr)])

    def residuals_at_best_level(self, x: Floats, rows: Ints) -> Floats:
        births = self.births[rows]
        expected = self.per_child(x, rows)
        return deviance_roots(births, expected * (births.sum(1) / expected.sum(1))[:, None])

    def expected(self, points: Floats, rows: Ints) -> Floats:
        """Return the births that are expected at each point, whose last coordinate is log tfr."""
        return np.exp(points[:, -1:]) * self.per_child(points[:, :-1], rows)

    def residuals(self, points: Floats, rows: Ints) -> Floats:
        return deviance_roots(self.births[rows], self.expected(points, rows))

    def rates(self, points: Floats, rows: Ints) -> Floats:
        """Return the single-year rates at each point."""
        return np.exp(points[:, -1:]) * self.model.shape(points[:, :-1])

    def parameters(self, points: Floats) -> dict[str, Floats]:
        """Return the model's named parameters at each point."""
        return dict(self.model.parameters(points[:, :-1], np.exp(points[:, -1])))

    def quantities(self, points: Floats, rows: Ints | None = None) -> Floats:
        """Return the parameters, then ln tfr and the mean age."""
        mean_age = mean_and_sd(self.model.shape(points[:, :-1]))[0]
        return np.column_stack([*self.parameters(points).values(), points[:, -1], mean_age])


def _covariance(likelihood: _Likelihood, best: Floats) -> Floats:
    """Invert Fisher's information.

    The width of each coordinate's range counts as a very vague prior. This keeps the variance
    finite in a direction that the data do not determine.
    """
    rows = np.arange(len(best))
    upper = likelihood.upper
    expected = likelihood.expected(best, rows)
    slopes = jacobian(likelihood.expected, best, rows, expected, upper)
    information = np.einsum("npm,nqm,nm->npq", slopes, slopes, 1 / np.maximum(expected, 1e-300))
    return np.linalg.inv(information + np.diag((upper - likelihood.lower) ** -2))


def _standard_errors(of: Residuals, best: Floats, covariance: Floats, upper: Floats) -> Floats:
    """Return the standard errors of any function of the parameters."""
    rows = np.arange(len(best))
    effects = jacobian(of, best, rows, of(best, rows), upper)
    return np.sqrt(np.abs(np.einsum("npk,npq,nqk->nk", effects, covariance, effects)))


def _profile_limits(
    likelihood: _Likelihood, rows: Ints, least: Floats, points: Floats, steps: Floats
) -> tuple[Floats, Flags]:
    """Return the low and the high limit of each quantity, and whether each ran into a bound.

    The region within the limits can have several parts, so each limit is sought from the farthest
    of the `points` that are inside; and then again, if the search for another went farther.
    """
    count = len(rows)
    size = 2 * steps.shape[1]
    index = np.arange(size) // 2
    sign = np.tile([-1.0, 1.0], size // 2)
    limits = np.full((count, size), -np.inf)
    on_bound = np.zeros((count, size), bool)

    def signed(x: Floats, limit: Ints) -> Floats:
        return likelihood.quantities(x)[np.arange(len(x)), index[limit]] * sign[limit]

    for _ in range(PASSES):
        flat = points.reshape(-1, points.shape[2])
        each = rows.repeat(points.shape[1])
        inside = (
            sum_of_squares(likelihood.residuals(flat, each))
            <= least[each] + likelihood.z[each] ** 2
        )
        reach = np.where(inside[:, None], likelihood.quantities(flat)[:, index] * sign, -np.inf)
        reach = reach.reshape(count, -1, size)
        i, limit = np.nonzero(reach.max(axis=1) > limits + 0.02 * steps[:, index])
        if not i.size:
            break
        found = profile_limits(
            likelihood.residuals,
            lambda x, which, limit=limit: signed(x, limit[which]),  # type: ignore[misc]
            points[i, reach.argmax(axis=1)[i, limit]],
            rows[i],
            least[rows[i]],
            likelihood.z[rows[i]],
            steps[i, index[limit]],
            (likelihood.lower, likelihood.upper),
        )
        limits[i, limit], on_bound[i, limit] = found.value, found.on_bound
        ends = points[:, :1].repeat(size, axis=1)
        ends[i, limit] = found.x
        points = np.hstack([points[:, :1], ends])
    return limits * sign, on_bound


def _maximum(likelihood: _Likelihood, starts: Floats) -> tuple[Minima, Floats]:
    """Maximise the likelihood. Return the search, and its best points with their level."""
    bounds = likelihood.lower[:-1], likelihood.upper[:-1]
    found = best_minima(likelihood.residuals_at_best_level, starts, *bounds)
    return found, likelihood.with_best_level(found.x, np.arange(len(starts)))


def poisson_rates(model: Model, observed: Observed) -> Floats:
    """Return the fitted rates at the observed groups, without any limits."""
    assert observed.exposure is not None
    likelihood = _Likelihood(model, observed, observed.exposure)
    _, best = _maximum(likelihood, starts_for(model, observed))
    return grouped(likelihood.rates(best, np.arange(len(observed))), observed)


def fit_without_limits(model: Model, observed: Observed) -> CurveFit:
    """Fit by Poisson likelihood, with no limits, and with no advice in its warnings."""
    assert observed.exposure is not None
    likelihood = _Likelihood(model, observed, observed.exposure)
    found, best = _maximum(likelihood, starts_for(model, observed))
    return described(model, observed, found, np.exp(best[:, -1]), {}, advise=False)


def fit_poisson(model: Model, observed: Observed) -> CurveFit:
    """Fit by Poisson likelihood, with 95% profile limits.

    The limits of ln tfr and of the mean age are widened to Wald's where those reach farther. All
    the limits are widened if the model does not fit the counts.
    """
    assert observed.exposure is not None
    likelihood = _Likelihood(model, observed, observed.exposure)
    starts = starts_for(model, observed)
    bounds = likelihood.lower[:-1], likelihood.upper[:-1]
    found, best = _maximum(likelihood, starts)
    df = (observed.exposure > 0).sum(axis=1) - best.shape[1]
    dispersion = dispersion_of(found.cost, df)
    widened = np.sqrt(dispersion) * special.stdtrit(df, 0.975)
    likelihood.z = np.where(dispersion > 1, np.maximum(likelihood.z, widened), likelihood.z)
    estimates = likelihood.quantities(best)
    covariance = _covariance(likelihood, best)
    errors = _standard_errors(likelihood.quantities, best, covariance, likelihood.upper)
    steps = np.minimum(errors, 0.3 * np.abs(estimates) + 0.3) + 1e-12
    limits = np.empty((len(observed), 2 * errors.shape[1]))
    on_bound = np.empty((len(observed), 2 * errors.shape[1]), bool)

    def work(block: slice) -> None:
        rows = np.arange(len(observed))[block]
        each = rows.repeat(starts.shape[1])
        local = minimise(
            likelihood.residuals_at_best_level, starts[block].reshape(len(each), -1), each, *bounds
        )
        minima = likelihood.with_best_level(local.x, each).reshape(len(rows), -1, best.shape[1])
        points = np.hstack([best[block, None], minima])
        limits[block], on_bound[block] = _profile_limits(
            likelihood, rows, found.cost, points, steps[block]
        )

    in_blocks(len(observed), work, 100)
    low = limits[:, ::2]
    high = limits[:, 1::2]
    wald = likelihood.z[:, None] * errors[:, -2:]
    low[:, -2:] = np.minimum(low[:, -2:], estimates[:, -2:] - wald)
    high[:, -2:] = np.maximum(high[:, -2:], estimates[:, -2:] + wald)
    limits[:, -4:-2] = np.exp(limits[:, -4:-2].clip(*LOG_TFR))

    names = [*likelihood.parameters(best), "tfr", "mean_age"]
    labels = np.array([f"{name}_{side}" for name in names for side in ("low", "high")])
    warning = ResultWarning(
        "some limits are only the bounds of the search, as column limits_on_bound lists"
    )
    result = described(
        model, observed, found, np.exp(best[:, -1]), {warning: on_bound.sum(axis=1) > 0}
    )
    more: Columns = {
        "deviance": found.cost,
        "df": df,
        "dispersion": dispersion,
        **{str(labels[i]): limits[:, i] for i in np.roll(np.arange(labels.size), 4)},
        "limits_on_bound": [" ".join(labels[row]) for row in on_bound],
    }
    of_rates = _standard_errors(likelihood.rates, best, covariance, likelihood.upper)
    margin = likelihood.z[:, None] * of_rates
    return replace(result.with_columns(more), single_year_margin=margin)
