"""Fitting one model to observed fertility."""

from typing import Any, Unpack

from ..common import Floats, InputError, choose
from ..io.fertility import YOUNGEST, read_fertility
from ..io.population import Population
from ..io.sheet import ReadOptions
from .batches import raise_warnings
from .curve_fit import fit_batch, grouped, require_groups
from .gompit_standard import gompits_of
from .models import MODELS, relational_gompertz
from .models.base import MIDPOINTS
from .results import Drawing, Estimates, a_row_each, fitted_table


def curve_over(population: Population, rates: Floats) -> tuple[Floats, Floats]:
    """The part of a fit at 10-59 to draw: ages 10-49, and any older that were observed."""
    shown = slice(0, max(int(population.end[-1]), 50) - YOUNGEST)
    return MIDPOINTS[shown], rates[shown]


def fit(
    data: Any,
    model: str = "coale-trussell",
    *,
    standard: Any = None,
    tfr: float | None = None,
    **options: Unpack[ReadOptions],
) -> Estimates:
    """Fit a model's age pattern and total fertility by least squares on the rates.

    Parameters
    ----------
    data
        A file name, a DataFrame laid out as a file would be, a Series indexed by age, or an array
        of one or many populations with `ages=`. With `exposure=`, an array holds births.
    model
        ``"coale-trussell"``, ``"quadratic-spline"``, ``"relational-gompertz"``, ``"gompertz"``,
        ``"hadwiger"`` or ``"brass-polynomial"``.
    standard
        For the relational Gompertz model: a `Schedule` or one population's rates.
    tfr
        Scale the observed rates to this total first, as percentages need.
    options
        ages, exposure, unit, width, select, sheet, encoding and decimal; see docs/input.md.

    Returns
    -------
    `table` has a row a population, and ``details["fitted"]`` the observed and fitted rates.
    A bad population among many is left out with a `SkippedWarning`.
    """
    choose("model", model, tuple(MODELS))
    chosen = MODELS[model]
    if standard is not None:
        if model != relational_gompertz.NAME:
            raise InputError(f"only model {relational_gompertz.NAME} takes a standard")
        chosen = relational_gompertz.model_on(gompits_of(standard))
    batch = read_fertility(data, options, tfr=tfr)
    require_groups(batch, [chosen])
    table, rates = fit_batch(chosen, batch)
    raise_warnings(batch, table["warning"].tolist())
    populations = batch.populations
    return Estimates(
        a_row_each(populations, table),
        {"fitted": fitted_table(populations, map(grouped, rates, populations))},
        Drawing(populations, lambda i: {model: curve_over(populations[i], rates[i])}),
    )
