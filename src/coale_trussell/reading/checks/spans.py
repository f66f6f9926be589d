"""What a source says about the years over which its births were counted."""

import math
import re
from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from ...array_types import Floats
from ...messages.advice import Fault, way
from ...observed.batch import Batch
from ..layout.account import quoted
from ..tidy.melt import Context
from ..tidy.source import Source
from ..words import vocabulary as v
from ..words.description import Measure, describe
from ..words.numbers import is_year
from ..words.stray_words import OF_RATES, is_accounted_for, stray_words
from .units import LOWEST_TFR, RARE_TFR

MONTH = 1 / 12
MOST_POOLED = 5  # years, whose births are added up and set beside the women of the middle one
Span = tuple[float, str]  # the years that a text suggests, which are NaN if it has no number


def _span_of(text: str, source: Source) -> float:
    """Return the years that the label of some figures gives them."""
    says = describe(text)
    of_births = source.exposure or says.mentions(Measure.EVENTS) or says.of_children
    return says.years if says.years and of_births and not says.is_annual else 1


def years_of_births(source: Source) -> Floats:
    """Return, for each population, the years that a unit of its exposure stands for.

    A label may say it. An average and person-years of exposure already allow for it. So do births
    per 1,000 women, unless they are too many to be those of one year.
    """
    if (given := source.options.get("years")) is not None:
        return np.full(len(source.ids), float(given))

    def span(text: str) -> float:
        years = _span_of(text, source)
        per = describe(text).per
        return 1 if years != 1 and per > 1 and source.highest_total / per <= RARE_TFR else years

    years = source.values.text.map(span).astype(float)
    if source.exposure:
        years[source.exposure.text.map(v.PERSON_YEARS.is_in)] = 1
        years[source.exposure.text.map(v.PERSON_MONTHS.is_in)] = MONTH
    return years


def span_around(
    context: Context, heading: str, ids: Mapping[str, str], is_a_series: bool = False
) -> Span | None:
    """Look from a population outwards: to its label and identifiers, the title and the notes.

    If it `is_a_series` of years, or its label has one, the dates in the title are those of them
    all.
    """
    ends = [x for name, x in ids.items() if is_year(x) and v.END_OF_A_PERIOD.is_in(name)]
    counts = [f"{x} {name}" for name, x in ids.items() if x.isdecimal() and not x[2:]]  # "3 years"
    for text in (heading, *ids.values(), "-".join(ends), *counts):
        if years := describe(text).period or describe(text).years:
            return years, text
    is_dated = is_a_series or re.search(r"\d{4}", heading)
    further = () if is_dated else (context.age_heading, " ".join(context.remarks))
    for text in (context.title, *further):
        years = describe(text).years or (None if is_dated else describe(text).period)
        if years and years != 1 and not v.YEARLY_AVERAGE.is_in(text):
            return years, text
    return None


def span_refusal(span: Span, heading: str, total: float = np.nan) -> Fault:
    """Word the doubt about a span, and offer it beside one year. `total` is the undivided one."""
    years, text = span
    meanings = {years: f"if they are all the births of {years:.3g} years"} if years > 0 else {}
    if years == MONTH:
        meanings[years] = "if they are of one month, or the exposure is in months"
    meanings[1] = "if they are those of one year, or a yearly average"
    cause = f"the births under {heading!r} may not be those of one year"
    if text != heading:
        cause += f", because of {quoted(text)}"
    if math.isnan(years):
        cause += "; --years says how many years they cover"
    if total > 0:
        meanings = {x: f"{y}; total fertility is then {total / x:.3g}" for x, y in meanings.items()}
    return Fault(cause, *(way(y, years=x if x % 1 else int(x)) for x, y in meanings.items()))


def _short_period(heading: str) -> float | None:
    """Return 1/12 for figures that are monthly, or are rates per woman-month, and so on."""
    if v.PERSON_MONTHS.is_in(heading):
        return MONTH
    return next((x for x, each in v.EACH_SHORT_PERIOD.items() if each.is_in(heading)), None)


def _doubted_span(
    source: Source, heading: str, women: str, around: Callable[[], Span | None]
) -> Span | None:
    """Return the span that the words suggest but do not settle."""
    says = describe(heading)
    years = _span_of(heading, source)
    are_months = source.exposure is not None and v.PERSON_MONTHS.is_in(women)
    if (period := _short_period(heading)) and not are_months:
        return period, heading
    if source.exposure is None:
        is_unsure = years != 1 and (stray_words(heading, OF_RATES) or says.per > 1)
        return (years, heading) if is_unsure else None
    if are_months:
        return None
    for line in filter(v.PERSON_MONTHS.is_in, (*source.context.titles, *source.context.remarks)):
        return MONTH, line
    if v.MONTHS.is_in(women) and not (describe(women).years or describe(women).period):
        return MONTH, women
    if v.PERSON_YEARS.is_in(women) or says.is_annual:
        return None
    if says.years:
        return (
            None if years == 1 or is_accounted_for(heading, OF_RATES, [women]) else (years, heading)
        )
    if span := around():
        return None if span[0] == 1 else span
    of_years = v.YEARS.is_in(heading) and not (v.ONE_YEAR | v.OF_AN_AGE).is_in(heading)
    return (np.nan, heading) if of_years or (v.MONTHS | v.WEEKS).is_in(heading) else None


def check_span_of_births(source: Source, batch: Batch, years: Floats, totals: Floats) -> None:
    """Refuse births whose span rests on words that are only partly understood."""
    title = source.context.title
    has_spans = (describe(x).years for x in source.texts)
    are_short = map(_short_period, (title, *source.texts))
    may_have_a_span = source.exposure or any(has_spans) or any(are_short)
    if source.context.is_stated("years") or not may_have_a_span:
        return
    is_long = (source.above.period or 0) > MOST_POOLED
    dated = (cells for _, cells in source.sample.ids.items() if is_year(cells.iloc[0]))
    is_a_series = any(is_long or cells.nunique() > 1 for cells in dated)
    in_use = np.flatnonzero(totals > 0).tolist()
    doubts = {}
    headings = source.values.text
    women = (source.exposure or source.values).text
    for i in in_use:
        around = partial(
            span_around, source.context, headings.text(i), batch.identifiers[i], is_a_series
        )
        span = _doubted_span(source, headings.text(i), women.text(i), around)
        if not span and totals[i] < LOWEST_TFR and (period := _short_period(title)):
            span = period, title  # which a "Monthly bulletin" of usual rates does not suggest
        # Few populations have had a total below 1, so that reading need not be offered.
        if span and (source.exposure or years[i] != 1 or totals[i] >= span[0]):
            doubts[i] = span
    for i, span in doubts.items():
        cause = span_refusal(span, headings.text(i), totals[i] * years[i])
        if len(doubts) < len(in_use) or np.unique([x for x, _ in doubts.values()]).size > 1:
            ways = cause.ways_forward[-1:] * bool((years == 1).all())
            cause = Fault(
                f"{cause}. The spans differ, so read each with --select and --years", *ways
            )
        batch.refuse([i], cause, *cause.ways_forward)
