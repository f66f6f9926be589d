"""Fertility rates from a source, in births per woman per year."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple, cast

import numpy as np

from ...arguments import check_choice, check_finite
from ...array_types import Floats
from ...messages.advice import WayForward, as_written
from ...messages.errors import InputError
from ...messages.notes import note
from ...model.schedule import Schedule
from ...model.variants import OLDEST, YOUNGEST
from ...observed.batch import Batch, apply_to_each
from ...observed.outliers import warn_of_rates_out_of_line
from ...observed.populations import Observed, Quantity
from ..checks.counts import note_scales, rates_from_counts
from ..checks.evidence import (
    AGREEMENT,
    check_level,
    check_other_form,
    check_own_totals,
    of_each,
    own_totals,
)
from ..checks.sexes import check_sex_of_births, check_sex_of_exposure, refuse_only_ever_married
from ..checks.spans import MONTH, check_span_of_births, years_of_births
from ..checks.units import (
    COUNTS_ADVICE,
    DIVISORS,
    HIGHEST_RATE,
    Basis,
    Unit,
    UnitFinder,
    check_assumed_thousand,
    given_unit,
    ways_to_a_unit,
)
from ..layout.account import quoted
from ..options import ReadOptions
from ..tidy.ages_reached import to_completed_ages
from ..tidy.choice import could_be_women
from ..tidy.parts import Profile, names_of
from ..tidy.pivot import Figures
from ..tidy.source import MissingEnds, Source, refuse_short_populations, warn_of_short_populations
from ..tidy.subject import FERTILITY, Subject, Use
from ..words.description import Measure, describe
from ..words.marital_status import Status
from .other_tables import open_rates

HIGHEST_FROM_COUNTS = 10  # births per woman-year, since a cell may have only a few woman-months
_CUMULATIVE_ADVICE = "give the rate at each age or, for a cohort, use `cohort`"


class Rates(NamedTuple):
    """The rates that were read from a source, with their unit.

    `unit` is None for births and exposure. `years` is the span of each population's births.
    """

    batch: Batch
    unit: Unit | None
    basis: Basis
    years: Floats

    @property
    def are_shares(self) -> bool:
        """Whether the figures are parts of total fertility, and so have no level."""
        return self.unit is not None and self.unit.is_share

    def require_a_level(self) -> None:
        """Refuse shares, where the level of fertility is needed."""
        if self.are_shares:
            raise InputError(
                f"{self.batch.source}: this needs rates, and these are shares; --unit overrides"
            )

    def announce(self, source: Source, more: str = "", **options: object) -> None:
        """Say how the source was understood."""
        spans = np.unique(self.years).tolist()
        basis = str(self.basis)
        what = str(self.unit or "births and exposure")
        if spans != [1]:
            years = " or ".join(f"{x:g}" for x in spans)
            what += " in months" if spans == [MONTH] else f" over {years} years"
            options["years"] = None if spans[1:] else spans[0]
        elif self.unit is None and self.basis is Basis.ASSUMED:
            basis = "the births are assumed to be of one year"
        source.announce(
            self.batch,
            f"{what}{more} ({basis})",
            **(self.unit.option if self.unit else {}),
            **options,
        )


def _agrees_per_thousand(source: Source) -> bool:
    """Tell whether the source's own totals are those of its figures as rates per thousand."""
    if not (stated := own_totals(source)):
        return False
    totals = of_each(source.figures().parts, len(source.ids)) / 1000
    return any(np.isclose(totals, x, rtol=AGREEMENT - 1).mean() > 0.5 for _, x in stated)


def _ways_as_births(source: Source) -> list[WayForward]:
    """Offer to read the one column of figures as births, with each column that could be women."""
    choice = source.choice
    if not choice or source.texts[1:] or source.context.is_stated("value_column"):
        return []
    return [
        choice.way(
            f"if they are births, and {names_of([x])} are their women",
            {Use.EVENTS: choice.uses[source.main], Use.EXPOSURE: [x]},
        )
        for x in choice.others
        if x.measure is Measure.EXPOSURE or (x.measure is Measure.UNSAID and x.profile.is_of_women)
    ]


