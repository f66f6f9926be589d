"""Correcting the level of current fertility by parities: the P/F methods."""

from __future__ import annotations

from functools import partial
from typing import Unpack

import numpy as np
from numpy.typing import NDArray

from ..arguments import check_choice
from ..array_types import Floats
from ..choices import MotherAge, PfMethod
from ..estimate import measured_errors
from ..estimate.indirect import brass, zaba
from ..estimate.indirect.censuses import between_censuses
from ..estimate.result import Solved
from ..messages.errors import InputError
from ..messages.notes import note
from ..observed.batch import Batch
from ..reading.options import ReadOptions, age_range_in
from ..reading.subjects.census_pairs import pair_censuses, point_to_censuses
from ..reading.subjects.pf_tables import Censuses, read_one_table, read_two_tables
from ..reading.words.ages import AgeRange, parse_ranges
from ..report.charts.pf import pf_chart
from ..report.frames import by_age
from ..report.results import Estimates, RatesIn, results
from .batches import Data, estimates_table, raise_warnings, solve
from .census_table import table_of_mean_parities
from .kept_notes import keeps_notes

USUAL_AGES = "20-34"


def _say_what_one_census_assumes(read: Censuses, method: str) -> None:
    note(
        "one census is enough only if fertility has been constant. On error-free censuses of "
        f"countries with high fertility, which was mostly falling, method {method} was "
        f"{measured_errors.PF_BIAS_OF_ONE_CENSUS[method]}% too high on average"
    )
    point_to_censuses(read.batch.source, read.known)


def _intervals(
    read: Censuses, column: str, mother_age: str
) -> tuple[Batch, NDArray[np.str_], Floats]:
    """Return each interval's hypothetical cohort, what it assumes, and the span of its births."""
    censuses, without_rates = read.batch, read.without_rates
    intervals, between = pair_censuses(censuses, column)
    between_censuses(censuses, intervals, between, without_rates)
    has_one_set = np.array([len({x.earlier, x.later} & without_rates) == 1 for x in intervals])
    if has_one_set.any():
        registered = ". If they are of registered births, give --mother-age birth"
        note(
            f"{censuses.source}: where only one census has rates, they are taken as those of the "
            f"whole interval{registered if mother_age == 'survey' else ''}"
        )
    one_set = "equal coverage, and that the one set of rates is of the whole interval"
    with_rates = [list({x.earlier, x.later} - without_rates) or [x.later] for x in intervals]
    years = np.array([read.years[some].mean() for some in with_rates])
    return between, np.where(has_one_set, one_set, "equal coverage"), years


def _moved_to_age_at_birth(batch: Batch, years: Floats, design: brass.PfDesign) -> brass.PfDesign:
    """Move births of another span than one year to the age at the birth, and say so."""
    spans = sorted({x for part in batch.parts for x in years[part.ids.index].tolist()})
    if design.mother_age == "birth" or spans == [1]:
        return design
    from ..estimate.indirect.recall import by_age_at_birth

    batch.apply(partial(by_age_at_birth, years=years))
    note(
        f"{batch.source}: the births are of {' or '.join(f'{x:g}' for x in spans)} years, by the "
        "mother's age at the survey, so they were moved back by half that time to her age at the "
        "birth"
    )
    return design._replace(mother_age="birth")


