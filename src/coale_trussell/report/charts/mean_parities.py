"""The chart of `mean-parities`: the parities by age, and El-Badry's line."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from ...estimate.indirect import el_badry
from ...estimate.indirect.el_badry import MeanParities
from ...observed.batch import Batch
from ...observed.parity_counts import ParityCounts
from .parts import (
    CHILDREN,
    MOST_ROWS,
    OBSERVED,
    Chart,
    EachOne,
    Mark,
    Panel,
    Trace,
    note_of,
    one_by_one,
)

Populations = Mapping[int, tuple[ParityCounts, MeanParities]]


def _panels(batch: Batch, each: Populations, n: int) -> list[Panel]:
    population = list(each)[n]
    name, (counts, result) = batch.name(population), each[population]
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


def mean_parities_chart(batch: Batch, each: Populations) -> Chart:
    return one_by_one(
        "Mean parities", len(each), EachOne(partial(_panels, batch, each), MOST_ROWS, 2)
    )
