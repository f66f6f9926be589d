"""Finding each column of births its own women, and adding up boys and girls."""

import re
from collections.abc import Sequence

import numpy as np

from ...observed.ages import EDGES
from ..words import vocabulary as v
from ..words.description import Measure, Sex, without_sex
from ..words.marital_status import Status
from ..words.numbers import is_year
from ..words.stray_words import OF_BIRTHS, stray_words
from ..words.topics import words
from .choice import Choice, could_be_women
from .parts import Part, names_of
from .rivals import MOST_APART_OF_AN_ERROR, is_not_understood, owners_of
from .subject import Use

MOST_YEARS_APART = 1.5  # of the mean ages; births by age of father are about 3 years later


def _own_words(parts: Sequence[Part]) -> list[frozenset[str]]:
    """Return the words of each label that the others do not all have."""
    each = [frozenset(v.FILLER.removed_from(part.text).split()) for part in parts]
    shared = frozenset.intersection(*each)
    return [own - shared for own in each]


def _matched(ours: Sequence[object], theirs: Sequence[object], others: list[Part]) -> list[Part]:
    """Return the one of the others that has each of our keys, or none unless each has just one."""
    with_key = dict(zip(theirs, others, strict=True))
    is_clear = (
        len(with_key) == len(others) and len(set(ours)) == len(ours) and set(ours) <= set(theirs)
    )
    return [with_key[key] for key in ours] if is_clear else []


def _by_their_words(births: list[Part], women: list[Part]) -> list[Part]:
    """Pair "Births, Urban" with "Mid-year population, Urban", and marital births with wives."""
    if births[1:] and (by_names := _matched(_own_words(births), _own_words(women), women)):
        return by_names
    ours, theirs = ([part.says.whose for part in parts] for parts in (births, women))
    return _matched(ours, theirs, women)


def partners_of(choice: Choice, use: Use) -> list[Part]:
    """Return the part of one use that goes with each part of the main one.

    If the words do not pair them, repeated labels and those that the user has named go in order.
    """
    main = choice.uses[choice.main]
    others = choice.uses[use]
    if len(others) == 1 or all(np.array_equal(x.figures, others[0].figures, True) for x in others):
        return others[:1] * len(main)
    found = _by_their_words(main, others)
    if found and (use is not Use.SECOND_MEASURE or len(others) == len(main)):
        return found
    are_repeats = len({x.text for x in main}) == len({x.text for x in others}) == 1
    if len(main) == len(others) and (are_repeats or use in choice.stated):
        return others
    second = choice.subject.second_measure
    what = second.what if second and use is Use.SECOND_MEASURE else "exposure"
    cause = f"{others[0].name!r} and {others[1].name!r} could both be the {what}"
    if use is Use.EXPOSURE and main[1:]:
        in_order = choice.way("if they pair up in this order", {Use.EVENTS: main, use: others})
        raise choice.refusal(
            f"{cause} of {main[0].name!r}. Give --births-column the columns of births, and "
            "--exposure-column the women of each, in the same order",
            in_order if len(main) == len(others) else None,
        )
    if use is Use.EXPOSURE:
        cause += (
            ". For women at both ends of a period, add a column of their mean, and give --years"
        )
    raise choice.refusal(cause, *(choice.way(f"if {x.name!r} are", {use: [x]}) for x in others))


def _of_each_sex(parts: Sequence[Part]) -> list[Part]:
    """Find the girls, the boys and any of unknown sex. Beside boys, "mujeres" are girls."""
    boys = [x for x in parts if x.says.sex_of_child is Sex.MEN]
    girls = [x for x in parts if (x.says.sex_of_child or x.says.sex) is Sex.WOMEN and x not in boys]
    if not len(boys) == len(girls) == 1 or without_sex(boys[0].text) != without_sex(girls[0].text):
        return []
    return girls + boys + [part for part in parts if v.NOT_STATED.is_in(part.text)]


