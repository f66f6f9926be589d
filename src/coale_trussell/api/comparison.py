"""Every model on every population, ranked."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Unpack

import numpy as np
import pandas as pd

from ..common import PathName
from ..curves import MODELS, model_named
from ..estimate.fertility.curve_fit import fit_curve, groups_needed
from ..observed.batch import Batch
from ..reading.fertility import read_fertility
from ..reading.options import ReadOptions
from ..report.comparison_plot import MOST_ROWS, plot_errors, plot_fits
from ..report.frames import identified, stacked
from ..report.results import Estimates
from .batches import (
    Data,
    Solved,
    first_ones,
    panel,
    solve,
)
from .fitting import curve_over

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


def _each_drawn(batch: Batch, fits: dict[str, list[Solved]]) -> Callable[[PathName], None]:
    panels, residuals = [], []
    for n, i in first_ones(fits[MODELS[0]], MOST_ROWS):
        observed, curves, gaps = fits[MODELS[0]][n].observed, {}, {}
        for name, solved in fits.items():
            found = solved[n].found
            label = f"{name}, {found.column('relative_error')[i]:.1f}%"
            curves[label] = curve_over(observed, found.curves[i])
            gaps[name] = observed.values[i] - found.fitted[i]
        panels.append(panel(batch, observed, i, curves))
        residuals.append(gaps)
    return partial(plot_fits, panels, residuals)


def _errors_drawn(fits: dict[str, list[Solved]]) -> Callable[[PathName], None]:
    errors, residuals = {}, {}
    for name, solved in fits.items():
        errors[name] = np.concatenate([found.column("relative_error") for _, found in solved])
        gaps = [100 * (part.values - found.fitted) / part.total[:, None] for part, found in solved]
        middles = np.concatenate([np.tile(part.middle, len(part)) for part, _ in solved])
        mean = pd.Series(np.concatenate(gaps, axis=None)).groupby(middles).mean()
        residuals[name] = np.asarray(mean.index, float), np.asarray(mean, float)
    return partial(plot_errors, errors, residuals)


def compare(data: Data, *, tfr: float | None = None, **options: Unpack[ReadOptions]) -> Estimates:
    """Fit every model to each population and rank them by relative error.

    The arguments are as for `fit`. `table` has a row for each population and model, best first,
    and ``details["summary"]`` a row for each model.
    """
    batch = read_fertility(data, options, tfr=tfr)
    models = {name: model_named(name) for name in MODELS}
    needed = max(map(groups_needed, models.values()))
    batch.apply(lambda part: part.require(needed, "the largest model"))
    fits = {name: solve(batch, partial(fit_curve, model)) for name, model in models.items()}
    tables = []
    for name, solved in fits.items():
        own = stacked((part, found.columns) for part, found in solved)
        batch.warn(own.index[~own["converged"]], f"model {name} did not converge")
        tables.append(own.assign(model=name, parameters=len(models[name].bounds) + 1))
    table = pd.concat(tables)
    table = table.iloc[np.lexsort((table["relative_error"], table.index))]
    table = table.assign(rank=table.groupby(level=0).cumcount() + 1)[COLUMNS]
    plot = _each_drawn(batch, fits) if len(batch) <= MOST_ROWS else _errors_drawn(fits)
    return Estimates(identified(batch, table), {"summary": _summary(table)}, plot)
