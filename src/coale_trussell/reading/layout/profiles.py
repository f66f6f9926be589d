"""Telling fertility from numbers of women by their figures, where the headings do not."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...common import Floats
from ..words.numbers import is_year, to_number
from .table import Table
from .uses import Headed

MOST_ROWS = 2000  # that are looked at
MOST_HEADINGS = 5  # more than these are populations, and not the columns of a calculation


class Profile(NamedTuple):
    """Some figures at ages 15-49, with NaN for those that are missing."""

    ages: Floats
    figures: Floats

    def _mean(self, youngest: int, oldest: int) -> float:
        inside = np.isfinite(self.figures) & (self.ages >= youngest) & (self.ages < oldest)
        return float(self.figures[inside].mean()) if inside.any() else np.nan

    @property
    def is_of_women(self) -> bool:
        return self._mean(45, 50) > max(0.3 * self._mean(15, 35), 20)

    @property
    def is_of_fertility(self) -> bool:
        """Fertility falls to almost nothing by the oldest ages."""
        young = self._mean(20, 35)
        return self._mean(45, 50) < 0.15 * young or self._mean(40, 45) < 0.2 * young or young < 1


def profile_of(table: Table, headed: Headed) -> Profile:
    starts = np.array([x.age.position if x.age else 0 for x in table.labels])
    rows = range(min(len(table.grid.rows), 1 + MOST_ROWS // len(headed.columns)))
    cells = [(row, column) for row in rows for column in headed.columns]
    ages = starts[[table.label_of[i if table.age_column is None else row] for row, i in cells]]
    figures = np.array([to_number(table.columns[i].text(row)) for row, i in cells], float)
    fertile = (ages >= 15) & (ages < 50)
    return Profile(ages[fertile], figures[fertile])


def without_counts(table: Table, unsaid: Sequence[Headed]) -> tuple[Sequence[Headed], list[Headed]]:
    """Among a few headings that say nothing, tell the schedules from their counts.

    Return the schedules, and any numbers of women beside which these could themselves be births.
    """
    if not 1 < len(unsaid) <= MOST_HEADINGS or any(is_year(one.text) for one in unsaid):
        return unsaid, []
    profiles = {one: profile_of(table, one) for one in unsaid}
    women = [one for one in unsaid if profiles[one].is_of_women]
    figures = {one: np.nan_to_num(profiles[one].figures) for one in unsaid if one not in women}
    if not women or not figures or len({len(x.ages) for x in profiles.values()}) > 1:
        return unsaid, []

    def is_the_births_of(births: Headed, rates: Headed) -> bool:
        expected = np.nansum(figures[rates] * profiles[women[0]].figures)
        ratio = expected / max(figures[births].sum(), 1e-9)
        return births != rates and bool(np.isclose(ratio, [1, 1e3, 1e4], rtol=0.03).any())

    schedules = [x for x in figures if not any(is_the_births_of(x, other) for other in figures)]
    are_whole = any(not (x % 1).any() for x in figures.values())
    could_be_births = are_whole and len(schedules) == len(figures)
    return schedules or list(figures), women if could_be_births else []
