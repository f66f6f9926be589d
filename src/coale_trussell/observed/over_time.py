"""Populations that follow each other in time: a place's years, censuses or periods."""

from typing import NamedTuple

import pandas as pd

from ..common import Floats


class Survey(NamedTuple):
    """`parities` is the triangle, with NaN where a parity is unknown."""

    parities: Floats
    periods: list[str]  # from the latest


class Interval(NamedTuple):
    """Two populations of a batch, and the number of age groups by which women have aged."""

    earlier: int
    later: int
    steps: int


def series_in(
    ids: pd.DataFrame, places: list[str], time: str
) -> tuple[list[pd.DataFrame], list[str]]:
    """The rows of each place, which differ in `time`, and the columns that stay the same."""
    groups = [x for _, x in ids.groupby(places, sort=False)] if places else [ids]
    constant = [x for x in ids.columns if x != time and all(g[x].nunique() == 1 for g in groups)]
    return groups, constant
