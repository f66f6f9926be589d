"""The chart of a batch: a panel for each population, or its estimates over time."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

import numpy as np

from ...array_types import Floats
from ...estimate.result import Estimate, Fit, Solved
from ...observed.batch import Batch
from ...observed.fit_error import relative_error
from ...observed.populations import Observed, Quantity
from ..frames import stacked
from .parts import (
    MOST_ROWS,
    RATE,
    SHARE,
    Chart,
    EachOne,
    Panel,
    Trace,
    note_of,
    observed_points,
    one_by_one,
)
from .trends import over_time

AnEstimate = TypeVar("AnEstimate", bound=Estimate)
AFit = TypeVar("AFit", bound=Fit)
LABELS = {
    "tfr": "Total fertility",
    "reported_tfr": "Reported total fertility",
    "completed": "Completed fertility",
    "relative_error": "Relative error (%)",
    "nrr": "Net reproduction rate",
}


def _in_order(
    batch: Batch,
    solved: Sequence[Solved[AnEstimate]],
    panels_of: Callable[[str, Observed, AnEstimate, int], list[Panel]],
    n: int,
) -> list[Panel]:
    """Make the panels of the source's nth population that has a result."""
    population = np.sort(np.concatenate([part.ids.index for part, _ in solved]))[n]
    part, estimate = next(one for one in solved if population in one.observed.ids.index)
    row = int((part.ids.index == population).argmax())
    return panels_of(batch.name(population), part, estimate, row)


def unit_of(observed: Observed) -> str:
    """Return the label of the vertical axis for some observed values."""
    named = {Quantity.RATES: RATE, Quantity.SHARES: SHARE}
    return named.get(observed.quantity, observed.quantity.capitalize())


def banded(label: str, x: Floats, y: Floats, margin: Floats | None) -> Trace:
    """Make the trace of a curve, with a band of limits if it has a `margin`."""
    if margin is None:
        return Trace(label, x, y)
    band = np.maximum(y - margin, 0), y + margin
    return Trace(f"{label}, with 95% limits", x, y, family=label, band=band)


def estimates_of(estimate: Estimate, row: int, names: Sequence[str]) -> dict[str, float | None]:
    """Return one population's estimates that have these names."""
    return {name: estimate.column(name)[row] for name in names}


def _with_errors(observed: Observed, fit: AFit) -> Solved[AFit]:
    if "relative_error" in fit.columns:
        return Solved(observed, fit)
    error = relative_error(observed.values, fit.fitted, np.maximum(observed.width, 1))
    return Solved(observed, fit.with_columns({"relative_error": error}))


def trends(
    title: str, batch: Batch, solved: Sequence[Solved[Estimate]], names: Sequence[str]
) -> Chart | None:
    """Draw the named estimates over time, if the populations are a series in time.

    Where the estimates have standard errors instead of limits, the limits are made from those.
    """
    if len(batch) == 1:
        return None
    table = stacked((part, estimate.columns) for part, estimate in solved)
    columns = {str(name): x.to_numpy() for name, x in table.items()}
    for name in names:
        if f"se_{name}" in columns:
            margin = 1.96 * columns[f"se_{name}"]
            columns.setdefault(f"{name}_low", columns[name] - margin)
            columns.setdefault(f"{name}_high", columns[name] + margin)
    ids = batch.id_texts(table.index)
    labels = {name: LABELS.get(name, name) for name in names if name in columns}
    return over_time(title, ids, batch.key_columns, columns, labels, batch.selected)


def each_drawn(
    title: str,
    batch: Batch,
    solved: Sequence[Solved[AnEstimate]],
    panels_of: Callable[[str, Observed, AnEstimate, int], list[Panel]],
    across: int = 1,
    together: Chart | None = None,
) -> Chart:
    """Make a chart that draws each population by itself.

    `panels_of` makes the `across` panels of one population, given its name.
    """
    each = EachOne(partial(_in_order, batch, solved, panels_of))
    if across > 1:
        each = each._replace(on_a_page=MOST_ROWS, columns=across)
    return one_by_one(title, len(batch), each, together)


def _fit_panels(
    curves_of: Callable[[Observed, AFit, int], list[Trace]],
    names: Sequence[str],
    unit: str,
    name: str,
    part: Observed,
    fit: AFit,
    i: int,
) -> list[Panel]:
    note = note_of(estimates_of(fit, i, names), fit.column("relative_error")[i])
    traces = [*curves_of(part, fit, i), observed_points(part, i)]
    return [Panel(name, traces, unit or unit_of(part), note=note)]


def fits_chart(
    title: str,
    batch: Batch,
    solved: Sequence[Solved[AFit]],
    curves_of: Callable[[Observed, AFit, int], list[Trace]],
    names: Sequence[str],
    unit: str = "",
) -> Chart:
    """Draw the data and the model's curves, with the estimates that have these `names`."""
    solved = [_with_errors(*one) for one in solved]
    in_time = trends(title, batch, solved, [*names, "relative_error"])
    panels_of = partial(_fit_panels, curves_of, names, unit)
    return each_drawn(title, batch, solved, panels_of, together=in_time)
