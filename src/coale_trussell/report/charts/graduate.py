"""The chart of `graduate`: the rates of the groups, and the single years through them."""

from collections.abc import Sequence

import numpy as np

from ...estimate.fertility.graduation import Graduation
from ...estimate.result import Solved
from ...observed.batch import Batch
from ...observed.fit_error import relative_error
from ...observed.populations import Observed, Quantity
from .batch import each_drawn, unit_of
from .parts import Chart, Panel, Trace, note_of, observed_points


def _panels(name: str, part: Observed, graduation: Graduation, i: int) -> list[Panel]:
    """Make the panel of one graduation.

    The error is that of the groups, so there is none unless the curve is bare.
    """
    middles = part.years_of_age.astype(float) + 0.5
    rates = graduation.rates[i]
    groups = np.add.reduceat(rates, part.start - part.start[0]) / part.width
    error = float(relative_error(part.values[i], groups, part.width))
    tfr = None if part.quantity is Quantity.SHARES else rates.sum()
    figures = {"tfr": tfr, "mean age": middles @ rates / rates.sum()}
    note = note_of(figures if part.covers_childbearing else {}, error if error > 1e-6 else None)
    traces = [Trace("graduated", middles, rates), observed_points(part, i)]
    return [Panel(name, traces, unit_of(part), note=note)]


def graduation_chart(
    batch: Batch, solved: Sequence[Solved[Graduation]], model: str | None, bare: bool
) -> Chart:
    """Draw each population's age groups and its single years."""
    title = f"Single years, graduated by model {model}" if model else "Single years, graduated"
    return each_drawn(
        f"{title}, not adjusted to the groups" if bare else title, batch, solved, _panels
    )
