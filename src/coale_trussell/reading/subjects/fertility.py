"""Fertility rates from a source, in births per woman per year."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...advice import WayForward, as_written, way
from ...common import Floats, InputError, check_choice, check_finite, note
from ...model.result import Schedule
from ...model.variants import OLDEST, YOUNGEST
from ...observed.batch import Batch, apply_to_each
from ...observed.outliers import warn_of_rates_out_of_line
from ...observed.populations import Observed, Quantity
from ..checks import evidence
from ..checks.ages_reached import to_completed_ages
from ..checks.exposure import require_bounded_women, require_every_birth, with_unknown_ages
from ..checks.figures import Figures
from ..checks.spans import MONTH, check_sex_of_births, check_span_of_births, years_of_births
from ..checks.units import (
    COUNTS_ADVICE,
    DIVISORS,
    HIGHEST_RATE,
    Basis,
    Unit,
    UnitFinder,
    given_unit,
    ways_to_a_unit,
)
from ..layout.cut import Ageless
from ..layout.names import term_for
from ..layout.profiles import Profile
from ..layout.roles import quoted
from ..layout.statuses import are_statuses
from ..layout.subject import FERTILITY, ReadSpec
from ..layout.uses import ColumnUse
from ..options import ReadOptions
from ..reader import open_source
from ..tidy.source import (
    MissingEnds,
    Source,
    announce,
    refuse_short_populations,
    warn_of_short_populations,
)
from ..words.description import Measure, Total, describe
from .ever_married import refuse_only_ever_married
from .status_sums import Status
from .statuses import column_of_statuses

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
        return self.unit is not None and self.unit.is_share

    @property
    def options(self) -> str:
        """The options that would state the unit."""
        words = [self.unit.option] if self.unit else []
        if len(spans := set(self.years.tolist())) == 1 and spans != {1}:
            words.append(f"--years {spans.pop():.10g}")
        return " ".join(words)

    @property
    def in_words(self) -> str:
        what = str(self.unit or "births and exposure")
        if (spans := sorted(set(self.years.tolist()))) == [MONTH]:
            what += " in months"
        elif spans != [1]:
            what += f" over {' or '.join(f'{span:g}' for span in spans)} years"
        elif self.unit is None and self.basis is Basis.ASSUMED:
            return f"{what} (the births are assumed to be of one year)"
        return f"{what} ({self.basis})"


def _stay_high(source: Source, mostly: bool = False) -> bool:
    """Tell whether any population's figures stay high at the oldest ages, or else most do.

    Fertility falls by the oldest ages, and numbers of women do not.
    """
    whole = (part for part in source.sample_parts if part.end[-1] >= 45 and part.start[0] <= 25)
    profiles = [Profile(part.middle, row) for part in whole for row in part.values]
    if not mostly:
        return any(not profile.falls for profile in profiles)
    # Figures that never fall are cumulative, which has a message of its own.
    are_women = [not x.is_of_fertility and bool((np.diff(x.figures) < 0).any()) for x in profiles]
    return 2 * are_women.count(True) > len(profiles)


def _refuse_marital_statuses(source: Source) -> None:
    if source.heading_info.mentions(Measure.RATE, Measure.EVENTS):
        return
    in_columns = are_statuses(source.context.column_names[1:])
    if (in_columns or column_of_statuses(source)) and (
        _stay_high(source) or source.context.unused_exposure
    ):
        raise InputError(
            f"{source.name}: these are women by marital status, and not fertility rates; "
            "`nuptiality` reads such a table"
        )


def _agree_with_their_own_total(source: Source) -> bool:
    """Tell whether, as rates per thousand, most figures give the total fertility of the file."""
    own = [total.figures for total in source.own_totals if total.kind is Total.FERTILITY]
    if not own:
        return False
    totals = evidence.totals_of(source.figures().parts, len(source.values.ids)).tfr / 1000
    return bool(np.isclose(totals, own[0], rtol=evidence.AGREEMENT - 1).mean() > 0.5)


def _refuse_counts(source: Source) -> None:
    """Judge by the heading; or, for figures too high to be per woman, by what else is said."""
    parts = source.sample_parts
    measure = source.heading_info.measure
    large = any((part.values > HIGHEST_RATE).any() for part in parts)
    titled = source.above.mentions(Measure.RATE, Measure.SHARE)
    named = source.options.get("value_column") is not None
    silent = (
        large
        and not (titled or named or _agree_with_their_own_total(source))
        and measure in (Measure.UNSAID, Measure.VALUE, Measure.EXPOSURE)
    )
    whole = not any((part.values % 1).any() for part in parts)
    title = next((x for x in source.context.titles if describe(x).mentions(Measure.EVENTS)), "")
    hinted = title or (whole and source.heading_info.may_be_a_count)
    column = source.descriptions[0]
    what = f"{source.name}, column {as_written(column)}" if column else source.name
    as_rates = ways_to_a_unit(source.highest_total)[:2]
    if (
        silent
        and title
        and not (source.main is ColumnUse.EVENTS or source.heading_info.may_be_a_count)
    ):
        what += f", under {quoted(title)}"
    if (
        source.main is ColumnUse.EVENTS
        or (large and measure is Measure.EVENTS)
        or (silent and hinted)
    ):
        cause = f"{what}: births but no exposure; {COUNTS_ADVICE}"
        raise InputError(cause, *(_with_other_women(source) or as_rates))
    if silent and _stay_high(source, mostly=measure is not Measure.EXPOSURE):
        cause = f"{what}: these do not fall with age as rates do, and seem to be numbers of women"
        raise InputError(cause, *as_rates)
    if silent and source.context.unused_exposure:
        women = source.context.unused_exposure[0].text
        raise InputError(
            f"{what}: beside {as_written(women)}, these could be births or rates",
            *_with_other_women(source),
            *source.naming("if they are rates", ColumnUse.VALUES),
        )


def _with_other_women(source: Source) -> list[WayForward]:
    """Offer to divide the figures, as births, by each column that could be their women."""
    births, names = source.context.terms.get(source.main), list(source.context.column_names)
    return [
        way(
            f"if they are births, and {quoted(women.text)} are their women",
            births_column=births,
            exposure_column=term_for(women.columns, names),
        )
        for women in source.context.unused_exposure[:2]
        if len(source.descriptions) == 1 and not source.is_stated("value_column")
    ]


def _refuse_cumulative(source: Source, batch: Batch) -> None:
    given = given_unit(source)
    named = [x for x in source.descriptions if describe(x).measure is Measure.CUMULATIVE]
    if named and not (given and any((np.diff(part.values) < 0).any() for part in batch.parts)):
        raise InputError(
            f"{source.name}, column {as_written(named[0])}: the values are cumulative; "
            f"{_CUMULATIVE_ADVICE}"
        )

    def falling(part: Observed) -> Observed:
        steps = np.diff(part.values)
        rising = (steps >= 0).all(axis=1) & ((steps > 0).sum(axis=1) > 2) & (part.end[-1] >= 45)
        cause = "the values never fall with age, so they seem to be cumulative"
        part.refuse(rising, f"{cause}; {_CUMULATIVE_ADVICE}")
        return part

    if not given:
        batch.apply(falling)


def _close_open_groups(batch: Batch) -> None:
    """Take the rates of open groups as those of five years.

    Offices divide the births at 40 and over by the women aged 40-44, and those at 0-19 by the women
    aged 15-19.
    """
    of_rates = [part for part in batch.parts if part.exposure is None]
    early = [part for part in of_rates if part.open_ended and part.start[-1] < 45]
    from_birth = [part for part in of_rates if part.start[0] == 0 and part.end[0] >= 20]
    for parts, text in (
        (early, "the last, open group is taken to be per woman aged up to 44"),
        (from_birth, "the first group, from age 0, is taken to be per woman aged 15 or over"),
    ):
        if which := sorted(i for part in parts for i in part.ids.index):
            note(f"{batch.where_all(which)}: the rate of {text}, as is usual")

    def closed(part: Observed) -> Observed:
        start = np.append(15, part.start[1:]) if part in from_birth else part.start
        end = np.append(part.end[:-1], 45) if part in early else part.end
        return replace(part, start=start, end=end)

    batch.apply(closed)


def _within_ages(part: Observed) -> Observed:
    outside = (part.start < YOUNGEST) | (part.end > OLDEST)
    part.refuse(
        outside & (part.values > 1e-4), f"fertility outside ages {YOUNGEST} to {OLDEST - 1}"
    )
    what, advice = "{}", "check it and the unit"
    if part.exposure is not None:
        what, advice = "{} over its exposure", "if the women are in thousands, head them so"
    part.refuse(
        part.values > (HIGHEST_RATE if part.exposure is None else 10),
        f"{what} makes too many births per woman per year; {advice}",
    )
    return part.between(YOUNGEST, OLDEST).require(1, f"fertility at {YOUNGEST} to {OLDEST - 1}")


def _with_births(part: Observed) -> Observed:
    part.refuse(~part.values.any(axis=1), "there are no births at any age")
    return part


def _published_rates(source: Source | None, marital: bool) -> tuple[Figures, list[Observed]]:
    """Read the rates that stand beside the counts, without a word about their faults.

    Return those that fit their unit; and all of them, as per thousand if the unit is unclear.
    """
    if source is None:
        return Figures(), []
    found, finder = source.figures(), UnitFinder(source, marital)
    unit = finder.unit or Unit.named("per-thousand", Basis.ASSUMED)
    if unit.is_share:
        return Figures(), []
    every = [replace(part, values=unit.per_woman(part)) for part in found.parts]
    found.parts = apply_to_each(finder.converted, found.parts, found.errors)
    return found, every


def _stand_in(
    source: Source, found: Figures, other: Figures, words: tuple[str, str]
) -> list[Observed]:
    """Return the parts of `other` for the populations whose own figures are blank, and stop
    counting those populations as faulty. `words` name the two forms, such as counts and rates."""
    blank = [*found.empty, *found.with_gaps]
    parts = [part.among(blank) for part in other.parts]
    used = {i for part in parts for i in part.ids.index.tolist()}
    if used:
        found.empty = [i for i in found.empty if i not in used]
        found.errors = {i: fault for i, fault in found.errors.items() if i not in used}
        found.shortened = {i: x for i, x in found.shortened.items() if i not in used}
        found.shortened |= {i: x for i, x in other.shortened.items() if i in used}
        first = " ".join(source.values.ids.loc[min(used), source.key_columns])
        others = f" and {len(used) - 1:,} more" if len(used) > 1 else ""
        whose = f" for {first}{others}" if first else ""
        note(f"{source.name}: {words[0]} are missing{whose}, so the {words[1]} were read instead")
    return [part for part in parts if len(part)]


def _parsed(source: Source, found: Figures, missing_ends: MissingEnds) -> Batch:
    """Make the batch. Ages reached in the year can be converted for rates, but for nothing else."""
    are_alone = ColumnUse.SECOND_MEASURE not in source.cuts
    return source.parse(found, missing_ends=missing_ends, may_be_reached=are_alone)


def _counted(source: Source) -> tuple[Figures, Floats]:
    found, years = source.figures(), years_of_births(source)
    births, women = (
        source.ageless_counts(x, Ageless.NOT_STATED) for x in (source.values, source.exposure)
    )
    unclear = source.ageless_counts(source.values, Ageless.NOT_UNDERSTOOD)
    totals = source.ageless_counts(source.values, Ageless.TOTAL) - births
    step = partial(require_every_birth, unclear=unclear, totals=totals)
    found.parts = apply_to_each(step, found.parts, found.errors)
    if births.any():
        found.parts = [with_unknown_ages(part, births, women) for part in found.parts]
        note(f"{source.name}: spread {births.sum():,.10g} births of unknown age in proportion")
    found.parts = apply_to_each(require_bounded_women, found.parts, found.errors)
    found.parts = [
        replace(part.yearly(years[part.ids.index, None]), quantity=Quantity.RATES)
        for part in found.parts
    ]
    return found, years


def _from_counts(source: Source, marital: bool, missing_ends: MissingEnds) -> Rates:
    if given_unit(source) and source.other_form is None:
        raise InputError(f"{source.name} has births and exposure, which take no --unit or --per")
    found, years = _counted(source)
    published, to_compare = _published_rates(source.other_form, marital)
    found.parts += _stand_in(source, found, published, ("counts", "rates"))
    batch = _parsed(source, found, missing_ends)
    source.note_scales()
    evidence.check_sex_of_exposure(source, batch)
    basis = Basis.STATED if (years != 1).any() else Basis.ASSUMED
    if source.options.get("years") is not None:
        basis = Basis.GIVEN
    if evidence.check_other_form(source, batch, to_compare) and basis is Basis.ASSUMED:
        basis = Basis.PUBLISHED
    return Rates(batch, None, basis, years)


def _from_rates(source: Source, marital: bool, missing_ends: MissingEnds) -> Rates:
    years = years_of_births(source)
    finder = UnitFinder(source, marital, years.max())
    if not finder.given:
        _refuse_marital_statuses(source)
        _refuse_counts(source)
    found = source.figures()
    counts = Figures() if source.other_form is None else _counted(source.other_form)[0]
    found.parts += _stand_in(source, found, counts, ("rates", "counts"))
    batch = _parsed(source, found, missing_ends)
    _refuse_cumulative(source, batch)
    finder.refuse_if_the_file_is_too_high()
    finder.refuse_if_no_unit_fits(batch)
    batch.apply(
        lambda x: finder.converted(x).yearly(years[x.ids.index, None]) if x.exposure is None else x
    )
    if finder.unit is None:  # and only populations with counts are left
        return Rates(batch, None, Basis.ASSUMED, years)
    finder.refuse_a_base_that_is_only_mentioned()
    finder.check_shares(batch)
    if finder.unit.is_share and (years != 1).any():
        raise InputError(f"{source.name}: these are shares of all births, which take no --years")
    basis = finder.unit.basis
    if not finder.unit.is_share and evidence.check_other_form(source, batch, counts.parts):
        basis = Basis.COUNTED if basis is Basis.ASSUMED else basis
    return Rates(batch, finder.unit, basis, years)


def rates_of(source: Source, missing_ends: MissingEnds = warn_of_short_populations) -> Rates:
    """Read a source's rates or counts, and check them against the rest of it."""
    check_choice("unit", source.options.get("unit") or "per-woman", tuple(DIVISORS))
    marital = source.context.subject.marital
    read = _from_rates if source.exposure is None else _from_counts
    rates = read(source, marital, missing_ends)
    if not (rates.are_shares or marital):
        _close_open_groups(rates.batch)
    rates.batch.apply(_within_ages)
    of_wives = marital or source.of_wives
    if not rates.are_shares:
        rates = _checked(source, rates, of_wives)
    warn_of_rates_out_of_line(rates.batch, of_wives)
    to_completed_ages(rates.batch, source.above)
    return rates


