"""The Coale-McNeil curve from the ages of brides alone, as a parish register gives them.

The chance that a bride is in a group is its part of the curve's marriages at the observed ages:

    p = (G(end) - G(start)) / (G(oldest) - G(youngest)),

in which C cancels. This holds if the cohorts that supply the brides are of one size.
"""

import numpy as np

from ...array_types import Floats, Ints
from ...curves.coale_mcneil import CoaleMcNeil
from ...messages.result_warnings import ResultWarning
from ...observed.populations import Observed
from ...solve.least_squares import best_minima, closest_shapes, jacobian
from ...solve.likelihood import deviance_roots
from ..dispersion import dispersion_of
from ..result import Columns, Fit, status
from .first_marriage import (
    LOWER,
    NAMES,
    STARTS,
    UPPER,
    group_means,
    standard_errors,
)


def fit_brides(observed: Observed, method: str) -> Fit:
    """Estimate a0 and k. The columns that would need C are there, but empty."""
    shares = observed.values * observed.width
    brides = (
        np.ones_like(shares) if observed.exposure is None else observed.exposure / observed.width
    )
    counted = method == "binomial"
    df = observed.start.size - 3

    def chances(x: Floats, rows: Ints | None = None) -> Floats:
        within = (group_means(x, observed, True) * observed.width).clip(min=1e-300)
        return within / within.sum(axis=1, keepdims=True)

    def residuals(x: Floats, rows: Ints) -> Floats:
        if not counted:
            return (chances(x) - shares[rows]) / observed.width
        return deviance_roots(brides[rows] * shares[rows], brides[rows] * chances(x))

    starts = closest_shapes(shares, chances(STARTS.reshape(-1, 2)), STARTS)
    found = best_minima(residuals, starts, LOWER[:2], UPPER)
    a0, k = found.x.T
    fitted = chances(found.x)
    curve = CoaleMcNeil(a0, k)
    slopes = jacobian(chances, found.x, np.arange(len(fitted)), fitted, UPPER)
    information = np.einsum("npm,nqm,nm->npq", slopes, slopes, brides / fitted.clip(min=1e-15))
    determined = np.linalg.cond(information) < 1e11

    empty = np.full(len(observed), np.nan)
    table: Columns = {"method": "multinomial" if counted else method, "a0": a0, "k": k}
    table |= {"C": empty, "mean": curve.mean, "sd": curve.sd}
    table |= {"smam": empty, "smam_hajnal": empty}
    table["brides"] = empty if observed.exposure is None else brides[:, 0].round().astype(int)
    warnings = {
        "over a quarter of the marriages would come after the last age observed, so a0 and k are "
        "uncertain": curve.quantile(0.75) > observed.end[-1]
    }
    if counted:
        covariance = np.linalg.inv(np.where(determined[:, None, None], information, np.eye(2)))
        dispersion = dispersion_of(found.cost, df)
        table |= standard_errors(covariance.astype(float) * dispersion[:, None, None])
        table |= {"se_C": empty, "deviance": found.cost, "df": df, "dispersion": dispersion}
    else:
        table["rmse"] = np.sqrt(found.cost / observed.start.size)
    table |= status(found, NAMES[:2], {ResultWarning(text): x for text, x in warnings.items()})
    del table["converged"]
    settled = found.converged & determined & ~found.on_bound.any(axis=1)
    return Fit(columns=table, fitted=fitted / observed.width, failed=~settled)
