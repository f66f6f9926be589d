"""Average parities by age: as they are given, or from the children ever born and the women."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...common import Floats, InputError
from ...observed.batch import Batch
from ...observed.parity_counts import MOST_CHILDREN
from ...observed.populations import Observed, Quantity
from ..checks.spans import check_sex_of_parities
from ..layout.subject import ReadSpec, SecondMeasure
from ..layout.uses import ColumnUse
from ..options import ReadOptions, as_list
from ..reader import open_source
from ..tidy.source import Source, announce
from ..words.description import Description, Measure, Parity, Sex, describe
from ..words.stray_words import OF_WOMEN
from .ever_married import refuse_only_ever_married
from .status_sums import Status

YOUNG = np.array([15, 20, 25, 30])


def per_woman(born: Observed, women: Floats | None, advice: str) -> Observed:
    """Convert children ever born to average parities.

    With numbers of women, whole or large figures are all their children.
    """
    if women is not None:
        large, whole = born.values > MOST_CHILDREN, born.values % 1 == 0
        counted = large.any(axis=1) | whole.all(axis=1)
        born = replace(
            born, values=born.values / np.where(counted[:, None], women, 1), exposure=women
        )
    born.refuse(born.values > MOST_CHILDREN, f"{{}} makes too many children per woman; {advice}")
    return replace(born, quantity=Quantity.CHILDREN)


def _are_women(heading: str) -> bool:
    heading_info = describe(heading)
    return heading_info.measure is Measure.EXPOSURE and heading_info.sex in (None, Sex.WOMEN)


def _are_all_women(heading: str) -> bool:
    return _are_women(heading) and describe(heading).status in (None, Status.ANY)


def _are_ever_married(heading: str) -> bool:
    return _are_women(heading) and describe(heading).status is Status.EVER_MARRIED


def _are_counts(headings: Sequence[Description]) -> bool:
    return {heading_info.parity for heading_info in headings} - {None} == {Parity.EVER_BORN}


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


def read_parities(
    data: object,
    column: str | int | None,
    options: ReadOptions,
    ages: tuple[int, int] | None = None,
    also_read: frozenset[str] = frozenset(),
) -> tuple[Source, Batch]:
    """Read the average parities between two exact `ages`, or else at 15-19, 20-24 and 25-29.

    The columns that are `also_read` by the caller are not reported as ignored.
    """
    if any(
        options.get(x) is not None for x in ("unit", "per", "years", "exposure_file", "exposure")
    ):
        raise InputError("parities take no unit, and their women must be in the same table")
    stated = next(iter(as_list(options.get("exposure_column"))), None)
    women = SecondMeasure(
        "women",
        ColumnUse.EXPOSURE.value,
        stated,
        (_are_all_women, _are_ever_married),
        _are_counts,
        own_words=OF_WOMEN,
    )
    wanted = ({Measure.CUMULATIVE}, {Measure.EVENTS}, {Measure.VALUE})
    subject = ReadSpec(
        wanted, counts=False, second_measure=women, of_parities=True, also_read=also_read
    )
    own = options | {"exposure_column": None, "births_column": None}
    own["value_column"] = column or options.get("value_column") or options.get("births_column")
    source = open_source(data, own, subject)
    if own["value_column"] is None:
        check_sex_of_parities(source, source.main)
    women_read = source.cuts.get(ColumnUse.SECOND_MEASURE, source.values)
    refuse_only_ever_married(source, women_read.description.texts)
    found = source.figures(has_unit=False, counted=ColumnUse.SECOND_MEASURE in source.cuts)
    batch = source.parse(found, missing_ends=lambda batch, shortened: None)  # those are refused
    batch.apply(_of_young_women if ages is None else lambda part: parities_between(part, *ages))
    announce(source, batch, "children ever born")
    return source, batch