@keeps_notes
def pf(
    data: Data,
    method: PfMethod = "brass",
    *,
    mother_age: MotherAge = "survey",
    age_range: AgeRange | None = None,
    parity_ages: AgeRange | None = None,
    parity_column: str | int | None = None,
    censuses: str | None = None,
    rates_file: Data | None = None,
    **options: Unpack[ReadOptions],
) -> Estimates:
    """Correct the level of current fertility by the children that women have borne.

    The age pattern comes from recent births, and the level from the parities of younger women.
    With one census this assumes that fertility has been constant, and overstates fertility that has
    been falling. With two `censuses` it does not.

    Parameters
    ----------
    data : path, file or DataFrame
        For ages 15-49, the average `parity` next to the rates; or counts of women, of children
        ever born and of recent births; or a table that `mean_parities` takes. See `read`.
    method : {"brass", "gompertz"}, default "brass"
        The P/F ratio of Manual X, or Zaba's relational Gompertz method.
    mother_age : {"survey", "birth"}, default "survey"
        Whether the births are classed by the mother's age at the survey or at the birth. Those of
        several years before a survey are first moved to the age at the birth.
    age_range : str or (int, int), optional
        The age groups that give the level: by default "20-34". A text may list several ranges, as
        "20-24,30-34" does. It may also be given as `ages`.
    parity_ages : str or (int, int), optional
        For "gompertz", the age groups whose parities give points and the level. `age_range` is then
        that of the points of the rates alone.
    parity_column : str or int, optional
        The column of parities or children ever born, if its heading does not tell it.
    censuses : str, optional
        The column of census years. Each place's successive censuses, 5 or 10 years apart to within
        a year, then give one estimate for the interval between them. If only one of the two has
        rates, they are taken as those of the whole interval.
    rates_file : path, file or DataFrame, optional
        A second table that has the rates, or the births and their own women. It is joined to
        `data` on the identifiers that both have. The options for the unit, the births and the
        exposure are then of this table.
    **options
        How to read the data; see `read`. `years` is the span of the recent births.

    Returns
    -------
    Estimates
        `table` has one row per population: `method`, `mother_age`, `ages`, the correction factor
        `K`, `reported_tfr`, the adjusted `tfr`, `warning` and what the result `assumes`; and for
        "gompertz", `alpha`, `beta` and `rmse`. With `censuses` it has one row
        per interval, with `from_year` and `to_year`.
        ``details["ratios"]`` has `P`, `F`, `PF`, `used`, and the
        `reported` and `adjusted` rates by `age`. ``details["rates"]`` has the adjusted `rate`
        alone. For "gompertz", ``details["points"]`` has the `kind`, `g`, `e` and `z` of each point.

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
    mean_parities : Compute average parities from a census table.
    parities_many : Match a schedule to the parities of each population.

    References
    ----------
    United Nations (1983), Manual X, chapter II.
    Moultrie and others (2013), Tools for Demographic Estimation.

    Examples
    --------
    For Bangladesh in 1974, Manual X finds a total fertility of 7.24.

    >>> import coale_trussell as ct
    >>> census = {
    ...     "age": range(15, 50, 5),
    ...     "parity": [0.385, 1.847, 3.485, 4.917, 5.861, 6.194, 6.084],
    ...     "rate": [0.1063, 0.2296, 0.2154, 0.1825, 0.1339, 0.0644, 0.0336],
    ... }
    >>> round(ct.pf(census).table["tfr"].item(), 2)
    7.24
    """
    check_choice("method", method, PfMethod)
    check_choice("mother_age", mother_age, MotherAge)
    ages = age_range_in(options, age_range, takes_arrays=False) or USUAL_AGES
    if parity_ages is not None and method != "gompertz":
        raise InputError("--parity-ages is for --method gompertz")
    of_rates = brass.groups_in(method, parse_ranges(ages, "--ages"))
    used = brass.groups_in(method, parse_ranges(parity_ages or ages, "--parity-ages"))
    design = brass.PfDesign(method, mother_age, used, of_rates, censuses is not None)
    if rates_file is None:
        read = read_one_table(
            data, parity_column, options, design.two_censuses, table_of_mean_parities
        )
    else:
        read = read_two_tables(
            data, rates_file, parity_column, options, design.two_censuses, table_of_mean_parities
        )
    batch, years = read.batch, read.years
    batch.apply(partial(brass.prepared, design=design, without_rates=read.without_rates))
    if censuses is None:
        _say_what_one_census_assumes(read, method)
        assumes = np.full(len(batch.ids), "constant fertility")
    else:
        batch, assumes, years = _intervals(read, str(censuses), mother_age)
        batch.apply(partial(brass.with_enough_parities, design=design))
    reported = np.zeros((len(batch.ids), design.used.size))
    for part in batch.parts:
        reported[part.ids.index] = part.values
    design = _moved_to_age_at_birth(batch, years, design)
    estimator = brass.adjust_by_ratio
    if method == "gompertz":
        batch.apply(partial(zaba.usable, design=design))
        estimator = zaba.adjust_by_model
    failure = "the age groups that are used give no level of fertility; try others with --ages"
    solved = solve(batch, partial(estimator, design=design), failure)
    raise_warnings(batch, solved)
    solved = [
        Solved(part, x.with_columns({"assumes": assumes[part.ids.index]})) for part, x in solved
    ]

    details = {
        "ratios": by_age(
            batch, ((p, brass.by_group(p, x, design, reported[p.ids.index])) for p, x in solved)
        ),
        "rates": by_age(
            batch, ((p, {"age": p.labels, "rate": x.adjusted_rates}) for p, x in solved)
        ),
    }
    if method == "gompertz":
        details["points"] = by_age(batch, ((p, zaba.each_point(p, design)) for p, _ in solved))
    chosen = {"ages": brass.label_of(of_rates)}
    if parity_ages is not None:
        chosen["parity_ages"] = brass.label_of(used)
    table = estimates_table(batch, solved, method=method, mother_age=mother_age, **chosen)
    return results(table, details, pf_chart(batch, solved, design), RatesIn("rates", "rate"))
