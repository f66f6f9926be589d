"""The hypothetical cohort that lives through the interval between two censuses (Manual X, ch. II).

With P1 and P2 the parities of the two, and n = 1 or 2 age groups for an interval of 5 or 10 years,

    S(i) = P2(i)                           for the first n groups,
    S(i) = S(i - n) + P2(i) - P1(i - n)    after that.

Its rates are the mean of the two censuses' rates, or the one set if only one census has any.
Both describe the interval, so P/F no longer has to assume that fertility has been constant.
"""

from collections.abc import Set
from dataclasses import replace

import numpy as np
import pandas as pd

from ...array_types import Floats
from ...observed.batch import Batch
from ...observed.over_time import Interval
from ...observed.populations import Observed
from .brass import parities_of


def cohort_parities(earlier: Floats, later: Floats, steps: int) -> Floats:
    parities = later.copy()
    for i in range(steps, later.size):
        parities[i] = parities[i - steps] + later[i] - earlier[i - steps]
    return parities


def between_censuses(
    censuses: Batch, intervals: list[Interval], between: Batch, without_rates: Set[int]
) -> None:
    """Fill `between`, which has the identifiers of the intervals, with their cohorts."""
    rates: dict[int, Floats] = {}
    parities: dict[int, Floats] = {}
    for part in censuses.parts:
        rates |= dict(zip(part.ids.index, part.values, strict=True))
        parities |= dict(zip(part.ids.index, parities_of(part), strict=True))

    def hypothetical(later: Observed) -> Observed:
        """Give each interval its cohort's parities, and the mean of its censuses' rates."""
        assert later.second_measure is not None
        own = [intervals[i] for i in later.ids.index]
        born = np.array([cohort_parities(parities[a], parities[b], steps) for a, b, steps in own])
        known = later.second_measure.part(slice(None), slice(np.isfinite(born).all(axis=0).sum()))
        born = born[:, : known.start.size]
        known.refuse(
            (born < 0) | ((born == 0) & (known.start >= 20)),
            "women report far fewer children than they did at the census before",
        )
        with_rates = [{earlier, last} - without_rates for earlier, last, _ in own]
        later.refuse(
            np.array([not some for some in with_rates]), "neither census of the interval has rates"
        )
        mean_rates = np.array([np.mean([rates[i] for i in some], axis=0) for some in with_rates])
        cohort = replace(known, values=born, exposure=None)
        return replace(later, values=mean_rates, exposure=None, second_measure=cohort)

    # Each interval starts as its later census, whose cells any message then points to.
    ends = pd.Index([interval.later for interval in intervals])
    for part in censuses.parts:
        which = np.flatnonzero(ends.isin(part.ids.index))
        later = part.part(part.ids.index.get_indexer(ends[which]))
        between.parts.append(replace(later, ids=between.ids.iloc[which]))
    between.apply(hypothetical)
