"""The chart of a batch: a panel for each population, or its estimates over time."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np

from ...api.batches import Solved
from ...common import Floats
from ...estimate.result import Estimate, relative_error
from ...observed.batch import Batch
from ...observed.populations import Observed, Quantity
from ..frames import stacked
from .parts import MOST_PANELS, RATE, SHARE, Chart, Panel, Trace, note_of, seen
from .trends import over_time

Traces = Callable[[Observed, Estimate, int], list[Trace]]
Panels = Callable[[str, Observed, Estimate, int], list[Panel]]  # of one population, given its name
LABELS = {
    "tfr": "Total fertility",
    "completed": "Completed fertility",
    "relative_error": "Relative error (%)",
    "nrr": "Net reproduction rate",
}


def first_ones(solved: Sequence[Solved], count: int) -> Iterator[tuple[Observed, Estimate, int]]:
    """The source's first populations, each with its row."""
    places = [
        (population, n, i)
        for n, (observed, _) in enumerate(solved)
        for i, population in enumerate(observed.ids.index[:count])
    ]
    return ((*solved[n], i) for _, n, i in sorted(places)[:count])


def unit_of(observed: Observed) -> str:
    named = {Quantity.RATES: RATE, Quantity.SHARES: SHARE}
    return named.get(observed.quantity, observed.quantity.capitalize())


def banded(label: str, x: Floats, y: Floats, margin: Floats | None) -> Trace:
    if margin is None:
        return Trace(label, x, y)
    band = np.maximum(y - margin, 0), y + margin
    return Trace(f"{label}, with 95% limits", x, y, family=label, band=band)


def estimates_of(found: Estimate, row: int, names: Sequence[str]) -> dict[str, float | None]:
    return {name: found.column(name)[row] for name in names}


def _with_errors(observed: Observed, found: Estimate) -> Solved:
    """Where the estimates have no `relative_error` of their own."""
    if "relative_error" in found.columns:
        return Solved(observed, found)
    error = relative_error(observed.values, found.fitted, np.maximum(observed.width, 1))
    return Solved(observed, found._replace(columns=found.columns | {"relative_error": error}))


def trends(
    title: str, batch: Batch, solved: Sequence[Solved], names: Sequence[str]
) -> Chart | None:
    """Standard errors stand for limits where the estimates have those instead."""
    if len(batch) == 1:
        return None
    table = stacked((part, found.columns) for part, found in solved)
    columns = {str(name): x.to_numpy() for name, x in table.items()}
    for name in names:
        if f"se_{name}" in columns:
            margin = 1.96 * columns[f"se_{name}"]
            columns.setdefault(f"{name}_low", columns[name] - margin)
            columns.setdefault(f"{name}_high", columns[name] + margin)
    ids: Mapping[str, list[str]] = {
        str(name): texts.tolist() for name, texts in batch.ids.loc[table.index].items()
    }
    labels = {name: LABELS.get(name, name) for name in names if name in columns}
    return over_time(title, ids, batch.key_columns, columns, labels, batch.selected)


def each_drawn(
    title: str, batch: Batch, solved: Sequence[Solved], panels: Panels, across: int = 1
) -> Chart:
    """A population has so many panels `across` the chart."""
    first = list(first_ones(solved, MOST_PANELS if across == 1 else 4))
    drawn = [
        panel
        for part, found, i in first
        for panel in panels(batch.name(part.ids.index[i]), part, found, i)
    ]
    return Chart(title, drawn, len(batch), len(first), across if across > 1 else None)


def fits_chart(
    title: str,
    batch: Batch,
    solved: Sequence[Solved],
    traces: Traces,
    names: Sequence[str],
    up: str = "",
) -> Chart:
    """The data and the model's `traces`, with the estimates that have these `names`."""

    def panels(name: str, part: Observed, found: Estimate, i: int) -> list[Panel]:
        note = note_of(estimates_of(found, i, names), found.column("relative_error")[i])
        return [
            Panel(name, [*traces(part, found, i), seen(part, i)], up or unit_of(part), note=note)
        ]

    solved = [_with_errors(*one) for one in solved]
    in_time = trends(title, batch, solved, [*names, "relative_error"])
    return in_time or each_drawn(title, batch, solved, panels)
