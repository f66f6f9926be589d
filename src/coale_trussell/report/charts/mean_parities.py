"""The chart of `mean-parities`: the parities by age, and El-Badry's line."""

from collections.abc import Sequence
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

Results = Sequence[tuple[ParityCounts, MeanParities]]


def _panels(
    batch: Batch, results: Results, places: Sequence[tuple[int, ...]], n: int
) -> list[Panel]:
    """Make the panels of one population's parities and of El-Badry's line.

    `places` has each population in order, with the number of its result and its row there.
    """
    population, which, row = places[n]
    name = batch.name(population)
    counts, result = results[which]
    middle = (counts.ages.start + counts.ages.end) / 2
    parities = [
        Trace("mean parity", middle, result.parity[row], Mark.JOINED),
        Trace("if those not stated are left out", middle, result.highest[row], Mark.DOTTED),
        Trace("if they are childless", middle, result.lowest[row], Mark.DOTTED),
    ]
    z, u = (x[row] for x in el_badry.shares(counts))
    used = el_badry.fertile(counts)
    names = np.array(counts.ages.labels)[used].tolist()
    along = "Share recorded as childless"
    if counts.childless is None:
        z, names, along = middle, [], "Age (years)"
    line = [Trace("age groups", z[used], u[used], Mark.POINTS, OBSERVED, names=names)]
    beta, gamma, r_squared = (x[row] for x in result.lines)
    if np.isfinite(beta):
        ends = np.array([0, z[used].max()])
        line.append(Trace("El-Badry's line", ends, beta + gamma * ends))
    note = note_of({"beta": beta, "gamma": gamma, "r squared": r_squared})
    return [
        Panel(name, parities, CHILDREN, note=f"not stated: {result.treatment[row]}"),
        Panel(name, line, "Share whose parity is not stated", along, note),
    ]


def mean_parities_chart(batch: Batch, results: Results) -> Chart:
    """Chart each population's parities beside its line."""
    places = sorted(
        (population, which, row)
        for which, (counts, _) in enumerate(results)
        for row, population in enumerate(counts.ids.index.tolist())
    )
    each = EachOne(partial(_panels, batch, results, places), MOST_ROWS, 2)
    return one_by_one("Mean parities", len(places), each)
