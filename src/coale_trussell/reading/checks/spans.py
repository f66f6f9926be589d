"""What a source says about the births that were counted: over how many years, and of which sex."""

import re
from typing import NamedTuple

import numpy as np

from ...advice import WayForward, way
from ...common import Floats, InputError
from ...observed.batch import Batch
from ..layout.roles import quoted
from ..layout.uses import ColumnUse
from ..tidy.selection import is_asked_for
from ..tidy.source import Source
from ..words.description import Description, Measure, Sex, describe
from ..words.numbers import is_year
from ..words.stray_words import OF_RATES, is_accounted_for, stray_words
from ..words.vocabulary import BIRTHS, BORN_ALIVE, DAUGHTERS, END_OF_A_PERIOD, ONLY, SONS
from .evidence import totals_of
from .units import RARE_TFR

MONTH = 1 / 12
MOST_POOLED = 5  # years, whose births are added up and set beside the women of the middle one


class Span(NamedTuple):
    """The years of births that a text suggests, which are NaN if it gives no number."""

    years: float
    text: str

    def doubt_of(self, heading: str) -> str:
        reason = "" if self.text == heading else f", because of {quoted(self.text)}"
        return f"the births under {heading!r} may not be those of one year{reason}"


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
            return years if source.highest_total / (heading_info.base or 1) > RARE_TFR else 1
        return years

    years = np.array([span(describe(text)) for text in heading.texts], float)[heading.codes]
    if women is not None:
        in_years = women.description.where(lambda x: describe(x).in_person_years, False)
        in_months = women.description.where(lambda x: describe(x).in_person_months, False)
        years[in_years] = 1
        years[in_months] = MONTH
    return years


def span_around(source: Source, heading: str, ids: dict[str, str]) -> Span | None:
    """Look from the population outwards: to its heading and labels, the title and the notes."""
    ends = [x for name, x in ids.items() if END_OF_A_PERIOD.is_in(name) and is_year(x)]
    counts = [f"{x} {name}" for name, x in ids.items() if x.isdecimal()]  # such as "3 years"
    for text in (heading, *ids.values(), "-".join(ends), *counts):
        if years := describe(text).period or describe(text).years:
            return Span(years, text)
    every, is_long = source.sample.values.ids, (source.above.period or 0) > MOST_POOLED
    is_a_series = any(is_year(x) and (is_long or every[n].nunique() > 1) for n, x in ids.items())
    if re.search(r"\d{4}", heading) or is_a_series:
        years = describe(source.title).years  # its dates are those of the whole series
        return Span(years, source.title) if years else None
    for text in (source.title, source.context.age_heading, source.remarks):
        says = describe(text)
        if (years := says.years or says.period) and years != 1 and not says.is_an_average:
            return Span(years, text)
    return None


def _doubted_span(source: Source, population: int, ids: dict[str, str]) -> Span | None:
    """Return the span that the words suggest but do not settle."""
    heading = source.description.text(population)
    heading_info, years = describe(heading), _span_in(describe(heading), source)
    if source.exposure is None:
        is_unsure = stray_words(heading, OF_RATES) or _is_a_rate(heading_info)
        return Span(years, heading) if years != 1 and is_unsure else None
    text = source.exposure.description.text(population)
    women = describe(text)
    if women.in_person_months:
        return None
    if describe(around := f"{source.title} {source.remarks}").in_person_months:
        return Span(MONTH, around)
    if women.speaks_of_months and not (women.years or women.period):
        return Span(MONTH, text)
    if women.in_person_years or heading_info.is_annual:
        return None
    if heading_info.years:
        is_sure = years == 1 or is_accounted_for(heading, OF_RATES, [text])
        return None if is_sure else Span(years, heading)
    if span := span_around(source, heading, ids):
        return None if span.years == 1 else span
    is_vague = heading_info.speaks_of_years or heading_info.speaks_of_months
    return Span(np.nan, heading) if is_vague or heading_info.speaks_of_weeks else None


