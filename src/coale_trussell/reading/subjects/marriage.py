"""Proportions ever married or first-marriage frequencies from a source, as proportions."""

import shlex
from collections import Counter
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ...advice import as_written, way
from ...choices import MarriageKind
from ...common import Flags, InputError, check_choice, note, some_of
from ...observed.batch import Batch
from ...observed.populations import Observed, PopulationError, Quantity
from ..checks.ages_reached import to_completed_ages
from ..checks.units import DIVISORS, Basis, Unit, given_unit, stated_base
from ..layout.statuses import is_named
from ..layout.subject import ReadSpec
from ..options import ReadOptions
from ..reader import open_source
from ..tidy.source import Source, announce
from ..words.description import Measure, describe
from ..words.vocabulary import CURRENTLY
from .status_sums import Status
from .statuses import column_of_statuses, read_statuses

MARRIAGE = ReadSpec(
    ({Measure.RATE, Measure.SHARE, Measure.VALUE, Measure.CUMULATIVE}, {Measure.EVENTS}),
    of_marriages=True,
)
UNITS = ("per-woman", "percent", "per-thousand", "share")
MOST_MARRIAGES = 1.7  # per woman, that a period's frequencies may add up to
# Of the highest proportion, at the last age. In the UN's World Marriage Data, at ages 45-49, the
# ever married fall below this in 7% of the populations, and the currently married in 68%.
LEAST_AT_THE_END = 0.99
_SINGLE = (Status.NEVER_MARRIED, Status.NOT_MARRIED)


def _refuse_rates_per_single_woman(source: Source, heading: str) -> None:
    women = source.exposure.description.texts if source.exposure else ()
    per = [heading] * (describe(heading).measure is Measure.RATE)
    for text in (x for x in (*per, *women) if describe(x).status in _SINGLE):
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
    heading_info = describe(heading)
    if heading_info.of_marriages and (
        heading_info.status is None or heading_info.measure is Measure.RATE
    ):
        _refuse_rates_per_single_woman(source, heading)
        return "first-marriages"
    if heading_info.status is Status.NOT_MARRIED:
        raise InputError(
            f"{source.name}, column {as_written(heading)}: those who are not married may or may "
            "not include the widowed and the divorced",
            way("if they have never married", kind="never-married"),
        )
    if heading_info.status is Status.FORMERLY_MARRIED:
        raise InputError(
            f"{source.name}, column {as_written(heading)}: a table by marital status needs the "
            "never married too. If one column has all who have ever married, name it with "
            "--value-column"
        )
    if heading_info.status is Status.NEVER_MARRIED:
        return "never-married"
    if (
        heading_info.status in (Status.MARRIED, Status.EVER_MARRIED)
        and heading_info.measure is not Measure.RATE
    ):
        if heading_info.status is Status.MARRIED:
            _refuse_the_currently_married(source, heading)
        return "ever-married"
    rows = [row for part in source.sample_parts for row in part.values if row.any()]
    rising = {bool(row[-1] > row.max() / 2) for row in rows}
    if len(rising) > 1 or all(row.argmax() == 0 for row in rows):
        some = some_of([repr(text) for text in source.descriptions], 3)
        raise InputError(
            f"{source.name}: it is unclear what the values under {some} are; give --kind and, "
            "if they are of different kinds, name one with --value-column. If they are marital "
            "statuses, name that of the never married with --never-married"
        )
    if True in rising and describe(source.title).status is Status.MARRIED:
        _refuse_the_currently_married(source, source.title)
    return "ever-married" if True in rising else "first-marriages"


def _apparent(part: Observed, frequencies: bool) -> NDArray[np.str_]:
    """Name the one unit under which each population's proportion who marry is plausible."""
    size, top = (part.total, MOST_MARRIAGES) if frequencies else (part.values.max(axis=1), 1)
    lows = (0, 20, 520) if frequencies else (0, 10, 200)
    pairs = zip(lows, UNITS, strict=False)
    return np.select(
        [(low <= size) & (size <= top * DIVISORS[x]) for low, x in pairs], UNITS[:3], ""
    )


