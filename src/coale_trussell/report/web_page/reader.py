"""The words and limits by which the page reads a paste. They are those of the command's reader."""

from ...observed import outliers
from ...reading.meaning import evidence, units
from ...reading.words import vocabulary as v
from ...reading.words.stray_words import OF_A_UNIT, OF_RATES

_SHARES = v.PERCENTAGE | v.PROPORTION
_NUMBERS = "|".join(map(str, v.ROUND_NUMBERS.values()))
_SEVERAL = "|".join(map(str, v.NUMBER_WORDS.values()))


def reader_settings() -> dict[str, object]:
    """Return the reader's words and limits, for the web page.

    Each topic is a regular expression, for texts as `words` writes them.
    """
    topics = {
        "rates": v.RATE | v.FERTILITY | v.ASFR | _SHARES,
        "shares": _SHARES,
        "fertility": v.FERTILITY | v.ASFR,
        "of_rates": OF_RATES,
        "of_a_unit": OF_A_UNIT,
        "births": v.BIRTHS | v.COMPOUND_BIRTHS | v.EVENTS,
        "counts": v.COUNT,
        "women": v.WOMEN | v.FEMALE | v.PERSON_YEARS | v.POPULATION,
        "cumulative": v.CUMULATIVE | v.PARITY | v.CEB,
        "for_each": v.FOR_EACH,
        "not_a_count": v.COHORT | v.AT_BIRTH,
        "any_base": rf"(?:{v.FOR_EACH} \d\d+|{v.IN_UNITS_OF} (?:{_NUMBERS}))",
        "several_years": rf"(?:[2-9]|{_SEVERAL}) {v.YEARS}(?! {v.OF_AN_AGE})",
    }
    signs = v.BASES | {100: v.PER_HUNDRED}
    return {
        "topics": {name: str(topic) for name, topic in topics.items()},
        "numbers": [[women, str(topic)] for women, topic in v.ROUND_NUMBERS.items()],
        "signs": [[women, str(topic)] for women, topic in signs.items()],
        "limits": {
            "highest_rate": units.HIGHEST_RATE,
            "highest_tfr": units.HIGHEST_TFR,
            "lowest_tfr": units.LOWEST_TFR,
            "least_tfr": evidence.LEAST_TFR,
            "rare_tfr": units.RARE_TFR,
            "disagreement": evidence.DISAGREEMENT,
            "most_convex": outliers.MOST_CONVEX,
            "most_apart": outliers.MOST_APART,
        },
    }
