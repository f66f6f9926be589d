"""One population's women by number of children ever born, added up and checked."""

from collections.abc import Sequence
from enum import Enum
from math import inf
from typing import NamedTuple

import numpy as np

from ..common import Flags, Floats, InputError, Ints
from .ages import AgeError, Label, age_groups, group_label

ROUNDING = 0.005  # the most of a total by which rounded or weighted counts may miss it
MOST_CHILDREN = 20  # per woman
COMMON = 0.01  # of the women; below a class as large as this, no class is empty by chance


class Kind(Enum):
    CLASS = "the women with one number of children"
    NOT_STATED = "the women whose parity is not stated"
    STATED = "the women whose parity is stated"
    WOMEN = "all the women"
    CHILDREN = "the children ever born"
    BIRTHS = "the recent births"
    OTHER = "something else"


class Counted(NamedTuple):
    """A class has a number of `children`, or at least that many if it `is_open`."""

    kind: Kind
    children: int = 0
    is_open: bool = False
    sex: str = ""  # of the children, if they are of one


class Figures(NamedTuple):
    """The counts under one label.

    In a long table, `beside` is set if they are the births or the children of that label's women.
    """

    label: str
    counted: Counted | None
    beside: Counted | None
    by_age: dict[Label, float]
    fault: str = ""


class ParityCounts(NamedTuple):
    """By age group. `children` count an open class at its lowest number, unless they were given.

    `in_open_class` are the women for whom that was done.
    """

    labels: list[str]
    start: Ints
    end: Ints
    women: Floats
    not_stated: Floats
    childless: Floats | None
    children: Floats
    open_class: Counted | None
    in_open_class: Floats
    births: Floats | None
    notes: list[str]
    doubts: list[str]


def _age_groups(every: Sequence[Figures]) -> tuple[list[Label], Ints, Ints, list[str]]:
    """Return the groups that are used, and the labels of those that overlap them."""
    labels = list(dict.fromkeys(label for one in every for label in one.by_age))
    try:
        order, start, end = age_groups(labels)
    except AgeError as error:
        raise InputError(str(error)) from None
    others = [label.text for i, label in enumerate(labels) if i not in order]
    return [labels[i] for i in order], np.array(start), np.array(end), others


def _by_what_they_count(every: Sequence[Figures], ages: list[Label]) -> dict[Counted, Floats]:
    """Births or children that are given class by class are added up, and so are boys and girls."""
    found: dict[Counted, Floats] = {}
    beside: dict[Counted, list[Floats]] = {}
    labels: dict[Counted, str] = {}
    for one in every:
        if one.fault:
            raise InputError(one.fault)
        if one.counted is None:
            raise InputError(
                f"{one.label!r} is not understood as a number of children. Write it like 3, 10+, "
                "total or not stated; or give it to --missing if it means not stated"
            )
        counts = np.array([one.by_age.get(age, np.nan) for age in ages])
        if one.beside and one.counted.kind is not Kind.WOMEN:
            beside.setdefault(one.beside, []).append(counts)
        elif one.beside or one.counted.kind is not Kind.OTHER:
            counted = one.beside or one.counted
            if counted in found and counted.kind is Kind.NOT_STATED:
                counts = np.nansum([counts, found[counted]], axis=0)
            elif counted in found and not np.array_equal(found[counted], counts, equal_nan=True):
                raise InputError(
                    f"{labels[counted]!r} and {one.label!r} could both be {counted.kind.value}; "
                    "--value-column names the columns to read"
                )
            found[counted], labels[counted] = counts, one.label
    for counted, each in beside.items():
        highest = np.fmax.reduce(each)
        is_repeated = np.array_equal(highest, np.fmin.reduce(each), equal_nan=True)
        if np.isnan(found.get(counted, np.nan)).all():
            found[counted] = highest if is_repeated else np.nansum(each, axis=0) + 0 * highest
    for kind in (Kind.CHILDREN, Kind.BIRTHS):
        sexes = [x for counted, x in found.items() if counted.kind is kind and counted.sex]
        if len(sexes) == 1 and Counted(kind) not in found:
            raise InputError(f"{kind.value} are of one sex only; give those of both")
        if sexes:
            found.setdefault(Counted(kind), np.sum(sexes, axis=0))
    return found


def _classes(found: dict[Counted, Floats]) -> list[Counted]:
    """An open class that holds others is their subtotal, if the last class is open too."""
    classes = sorted((x for x in found if x.kind is Kind.CLASS), key=lambda x: x[1:3])
    for subtotal in [x for x in classes[:-1] if x.is_open] + classes[-1:] * classes[-1].is_open:
        parts = [x for x in classes if x.children >= subtotal.children and x != subtotal]
        if parts:
            parts_sum = np.nansum([found[x] for x in parts], axis=0)
            if not np.allclose(np.nan_to_num(found[subtotal]), parts_sum, rtol=ROUNDING):
                raise InputError(
                    f"the class {subtotal.children}+ overlaps others, and is not their sum"
                )
            classes.remove(subtotal)
    return classes


def _empty_cells(counts: Floats, numbers: Ints, everyone: Floats) -> Flags:
    """Find the ages at which a class is blank or absent, although a higher one is common."""
    whole = np.full((numbers.max() + 1, counts.shape[1]), np.nan)
    whole[numbers] = counts
    above = np.nan_to_num(whole)[::-1].cumsum(axis=0)[::-1]
    return np.asarray((np.isnan(whole) & (above > COMMON * everyone)).any(axis=0))


