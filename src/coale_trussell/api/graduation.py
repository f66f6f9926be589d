"""From five-year rates to single years."""

from __future__ import annotations

from functools import partial
from typing import Unpack

import numpy as np

from ..common import Floats, InputError, choose
from ..curves import MODELS, model_named
from ..estimate.fertility.curve_fit import groups_needed
from ..estimate.fertility.graduation import BLEND, single_years
from ..observed.batch import Batch
from ..observed.populations import Observed
from ..reading.fertility import read_fertility
from ..reading.options import ReadOptions
from ..report.frames import by_age
from ..report.results import Estimates
from .batches import (
    Data,
    Solved,
    drawing,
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


def _ages(observed: Observed) -> Floats:
    return np.arange(observed.start[0], observed.end[-1])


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
    solved, name = graduated(batch, model, bare), model or "graduated"
    return Estimates(
        by_age(batch, ((part, {"age": _ages(part), "rate": x.curves}) for part, x in solved)),
        {},
        drawing(batch, solved, lambda part, x, i: {name: (_ages(part) + 0.5, x.curves[i])}),
    )
