"""Fitting one model to observed fertility."""

from __future__ import annotations

from functools import partial
from typing import Unpack

from ..choices import FitMethod, ModelName
from ..common import InputError, check_choice
from ..curves import model_named
from ..curves.relational_gompertz import model_on
from ..estimate.fertility.curve_fit import fit_curve, with_enough_groups
from ..estimate.fertility.poisson_fit import fit_poisson
from ..reading.options import ReadOptions
from ..reading.subjects.fertility import read_fertility
from ..report.charts.fit import fit_chart
from ..report.results import Estimates, RatesIn, results
from .batches import Data, estimates_table, fitted_table, raise_warnings, solve
from .notes import keeps_notes
from .standard import gompits_of, is_booths


@keeps_notes
def fit(
    data: Data,
    model: ModelName = "coale-trussell",
    *,
    method: FitMethod = "least-squares",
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
    method : {"least-squares", "poisson"}, default "least-squares"
        Least squares on the rates, or Poisson likelihood. The second needs births and exposure,
        suits small populations, and adds 95% limits.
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
        `table` has one row per population: its identifiers, `model`, the model's parameters, `tfr`,
        `relative_error` in per cent, `sum_of_squares`, `converged`, `on_bound`, `warning`,
        `mean_age` and `sd_age`. Poisson likelihood adds `deviance`, `df`, limits such as `tfr_low`
        and `tfr_high`, and `limits_on_bound`. ``details["fitted"]`` has `age`, `observed` and
        `fitted`. A faulty population among many is left out with a `SkippedWarning`.

    Raises
    ------
    InputError
        If the data or an argument cannot be used. The message names the cause and the place.

    Warns
    -----
    ModelWarning
        If the data may have been misread, or a result needs care.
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
    check_choice("method", method, FitMethod)
    poisson = method == "poisson"
    if poisson and tfr is not None:
        raise InputError("--method poisson takes the level from the counts, so it takes no --tfr")
    batch = read_fertility(data, options, tfr=tfr, empty_groups=poisson)
    if poisson:
        batch.require_counts("method poisson")
    batch.apply(partial(with_enough_groups, curve))
    solved = solve(batch, partial(fit_poisson if poisson else fit_curve, curve))
    raise_warnings(batch, solved)
    return results(
        estimates_table(batch, solved, model=model),
        {"fitted": fitted_table(batch, solved)},
        fit_chart(batch, solved, model, method),
        RatesIn("fitted", "fitted"),
    )
