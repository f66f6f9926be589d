"""What a heading or a label counts, in a table of women by their number of children."""

import re
from functools import lru_cache

from ...observed.parity_counts import Counted, Kind
from . import vocabulary as v
from .description import Measure, Parity, Total, describe
from .numbers import is_missing

HIGHEST_CLASS = 40  # a higher number is a code
_AROUND_A_NUMBER = v.OF_A_CLASS | v.WOMEN | v.FILLER | v.AND | v.OR | v.OR_MORE | v.OVER


def _class(text: str) -> Counted | None:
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


@lru_cache(maxsize=4096)
def counted_under(text: str) -> Counted | None:
    """Return None for a text that is not understood."""
    said = describe(text)
    if found := _class(text):
        return found
    if said.parity is Parity.MEAN or said.is_about_a_value or v.AVERAGE.is_in(text):
        return Counted(Kind.OTHER)
    if said.base or said.mentions(Measure.RATE, Measure.SHARE, Measure.SUMMARY):
        return Counted(Kind.OTHER)
    if said.parity or said.measure is Measure.EVENTS:
        kind = Kind.CHILDREN if said.parity else Kind.BIRTHS
        return Counted(kind, sex=said.sex_of_child.name if said.sex_of_child else "")
    if is_missing(text) or (v.NOT_STATED | v.NO_ANSWER).is_in(text) or "unstated" in text.lower():
        return Counted(Kind.NOT_STATED)
    if v.STATED.is_in(text):
        return Counted(Kind.STATED)
    if said.of_children:  # such as those surviving
        is_the_total = said.total is Total.SUM and not v.NOT_EVER_BORN.is_in(text)
        return Counted(Kind.CHILDREN if is_the_total else Kind.OTHER)
    if said.measure is Measure.EXPOSURE or said.total is Total.SUM or said.may_be_exposure:
        return Counted(Kind.WOMEN)
    return None


def kind_under(text: str) -> Kind | None:
    return found.kind if (found := counted_under(text)) else None