def ways_to_a_span(span: float, total: float = np.nan) -> list[WayForward]:
    """Offer a span of years, if it has a number, and one year. `total` is the undivided one."""
    meanings = {span: f"if they are all the births of {span:g} years"} if span > 0 else {}
    if span == MONTH:
        meanings[span] = "if the exposure is in months"
    meanings[1] = "if they are those of one year, or a yearly average"
    return [
        way(
            text + f"; total fertility is then {total / years:.3g}" * (total > 0),
            years=years if years % 1 else int(years),
        )
        for years, text in meanings.items()
    ]


def check_span_of_births(source: Source, batch: Batch, years: Floats) -> None:
    """Refuse births whose span rests on words that are only partly understood."""
    if source.is_stated("years"):
        return
    totals = totals_of(batch.parts, len(batch.ids)).tfr
    in_use, doubts = np.flatnonzero(totals > 0).tolist(), {}
    for i in in_use:
        ids = batch.identifiers[i] if source.exposure and batch.key_columns else {}
        span, is_read_as_yearly = (
            _doubted_span(source, i, ids),
            not source.exposure and years[i] == 1,
        )
        # Few populations have had a total below 1, so that reading need not be offered.
        if span is not None and not (is_read_as_yearly and totals[i] / span.years < 1):
            doubts[i] = span
    if not doubts:
        return
    first = min(doubts)
    cause = doubts[first].doubt_of(source.description.text(first))
    ways = ways_to_a_span(doubts[first].years, float(totals[first] * years[first]))
    if len(doubts) < len(in_use) or np.unique([x.years for x in doubts.values()]).size > 1:
        cause += ". The spans differ, so read each with --select and --years"
        ways = ways[-1:] if (years == 1).all() else []
    elif np.isnan(doubts[first].years):
        cause += "; --years says how many years they cover"
    batch.refuse([first], cause, *ways)


def _only_sex_in(line: str) -> Sex | None:
    """Tell "Male births" and "Note: girls only" from "Girls' education survey"."""
    says = describe(line)
    is_of_the_figures = says.mentions(Measure.RATE, Measure.EVENTS) or ONLY.is_in(line)
    return says.sex_of_child if is_of_the_figures and (DAUGHTERS | SONS).is_in(line) else None


def check_sex_of_births(source: Source, batch: Batch) -> None:
    """Refuse births that seem to be only daughters or only sons, unless the user has named them."""
    is_selected = any(is_asked_for(x, source.options.get("select")) for x in source.descriptions)
    if is_selected or source.is_stated("births_column", "value_column"):
        return
    totals = totals_of(batch.parts, len(batch.ids)).tfr
    headings = source.description
    lines = (*source.context.titles, *source.context.remarks)
    line = next(filter(_only_sex_in, lines), "")
    sexes = np.array([describe(x).sex_of_child for x in headings.texts], object)[headings.codes]
    if line and not any(sexes):
        sexes[:] = _only_sex_in(line)
    for name in (x for x in batch.ids.columns if source.exposure and describe(x).names_sexes):
        own = np.array([describe(f"births {x}").sex_of_child for x in batch.ids[name]], object)
        is_of_the_child = Sex.MEN in own[totals > 0] or (BORN_ALIVE | BIRTHS).is_in(name)
        sexes = own if is_of_the_child else sexes
    for i in np.flatnonzero(sexes.astype(bool) & (totals > 0))[:1].tolist():
        batch.refuse(
            [i],
            f"only {'daughters' if sexes[i] is Sex.WOMEN else 'sons'} seem to be counted under "
            f"{line or headings.text(i)!r}, so their total, {totals[i]:.3g}, is not total "
            "fertility. Give the births of both sexes; `stable` takes daughters",
            *source.naming("to read these figures as they are", source.main),
        )


def check_sex_of_parities(source: Source, use: ColumnUse) -> None:
    """Refuse children ever born that are of one sex."""
    for text in source.cuts[use].description.texts:
        if describe(text).parity and describe(text).sex_of_child:
            raise InputError(
                f"{source.name}: {text!r} seems to count one sex only. Give the children of both; "
                "if these are both, name the column with --parity-column"
            )
