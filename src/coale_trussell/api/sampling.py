"""The sampling error of each model's fit to a schedule."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Unpack

import numpy as np
import pandas as pd

from ..common import Floats, InputError, choose, log, whole
from ..curves import MODELS, model_named
from ..estimate.fertility.curve_fit import groups_needed
from ..estimate.fertility.sampling import PERCENTILES, errors, fitted_rates, samples
from ..observed.populations import Observed, Quantity
from ..progress import progress_bar
from ..reading.meaning.fertility import read_fertility
from ..reading.options import ReadOptions, as_list
from ..report.charts.parts import MOST_PANELS, OBSERVED, RATE, Chart, Mark, Panel, Trace
from ..report.frames import identified
from ..report.results import Estimates, results
from .batches import Data
from .fit import METHODS

MOST_WOMEN, MOST_DRAWS, MOST_FITS = 10**9, 100_000, 1_000_000
UNFITTED = "none"  # the model and method of the samples' own rates


def _true_rates(part: Observed) -> Observed:
    if part.quantity is Quantity.SHARES:
        raise InputError("births are drawn from rates, and these are shares; give --tfr")
    part = part.between(15, 50).require(4, "sampling at ages 15-49")
    part.refuse(part.values >= 1, "{} is a birth a year or more, which is no chance of a birth")
    part.refuse(~part.values.any(axis=1), "there are no births at ages 15-49")
    return part


def _trials(
    drawn: Observed, models: Sequence[str], methods: Sequence[str]
) -> Iterator[tuple[str, str, Floats]]:
    yield UNFITTED, UNFITTED, drawn.values
    for name in models:
        if drawn.start.size >= groups_needed(model_named(name)):
            for method in methods:
                yield name, method, fitted_rates(model_named(name), method, drawn)


def _panels(name: str, true: Observed, table: pd.DataFrame, bands: pd.DataFrame) -> list[Panel]:
    """One for each model, best first, with a band for each method."""
    panels = []
    for model, trials in table.groupby("model", sort=False):
        traces = [Trace("true", true.middle, true.values[0], Mark.DOTTED, OBSERVED)]
        for method, own in bands[bands["model"] == model].groupby("method", sort=False):
            mean, low, high = own[["mean", "p10", "p90"]].to_numpy().T
            label = "samples" if method == UNFITTED else str(method)
            traces.append(Trace(f"{label}: mean, p10 to p90", true.middle, mean, band=(low, high)))
        each = zip(trials["method"], 1000 * trials["rmse"], strict=True)
        note = "rmse per 1,000: " + ", ".join(
            f"{x} {rmse:.1f}".removeprefix("none ") for x, rmse in each
        )
        title = f"{name} {'no model' if model == UNFITTED else model!s}".strip()
        panels.append(Panel(title, traces, RATE, note=note))
    return panels


def sampling(
    data: Data,
    women: int,
    *,
    model: str | Sequence[str] | None = None,
    method: str | None = None,
    draws: int = 200,
    seed: int = 1,
    tfr: float | None = None,
    **options: Unpack[ReadOptions],
) -> Estimates:
    """Draw small samples from a schedule, fit each, and measure how far the fits fall from it.

    Parameters
    ----------
    data, tfr, options
        As for `fit`. Its rates at 15-49 are taken as true.
    women
        In a sample, at each single year of age.
    model, method
        As for `fit`; by default all of them. `model` may be a list.
    draws, seed
        How many samples, and their seed. Every model and method gets the same samples.

    Returns
    -------
    `table` has the `bias`, `sd` and `rmse` of the rates for each model and method, best first;
    model ``"none"`` is the samples' own rates. ``details["bands"]`` has the mean fit at each age,
    and its 10th and 90th percentiles.
    """
    women, draws = whole("women", women, 1, MOST_WOMEN), whole("draws", draws, 10, MOST_DRAWS)
    seed, models = whole("seed", seed, 0), list(dict.fromkeys(as_list(model) or MODELS))
    choose("method", method or "poisson", tuple(METHODS))
    methods = [method] if method else list(METHODS)
    needs = {name: groups_needed(model_named(name)) for name in models}
    batch = read_fertility(data, options, tfr=tfr)
    batch.apply(_true_rates)
    batch.apply(lambda part: part.require(min(needs.values()), "any of these models"))
    if (fits := len(batch) * draws * len(models) * len(methods)) > MOST_FITS:
        raise InputError(
            f"that is {fits:,} fits, and the limit is {MOST_FITS:,}; narrow it with --select, "
            "--model, --method or --draws"
        )
    fewest = min(part.start.size for part in batch.parts)
    for name in (name for name in models if needs[name] > fewest):
        log.info(f"passed over {name} where there are fewer than {needs[name]} age groups")

    each = {int(n): p.part(np.array([i])) for p in batch.parts for i, n in enumerate(p.ids.index)}
    tables, all_bands, panels = [], [], list[list[Panel]]()
    with progress_bar("fits", fits) as bar:
        for n, true in sorted(each.items()):
            rows, bands = [], []
            for name, how, fitted in _trials(samples(true, women, draws, seed), models, methods):
                trial = {"model": name, "method": how}
                rows.append(
                    trial | {"women": women, "draws": draws, "seed": seed} | errors(true, fitted)
                )
                low, high = np.percentile(fitted, PERCENTILES, axis=0)
                by_age = {"age": true.labels, "true": true.values[0], "mean": fitted.mean(axis=0)}
                bands.append(
                    pd.DataFrame(trial | by_age | {"p10": low, "p90": high}, [n] * low.size)
                )
                bar.update(draws * (name != UNFITTED))
            tables.append(pd.DataFrame(rows, [n] * len(rows)).sort_values("rmse", kind="stable"))
            all_bands.append(pd.concat(bands))
            if sum(map(len, panels)) + tables[-1]["model"].nunique() <= MOST_PANELS:
                panels.append(_panels(batch.name(n), true, tables[-1], all_bands[-1]))
    title = f"Errors of fits to samples of {women:,} women an age"
    chart = Chart(title, [x for own in panels for x in own], len(batch), len(panels))
    details = {"bands": identified(batch, pd.concat(all_bands))}
    return results(identified(batch, pd.concat(tables)), details, chart)
