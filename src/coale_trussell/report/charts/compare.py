"""The chart of `compare`: each population's fits, or the spread of each model's errors."""

from functools import partial

import numpy as np
import pandas as pd

from ...estimate.fertility.curve_fit import CurveFit
from ...estimate.result import Solved
from ...observed.batch import Batch
from ...observed.populations import Quantity
from .batch import unit_of
from .fit import fitted_curve
from .parts import MOST_ROWS, Chart, EachOne, Mark, Panel, Trace, observed_points, one_by_one

TITLE = "The models, ranked by relative error"
Fits = dict[str, list[Solved[CurveFit]]]  # by model


def _panels(batch: Batch, fits: Fits, populations: list[int], n: int) -> list[Panel]:
    """Draw one population's fits, and their residuals."""
    curves, gaps, errors = [], [], {}
    for name, solved in fits.items():
        for part, fit in (one for one in solved if populations[n] in one.observed.ids.index):
            i = int((part.ids.index == populations[n]).argmax())
            errors[name] = fit.column("relative_error")[i]
            label = f"{name}, {errors[name]:.1f}%"
            curves.append(fitted_curve(label, part, fit, i)._replace(family=name))
            gaps.append(Trace("", part.middle, part.values[i] - fit.fitted[i], Mark.JOINED, name))
    whose = batch.name(populations[n])
    best = min(errors, key=errors.__getitem__)
    note = f"best is {best}; error {errors[best]:.1f}%"
    what = "share" if part.quantity is Quantity.SHARES else "rate"
    return [
        Panel(whose, [*curves, observed_points(part, i)], unit_of(part), note=note),
        Panel(whose, gaps, f"Observed minus fitted {what}", level=0),
    ]


def _errors_drawn(batch: Batch, fits: Fits) -> Chart:
    """Chart the spread of each model's errors over populations, and its mean residual by age."""
    errors = {
        name: np.sort(np.concatenate([fit.column("relative_error") for _, fit in solved]))
        for name, solved in fits.items()
    }
    widest = max(np.quantile(own, 0.9) for own in errors.values()) + 1
    spreads, residuals = [], []
    for name, solved in fits.items():
        own = errors[name]
        label = f"{name}, mean {own.mean():.1f}%"
        shown = own <= widest
        within = 100 * np.arange(1, own.size + 1) / own.size
        spreads.append(Trace(label, own[shown], within[shown], family=name))
        gaps = [100 * (part.values - fit.fitted) / part.total[:, None] for part, fit in solved]
        middles = np.concatenate([np.tile(part.middle, len(part)) for part, _ in solved])
        mean = pd.Series(np.concatenate(gaps, axis=None)).groupby(middles).mean()
        ages = np.asarray(mean.index, float)
        gap = np.asarray(mean, float)
        residuals.append(Trace(label, ages, gap, Mark.JOINED, name))
    count = f"% of {len(batch):,} populations within that error"
    panels = [
        Panel("", spreads, count, "Relative error (%)"),
        Panel("", residuals, "Mean of observed minus fitted\n(% of total fertility)", level=0),
    ]
    return Chart(TITLE, panels, len(batch))


def comparison_chart(batch: Batch, fits: Fits) -> Chart:
    """Draw the fits of a few populations, or each model's errors if there are more."""
    populations = sorted(
        {i for solved in fits.values() for part, _ in solved for i in part.ids.index}
    )
    each = EachOne(partial(_panels, batch, fits, populations), MOST_ROWS, 2)
    together = _errors_drawn(batch, fits) if len(batch) > MOST_ROWS else None
    return one_by_one(TITLE, len(populations), each, together)
