"""The rule that a stray word never changes a number.

"Births" is in "Twin births", and "10,000 women" is in "a survey of 10,000 women". A word that is
found in a text says what some figures are only if

1. the rest of the text is accounted for: it has only words that go with that use, dates, and the
   name of one of several populations; or
2. the figures confirm it by arithmetic; or
3. the user has named the column.

This module judges the first condition, and words the refusal of a decision that rests on less.
"""

from collections.abc import Iterable
from functools import reduce
from operator import or_

from ...messages.notes import some_of
from . import vocabulary as v
from .marital_status import STATUS_WORDS, without_status
from .topics import Topic, words


def _any_of(*topics: Topic) -> Topic:
    return reduce(or_, topics)


_OF_TIME = _any_of(
    v.YEARS, v.YEAR, v.MONTHS, v.SHORT_MONTHS, v.LATEST, v.CENSUS, v.AROUND_A_SPAN, v.UNTIL,
    *v.NUMBER_WORDS.values(), *v.EACH_MONTH, *v.PERIODS.values(),
)  # fmt: skip
_OF_SIZE = _any_of(
    v.SUM, v.COUNT, v.VALUE, v.UNIT, v.PERSONS, v.IN_UNITS_OF, v.FOR_EACH, v.AVERAGE,
    *v.ROUND_NUMBERS.values(), *v.BASES.values(),
)  # fmt: skip
_ANYWHERE = _any_of(_OF_TIME, _OF_SIZE, v.AGE, v.AGE_FILLER, v.FILLER, v.AND, v.ORDINARY)
_WOMEN = _any_of(v.WOMEN, v.FEMALE, v.MOTHERS)
_CHILDREN = _any_of(v.CHILDREN, v.BORN_ALIVE, v.DAUGHTERS, v.SONS, v.MEN, v.BOTH_SEXES)
_SHARES = v.PERCENTAGE | v.PROPORTION

# The words that go with each use of a column.
OF_WOMEN = _any_of(
    _ANYWHERE, _WOMEN, v.POPULATION, v.PERSON_YEARS, v.PERSON_MONTHS, v.DENOMINATOR, v.YEARS_LIVED,
    v.SURVIVORS, v.MEN, v.BOTH_SEXES, v.OF_WHICH,
)  # fmt: skip
OF_BIRTHS = _any_of(_ANYWHERE, _WOMEN, _CHILDREN, v.BIRTHS, v.AT_BIRTH, v.EVENTS)
OF_RATES = _any_of(OF_BIRTHS, OF_WOMEN, _SHARES, v.FERTILITY, v.ASFR, v.RATE, v.SPECIFIC)
OF_A_UNIT = _any_of(
    _OF_SIZE, _WOMEN, _SHARES, v.AGE, v.SPECIFIC, v.FILLER, v.AND, v.BIRTHS, v.POPULATION,
    v.PERSON_YEARS, v.FERTILITY, v.ASFR, v.RATE,
)  # fmt: skip
OF_PARITIES = _any_of(
    OF_BIRTHS, v.PARITY, v.CEB, v.EVER_BORN, v.MEAN_PARITY, v.CUMULATIVE, v.STATED, v.OF_A_CLASS
)
OF_NOT_STATED = _any_of(
    _ANYWHERE, _WOMEN, v.NOT_STATED, v.NO_ANSWER, v.STATED, v.OF_A_CLASS, v.EVER_BORN, v.AN_ANSWER
)
OF_MARRIAGES = _any_of(
    OF_WOMEN, _SHARES, v.RATE, v.MARRIAGES, v.EVENTS, v.UNION, v.NOT_STATED, v.NO_ANSWER,
    v.NO_STATUS, v.CUMULATIVE, v.MEN, v.OR, v.LINK, v.FIRST, v.KIND_OF_UNION,
    v.INCLUDING,
)  # fmt: skip


def _proper(text: str) -> list[str]:
    """List the words of a text, without its figures and initials."""
    return [word for word in text.split() if len(word) > 1 and not word.isdecimal()]


def stray_words(text: str, of_its_use: Topic, but_for_status: bool = True) -> list[str]:
    """List the words of a text that do not go with its use.

    A marital status is no stray word, unless `but_for_status` is false.
    """
    if of_its_use.single_words.issuperset(_proper(words(text))):  # as most headings are
        return []
    if not but_for_status:
        return _proper(of_its_use.removed_from(text))
    return _proper(without_status((of_its_use | STATUS_WORDS).removed_from(text)))


def is_accounted_for(text: str, of_its_use: Topic, beside: Iterable[str] = ()) -> bool:
    """Tell whether a text has no stray words, other than the name of its population.

    Such a name is also in one of the headings `beside` it, which are those of the other uses.
    """
    strays = set(stray_words(text, of_its_use))
    return not strays or any(strays <= set(words(other).split()) for other in beside)


def may_not_be(text: str, use: str, of_its_use: Topic) -> str:
    """Word the refusal of a heading that would be given a use although it has stray words."""
    strays = some_of(stray_words(text, of_its_use, but_for_status=False), 4, " ")
    return f"the figures under {text!r} may not be {use}, since that heading also says {strays!r}"