def _seem_to_be_women(parts: list[Observed]) -> bool:
    """Tell whether most populations stay high with age. Those that never fall are cumulative."""
    stay_high = [
        not Profile.of(part.middle, row[None]).is_of_fertility and (np.diff(row) < 0).any()
        for part in parts
        if part.reaches(25, 45)
        for row in part.values
    ]
    return 2 * sum(stay_high) > len(stay_high)


def _refuse_counts(source: Source) -> None:
    """Refuse figures that may be numbers of births or of women, and not rates."""
    parts, says, context = source.sample_parts, source.says, source.context
    is_large = any((part.values > HIGHEST_RATE).any() for part in parts)
    are_whole = not any((part.values % 1).any() for part in parts)
    is_told = source.above.mentions(Measure.RATE, Measure.SHARE)
    is_told |= context.is_stated("value_column") or _agrees_per_thousand(source)
    is_in_doubt = is_large and (says.is_neutral or says.measure is Measure.EXPOSURE) and not is_told
    titles = [x for x in context.titles if is_in_doubt and describe(x).mentions(Measure.EVENTS)]
    what = source.name
    if source.texts[0]:
        what += f", column {as_written(source.texts[0])}"
    if titles:
        what += f", under {quoted(titles[0])}"
    as_rates = ways_to_a_unit(source.highest_total)[:2]
    as_births = _ways_as_births(source)
    are_births = source.main is Use.EVENTS or (is_large and says.measure is Measure.EVENTS)
    if are_births or titles or (is_in_doubt and says.may_be_a_count and are_whole):
        cause = f"{what}: births but no exposure; {COUNTS_ADVICE}"
        raise InputError(cause, *(as_births or as_rates))
    if not is_in_doubt:
        return
    if _seem_to_be_women(parts):
        cause = "these do not fall with age as rates do, and seem to be numbers of women"
        raise InputError(f"{what}: {cause}", *as_rates)
    others = source.choice.others if source.choice else []
    if as_births and (are_whole or any(map(could_be_women, others))):
        women = as_births[0].options["exposure_column"]
        raise InputError(
            f"{what}: beside {as_written(str(women))}, these could be births or rates",
            *as_births[:2],
            *source.naming("if they are rates", Use.VALUES),
        )


def _refuse_cumulative(source: Source, batch: Batch) -> None:
    """Refuse figures that are cumulative, by their heading or because they never fall."""
    given = given_unit(source)
    named = [text for text in source.texts if describe(text).measure is Measure.CUMULATIVE]
    if named and not (given and any((np.diff(part.values) < 0).any() for part in batch.parts)):
        raise InputError(
            f"{source.name}, column {as_written(named[0])}: the values are cumulative; "
            f"{_CUMULATIVE_ADVICE}"
        )

    def falling(part: Observed) -> Observed:
        steps = np.diff(part.values)
        rising = (steps >= 0).all(axis=1) & ((steps > 0).sum(axis=1) > 2) & (part.end[-1] >= 45)
        cause = "the values never fall with age, so they seem to be cumulative"
        part.refuse(rising & (not given), f"{cause}; {_CUMULATIVE_ADVICE}")
        return part

    batch.apply(falling)


def _close_open_groups(batch: Batch) -> None:
    """Take the rates of open groups as those of five years.

    Offices divide the births at 40 and over by the women aged 40-44, and those at 0-19 by the women
    aged 15-19.
    """
    which = []
    for n, part in enumerate(batch.parts):
        start, end = part.start.copy(), part.end.copy()
        start[0] = 15 if start[0] == 0 and end[0] >= 20 else start[0]
        end[-1] = 45 if part.open_ended and start[-1] < 45 else end[-1]
        if part.exposure is None and (start[0], end[-1]) != (part.start[0], part.end[-1]):
            batch.parts[n] = replace(part, start=start, end=end)
            which += part.ids.index.tolist()
    if which:
        note(
            f"{batch.where_all(sorted(which))}: the rate of an open group is taken to be per woman "
            "aged 15 or over, and up to 44, as is usual"
        )


