"""The chart of `pf`: the adjusted rates, the P/F ratios and, for the Gompertz method, its line."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from ...estimate.indirect import brass, zaba
from ...estimate.indirect.brass import Adjustment, PfDesign
from ...estimate.result import Solved
from ...observed.batch import Batch
from ...observed.populations import Observed
from .batch import each_drawn, estimates_of, trends
from .parts import OBSERVED, RATE, Chart, Mark, Panel, Trace, note_of, observed_points

TITLES = {"brass": "Brass's P/F ratio", "gompertz": "P/F by the relational Gompertz model"}


def _line_panel(design: PfDesign, name: str, part: Observed, result: Adjustment, i: int) -> Panel:
    g, e, c, z = zaba.points(part.part(np.array([i])), design.mother_age)
    alpha, beta = result.column("alpha")[i], result.column("beta")[i]
    ends = np.array([g.min(), g.max()])
    line = alpha + c * (beta - 1) ** 2 / 2 + beta * ends
    traces = [Trace("fitted line", ends, line, family=OBSERVED)]
    for kind, x, y, kept in zip(zaba.KINDS, g, z[0] - e, zaba.used_points(design), strict=True):
        traces.append(Trace(kind, x[kept], y[kept], Mark.POINTS))
        traces.append(Trace(f"{kind}, not used", x[~kept], y[~kept], Mark.HOLLOW, kind))
    note = note_of(estimates_of(result, i, ("alpha", "beta", "rmse")))
    return Panel(name, traces, "z - e", "g", note, from_zero=False)


def _panels(design: PfDesign, name: str, part: Observed, result: Adjustment, i: int) -> list[Panel]:
    """Make one population's panels: its rates, its P/F ratios and any fitted line."""
    middle = part.middle
    used = design.used
    factor = result.column("K")[i]
    each = brass.ratios(part, design.mother_age)[i]
    ratios = [
        Trace("K", middle[[0, -1]], np.full(2, factor), family="adjusted"),
        Trace("used", middle[used], each[used], Mark.POINTS, OBSERVED),
        Trace("not used", middle[~used], each[~used], Mark.HOLLOW, OBSERVED),
    ]
    at_birth = middle - 0.5 if design.mother_age == "survey" else middle
    reported = observed_points(part, i)._replace(label="reported", family=OBSERVED, x=at_birth)
    rates = [Trace("adjusted", middle, result.adjusted_rates[i], Mark.JOINED), reported]
    levels = note_of(estimates_of(result, i, ("reported_tfr", "tfr")))
    panels = [
        Panel(name, rates, RATE, "Age at the birth (years)", levels),
        Panel(name, ratios, "P/F", note=note_of({"K": factor}), level=1),
    ]
    if design.method == "gompertz":
        panels.append(_line_panel(design, name, part, result, i))
    return panels


def pf_chart(batch: Batch, solved: Sequence[Solved[Adjustment]], design: PfDesign) -> Chart:
    """Draw each population's adjustment, or the estimates over time."""
    title = TITLES[design.method]
    across = 2 if design.method == "brass" else 3
    if design.two_censuses:
        title += ", between two censuses"
    in_time = trends(title, batch, solved, ("K", "reported_tfr", "tfr", "alpha", "beta"))
    return each_drawn(title, batch, solved, partial(_panels, design), across, in_time)