class _Adder:
    """Adds up one population's figures, and keeps what must be said of them."""

    def __init__(self, found: dict[Counted, Floats], labels: list[str]) -> None:
        self.found, self.labels = found, labels
        self.total, self.stated = found.get(Counted(Kind.WOMEN)), found.get(Counted(Kind.STATED))
        self.children = found.get(Counted(Kind.CHILDREN))
        self.slack, self.in_open_class = np.zeros((2, len(labels)))
        self.not_stated = found.get(Counted(Kind.NOT_STATED), np.zeros(len(labels)))
        if Counted(Kind.NOT_STATED) not in found and not (
            self.total is None or self.stated is None
        ):
            self.not_stated = (self.total - self.stated).clip(min=0)
        self.open_class: Counted | None = None
        self.notes: list[str] = []
        self.doubts: list[str] = []

    def refuse(self, where: Flags, cause: str, *figures: Floats) -> None:
        """`cause` has {} for each of the figures at the first such age."""
        if where.any():
            i = int(where.argmax())
            cause = cause.format(*(f"{x[i]:,.10g}" for x in figures))
            raise InputError(f"age {self.labels[i]}: {cause}")

    def _doubt_the_blanks(self, counts: Floats, numbers: Ints, women: Floats) -> None:
        """With no total, a lost figure would pass for a zero."""
        if self.stated is None and (empty := _empty_cells(counts, numbers, women)).any():
            age = self.labels[empty.argmax()]
            self.doubts.append(f"a class has no figure at age {age}, and is taken as 0")
        if (empty := np.isnan(self.not_stated)).any() and (self.not_stated > COMMON * women).any():
            age = self.labels[empty.argmax()]
            self.doubts.append(f"no figure is given for not stated at age {age}")

    def add_the_classes(self) -> None:
        classes = _classes(self.found)
        counts = np.array([self.found[x] for x in classes])
        numbers = np.array([x.children for x in classes])
        women, children = np.nansum(counts, axis=0), numbers @ np.nan_to_num(counts)
        self.slack = np.minimum(ROUNDING * women, len(classes) / 2)
        if np.allclose(self.not_stated, women):
            raise InputError("the class that has no number is the sum of the others; call it total")
        everyone = women + np.nan_to_num(self.not_stated)
        if self.children is not None and np.allclose(self.children, everyone):
            self.total, self.children = self.children, None  # a total under "children ever born"
        if self.total is None:
            self._doubt_the_blanks(counts, numbers, women)
        if self.stated is not None:
            cause = "the classes add up to {} women, but {} are given as stated"
            self.refuse(np.abs(women - self.stated) > self.slack, cause, women, self.stated)
        self.stated = women

        in_open_class = np.nan_to_num(counts[-1]) * classes[-1].is_open
        if self.children is None:
            self.children, self.in_open_class = children, in_open_class
            self.open_class = classes[-1] if classes[-1].is_open else None
        most = np.where(in_open_class > 0, inf, children * (1 + ROUNDING))
        fits = (self.children >= children * (1 - ROUNDING)) & (self.children <= most)
        cause = "the classes have {} children, but the total is {}"
        self.refuse(~fits, cause, children, self.children)

    def women_and_children(self) -> tuple[Floats, Floats]:
        not_stated = np.nan_to_num(self.not_stated)
        women = self.total if self.stated is None else self.stated + not_stated
        if women is None or self.children is None:
            raise InputError(
                "found no classes 0, 1, 2 and so on of children ever born, nor women beside their "
                "total children; --header-row and --value-column say where they are"
            )
        is_missing = np.isnan(women + self.children)
        self.refuse(is_missing, "the number of women or of their children is missing")
        if self.total is not None:
            cause = "the classes add up to {} women, but the total is {}"
            self.refuse(women - self.total > self.slack, cause, women, self.total)
            cause += "; if the rest are not stated, give them a class of their own"
            self.refuse(self.total - women > self.slack, cause, women, self.total)
            if (apart := np.nanmax(np.abs(self.total - women), initial=0)) > 1e-6:
                self.notes.append(f"the classes miss their total by up to {apart:.3g}, by rounding")
        self.refuse(women <= not_stated, "there are no women whose parity is stated")
        if 0 < self.children.max() <= MOST_CHILDREN < women.min() and (self.children % 1).any():
            raise InputError("the children are per woman already, so `pf` reads them as they are")
        cause = "{} children are too many for {} women"
        self.refuse(self.children > MOST_CHILDREN * women, cause, self.children, women)
        return women, self.children


def counts_of(every: Sequence[Figures]) -> ParityCounts:
    ages, start, end, overlapping = _age_groups(every)
    labels = [
        f"{low}+" if label.age and label.age.end == inf and high > 50 else group_label(low, high)
        for label, low, high in zip(ages, start, end, strict=True)
    ]
    found = _by_what_they_count(every, ages)
    adder = _Adder(found, labels)
    if overlapping:
        adder.notes.append(f"left out ages that overlap others: {', '.join(overlapping)}")
    if sum(x.kind is Kind.CLASS for x in found) > 1:
        adder.add_the_classes()
    women, children = adder.women_and_children()
    births, childless = found.get(Counted(Kind.BIRTHS)), found.get(Counted(Kind.CLASS))
    if births is not None:
        is_missing = np.isnan(births) & (start >= 15) & (end <= 50)
        adder.refuse(is_missing, "the number of births is missing")
    return ParityCounts(
        labels=labels,
        start=start,
        end=end,
        women=women,
        not_stated=np.nan_to_num(adder.not_stated),
        childless=None if childless is None else np.nan_to_num(childless),
        children=children,
        open_class=adder.open_class,
        in_open_class=adder.in_open_class,
        births=births,
        notes=adder.notes,
        doubts=adder.doubts,
    )
