"""Hajnal's singulate mean age at marriage, which needs no model.

With S the proportions never married in the groups 15-19 to 45-49, and U that at exact age 50,

    SMAM = (15 + 5 sum(S) - 50 U) / (1 - U).

U is the mean of S at 45-49 and at 50-54, or S at 45-49 if there is no group 50-54.
"""

import numpy as np

from ...array_types import Floats
from ...model.measures import ratio
from ...observed.populations import Observed, Quantity


def singulate_mean_age(married: Observed) -> Floats:
    """Return NaN unless these are proportions ever married, in groups that make up ages 15-49."""
    edges = set(married.edges.tolist())
    if married.quantity is not Quantity.EVER_MARRIED or not {15, 45, 50} <= edges:
        return np.full(len(married), np.nan)

    def years_single(youngest: int, oldest: int) -> Floats:
        return oldest - youngest - married.between(youngest, oldest).total

    is_open = married.open_ended and married.start[-1] < 55
    end = 55 if 55 in edges and not is_open else 50
    never = years_single(45, end) / (end - 45)
    return ratio(15 + years_single(15, 50) - 50 * never, 1 - never)
