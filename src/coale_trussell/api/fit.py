"""Fitting one model to observed fertility."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Unpack

from ..arguments import check_choice
from ..choices import FitMethod, ModelName
from ..curves import model_named
from ..curves.model import Model
from ..curves.relational_gompertz import model_on
from ..estimate.fertility.curve_fit import CurveFit, fit_curve, with_enough_groups
from ..estimate.fertility.poisson_fit import fit_poisson
from ..messages.errors import InputError
from ..observed.populations import Observed
from ..reading.options import ReadOptions
from ..reading.subjects.fertility import read_fertility
from ..report.charts.fit import fit_chart
from ..report.frames import a_row_each
from ..report.results import Estimates, RatesIn, results
from .batches import (
    Data,
    fitted_table,
    have_a_small_population,
    note_any_widening,
    raise_warnings,
    solve,
)
from .kept_notes import keeps_notes
from .standard import gompits_of, is_booths

FITTERS: dict[FitMethod, Callable[[Model, Observed], CurveFit]] = {
    "least-squares": fit_curve,
    "poisson": fit_poisson,
}


@keeps_notes
def fit(
    data: Data,
    model: ModelName = "coale-trussell",
    *,
    method: FitMethod | None = None,
    standard: Data | None = None,
    tfr: float | None = None,
    **options: Unpack[ReadOptions],
) -> Estimates:
    """Fit a model to fertility rates, to estimate its parameters and total fertility.

    Parameters
    ----------
    data : path, file, DataFrame, Series, array or result
        The rates by age, or births and exposure, of one or many populations. See `read`.
    model : str, default "coale-trussell"
        One of "coale-trussell", "quadratic-spline", "relational-gompertz", "gompertz", "hadwiger",
        "brass-polynomial", "peristera-kostaki" and "peristera-kostaki-2".
    method : {"least-squares", "poisson"}, optional
        Least squares on the rates, or Poisson likelihood. The second needs births and exposure,
        suits small populations, and adds 95% limits. It is the default if any population has under
        300 births.
    standard : optional
        The standard of the relational Gompertz model: "booth", which is the default; the (a0, k, m)
        of a Coale-Trussell schedule; the result of `standard`; or one population's rates.
    tfr : float, optional
        Scale the observed rates to this total fertility first, as percentages need.
    **options
        How to read the data. See `read`.

    Returns
    -------
    Estimates
        `table` has one row per population: its identifiers, `model`, `method`, the model's
        parameters, `tfr`, `relative_error` in per cent, `sum_of_squares`, `converged`, `on_bound`,
        `warning`, `mean_age` and `sd_age`. Poisson likelihood adds `deviance`, `df`, `dispersion`,
        limits such as `tfr_low` and `tfr_high`, and `limits_on_bound`. ``details["fitted"]`` has
        `age`, `observed` and `fitted`. A faulty population among many is left out with a
        `SkippedWarning`.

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
    compare : Fit every model, and rank them.
    graduate : Estimate single-year rates from five-year ones.
    read : See how the data are understood.

    References
    ----------
    Coale and Trussell (1974), Population Index 40(2), 185-258.
    Schmertmann (2003), Demographic Research 9(5), 81-110.

    Examples
    --------
    >>> import coale_trussell as ct
    >>> result = ct.fit(ct.schedule(14, 0.7, 1.2, "extended", tfr=3))
    >>> result.table[["a0", "k", "m", "tfr"]].round(3)
         a0    k    m  tfr
    0  14.0  0.7  1.2  3.0
    """
    curve = model_named(model)
    if not is_booths(standard):
        if model != "relational-gompertz":
            raise InputError("only --model relational-gompertz takes a standard")
        curve = model_on(gompits_of(standard))
    if method is not None:
        check_choice("method", method, FitMethod)
    batch = read_fertility(data, options, tfr=tfr, empty_groups=True, blank_ends=tfr is None)
    if method == "poisson":
        batch.require_counts("method poisson")
    by_likelihood = method == "poisson" or (method is None and have_a_small_population(batch))
    if not by_likelihood:
        batch.apply(Observed.require_exposure)
    batch.apply(partial(with_enough_groups, curve))

    def method_of(part: Observed) -> FitMethod:
        return "poisson" if by_likelihood and part.exposure is not None else "least-squares"

    solved = solve(batch, lambda part: FITTERS[method_of(part)](curve, part))
    note_any_widening(batch, solved)
    raise_warnings(batch, solved)
    lines = ((x, {"model": model, "method": method_of(x), **one.columns}) for x, one in solved)
    return results(
        a_row_each(batch, lines),
        {"fitted": fitted_table(batch, solved)},
        fit_chart(batch, solved, model, by_likelihood),
        RatesIn("fitted", "fitted"),
    )
