"""Every model on every population, ranked."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Unpack

import numpy as np
import pandas as pd

from ..common import PathName, log
from ..curves import MODELS, model_named
from ..estimate.fertility.curve_fit import POOR, fit_curve, groups_needed, noise
from ..observed.batch import Batch
from ..reading.fertility import read_fertility
from ..reading.options import ReadOptions
from ..report.comparison_plot import MOST_ROWS, plot_errors, plot_fits
from ..report.frames import identified, stacked
from ..report.results import Estimates
from .batches import (
    Data,
    Solved,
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
    rows = {
        name: {
            part.ids.index[i]: (part, found, i) for part, found in solved for i in range(len(part))
        }
        for name, solved in fits.items()
    }
    for population in sorted(set().union(*rows.values())):
        curves, gaps = {}, {}
        for name in (name for name in rows if population in rows[name]):
            observed, found, i = rows[name][population]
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
    and ``details["summary"]`` a row for each model. A model that needs more age groups than a
    population has is passed over.
    """
    batch = read_fertility(data, options, tfr=tfr)
    models = {name: model_named(name) for name in MODELS}
    batch.apply(lambda part: part.require(min(map(groups_needed, models.values())), "any model"))
    fits = {}
    for name, model in models.items():
        able = [part for part in batch.parts if part.start.size >= groups_needed(model)]
        if passed := len(batch) - sum(map(len, able)):
            cause = f"it needs {groups_needed(model)} age groups"
            log.info(f"{batch.source}: passed over {name} for {passed:,} population(s): {cause}")
        if able:
            fits[name] = solve(replace(batch, parts=able), partial(fit_curve, model))
    tables = []
    for name, solved in fits.items():
        own = stacked((part, found.columns) for part, found in solved)
        batch.warn(own.index[~own["converged"]], f"model {name} did not converge")
        tables.append(own.assign(model=name, parameters=len(models[name].bounds) + 1))
    table = pd.concat(tables)
    table = table.iloc[np.lexsort((table["relative_error"], table.index))]
    table = table.assign(rank=table.groupby(level=0).cumcount() + 1)[COLUMNS]
    least = table["relative_error"].groupby(level=0).min()
    chance = pd.concat(pd.Series(noise(part), part.ids.index) for part in batch.parts)
    batch.warn(
        least.index[least > POOR + 1.5 * chance.loc[least.index]],
        f"even the best model fits badly, with an error above {POOR}%; look at the data for "
        "heaping or slips",
    )
    plot = _each_drawn(batch, fits) if len(batch) <= MOST_ROWS else _errors_drawn(fits)
    return Estimates(identified(batch, table), {"summary": _summary(table)}, plot)
