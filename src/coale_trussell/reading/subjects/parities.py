"""Average parities by age: as they are given, or from the children ever born and the women."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...array_types import Floats
from ...messages.errors import InputError, ModelWarning
from ...messages.notes import quietly
from ...observed.batch import Batch
from ...observed.parity_counts import MOST_CHILDREN
from ...observed.populations import Observed, Quantity
from ..checks.evidence import covering, of_each
from ..checks.sexes import check_what_parities_count, refuse_only_ever_married
from ..options import ReadOptions, as_list
from ..reader import open_source, sheet_by_age
from ..sources.opening import is_file
from ..tidy.exposure import partners
from ..tidy.source import Source
from ..tidy.subject import FERTILITY, SecondMeasure, Subject, Use
from ..words.description import Description, Measure, Parity, Sex, describe
from ..words.marital_status import Status
from ..words.stray_words import OF_PARITIES, OF_RATES, OF_WOMEN
from .fertility import rates_of
from .other_tables import open_rates

YOUNG = np.array([15, 20, 25, 30])


def per_woman(born: Observed, women: Floats | None, advice: str) -> Observed:
    """Convert children ever born to average parities.

    With numbers of women, whole or large figures are all their children.
    """
    if women is not None:
        large = born.values > MOST_CHILDREN
        whole = born.values % 1 == 0
        counted = large.any(axis=1) | whole.all(axis=1)
        born = replace(
            born, values=born.values / np.where(counted[:, None], women, 1), exposure=women
        )
    born.refuse(born.values > MOST_CHILDREN, f"{{}} makes too many children per woman; {advice}")
    return replace(born, quantity=Quantity.CHILDREN)


def _are_women(heading: str) -> bool:
    says = describe(heading)
    return says.measure is Measure.EXPOSURE and says.sex in (None, Sex.WOMEN)


def _are_all_women(heading: str) -> bool:
    return _are_women(heading) and describe(heading).status in (None, Status.ANY)


def _are_ever_married(heading: str) -> bool:
    return _are_women(heading) and describe(heading).status is Status.EVER_MARRIED


def _are_counts(headings: Sequence[Description]) -> bool:
    return {says.parity for says in headings} - {None} == {Parity.EVER_BORN}


def parities_between(part: Observed, youngest: int, oldest: int) -> Observed:
    """Return the average parities from one exact age to another, or as far as they go from 30.

    `part` has the parities; or the children ever born, with the women as its second measure.
    """
    part = part.require_ages(youngest, YOUNG[-1], "this method").between(youngest, oldest)
    women = part.second_measure and part.second_measure.between(youngest, part.end[-1])
    if women is not None:
        part.require_groups_in(women, "no number of women goes with these children")
        women.refuse(women.values == 0, "there are no women in this group")
    born = replace(part, second_measure=None)
    return per_woman(born, women.values if women else None, "counts need a column of women")


def _of_young_women(part: Observed) -> Observed:
    """Return the parities at 15-19 to 25-29. Their second measure has the older ones too."""
    born = parities_between(part, YOUNG[0], YOUNG[-1]).merged(YOUNG[:-1], YOUNG[1:])
    born.refuse(
        np.diff(born.values, prepend=0) <= 0, "parities must rise with age, and {} does not"
    )
    try:
        return replace(born, second_measure=parities_between(part, YOUNG[0], 50))
    except InputError:  # the older ones are only drawn, so a fault in them stops nothing
        return born


def _measure_of(says: Description) -> Measure:
    """Take parities as cumulative and children ever born as events, and no other children."""
    if says.parity and says.measure is not Measure.ERROR:
        return Measure.CUMULATIVE if says.parity is Parity.MEAN else Measure.EVENTS
    return Measure.SUMMARY if says.of_children or says.measure is Measure.EVENTS else says.measure


def read_parities(
    data: object,
    column: str | int | None,
    options: ReadOptions,
    ages: tuple[int, int] | None = None,
    also_read: Collection[int] = (),
) -> tuple[Source, Batch]:
    """Read the average parities between two exact `ages`, or else at 15-19, 20-24 and 25-29.

    The columns that are `also_read` by the caller are not reported as ignored.
    """
    if any(
        options.get(x) is not None for x in ("unit", "per", "years", "exposure_file", "exposure")
    ):
        raise InputError("parities take no unit, and their women must be in the same table")
    stated = next(iter(as_list(options.get("exposure_column"))), None)
    tests = _are_all_women, _are_ever_married
    women = SecondMeasure("women", Use.EXPOSURE.value, stated, tests, OF_WOMEN, _are_counts)
    wanted = ({Measure.CUMULATIVE}, {Measure.EVENTS}, {Measure.VALUE})
    subject = Subject(
        wanted, _measure_of, OF_PARITIES | OF_RATES, women, False, also_read=also_read
    )
    own = options | {"exposure_column": None, "births_column": None}
    own["value_column"] = column or options.get("value_column") or options.get("births_column")
    source = open_rates(data, own, subject)
    if own["value_column"] is None:
        check_what_parities_count(source, source.main)
    women_read = source.series.get(Use.SECOND_MEASURE, source.values)
    refuse_only_ever_married(source.context, women_read.text.texts)
    found = source.figures(has_unit=False, counted=Use.SECOND_MEASURE in source.series)
    batch = source.parse(found, missing_ends=lambda batch, shortened: None)  # those are refused
    batch.apply(_of_young_women if ages is None else lambda part: parities_between(part, *ages))
    source.announce(batch, "children ever born")
    return source, batch


def read_parities_and_totals(
    data: object, column: str | int | None, options: ReadOptions
) -> tuple[Batch, Floats | None]:
    """Read the parities of young women, and the total fertility of any rates beside them.

    It is NaN for a population whose rates lack some of ages 15-44.
    """
    data = sheet_by_age(data, options) if is_file(data) else data
    rates, totals = None, None
    with suppress(InputError), quietly():
        source = open_source(
            data, options | {"value_column": None, "births_column": None}, FERTILITY
        )
        is_something_else = source.says.parity or source.of_wives
        if source.says.mentions(Measure.RATE, Measure.EVENTS) and not is_something_else:
            rates = source
    columns = (
        {i for tidy in rates.series.values() for i in tidy.cells[1].ravel().tolist()}
        if rates
        else ()
    )
    _, batch = read_parities(data, column, options, also_read=columns)
    with suppress(InputError), quietly(but=ModelWarning):
        if rates and not (found := rates_of(rates)).are_shares:
            each = of_each(found.batch.parts, len(rates.ids))
            each = np.append(
                np.where(covering(found.batch, 15, 45) & (each > 0), each, np.nan), np.nan
            )
            totals = each[partners(batch.ids, rates.ids, rates.name)]
    return batch, None if totals is None or np.isnan(totals).all() else totals
