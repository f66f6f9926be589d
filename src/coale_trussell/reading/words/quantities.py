"""The numbers in a heading or a title: the base of its rates, the scale of its counts, and the
span of its births."""

import re

from . import vocabulary as v
from .topics import words

_EXPOSURE = v.WOMEN | v.FEMALE | v.PERSON_YEARS
_NUMBERS = {x: rf"(?<!\S)(?<!\d ){topic}(?!\S)(?! 000)" for x, topic in v.ROUND_NUMBERS.items()}
_COUNT = "|".join([r"\d{1,3}", *map(str, v.NUMBER_WORDS.values())])
_SPAN = rf"(\S+ )?(?<!\S)({_COUNT}) (?:{v.LATEST} )?(?:({v.YEARS})|{v.MONTHS})(?!\S)( \S+)?"


def round_number_in(text: str, before: str = "", after: str = "") -> int | None:
    """Return a number such as 1,000 or 10,000 if the text has it, between these patterns."""
    found = (x for x, number in _NUMBERS.items() if re.search(before + number + after, words(text)))
    return next(found, None)


def base_in(text: str) -> int | None:
    """Return the number of women that the text says its rates are for.

    It may say "per 1,000", "births/1,000", "births to 1,000 women" or "rate x 1,000".
    """
    if round_number_in(text):
        of_rates = any(topic.is_in(text) for topic in (v.RATE, v.FERTILITY, v.ASFR))
        base = round_number_in(text.replace("/", " per "), before=rf"(?<!\S){v.FOR_EACH} ")
        if of_rates or v.BIRTHS.is_in(text):
            base = base or round_number_in(text, after=rf" {_EXPOSURE}(?!\S)")
        if of_rates:
            base = base or round_number_in(text.replace("×", " x "), before=r"(?<!\S)x ")
        if base:
            return base
    return next((base for base, sign in v.BASES.items() if sign.is_in(text)), None)


def scale_in(text: str) -> int:
    """Return 1,000 for "thousands", "('000)" or "in 1000s"; but 1 for "towns of 1,000"."""
    if not round_number_in(text):
        return 1
    marked = re.sub(r"[][()'’‘×]", " in ", text)
    return (
        round_number_in(text, before="(?=000)")
        or round_number_in(marked, rf"(?<!\S){v.IN_UNITS_OF} ", rf"(?: in| {v.PERSONS}|$)")
        or round_number_in(text, after=r" s(?!\S)")
        or round_number_in(text, before=r"(?<!of )(?!\d)")
        or round_number_in(text, after=rf" {_EXPOSURE}(?!\S)")
        or 1
    )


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


def dates_in(text: str) -> range | None:
    """Return a span of calendar years, such as 2010-2012, if the text has one."""
    span = re.search(
        rf"(?<!\d)((?:18|19|20)\d\d) ?(?:[-–_]|{v.TO}) ?((?:18|19|20)?\d\d)(?!\d)", text
    )
    if span and 2 <= (more := (int(span[2]) - int(span[1])) % 100) <= 10:
        return range(int(span[1]), int(span[1]) + more + 1)
    return None
