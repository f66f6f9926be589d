"""A Gompertz standard from a set of schedules, as Booth (1979, chapter 3) made hers.

The steps of Y(x) = -ln(-ln F(x)) are averaged: below age 25 over the early schedules, at 25-39
over all, and from 40 over the late ones. Schedules are rows of single-year rates at ages 10-59.
"""

from typing import NamedTuple

import numpy as np

from ...array_types import Flags, Floats
from ...curves.model import EXACT_AGES
from ...curves.relational_gompertz import cumulated, gompit
from ...messages.errors import InputError
from ...model.measures import ratio
from ...model.variants import OLDEST, YOUNGEST
from ...observed.populations import Observed
from ..result import Columns

EARLY, LATE = 0.15, 0.21  # a schedule is so with more than this share before 20, or from 35
AT_30 = 0.7
AGE = {age: age - YOUNGEST for age in range(15, 45, 5)}  # its place among the exact ages


class GompertzStandard(NamedTuple):
    """A standard for the relational Gompertz model that was made from schedules.

    `mean_alpha` is how far the schedules' own Y(30) lies from the standard's.
    """

    gompits: Floats  # at the exact ages 10 to 60
    early_factor: float
    late_factor: float
    mean_alpha: float

    @property
    def shares(self) -> Floats:
        """The share of total fertility in each single year of age."""
        return np.diff(cumulated(self.gompits))

    def by_age(self) -> Columns:
        """List the ages up to 49, or to the last that has births."""
        count = max(int(np.flatnonzero(self.shares).max()) + 1, 40)
        return {
            "age": np.arange(YOUNGEST, OLDEST)[:count],
            "rate": self.shares[:count],
            "gompit": np.where(np.isfinite(self.gompits), self.gompits, np.nan)[:count],
        }


def whole_schedule(observed: Observed) -> Observed:
    """Refuse a schedule that lacks the young, the middle or the old ages."""
    observed.require_ages(15, 45, "a standard")
    for youngest, oldest in ((YOUNGEST, 25), (25, 40), (40, OLDEST)):
        cause = f"there are no births at ages {youngest}-{oldest - 1}, so its gompit is infinite"
        observed.refuse(observed.between(youngest, oldest).total == 0, cause)
    return observed


def reached(rates: Floats) -> Floats:
    """Return the share of fertility before each exact age."""
    total = np.pad(rates, ((0, 0), (1, 0))).cumsum(axis=1)
    return total / total[:, -1:]


def shares_at_the_ends(rates: Floats) -> tuple[Floats, Floats]:
    """Return each schedule's share of fertility before age 20, and its share from age 35."""
    before = reached(rates)
    return before[:, AGE[20]], 1 - before[:, AGE[35]]


def gompits_of_rates(rates: Floats, first_age: int) -> Floats:
    """Make a standard of one schedule's single-year rates."""
    if np.count_nonzero(rates) < 10:
        raise InputError("a standard needs births at ten or more single years of age")
    at_all_ages = np.pad(rates, (first_age - YOUNGEST, OLDEST - first_age - len(rates)))
    return gompit(reached(at_all_ages[None])[0])


def _mean_steps(y: Floats, years: int) -> Floats:
    """Average the steps from each age to the one so many years later, leaving out infinite ones."""
    finite = np.where(np.isfinite(y), y, np.nan)
    steps = finite[:, years:] - finite[:, :-years]
    return ratio(np.nansum(steps, axis=0), np.isfinite(steps).sum(axis=0).astype(float))


def standard_from(rates: Floats, early: Flags, late: Flags) -> GompertzStandard:
    """Make the standard. Each set is scaled to rise from age 25 to 40 as all the schedules do."""
    y = gompit(reached(rates))
    rise = y[:, AGE[40]] - y[:, AGE[25]]
    early_factor, late_factor = (rise.mean() / rise[some].mean() for some in (early, late))
    steps = np.select(
        [EXACT_AGES[:-1] < 25, EXACT_AGES[:-1] < 40],
        [early_factor * _mean_steps(y[early], 1), _mean_steps(y, 1)],
        late_factor * _mean_steps(y[late], 1),
    )
    # Schedules that begin within 15-19 inflate its single years, so these are made to add up.
    teens = steps[AGE[15] : AGE[20]]
    whole = early_factor * _mean_steps(y[early], 5)[AGE[15]]
    levelled = teens + (whole - teens.sum()) / 5
    if (levelled > 0).all():
        teens[:] = levelled
    steps = np.where(np.isnan(steps), np.inf, steps)
    younger = AT_30 - steps[: AGE[30]][::-1].cumsum()[::-1]
    older = AT_30 + steps[AGE[30] :].cumsum()
    gompits = np.concatenate([younger, [AT_30], older])
    return GompertzStandard(gompits, early_factor, late_factor, y[:, AGE[30]].mean() - AT_30)
