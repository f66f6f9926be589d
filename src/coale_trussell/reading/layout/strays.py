"""Holding a layout that was guessed to the rule of words/stray_words.py."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from ...advice import WayForward, keyword_of, way
from ...common import InputError, some_of
from ..subjects.status_sums import ROUNDING_OF_SHARES, WHOLES, Status
from ..words.description import Measure
from ..words.stray_words import (
    OF_BIRTHS,
    OF_MARRIAGES,
    OF_WOMEN,
    is_accounted_for,
    may_not_be,
    stray_words,
)
from ..words.topics import Topic
from .names import term_for
from .profiles import profile_of
from .roles import quoted
from .statuses import are_statuses, status_of
from .subject import ReadSpec
from .table import Table
from .uses import ColumnGroup, ColumnUse, Layout, columns_of


def _meaning(use: ColumnUse, subject: ReadSpec) -> tuple[str, Topic, str]:
    """Return a use in words, the words that go with it, and the option that states it."""
    if use is ColumnUse.SECOND_MEASURE and (second := subject.second_measure):
        return f"the {second.what}", second.own_words, second.option
    if use is ColumnUse.EXPOSURE:
        return "the women", OF_WOMEN, use.value
    if use is ColumnUse.EVENTS and subject.is_fertility and not subject.is_exposure:
        return "the births", OF_BIRTHS, use.value
    return "the figures to read", subject.own_words, ColumnUse.VALUES.value


def _decided_by_a_word(layout: Layout, use: ColumnUse, every: Sequence[ColumnGroup]) -> bool:
    """Tell whether only its heading sets the one column of a use apart.

    Several columns of one use are populations, and rates beside counts confirm them.
    """
    figures = layout.uses[use]
    has_both_forms = {ColumnUse.VALUES, ColumnUse.EVENTS} <= layout.uses.keys()
    if len(figures) > 1 or (has_both_forms and use is not ColumnUse.SECOND_MEASURE):
        return False
    if use is not layout.main or ColumnUse.EXPOSURE in layout.uses:
        return True
    heading_info = figures[0].heading_info
    used = {one for some in layout.uses.values() for one in some}
    rivals = [x for x in every if x not in used and not x.heading_info.is_about_a_value]
    rivals = [
        x
        for x in rivals
        if not (x.heading_info.is_a_summary or x.heading_info.measure is Measure.EXPOSURE)
    ]
    return bool(rivals) and not (
        heading_info.of_fertility or heading_info.measure is Measure.UNSAID
    )


def refuse_stray_words(
    table: Table,
    layout: Layout,
    every: Sequence[ColumnGroup],
    subject: ReadSpec,
    stated: Collection[ColumnUse],
) -> None:
    """Refuse a column that has its use from a heading which is not accounted for."""
    for use in layout.read:
        if use in stated or not _decided_by_a_word(layout, use, every):
            continue
        text, (meaning, own_words, option) = layout.uses[use][0].text, _meaning(use, subject)
        others = [x.text for other, some in layout.read.items() if other is not use for x in some]
        if not is_accounted_for(text, own_words, others):
            terms = layout.terms(table, layout.uses[use])
            raise InputError(
                f"{table.source}: {may_not_be(text, meaning, own_words)}",
                WayForward({keyword_of(option): terms}, "if they are"),
            )


def _add_up(table: Table, parts: Sequence[ColumnGroup], totals: Sequence[ColumnGroup]) -> bool:
    """Tell whether some statuses make up a column of totals, or the whole of some shares."""
    everyone = np.nansum([profile_of(table, one).figures for one in parts], axis=0)
    wholes = [profile_of(table, one).figures for one in totals]
    wholes += [np.full(len(everyone), whole, float) for whole in WHOLES]
    are_close = (np.isclose(everyone, whole, rtol=ROUNDING_OF_SHARES) for whole in wholes)
    return any(flags.mean() >= 0.75 for flags in are_close)


def without_stray_statuses(
    table: Table, figures: Mapping[ColumnGroup, Measure], subject: ReadSpec
) -> dict[ColumnGroup, Measure]:
    """Leave out the columns that only seem to be marital statuses, as "Union members" does."""
    status = {one: status_of(one.text, subject.never_married) for one in figures}
    parts = [one for one in figures if status[one] not in (None, Status.ANY)]
    totals = [one for one in figures if status[one] is Status.ANY]

    def is_sure(one: ColumnGroup) -> bool:
        others = [other.text for other in parts if status[other] is not status[one]]
        return is_accounted_for(one.text, OF_MARRIAGES, others)

    sure = list(filter(is_sure, parts))
    doubtful = [one for one in parts if one not in sure]
    has_single = any(status[one] is Status.NEVER_MARRIED for one in sure)
    is_long = table.age_column is not None
    if not (doubtful and has_single and is_long) or _add_up(table, parts, totals):
        return dict(figures)
    is_one_count = bool(totals) and len(sure) == 1
    if is_one_count or _add_up(table, sure, totals):
        return {one: measure for one, measure in figures.items() if one not in doubtful}
    if are_statuses([one.text for one in figures], subject.never_married):
        headings = some_of([quoted(one.text) for one in doubtful], 3)
        strays = some_of(stray_words(doubtful[0].text, OF_MARRIAGES), 4, " ")
        others = columns_of(one for one in figures if one not in doubtful)
        raise InputError(
            f"{table.source}: the figures under {headings} may not be a marital status, since the "
            f"heading also says {strays!r}",
            way("to leave them out", value_column=term_for(others, table.names)),
            way("if they are one", value_column=term_for(columns_of(figures), table.names)),
        )
    return dict(figures)
