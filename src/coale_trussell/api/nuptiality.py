"""Estimating the curve of first marriage."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Unpack

import numpy as np

from ..arguments import check_choice
from ..choices import MarriageKind, NuptialityMethod, Sample
from ..estimate.marriage.brides import fit_brides
from ..estimate.marriage.counts import as_one_cohort, could_be_one_cohort, over_woman_years
from ..estimate.marriage.first_marriage import fit_marriages
from ..estimate.result import Fit, Solved
from ..messages.errors import InputError
from ..messages.notes import note
from ..observed.batch import Batch
from ..observed.populations import Observed, Quantity
from ..reading.options import ReadOptions
from ..reading.subjects.marriage import MOST_MARRIAGES, read_marriages
from ..report.charts.nuptiality import nuptiality_chart
from ..report.results import Estimates, results
from .batches import Data, estimates_table, fitted_table, note_any_widening, raise_warnings, solve
from .kept_notes import keeps_notes


def _sample_of(batch: Batch) -> Sample | None:
    """Tell whether some counts are of different women at each age, or None if that is in doubt."""
    if not all(could_be_one_cohort(over_woman_years(x, MOST_MARRIAGES)).all() for x in batch.parts):
        return "cross-section"
    if batch.parts[0].quantity is Quantity.FIRST_MARRIAGES:
        note(f"{batch.source}: taken as one cohort followed over time; --sample overrides this")
        return "cohort"
    note(
        f"{batch.source}: every age has the same number of women, so they may be the same women. "
        "For standard errors, give --sample cohort or --sample cross-section"
    )
    return None


def _without_errors(fit: Fit) -> Fit:
    """Empty the columns that depend on how the women were sampled."""
    names = [x for x in fit.columns if x.startswith("se_") or x in ("deviance", "dispersion")]
    return replace(fit.with_columns(dict.fromkeys(names, np.nan)), margin=None)


def _with_possible_rates(part: Observed) -> Observed:
    if part.quantity is Quantity.FIRST_MARRIAGES and part.exposure is not None:
        part.refuse(
            part.total > 3,
            "these counts make over 3 first marriages per woman. If the women are one cohort, give "
            "--sample cohort and --method binomial; if the marriages are of several years, --years",
        )
    return part


@keeps_notes
def nuptiality(
    data: Data,
    method: NuptialityMethod | None = None,
    *,
    kind: MarriageKind | None = None,
    sample: Sample | None = None,
    never_married: str | None = None,
    **options: Unpack[ReadOptions],
) -> Estimates:
    """Fit the Coale-McNeil curve, to estimate when first marriage happens and how many marry.

    Parameters
    ----------
    data : path, file, DataFrame, Series or array
        By age, proportions ever or never married, or first marriages per woman; or their counts
        with the numbers of women; or numbers of brides alone; or a census table by marital
        status. See `read`.
    method : {"binomial", "least-squares"}, optional
        Maximum likelihood, which is the default for counts and gives standard errors; or least
        squares, which is the default for proportions.
    kind : {"ever-married", "never-married", "first-marriages"}, optional
        What the figures are. By default this is told from their heading, or else from their shape.
    sample : {"cross-section", "cohort"}, optional
        For counts: whether there are other women at each age, or the same women followed over
        time. The default is a cross-section, except for first marriages among the same number of
        women at every age.
    never_married : str, optional
        In a table by marital status, the label of the never married, in any language.
    **options
        How to read the data. See `read`.

    Returns
    -------
    Estimates
        `table` has one row per population: `method`, `a0`, `k`, the proportion `C` who ever marry,
        the `mean` and `sd` of age at first marriage, the curve's singulate mean age `smam`,
        Hajnal's `smam_hajnal` if the data have proportions for ages 15-49, `on_bound` and
        `warning`. Likelihood adds standard errors such as `se_a0`, with `deviance`
        and `df`; least squares adds `rmse`. ``details["fitted"]`` has `age`, `observed` and
        `fitted`. Brides alone leave `C` and the singulate means empty, and add the number of
        `brides`.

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
    CoaleMcNeil : The curve of first marriage itself.
    marital : Estimate M and m from marital rates.

    References
    ----------
    Coale and McNeil (1972), Journal of the American Statistical Association 67, 743-749.

    Examples
    --------
    >>> import coale_trussell as ct
    >>> married = ct.CoaleMcNeil(14, 0.7, 0.9).ever_married([age + 0.5 for age in range(15, 50)])
    >>> ct.nuptiality(married, ages=range(15, 50)).table[["a0", "k", "C"]].round(1)
         a0    k    C
    0  14.0  0.7  0.9
    """
    if method is not None:
        check_choice("method", method, NuptialityMethod)
    if sample is not None:
        check_choice("sample", sample, Sample)
    batch = read_marriages(data, kind, options, never_married)
    counted = batch.parts[0].exposure is not None
    method = method or ("binomial" if counted else "least-squares")
    if method == "binomial" and not counted:
        raise InputError(f"{batch.source}: no exposure; method binomial needs the number of women")
    batch.apply(lambda part: part.require(4, "estimating a0, k and C"))
    are_brides = batch.parts[0].quantity is Quantity.BRIDES
    is_sampled = method == "binomial" and not are_brides
    found = (sample or _sample_of(batch)) if is_sampled else "cross-section"
    cohort = found == "cohort"
    if sample == "cohort" and not cohort:
        raise InputError("--sample cohort needs counts of women, and --method binomial")
    if cohort:
        batch.apply(as_one_cohort)
    batch.apply(_with_possible_rates)
    why = "the fit does not converge: the data do not determine a0 within 0-40 and k within 0.05-6"
    estimator = partial(fit_marriages, method=method, cohort=cohort)
    if are_brides:
        estimator = partial(fit_brides, method=method)
        note("the ages of brides are those of a cohort only if the cohorts are of one size")
    solved = solve(batch, estimator, why)
    if found is None:
        solved = [Solved(part, _without_errors(fit)) for part, fit in solved]
    note_any_widening(batch, solved)
    raise_warnings(batch, solved)
    details = {"fitted": fitted_table(batch, solved)}
    return results(estimates_table(batch, solved), details, nuptiality_chart(batch, solved))
