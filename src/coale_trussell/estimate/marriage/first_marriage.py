"""Estimating the Coale-McNeil curve's a0, k and C."""

import numpy as np
from scipy import special

from ...array_types import Flags, Floats, Ints
from ...curves.coale_mcneil import MEAN_IN_K, SD_IN_K, CoaleMcNeil, share_married
from ...curves.model import grid
from ...messages.result_warnings import ResultWarning
from ...observed.populations import Observed, Quantity
from ...solve.least_squares import best_minima, closest_shapes, jacobian, scaled_to, sum_of_squares
from ...solve.likelihood import deviance_roots
from ..dispersion import dispersion_of
from ..result import Columns, Fit, status
from .counts import fall_with_age
from .hajnal import singulate_mean_age
from .separate import Z_95

NAMES = ("a0", "k", "C")
LOWER = np.array([0, 0.05, 1e-3])
UPPER = np.array([40.0, 6.0])  # of a0 and k
STARTS = grid(np.linspace(5, 32, 28), np.geomspace(0.15, 3.5, 14), parts=(1, 2))
_NODES, _WEIGHTS = special.roots_sh_legendre(3)
_TINY = 1e-15


def group_means(x: Floats, observed: Observed, frequencies: bool) -> Floats:
    """Return the mean of g or of G over each age group, for C = 1 and each row's (a0, k)."""
    a0 = x[:, :1]
    k = x[:, 1:2]
    if frequencies:
        return np.diff(share_married(observed.edges.astype(float), a0, k)) / observed.width
    ages = np.arange(observed.start[0], observed.end[-1])[:, None] + _NODES
    yearly = (share_married(ages, a0[..., None], k[..., None]) * _WEIGHTS).sum(axis=-1)
    return np.add.reduceat(yearly, observed.start - observed.start[0], axis=1) / observed.width


def _outcomes(values: Floats, observed: Observed, cohort: bool) -> Floats:
    """Return the chances of all that can become of a woman.

    In a cross-section each group has two: she is counted or not. In a cohort she marries within one
    interval, or in none.
    """
    if not cohort:
        return np.hstack([values, 1 - values])
    frequencies = observed.quantity is Quantity.FIRST_MARRIAGES
    within = values * observed.width if frequencies else np.diff(values, prepend=0)
    return np.hstack([within, 1 - within.sum(axis=1, keepdims=True)])


def _women(observed: Observed, cohort: bool) -> Floats:
    """Return the women who are exposed to each of the `_outcomes`."""
    assert observed.exposure is not None
    if not cohort:
        return np.hstack([observed.exposure, observed.exposure])
    years = observed.width[0] if observed.quantity is Quantity.FIRST_MARRIAGES else 1
    return (observed.exposure[:, :1] / years).repeat(observed.start.size + 1, axis=1)


def fit_marriages(observed: Observed, method: str, cohort: bool = False) -> Fit:
    """Fit the Coale-McNeil curve. For counts, `cohort` says that every age has the same women."""
    values = observed.values
    frequencies = observed.quantity is Quantity.FIRST_MARRIAGES
    counted = method == "binomial"
    women = _women(observed, cohort) if counted else np.ones_like(values)
    # A period's first-marriage frequencies can add up to more than 1; a proportion cannot.
    upper = np.append(UPPER, 3 if frequencies and not cohort else 1)

    def expected(x: Floats, rows: Ints | None = None) -> Floats:
        return x[:, 2:] * group_means(x, observed, frequencies)

    def model(x: Floats, rows: Ints | None = None) -> Floats:
        means = expected(x)
        return _outcomes(means, observed, cohort).clip(min=1e-300) if counted else means

    def residuals(x: Floats, rows: Ints) -> Floats:
        if not counted:
            return model(x) - values[rows]
        shares = _outcomes(values[rows], observed, cohort).clip(min=0)
        return deviance_roots(women[rows] * shares, women[rows] * model(x))

    patterns = closest_shapes(
        values, group_means(STARTS.reshape(-1, 2), observed, frequencies), STARTS
    )
    shapes = group_means(patterns.reshape(-1, 2), observed, frequencies).reshape(
        *patterns.shape[:2], -1
    )
    levels = scaled_to(values[:, None], shapes).clip(max=0.999 * upper[2])
    found = best_minima(residuals, np.dstack([patterns, levels]), LOWER, upper)

    fitted = expected(found.x)
    curve = CoaleMcNeil(*found.x.T)
    slopes = jacobian(model, found.x, np.arange(len(fitted)), model(found.x), upper)
    weights = women / np.maximum(model(found.x), _TINY) if counted else women
    information = np.einsum("npm,nqm,nm->npq", slopes, slopes, weights)
    determined = np.linalg.cond(information) < 1e11
    table: Columns = {
        "method": "multinomial" if counted and cohort else method,
        **dict(zip(NAMES, found.x.T, strict=True)),
    }
    table |= {"mean": curve.mean, "sd": curve.sd, "smam": curve.smam}
    table["smam_hajnal"] = singulate_mean_age(observed)
    margin = None
    if counted:
        dispersion = dispersion_of(found.cost, observed.start.size - 3)
        covariance = _covariance(information, determined, found.on_bound[:, 2])
        covariance *= dispersion[:, None, None]
        effects = jacobian(expected, found.x, np.arange(len(fitted)), fitted, upper)
        margin = Z_95 * np.sqrt(np.abs(np.einsum("npm,npq,nqm->nm", effects, covariance, effects)))
        table |= standard_errors(covariance)
        table["se_C"] = np.where(found.on_bound[:, 2], np.nan, table["se_C"])
        table |= {"deviance": found.cost, "df": observed.start.size - 3, "dispersion": dispersion}
    else:
        table["rmse"] = np.sqrt(sum_of_squares(fitted - values) / observed.start.size)
    warnings = {
        "the proportions fall with age, as in a cross-section while marriage is changing, "
        "so a0, k and C describe no cohort": np.zeros(len(observed), bool)
        if frequencies
        else fall_with_age(observed),
        "C is above 1, which no cohort can reach": found.x[:, 2] > 1,
        "over a quarter of the marriages would come after the last age observed, so C is "
        "uncertain": curve.quantile(0.75) > observed.end[-1],
    }
    table |= status(found, NAMES, {ResultWarning(text): holds for text, holds in warnings.items()})
    del table["converged"]
    settled = found.converged & determined & ~found.on_bound[:, :2].any(axis=1)
    return Fit(columns=table, fitted=fitted, failed=~settled, margin=margin)


def _covariance(information: Floats, determined: Flags, level_held: Flags) -> Floats:
    """Invert Fisher's information. A C that is on its bound is taken as known."""
    information = np.where(determined[:, None, None], information, np.eye(3))
    information[level_held, 2, :2] = information[level_held, :2, 2] = 0
    covariance: Floats = np.linalg.inv(information).astype(float)
    covariance[level_held, 2, 2] = 0
    return covariance


def standard_errors(covariance: Floats) -> Columns:
    """Make the columns of standard errors.

    The covariance is that of a0, k and perhaps C.
    """
    each = np.sqrt(np.einsum("npp->pn", covariance))
    mean = np.array([1, MEAN_IN_K])
    return {
        **{f"se_{name}": x for name, x in zip(NAMES, each, strict=False)},
        "se_mean": np.sqrt(mean @ covariance[:, :2, :2] @ mean),
        "se_sd": SD_IN_K * each[1],
    }