def _checked(source: Source, rates: Rates, of_wives: bool) -> Rates:
    """Refuse rates whose meaning is in doubt. Return them, with what confirms their unit."""
    if not source.context.subject.takes_maternity:
        check_sex_of_births(source, rates.batch)
    confirmed = evidence.check_own_totals(source, rates.batch, rates.unit, of_wives)
    if not confirmed and rates.basis is not Basis.PUBLISHED:
        check_span_of_births(source, rates.batch, rates.years)
    if confirmed and rates.basis is Basis.ASSUMED:
        rates = rates._replace(basis=Basis.CONFIRMED)
    if rates.unit and rates.basis is Basis.ASSUMED:
        evidence.check_assumed_unit(source, rates.unit)
    evidence.check_level(source, rates.batch, rates.basis, of_wives)
    return rates


def _scaled_to(part: Observed, tfr: float) -> Observed:
    """Scale rates to a total. Their births stay as many, and so does the play of chance."""
    factor = tfr / part.total[:, None]
    exposure = None if part.exposure is None else part.exposure / factor
    return replace(part, values=part.values * factor, exposure=exposure, quantity=Quantity.RATES)


def read_rates(
    data: object,
    options: ReadOptions,
    subject: ReadSpec = FERTILITY,
    *,
    tfr: float | None = None,
    as_it_is: bool = False,
    empty_groups: bool = False,
    blank_ends: bool = False,
) -> tuple[Source, Rates]:
    """Read fertility rates by age, and say how they were understood.

    Parameters
    ----------
    tfr
        Scale every population to this total.
    as_it_is
        Keep the populations that have no births.
    empty_groups
        Allow an age group to have no exposure.
    blank_ends
        Keep the populations that are blank at an end of ages 15-44, since no total is needed.
    """
    if tfr is not None:
        check_finite("tfr", tfr, above=0, below=1e9)
    if isinstance(data, Schedule) and options.get("per") is None:
        options = options.copy()
        options["unit"] = options.get("unit") or "per-woman"
    source = open_source(data, options, subject)
    women = source.exposure.description.texts if source.exposure else ()
    statuses = {describe(text).status for text in (*women, *source.context.titles)}
    if women and Status.EVER_MARRIED in statuses and not (subject.marital or as_it_is):
        refuse_only_ever_married(source, women)
    rates = rates_of(source, warn_of_short_populations if blank_ends else refuse_short_populations)
    batch = rates.batch
    if not as_it_is:
        batch.apply(_with_births)
    if not empty_groups:
        batch.apply(Observed.require_exposure)
    level = " of total fertility, so the level is 1" if rates.are_shares and tfr is None else ""
    announce(source, batch, rates.in_words.replace(" (", f"{level} (", 1), rates.options)
    if tfr is not None:
        batch.apply(lambda part: _scaled_to(part, tfr))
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
    """Read the fertility rates of all women. The arguments are those of `read_rates`."""
    _, rates = read_rates(
        data, options, tfr=tfr, as_it_is=as_it_is, empty_groups=empty_groups, blank_ends=blank_ends
    )
    return rates.batch


def account_of_cells(data: object, options: ReadOptions) -> pd.DataFrame:
    """List the role of each row and column.

    This needs only the layout, and so it can be had for a file whose figures are refused.
    """
    source = open_source(data, options, FERTILITY._replace(only_lists_cells=True))
    if source.context.account is None:
        raise InputError("an array has no headings or other cells to account for; give a table")
    source.account_for(source.figures())
    return source.context.account.to_frame()
