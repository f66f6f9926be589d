"""Simulating birth histories."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..common import InputError, whole
from ..estimate.fertility.simulation import AGES, Counts, checked, measures, run
from ..model.barrett import Parameters
from ..observed.batch import Batch
from ..progress import progress_bar
from ..reading.meaning.runs import read_runs
from ..reading.options import ReadOptions
from ..report.charts.parts import RATE, Chart, Mark, Panel, Trace, note_of
from ..report.frames import in_turn
from ..report.results import Estimates, results
from .batches import Data

MOST_WOMEN, MOST_LISTED = 100_000_000, 1_000_000  # in all the runs
MOST_DRAWN = 12


def _tables(
    parameters: Parameters, counts: Counts, women: int, seed: int
) -> dict[str, pd.DataFrame]:
    given = {"women": women, "seed": seed, **parameters._asdict(), "dfs": int(parameters.dfs)}
    by_parity = counts.women_by_parity
    parities = {"parity": np.arange(by_parity.size), "women": by_parity, "share": by_parity / women}
    tables = {
        "estimates": pd.DataFrame([given | measures(counts)]),
        "rates": pd.DataFrame({"age": AGES, "rate": counts.births_by_age / women}),
        "parities": pd.DataFrame(parities),
    }
    return tables | ({"births": pd.DataFrame(counts.each_birth)} if counts.each_birth else {})


def _chart(batch: Batch, runs: dict[int, dict[str, pd.DataFrame]], women: int) -> Chart:
    rates, parities, first = [], [], list(runs)[:MOST_DRAWN]
    for n in first:
        name, shares = batch.name(n), runs[n]["parities"]["share"].to_numpy()
        label = f"{name}: completed {runs[n]['estimates']['completed'][0]:.2f}" * (len(runs) > 1)
        rates.append(
            Trace(label, AGES.astype(float) + 0.5, runs[n]["rates"]["rate"].to_numpy(), family=name)
        )
        mark = Mark.JOINED if len(runs) > 1 else Mark.BARS
        parities.append(Trace("", np.arange(shares.size, dtype=float), shares, mark, name))
    one = runs[first[0]]["estimates"].iloc[0]
    notes = [
        note_of({name: one[name] for name in names}) * (len(runs) == 1)
        for names in (("completed", "se_completed", "mean_age"), ("childless",))
    ]
    panels = [
        Panel("", rates, RATE, note=notes[0]),
        Panel("", parities, "Share of women", "Children ever born", notes[1]),
    ]
    return Chart(f"Simulated birth histories of {women:,} women", panels, len(runs), len(first))


def simulate(
    data: Data | None = None,
    *,
    women: int = 100_000,
    seed: int = 1,
    a0: float | None = None,
    k: float | None = None,
    dfs: int | None = None,
    r: float | None = None,
    e1: float | None = None,
    e2: float | None = None,
    births: bool = False,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Estimates:
    """Simulate a cohort's birth histories, month by month, by Barrett's model as Booth changed it.

    Parameters
    ----------
    data, sheet, encoding
        For several runs: a file or DataFrame with a row each, and columns named as the parameters.
    women, seed
        Of each run. A seed gives the same result on any number of threads.
    a0, k
        Of first marriage, with a0 in years: by default 10 and 0.6. Everyone marries.
    dfs
        Desired family size, by default 6; 40 is no limit.
    r
        The monthly chance that ends each of two stages after a birth, by default 1/6.
    e1, e2
        The effectiveness of contraception one child short of `dfs`, and from then on: by default
        0.7 and 0.9.
    births
        Add ``details["births"]``, a row for each birth.

    Returns
    -------
    `table` has `completed` fertility. ``details["rates"]`` has the rates by age, which `fit` and
    `cohort` read, and ``details["parities"]`` the women by their number of children.
    """
    women, seed = whole("women", women, 2, MOST_WOMEN), whole("seed", seed, 0)
    stated = zip(Parameters._fields, (a0, k, dfs, r, e1, e2), strict=True)
    given = {name: float(value) for name, value in stated if value is not None}
    batch, parameters = (
        Batch("simulation", pd.DataFrame(index=[0]), []),
        {0: checked(Parameters(**given))},
    )
    if data is not None:
        options: ReadOptions = {"sheet": sheet, "encoding": encoding}
        batch, parameters = read_runs(data, given, options)
    most = MOST_LISTED if births else MOST_WOMEN
    if (total := women * len(parameters)) > most:
        limit = f"the limit is {most:,}" + " when each birth is listed" * births
        raise InputError(f"that is {total:,} women in all, and {limit}")
    with progress_bar("women", total) as bar:
        runs = {
            n: _tables(own, run(own, women, seed, births, bar.update), women, seed)
            for n, own in parameters.items()
        }
    tables = in_turn(batch, runs)
    return results(tables.pop("estimates"), tables, _chart(batch, runs, women))
