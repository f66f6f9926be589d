"""The words that make the page ask for the unit of a paste, and the limits of real fertility."""

from ...reading.checks import units
from ...reading.words import vocabulary as v


def paste_rules() -> dict[str, object]:
    """Return the rules for rates.js.

    `doubtful` is a regular expression, for texts as `words` writes them. It finds a mention of
    births, of a percentage, or of any base but one woman or a thousand.
    """
    counts = v.BIRTHS | v.COMPOUND_BIRTHS | v.EVENTS | v.CUMULATIVE | v.PARITY | v.CEB | v.EVER_BORN
    shares = v.PERCENTAGE | v.PROPORTION | v.PER_HUNDRED
    bases = [x for topics in (v.ROUND_NUMBERS, v.BASES) for n, x in topics.items() if n > 1000]
    any_other_base = rf"{v.FOR_EACH} (?:(?!1000\b)\d+00|(?!1 )\d+ 000)"
    return {
        "doubtful": "|".join(map(str, (counts, shares, *bases, any_other_base))),
        "highest_rate": units.HIGHEST_RATE,
        "highest_tfr": units.HIGHEST_TFR,
        "lowest_tfr": units.LOWEST_TFR,
        "rare_tfr": units.RARE_TFR,
    }
