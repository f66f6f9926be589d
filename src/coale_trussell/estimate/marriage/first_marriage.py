"""Estimating the Coale-McNeil curve's a0, k and C."""

import numpy as np
from scipy import special

from ...common import Flags, Floats, Ints
from ...curves.starts import grid
from ...model.coale_mcneil import MEAN_IN_K, SD_IN_K, CoaleMcNeil, share_married
from ...observed.populations import Observed, Quantity
from ...solve.least_squares import best_minima, closest_shapes, jacobian, scaled_to, sum_of_squares
from ..found import Columns, Found, status

METHODS = ("binomial", "least-squares")
NAMES = ("a0", "k", "C")
LOWER = np.array([0, 0.05, 1e-3])
STARTS = grid(np.linspace(5, 32, 28), np.geomspace(0.15, 3.5, 14), parts=(1, 2))
_NODES, _WEIGHTS = special.roots_sh_legendre(3)
_TINY = 1e-15


def group_means(x: Floats, like: Observed, frequencies: bool) -> Floats:
    """For C = 1 and each row's (a0, k), the mean of g or of G over each age group."""
    a0, k = x[:, :1], x[:, 1:2]
    if frequencies:
        return np.diff(share_married(np.append(like.start, like.end[-1]), a0, k)) / like.width
    ages = np.arange(like.start[0], like.end[-1])[:, None] + _NODES
    yearly = (share_married(ages, a0[..., None], k[..., None]) * _WEIGHTS).sum(axis=-1)
    return np.add.reduceat(yearly, like.start - like.start[0], axis=1) / like.width


def fit_marriages(like: Observed, method: str) -> Found:
    observed, frequencies = like.values, like.quantity is Quantity.FIRST_MARRIAGES
    binomial = method == "binomial"
    women = like.exposure if binomial and like.exposure is not None else np.ones_like(observed)
    # A period's first-marriage frequencies can add up to more than 1; a proportion cannot.
    upper = np.array([40, 6, 3 if frequencies else 1])

    def model(x: Floats, rows: Ints | None = None) -> Floats:
        return x[:, 2:] * group_means(x, like, frequencies)

    def residuals(x: Floats, rows: Ints) -> Floats:
        """For counts, signed roots of the deviance: their least squares is the likelihood's top."""
        p, y = model(x), observed[rows]
        if not binomial:
            return p - y
        p = p.clip(1e-300, 1 - _TINY)
        divergence = _divergence(y, p) + _divergence(1 - y, 1 - p)
        return np.sign(p - y) * np.sqrt(2 * women[rows] * divergence)

    patterns = closest_shapes(
        observed, group_means(STARTS.reshape(-1, 2), like, frequencies), STARTS
    )
    shapes = group_means(patterns.reshape(-1, 2), like, frequencies).reshape(
        *patterns.shape[:2], -1
    )
    levels = scaled_to(observed[:, None], shapes).clip(max=0.999 * upper[2])
    found = best_minima(residuals, np.dstack([patterns, levels]), LOWER, upper)

    fitted, curve = model(found.x), CoaleMcNeil(*found.x.T)
    slopes = jacobian(model, found.x, np.arange(len(fitted)), fitted, upper)
    weights = women / np.maximum(fitted * (1 - fitted), _TINY) if binomial else women
    information = np.einsum("npm,nqm,nm->npq", slopes, slopes, weights)
    determined = np.linalg.cond(information) < 1e11
    table: Columns = {"method": method, **dict(zip(NAMES, found.x.T, strict=True))}
    table |= {"mean": curve.mean, "sd": curve.sd, "smam": curve.smam}
    if binomial:
        table |= _standard_errors(information, determined, found.on_bound[:, 2])
        table |= {"deviance": found.cost, "df": like.start.size - 3}
    else:
        table["rmse"] = np.sqrt(sum_of_squares(fitted - observed) / like.start.size)
    doubts = {
        "the proportions fall with age, as in a cross-section while marriage is changing, "
        "so a0, k and C describe no cohort": (np.diff(observed) < 0).any(axis=1)
        & (not frequencies),
        "C is above 1, which no cohort can reach": found.x[:, 2] > 1,
        "over a quarter of the marriages would come after the last age observed, so C is loose": (
            curve.quantile(0.75) > like.end[-1]
        ),
    }
    table |= status(found, NAMES, doubts)
    del table["converged"]
    settled = found.converged & determined & ~found.on_bound[:, :2].any(axis=1)
    return Found(table, fitted, fitted, ~settled)


def _divergence(y: Floats, p: Floats) -> Floats:
    """y ln(y / p) - y + p, by a series where that would cancel to rounding error."""
    e = np.clip((p - y) / np.maximum(y, 1e-300), -1, 1)
    series = y * e**2 * (1 / 2 - e / 3 + e**2 / 4 - e**3 / 5)
    return np.where(np.abs(e) < 1e-3, series, special.kl_div(y, p))


def _standard_errors(information: Floats, determined: Flags, level_held: Flags) -> Columns:
    """From Fisher's information. A C on its bound is taken as known, and has none."""
    information = np.where(determined[:, None, None], information, np.eye(3))
    information[level_held, 2, :2] = information[level_held, :2, 2] = 0
    covariance = np.linalg.inv(information)
    a0, k, level = np.sqrt(np.einsum("npp->pn", covariance))
    mean = np.array([1, MEAN_IN_K, 0])
    return {
        "se_a0": a0,
        "se_k": k,
        "se_C": np.where(level_held, np.nan, level),
        "se_mean": np.sqrt(mean @ covariance @ mean),
        "se_sd": SD_IN_K * k,
    }
