"""Checking whether columns that were left out for their headings look like the data.

SE may be a standard error or Sweden, and Lower a limit or a class. The figures tell which, in any
language. Where they cannot, the table is refused.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from enum import Enum, auto
from typing import NoReturn

import numpy as np

from ...common import InputError, some_of
from ..words.description import Description, Measure, Sex
from ..words.topics import words
from .pairs import are_repeats, partners_by_words
from .profiles import Profile, profile_of
from .roles import quoted
from .subject import ReadSpec
from .table import Table
from .uses import ColumnGroup, ColumnUse, Layout

# These are ratios of a column's level to that of a column which is kept.
MOST_APART = 20  # between two populations, either way; real totals run from 0.55 to 8.8
MOST_APART_OF_AN_ERROR = 7  # beyond which SE is surely no place; also between numbers of women
LARGEST_ERROR = 0.5
MOST_APART_OF_A_TOTAL = 3  # since a group's part of total fertility is five times its rate
_OF_BIRTHS = (Measure.EVENTS, Measure.SHARE)  # which a choice has left out, and not a stray word

Profiles = Mapping[ColumnGroup, Profile]


class ColumnVerdict(Enum):
    OTHER = auto()  # it is what its heading says, or nothing like the figures that are read
    POPULATION = auto()
    EITHER = auto()


def _owners(one: ColumnGroup, kept: Collection[ColumnGroup]) -> list[ColumnGroup]:
    """Find the figures that a heading is about, as "Kenya SE" is about Kenya."""
    own = set(one.heading_info.qualifier.split())
    is_of_the_only = len(kept) == 1 and one.heading_info.measures <= {Measure.ERROR, Measure.UNSAID}

    def is_about(other: ColumnGroup) -> bool:
        name = set(other.heading_info.qualifier.split())
        if other.heading_info.measure is Measure.UNSAID:  # then it has only its name to be known by
            return bool(name) and name <= own
        return name <= own or is_of_the_only

    return list(filter(is_about, kept))


def _could_be_its_error(heading_info: Description, profile: Profile, other: Profile) -> bool:
    """Tell whether some figures could be the errors or the limits of others.

    An error is far smaller than its figure, and a limit stays on its own side.
    """
    gaps = np.nan_to_num(profile.by_group - other.by_group)
    is_a_limit = any((side * gaps >= 0).all() for side in heading_info.sides)
    return is_a_limit or (
        len(heading_info.sides) != 1 and profile.level_beside(other) < LARGEST_ERROR
    )


def _is_not_understood(heading_info: Description) -> bool:
    known = (
        heading_info.is_about_a_value
        or heading_info.is_years_lived
        or heading_info.is_maternity
        or heading_info.of_daughters
    )
    known |= bool(
        heading_info.sex
        or heading_info.status
        or heading_info.parity
        or heading_info.may_be_exposure
        or heading_info.is_age
    )
    return heading_info.measure is Measure.UNSAID and not known


def _judge(one: ColumnGroup, profile: Profile, kept: Profiles, subject: ReadSpec) -> ColumnVerdict:
    heading_info, owners = one.heading_info, _owners(one, kept)
    if heading_info.measure is Measure.ERROR:
        rivals = [kept[x] for x in owners or kept]
        if not any(profile.is_like(other, MOST_APART_OF_AN_ERROR) for other in rivals):
            return ColumnVerdict.OTHER
        could_be = any(_could_be_its_error(heading_info, profile, other) for other in rivals)
        if owners or not heading_info.may_be_a_name:
            return (
                ColumnVerdict.OTHER
                if could_be or not subject.is_fertility
                else ColumnVerdict.EITHER
            )
        return ColumnVerdict.EITHER if could_be else ColumnVerdict.POPULATION
    # Totals, flags and codes do not rise and fall with age as fertility does.
    is_misnamed = heading_info.is_about_a_value or heading_info.measure in (
        Measure.SUMMARY,
        Measure.CUMULATIVE,
    )
    is_misnamed |= heading_info.is_age and heading_info.measure is Measure.UNSAID
    are_names = all(other.heading_info.measure is Measure.UNSAID for other in kept)
    could_be_a_place = profile.is_of_fertility and bool(words(one.text))
    most_apart = MOST_APART if could_be_a_place else MOST_APART_OF_AN_ERROR
    is_lower = all(profile.level_beside(other) < 1 for other in kept.values())
    if is_misnamed and not (are_names or (could_be_a_place and is_lower)):
        most_apart = MOST_APART_OF_A_TOTAL
    if not any(profile.is_like(other, most_apart) for other in kept.values()):
        return ColumnVerdict.OTHER
    if is_misnamed:
        return ColumnVerdict.POPULATION if are_names else ColumnVerdict.EITHER
    return (
        ColumnVerdict.EITHER
        if are_names or _is_not_understood(heading_info)
        else ColumnVerdict.OTHER
    )


def headings_of(figures: Sequence[ColumnGroup]) -> str:
    return some_of([quoted(one.text) for one in figures], 5)


def in_order(figures: Iterable[ColumnGroup]) -> list[ColumnGroup]:
    return sorted(figures, key=lambda one: one.columns)


def refuse_rivals(
    table: Table, layout: Layout, sure: Sequence[ColumnGroup], doubtful: Sequence[ColumnGroup]
) -> NoReturn:
    """Ask whether some figures are more populations, beside those that surely are."""
    raise InputError(
        f"{table.source}: the figures under {headings_of(doubtful)} could be other populations, or "
        "something else",
        layout.way_to_read(table, "to leave them out", {layout.main: in_order(sure)}),
        layout.way_to_read(table, "to read them too", {layout.main: in_order([*sure, *doubtful])}),
        layout.way_to_read(table, "to read them alone", {layout.main: in_order(doubtful)}),
    )


def _are_its_limits(pair: Sequence[Profile], kept: Profiles) -> bool:
    """Tell whether two columns enclose the only one that is read, which is headed as a measure."""
    (one, estimate), *more = kept.items()
    if more or len(pair) != 2 or one.heading_info.measure is Measure.UNSAID:
        return False
    lower, upper = (
        np.nan_to_num(x.by_group - estimate.by_group) for x in sorted(pair, key=lambda x: x.peak)
    )
    return bool((lower <= 0).all() and (upper >= 0).all())


def _populations(
    table: Table, layout: Layout, kept: Profiles, others: Profiles, subject: ReadSpec
) -> list[ColumnGroup]:
    """Return the other figures that are populations too."""
    findings = {one: _judge(one, profile, kept, subject) for one, profile in others.items()}
    if not subject.is_fertility:
        findings = {
            one: x for one, x in findings.items() if one.heading_info.measure is Measure.ERROR
        }
    sure = [one for one in findings if findings[one] is ColumnVerdict.POPULATION]
    doubtful = [one for one in findings if findings[one] is ColumnVerdict.EITHER]
    if doubtful and not _are_its_limits([others[one] for one in doubtful], kept):
        refuse_rivals(table, layout, [*kept, *sure], doubtful)
    return sure


def _only_figures(others: Profiles) -> list[ColumnGroup]:
    """Choose the figures to read when no heading names them.

    With nothing else to read, figures that fall with age as fertility does are the rates. Errors
    or limits would not be given alone.
    """
    falling = [one for one in others if others[one].falls]
    summaries = [one for one in falling if one.heading_info.measure is Measure.SUMMARY]
    return summaries or [one for one in falling if one.heading_info.may_be_a_name]


def _with_their_women(layout: Layout, others: Profiles) -> Layout:
    """Take back the births and women that come as a pair, as "Births SE" and "Women SE" may."""
    kept = layout.uses[ColumnUse.EVENTS]
    free = [x for x in others if not _owners(x, kept)]
    births = [x for x in free if x.heading_info.mentions(Measure.EVENTS) and others[x].falls]
    births = [
        x
        for x in births
        if x.heading_info.is_about_a_value or x.heading_info.measure not in _OF_BIRTHS
    ]
    women = [
        x
        for x in others
        if x.heading_info.mentions(Measure.EXPOSURE) or x.heading_info.may_be_exposure
    ]
    women = [x for x in women if others[x].is_of_women and x.heading_info.sex in (None, Sex.WOMEN)]
    if not women:
        return layout
    women = [*layout.uses[ColumnUse.EXPOSURE], *women]
    if (own := partners_by_words([*kept, *births], women)) is None:
        return layout
    uses = {ColumnUse.EVENTS: [*kept, *births], ColumnUse.EXPOSURE: [women[i] for i in own]}
    return replace(layout, uses={**layout.read, **uses})


def could_be_women(figures: Iterable[ColumnGroup]) -> list[ColumnGroup]:
    """Keep the figures whose headings could be those of the women of some births."""
    return [
        one
        for one in figures
        if (one.heading_info.mentions(Measure.EXPOSURE) or one.heading_info.may_be_exposure)
        and one.heading_info.sex in (None, Sex.WOMEN)
        and not one.heading_info.mentions(Measure.EVENTS)
    ]


def _refuse_doubts_beside_counts(table: Table, layout: Layout, others: Profiles) -> None:
    """Refuse births and women beside other figures that could be either."""
    births, exposure = layout.uses[ColumnUse.EVENTS], layout.uses[ColumnUse.EXPOSURE]
    women = profile_of(table, exposure[0], layout.measure)
    is_plain = exposure[0].heading_info.measure is Measure.EXPOSURE
    rivals = [
        one
        for one, profile in others.items()
        if (are_repeats([exposure[0], one]) and not profile.equals(women))
        or (_is_not_understood(one.heading_info) and not is_plain)
        if profile.keeps_pace_with(women, MOST_APART_OF_AN_ERROR)
    ]
    if rivals:
        raise InputError(
            f"{table.source}: {headings_of([exposure[0], *rivals])} could each be the women",
            *(
                layout.way_to_read(table, f"if {quoted(x[0].text)} are", {ColumnUse.EXPOSURE: x})
                for x in (exposure, *([one] for one in rivals))
            ),
        )
    more = [
        one
        for one in others
        if one.heading_info.mentions(Measure.EVENTS)
        and (
            (one.heading_info.may_be_a_name and not _owners(one, births))
            or (one.heading_info.measure is Measure.SUMMARY and others[one].falls)
        )
    ]
    if more:
        every = {
            ColumnUse.EVENTS: in_order([*births, *more]),
            ColumnUse.EXPOSURE: in_order([*exposure, *could_be_women(others)]),
        }
        are_pairs = len(every[ColumnUse.EVENTS]) == len(every[ColumnUse.EXPOSURE])
        raise InputError(
            f"{table.source}: the figures under {headings_of(more)} could be births too",
            layout.way_to_read(table, "to leave them out", {x: layout.uses[x] for x in every}),
            *[layout.way_to_read(table, "to read them too", every)] * are_pairs,
        )


def reconsidered(
    table: Table,
    layout: Layout,
    every: Sequence[ColumnGroup],
    subject: ReadSpec,
    is_exposure_open: bool,
) -> Layout:
    """Return the layout with any of `every` figures that were wrongly left out."""
    used = {one for some in layout.read.values() for one in some}
    others = {x: profile_of(table, x, layout.measure) for x in every if x not in used}
    if not others and layout.main is ColumnUse.VALUES:
        return layout
    if layout.main is ColumnUse.EVENTS:
        has_both = {ColumnUse.EVENTS, ColumnUse.EXPOSURE} <= layout.uses.keys()
        if subject.is_fertility and is_exposure_open and has_both:
            layout = _with_their_women(layout, others)
            left = {x: others[x] for x in others if not any(x in y for y in layout.uses.values())}
            _refuse_doubts_beside_counts(table, layout, left)
        return layout
    kept = {x: profile_of(table, x, layout.measure) for x in layout.uses.get(layout.main, ())}
    if kept:
        found = _populations(table, layout, kept, others, subject)
        table.coded.update(i for one in found if layout.measure is None for i in one.columns)
    else:
        found = _only_figures(others) if subject.is_fertility else []
    values = [one for one in every if one in kept or one in found]
    return replace(layout, uses={**layout.uses, ColumnUse.VALUES: values}) if found else layout
