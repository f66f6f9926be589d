"""Populations that follow each other in time: a place's years, censuses or periods."""

from __future__ import annotations

import re
from datetime import datetime
from typing import TYPE_CHECKING, NamedTuple

from ..array_types import Floats

if TYPE_CHECKING:
    import pandas as pd

ENDS = ("from_year", "to_year")


def year_of(text: str) -> float | None:
    """Read a year such as 2010 or 2010.8, or a date such as 2010-11-01."""
    try:
        day = datetime.fromisoformat(text)
    except ValueError:
        is_a_number = re.fullmatch(r"\d{4}([.,]\d*)?", text)
        year = float(text.replace(",", ".")) if is_a_number else 0
        return year if 1500 <= year <= 2300 else None
    return day.year + day.timetuple().tm_yday / 365.25


class Survey(NamedTuple):
    """The birth histories of one survey.

    `parities` is the triangle, with NaN where a parity is unknown.
    """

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
    """Return the rows of each place, which differ in `time`, and the columns that stay the same."""
    groups = [x for _, x in ids.groupby(places, sort=False)] if places else [ids]
    constant = [x for x in ids.columns if x != time and all(g[x].nunique() == 1 for g in groups)]
    return groups, constant
