"""From five-year rates to single years."""

from collections.abc import Sequence
from typing import Any, Unpack

import numpy as np

from ..common import Floats, InputError, choose
from ..io.fertility import YOUNGEST, read_fertility
from ..io.population import Batch, Population
from ..io.sheet import ReadOptions
from . import correction
from .bending import FLOOR, bend
from .curve_fit import fit_alike, require_groups
from .models import MODELS
from .results import Drawing, Estimates, by_age

BLEND = ("coale-trussell", "quadratic-spline", "relational-gompertz")


def mean_curve(names: Sequence[str], populations: list[Population]) -> tuple[Floats, Any]:
    """The mean of these models' fits over the observed ages, and whether all converged."""
    like, fits = populations[0], [fit_alike(MODELS[name], populations) for name in names]
    curves = np.mean([fit.rates for fit in fits], axis=0)
    converged = np.all([fit.table["converged"] for fit in fits], axis=0)
    return curves[:, like.start[0] - YOUNGEST : like.end[-1] - YOUNGEST], converged


def bent(
    curves: Floats, populations: list[Population], learnt: correction.Correction | None = None
) -> Floats:
    """Curves made to give back the groups. The correction needs 15-19 to 45-49 among them."""
    like, groups = populations[0], np.array([p.values for p in populations])
    rates = bend(curves + FLOOR * (groups @ like.width)[:, None], groups, like.width)
    if learnt is None or like.between(15, 50).start.tolist() != list(correction.GROUPS):
        return rates
    rates += 1e-12 * rates.sum(axis=1, keepdims=True)  # an empty group must stay bendable
    first = correction.AGES.start - like.start[0]
    inside = slice(first, first + len(correction.AGES))
    rates[:, inside] = learnt.apply(rates[:, inside])
    return bend(rates, groups, like.width)


def single_years(batch: Batch, model: str | None = None, bare: bool = False) -> list[Floats]:
    names = BLEND if model is None else (model,)
    learnt = correction.shipped_correction() if model is None else None
    require_groups(batch, [MODELS[name] for name in names])
    found: dict[int, Floats] = {}
    unsettled = []
    for positions, populations in batch.alike():
        curves, converged = mean_curve(names, populations)
        found |= zip(positions, curves if bare else bent(curves, populations, learnt), strict=True)
        unsettled += [p.ids for p, ok in zip(populations, converged, strict=True) if not ok]
    batch.warn(unsettled, "the fit behind the graduation did not converge")
    return [found[i] for i in range(len(found))]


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
    choose("model", model or BLEND[0], tuple(MODELS))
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