def add_the_sexes(choice: Choice) -> None:
    """Mark the boys to be added to the girls, where a use has just those."""
    for use, parts in choice.read.items():
        by_sex = _of_each_sex(parts)
        are_children = by_sex and (use is Use.EVENTS or by_sex[1].says.parity)
        if are_children and len(by_sex) == len(parts) and not choice.is_selected(parts):
            girls, boys = (
                np.average(EDGES[:-1], weights=np.nan_to_num(x.profile.means) + 1e-9)
                for x in by_sex[:2]
            )
            if abs(girls - boys) < MOST_YEARS_APART and len(choice.uses.get(Use.EXPOSURE, ())) < 2:
                choice.uses[use], choice.added[use] = by_sex[:1], by_sex[1:]


def _births_of_the_women(choice: Choice, births: list[Part], women: Part) -> list[Part]:
    """Choose, of several columns of births, those that the one column of women have had."""
    by_sex = _of_each_sex(births)
    whole = [
        part
        for part in births
        if not (part.says.sex_of_child or part in by_sex or stray_words(part.text, OF_BIRTHS))
        if part.says.whose[1] in (Status.ANY, women.says.status)
    ]
    years = {tuple(filter(is_year, words(part.text).split())) for part in whole}
    theirs = set(words(women.text).split())
    named = [x for x, own in zip(births, _own_words(births), strict=True) if set() < own <= theirs]
    are_numbered = not whole[1:] or all(re.search(r"\d", part.text) for part in whole[1:])
    has_versions = any(v.ALTERED.is_in(part.text) for part in births) or not are_numbered
    if len(years) == 1 and not (has_versions or (len(named) == 1 and not named[0].says.total)):
        return whole
    if by_sex and not whole:
        return by_sex
    every = list(filter(could_be_women, choice.parts))
    in_order = choice.way(
        "if each has its own women, in this order", {Use.EVENTS: births, Use.EXPOSURE: every}
    )
    raise choice.refusal(
        f"the births under {names_of(births)} would all be divided by {women.text!r}, which may "
        "not be the women of each",
        in_order if len(every) == len(births) else None,
        choice.way("to read only the first", {Use.EVENTS: births[:1]}),
        choice.way("to read only the last", {Use.EVENTS: births[-1:]}),
        choice.way("if they are the women of all", {Use.EVENTS: births}),
    )


def settle_the_counts(choice: Choice) -> None:
    """Settle which births and women are read, or ask, where others stand beside them."""
    births = choice.uses[Use.EVENTS]
    women = choice.uses[Use.EXPOSURE]
    others = choice.others
    other_women = [x for x in others if could_be_women(x) and x.profile.is_of_women]
    # "Births SE" and "Women SE" may be those of Sweden.
    named_so = [
        part
        for part in others
        if part.says.mentions(Measure.EVENTS)
        and part.measure not in (Measure.EVENTS, Measure.SHARE)
        if part.profile.falls and not owners_of(part, births)
    ]
    for every in (births + named_so, births):
        each = _by_their_words(every, women + other_women)
        if each[1:] and set(each) - set(women):
            if Use.EXPOSURE in choice.stated:
                raise choice.refusal(
                    f"{names_of(births)}: each has women of its own. Give --exposure-column one "
                    "column for each of births, or choose with --births-column"
                )
            choice.uses |= {Use.EVENTS: every, Use.EXPOSURE: each}
            return
    named_so = [x for x in named_so if x.says.may_be_a_name or x.measure is Measure.SUMMARY]
    if named_so and Use.EXPOSURE not in choice.stated:
        raise choice.refusal(
            f"the figures under {names_of(named_so)} could be births too",
            choice.way("to leave them out", {Use.EVENTS: births, Use.EXPOSURE: women}),
        )
    is_plain = women[0].measure is Measure.EXPOSURE or Use.EXPOSURE in choice.stated
    rivals = [
        part
        for part in others
        if is_not_understood(part.says) and not is_plain
        if part.profile.is_like(women[0].profile, MOST_APART_OF_AN_ERROR)
    ]
    if rivals:
        ways = (choice.way(f"if {names_of([x])} are", {Use.EXPOSURE: [x]}) for x in women + rivals)
        raise choice.refusal(f"{names_of(women + rivals)} could each be the women", *ways)
    if births[1:] and not (women[1:] or choice.is_selected(births)):
        choice.uses[Use.EVENTS] = _births_of_the_women(choice, births, women[0])
