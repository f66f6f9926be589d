"""Every model on every population, ranked."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Unpack

import numpy as np
import pandas as pd

from ..common import log
from ..curves import MODELS, model_named
from ..estimate.fertility.curve_fit import POOR, fit_curve, groups_needed, noise
from ..observed.batch import Batch
from ..observed.populations import Quantity
from ..reading.meaning.fertility import read_fertility
from ..reading.options import ReadOptions
from ..report.charts.batch import unit_of
from ..report.charts.parts import Chart, Mark, Panel, Trace, seen
from ..report.frames import identified, stacked
from ..report.results import Estimates, results
from .batches import (
    Data,
    Solved,
    solve,
)
from .fit import curve_over

TITLE = "The models, ranked by relative error"
MOST_ROWS = 4  # populations drawn one by one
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


def _each_drawn(batch: Batch, fits: dict[str, list[Solved]]) -> Chart:
    """A row for each population: its fits, and their residuals."""
    rows = {
        name: {
            part.ids.index[i]: (part, found, i) for part, found in solved for i in range(len(part))
        }
        for name, solved in fits.items()
    }
    panels = []
    for population in sorted(set().union(*rows.values())):
        curves, gaps, errors = [], [], {}
        for name in (name for name in rows if population in rows[name]):
            part, found, i = rows[name][population]
            errors[name] = found.column("relative_error")[i]
            label = f"{name}, {errors[name]:.1f}%"
            curves.append(curve_over(label, part, found, i)._replace(family=name))
            gaps.append(Trace("", part.middle, part.values[i] - found.fitted[i], Mark.JOINED, name))
        whose, best = batch.name(population), min(errors, key=errors.__getitem__)
        note = f"best is {best}; error {errors[best]:.1f}%"
        what = "share" if part.quantity is Quantity.SHARES else "rate"
        panels.append(Panel(whose, [*curves, seen(part, i)], unit_of(part), note=note))
        panels.append(Panel(whose, gaps, f"Observed minus fitted {what}", level=0))
    return Chart(TITLE, panels, len(batch), columns=2)


def _errors_drawn(batch: Batch, fits: dict[str, list[Solved]]) -> Chart:
    """Many populations: how each model's errors are spread, and its mean residual by age."""
    errors = {
        name: np.sort(np.concatenate([found.column("relative_error") for _, found in solved]))
        for name, solved in fits.items()
    }
    widest = max(np.quantile(own, 0.9) for own in errors.values()) + 1
    spreads, residuals = [], []
    for name, solved in fits.items():
        own = errors[name]
        label, shown = f"{name}, mean {own.mean():.1f}%", own <= widest
        within = 100 * np.arange(1, own.size + 1) / own.size
        spreads.append(Trace(label, own[shown], within[shown], family=name))
        gaps = [100 * (part.values - found.fitted) / part.total[:, None] for part, found in solved]
        middles = np.concatenate([np.tile(part.middle, len(part)) for part, _ in solved])
        mean = pd.Series(np.concatenate(gaps, axis=None)).groupby(middles).mean()
        ages, gap = np.asarray(mean.index, float), np.asarray(mean, float)
        residuals.append(Trace(label, ages, gap, Mark.JOINED, name))
    count = f"% of {len(batch):,} populations within that error"
    panels = [
        Panel("", spreads, count, "Relative error (%)"),
        Panel("", residuals, "Mean of observed minus fitted\n(% of total fertility)", level=0),
    ]
    return Chart(TITLE, panels, len(batch))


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
    chart = (_each_drawn if len(batch) <= MOST_ROWS else _errors_drawn)(batch, fits)
    return results(identified(batch, table), {"summary": _summary(table)}, chart)
