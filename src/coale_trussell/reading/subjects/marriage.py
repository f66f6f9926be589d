"""Proportions ever married or first-marriage frequencies from a source, as proportions."""

from collections import Counter
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ...arguments import check_choice
from ...choices import MarriageKind
from ...messages.advice import Fault, WayForward, as_written, way
from ...messages.errors import InputError
from ...messages.notes import note, some_of
from ...observed.batch import Batch
from ...observed.populations import Observed, PopulationError, Quantity
from ..checks.counts import note_scales
from ..checks.units import DIVISORS, Basis, Unit, given_unit, stated_base
from ..options import ReadOptions
from ..reader import source_of, tidy_table
from ..tidy.ages_reached import to_completed_ages
from ..tidy.cross import is_named
from ..tidy.melt import Tidy
from ..tidy.parts import names_of, terms_for
from ..tidy.source import Source, scales_of
from ..tidy.subject import Subject, Use
from ..words import vocabulary as v
from ..words.description import Description, Measure, describe
from ..words.marital_status import SINGLE, Status
from ..words.stray_words import OF_MARRIAGES
from ..words.vocabulary import CURRENTLY
from .statuses import read_statuses, statuses_in


def _measure_of(says: Description) -> Measure:
    """Take marriages, and the women of a marital status, as the events."""
    is_counted = says.is_neutral or says.measure in (Measure.EVENTS, Measure.EXPOSURE)
    if is_counted and says.of_births:
        return Measure.SUMMARY
    has_a_status = says.status not in (None, Status.ANY, Status.NOT_STATED)
    return Measure.EVENTS if is_counted and (says.of_marriages or has_a_status) else says.measure


MARRIAGE = Subject(
    ({Measure.RATE, Measure.SHARE, Measure.VALUE, Measure.CUMULATIVE}, {Measure.EVENTS}),
    _measure_of,
    OF_MARRIAGES,
)
UNITS = ("per-woman", "percent", "per-thousand", "share")
MOST_MARRIAGES = 1.7  # per woman, that a period's frequencies may add up to
# Of the highest proportion, at the last age. In the UN's World Marriage Data, at ages 45-49, the
# ever married fall below this in 7% of the populations, and the currently married in 68%.
LEAST_AT_THE_END = 0.99


def _refuse_rates_per_single_woman(source: Source, heading: str) -> None:
    per = [heading] if describe(heading).measure is Measure.RATE else []
    if text := next((x for x in (*per, *source.women) if describe(x).status in SINGLE), None):
        raise InputError(
            f"{source.name}: by {text!r}, these are marriages per never-married woman; the model "
            "needs them per woman of any marital status"
        )


def _refuse_the_currently_married(source: Source, heading: str) -> None:
    """Refuse proportions married that leave out the widowed and the divorced.

    These fall at the oldest ages, as proportions ever married seldom do by much.
    """
    rows = [row for part in source.sample_parts for row in part.values if row.any()]
    fall = np.mean([row[-1] < LEAST_AT_THE_END * row.max() for row in rows] or 0) > 0.5
    if CURRENTLY.is_in(heading) or fall:
        raise InputError(
            f"{source.name}: the figures under {heading!r} seem to be the currently married. The "
            "model needs all who have ever married, with the widowed and the divorced",
            way("if they are all who have ever married", kind="ever-married"),
        )


def _kind(source: Source, heading: str) -> str:
    """Decide whether the figures are proportions ever married or first marriages.

    The heading decides; failing that, proportions end near their peak and frequencies far below.
    """
    says = describe(heading)
    if says.of_marriages and (says.status is None or says.measure is Measure.RATE):
        _refuse_rates_per_single_woman(source, heading)
        return "first-marriages"
    if says.status is Status.NOT_MARRIED:
        raise InputError(
            f"{source.name}, column {as_written(heading)}: those who are not married may or may "
            "not include the widowed and the divorced",
            way("if they have never married", kind="never-married"),
        )
    if says.status is Status.FORMERLY_MARRIED:
        raise InputError(
            f"{source.name}, column {as_written(heading)}: a table by marital status needs the "
            "never married too. If one column has all who have ever married, name it with "
            "--value-column"
        )
    if says.status is Status.NEVER_MARRIED:
        return "never-married"
    if says.status in (Status.MARRIED, Status.EVER_MARRIED) and says.measure is not Measure.RATE:
        if says.status is Status.MARRIED:
            _refuse_the_currently_married(source, heading)
        return "ever-married"
    rows = [row for part in source.sample_parts for row in part.values if row.any()]
    rising = {bool(row[-1] > row.max() / 2) for row in rows}
    if len(rising) > 1 or all(row.argmax() == 0 for row in rows):
        some = some_of([repr(text) for text in source.texts], 3)
        raise InputError(
            f"{source.name}: it is unclear what the values under {some} are; give --kind and, "
            "if they are of different kinds, name one with --value-column. If they are marital "
            "statuses, name that of the never married with --never-married"
        )
    if True in rising and describe(source.context.title).status is Status.MARRIED:
        _refuse_the_currently_married(source, source.context.title)
    return "ever-married" if True in rising else "first-marriages"


