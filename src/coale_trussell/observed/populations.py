"""The one type of observed data: many populations that share their age groups."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..array_types import Flags, Floats, Ints
from ..messages.advice import as_written
from ..messages.errors import InputError
from .ages import group_label


class Quantity(StrEnum):
    """What the values are."""

    UNSCALED = "figures in their source's unit"
    RATES = "births per woman per year"
    SHARES = "yearly shares of total fertility"
    CHILDREN = "children ever born per woman"
    EVER_MARRIED = "proportion ever married"
    FIRST_MARRIAGES = "first marriages per woman per year"
    BRIDES = "share of the brides per year of age"


class PopulationError(InputError):
    """Some populations cannot be used. `causes` has a message for the row of each."""

    def __init__(self, causes: dict[int, str]) -> None:
        super().__init__(next(iter(causes.values())))
        self.causes = causes


class Origin(NamedTuple):
    """For messages: the row and column that each value came from, and the figure there.

    `per_cent` marks the populations whose figures have per cent signs, and so are fractions.
    """

    rows: Ints
    columns: Ints
    figures: Floats
    column_names: list[str]
    per_cent: Flags

    def part(self, which: Ints | slice, groups: Ints | slice = slice(None)) -> Origin:
        """Keep some of the populations, and some of the age groups."""
        rows, columns = self.rows[which][:, groups], self.columns[which][:, groups]
        figures = self.figures[which][:, groups]
        return Origin(rows, columns, figures, self.column_names, self.per_cent[which])

    def place(self, population: int, group: int) -> str:
        """Name the row and the column from which one value was read."""
        column = self.column_names[self.columns[population, group]]
        return f"row {self.rows[population, group]}, column {as_written(column)}"


@dataclass(frozen=True, eq=False)
class Observed:
    """The observed values of populations that have the same age groups.

    A row of `values` for each population, and a column for each age group.

    Attributes
    ----------
    ids
        What identifies each population, indexed by its place in the source.
    start, end
        The exact ages that bound each group; equal where the values are at exact ages.
    values
        Finite and never negative. With `exposure`, they are events over it.
    open_ended, is_open_below
        Whether the source's last group had no upper age, and whether its first had no lower one.
    second_measure
        A second measure of the same populations, such as their parities, at ages of its own.
    """

    ids: pd.DataFrame
    start: Ints
    end: Ints
    values: Floats
    quantity: Quantity
    origin: Origin
    exposure: Floats | None = None
    open_ended: bool = False
    second_measure: Observed | None = None
    is_open_below: bool = False

    @classmethod
    def made(cls, ids: pd.DataFrame, edges: Ints, values: Floats, quantity: Quantity) -> Observed:
        """Make populations from values that were computed, and so have no place in a source."""
        nowhere = np.zeros(values.shape, int)
        origin = Origin(nowhere, nowhere, values, [""], np.zeros(len(values), bool))
        return cls(ids, edges[:-1], edges[1:], values, quantity, origin)

    def __post_init__(self) -> None:
        for array in (self.values, self.values if self.exposure is None else self.exposure):
            if array.shape != (len(self.ids), self.start.size):
                raise ValueError(
                    f"{array.shape} is not one row per population by one column per group"
                )
            self.refuse(array < 0, "{} is negative")
            self.refuse(~(array <= 1e12), "{} is too large to be a rate or a count")
        if self.width.any() and not np.array_equal(self.start[1:], self.end[:-1]):
            raise ValueError("the age groups must follow each other")

    def __len__(self) -> int:
        return len(self.values)

    @property
    def width(self) -> Ints:
        """The number of years in each age group."""
        return self.end - self.start

    @property
    def edges(self) -> Ints:
        """The exact ages that bound the groups."""
        return np.append(self.start, self.end[-1])

    @property
    def middle(self) -> Floats:
        """The middle age of each group."""
        return (self.start + self.end) / 2

    @property
    def years_of_age(self) -> Ints:
        """Every single year of age that the groups cover."""
        return np.arange(self.start[0], self.end[-1])

    @property
    def total(self) -> Floats:
        """The sum of each population's values over single years; for rates, total fertility."""
        return (self.values * self.width).sum(axis=1)

    @property
    def covers_childbearing(self) -> bool:
        """Whether the groups cover ages 15-44, without which their total is not total fertility."""
        return self.reaches(15, 45)

    @property
    def labels(self) -> list[str]:
        """The label of each age group, such as 15-19."""
        return list(map(group_label, self.start.tolist(), self.end.tolist()))

    def part(self, which: Ints | slice, groups: slice = slice(None)) -> Observed:
        """Keep some of the populations, and some of the age groups."""
        return Observed(
            self.ids.iloc[which],
            self.start[groups],
            self.end[groups],
            self.values[which][:, groups],
            self.quantity,
            self.origin.part(which, groups),
            None if self.exposure is None else self.exposure[which][:, groups],
            self.open_ended,
            None if self.second_measure is None else self.second_measure.part(which),
            self.is_open_below,
        )

    def among(self, populations: Collection[int]) -> Observed:
        """Keep the populations that have these places in the source."""
        is_kept = self.ids.index.isin(populations)
        return self if is_kept.all() else self.part(np.flatnonzero(is_kept))

    def between(self, youngest: int, oldest: int) -> Observed:
        """Keep the groups that lie wholly between two exact ages."""
        groups = slice(int((self.start < youngest).sum()), int((self.end <= oldest).sum()))
        return self.part(slice(None), groups)

    def at_the_ages_of(self, other: Observed) -> Observed:
        """Keep the groups that lie within the ages of some other values."""
        return self.between(other.start[0], other.end[-1])

    def yearly(self, years: Floats | float) -> Observed:
        """Divide the events of several years by as many years of exposure."""
        exposure = None if self.exposure is None else self.exposure * years
        return replace(self, values=self.values / years, exposure=exposure)

    def merged(self, start: Ints, end: Ints) -> Observed:
        """Merge into wider groups that follow each other. Counts add up, and rates are averaged."""
        inside = self.between(start[0], end[-1])
        if np.array_equal(inside.start, start) and np.array_equal(inside.end, end):
            return inside
        for low, high in zip(start, end, strict=True):
            if low not in inside.start or high not in inside.end:
                raise InputError(f"the data's groups do not make up {group_label(low, high)}")
        first = np.searchsorted(inside.start, start)
        counted = inside.exposure
        weight = np.broadcast_to(inside.width, inside.values.shape) if counted is None else counted
        total, events = (np.add.reduceat(x, first, 1) for x in (weight, weight * inside.values))
        return replace(
            inside,
            start=start,
            end=end,
            values=np.divide(events, total, out=np.zeros(total.shape), where=total > 0),
            exposure=None if counted is None else total.astype(float),
            origin=inside.origin.part(slice(None), first),
        )

    def refuse(self, where: Flags | np.bool_, message: str) -> None:
        """Refuse each population for which `where` holds: at its first such group, whose figure
        stands for `{}` in the message, or as a whole if `where` has one value a population."""
        if not where.any():
            return
        cells = np.reshape(where, (len(self), -1))
        causes = {}
        for i in np.flatnonzero(cells.any(axis=1)).tolist():
            group = int(cells[i].argmax())
            figure = f"{self.origin.figures[i, group]:.10g}"
            causes[i] = f"{self.origin.place(i, group)}: {message.replace('{}', figure)}"
        raise PopulationError(causes)

    def require_exposure(self) -> Observed:
        """Refuse the populations that have an age group with no women."""
        if self.exposure is not None:
            self.refuse(self.exposure == 0, "no exposure in this group")
        return self

    def require_groups_in(self, other: Observed, message: str) -> None:
        """Refuse the populations if `other` lacks one of their age groups."""
        self.refuse(
            np.broadcast_to(~np.isin(self.labels, other.labels), self.values.shape), message
        )

    def reaches(self, youngest: int, oldest: int) -> bool:
        """Tell whether the groups reach these exact ages."""
        return bool(self.start[0] <= youngest and self.end[-1] >= oldest)

    def require_ages(self, youngest: int, oldest: int, purpose: str) -> Observed:
        """Refuse the populations whose groups do not reach these exact ages."""
        if not self.reaches(youngest, oldest):
            raise InputError(
                f"the ages run from {self.start[0]} to {self.end[-1] - 1}, and {purpose} needs "
                f"{youngest} to {oldest - 1} at least"
            )
        return self

    def require(self, count: int, purpose: str) -> Observed:
        """Refuse data with fewer age groups than a `purpose` needs."""
        if self.start.size < count:
            raise InputError(
                f"too few ages: {purpose} needs at least {count} groups or points, "
                f"and there are {self.start.size}"
            )
        return self
