"""Holding a choice of rates or other values to the figures, since a word alone settles nothing.

No column is left out, or made a population, for a word alone. Where the figures cannot tell what
it is, the table is refused.
"""

from collections.abc import Sequence
from enum import Enum, auto
from typing import NoReturn

import numpy as np

from ..words import vocabulary as v
from ..words.description import Description, Measure, describe
from ..words.numbers import is_year
from ..words.stray_words import OF_RATES, stray_words
from .choice import Choice
from .parts import Part, names_of
from .subject import Use

# These are ratios of a column's level to that of a column which is kept.
MOST_APART = 20  # between two populations, either way; real totals run from 0.55 to 8.8
MOST_APART_OF_AN_ERROR = 7  # beyond which SE is surely no place; also between numbers of women
MOST_APART_OF_A_TOTAL = 3  # since a group's part of total fertility is five times its rate
LARGEST_ERROR = 0.5
MOST_HEADINGS = 5  # more than these are populations, and not the columns of a calculation
_SIDES = {v.LOWER: (-1,), v.UPPER: (1,), v.DEVIATION: ()}  # of its figure, on which a limit may lie


class Verdict(Enum):
    """What a part that was left out may be."""

    OTHER = auto()  # it is what its label says, or nothing like the figures that are read
    EITHER = auto()
    POPULATION = auto()


def owners_of(part: Part, kept: Sequence[Part]) -> list[Part]:
    """Find the figures that a label is about, as "Kenya SE" is about Kenya."""
    own = set(part.says.qualifier.split())
    is_of_the_only = len(kept) == 1 and part.says.measures <= {Measure.ERROR, Measure.UNSAID}

    def is_about(other: Part) -> bool:
        name = set(other.says.qualifier.split())
        return (
            set() < name <= own
            if other.measure is Measure.UNSAID
            else name <= own or is_of_the_only
        )

    return list(filter(is_about, kept))


def is_not_understood(says: Description) -> bool:
    """Tell whether a label has no word that says what its figures are."""
    if says.measure is not Measure.UNSAID or says.is_about_a_value:
        return False
    is_of_people = says.sex or says.status or says.parity or says.may_be_exposure
    return not (is_of_people or (v.YEARS_LIVED | v.MATERNITY).is_in(says.text))


def _lies_to_one_side(part: Part, other: Part, side: int) -> bool:
    return not (side * (part.profile.means - other.profile.means) < 0).any()


def _judge_an_error(part: Part, kept: Sequence[Part]) -> Verdict:
    """Judge a part labelled as an error, which is small, or as a limit, which keeps its side."""
    owners = owners_of(part, kept)
    sides = next((sides for topic, sides in _SIDES.items() if topic.is_in(part.text)), (-1, 1))
    rivals = [x for x in owners or kept if part.profile.is_like(x.profile, MOST_APART_OF_AN_ERROR)]
    is_small = any(part.profile.level_beside(x.profile) < LARGEST_ERROR for x in rivals)
    is_a_limit = any(_lies_to_one_side(part, x, side) for x in rivals for side in sides)
    by_its_figures = is_a_limit or (is_small and len(sides) != 1)
    by_its_words = bool(owners or part.says.measures - kept[0].says.measures - {Measure.ERROR})
    by_its_words |= not part.says.may_be_a_name
    if not rivals or (by_its_figures and by_its_words):
        return Verdict.OTHER
    return Verdict.EITHER if by_its_figures or by_its_words else Verdict.POPULATION


def _judge(part: Part, kept: Sequence[Part]) -> Verdict:
    says, profile = part.says, part.profile
    are_names = all(other.measure is Measure.UNSAID for other in kept)
    # Totals, flags and codes do not rise and fall with age as fertility does.
    is_misnamed = says.is_about_a_value or says.measure in (Measure.SUMMARY, Measure.CUMULATIVE)
    most_apart = MOST_APART if profile.is_of_fertility else MOST_APART_OF_AN_ERROR
    if is_misnamed and not are_names and any(profile.level_beside(x.profile) > 1 for x in kept):
        most_apart = MOST_APART_OF_A_TOTAL
    if not any(profile.is_like(other.profile, most_apart) for other in kept):
        return Verdict.OTHER
    if is_misnamed and are_names:
        return Verdict.POPULATION
    return Verdict.EITHER if is_misnamed or are_names or is_not_understood(says) else Verdict.OTHER


