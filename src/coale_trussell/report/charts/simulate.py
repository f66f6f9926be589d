"""The chart of `simulate`: the rates by age, and the women by their number of children."""

from collections.abc import Mapping
from functools import partial

import numpy as np
import pandas as pd

from ...estimate.fertility.simulation import AGES
from ...observed.batch import Batch
from .parts import (
    MOST_PANELS,
    MOST_ROWS,
    RATE,
    Chart,
    EachOne,
    Mark,
    Panel,
    Trace,
    note_of,
)

Runs = Mapping[int, Mapping[str, pd.DataFrame]]


def _panels(batch: Batch, runs: Runs, first: list[int]) -> list[Panel]:
    """Make the panel of rates and the panel of parities, for one run or several."""
    rates = []
    parities = []
    several = len(first) > 1
    whose = "" if several else batch.name(first[0])
    for n in first:
        name = batch.name(n)
        shares = runs[n]["parities"]["share"].to_numpy()
        label = f"{name}: completed {runs[n]['estimates']['completed'][0]:.2f}" if several else ""
        rates.append(
            Trace(label, AGES.astype(float) + 0.5, runs[n]["rates"]["rate"].to_numpy(), family=name)
        )
        mark = Mark.JOINED if several else Mark.BARS
        parities.append(Trace("", np.arange(shares.size, dtype=float), shares, mark, name))

    def note(*names: str) -> str:
        only = runs[first[0]]["estimates"].iloc[0]
        return "" if several else note_of({name: only[name] for name in names})

    return [
        Panel(whose, rates, RATE, note=note("completed", "se_completed", "mean_age")),
        Panel(whose, parities, "Share of women", "Children ever born", note("childless")),
    ]


def _of_one(batch: Batch, runs: Runs, n: int) -> list[Panel]:
    return _panels(batch, runs, [list(runs)[n]])


def simulation_chart(batch: Batch, runs: Runs, women: int) -> Chart:
    """Draw the first runs together. A PDF goes on to draw each by itself."""
    title = f"Simulated birth histories of {women:,} women"
    first = list(runs)[:MOST_PANELS]
    each = EachOne(partial(_of_one, batch, runs), MOST_ROWS, 2)
    return Chart(title, _panels(batch, runs, first), len(runs), len(first), each=each)
