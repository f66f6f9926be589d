"""Telling fertility from numbers of women by their figures, where the headings do not."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...common import Floats, note, some_of
from ...model.measures import ratio
from ..words.numbers import is_year, to_number
from .roles import quoted
from .table import Table
from .uses import ColumnGroup

MOST_ROWS = 500  # that are looked at
MOST_SEARCHED = 100_000  # for those of one label
MOST_HEADINGS = 5  # more than these are populations, and not the columns of a calculation

# Among all the schedules of the HFD, the WPP and Korea's regions, the rate at 15-19 is at most 0.90
# of the highest group's. At 35-39 it is 0.96, at 40-44 it is 0.66, and at 45-49 it is 0.41.
HIGHEST_LAST = {35: 1, 40: 0.8, 45: 0.5}
HIGHEST_FIRST = 0.95
HIGHEST_PER_THOUSAND = 1500


@dataclass
class Profile:
    """Some figures at ages 15-49, with NaN for those that are missing."""

    ages: Floats
    figures: Floats

    def _mean(self, youngest: int, oldest: int) -> float:
        inside = np.isfinite(self.figures) & (self.ages >= youngest) & (self.ages < oldest)
        return float(self.figures[inside].mean()) if inside.any() else np.nan

    @cached_property
    def by_group(self) -> Floats:
        return np.array([self._mean(age, age + 5) for age in range(15, 50, 5)])

    @property
    def peak(self) -> float:
        return float(np.nan_to_num(self.by_group).max())

    @property
    def mean_age(self) -> float:
        return float(np.nansum(self.ages * self.figures) / max(np.nansum(self.figures), 1e-300))

    @cached_property
    def falls(self) -> bool:
        """Whether the oldest figures are as far below the highest as those of fertility are."""
        known = np.flatnonzero(np.isfinite(self.by_group))
        if known.size < 3:
            return False
        most = HIGHEST_LAST.get(15 + 5 * known[-1], np.inf)
        return bool(self.by_group[known[-1]] / max(self.peak, 1e-300) < most and self.peak > 0)

    @property
    def is_of_fertility(self) -> bool:
        """Whether the figures fall to almost nothing at the end, or rise before they fall."""
        young = self._mean(20, 35)
        is_steep = self._mean(45, 50) < 0.15 * young or self._mean(40, 45) < 0.2 * young
        has_a_hump = self.falls and self.by_group[0] < HIGHEST_FIRST * self.peak
        return is_steep or young < 1 or bool(has_a_hump and self.peak < HIGHEST_PER_THOUSAND)

    @property
    def is_of_women(self) -> bool:
        stays_high = self._mean(45, 50) > max(0.3 * self._mean(15, 35), 20)
        return stays_high and not self.is_of_fertility

    @property
    def rises(self) -> bool:
        """Whether it stays as high from age 35 as in the twenties, as mortality does."""
        stays_high = (self.by_group[4:6] >= self._mean(20, 30)).all() and self._mean(40, 45) > 0
        return bool(stays_high) and not self.falls

    def equals(self, other: "Profile") -> bool:
        return np.array_equal(self.figures, other.figures, equal_nan=True)

    def level_beside(self, other: "Profile") -> float:
        both = np.isfinite(self.by_group + other.by_group)
        return float(self.by_group[both].sum() / max(other.by_group[both].sum(), 1e-300))

    def _is_near(self, other: "Profile", most_apart: float) -> bool:
        return 1 / most_apart < self.level_beside(other) < most_apart

    def keeps_pace_with(self, other: "Profile", most_apart: float) -> bool:
        """Tell whether its ratio to the other is within this, and much the same at every age."""
        ratios = ratio(self.by_group, other.by_group)
        ratios = ratios[np.isfinite(ratios)]
        is_steady = ratios.size > 0 and ratios.max() < 3 * ratios.min()
        return bool(is_steady) and self._is_near(other, most_apart)

    def is_like(self, other: "Profile", most_apart: float) -> bool:
        """Tell whether both fall with age or neither does, at levels within this ratio."""
        return self.falls == other.falls and self._is_near(other, most_apart)


def profile_of(table: Table, headed: ColumnGroup, measure: int | None = None) -> Profile:
    """Return the figures under a heading, by age.

    If a column `measure` is given, the figures are those of the rows that have this label.
    """
    starts = np.array([x.age.position if x.age else 0 for x in table.labels])
    rows = np.arange(min(len(table.grid.rows), MOST_SEARCHED))
    if measure is not None:
        rows = rows[table.columns[measure].take(rows).where(headed.text.__eq__, False)]
    rows = rows[: 1 + MOST_ROWS // len(headed.columns)]
    cells = [(row, column) for row in rows.tolist() for column in headed.columns]
    ages = starts[[table.label_of[i if table.age_column is None else row] for row, i in cells]]
    figures = np.array([to_number(table.columns[i].text(row)) for row, i in cells], float)
    fertile = (ages >= 15) & (ages < 50)
    return Profile(ages[fertile], figures[fertile])


def without_counts(
    table: Table, unsaid: Sequence[ColumnGroup]
) -> tuple[Sequence[ColumnGroup], list[ColumnGroup]]:
    """Tell the schedules from their counts, among a few headings that say nothing.

    Return the schedules, and any numbers of women beside which these could themselves be births.
    """
    if not 1 < len(unsaid) <= MOST_HEADINGS or any(is_year(one.text) for one in unsaid):
        return unsaid, []
    profiles = {one: profile_of(table, one) for one in unsaid}
    women = [one for one in unsaid if profiles[one].is_of_women]
    rising = [x for x in unsaid if x not in women and profiles[x].rises]
    if rising and any(profile.falls for profile in profiles.values()):
        note(
            f"{table.source}: left out {some_of([quoted(x.text) for x in rising], 5)}, whose "
            "figures do not fall with age as fertility does; --value-column names what to read"
        )
        unsaid = [one for one in unsaid if one not in rising]
    figures = {one: np.nan_to_num(profiles[one].figures) for one in unsaid if one not in women}
    if not women or not figures or len({len(x.ages) for x in profiles.values()}) > 1:
        return unsaid, []

    def is_the_births_of(births: ColumnGroup, rates: ColumnGroup) -> bool:
        expected = np.nansum(figures[rates] * profiles[women[0]].figures)
        ratio = expected / max(figures[births].sum(), 1e-9)
        return births != rates and bool(np.isclose(ratio, [1, 1e3, 1e4], rtol=0.03).any())

    schedules = [x for x in figures if not any(is_the_births_of(x, other) for other in figures)]
    are_whole = any(not (x % 1).any() for x in figures.values())
    could_be_births = are_whole and len(schedules) == len(figures)
    return schedules or list(figures), women if could_be_births else []
