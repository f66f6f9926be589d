"""What a heading or a label counts, in a table of women by their number of children."""

import re
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from . import vocabulary as v
from .description import Measure, Parity, Total, describe
from .marital_status import Status
from .numbers import is_missing
from .stray_words import OF_BIRTHS, OF_NOT_STATED, OF_PARITIES, OF_WOMEN, stray_words
from .topics import Topic, words

HIGHEST_CLASS = 40  # a higher number is a code
_AROUND_A_NUMBER = v.OF_A_CLASS | v.WOMEN | v.FILLER | v.AND | v.OR | v.OR_MORE | v.OVER


class Kind(Enum):
    """What a column or a row counts. Each value says so in words."""

    CLASS = "the women with one number of children"
    NOT_STATED = "the women whose parity is not stated"
    STATED = "the women whose parity is stated"
    WOMEN = "all the women"
    EVER_MARRIED = "the ever-married women"
    NEVER_MARRIED = "the never-married women"
    CHILDREN = "the children ever born"
    MEAN = "the mean number of children"
    BIRTHS = "the recent births"
    OTHER = "something else"


OPTIONS = {
    Kind.WOMEN: "exposure_column",
    Kind.EVER_MARRIED: "exposure_column",
    Kind.CHILDREN: "children_column",
    Kind.NOT_STATED: "not_stated_column",
    Kind.BIRTHS: "births_column",
}
_OWN_WORDS = {
    Kind.CLASS: OF_PARITIES | v.CHILDLESS | _AROUND_A_NUMBER | Topic(", ".join(v.SPELT_OUT)),
    Kind.NOT_STATED: OF_NOT_STATED,
    Kind.STATED: OF_NOT_STATED,
    Kind.WOMEN: OF_WOMEN,
    Kind.EVER_MARRIED: OF_WOMEN | v.EVER_MARRIED,
    Kind.NEVER_MARRIED: OF_WOMEN | v.NEVER_MARRIED | v.MARRIED,
    Kind.BIRTHS: OF_BIRTHS,
}
_OF_A_STATUS = {Status.EVER_MARRIED: Kind.EVER_MARRIED, Status.NEVER_MARRIED: Kind.NEVER_MARRIED}


class Counted(NamedTuple):
    """What is counted. A class has so many `children`, or at least that many if it `is_open`."""

    kind: Kind
    children: int = 0
    is_open: bool = False
    sex: str = ""  # of the children, if they are of one


FIRST_CLASSES = [Counted(Kind.CLASS, children) for children in range(3)]


def class_in(text: str) -> Counted | None:
    """Read a number of children, such as 3, "none" or "10+"."""
    number = (
        "0" if v.CHILDLESS.is_in(text) else _AROUND_A_NUMBER.removed_from(text.removesuffix(".0"))
    )
    number = str(v.SPELT_OUT.index(number)) if number in v.SPELT_OUT else number
    if (
        not re.fullmatch(r"\d\d?", number)
        or int(number) > HIGHEST_CLASS
        or text.startswith(("-", "<"))
    ):
        return None
    is_above = v.OVER.begins(text) or bool(re.search(">(?!=)", text))
    has_a_sign = bool(re.search(r"[+≥>]|^X\d+\.$", text))  # R writes 10+ as X10.
    is_open = is_above or has_a_sign or v.OR_MORE.is_in(text)
    return Counted(Kind.CLASS, int(number) + is_above, is_open)


def number_in(text: str) -> int | None:
    """Return the one number that a text has, in any language, if it could be a class."""
    numbers = [int(word) for word in words(text).split() if word.isdecimal()]
    return numbers[0] if len(numbers) == 1 and numbers[0] <= HIGHEST_CLASS else None


@lru_cache(maxsize=4096)
def counted_under(text: str) -> Counted | None:
    """Say what the words of a text point to, or return None if they are not understood."""
    says = describe(text)
    if found := class_in(text):
        return found
    if says.is_about_a_value or says.mentions(Measure.SHARE):
        return Counted(Kind.OTHER)
    if says.parity is Parity.MEAN or v.AVERAGE.is_in(text):
        is_of_others = v.NOT_EVER_BORN.is_in(text)
        return Counted(Kind.OTHER if is_of_others else Kind.MEAN)
    if says.base or says.mentions(Measure.RATE, Measure.SUMMARY):
        return Counted(Kind.OTHER)
    if says.parity or says.measure is Measure.EVENTS:
        kind = Kind.CHILDREN if says.parity else Kind.BIRTHS
        return Counted(kind, sex=says.sex_of_child.name if says.sex_of_child else "")
    if is_missing(text) or (v.NOT_STATED | v.NO_ANSWER).is_in(text) or "unstated" in text.lower():
        return Counted(Kind.NOT_STATED)
    if v.STATED.is_in(text):
        return Counted(Kind.STATED)
    if says.of_children:  # such as those surviving
        is_the_total = says.total is Total.SUM and not v.NOT_EVER_BORN.is_in(text)
        return Counted(Kind.CHILDREN if is_the_total else Kind.OTHER)
    if says.status in _OF_A_STATUS:
        return Counted(_OF_A_STATUS[says.status])
    if says.measure is Measure.EXPOSURE or says.total is Total.SUM or says.may_be_exposure:
        return Counted(Kind.WOMEN)
    return None


def kind_under(text: str) -> Kind | None:
    """Return the kind of count that a label names, if it names one."""
    return found.kind if (found := counted_under(text)) else None


def own_words(kind: Kind) -> Topic:
    """Return the words that a heading of this kind may have."""
    return _OWN_WORDS.get(kind, OF_PARITIES)


def sure_kind_under(text: str) -> Kind | None:
    """Return the kind of a text only if it has no stray words."""
    kind = kind_under(text)
    if kind is None or (text and is_missing(text)):
        return kind
    return None if stray_words(text, own_words(kind), but_for_status=False) else kind