def _apparent(part: Observed, frequencies: bool) -> NDArray[np.str_]:
    """Name the one unit under which each population's proportion who marry is plausible."""
    size, top = (part.total, MOST_MARRIAGES) if frequencies else (part.values.max(axis=1), 1)
    lows = (0, 20, 520) if frequencies else (0, 10, 200)
    pairs = zip(lows, UNITS, strict=False)
    return np.select(
        [(low <= size) & (size <= top * DIVISORS[x]) for low, x in pairs], UNITS[:3], ""
    )


def _unit(source: Source, frequencies: bool) -> Unit:
    """Decide from the fair sample, so that a selection cannot change it."""
    parts = source.sample_parts
    large = any((part.values > 1).any() for part in parts)
    if large and (base := stated_base(source)):
        return Unit.per(base, Basis.STATED)
    votes = Counter(x for part in parts for x in _apparent(part, frequencies).tolist() if x)
    name = next((x for x, _ in votes.most_common()), UNITS[0])
    signed = any(part.origin.per_cent.any() for part in parts)
    stated = signed or (name == "percent" and source.says.mentions(Measure.SHARE))
    return Unit.named(name, Basis.STATED if stated else Basis.ASSUMED)


def _ways_for_counts(source: Source) -> list[WayForward]:
    """Offer each column that the figures could be counts out of."""
    if not (choice := source.choice):
        return []
    bases = (x for x in choice.others if x.profile.peak > choice.uses[source.main][0].profile.peak)
    return [
        choice.way(f"if they are counts out of {names_of([x])}", {Use.EXPOSURE: [x]}) for x in bases
    ]


def _hold_to_the_unit(
    part: Observed, unit: Unit, frequencies: bool, ways: list[WayForward]
) -> None:
    """Refuse the populations whose figures are of the wrong size for the unit."""
    if unit.name == "per" or (unit.name == "per-thousand" and unit.basis is Basis.STATED):
        unclear = _apparent(replace(part, values=unit.per_woman(part)), frequencies) != UNITS[0]
    else:
        unclear = _apparent(part, frequencies) != unit.name
    total = part.total / np.where(part.values.max(axis=1) > 1, max(unit.divisor, 1000), 1)
    causes: dict[int, str] = {}
    for i in np.flatnonzero(unclear).tolist():
        cause = (
            f"the unit is unclear, or {part.values[i].max():.10g} is a slip; correct it, give "
            "--unit or --per or, for counts, add a column of women"
        )
        if frequencies and MOST_MARRIAGES < total[i] < 10:
            cause = (
                f"the rates add up to {total[i]:.2f} marriages per woman, so they may be per "
                "unmarried woman; the model needs them per woman of any marital status"
            )
        causes[i] = Fault(f"{part.origin.place(i, part.values[i].argmax())}: {cause}", *ways)
    if causes:
        raise PopulationError(causes)


def _is_headed_brides(source: Source) -> bool:
    """Tell whether the heading says that these are brides or numbers, and not rates."""
    says = source.says
    is_a_share = says.mentions(Measure.SHARE) and not v.BRIDES.is_in(says.text)
    is_a_rate = says.mentions(Measure.RATE) or is_a_share
    return says.may_be_a_count and not is_a_rate


def _are_brides(source: Source) -> bool:
    """Tell counts of marriages from rates. Whole numbers are counts, unless a text says not."""
    if _is_headed_brides(source) or source.context.is_stated("births_column"):
        return True
    parts = source.sample_parts
    is_fraction = any((x.values % 1).any() or x.origin.per_cent.any() for x in parts)
    says_rates = source.says.mentions(Measure.RATE, Measure.SHARE) or stated_base(source)
    if says_rates or (is_fraction and scales_of(source.values).max() == 1):
        return False
    could_be_rates = any((_apparent(part, True) != "").any() for part in parts)
    if could_be_rates:
        counts = source.choice and terms_for(source.choice.uses[source.main])
        units = (x for part in parts for x in _apparent(part, True).tolist() if x)
        raise InputError(
            f"{source.name}: these whole numbers could be brides or rates",
            way("if they are numbers of brides", births_column=counts) if counts else None,
            way("if they are rates", unit=next(units)),
        )
    return True


