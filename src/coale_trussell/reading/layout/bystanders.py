"""Columns that share a word with the births or the rates, and are something else.

"Twin births" beside "Births", and "Abortion rate" beside "ASFR", are no further populations.
"""

from collections.abc import Sequence
from dataclasses import replace

from ...common import InputError
from ..options import ReadOptions
from ..subjects.status_sums import Status
from ..tidy.selection import is_asked_for
from ..words.description import Measure, Sex, Total
from ..words.numbers import is_year
from ..words.stray_words import OF_BIRTHS, OF_RATES, stray_words
from ..words.topics import words
from ..words.vocabulary import ALTERED, NOT_STATED
from .left_out import could_be_women, headings_of, in_order, refuse_rivals
from .pairs import named_in
from .subject import ReadSpec
from .table import Table
from .uses import ColumnGroup, ColumnUse, Layout


def _of_each_sex(births: Sequence[ColumnGroup]) -> list[ColumnGroup]:
    """Find the births of boys, of girls and of unknown sex. Beside boys, "mujeres" are girls."""
    has_sons = any(one.heading_info.sex_of_child is Sex.MEN for one in births)
    known = [x for x in births if x.heading_info.sex_of_child or (has_sons and x.heading_info.sex)]
    return known + [one for one in births if known and NOT_STATED.is_in(one.text)]


def _are_all_births_of(women: ColumnGroup, births: ColumnGroup) -> bool:
    has_their_status = births.heading_info.whose[1] in (Status.ANY, women.heading_info.status)
    return has_their_status and not stray_words(births.text, OF_BIRTHS)


def _births_of_the_women(
    table: Table, layout: Layout, every: Sequence[ColumnGroup]
) -> list[ColumnGroup]:
    """Choose, of several columns of births, those that the one column of women have had."""
    births, (women,) = layout.uses[ColumnUse.EVENTS], layout.uses[ColumnUse.EXPOSURE]
    by_sex = _of_each_sex(births)
    whole = [one for one in births if one not in by_sex and _are_all_births_of(women, one)]
    if not whole and len(by_sex) > 1:
        return by_sex
    years = {tuple(filter(is_year, words(one.text).split())) for one in whole}
    has_versions = any(ALTERED.is_in(one.text) for one in births)
    if len(years) == 1 and not (has_versions or named_in(women, births)):
        return whole
    each = {ColumnUse.EVENTS: births, ColumnUse.EXPOSURE: in_order(could_be_women(every))}
    are_pairs = len(each[ColumnUse.EXPOSURE]) == len(births)
    raise InputError(
        f"{table.source}: the births under {headings_of(births)} would all be divided by "
        f"{women.text!r}, which may not be the women of each",
        *[layout.way_to_read(table, "if each has its own women, in this order", each)] * are_pairs,
        *(
            layout.way_to_read(table, meaning, {ColumnUse.EVENTS: some})
            for meaning, some in (
                ("to read only the first", births[:1]),
                ("to read only the last", births[-1:]),
                ("if they are the women of all", births),
            )
        ),
    )


def _surely_fertility(rates: Sequence[ColumnGroup]) -> list[ColumnGroup]:
    """Keep the rates that are of fertility by their headings, or all if none stands out."""
    plain = [one for one in rates if not stray_words(one.text, OF_RATES)]
    named = [x for x in rates if x.heading_info.of_fertility or x.heading_info.of_births]
    named = [one for one in named if not ALTERED.is_in(one.text)]
    if named:
        return [one for one in rates if one in named or one in plain]
    has_parts = any(one.heading_info.total is Total.SUM for one in plain)  # rate_total, rate_urban
    return list(rates) if has_parts or not plain else plain


def without_bystanders(
    table: Table,
    layout: Layout,
    every: Sequence[ColumnGroup],
    subject: ReadSpec,
    options: ReadOptions,
) -> Layout:
    """Leave out the figures that were taken for a word alone, or ask about them."""
    figures = list(layout.uses.get(layout.main, ()))
    if not figures or any(is_asked_for(one.text, options.get("select")) for one in figures):
        return layout
    kept = figures
    if subject.of_marriages:
        statuses = {one.heading_info.status for one in figures}
        if statuses == {Status.EVER_MARRIED, Status.MARRIED}:
            kept = [one for one in figures if one.heading_info.status is Status.EVER_MARRIED]
    elif subject.is_fertility and layout.main is ColumnUse.EVENTS:
        if len(figures) > 1 and len(layout.uses.get(ColumnUse.EXPOSURE, ())) == 1:
            kept = _births_of_the_women(table, layout, every)
    elif subject.is_fertility and not subject.is_exposure:
        sure = [one for one in every if is_year(one.text)]
        are_rates = all(one.heading_info.measure is Measure.RATE for one in figures)
        if are_rates or len(sure) < 2:
            sure = _surely_fertility(figures) if are_rates else figures
        if doubtful := [one for one in figures if one not in sure]:
            refuse_rivals(table, layout, sure, doubtful)
    return replace(layout, uses={**layout.uses, layout.main: kept})
