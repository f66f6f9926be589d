"""One population's women by number of children ever born, added up and checked."""

from collections.abc import Sequence
from enum import Enum
from math import inf
from typing import NamedTuple

import numpy as np

from ..common import Flags, Floats, InputError, Ints
from .ages import AgeError, Label, age_groups, group_label

ROUNDING = 0.005  # the most of a total by which rounded or weighted counts may miss it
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
    `years` is any span that their heading gives.
    """

    label: str
    counted: Counted | None
    beside: Counted | None
    by_age: dict[Label, float]
    years: float | None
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
    years: float | None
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


def counts_of(every: Sequence[Figures]) -> ParityCounts:
    ages, start, end, overlapping = _age_groups(every)
    labels = [
        f"{low}+" if label.age and label.age.end == inf and high > 50 else group_label(low, high)
        for label, low, high in zip(ages, start, end, strict=True)
    ]

    def refuse(where: Flags, cause: str, *figures: Floats) -> None:
        if where.any():
            i = int(where.argmax())
            raise InputError(
                f"age {labels[i]}: " + cause.format(*(f"{x[i]:,.10g}" for x in figures))
            )

    found = _by_what_they_count(every, ages)
    notes = [f"left out ages that overlap others: {', '.join(overlapping)}"] if overlapping else []
    doubts = []
    kinds = Kind.WOMEN, Kind.STATED, Kind.NOT_STATED, Kind.CHILDREN, Kind.BIRTHS
    total, stated, not_stated, children, births = (found.get(Counted(kind)) for kind in kinds)
    childless, open_class, in_open_class = found.get(Counted(Kind.CLASS)), None, np.zeros(len(ages))
    unstated = np.nan_to_num(in_open_class if not_stated is None else not_stated)
    slack = np.zeros(len(ages))

    if sum(x.kind is Kind.CLASS for x in found) > 1:
        classes = _classes(found)
        counts, numbers = (
            np.array([found[x] for x in classes]),
            np.array([x.children for x in classes]),
        )
        in_classes, least = np.nansum(counts, axis=0), numbers @ np.nan_to_num(counts)
        slack = np.minimum(ROUNDING * in_classes, len(classes) / 2)
        if stated is not None:
            cause = "the classes add up to {} women, but {} are given as stated"
            refuse(np.abs(in_classes - stated) > slack, cause, in_classes, stated)
        elif total is None and (empty := _empty_cells(counts, numbers, in_classes)).any():
            doubts.append(
                f"a class has no figure at age {labels[empty.argmax()]}, and is taken as 0"
            )
        lacking = np.isnan(unstated if not_stated is None else not_stated)
        if total is None and lacking.any() and (unstated > COMMON * in_classes).any():
            doubts.append(f"no figure is given for not stated at age {labels[lacking.argmax()]}")
        if (unstated > 0).all() and np.allclose(unstated, in_classes):
            raise InputError("the class that has no number is the sum of the others; call it total")
        if children is not None and np.allclose(children, in_classes + unstated):
            total, children = children, None  # a total under "children ever born"
        if classes[-1].is_open:
            open_class, in_open_class = classes[-1], np.nan_to_num(counts[-1])
        if children is not None:
            most = np.where(in_open_class > 0, inf, least * (1 + ROUNDING))
            fits = (children >= least * (1 - ROUNDING)) & (children <= most)
            refuse(~fits, "the classes have {} children, but the total is {}", least, children)
            open_class, in_open_class = None, 0 * in_open_class
        has_its_own, stated = stated is not None, in_classes
        children = least if children is None else children
        if not_stated is None and not has_its_own:
            not_stated = unstated
    if children is None or (total is None and stated is None):
        raise InputError(
            "found no classes 0, 1, 2 and so on of children ever born, nor women beside their "
            "total children; --header-row and --value-column say where they are"
        )
    if total is not None and stated is not None and not_stated is None:
        unstated = (total - stated).clip(min=0)
    women = total if stated is None else stated + unstated
    assert women is not None
    refuse(np.isnan(women + children), "the number of women or of their children is missing")
    if total is not None:
        cause = "the classes add up to {} women, but the total is {}"
        advice = "; if the rest are not stated, give them a class of their own"
        refuse(women - total > slack, cause, women, total)
        refuse(total - women > slack, cause + advice, women, total)
        if (apart := np.nanmax(np.abs(total - women), initial=0)) > 1e-6:
            notes.append(f"the classes miss their total by up to {apart:.3g}, as rounding would")
    refuse(women <= unstated, "there are no women whose parity is stated")
    refuse(children > 20 * women, "{} children are too many for {} women", children, women)
    if births is not None:
        refuse(np.isnan(births) & (start >= 15) & (end <= 50), "the number of births is missing")
    years = next(
        (x.years for x in every if x.years and Kind.BIRTHS in (x.beside or x.counted or ())), None
    )
    childless = None if childless is None else np.nan_to_num(childless)
    return ParityCounts(
        labels,
        start,
        end,
        women,
        unstated,
        childless,
        children,
        open_class,
        in_open_class,
        births,
        years,
        notes,
        doubts,
    )
