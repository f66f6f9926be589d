"""M and m for each population by itself.

Arrays have one row per population and one column per age group.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from ...array_types import Floats, Ints
from ...curves.marital_standards import MaritalStandard
from ...curves.model import grid
from ...model.variants import M_LIMIT
from ...observed.fit_error import relative_error
from ...solve.least_squares import best_minima, closest_shapes, scaled_to
from ..dispersion import fits_badly
from ..result import Columns

Z_95 = float(special.ndtri(0.975))
MOST_STEPS = 200


def deviance(births: Floats, expected: Floats) -> Floats:
    """Return the likelihood-ratio statistic L^2 of each population."""
    return np.maximum(2 * special.kl_div(births, expected).sum(axis=-1), 0)


class PoissonFit(NamedTuple):
    """Each population's M and m, with the births that they lead one to expect."""

    M: Floats
    m: Floats
    expected: Floats
    converged: NDArray[np.bool_]


def under_natural_fertility(births: Floats, offset: Floats) -> Floats:
    """Return expected births when m is 0. `offset` is exposure times n(a)."""
    return offset * (births.sum(axis=1) / offset.sum(axis=1))[:, None]


def maximise(births: Floats, offset: Floats, v: Floats) -> PoissonFit:
    """Find the M and m of the greatest likelihood.

    There, expected and observed births have the same total, which gives M. They also have the same
    mean v, which rises with m. Newton's method finds that m, within a shrinking bracket.
    """
    total = births.sum(axis=1)
    goal = (births * v).sum(axis=1) / total
    limit = 200 / np.abs(v).max()  # keeps exp(m v) finite
    m = np.zeros(len(births))
    low = np.full(len(births), -limit)
    high = np.full(len(births), limit)
    for _ in range(MOST_STEPS):
        weights = offset * np.exp(m[:, None] * v)
        level = total / weights.sum(axis=1)
        shares = weights / weights.sum(axis=1, keepdims=True)
        mean = (shares * v).sum(axis=1)
        variance = (shares * (v - mean[:, None]) ** 2).sum(axis=1)
        step = (goal - mean) / np.maximum(variance, 1e-200)
        converged = np.abs(step) < 1e-11
        if converged.all():
            break
        low, high = np.where(step > 0, m, low), np.where(step > 0, high, m)
        inside = (m + step > low) & (m + step < high)
        m = np.where(converged, m, np.where(inside, m + step, (low + high) / 2))
    return PoissonFit(level, m, total[:, None] * shares, converged)


def poisson(
    births: Floats, exposure: Floats, standard: MaritalStandard, always_scaled: bool
) -> Columns:
    """Estimate M and m by maximum likelihood, with 95% Wald intervals.

    See Broström (1985) and Trussell (1985). Where the model does not fit, or `always_scaled`, the
    variances are multiplied by Pearson's X^2 / df, or 1 if that is more, and t and F replace the
    normal and chi-square. `converged` and `margin` are for `Estimate`.
    """
    v = standard.v
    offset = exposure * standard.n
    level, m, expected, converged = maximise(births, offset, v)
    total = births.sum(axis=1)
    mean_v = (expected * v).sum(axis=1) / total
    information = np.maximum((expected * (v - mean_v[:, None]) ** 2).sum(axis=1), 1e-200)
    df = v.size - 2
    misfit = deviance(births, expected)
    pearson = ((births - expected) ** 2 / np.maximum(expected, 1e-300)).sum(axis=1)
    scaled = fits_badly(misfit, df) | always_scaled
    dispersion = np.where(scaled, np.maximum(pearson / df, 1), 1)
    se_m = np.sqrt(dispersion / information)
    se_log_level = np.sqrt(dispersion * (1 / total + mean_v**2 / information))
    leverage = 1 / total[:, None] + (v - mean_v[:, None]) ** 2 / information[:, None]
    se_log_rates = np.sqrt(dispersion[:, None] * leverage)
    z = np.where(scaled, special.stdtrit(df, 0.975), Z_95)
    reach = np.exp(np.minimum(z * se_log_level, 700))
    p_fit = special.chdtrc(df, misfit)
    gain = np.maximum(deviance(births, under_natural_fertility(births, offset)) - misfit, 0)
    p_m0 = np.where(scaled, special.fdtrc(1, df, gain / dispersion), special.chdtrc(1, gain))
    return {
        "M": level,
        "m": m,
        "se_log_M": se_log_level,
        "se_m": se_m,
        "M_low": level / reach,
        "M_high": level * reach,
        "m_low": m - z * se_m,
        "m_high": m + z * se_m,
        "deviance": misfit,
        "df": df,
        "p_fit": p_fit,
        "lr_m0": gain,
        "p_m0": p_m0,
        "dispersion": dispersion,
        "converged": converged,
        "margin": z[:, None] * expected / exposure * se_log_rates,
    }


def ols(rates: Floats, standard: MaritalStandard) -> Columns:
    """Estimate M and m by Coale and Trussell's (1978) regression of ln(r / n) on v."""
    y = np.log(rates / standard.n)
    x = standard.v - standard.v.mean()
    m = (y * x).sum(axis=1) / (x @ x)
    residuals = y - y.mean(axis=1, keepdims=True) - m[:, None] * x
    level = np.exp(y.mean(axis=1) - m * standard.v.mean())
    return {"M": level, "m": m, "mse": (residuals**2).mean(axis=1)}


def least_squares(rates: Floats, standard: MaritalStandard) -> Columns:
    """Fit the rates themselves, so that the small rates of the oldest ages count for little."""

    def shapes(m: Floats) -> Floats:
        return standard.n * np.exp(m * standard.v)

    def residuals(m: Floats, rows: Ints) -> Floats:
        shape, seen = shapes(m), rates[rows]
        return shape * scaled_to(seen, shape)[:, None] - seen

    trials = grid(np.linspace(-3, 12, 61), parts=(1,))
    starts = closest_shapes(rates, shapes(trials[0]), trials)
    found = best_minima(residuals, starts, [-M_LIMIT], [M_LIMIT])
    best = shapes(found.x)
    level = scaled_to(rates, best)
    fitted = level[:, None] * best
    return {
        "M": level,
        "m": found.x[:, 0],
        "relative_error": relative_error(rates, fitted, standard.end - standard.start),
        "sum_of_squares": found.cost,
        "converged": found.converged & ~found.on_bound[:, 0],
    }


def ratio(rates: Floats, standard: MaritalStandard) -> Columns:
    """Estimate M from the first group, where v is 0, and an m from each of the others."""
    relative = rates / standard.n
    each = np.log(relative[:, 1:] / relative[:, :1]) / standard.v[1:]
    names = [f"m{a}_{b - 1}" for a, b in zip(standard.start[1:], standard.end[1:], strict=True)]
    return {
        "M": relative[:, 0],
        "m": each.mean(axis=1),
        "sd_m": each.std(axis=1, ddof=1),
        **dict(zip(names, each.T, strict=True)),
    }
