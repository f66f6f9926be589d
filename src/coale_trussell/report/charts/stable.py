"""The chart of `stable`: net maternity, and the roots of Lotka's equation."""

from collections.abc import Sequence

import numpy as np

from ...estimate.indirect.lotka import StablePopulation
from ...estimate.result import Solved
from ...observed.batch import Batch
from ...observed.populations import Observed
from .batch import each_drawn, estimates_of, trends
from .parts import OBSERVED, Chart, Mark, Panel, Trace, note_of

TITLE = "Stable population"


def _panels(name: str, part: Observed, stable: StablePopulation, i: int) -> list[Panel]:
    """Make one population's panels of net maternity and of roots."""
    maternity = [
        Trace("daughters, if no woman died", part.middle, stable.daughters[i], Mark.DOTTED),
        Trace("net maternity", part.middle, stable.net_maternity[i] / part.width, Mark.JOINED),
    ]
    real, imaginary = stable.roots[i].real, stable.roots[i].imag
    roots = [
        Trace("r", stable.column("r")[i : i + 1], np.zeros(1), Mark.POINTS, OBSERVED),
        Trace("complex roots", np.tile(real, 2), np.append(imaginary, -imaginary), Mark.POINTS),
    ]
    growth = note_of(estimates_of(stable, i, ("nrr", "r", "generation_length")))
    wave = note_of(estimates_of(stable, i, ("wave_length",)))
    return [
        Panel(name, maternity, "Daughters per year, per girl born", note=growth),
        Panel(name, roots, "Imaginary part", "Real part (per year)", wave, level=0),
    ]


def stable_chart(batch: Batch, solved: Sequence[Solved[StablePopulation]]) -> Chart:
    """Draw each stable population, or the estimates over time."""
    in_time = trends(TITLE, batch, solved, ("nrr", "r", "generation_length", "wave_length"))
    return each_drawn(TITLE, batch, solved, _panels, 2, in_time)
