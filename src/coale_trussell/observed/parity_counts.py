"""Women by age and number of children ever born, for many populations at once."""

from dataclasses import dataclass, fields, replace
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from ..array_types import Flags, Floats, Ints

MOST_CHILDREN = 20  # per woman
COMMON = 0.01  # of the women; below a class as large as this, no class is empty by chance
FIRST_BIRTH_AT, BIRTH_INTERVAL = 12, 1.5  # years, at the very least


class AgeGroups(NamedTuple):
    """The label of each age group, and the exact ages that bound it."""

    labels: list[str]
    start: Ints
    end: Ints


class Classes(NamedTuple):
    """The number of children of each class. If the last `is_open`, that is its lowest number."""

    children: tuple[int, ...] = ()
    is_open: bool = False


@dataclass(frozen=True)
class ParityCounts:
    """The counts of populations that have the same age groups and classes.

    Each array has a row for each population, and ends in a column for each age group.

    Attributes
    ----------
    ids
        What identifies each population, indexed by its place in the source.
    all_women, women
        All the women, and those who were asked about their children. The two differ if only the
        ever-married were asked.
    by_class
        The women in each of the `classes`. A table of totals has none.
    children
        The children of the women whose parity is stated.
    in_open_class
        The women whose children were counted at the lowest number of an open class.
    """

    ids: pd.DataFrame
    ages: AgeGroups
    classes: Classes
    all_women: Floats
    women: Floats
    not_stated: Floats
    by_class: Floats
    childless: Floats | None
    children: Floats
    in_open_class: Floats
    births: Floats | None

    def __len__(self) -> int:
        return len(self.ids)

    def part(self, which: Ints) -> Self:
        """Keep some of the populations."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        values |= {name: x[which] for name, x in values.items() if isinstance(x, np.ndarray)}
        values["ids"] = self.ids.iloc[which]
        return type(self)(**values)

    @property
    def _are_implausible(self) -> Flags:
        """For each class and age group, whether no woman can have had so many children.

        A woman is allowed one birth for every 18 months from age 12 to the end of her group.
        """
        most = np.floor((self.ages.end - FIRST_BIRTH_AT) / BIRTH_INTERVAL).clip(min=0)
        return np.array(self.classes.children)[:, None] > most

    @property
    def implausible(self) -> Floats:
        """The women who report more children than is plausible at their age."""
        return (self.by_class * self._are_implausible).sum(axis=1)

    @property
    def beyond_open_class(self) -> Floats:
        """Estimate the children of an open class K+ beyond the K each that have been counted.

        With N(j) the women who have j children or more, and p = N(K) / N(K - 1), the later parity
        progression ratios are taken as p K / (K + j), for j = 1, 2 and so on.
        """
        if not self.in_open_class.any():
            return np.zeros_like(self.children)
        least = self.classes.children[-1]
        from_one_fewer = self.by_class[:, np.array(self.classes.children) >= least - 1].sum(axis=1)
        p = self.in_open_class / np.where(from_one_fewer > 0, from_one_fewer, 1)
        ratios = p[..., None] * least / (least + np.arange(1, 2 * MOST_CHILDREN))
        return self.in_open_class * ratios.cumprod(axis=-1).sum(axis=-1)

    def with_implausible_not_stated(self) -> Self:
        """Move the women with implausible parities to those whose parity is not stated."""
        if not self.classes.children:
            return self
        kept = self.by_class * ~self._are_implausible
        top_is_moved = self._are_implausible[-1]  # and if it is not, no class is
        children = np.einsum("c,pca->pa", self.classes.children, kept)
        return replace(
            self,
            not_stated=self.not_stated + self.implausible,
            by_class=kept,
            children=np.where(top_is_moved, children, self.children),
            in_open_class=self.in_open_class * ~top_is_moved,
        )
