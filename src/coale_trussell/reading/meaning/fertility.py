"""Fertility rates from a source, in births per woman a year."""

from dataclasses import replace

import numpy as np

from ...common import InputError, choose, finite
from ...model.result import Schedule
from ...model.variants import OLDEST, YOUNGEST
from ...observed.batch import Batch
from ...observed.populations import Observed, Quantity
from ..layout.subject import Measure, Subject
from ..options import ReadOptions
from ..vocabulary import says
from .reader import Source, announce, open_source
from .units import COUNTS_ADVICE, DIVISORS, HIGHEST_RATE, SHARES, convert

FERTILITY = Subject(
    "births",
    ({Measure.RATE, Measure.VALUE}, {Measure.SHARE}, {Measure.EVENTS}, {Measure.CUMULATIVE}),
)
_CUMULATIVE_ADVICE = "give the rate at each age or, for a cohort, use `cohort`"


def _refuse_counts(source: Source, batch: Batch) -> None:
    """By the heading; or, for figures too high to be per woman, by what else the source says."""
    measure = FERTILITY.measure_of(source.heading)
    large = any((part.values > HIGHEST_RATE).any() for part in batch.parts)
    silent = large and measure in (Measure.UNSAID, Measure.VALUE, Measure.EXPOSURE)
    silent &= not says(source.title, "rate", "share")
    whole = not any((part.values % 1).any() for part in batch.parts)
    hinted = says(source.title, "births") or (whole and says(source.heading, "perhaps_counts"))
    what = (
        f"{source.name}, column {source.descriptions[0]}" if source.descriptions[0] else source.name
    )
    if source.are_events or (large and measure is Measure.EVENTS) or (silent and hinted):
        raise InputError(
            f"{what}: births but no exposure; {COUNTS_ADVICE}. If they are rates, give --unit"
        )
    if large and measure is Measure.EXPOSURE and not says(source.title, "rate", "share"):
        raise InputError(
            f"{what}: these seem to be numbers of women. If they are rates, give --unit"
        )
    if silent and source.unused_exposure:
        raise InputError(
            f"{what}: beside {source.unused_exposure}, these could be births or rates; "
            "name the column with --births-column or --value-column"
        )


def _refuse_cumulative(source: Source, batch: Batch) -> None:
    given = source.options.get("unit")
    named = [
        text for text in source.descriptions if FERTILITY.measure_of(text) is Measure.CUMULATIVE
    ]
    if named and not (given and any((np.diff(part.values) < 0).any() for part in batch.parts)):
        raise InputError(
            f"{source.name}, column {named[0]}: the values are cumulative; {_CUMULATIVE_ADVICE}"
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
    """Offices divide the births at 40 and over by the women aged 40-44."""
    early = [part for part in batch.parts if part.open_ended and part.start[-1] < 45]
    batch.warn(
        (i for part in early for i in part.ids.index),
        "the rate of the last, open group is taken to be per woman aged up to 44, as is usual; "
        "if it is of women up to 49, label it so",
    )
    batch.apply(lambda p: replace(p, end=np.append(p.end[:-1], 45)) if p in early else p)


def _within_ages(part: Observed) -> Observed:
    outside = (part.start < YOUNGEST) | (part.end > OLDEST)
    part.refuse(
        outside & (part.values > 1e-4), f"fertility outside ages {YOUNGEST} to {OLDEST - 1}"
    )
    what = "{}" if part.exposure is None else "{} over its exposure"
    part.refuse(
        part.values > (HIGHEST_RATE if part.exposure is None else 10),
        f"{what} makes too many births per woman a year; check it and the unit",
    )
    return part.between(YOUNGEST, OLDEST).require(1, f"fertility at {YOUNGEST} to {OLDEST - 1}")


def _with_births(part: Observed) -> Observed:
    part.refuse(~part.values.any(axis=1), "there are no births at any age")
    return part


def rates_of(source: Source, *, marital: bool = False, ragged: bool = False) -> tuple[Batch, str]:
    """The rates, and the unit that they came in, which is "" for births and exposure."""
    given = source.options.get("unit")
    choose("unit", given or "per-woman", tuple(DIVISORS))
    if source.exposure is not None and given:
        raise InputError(f"{source.name} has births and exposure, which take no --unit")
    batch, unit = source.parse(ragged=ragged), ""
    if source.exposure is None:
        if not given:
            _refuse_counts(source, batch)
        _refuse_cumulative(source, batch)
        unit = convert(source, batch, marital)
        if unit not in SHARES and not marital:
            _close_open_groups(batch)
    else:
        batch.apply(lambda part: replace(part, quantity=Quantity.RATES))
    batch.apply(_within_ages)
    return batch, unit


def read_fertility(
    data: object,
    options: ReadOptions,
    *,
    tfr: float | None = None,
    marital: bool = False,
    as_it_is: bool = False,
    empty_groups: bool = False,
) -> Batch:
    """With `tfr`, every population is scaled to that total. For `marital`, columns headed ASMFR
    are preferred to ASFR; for it and `empty_groups`, a group may have no exposure. `as_it_is`
    keeps populations that have no births."""
    if tfr is not None:
        finite("tfr", tfr, above=0, below=1e9)
    if isinstance(data, Schedule):
        options = options.copy()
        options["unit"] = options.get("unit") or "per-woman"
    source = open_source(data, options, FERTILITY._replace(marital=marital))
    batch, unit = rates_of(source, marital=marital)
    if not as_it_is:
        batch.apply(_with_births)
    if not (marital or empty_groups):
        batch.apply(Observed.require_exposure)
    level = " of total fertility, so the level is 1" * (unit in SHARES and tfr is None)
    said = unit.replace("-", " ") + level if unit else "births and exposure"
    announce(source, batch, said, f"--unit {unit}" * bool(unit))
    if tfr is not None:
        batch.apply(lambda part: replace(part, values=part.values * tfr / part.total[:, None]))
        batch.apply(lambda part: replace(part, quantity=Quantity.RATES))
    return batch
