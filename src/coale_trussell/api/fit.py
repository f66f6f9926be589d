"""Fitting one model to observed fertility."""

from __future__ import annotations

from functools import partial
from typing import Unpack

from ..common import InputError, choose
from ..curves import model_named
from ..curves.base import MIDPOINTS
from ..curves.relational_gompertz import model_on
from ..estimate.fertility.curve_fit import fit_curve, groups_needed
from ..estimate.fertility.poisson_fit import fit_poisson
from ..estimate.result import Estimate
from ..model.variants import YOUNGEST
from ..observed.populations import Observed, Quantity
from ..reading.meaning.fertility import read_fertility
from ..reading.options import ReadOptions
from ..report.charts.batch import banded, fits_chart
from ..report.charts.parts import Trace
from ..report.results import Estimates, results
from .batches import (
    Data,
    estimates_table,
    fitted_table,
    raise_warnings,
    solve,
)
from .gompit_standard import gompits_of

METHODS = {"least-squares": fit_curve, "poisson": fit_poisson}


def curve_over(label: str, observed: Observed, found: Estimate, row: int) -> Trace:
    """The part of a fit at 10-59 to draw: ages 10-49, and any older that were observed."""
    shown = slice(0, max(int(observed.end[-1]), 50) - YOUNGEST)
    margin = None if found.margin is None else found.margin[row, shown]
    return banded(label, MIDPOINTS[shown], found.curves[row, shown], margin)


def fit(
    data: Data,
    model: str = "coale-trussell",
    *,
    method: str = "least-squares",
    standard: Data | None = None,
    tfr: float | None = None,
    **options: Unpack[ReadOptions],
) -> Estimates:
    """Fit a model's age pattern and total fertility.

    Parameters
    ----------
    data
        A file or its name, a DataFrame laid out as a file would be, a Series indexed by age, a
        `Schedule`, or an array of one or many populations with `ages=`. With `exposure=`, an
        array holds births.
    model
        ``"coale-trussell"``, ``"quadratic-spline"``, ``"relational-gompertz"``, ``"gompertz"``,
        ``"hadwiger"``, ``"brass-polynomial"``, ``"peristera-kostaki"`` or
        ``"peristera-kostaki-2"``.
    method
        ``"least-squares"`` on the rates, or ``"poisson"`` likelihood, which needs births and
        exposure and adds 95% limits.
    standard
        For the relational Gompertz model: a `Schedule` or one population's rates.
    tfr
        Scale the observed rates to this total first, as percentages need.
    options
        How to read the data, as for `read`.

    Returns
    -------
    `table` has a row a population, and ``details["fitted"]`` the observed and fitted rates.
    A bad population among many is left out with a `SkippedWarning`.
    """
    chosen = model_named(model)
    if standard is not None:
        if model != "relational-gompertz":
            raise InputError("only model relational-gompertz takes a standard")
        chosen = model_on(gompits_of(standard))
    choose("method", method, tuple(METHODS))
    poisson = method == "poisson"
    if poisson and tfr is not None:
        raise InputError("method poisson takes the level from the counts, so it takes no --tfr")
    batch = read_fertility(data, options, tfr=tfr, empty_groups=poisson)
    if poisson:
        batch.require_counts("method poisson")

    def large_enough(part: Observed) -> Observed:
        needed = groups_needed(chosen)
        part.require(needed, f"model {model}")
        if part.exposure is not None:
            few = (part.exposure > 0).sum(axis=1) < needed
            part.refuse(few, f"too few ages: model {model} needs exposure in {needed} groups")
        return part

    batch.apply(large_enough)
    solved = solve(batch, partial(METHODS[method], chosen))
    raise_warnings(batch, solved)
    columns = list(solved[0].found.columns)
    has_level = solved[0].observed.quantity is not Quantity.SHARES
    chart = fits_chart(
        f"Model {model}, fitted by {'Poisson likelihood' if poisson else 'least squares'}",
        batch,
        solved,
        lambda part, found, i: [curve_over(model, part, found, i)],
        columns[: columns.index("tfr") + has_level],  # the parameters come first
    )
    table = estimates_table(batch, solved, model=model)
    return results(table, {"fitted": fitted_table(batch, solved)}, chart)
