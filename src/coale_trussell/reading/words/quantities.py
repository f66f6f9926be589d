"""The numbers in a heading or a title: the base of its rates, the scale of its counts, and the
span of its births."""

import re
from functools import reduce
from operator import or_

from . import vocabulary as v
from .stray_words import OF_A_UNIT, stray_words
from .topics import words

_EXPOSURE = v.WOMEN | v.FEMALE | v.PERSON_YEARS
_NUMBERS = {x: rf"(?<!\S)(?<!\d ){topic}(?!\S)(?! 000)" for x, topic in v.ROUND_NUMBERS.items()}
_COUNT = "|".join([r"\d{1,3}", *map(str, v.NUMBER_WORDS.values())])
_SPAN = (
    rf"(\S+ )?(?<!\S)({_COUNT}) (?:{v.LATEST} )?(?:({v.YEARS})|{v.MONTHS | v.SHORT_MONTHS})(?!\S)( "
    rf"\S+)?"
)
_YEAR = r"(?:18|19|20)\d\d"
_ANY_MONTH = reduce(or_, v.EACH_MONTH)
_MONTH = rf"(?:\d\d? )?({'|'.join(map(str, v.EACH_MONTH))})(?: ({_YEAR}))?"


def round_number_in(text: str, before: str = "", after: str = "") -> int | None:
    """Return a number such as 1,000 or 10,000 if the text has it, between these patterns."""
    found = (x for x, number in _NUMBERS.items() if re.search(before + number + after, words(text)))
    return next(found, None)


def base_in(text: str) -> int | None:
    """Return the number of women that the text says its rates are for.

    It may say "per 1,000", "births/1,000", "births to 1,000 women" or "rate x 1,000". A bare
    "1,000 women" counts only in a text that has no stray words.
    """
    if round_number_in(text):
        of_rates = any(topic.is_in(text) for topic in (v.RATE, v.FERTILITY, v.ASFR))
        base = round_number_in(text.replace("/", " per "), before=rf"(?<!\S){v.FOR_EACH} ")
        if of_rates or v.BIRTHS.is_in(text):
            before = rf"{v.BIRTHS} {v.TO} " if stray_words(text, OF_A_UNIT) else "(?<!of )"
            base = base or round_number_in(text, before, after=rf" {_EXPOSURE}(?!\S)")
        if of_rates:
            base = base or round_number_in(text.replace("×", " x "), before=r"(?<!\S)x ")
        if base:
            return base
    return next((base for base, sign in v.BASES.items() if sign.is_in(text)), None)


def marked_scale_in(text: str) -> int | None:
    """Return 1,000 for "(thousands)", "('000)" or "in 1000s", which say what the figures are."""
    marked = re.sub(r"[][()'’‘×]", " in ", text)
    return (
        round_number_in(text, before="(?=000)")
        or round_number_in(marked, rf"(?<!\S){v.IN_UNITS_OF} ", rf"(?: in| {v.PERSONS}|$)")
        or round_number_in(text, after=r" s(?!\S)")
    )


def scale_in(text: str) -> int:
    """Return 1,000 for "(thousands)", "thousands" or "1,000 women"; but 1 for "towns of 1,000"."""
    if not round_number_in(text):
        return 1
    return (
        marked_scale_in(text)
        or round_number_in(text, before=r"(?<!of )(?!\d)")
        or round_number_in(text, before=r"(?<!of )", after=rf" {_EXPOSURE}(?!\S)")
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


def _months_in(text: str) -> int | None:
    """Return 6 for "Jan-Jun 2023", and 36 for "1-36 months before the survey"."""
    if counted := re.search(
        rf"(?<!\S)([01]) (?:{v.TO} )?(\d\d?) (?:({v.YEARS})|{v.MONTHS | v.SHORT_MONTHS})\b", text
    ):
        return (int(counted[2]) - int(counted[1]) + 1) * (12 if counted[3] else 1)
    if not _ANY_MONTH.is_in(text):
        return None
    if span := re.search(rf"(?<!\S){_MONTH} (?:{v.UNTIL} )?{_MONTH}(?!\S)", text):
        first, last = (
            [x.is_in(name) for x in v.EACH_MONTH].index(True) for name in span.group(1, 3)
        )
        if span[2] and span[4]:
            months = 12 * (int(span[4]) - int(span[2])) + last - first + 1
            return months - (months % 12 == 1)  # from June to June is a year
        return (last - first) % 12 + 1
    return None


def period_in(text: str) -> float | None:
    """Return the years that dates such as 2010-2012 or Jan-Jun cover. 2010/11 is one year."""
    if (months := _months_in(words(text))) is not None:
        return months / 12 if months > 0 else None
    if span := re.search(
        rf"(?<!\d)({_YEAR}) ?([-–_/+&]|{v.UNTIL}) ?({_YEAR}|\d\d)(?![-/]?\d)", text
    ):
        more = (int(span[3]) - int(span[1])) % 100
        if 2 <= more <= 10 or (more == 1 and span[2] != "/" and len(span[3]) == 4):
            return more + 1
    span = re.search(rf"(?<!\d)({_YEAR})\D{{1,8}}({_YEAR})(?!\d)", text)  # in any other words
    if span and 2 <= (more := int(span[2]) - int(span[1])) <= 10:
        return more + 1
    if listed := re.search(rf"{_YEAR}(?: (?:{v.AND} )?{_YEAR})+", words(text.replace("/", " x "))):
        years = list(map(int, re.findall(_YEAR, listed[0])))
        return len(years) if years == list(range(years[0], years[-1] + 1)) else None
    return next((years for years, topic in v.PERIODS.items() if topic.is_in(text)), None)
