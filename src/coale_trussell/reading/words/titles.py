"""What a line above a table says of the size of its figures. See stray_words.py for the rule."""

from typing import NamedTuple

from . import vocabulary as v
from .description import Measure, describe
from .quantities import marked_scale_in, round_number_in
from .stray_words import OF_A_UNIT, OF_RATES, stray_words
from .topics import Topic


class Mention(NamedTuple):
    """A number of women in a text. It `is_sure` if the text says that the figures are per those."""

    women: int
    text: str
    is_sure: bool


def base_mentioned(text: str, own_words: Topic = OF_RATES) -> Mention | None:
    """Find a number of 1,000 or more that the rates could be for.

    `own_words` are those that go with the rates, which may be of marriages.
    """
    says = describe(text)
    if says.per < 1000:
        is_of_rates = says.mentions(Measure.RATE, Measure.EVENTS)
        women = says.round_number or (round_number_in(text) if is_of_rates else None)
        return Mention(women, text, False) if women else None
    names_them = (
        says.of_fertility or says.of_births
        if own_words is OF_RATES
        else says.of_marriages or says.status
    )
    # Maternal deaths are given "per 100,000 live births".
    is_per_birth = round_number_in(text, after=rf"(?: {v.FILLER})* {v.BIRTHS}(?!\S)")
    return Mention(
        says.per, text, not is_per_birth and bool(names_them or not stray_words(text, own_words))
    )


def scale_of_title(text: str) -> int:
    """Return 1,000 for a title that says "(thousands)", but not for "Thousands go uncounted"."""
    scale = describe(text).scale
    is_sure = scale > 1 and (marked_scale_in(text) or not stray_words(text, OF_A_UNIT))
    return scale if is_sure else 1