def _refuse_rates_of_the_single(part: Observed, unclear: Flags, unit: Unit) -> None:
    total = part.total / np.where(part.values.max(axis=1) > 1, max(unit.divisor, 1000), 1)
    too_many = np.flatnonzero(unclear & (total > MOST_MARRIAGES) & (total < 10)).tolist()
    causes = {
        i: f"{part.origin.place(i, 0)}: the rates add up to {total[i]:.2f} marriages per woman, so "
        "they may be per unmarried woman; the model needs them per woman of any marital status"
        for i in too_many
    }
    if causes:
        raise PopulationError(causes)


def _unit(source: Source, frequencies: bool) -> Unit:
    """Decide from the fair sample, so that a selection cannot change it."""
    parts = source.sample_parts
    large = any((part.values > 1).any() for part in parts)
    if large and (base := stated_base(source)):
        return Unit.per(base, Basis.STATED)
    votes = Counter(x for part in parts for x in _apparent(part, frequencies).tolist() if x)
    name = next((x for x, _ in votes.most_common()), UNITS[0])
    signed = any(part.origin.per_cent.any() for part in parts)
    stated = signed or (name == "percent" and source.heading_info.mentions(Measure.SHARE))
    return Unit.named(name, Basis.STATED if stated else Basis.ASSUMED)


def _advice_for_counts(source: Source) -> str:
    """Name the column that the counts could be divided by, if the table has one."""
    if bases := source.context.unused_exposure:
        base = bases[0].text
        return f"if these are counts out of {base!r}, give --exposure-column {base!r}"
    return "for counts, add a column of women"


def _hold_to_the_unit(part: Observed, unit: Unit, frequencies: bool, for_counts: str) -> None:
    if unit.name == "per" or (unit.name == "per-thousand" and unit.basis is Basis.STATED):
        unclear = _apparent(replace(part, values=unit.per_woman(part)), frequencies) != UNITS[0]
    else:
        unclear = _apparent(part, frequencies) != unit.name
    if frequencies:
        _refuse_rates_of_the_single(part, unclear, unit)
    part.refuse(
        unclear[:, None] & (part.values == part.values.max(axis=1, keepdims=True)),
        "the unit is unclear, or {} is a slip; correct it, give --unit or --per or, " + for_counts,
    )


def _is_headed_brides(source: Source) -> bool:
    """Tell whether the heading says that these are brides or numbers, and not rates."""
    heading_info = source.heading_info
    is_a_rate = heading_info.mentions(Measure.RATE) or (
        heading_info.mentions(Measure.SHARE) and not heading_info.of_brides
    )
    return heading_info.may_be_a_count and not is_a_rate


