"""Every model on every population, ranked."""

from functools import partial
from typing import Any, Unpack

import numpy as np
import pandas as pd

from ..io.comparison_plot import MOST_ROWS, plot_errors, plot_fits
from ..io.fertility import read_fertility
from ..io.plots import panel_of
from ..io.sheet import ReadOptions
from .curve_fit import fit_batch, grouped, require_groups
from .fitting import curve_over
from .models import MODELS
from .results import Estimates, identified

COLUMNS = [
    "model",
    "rank",
    "relative_error",
    "parameters",
    "tfr",
    "converged",
    "on_bound",
    "warning",
]


def _summary(table: pd.DataFrame) -> pd.DataFrame:
    """After Schmertmann's (2003) Table 1."""
    by_model = table.assign(best=table["rank"] == 1, lost=~table["converged"]).groupby("model")
    errors = by_model["relative_error"]
    summary = {
        "schedules": errors.size(),
        "best": by_model["best"].sum(),
        "mean_error": errors.mean(),
        "p10_error": errors.quantile(0.1),
        "p90_error": errors.quantile(0.9),
        "max_error": errors.max(),
        "not_converged": by_model["lost"].sum(),
        "on_bound": by_model["on_bound"].sum(),
    }
    return pd.DataFrame(summary).sort_values("mean_error").reset_index()


def compare(data: Any, *, tfr: float | None = None, **options: Unpack[ReadOptions]) -> Estimates:
    """Fit every model to each population and rank them by relative error.

    The arguments are as for `fit`. `table` has a row for each population and model, best first,
    and ``details["summary"]`` a row for each model.
    """
    batch = read_fertility(data, options, tfr=tfr)
    require_groups(batch, list(MODELS.values()))
    populations = batch.populations
    fits = {name: fit_batch(model, batch) for name, model in MODELS.items()}
    table = pd.concat(
        fit.table.assign(parameters=len(MODELS[name].bounds) + 1) for name, fit in fits.items()
    )
    table = table.iloc[np.lexsort((table["relative_error"], table.index))]
    table = table.assign(rank=table.groupby(level=0).cumcount() + 1)[COLUMNS]
    for name, fit in fits.items():
        lost = np.flatnonzero(~fit.table["converged"])
        batch.warn([populations[i].ids for i in lost], f"model {name} did not converge")

    if len(populations) <= MOST_ROWS:
        panels, residuals = [], []
        for i, one in enumerate(populations):
            labels = {n: f"{n}, {fit.table['relative_error'][i]:.1f}%" for n, fit in fits.items()}
            curves = {labels[n]: curve_over(one, fit.rates[i]) for n, fit in fits.items()}
            panels.append(panel_of(one, curves))
            residuals.append(
                {n: one.values - grouped(fit.rates[i], one) for n, fit in fits.items()}
            )
        draw = partial(plot_fits, panels, residuals)
    else:
        errors = {name: fit.table["relative_error"].to_numpy() for name, fit in fits.items()}
        middles = np.concatenate([(p.start + p.end) / 2 for p in populations])
        mean_residuals = {}
        for name, fit in fits.items():
            pairs = zip(populations, fit.rates, strict=True)
            gaps = np.concatenate([(p.values - grouped(rates, p)) / p.total for p, rates in pairs])
            mean = pd.Series(100 * gaps).groupby(middles).mean()
            mean_residuals[name] = mean.index.to_numpy(), mean.to_numpy()
        draw = partial(plot_errors, errors, mean_residuals)
    return Estimates(
        identified(populations, table.index, table), {"summary": _summary(table)}, draw
    )
