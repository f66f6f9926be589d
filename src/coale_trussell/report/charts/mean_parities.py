"""The chart of `mean-parities`: the parities by age, and El-Badry's line."""

from collections.abc import Mapping

import numpy as np

from ...estimate.indirect import el_badry
from ...estimate.indirect.el_badry import MeanParities
from ...observed.batch import Batch
from ...observed.parity_counts import ParityCounts
from .parts import CHILDREN, OBSERVED, Chart, Mark, Panel, Trace, note_of


def _panels(name: str, counts: ParityCounts, result: MeanParities) -> list[Panel]:
    middle = (counts.start + counts.end) / 2
    parities = [
        Trace("mean parity", middle, result.parity, Mark.JOINED),
        Trace("if those not stated are left out", middle, result.highest, Mark.DOTTED),
        Trace("if they are childless", middle, result.lowest, Mark.DOTTED),
    ]
    (z, u), used = el_badry.shares(counts), el_badry.fertile(counts)
    names = np.array(counts.labels)[used].tolist()
    along = "Share recorded as childless"
    if counts.childless is None:
        z, names, along = middle, [], "Age (years)"
    line = [Trace("age groups", z[used], u[used], Mark.POINTS, OBSERVED, names=names)]
    beta, gamma, r_squared = result.line
    if np.isfinite(beta):
        ends = np.array([0, z[used].max()])
        line.append(Trace("El-Badry's line", ends, beta + gamma * ends))
    note = note_of({"beta": beta, "gamma": gamma, "r squared": r_squared})
    return [
        Panel(name, parities, CHILDREN, note=f"not stated: {result.treatment}"),
        Panel(name, line, "Share whose parity is not stated", along, note),
    ]


def mean_parities_chart(
    batch: Batch, each: Mapping[int, tuple[ParityCounts, MeanParities]]
) -> Chart:
    first = list(each)[:4]
    panels = [panel for i in first for panel in _panels(batch.name(i), *each[i])]
    return Chart("Mean parities", panels, len(each), len(first), columns=2)
