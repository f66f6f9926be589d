"""Adding up the classes of a table of women by number of children, and checking its totals."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from math import inf
from typing import Self

import numpy as np
import pandas as pd

from ...array_types import Flags, Floats, Ints
from ...messages.errors import InputError
from ...observed.parity_counts import COMMON, MOST_CHILDREN, AgeGroups, Classes, ParityCounts
from ...observed.populations import PopulationError
from ..words.parity_classes import Counted, Kind
from .parity_roles import ROUNDING

ROUNDING_OF_A_MEAN = 0.06  # children, in a mean and percentages that have one decimal


@dataclass(frozen=True)
class CountBlock:
    """Populations that have the same age groups and labels.

    `found` has a row for each population and a column for each age group, with NaN for no figure.
    If the classes `are_shares`, the numbers of women stand beside them.
    """

    ids: pd.DataFrame
    ages: AgeGroups
    found: Mapping[Counted, Floats]
    are_shares: bool

    def __len__(self) -> int:
        return len(self.ids)

    def part(self, which: Ints) -> Self:
        """Keep some of the populations."""
        found = {counted: figures[which] for counted, figures in self.found.items()}
        return replace(self, ids=self.ids.iloc[which], found=found)


class Adder:
    """Adds up a block into `counts`. `notes` are what must be said of it.

    The populations that are `unchecked` have no total to confirm their classes, and `blanks` says
    where one of those may have lost a count. Both know a population by its place in the source.
    """

    def __init__(self, block: CountBlock) -> None:
        """Add up the women and their children, and check the sums. The result is `counts`."""
        self.block = block
        self.found = dict(block.found)
        self.zeros = np.zeros((len(block), len(block.ages.labels)))
        self.notes: list[str] = []
        self.blanks: dict[int, str] = {}
        self._add_the_sexes()
        self.stated, self.children = self._of(Kind.STATED), self._of(Kind.CHILDREN)
        self.everyone, self.total = self._all_women_and_those_asked()
        self.not_stated = self.found.get(Counted(Kind.NOT_STATED), self.zeros)
        has_their_count = Counted(Kind.NOT_STATED) in self.found
        if not has_their_count and self.total is not None and self.stated is not None:
            self.not_stated = (self.total - self.stated).clip(min=0)
        self.classes, self.by_class = Classes(), np.zeros((len(block), 0, self.zeros.shape[1]))
        self.slack = self.in_open_class = self.zeros
        if sum(counted.kind is Kind.CLASS for counted in self.found) > 1:
            self._add_the_classes()
        self.unchecked = block.ids.index.tolist() if self.total is None else []
        self.counts = self._checked()

    def _of(self, kind: Kind) -> Floats | None:
        return self.found.get(Counted(kind))

    def _at_the_first_age(
        self, where: Flags, text: Callable[[str, int, int], str]
    ) -> dict[int, str]:
        """Make a text for each row in which `where` holds, from its age, row and column."""
        rows = np.flatnonzero(where.any(axis=1))
        cells = zip(rows.tolist(), where[rows].argmax(axis=1).tolist(), strict=True)
        return {row: text(self.block.ages.labels[age], row, age) for row, age in cells}

    def _refuse(self, where: Flags, cause: str, *figures: Floats) -> None:
        """Refuse each population at its first such age. `cause` has {} for each of the figures."""

        def text(label: str, row: int, age: int) -> str:
            return f"age {label}: " + cause.format(*(f"{x[row, age]:,.10g}" for x in figures))

        if causes := self._at_the_first_age(where, text):
            raise PopulationError(causes)

    def _doubt(self, where: Flags, doubt: str) -> None:
        """Record each population's first such age, for which `doubt` has {}."""
        texts = self._at_the_first_age(where, lambda label, *_: doubt.format(label))
        self.blanks |= {self.block.ids.index[row]: text for row, text in texts.items()}

    def _add_the_sexes(self) -> None:
        for kind in (Kind.CHILDREN, Kind.BIRTHS):
            sexes = [x for counted, x in self.found.items() if counted.kind is kind and counted.sex]
            if len(sexes) == 1 and Counted(kind) not in self.found:
                raise InputError(f"{kind.value} are of one sex only; give those of both")
            if sexes:
                self.found.setdefault(Counted(kind), np.sum(sexes, axis=0))

    def _all_women_and_those_asked(self) -> tuple[Floats | None, Floats | None]:
        """Return all the women, if only the ever-married were asked; and those who were asked."""
        women, ever, never = map(self._of, (Kind.WOMEN, Kind.EVER_MARRIED, Kind.NEVER_MARRIED))
        if ever is not None:
            return ever + never if women is None and never is not None else women, ever
        return (None, women) if women is None or never is None else (women, women - never)

    def _without_subtotals(self) -> list[Counted]:
        """List the classes in order. An open class that holds others must be their subtotal."""
        classes = [x for x in self.found if x.kind is Kind.CLASS]
        classes.sort(key=lambda x: (x.children, x.is_open))
        for subtotal in [x for x in classes if x.is_open]:
            if parts := [x for x in classes if x.children >= subtotal.children and x != subtotal]:
                own = np.nan_to_num(self.found[subtotal])
                parts_sum = np.nansum([self.found[x] for x in parts], axis=0)
                cause = f"the class {subtotal.children}+ overlaps others, and is not their sum"
                self._refuse(~np.isclose(own, parts_sum, rtol=ROUNDING), cause)
                classes.remove(subtotal)
        return classes

    def _doubt_the_blanks(self, counts: Floats, numbers: Ints, women: Floats) -> None:
        """Look for a lost figure, which would pass for a zero where no total shows it.

        A class should have a figure if it or a higher one is common, at that age or the one before.
        """
        whole = np.full((len(counts), numbers.max() + 1, counts.shape[2]), np.nan)
        whole[:, numbers] = counts
        from_the_top = np.nan_to_num(whole)[:, ::-1].cumsum(axis=1)[:, ::-1]
        is_common = from_the_top > COMMON * women[:, None]
        is_common[..., 1:] |= is_common[..., :-1].copy()
        is_lost = np.logical_or.reduce((np.isnan(whole) & is_common)[:, min(numbers[0], 1) :], 1)
        if self.stated is None:
            self._doubt(is_lost, "a class has no figure at age {}")
        are_many = (self.not_stated > COMMON * women).any(axis=1, keepdims=True)
        is_blank = np.isnan(self.not_stated) & are_many
        self._doubt(is_blank, "no figure is given for not stated at age {}")

    def _as_numbers_of_women(self, counts: Floats) -> Floats:
        """Multiply out the classes that are shares, and the mean number of children."""
        assert self.total is not None
        factor = self.total / (np.nansum(counts, axis=1) + np.nan_to_num(self.not_stated))
        self.not_stated = self.not_stated * factor
        if (mean := self._of(Kind.MEAN)) is not None:
            self.children = mean * (self.total - np.nan_to_num(self.not_stated))
        return counts * factor[:, None]

    def _add_the_classes(self) -> None:
        """Count the women and children of the classes, and hold them to any totals."""
        classes = self._without_subtotals()
        counts = np.stack([self.found[x] for x in classes], axis=1)
        counts = self._as_numbers_of_women(counts) if self.block.are_shares else counts
        numbers = np.array([x.children for x in classes])
        self.classes = Classes(tuple(numbers.tolist()), classes[-1].is_open)
        self.by_class = np.nan_to_num(counts)
        women = self.by_class.sum(axis=1)
        children = numbers @ self.by_class
        self.slack = np.minimum(ROUNDING * women, len(classes) / 2)
        is_the_sum = np.isclose(self.not_stated, women).all(axis=1, keepdims=True)
        self._refuse(is_the_sum, "the class with no number is the sum of the others; call it total")
        asked = women + np.nan_to_num(self.not_stated)
        if self.children is not None and np.allclose(self.children, asked):
            self.total, self.children = self.children, None  # a total under "children ever born"
        if self.total is None:
            self._doubt_the_blanks(counts, numbers, women)
        if self.stated is not None:
            cause = "the classes add up to {} women, but {} are given as stated"
            self._refuse(np.abs(women - self.stated) > self.slack, cause, women, self.stated)
        self.stated = women

        in_open_class = self.by_class[:, -1] * self.classes.is_open
        if self.children is None:
            self.children, self.in_open_class = children, in_open_class
        slack = ROUNDING_OF_A_MEAN * women if self.block.are_shares else ROUNDING * children
        most = np.where(in_open_class > 0, inf, children + slack)
        fits = (self.children >= children - slack) & (self.children <= most)
        cause = "the classes have {} children, but the total is {}"
        self._refuse(~fits, cause, children, self.children)

    def _check_the_total(self, women: Floats, total: Floats) -> None:
        cause = "the classes add up to {} women, but the total is {}"
        self._refuse(women - total > self.slack, cause, women, total)
        if self.classes.children and self.classes.children[0] > 0:
            cause += "; if the rest are childless, give them a class 0"
        else:
            cause += (
                "; if the rest are not stated, give them a class of their own, and if they were "
                "not asked, add a column of the ever-married women"
            )
        self._refuse(total - women > self.slack, cause, women, total)
        if (apart := np.nanmax(np.abs(total - women), initial=0)) > 1e-6:
            self.notes.append(f"the classes miss their total by up to {apart:.3g}, by rounding")

    def _checked(self) -> ParityCounts:
        """Refuse counts that are missing or cannot all be true, and return the others."""
        not_stated = np.nan_to_num(self.not_stated)
        children = self.children
        women = self.total if self.stated is None else self.stated + not_stated
        if women is None or children is None:
            raise InputError("there are no figures for its classes, or for its women and children")
        everyone = women if self.everyone is None else self.everyone
        cause = "the number of women or of their children is missing"
        self._refuse(np.isnan(everyone + women + children), cause)
        if self.total is not None:
            self._check_the_total(women, self.total)
        cause = "{} women were asked, which is more than all the {}"
        self._refuse(women > everyone + self.slack, cause, women, everyone)
        self._refuse(women <= not_stated, "there are no women whose parity is stated")
        are_means = (children.max(axis=1) <= MOST_CHILDREN) & (women.min(axis=1) > MOST_CHILDREN)
        are_means &= (children % 1).any(axis=1) & (not self.classes.children)
        if are_means.any():
            cause = "the children are per woman already, so `pf` reads them as they are"
            raise PopulationError(dict.fromkeys(np.flatnonzero(are_means).tolist(), cause))
        cause = "{} children are too many for {} women"
        self._refuse(children > MOST_CHILDREN * women, cause, children, women)
        ages = self.block.ages
        births = self._of(Kind.BIRTHS)
        childless = self._of(Kind.CLASS)
        if births is not None:
            is_missing = np.isnan(births) & (ages.start >= 15) & (ages.end <= 50)
            self._refuse(is_missing, "the number of births is missing")
        if self.classes.children[:1] == (0,):
            childless = self.by_class[:, 0]
        if self.classes.children and childless is None:
            raise InputError(
                "the table has no class of childless women, so it gives the means of mothers "
                "alone. Add the women with 0 children"
            )
        return ParityCounts(
            ids=self.block.ids,
            ages=ages,
            classes=self.classes,
            all_women=everyone,
            women=women,
            not_stated=not_stated,
            by_class=self.by_class,
            childless=None if childless is None else np.nan_to_num(childless),
            children=children,
            in_open_class=self.in_open_class,
            births=births,
        )