def _ask_about(choice: Choice, sure: list[Part], doubtful: list[Part]) -> NoReturn:
    every = [part for part in choice.parts if part in sure + doubtful]
    raise choice.refusal(
        f"the figures under {names_of(doubtful)} could be other populations, or something else",
        choice.way("to leave them out", {Use.VALUES: [x for x in every if x in sure]}),
        choice.way("to read them too", {Use.VALUES: every}),
        choice.way("to read them alone", {Use.VALUES: doubtful}),
    )


def _without_counts(unsaid: list[Part]) -> list[Part]:
    """Tell the schedules from the women and births beside them, where the labels say nothing."""
    if not 1 < len(unsaid) <= MOST_HEADINGS or any(is_year(part.text) for part in unsaid):
        return unsaid
    women = [part.profile.means for part in unsaid if part.profile.is_of_women]
    kept = [x for x in unsaid if not (x.profile.is_of_women or x.profile.rises)]

    def are_births(part: Part) -> bool:
        expected = [np.nansum(x.profile.means * women[0]) for x in kept if women and x is not part]
        births = np.nansum(part.profile.means) * np.array([[1], [1e3], [1e4]])
        return bool(np.isclose(expected, births, rtol=0.03).any())

    return [x for x in kept if not are_births(x)] if any(x.profile.falls for x in kept) else unsaid


def _surely_fertility(kept: list[Part], every: list[Part]) -> list[Part]:
    """Keep the rates that are of fertility by their labels, or all if none stands out."""
    if any(part.measure is not Measure.RATE for part in kept):
        years = [part for part in every if is_year(part.text)]
        return years if len(years) > 1 else kept
    plain = [part for part in kept if not stray_words(part.text, OF_RATES)]
    named = [
        x for x in kept if (x.says.of_fertility or x.says.of_births) and not v.ALTERED.is_in(x.text)
    ]
    if not named and (not plain or any(x.says.total for x in plain)):  # rate_total, rate_urban
        return kept
    return list(dict.fromkeys(named + plain))


def _only_figures(choice: Choice) -> list[Part]:
    """Choose the figures to read when no label names them.

    Errors or limits would not be given alone. Under a title of rates, any label may be a name.
    """
    context = choice.parts[0].tidy.context
    if not context.age_heading or describe(context.title).mentions(Measure.RATE):
        return choice.free
    falling = [part for part in choice.free if choice.subject.is_fertility and part.profile.falls]
    return [x for x in falling if x.measure is Measure.SUMMARY] or [
        x for x in falling if x.says.may_be_a_name
    ]


def settle_the_values(choice: Choice) -> None:
    """Take back the values that were wrongly left out, and ask about any that are in doubt."""
    kept = choice.uses.get(Use.VALUES, [])
    is_fertility = choice.subject.is_fertility
    others = choice.others
    if not kept:
        kept, others = _only_figures(choice), []
    elif is_fertility and kept == choice.having(Measure.UNSAID):
        kept = _without_counts(kept)
    verdicts = {
        x: _judge_an_error(x, kept) if x.measure is Measure.ERROR else _judge(x, kept)
        for x in others
        if is_fertility or (x.measure is Measure.ERROR and x.says.may_be_a_name)
    }
    doubtful = [part for part in verdicts if verdicts[part] is Verdict.EITHER]
    if len(kept) == 1 and len(doubtful) == 2 and kept[0].measure is not Measure.UNSAID:
        lower, upper = sorted(doubtful, key=lambda part: part.profile.peak)
        if _lies_to_one_side(lower, kept[0], -1) and _lies_to_one_side(upper, kept[0], 1):
            doubtful = []  # they are its limits
    if is_fertility and not choice.is_selected(kept):
        sure = set(_surely_fertility(kept, choice.parts))
        doubtful += [part for part in kept if part not in sure]
        kept = [part for part in choice.parts if part in sure]
    found = [part for part in verdicts if verdicts[part] is Verdict.POPULATION]
    if doubtful:
        _ask_about(choice, kept + found, doubtful)
    for part in found:
        part.text = ""  # since its words mean nothing here
    choice.uses[Use.VALUES] = kept + found
