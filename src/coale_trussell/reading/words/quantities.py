"""The numbers in a heading or a title: the base of its rates, and the span of its births."""

import re

from . import vocabulary as v
from .topics import words

_EXPOSURE = v.WOMEN | v.FEMALE | v.PERSON_YEARS
_PER = {  # "per 10,000" or "10,000 women", and not "towns of 10,000"
    base: rf"(?<!\S)(?:{v.FOR_EACH} {number}(?! 000)|(?<!\d ){number} {_EXPOSURE})(?!\S)"
    for base, number in v.ROUND_NUMBERS.items()
}
_COUNT = "|".join([r"\d{1,3}", *map(str, v.NUMBER_WORDS.values())])
_SPAN = rf"(\S+ )?(?<!\S)({_COUNT}) (?:{v.LATEST} )?(?:({v.YEARS})|{v.MONTHS})(?!\S)( \S+)?"


def base_in(text: str) -> int | None:
    """Return the number of women that the text says its rates are for."""
    for base, sign in v.BASES.items():
        if sign.is_in(text) or (base in _PER and re.search(_PER[base], words(text))):
            return base
    return None


def round_number_in(text: str) -> int | None:
    """Return 1,000, 10,000 or 100,000 if the text has that number, in whatever sense."""
    found = (
        x for x, topic in v.ROUND_NUMBERS.items() if topic.is_in(text) or v.BASES[x].is_in(text)
    )
    return next(found, None)


def years_in(text: str) -> float | None:
    """Return 3 for "births in the last three years" or "in 36 months"; not for "5-year groups"."""
    for before, count, in_years, after in re.findall(_SPAN, words(text)):
        if v.OF_AN_AGE.is_in(f"{before}{after}") or before.strip().isdigit():
            continue
        spelt = (number for number, topic in v.NUMBER_WORDS.items() if topic.is_in(count))
        years = (next(spelt, None) or int(count)) / (1 if in_years else 12)
        if 0.5 <= years <= 10:
            return years
    return None


def dates_in(text: str) -> str | None:
    """Return a span of calendar years, such as 2010-2012, if the text has one."""
    span = re.search(r"(?<!\d)((?:18|19|20)\d\d) ?(?:-|–|_|to) ?((?:18|19|20)?\d\d)(?!\d)", text)
    if span and 2 <= (int(span[2]) - int(span[1])) % 100 <= 10:
        return span[0]
    return None