def _within_ages(part: Observed) -> Observed:
    outside = (part.start < YOUNGEST) | (part.end > OLDEST)
    part.refuse(
        outside & (part.values > 1e-4), f"fertility outside ages {YOUNGEST} to {OLDEST - 1}"
    )
    what, most, advice = "{}", HIGHEST_RATE, "check it and the unit"
    if part.exposure is not None:
        what, most = "{} over its exposure", HIGHEST_FROM_COUNTS
        advice = "if the women are in thousands, head them so"
    part.refuse(part.values > most, f"{what} makes too many births per woman per year; {advice}")
    return part.between(YOUNGEST, OLDEST).require(1, f"fertility at {YOUNGEST} to {OLDEST - 1}")


def _with_births(part: Observed) -> Observed:
    part.refuse(~part.values.any(axis=1), "there are no births at any age")
    return part


def _other_form(source: Source | None) -> tuple[Figures, list[Observed]]:
    """Read the rates that stand beside the counts, or the other way round, in silence.

    Return those that fit their unit; and all of them, as per thousand if the unit is unclear.
    """
    if source and source.exposure:
        found = rates_from_counts(source, years_of_births(source))
        return found, found.parts
    if source is None or ((finder := UnitFinder(source)).unit and finder.unit.is_share):
        return Figures(), []
    finder.unit = unit = finder.unit or Unit.named("per-thousand", Basis.ASSUMED)
    found = source.figures()
    every = [replace(part, values=unit.per_woman(part)) for part in found.parts]
    found.parts = apply_to_each(finder.converted, found.parts, found.errors)
    return found, every


def _stand_in(source: Source, found: Figures, other: Figures) -> list[Observed]:
    """Return the other form of the populations whose figures are blank, and clear their faults."""
    parts = list(filter(len, (part.among(found.empty + found.with_gaps) for part in other.parts)))
    if used := {i for part in parts for i in part.ids.index.tolist()}:
        found.empty = [i for i in found.empty if i not in used]
        found.errors = {i: fault for i, fault in found.errors.items() if i not in used}
        found.shortened = {i: x for i, x in found.shortened.items() if i not in used}
        found.shortened |= {i: x for i, x in other.shortened.items() if i in used}
        where = Batch(source.name, source.ids, source.key_columns).where_all(sorted(used))
        lacking, given = ("counts", "rates") if source.exposure else ("rates", "counts")
        note(f"{where}: {lacking} are missing, so the {given} were read instead")
    return parts


def _unchecked(source: Source, missing_ends: MissingEnds) -> Rates:
    """Read the counts or the rates, and hold them to the other form if the source has both."""
    years, unit, given = years_of_births(source), None, given_unit(source)
    if source.exposure and given and source.other_form is None:
        raise InputError(f"{source.name} has births and exposure, which take no --unit or --per")
    if not (source.exposure or given):
        _refuse_counts(source)
    found = rates_from_counts(source, years) if source.exposure else source.figures()
    other, to_compare = _other_form(source.other_form)
    found.parts += _stand_in(source, found, other)
    # Ages reached in the year can be converted for rates, but for nothing else.
    batch = source.parse(found, missing_ends, Use.SECOND_MEASURE not in source.series)
    if source.exposure:
        note_scales(source)
        check_sex_of_exposure(source, source.exposure, batch, of_each(batch.parts, len(years)))
        basis = Basis.STATED if (years != 1).any() else Basis.ASSUMED
        basis = Basis.GIVEN if source.context.is_stated("years") else basis
    else:
        finder = UnitFinder(source, years.max())
        _refuse_cumulative(source, batch)
        finder.refuse_if_no_unit_fits()

        def per_woman(part: Observed) -> Observed:
            if part.exposure is not None:  # counts that stand in for blank rates
                return part
            return finder.converted(part).yearly(years[part.ids.index, None])

        batch.apply(per_woman)
        unit = cast(Unit, finder.unit)
        finder.check_shares(batch, unit)
        if unit.is_share and (years != 1).any():
            raise InputError(
                f"{source.name}: these are shares of all births, which take no --years"
            )
        basis = unit.basis
    agrees = not (unit and unit.is_share) and check_other_form(source, batch, to_compare)
    if agrees and basis is Basis.ASSUMED:
        basis = Basis.COUNTED if unit else Basis.PUBLISHED
    return Rates(batch, unit, basis, years)


