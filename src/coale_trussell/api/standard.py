"""Standards for the relational Gompertz model: making one, and using one."""

from __future__ import annotations

from typing import Unpack

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..array_types import Flags, Floats
from ..curves.relational_gompertz import BOOTH, yearly_rates
from ..estimate.fertility import standard as booth
from ..messages.errors import InputError, taking_only
from ..messages.notes import warn
from ..model.schedule import Schedule
from ..model.schedules import one_schedule
from ..model.variants import YOUNGEST
from ..observed.batch import Batch
from ..reading.options import Names, ReadOptions
from ..reading.sources.grid import Column
from ..reading.subjects.fertility import read_fertility
from ..reading.tidy.selection import select
from ..reading.words.numbers import to_number
from ..report.charts.standard import standard_chart
from ..report.frames import identified
from ..report.results import Estimates, RatesIn, results
from .batches import Data
from .graduate import single_year_rates
from .kept_notes import keeps_notes

FAR_FROM_ANCHOR = 0.15  # in Y(30), which is about a year of age


def is_booths(standard: Data | None) -> bool:
    """Tell whether the argument `standard` asks for Booth's own, as it does by default."""
    return standard is None or (isinstance(standard, str) and standard == "booth")


def _as_a_schedule(standard: Data | None) -> Schedule | None:
    """Take "13,0.5,0.3" or (13, 0.5, 0.3) for the a0, k and m of a model schedule."""
    if isinstance(standard, str):
        standard = standard.split(",")
    if isinstance(standard, tuple | list) and len(standard) == 3:
        a0, k, m = (to_number(str(x).strip()) for x in standard)
        if a0 is not None and k is not None and m is not None:
            return one_schedule(a0, k, m, "extended", 1)
    return standard if isinstance(standard, Schedule) else None


def gompits_of(standard: Data | None) -> Floats:
    """Return the gompits at exact ages 10 to 60 of whatever `standard=` may be."""
    if is_booths(standard):
        return BOOTH
    if schedule := _as_a_schedule(standard):
        return booth.gompits_of_rates(schedule.rates, int(schedule.ages[0]))
    with taking_only():
        batch = read_fertility(standard, {})
    if (count := len(batch.ids)) > 1:
        raise InputError(f"{batch.source}: a standard is one schedule, and this has {count}")
    batch.apply(lambda part: part.require_ages(15, 45, "a standard"))
    return booth.gompits_of_rates(single_year_rates(batch).to_numpy()[0], YOUNGEST)


def relational_gompertz(
    age: ArrayLike,
    alpha: ArrayLike,
    beta: ArrayLike,
    tfr: ArrayLike = 1.0,
    standard: Data | None = None,
) -> Floats:
    """Compute fertility rates of the relational Gompertz model, Y(x) = alpha + beta Ys(x).

    Y is the gompit of cumulative fertility, -ln(-ln(F(x) / tfr)), and Ys is that of the standard.

    Parameters
    ----------
    age : array_like
        Ages in years. The rate is that of the whole year of age in which each lies.
    alpha : array_like
        The timing of fertility. A higher value makes it earlier.
    beta : array_like
        Its concentration, above 0. A higher value makes the schedule narrower.
    tfr : array_like, default 1
        Total fertility.
    standard : optional
        "booth", which is the default; the (a0, k, m) of a Coale-Trussell schedule; the result of
        `standard`; or one population's rates.

    Returns
    -------
    ndarray
        Births per woman per year. The first four arguments broadcast together.

    Raises
    ------
    InputError
        If a parameter or the standard cannot be used.

    See Also
    --------
    standard : Make a standard from many schedules.
    fit : Fit one model to observed rates.

    References
    ----------
    Booth (1979), PhD thesis, London School of Hygiene and Tropical Medicine, chapter 3.

    Examples
    --------
    Booth's standard has 24.15% of its births at ages 20-24.

    >>> import coale_trussell as ct
    >>> round(float(ct.relational_gompertz(range(20, 25), 0, 1, tfr=100).sum()), 2)
    24.15
    """
    return yearly_rates(gompits_of(standard), age, alpha, beta, tfr)


