"""The stable population that fertility and a life table imply."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Unpack

import pandas as pd

from ..arguments import check_choice, check_finite
from ..choices import BirthsCounted
from ..estimate.indirect import lotka
from ..messages.advice import way
from ..messages.errors import InputError
from ..messages.notes import some_of
from ..reading.options import ReadOptions
from ..reading.subjects.indirect import read_with_life_table
from ..reading.words.description import describe
from ..reading.words.stray_words import OF_RATES, stray_words
from ..report.charts.stable import stable_chart
from ..report.frames import by_age, identified
from ..report.results import Estimates, RatesIn, results
from .batches import Data, estimates_table, raise_warnings, solve
from .kept_notes import keeps_notes

SEX_RATIO = 1.05  # male births per female birth


def _births_counted(headings: Sequence[str], source: str, sex_ratio: float | None) -> BirthsCounted:
    """Tell from the headings of the rates whether they count all births or only daughters."""
    descriptions = list(map(describe, headings))
    are_plain = not any(stray_words(text, OF_RATES) for text in headings)
    if are_plain and all(one.of_daughters for one in descriptions):
        return "daughters"
    says_all = sex_ratio is not None or any(one.of_both_sexes_of_child for one in descriptions)
    if says_all and not any(one.of_daughters for one in descriptions):
        return "all"
    raise InputError(
        f"{source}: say whether the rates under {some_of(list(map(repr, headings)), 3)} count all "
        "births or only daughters; the wrong one would double or halve the net reproduction rate",
        way("if they count boys and girls", births="all"),
        way("if they count only daughters", births="daughters"),
    )


@keeps_notes
def stable(
    data: Data,
    *,
    births: BirthsCounted | None = None,
    sex_ratio: float | None = None,
    l_column: str | int | None = None,
    survival_column: str | int | None = None,
    **options: Unpack[ReadOptions],
) -> Estimates:
    """Find the stable population that fertility rates and a life table imply.

    Parameters
    ----------
    data : path, file or DataFrame
        The rates by age, next to `L`, the years that the women of a life table live in each age
        group; or next to `lx`, the survivors at exact ages. See `read`.
    births : {"all", "daughters"}, optional
        What the rates count. It is needed unless their heading says ASFR or daughters, or
        `sex_ratio` is given.
    sex_ratio : float, default 1.05
        Male births per female birth, for rates of all births.
    l_column : str or int, optional
        The column of L, if its heading does not tell it.
    survival_column : str or int, optional
        Instead of L, a column of the probabilities of surviving from birth to the middle of each
        age group. L is then the width of the group times that probability.
    **options
        How to read the data. See `read`.

    Returns
    -------
    Estimates
        `table` has one row per population: `births`, `female_share`, `grr`, `nrr`, the intrinsic
        rate of growth `r`, `generation_length`, `mean_age`, `stable_mean_age`, the `birth_rate` if
        the life table is whole, the leading complex root in `root_real` and `root_imaginary`, its
        `wave_length` in years, and `warning`. ``details["roots"]`` has up to three roots, one of
        each conjugate pair. ``details["maternity"]`` has `daughters`, `L` and their product `net`.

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
    read : See how the data are understood.

    References
    ----------
    Preston, Heuveline and Guillot (2001), Demography, chapter 7.

    Examples
    --------
    For Egypt in 1997, Preston and others find a net reproduction rate of 1.53.

    >>> import coale_trussell as ct
    >>> egypt = {
    ...     "age": range(15, 50, 5),
    ...     "L": [4.6674, 4.63097, 4.58518, 4.53206, 4.46912, 4.39135, 4.28969],
    ...     "m": [0.00567, 0.06627, 0.11204, 0.07889, 0.05075, 0.0159, 0.0061],
    ... }
    >>> round(ct.stable(egypt, births="daughters").table["nrr"].item(), 2)
    1.53
    """
    if births is not None:
        check_choice("births", births, BirthsCounted)
    boys = float(check_finite("sex_ratio", SEX_RATIO if sex_ratio is None else sex_ratio, 0.8, 1.5))
    if l_column is not None and survival_column is not None:
        raise InputError("--l-column and --survival-column both give the life table; give one")
    column = l_column if survival_column is None else survival_column
    batch, headings = read_with_life_table(data, column, options, survival_column is not None)
    births = births or _births_counted(headings, batch.source, sex_ratio)
    if births == "daughters" and sex_ratio is not None:
        raise InputError("--sex-ratio is for rates of all births, and these are of daughters")
    female_share = 1.0 if births == "daughters" else 1 / (1 + boys)
    batch.apply(lotka.prepared)
    solved = solve(batch, partial(lotka.stable_population, female_share=female_share))
    raise_warnings(batch, solved)
    details = {
        "roots": identified(batch, pd.concat(lotka.each_root(*one) for one in solved)),
        "maternity": by_age(batch, ((one.observed, lotka.by_age(*one)) for one in solved)),
    }
    table = estimates_table(batch, solved, births=births, female_share=female_share)
    return results(table, details, stable_chart(batch, solved), RatesIn("maternity", "daughters"))