def _at_every_age(part: Observed) -> Observed:
    """Turn counts at single ages into a run of years, with no brides at the ages not listed."""
    ages = np.arange(part.start[0], part.start[-1] + 1)
    counts = np.zeros((len(part), len(ages)))
    counts[:, part.start - ages[0]] = part.values
    origin = part.origin.part(slice(None), np.searchsorted(part.start, ages))
    return replace(part, start=ages, end=ages + 1, values=counts, origin=origin)


def _skips_single_ages(tidy: Tidy) -> bool:
    """Tell whether the ages are single years, of which some are not listed."""
    if any(label.age and (label.age.width or label.age.start % 1) for label in tidy.labels):
        return False
    steps = np.concatenate([np.diff(np.sort(tidy.ages[own & tidy.has_age])) for own in tidy.exists])
    return bool(steps.size and np.median(steps) == 1 and steps.max() > 1 and (steps == 5).sum() < 3)


def _read_brides(source: Source) -> Batch:
    """Read the ages of brides as shares. Their exposure is their number, if that is known."""
    has_gaps = _skips_single_ages(source.values)
    batch = source.parse(source.figures(exact=has_gaps, counted=True))
    if has_gaps:
        batch.apply(_at_every_age)
        note(f"{source.name}: the ages that are not listed are taken to have no brides")
    note_scales(source)
    are_counted = not source.says.mentions(Measure.SHARE)

    def as_shares(part: Observed) -> Observed:
        exposure = _with_marriages(part).values.sum(axis=1, keepdims=True) * part.width
        shares = replace(part, values=part.values / exposure, quantity=Quantity.BRIDES)
        return replace(shares, exposure=exposure) if are_counted else shares

    batch.apply(as_shares)
    form = "numbers" if are_counted else "shares"
    source.announce(batch, f"{form} of brides, with no women, so C cannot be estimated")
    return batch


def _with_marriages(part: Observed) -> Observed:
    part.refuse(~part.values.any(axis=1), "nobody marries at any age")
    return part


def read_marriages(
    data: object, kind: str | None, options: ReadOptions, never_married: str | None = None
) -> Batch:
    """Read marriages by age. Proportions never married become proportions ever married."""
    if kind is not None:
        check_choice("kind", kind, MarriageKind)
    check_choice("unit", options.get("unit") or UNITS[0], UNITS)
    tidy = tidy_table(data, options, MARRIAGE)
    if table := statuses_in(tidy, MARRIAGE, never_married):
        if kind == "first-marriages" or options.get("years") is not None:
            raise InputError(
                f"{tidy.context.name} is by marital status, and has no first marriages or --years"
            )
        batch = read_statuses(tidy, table, kind, never_married)
        batch.apply(_with_marriages)
        return batch
    source = source_of(tidy, MARRIAGE)
    if never_married is not None:
        if not all(is_named(heading, never_married) for heading in source.texts):
            raise InputError(f"{source.name}: --never-married {never_married!r} matches no status")
        kind = "never-married"
    given = given_unit(source)
    counted = source.exposure is not None
    if not source.sample_parts and not _is_headed_brides(source):
        source.parse(source.figures())  # which refuses the file for its faults
    kinds = {kind} if kind else {_kind(source, heading) for heading in source.texts}
    if len(kinds) > 1:
        raise InputError(f"{source.name} has values of different kinds; --select one")
    found = kinds.pop()
    frequencies = found == "first-marriages"
    years = options.get("years")
    if frequencies and not (counted or given) and _are_brides(source):
        return _read_brides(source)
    batch = source.parse(source.figures(), may_be_reached=frequencies)
    if counted and given:
        raise InputError(f"{batch.source} has counts of women, which take no --unit or --per")
    if given and given.name == "share" and not frequencies:
        raise InputError("--unit share is for first marriages, given as a whole group's share")
    if years is not None and not frequencies:
        raise InputError("--years is for first marriages, and not for proportions married")
    unit = Unit.named(UNITS[0], Basis.GIVEN) if counted else given or _unit(source, frequencies)

    def converted(part: Observed) -> Observed:
        part = part.yearly(years or 1)
        if unit.basis is not Basis.GIVEN:
            _hold_to_the_unit(part, unit, frequencies, _ways_for_counts(source))
        values = unit.per_woman(part) / (part.width if unit.name == "share" else 1)
        part.refuse(values > 1 + 1e-12, "{} is more than all the women")
        values = 1 - values.clip(max=1) if found == "never-married" else values.clip(max=1)
        quantity = Quantity.FIRST_MARRIAGES if frequencies else Quantity.EVER_MARRIED
        return _with_marriages(replace(part, values=values, quantity=quantity)).require_exposure()

    batch.apply(converted)
    if frequencies:
        to_completed_ages(batch, source.above)
    form = "counts" if counted else f"{unit} ({unit.basis})"
    source.announce(
        batch, f"{found.replace('-', ' ')}, {form}", kind=found, **({} if counted else unit.option)
    )
    return batch
