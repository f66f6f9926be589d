"""Schmertmann's (2003, section 6) experiment: how well is a schedule recovered from few women?"""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...common import Floats
from ...curves.base import Model
from ...observed.populations import Observed, Quantity
from .curve_fit import fit_curve
from .poisson_fit import poisson_rates

PERCENTILES = (10, 90)


def samples(true: Observed, women: int, draws: int, seed: int) -> Observed:
    """Of one population. Births are binomial, from so many `women` at each single year of age."""
    exposure = np.tile(women * true.width, (draws, 1))
    births = np.random.default_rng(seed).binomial(exposure, true.values)
    edges, ids = np.append(true.start, true.end[-1]), pd.DataFrame(index=range(draws))
    drawn = Observed.made(ids, edges, births / exposure, Quantity.RATES)
    return replace(drawn, exposure=exposure.astype(float))


def fitted_rates(model: Model, method: str, drawn: Observed) -> Floats:
    """A sample without a birth is fitted by rates of zero."""
    rates, born = np.zeros(drawn.values.shape), np.flatnonzero(drawn.values.any(axis=1))
    if born.size:
        some = drawn.part(born)
        rates[born] = (
            poisson_rates(model, some) if method == "poisson" else fit_curve(model, some).fitted
        )
    return rates


def errors(true: Observed, fitted: Floats) -> dict[str, float]:
    """Roots of means over ages, so that rmse^2 = bias^2 + sd^2; and the same of the total."""
    bias_squared = np.average((fitted.mean(axis=0) - true.values[0]) ** 2, weights=true.width)
    variance = np.average(fitted.var(axis=0), weights=true.width)
    totals = fitted @ true.width
    return {
        "bias": np.sqrt(bias_squared),
        "sd": np.sqrt(variance),
        "rmse": np.sqrt(bias_squared + variance),
        "tfr_bias": totals.mean() - true.total[0],
        "tfr_sd": totals.std(),
    }
