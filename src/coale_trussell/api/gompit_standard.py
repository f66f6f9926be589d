"""Standards for the relational Gompertz model: Booth's, or one made from any schedule."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..common import Floats, InputError, finite
from ..curves.base import EXACT_AGES
from ..curves.relational_gompertz import BOOTH, cumulated, gompit
from ..estimate.fertility.standard import reached
from ..model.result import Schedule
from ..model.variants import OLDEST, YOUNGEST
from ..reading.meaning.fertility import read_fertility
from ..report.results import Estimates
from .batches import (
    Data,
)
from .graduate import single_year_rates


def gompits_of(standard: Data | None) -> Floats:
    """From None (Booth's), a `Schedule`, the result of `standard`, or one population's rates;
    groups are graduated."""
    if standard is None:
        return BOOTH
    if isinstance(standard, Schedule):
        first, rates = int(standard.ages[0]), standard.rates
    else:
        batch = read_fertility(standard.table if isinstance(standard, Estimates) else standard, {})
        if len(batch.ids) > 1:
            count = len(batch.ids)
            raise InputError(f"{batch.source}: a standard is one schedule, and this has {count}")
        first, rates = YOUNGEST, single_year_rates(batch).to_numpy()[0]
    if np.count_nonzero(rates) < 10:
        raise InputError("a standard needs births at ten or more single years of age")
    at_all_ages = np.pad(rates, (first - YOUNGEST, OLDEST - first - len(rates)))
    return gompit(reached(at_all_ages[None])[0])


def relational_gompertz(
    age: ArrayLike,
    alpha: ArrayLike,
    beta: ArrayLike,
    tfr: ArrayLike = 1.0,
    standard: Data | None = None,
) -> Floats:
    """The rate in the year of age that holds `age`, when the gompit of cumulative fertility is
    `alpha` + `beta` times the standard's. The arguments broadcast.

    `standard` is Booth's by default; or a `Schedule`; or one population's rates, as `fit` takes.
    """
    gompits, year = gompits_of(standard), np.floor(finite("age", age))
    shift, slope = finite("alpha", alpha), finite("beta", beta, above=0)
    before, after = (
        cumulated(gompits[np.clip(x - YOUNGEST, 0, EXACT_AGES.size - 1).astype(int)], shift, slope)
        for x in (year, year + 1)
    )
    return finite("tfr", tfr, above=0) * (after - before)
