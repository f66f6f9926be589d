"""Turning five-year rates into single years."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Unpack

import numpy as np
import pandas as pd

from ..choices import ModelName
from ..curves import model_named
from ..curves.model import Model
from ..estimate.fertility.curve_fit import with_enough_groups
from ..estimate.fertility.graduation import BLEND, Graduation, single_years
from ..estimate.result import Columns, Solved
from ..messages.errors import InputError
from ..model.variants import OLDEST, YOUNGEST
from ..observed.batch import Batch
from ..observed.populations import Observed
from ..reading.layout.names import column_names
from ..reading.options import ReadOptions
from ..reading.subjects.fertility import read_fertility
from ..report.charts.graduate import graduation_chart
from ..report.frames import a_row_each, by_age
from ..report.results import Estimates, RatesIn, results
from .batches import Data, have_a_small_population, raise_warnings, solve
from .kept_notes import keeps_notes


def _graduated(
    batch: Batch, model: Model | None = None, bare: bool = False
) -> list[Solved[Graduation]]:
    purpose = "graduation" if model is None else f"model {model.name}"
    batch.apply(partial(with_enough_groups, model or BLEND[0], purpose=purpose))
    by_likelihood = bare and have_a_small_population(batch)
    solved = solve(
        batch, partial(single_years, model=model, bare=bare, by_likelihood=by_likelihood)
    )
    raise_warnings(batch, solved)
    return solved


def single_year_rates(batch: Batch) -> pd.DataFrame:
    """Return one row per population and one column per age from 10 to 59, graduating any groups."""
    parts = [(part, part.values) for part in batch.parts if part.width.max() == 1]
    if in_groups := [part for part in batch.parts if part.width.max() > 1]:
        parts += [(part, x.rates) for part, x in _graduated(replace(batch, parts=in_groups))]
    frames = [pd.DataFrame(rates, part.ids.index, part.years_of_age) for part, rates in parts]
    return pd.concat(frames).reindex(columns=range(YOUNGEST, OLDEST)).fillna(0).sort_index()


def _ages_by_population(batch: Batch, solved: list[Solved[Graduation]]) -> pd.DataFrame:
    frames = [pd.DataFrame(x.rates, part.ids.index, part.years_of_age) for part, x in solved]
    rates = pd.concat(frames).sort_index().T.sort_index()
    names = column_names(["age", *(batch.name(int(i)) or "rate" for i in rates.columns.tolist())])
    return rates.reset_index().set_axis(names, axis=1)


def _totals(part: Observed, graduation: Graduation) -> Columns:
    """Return total fertility as it was read and as graduated, or NaN for part of a schedule."""
    totals: Columns = {"observed_tfr": part.total, "tfr": graduation.rates.sum(axis=1)}
    return totals if part.covers_childbearing else dict.fromkeys(totals, np.nan)


def _in_groups(part: Observed) -> Observed:
    if part.width.max() == 1:
        raise InputError(
            "the rates are by single years already; --bare would smooth them, and --width 5 takes "
            "the groups of a file that has both"
        )
    return part


@keeps_notes
def graduate(
    data: Data,
    model: ModelName | None = None,
    *,
    bare: bool = False,
    tfr: float | None = None,
    **options: Unpack[ReadOptions],
) -> Estimates:
    """Estimate single-year rates from five-year ones.

    The result is smooth, is never negative, and gives back the rate of every group exactly.

    Parameters
    ----------
    data : path, file, DataFrame, Series, array or result
        The rates by age group, or births and exposure, of one or many populations. See `read`.
    model : str, optional
        Start from the fit of this model, named as for `fit`. By default the start is the mean of
        four models, corrected for what they miss of real schedules.
    bare : bool, default False
        Return the fitted curve itself, which does not give back the rates of the groups.
    tfr : float, optional
        Scale the rates to this total fertility.
    **options
        How to read the data. See `read`.

    Returns
    -------
    Estimates
        `table` has one row per population and year of age: the identifiers, `age`, and `rate` in
        births per woman per year. ``details["wide"]`` has a row for each `age` and a column for
        each population, ``details["observed"]`` has the rates that were read, and
        ``details["totals"]`` has their `observed_tfr` beside the graduated `tfr`, if the data
        cover ages 15-44.

    Raises
    ------
    InputError
        If the data or an argument cannot be used. The message names the cause and the place.

    Warns
    -----
    ModelWarning
        If the figures look odd, or a result needs care.
    SkippedWarning
        If some populations cannot be used. They are left out, and the others go on.

    See Also
    --------
    fit : Fit one model to observed rates.
    read : See how the data are understood.

    References
    ----------
    The method is this project's own. Its correction is estimated from the Human Fertility Database.

    Examples
    --------
    >>> import coale_trussell as ct
    >>> table = ct.graduate([40, 150, 160, 100, 50, 15, 1], ages=range(15, 50, 5)).table
    >>> len(table), round(float(table["rate"][:5].mean()), 6)
    (35, 0.04)
    """
    curve = None if model is None else model_named(model)
    batch = read_fertility(data, options, tfr=tfr)
    if not bare:
        batch.apply(_in_groups)
    solved = _graduated(batch, curve, bare)
    table = by_age(
        batch, ((part, {"age": part.years_of_age, "rate": x.rates}) for part, x in solved)
    )
    details = {
        "wide": _ages_by_population(batch, solved),
        "observed": by_age(batch, ((x, {"age": x.labels, "rate": x.values}) for x, _ in solved)),
        "totals": a_row_each(batch, ((part, _totals(part, x)) for part, x in solved)),
    }
    return results(
        table, details, graduation_chart(batch, solved, model, bare), RatesIn(None, "rate")
    )
