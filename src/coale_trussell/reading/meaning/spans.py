"""What a source says about the births that were counted: over how many years, and of which sex."""

import re

import numpy as np

from ...common import Floats, warn
from ...observed.batch import Batch
from ..layout.uses import ColumnUse
from ..words.description import Description, Measure, Sex, classify_heading
from ..words.numbers import is_year
from ..words.stray_words import OF_RATES, stray_words
from ..words.vocabulary import END_OF_A_PERIOD
from .evidence import totals_of
from .source import Source
from .units import RARE_TFR

MONTH = 1 / 12
SHARE_OF_BIRTHS = {Sex.WOMEN: 100 / 205, Sex.MEN: 105 / 205}


def _span_in(heading_info: Description, source: Source) -> float:
    of_births = (
        source.exposure is not None
        or heading_info.mentions(Measure.EVENTS)
        or heading_info.of_children
    )
    return (
        heading_info.years if heading_info.years and of_births and not heading_info.is_annual else 1
    )


def _is_a_rate(heading_info: Description) -> bool:
    return (heading_info.base or 1) > 1


def years_of_births(source: Source) -> Floats:
    """Return, for each population, the years that a unit of its exposure stands for.

    A heading may say it. An average and person-years of exposure already allow for it. So do births
    per 1,000 women, unless they are too many to be those of one year.
    """
    if (given := source.options.get("years")) is not None:
        return np.full(len(source.values.ids), float(given))
    heading, women = source.description, source.exposure

    def span(heading_info: Description) -> float:
        years = _span_in(heading_info, source)
        if years != 1 and _is_a_rate(heading_info):
            highest = max((part.total.max() for part in source.sample_parts), default=0)
            return years if highest / (heading_info.base or 1) > RARE_TFR else 1
        return years

    years = np.array([span(classify_heading(text)) for text in heading.texts], float)[heading.codes]
    if women is not None:
        in_years = women.description.where(lambda x: classify_heading(x).in_person_years, False)
        in_months = women.description.where(lambda x: classify_heading(x).in_person_months, False)
        years[in_years] = 1
        years[in_months] = MONTH
    return years


def _span_around(source: Source, heading: str, ids: dict[str, str]) -> float | None:
    """Look from the population outwards: to its heading and labels, the title and the notes."""
    ends = [x for name, x in ids.items() if END_OF_A_PERIOD.is_in(name) and is_year(x)]
    counts = [f"{x} {name}" for name, x in ids.items() if x.isdecimal()]  # such as "3 years"
    for text in (heading, *ids.values(), "-".join(ends), *counts):
        if span := classify_heading(text).period or classify_heading(text).years:
            return span
    if re.search(r"\d{4}", heading) or any(map(is_year, ids.values())):
        # The title's dates are those of the whole series.
        return classify_heading(source.title).years
    around = map(classify_heading, (source.title, source.context.age_heading, source.remarks))
    spans = (x.years or x.period for x in around if not x.is_an_average)
    return next((span for span in spans if span not in (None, 1)), None)


def _doubted_span(source: Source, population: int, ids: dict[str, str]) -> float | None:
    """Return the span that the words suggest but do not settle, or NaN for no number."""
    heading = source.description.text(population)
    heading_info, years = classify_heading(heading), _span_in(classify_heading(heading), source)
    if source.exposure is None:
        return (
            years
            if years != 1 and (stray_words(heading, OF_RATES) or _is_a_rate(heading_info))
            else None
        )
    text = source.exposure.description.text(population)
    women = classify_heading(text)
    if women.in_person_months:
        return None
    around = classify_heading(f"{source.title} {source.remarks}")
    if around.in_person_months or (women.speaks_of_months and not (women.years or women.period)):
        return MONTH
    if women.in_person_years or heading_info.is_annual:
        return None
    if heading_info.years:
        return None if years == 1 or not stray_words(f"{heading} {text}", OF_RATES) else years
    if span := _span_around(source, heading, ids):
        return None if span == 1 else span
    return np.nan if heading_info.speaks_of_years or heading_info.speaks_of_months else None


def check_span_of_births(source: Source, batch: Batch, years: Floats) -> None:
    """Warn where the span rests on words that are only partly understood, and give both totals."""
    if source.options.get("years") is not None:
        return
    totals = totals_of(batch.parts, len(batch.ids)).tfr
    doubts = {}
    for i in np.flatnonzero(totals > 0).tolist():
        ids = batch.identifiers[i] if source.exposure and batch.key_columns else {}
        span, undivided = _doubted_span(source, i, ids), totals[i] * years[i]
        is_read_as_yearly = source.exposure is None and years[i] == 1
        if span is None or (is_read_as_yearly and undivided / span < 1):
            continue  # few populations have had a total as low as the other reading gives
        other = "it differs if they are not"
        if not np.isnan(span):
            other = f"{undivided / span:.3g} if they are of {span:g}"
        if span == MONTH:
            other += ", or if the exposure is in months"
        doubts[i] = (
            f"the births under {source.description.text(i)!r} may not be those of one year. Total "
            f"fertility is {undivided:.3g} if they are yearly, and {other}. They are read as of "
            f"{years[i]:g}; --years says how many years they cover"
        )
    batch.warn_of_the_first(doubts)


def check_sex_of_births(source: Source, batch: Batch) -> None:
    """Warn where only daughters or only sons seem to be counted, and give the total of both."""
    beside = source.cuts.get(ColumnUse.SECOND_MEASURE)
    for text in beside.description.texts if beside else ():
        if classify_heading(text).parity and classify_heading(text).sex_of_child:
            warn(f"{source.name}: {text!r} seems to count one sex only, which halves the total")
    totals = totals_of(batch.parts, len(batch.ids)).tfr
    title = classify_heading(f"{source.title} {source.remarks}")
    headings = source.description
    sexes = np.array([classify_heading(x).sex_of_child for x in headings.texts], object)[
        headings.codes
    ]
    if title.of_daughters and not any(sexes):
        sexes[:] = title.sex_of_child
    for name in (
        x for x in batch.ids.columns if source.exposure and classify_heading(x).names_sexes
    ):
        own = np.array(
            [classify_heading(f"births {x}").sex_of_child for x in batch.ids[name]], object
        )
        sexes = own if SHARE_OF_BIRTHS.keys() <= set(own[totals > 0]) else sexes
    batch.warn_of_the_first(
        {
            i: f"only {'daughters' if sexes[i] is Sex.WOMEN else 'sons'} seem to be counted, so "
            f"the total, {totals[i]:.3g}, is not total fertility. With 105 boys to 100 girls, that "
            f"would be {totals[i] / SHARE_OF_BIRTHS[sexes[i]]:.3g}"
            for i in np.flatnonzero(sexes.astype(bool) & (totals > 0)).tolist()
        }
    )
