"""Checking whether columns that were left out for their headings look like the data.

SE may be a standard error or Sweden, and Lower a limit or a class. The figures tell which, in any
language. Where they cannot, there is a warning.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from enum import Enum, auto

import numpy as np

from ...common import some_of, warn
from ..words.description import Description, Measure, Sex
from ..words.topics import words
from .pairs import are_repeats, named_in, partners_by_words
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


def _warn(table: Table, figures: Sequence[ColumnGroup], message: str) -> None:
    """Warn of some figures, if there are any.

    The message has {} for the headings.
    """
    if figures:
        headings = some_of([quoted(one.text) for one in figures], 5)
        warn(f"{table.source}: {message.replace('{}', headings)}")


def _populations(
    table: Table, kept: Profiles, others: Profiles, subject: ReadSpec
) -> list[ColumnGroup]:
    """Return the other figures that are populations too."""
    findings = {one: _judge(one, profile, kept, subject) for one, profile in others.items()}
    if not subject.is_fertility:
        findings = {
            one: x for one, x in findings.items() if one.heading_info.measure is Measure.ERROR
        }
    sure = [one for one in findings if findings[one] is ColumnVerdict.POPULATION]
    doubtful = [one for one in findings if findings[one] is ColumnVerdict.EITHER]
    # A few limits among many populations would not say whose they are.
    are_few = 0 < len(doubtful) < len(kept) + len(sure)
    if are_few and all(x.heading_info.may_be_a_name for x in doubtful):
        _warn(
            table,
            doubtful,
            "{} could be errors or limits, but the figures look like the others and are read as "
            "populations; --value-column names the figures to read",
        )
        return sure + doubtful
    _warn(
        table,
        doubtful,
        "left out {}, whose figures look like the ones that are read. If they are wanted too, name "
        "them all with --value-column; if not, name only the others",
    )
    return sure


def _only_figures(table: Table, others: Profiles) -> list[ColumnGroup]:
    """Choose the figures to read when no heading names them.

    With nothing else to read, figures that fall with age as fertility does are the rates.
    """
    found = [x for x in others if others[x].falls and x.heading_info.measure is Measure.SUMMARY]
    if not found:
        found = [x for x in others if others[x].falls and x.heading_info.may_be_a_name]
        _warn(table, found, "{} could be errors or limits, but there are no other figures to read")
    return found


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


def _warn_beside_counts(table: Table, layout: Layout, others: Profiles) -> None:
    exposure = layout.uses[ColumnUse.EXPOSURE][0]
    women = profile_of(table, exposure, layout.measure)
    births = [
        x
        for x in others
        if x.heading_info.may_be_a_name and x.heading_info.mentions(Measure.EVENTS)
    ]
    shared = layout.uses[ColumnUse.EVENTS] if len(layout.uses[ColumnUse.EXPOSURE]) == 1 else []
    if own := named_in(exposure, shared):
        _warn(
            table,
            [one for one in shared if one != own],
            f"the births under {{}} are divided by {quoted(exposure.text)}, which seem to be the "
            f"women of {quoted(own.text)} alone; --exposure-column takes one column for each",
        )
    repeats = [x for x in others if are_repeats([exposure, x]) and not others[x].equals(women)]
    unknown = {x: others[x] for x in others if _is_not_understood(x.heading_info) or x in repeats}
    _warn(
        table,
        [x for x in unknown if unknown[x].keeps_pace_with(women, MOST_APART_OF_AN_ERROR)],
        f"the births are divided by {quoted(exposure.text)}, but the figures "
        "under {} could also be the women; --exposure-column says which they are",
    )
    _warn(
        table,
        [x for x in births if not _owners(x, layout.uses[ColumnUse.EVENTS])],
        "left out {} as errors or limits. If they are births, name them with --births-column",
    )
    summaries = [x for x in others if x.heading_info.measure is Measure.SUMMARY and others[x].falls]
    _warn(
        table,
        [x for x in summaries if x.heading_info.mentions(Measure.EVENTS)],
        "left out {}, whose figures look like the ones that are read. If they are births, name "
        "them with --births-column and their women with --exposure-column",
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
            _warn_beside_counts(table, layout, left)
        return layout
    kept = {x: profile_of(table, x, layout.measure) for x in layout.uses.get(layout.main, ())}
    if kept:
        found = _populations(table, kept, others, subject)
        table.coded.update(i for one in found if layout.measure is None for i in one.columns)
    else:
        found = _only_figures(table, others) if subject.is_fertility else []
    values = [one for one in every if one in kept or one in found]
    return replace(layout, uses={**layout.uses, ColumnUse.VALUES: values}) if found else layout
