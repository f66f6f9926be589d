"""Fitting every model to every population, and ranking them."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Unpack

from ..curves import MODELS, model_named
from ..curves.model import Model
from ..estimate.fertility.comparison import badly_fitted, rank_models, summary_by_model
from ..estimate.fertility.curve_fit import (
    CurveFit,
    can_identify,
    fit_curve,
    groups_needed,
    with_enough_groups,
)
from ..estimate.fertility.poisson_fit import fit_without_limits
from ..messages.notes import note
from ..observed.fit_error import POOR
from ..observed.populations import Observed
from ..reading.options import ReadOptions
from ..reading.subjects.fertility import read_fertility
from ..report.charts.compare import comparison_chart
from ..report.frames import identified, stacked
from ..report.results import Estimates, results
from .batches import Data, have_a_small_population, solve
from .kept_notes import keeps_notes


@keeps_notes
def compare(data: Data, *, tfr: float | None = None, **options: Unpack[ReadOptions]) -> Estimates:
    """Fit every model to each population, as `fit` does by default, to see which suits the data.

    The models are ranked by relative error, with no allowance for their number of parameters. A
    model that needs more age groups within 15-49 than a population has is passed over.

    Parameters
    ----------
    data : path, file, DataFrame, Series, array or result
        The rates by age, or births and exposure, of one or many populations. See `read`.
    tfr : float, optional
        Scale the observed rates to this total fertility first.
    **options
        How to read the data. See `read`.

    Returns
    -------
    Estimates
        `table` has one row per population and model, the best first: `model`, `rank`,
        `relative_error` in per cent, the number of `parameters`, `tfr`, `converged`, `on_bound`,
        `method` and `warning`. ``details["summary"]`` has one row per model: the number of
        `schedules`, for how many it is `best`, `mean_error`, `p10_error`, `p90_error`, `max_error`,
        and the counts `not_converged` and `on_bound`.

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
    sampling : Measure how the models fare on small samples.

    References
    ----------
    Schmertmann (2003), Demographic Research 9(5), 81-110, Table 1 and equation 16.

    Examples
    --------
    >>> import coale_trussell as ct
    >>> ct.compare(ct.schedule(14, 0.7, 1.2, "extended")).table["model"][0]
    'coale-trussell'
    """
    batch = read_fertility(data, options, tfr=tfr, blank_ends=tfr is None)
    models = {name: model_named(name) for name in MODELS}
    simplest = min(models.values(), key=groups_needed)
    batch.apply(partial(with_enough_groups, simplest, purpose="any model"))
    by_likelihood = have_a_small_population(batch)

    def fitted(model: Model, part: Observed) -> CurveFit:
        if by_likelihood and part.exposure is not None:
            return fit_without_limits(model, part).with_columns({"method": "poisson"})
        return fit_curve(model, part, advise=False).with_columns({"method": "least-squares"})

    fits, tables = {}, []
    for name, model in models.items():
        able = [part for part in batch.parts if can_identify(part, model)]
        if passed := len(batch) - sum(map(len, able)):
            note(
                f"{batch.source}: left out model {name} for {passed:,} population(s), because it "
                f"needs {groups_needed(model)} age groups within 15-49"
            )
        if able:
            fits[name] = solve(replace(batch, parts=able), partial(fitted, model))
            own = stacked((part, fit.columns) for part, fit in fits[name])
            batch.warn(own.index[~own["converged"]], f"model {name} did not converge")
            tables.append(own.assign(model=name, parameters=len(model.bounds) + 1))
    table = rank_models(tables)
    batch.warn(
        badly_fitted(table, batch.parts),
        f"even the best model fits badly, with an error above {POOR}%; check the data for age "
        "heaping or typing errors",
    )
    details = {"summary": summary_by_model(table)}
    return results(identified(batch, table), details, comparison_chart(batch, fits))
