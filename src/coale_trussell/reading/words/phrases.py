"""What a heading or a title says of the base of its rates, and of the span of its births."""

import re
from functools import cache, lru_cache

from .keywords import PHRASES, any_of, says, words

_BASES = {"hundred_thousand": 100_000, "ten_thousand": 10_000, "per_thousand": 1000}


@cache
def _per(topic: str) -> re.Pattern[str]:
    """Match "per 10,000" or "10,000 women", and not "towns of 10,000"."""
    number = any_of(topic)
    after_per = rf"(?<!\S){any_of('for_each')} {number}(?!\S)(?! 000)"
    before_women = rf"(?<!\S)(?<!\d ){number} {any_of('exposure')}(?!\S)"
    return re.compile(f"{after_per}|{before_women}")


@lru_cache(maxsize=2**16)
def rate_base(text: str) -> int | None:
    """Return the number of women that the text says its rates are for, if 1,000 or more."""
    if not says(text, *_BASES, *(f"{topic}_sign" for topic in _BASES)):
        return None
    for topic, base in _BASES.items():
        if _per(topic).search(words(text)) or says(text, f"{topic}_sign"):
            return base
    return None


def mentioned_base(text: str) -> int | None:
    """Return 10,000 or 100,000 if the text has that number, in whatever sense."""
    return next((x for topic, x in _BASES.items() if x > 1000 and says(text, topic)), None)


@cache
def _span() -> re.Pattern[str]:
    count = rf"(\d{{1,3}}|{any_of('number_words')})"
    unit = rf"(?:({any_of('years_of_time')})|{any_of('months_of_time')})"
    return re.compile(rf"(\S+ )?(?<!\S){count} (?:{any_of('latest')} )?{unit}(?!\S)( \S+)?")


def years_spanned(text: str) -> float | None:
    """Return 3 for "births in the last three years" or "in 36 months"; not for "5-year groups"."""
    for before, count, in_years, after in _span().findall(words(text)):
        if says(f"{before}{after}", "of_an_age") or before.strip().isdigit():
            continue
        number = int(count) if count.isdigit() else PHRASES["number_words"].index(count) % 4 + 2
        years = number if in_years else number / 12
        if 0.5 <= years <= 10:
            return years
    return None


def calendar_span(text: str) -> str | None:
    """Return a span of calendar years, such as 2010-2012, if the text has one."""
    span = re.search(r"(?<!\d)((?:18|19|20)\d\d) ?(?:-|–|_|to) ?((?:18|19|20)?\d\d)(?!\d)", text)
    if span and 2 <= (int(span[2]) - int(span[1])) % 100 <= 10:
        return span[0]
    return None