def _are_brides(source: Source) -> bool:
    """Tell counts of marriages from rates. Whole numbers are counts, unless a text says not."""
    if _is_headed_brides(source) or source.is_stated("births_column"):
        return True
    parts = source.sample_parts
    is_fraction = any((x.values % 1).any() or x.origin.per_cent.any() for x in parts)
    says_rates = source.heading_info.mentions(Measure.RATE, Measure.SHARE) or stated_base(source)
    if says_rates or (is_fraction and source.scale_of_title == 1):
        return False
    could_be_rates = any((_apparent(part, True) != "").any() for part in parts)
    if could_be_rates:
        counts = source.context.terms.get(source.main)
        units = (x for part in parts for x in _apparent(part, True).tolist() if x)
        raise InputError(
            f"{source.name}: these whole numbers could be brides or rates",
            *[way("if they are numbers of brides", births_column=counts)] * bool(counts),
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


def _skips_single_ages(source: Source) -> bool:
    """Tell whether the ages are single years, of which some are not listed."""
    labels = [label for piece in source.values.pieces for label in piece.labels]
    if not all(label.age and not (label.age.width or label.age.start % 1) for label in labels):
        return False
    each = (sorted(x.age.start for x in piece.labels if x.age) for piece in source.values.pieces)
    steps = np.concatenate(list(map(np.diff, each)))
    return bool(steps.size and np.median(steps) == 1 and steps.max() > 1 and (steps == 5).sum() < 3)


def _read_brides(source: Source) -> Batch:
    """Read the ages of brides as shares. Their exposure is their number, if that is known."""
    has_gaps = _skips_single_ages(source)
    batch = source.parse(source.figures(exact=has_gaps, counted=True), exact=has_gaps)
    if has_gaps:
        batch.apply(_at_every_age)
        note(f"{source.name}: the ages that are not listed are taken to have no brides")
    source.note_scales()
    are_counted = not source.heading_info.mentions(Measure.SHARE)

    def as_shares(part: Observed) -> Observed:
        exposure = _with_marriages(part).values.sum(axis=1, keepdims=True) * part.width
        shares = replace(part, values=part.values / exposure, quantity=Quantity.BRIDES)
        return replace(shares, exposure=exposure) if are_counted else shares

    batch.apply(as_shares)
    form = "numbers" if are_counted else "shares"
    announce(source, batch, f"{form} of brides, with no women, so C cannot be estimated")
    return batch


def _from_statuses(source: Source, column: str, kind: str | None) -> Batch:
    if kind == "first-marriages" or source.options.get("years") is not None:
        raise InputError(
            f"{source.name} is by marital status, and has no first marriages or --years"
        )
    batch = read_statuses(source, column, kind)
    if any(part.exposure is None for part in batch.parts):
        batch.apply(lambda part: replace(part, exposure=None))  # one method must serve them all
    batch.apply(_with_marriages)
    form = "shares" if batch.parts[0].exposure is None else "counts"
    single = source.context.subject.never_married
    named = shlex.join(["--never-married", single]) if single else ""
    unit = f"{form} by marital status; all but the never married have married"
    announce(source, batch, unit, named)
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
    source = open_source(data, options, MARRIAGE._replace(never_married=never_married))
    if column := column_of_statuses(source):
        return _from_statuses(source, column, kind)
    if never_married is not None:
        if not all(is_named(heading, never_married) for heading in source.descriptions):
            raise InputError(f"{source.name}: --never-married {never_married!r} matches no status")
        kind = "never-married"
    given, counted = given_unit(source), source.exposure is not None
    if not source.sample_parts and not _is_headed_brides(source):
        source.parse()  # which refuses the file for its faults
    kinds = {kind} if kind else {_kind(source, heading) for heading in source.descriptions}
    if len(kinds) > 1:
        raise InputError(f"{source.name} has values of different kinds; --select one")
    found = kinds.pop()
    frequencies, years = found == "first-marriages", options.get("years")
    if frequencies and not (counted or given) and _are_brides(source):
        return _read_brides(source)
    batch = source.parse(may_be_reached=frequencies)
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
            _hold_to_the_unit(part, unit, frequencies, _advice_for_counts(source))
        values = unit.per_woman(part) / (part.width if unit.name == "share" else 1)
        part.refuse(values > 1 + 1e-12, "{} is more than all the women")
        values = 1 - values.clip(max=1) if found == "never-married" else values.clip(max=1)
        quantity = Quantity.FIRST_MARRIAGES if frequencies else Quantity.EVER_MARRIED
        return _with_marriages(replace(part, values=values, quantity=quantity)).require_exposure()

    batch.apply(converted)
    if frequencies:
        to_completed_ages(batch, source.above)
    form = "counts" if counted else f"{unit} ({unit.basis})"
    stated = f"--kind {found}" if counted else f"--kind {found} {unit.option}"
    announce(source, batch, f"{found.replace('-', ' ')}, {form}", stated)
    return batch
