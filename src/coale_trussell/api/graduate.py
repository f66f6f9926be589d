"""From five-year rates to single years."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Unpack

import numpy as np
import pandas as pd

from ..common import Floats, InputError, choose
from ..curves import MODELS, model_named
from ..estimate.fertility.curve_fit import groups_needed
from ..estimate.fertility.graduation import BLEND, single_years
from ..estimate.result import Estimate, relative_error
from ..model.variants import OLDEST, YOUNGEST
from ..observed.batch import Batch
from ..observed.populations import Observed, Quantity
from ..reading.meaning.fertility import read_fertility
from ..reading.options import ReadOptions
from ..report.charts.batch import each_drawn, unit_of
from ..report.charts.parts import Panel, Trace, note_of, seen
from ..report.frames import by_age
from ..report.results import Estimates, results
from .batches import (
    Data,
    Solved,
    raise_warnings,
    solve,
)


def graduated(batch: Batch, model: str | None = None, bare: bool = False) -> list[Solved]:
    chosen = None if model is None else model_named(model)
    purpose = "graduation" if model is None else f"model {model}"
    batch.apply(lambda part: part.require(groups_needed(chosen or BLEND[0]), purpose))
    solved = solve(batch, partial(single_years, model=chosen, bare=bare))
    raise_warnings(batch, solved)
    return solved


def single_year_rates(batch: Batch) -> pd.DataFrame:
    """A row a population, and a column for each age 10-59. Groups are graduated."""
    parts = [(part, part.values) for part in batch.parts if part.width.max() == 1]
    if in_groups := [part for part in batch.parts if part.width.max() > 1]:
        parts += [(part, x.curves) for part, x in graduated(replace(batch, parts=in_groups))]
    frames = [pd.DataFrame(rates, part.ids.index, _ages(part)) for part, rates in parts]
    return pd.concat(frames).reindex(columns=range(YOUNGEST, OLDEST)).fillna(0).sort_index()


def _ages(observed: Observed) -> Floats:
    return np.arange(observed.start[0], observed.end[-1])


def _panels(name: str, part: Observed, found: Estimate, i: int) -> list[Panel]:
    """The error is in the groups, so it is nothing unless the curve is bare."""
    middles, rates = _ages(part) + 0.5, found.curves[i]
    groups = np.add.reduceat(rates, part.start - part.start[0]) / part.width
    error = float(relative_error(part.values[i], groups, part.width))
    tfr = None if part.quantity is Quantity.SHARES else rates.sum()
    figures = {"tfr": tfr, "mean age": middles @ rates / rates.sum()}
    note = note_of(figures, error if error > 1e-6 else None)
    return [
        Panel(name, [Trace("graduated", middles, rates), seen(part, i)], unit_of(part), note=note)
    ]


def graduate(
    data: Data,
    model: str | None = None,
    *,
    bare: bool = False,
    tfr: float | None = None,
    **options: Unpack[ReadOptions],
) -> Estimates:
    """Single-year rates from five-year ones: smooth, never negative, and true to every group.

    Parameters
    ----------
    data, tfr, options
        As for `fit`.
    model
        Bend this model's fit. By default, the mean of four models is bent and then corrected
        for what they miss of real schedules.
    bare
        Return the fitted curve itself, which does not give back the groups.

    Returns
    -------
    `table` is long: the identifying columns, ``age`` and ``rate``.
    """
    choose("model", model or MODELS[0], MODELS)
    batch = read_fertility(data, options, tfr=tfr)

    def in_groups(part: Observed) -> Observed:
        if not bare and part.width.max() == 1:
            raise InputError(
                "the rates are by single years already; --bare would smooth them, and --width 5 "
                "takes the groups of a file that has both"
            )
        return part

    batch.apply(in_groups)
    solved = graduated(batch, model, bare)
    title = "Single years, graduated" + f" by model {model}" * bool(model) + ", unbent" * bare
    table = by_age(batch, ((part, {"age": _ages(part), "rate": x.curves}) for part, x in solved))
    return results(table, {}, each_drawn(title, batch, solved, _panels))