def _checked(source: Source, rates: Rates) -> Rates:
    """Refuse rates whose meaning is in doubt. Return them, with what confirms their unit."""
    batch, unit, basis, years = rates
    if not source.subject.takes_daughters:
        check_sex_of_births(source, batch, of_each(batch.parts, len(years)))
    if check_own_totals(source, batch, unit):
        basis = Basis.CONFIRMED if basis is Basis.ASSUMED else basis
    elif basis is not Basis.PUBLISHED:
        check_span_of_births(source, batch, years, of_each(batch.parts, len(years)))
    if unit and unit.name == "per-thousand" and basis is Basis.ASSUMED:
        check_assumed_thousand(source)
    check_level(source, batch, basis)
    return rates._replace(basis=basis)


def rates_of(source: Source, missing_ends: MissingEnds = warn_of_short_populations) -> Rates:
    """Read a source's rates or counts, and check them against the rest of it."""
    check_choice("unit", source.options.get("unit") or "per-woman", tuple(DIVISORS))
    rates = _unchecked(source, missing_ends)
    if not (rates.are_shares or source.subject.marital):
        _close_open_groups(rates.batch)
    rates.batch.apply(_within_ages)
    if not rates.are_shares:
        rates = _checked(source, rates)
    warn_of_rates_out_of_line(rates.batch, source.of_wives)
    to_completed_ages(rates.batch, source.above)
    return rates


def _scaled_to(part: Observed, tfr: float) -> Observed:
    """Scale rates to a total. Their births stay as many, and so does the play of chance."""
    factor = tfr / part.require_ages(15, 45, "scaling to a total fertility").total[:, None]
    exposure = None if part.exposure is None else part.exposure / factor
    return replace(part, values=part.values * factor, exposure=exposure, quantity=Quantity.RATES)


def read_rates(
    data: object,
    options: ReadOptions,
    subject: Subject = FERTILITY,
    *,
    as_it_is: bool = False,
    blank_ends: bool = False,
) -> tuple[Source, Rates]:
    """Read fertility rates by age, and say how they were understood.

    Parameters
    ----------
    as_it_is
        Keep the populations that have no births, and those of ever-married women.
    blank_ends
        Keep the populations that are blank at an end of ages 15-44, since no total is needed.
    """
    if isinstance(data, Schedule) and options.get("per") is None:
        options = options | {"unit": options.get("unit") or "per-woman"}
    source = open_rates(data, options, subject)
    statuses = {describe(text).status for text in (*source.women, *source.context.titles)}
    if source.women and Status.EVER_MARRIED in statuses and not (subject.marital or as_it_is):
        refuse_only_ever_married(source.context, source.women)
    rates = rates_of(source, warn_of_short_populations if blank_ends else refuse_short_populations)
    if not as_it_is:
        rates.batch.apply(_with_births)
    return source, rates


def read_fertility(
    data: object,
    options: ReadOptions,
    *,
    tfr: float | None = None,
    as_it_is: bool = False,
    empty_groups: bool = False,
    blank_ends: bool = False,
) -> Batch:
    """Read the fertility rates of all women, and scale them to the total `tfr` if it is given.

    With `empty_groups`, an age group may have no exposure. The rest is as for `read_rates`.
    """
    if tfr is not None:
        check_finite("tfr", tfr, above=0, below=1e9)
    source, rates = read_rates(data, options, as_it_is=as_it_is, blank_ends=blank_ends)
    if not empty_groups:
        rates.batch.apply(Observed.require_exposure)
    has_no_level = rates.are_shares and not tfr
    rates.announce(source, " of total fertility, so the level is 1" if has_no_level else "")
    if tfr is not None:
        rates.batch.apply(partial(_scaled_to, tfr=tfr))
    return rates.batch