def _members(batch: Batch, rows: pd.Index[int], name: str, given: Names, by_rule: Flags) -> Flags:
    if given is not None:
        ids = {x: Column.of_cells(texts) for x, texts in batch.id_texts(rows).items()}
        return select(ids, len(rows), given, f"--{name}")
    if by_rule.any():
        return by_rule
    warn(f"{batch.source}: no schedule is {name} by Booth's rule, so all are used as that set")
    return np.ones(len(rows), bool)


@keeps_notes
def standard(
    data: Data, *, early: Names = None, late: Names = None, **options: Unpack[ReadOptions]
) -> Estimates:
    """Make a standard for the relational Gompertz model from many schedules, as Booth made hers.

    Parameters
    ----------
    data : path, file, DataFrame, array or result
        The rates of two or more populations; see `read`. Five-year rates are graduated first.
    early : str or list, optional
        The schedules that shape the standard below age 25, chosen as with `select`. By default
        they are those with over 0.15 of their fertility before age 20.
    late : str or list, optional
        Those that shape it from age 40. By default they are those with over 0.21 from age 35.
    **options
        How to read the data. See `read`.

    Returns
    -------
    Estimates
        The result can be given as `standard=` to `fit`, `cohort` and `history`. `table` has `age`,
        `rate` for a total fertility of 1, and the `gompit` at that exact age. ``details["sets"]``
        has each `set` with its `ages`, its number of `schedules` and its scaling `factor`.
        ``details["schedules"]`` has each schedule's shares `before_20` and `from_35`, and whether
        it is `early` and `late`.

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
    relational_gompertz : Compute rates from alpha, beta and a standard.
    fit : Fit one model to observed rates.

    References
    ----------
    Booth (1979), PhD thesis, London School of Hygiene and Tropical Medicine, chapter 3.

    Examples
    --------
    >>> import coale_trussell as ct
    >>> schedules = [ct.schedule(10, 0.5, 0.4, "extended"), ct.schedule(13, 0.6, 0.1, "extended")]
    >>> table = ct.standard(schedules).table
    >>> float(table.set_index("age")["gompit"][30])
    0.7
    """
    batch = read_fertility(data, options)
    batch.apply(booth.whole_schedule)
    frame = single_year_rates(batch)
    if len(frame) < 2:
        raise InputError(
            f"{batch.source}: this needs two schedules or more; give a single one to --standard "
            "as it is"
        )
    rates, rows = frame.to_numpy(), frame.index
    young, old = booth.shares_at_the_ends(rates)
    is_early = _members(batch, rows, "early", early, young > booth.EARLY)
    is_late = _members(batch, rows, "late", late, old > booth.LATE)
    made = booth.standard_from(rates, is_early, is_late)
    if abs(made.mean_alpha) > FAR_FROM_ANCHOR:
        warn(
            f"{batch.source}: the standard is anchored at Y(30) = {booth.AT_30}, as Booth's is, so "
            f"it is {'earlier' if made.mean_alpha < 0 else 'later'} than these schedules, whose "
            f"alpha will be about {made.mean_alpha:.2f}"
        )
    sets = {
        "set": ["early", "all", "late"],
        "ages": ["10-24", "25-39", "40-59"],
        "schedules": [is_early.sum(), len(rates), is_late.sum()],
        "factor": [made.early_factor, 1.0, made.late_factor],
    }
    members = {"before_20": young, "from_35": old, "early": is_early, "late": is_late}
    details = {
        "sets": pd.DataFrame(sets),
        "schedules": identified(batch, pd.DataFrame(members, rows)),
    }
    chart = standard_chart(rates, made)
    return results(pd.DataFrame(made.by_age()), details, chart, RatesIn(None, "rate"))
