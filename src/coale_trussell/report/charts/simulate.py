"""The chart of `simulate`: the rates by age, and the women by their number of children."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ...estimate.fertility.simulation import AGES
from ...observed.batch import Batch
from .parts import MOST_PANELS, RATE, Chart, Mark, Panel, Trace, note_of


def simulation_chart(
    batch: Batch, runs: Mapping[int, Mapping[str, pd.DataFrame]], women: int
) -> Chart:
    rates, parities, first = [], [], list(runs)[:MOST_PANELS]
    several = len(runs) > 1
    for n in first:
        name, shares = batch.name(n), runs[n]["parities"]["share"].to_numpy()
        label = f"{name}: completed {runs[n]['estimates']['completed'][0]:.2f}" if several else ""
        rates.append(
            Trace(label, AGES.astype(float) + 0.5, runs[n]["rates"]["rate"].to_numpy(), family=name)
        )
        mark = Mark.JOINED if several else Mark.BARS
        parities.append(Trace("", np.arange(shares.size, dtype=float), shares, mark, name))

    def note(*names: str) -> str:
        only = runs[first[0]]["estimates"].iloc[0]
        return "" if several else note_of({name: only[name] for name in names})

    panels = [
        Panel("", rates, RATE, note=note("completed", "se_completed", "mean_age")),
        Panel("", parities, "Share of women", "Children ever born", note("childless")),
    ]
    return Chart(f"Simulated birth histories of {women:,} women", panels, len(runs), len(first))
