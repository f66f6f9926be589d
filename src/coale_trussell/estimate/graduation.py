"""From five-year rates to single years."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Unpack

import numpy as np
import pandas as pd

from ..common import Floats, InputError, choose
from ..io.fertility import YOUNGEST, read_fertility
from ..io.population import Batch, Population
from ..io.sheet import ReadOptions
from . import correction
from .batches import gathered
from .bending import FLOOR, bend
from .curve_fit import fit_alike, require_groups
from .models import MODELS
from .models.base import Model
from .results import Drawing, Estimates, by_age


def _narrowed(name: str, bounds: dict[str, tuple[float, float]]) -> Model:
    return replace(MODELS[name], bounds={**MODELS[name].bounds, **bounds})


# Five-year groups cannot rule out a leap from no fertility to its peak within a year, and a free
# fit sometimes takes one. The blend's models may not.
BLEND = (
    _narrowed("coale-trussell", {"k": (0.3, 10)}),
    _narrowed("quadratic-spline", {"P - alpha": (6, 35), "H - P": (3, 30)}),
    MODELS["relational-gompertz"],
)


def mean_curve(models: Sequence[Model], populations: list[Population]) -> tuple[Floats, Any]:
    """The mean of these models' fits over the observed ages, and whether all converged."""
    like, fits = populations[0], [fit_alike(model, populations) for model in models]
    curves = np.mean([fit.rates for fit in fits], axis=0)
    converged = np.all([fit.table["converged"] for fit in fits], axis=0)
    return curves[:, like.start[0] - YOUNGEST : like.end[-1] - YOUNGEST], converged


def bent(
    curves: Floats, populations: list[Population], learnt: correction.Correction | None = None
) -> Floats:
    """Curves made to give back the groups. The correction needs 15-19 to 45-49 among them."""
    like, groups = populations[0], np.array([p.values for p in populations])
    curves = curves + FLOOR * (groups @ like.width)[:, None]
    middle = like.between(correction.AGES.start, correction.AGES.stop)
    if learnt is not None and middle.labels == correction.LABELS:
        first = correction.AGES.start - like.start[0]
        inside = slice(first, first + len(correction.AGES))
        curves[:, inside] *= learnt.factors(bend(curves, groups, like.width)[:, inside])
    return bend(curves, groups, like.width)


def single_years(batch: Batch, model: str | None = None, bare: bool = False) -> list[Floats]:
    models = BLEND if model is None else (MODELS[model],)
    learnt = correction.shipped_correction() if model is None else None
    require_groups(batch, models)

    def estimate(populations: list[Population]) -> tuple[pd.DataFrame, Floats]:
        curves, converged = mean_curve(models, populations)
        rates = curves if bare else bent(curves, populations, learnt)
        return pd.DataFrame({"converged": converged}), rates

    table, rates = gathered(batch, estimate)
    unsettled = [batch.populations[i].ids for i in np.flatnonzero(~table["converged"])]
    batch.warn(unsettled, "the fit behind the graduation did not converge")
    return rates


def graduate(
    data: Any,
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
        Bend this model's fit. By default, the mean of three models is bent and then corrected
        for what they miss of real schedules.
    bare
        Return the fitted curve itself, which does not give back the groups.

    Returns
    -------
    `table` is long: the identifying columns, ``age`` and ``rate``.
    """
    choose("model", model or BLEND[0].name, tuple(MODELS))
    batch = read_fertility(data, options, tfr=tfr)

    def in_groups(population: Population) -> Population:
        if population.width.max() == 1 and not bare:
            raise InputError("the rates are by single years already; --bare would smooth them")
        return population

    batch.apply(in_groups)
    rates = single_years(batch, model, bare)
    ages = [np.arange(p.start[0], p.end[-1]) for p in batch.populations]
    name = model or "graduated"
    drawing = Drawing(batch.populations, lambda i: {name: (ages[i] + 0.5, rates[i])})
    return Estimates(by_age(batch.populations, age=ages, rate=rates), {}, drawing)
