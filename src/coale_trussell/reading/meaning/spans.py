"""The number of years over which births were counted."""

import numpy as np

from ...common import Floats
from ...observed.batch import Batch
from ..words.description import Description, Measure, describe, is_understood
from .evidence import totals_of
from .source import Source
from .units import HIGHEST_TFR


def _span_in(said: Description, source: Source) -> float:
    of_births = source.exposure is not None or said.mentions(Measure.EVENTS) or said.of_children
    return said.years if said.years and of_births and not said.is_annual else 1


def _is_a_rate(said: Description) -> bool:
    return (said.base or 1) > 1


def years_of_births(source: Source) -> Floats:
    """Return, for each population, the number of years over which its births were counted.

    A heading may say it. An average and person-years of exposure already allow for it. So do births
    per 1,000 women, unless they are too many to be those of one year.
    """
    if (given := source.options.get("years")) is not None:
        return np.full(len(source.values.ids), float(given))
    heading, women = source.description, source.exposure

    def span(said: Description) -> float:
        years = _span_in(said, source)
        if years != 1 and _is_a_rate(said):
            highest = max((part.total.max() for part in source.sample_parts), default=0)
            return years if highest / (said.base or 1) > HIGHEST_TFR else 1
        return years

    years = np.array([span(describe(text)) for text in heading.texts], float)[heading.codes]
    if women is not None:
        years[women.description.where(lambda text: describe(text).in_person_years, False)] = 1
    return years


def _doubted_span(source: Source, population: int) -> float | None:
    """Return the span that the words suggest but do not settle, or NaN for no number."""
    heading = source.description.text(population)
    said, title = describe(heading), describe(source.title)
    years = _span_in(said, source)
    if source.exposure is None:
        return years if years != 1 and (not is_understood(heading) or _is_a_rate(said)) else None
    text = source.exposure.description.text(population)
    if describe(text).in_person_years or said.is_annual:
        return None
    if said.years:
        return None if years == 1 or is_understood(f"{heading} {text}") else years
    if (title.years or 1) != 1:
        return title.years
    if said.dates and said.dates != describe(text).dates:
        return len(said.dates)
    return np.nan if said.speaks_of_years else None


def check_span_of_births(source: Source, batch: Batch, years: Floats) -> None:
    """Warn where the span rests on words that are only partly understood, and give both totals."""
    if source.options.get("years") is not None:
        return
    totals = totals_of(batch.parts, len(batch.ids)).tfr
    doubts = {}
    for i in np.flatnonzero(totals > 0).tolist():
        span, undivided = _doubted_span(source, i), totals[i] * years[i]
        heading = source.description.text(i)
        if span is None or (source.exposure is None and years[i] == 1 > undivided / span):
            continue  # no population has had a total as low as the other reading gives
        other = "it is less if they are of several"
        if not np.isnan(span):
            other = f"{undivided / span:.3g} if they are of {span:g}"
        doubts[i] = (
            f"the births under {heading!r} may be of several years. Total fertility is "
            f"{undivided:.3g} if they are yearly, and {other}. They are read as of "
            f"{years[i]:g}; --years says how many years they cover"
        )
    batch.warn_of_the_first(doubts)
