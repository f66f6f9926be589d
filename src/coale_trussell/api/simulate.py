"""Simulating birth histories."""

from __future__ import annotations

import pandas as pd

from ..arguments import check_integer
from ..estimate.fertility.simulation import run, tables_of
from ..messages.errors import InputError
from ..messages.progress import progress_bar
from ..observed.batch import Batch
from ..observed.simulation_parameters import Parameters, check_parameters
from ..reading.options import ReadOptions
from ..reading.subjects.runs import read_runs
from ..report.charts.simulate import simulation_chart
from ..report.frames import in_turn
from ..report.results import Estimates, RatesIn, results
from .batches import Data
from .kept_notes import keeps_notes

MOST_WOMEN, MOST_LISTED = 100_000_000, 1_000_000  # in all the runs

Number = float | None  # None takes the value from `data`, or else from Booth's baseline


@keeps_notes
def simulate(
    data: Data | None = None,
    *,
    women: float = 100_000,
    seed: int = 1,
    a0: Number = None,
    k: Number = None,
    dfs: int | None = None,
    r: Number = None,
    e1: Number = None,
    e2: Number = None,
    births: bool = False,
    sheet: str | None = None,
    range: str | None = None,
    encoding: str | None = None,
) -> Estimates:
    """Simulate a cohort's birth histories month by month, to see what marriage and control imply.

    This is Barrett's model as Booth changed it, and the defaults are her baseline.

    Parameters
    ----------
    data : path, file or DataFrame, optional
        For several runs, a table with one row per run and columns named as the parameters.
    women : int, default 100,000
        The number of women in each run.
    seed : int, default 1
        The seed of the random numbers. It gives the same result on any number of threads.
    a0 : float, default 10
        The age in years at which marriage begins. Every woman marries.
    k : float, default 0.6
        The time scale of marriage.
    dfs : int, default 6
        The desired family size. A value of 40 means no limit.
    r : float, default 1/6
        The monthly chance of ending each of the two infertile stages that follow a birth.
    e1 : float, default 0.7
        The effectiveness of contraception for women who are one child short of `dfs`.
    e2 : float, default 0.9
        Its effectiveness for women who have `dfs` children or more.
    births : bool, default False
        Also list every birth.
    sheet, range, encoding : str, optional
        How to read `data`. See `read`.

    Returns
    -------
    Estimates
        `table` has one row per run: its parameters, `completed` fertility, `se_completed`, the
        share `childless` and the `mean_age` of childbearing. ``details["rates"]`` has the `rate` at
        each `age`, and ``details["parities"]`` the number and `share` of `women` at each `parity`.
        ``details["births"]`` has the `woman`, `marriage_age`, `order` and `age` of each birth.

    Raises
    ------
    InputError
        If a parameter is outside its range, or there would be too many women.

    Warns
    -----
    ModelWarning
        If a table of parameters lacks a column.
    SkippedWarning
        If some rows cannot be used. They are left out, and the others go on.

    See Also
    --------
    sampling : Measure how the models fare on small samples.

    References
    ----------
    Booth (1979), PhD thesis, London School of Hygiene and Tropical Medicine, chapter 4.

    Examples
    --------
    Booth's ten runs of her baseline average 5.75 children.

    >>> import coale_trussell as ct
    >>> abs(ct.simulate(women=1e5).table["completed"].item() - 5.75) < 0.06
    True
    """
    reading: ReadOptions = {"sheet": sheet, "range": range, "encoding": encoding}
    count = check_integer("women", women, 2, MOST_WOMEN)
    seed = check_integer("seed", seed, 0)
    stated = zip(Parameters._fields, (a0, k, dfs, r, e1, e2), strict=True)
    given = {name: float(value) for name, value in stated if value is not None}
    batch = Batch("simulation", pd.DataFrame(index=[0]), [])
    parameters = {0: check_parameters(Parameters(**given))}
    if data is not None:
        batch, parameters = read_runs(data, given, reading)
    total = count * len(parameters)
    if total > (MOST_LISTED if births else MOST_WOMEN):
        limit = f"{MOST_LISTED:,} when each birth is listed" if births else f"{MOST_WOMEN:,}"
        raise InputError(f"that is {total:,} women in all, and the limit is {limit}")
    with progress_bar("women", total) as bar:
        runs = {
            n: tables_of(own, run(own, count, seed, births, bar.update), seed)
            for n, own in parameters.items()
        }
    tables = in_turn(batch, runs)
    chart = simulation_chart(batch, runs, count)
    return results(tables.pop("estimates"), tables, chart, RatesIn("rates", "rate"))
