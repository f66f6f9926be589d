"""What a line above a table says of the size of its figures. See stray_words.py for the rule."""

from typing import NamedTuple

from . import vocabulary as v
from .description import Measure, describe
from .quantities import marked_scale_in, round_number_in
from .stray_words import OF_A_UNIT, OF_MARRIAGES, OF_RATES, stray_words


class Mention(NamedTuple):
    """A number of women in a text. It `is_sure` if the text says that the figures are per those."""

    women: int
    text: str
    is_sure: bool


def base_mentioned(text: str, of_marriages: bool = False) -> Mention | None:
    """Find a number of 1,000 or more that the rates could be for."""
    says = describe(text)
    if (says.base or 0) < 1000:
        is_of_rates = says.mentions(Measure.RATE, Measure.EVENTS)
        women = says.round_number or (round_number_in(text) if is_of_rates else None)
        return Mention(women, text, False) if women else None
    assert says.base is not None
    if of_marriages:
        names_the_figures = says.of_marriages or says.status is not None
    else:
        names_the_figures = says.of_fertility or says.of_births
    # Maternal deaths are given "per 100,000 live births".
    is_per_birth = round_number_in(text, after=rf"(?: {v.FILLER})* {v.BIRTHS}(?!\S)") is not None
    has_strays = bool(stray_words(text, OF_MARRIAGES if of_marriages else OF_RATES))
    return Mention(says.base, text, not is_per_birth and (names_the_figures or not has_strays))


def scale_of_title(text: str) -> int:
    """Return 1,000 for a title that says "(thousands)", but not for "Thousands go uncounted"."""
    scale = describe(text).scale
    is_sure = scale > 1 and (marked_scale_in(text) or not stray_words(text, OF_A_UNIT))
    return scale if is_sure else 1
