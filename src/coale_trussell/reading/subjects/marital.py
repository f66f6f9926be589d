"""Marital fertility from a source: as it is given, or from the fertility of all women."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...common import Floats, caution
from ...observed.batch import Batch
from ...observed.populations import Observed
from ..layout.subject import SecondMeasure
from ..meaning.source import Source
from ..meaning.units import HIGHEST_RATE
from ..options import ReadOptions
from ..words.description import Measure, Sex, describe
from ..words.marital_status import Status
from .fertility import FERTILITY, Rates, read_rates


def _is_of_wives(text: str) -> bool:
    return describe(text).of_wives


def _is_of_all_women(heading: str) -> bool:
    return describe(heading).status is Status.ANY


def _is_proportion_married(heading: str) -> bool:
    """A column of "married women" is exposure, and one of "births to married women" is births."""
    is_plain = describe(heading).measure in (Measure.UNSAID, Measure.SHARE)
    return is_plain and _is_of_wives(heading) and not describe(heading).mentions(Measure.EVENTS)


def _need_dividing(headings: Sequence[str]) -> bool:
    """Tell whether a table has the rates or the numbers of all women, and none of wives."""
    others = [x for x in headings if not _is_proportion_married(x)]
    women = [
        x
        for x in others
        if describe(x).measure is Measure.EXPOSURE and describe(x).sex is Sex.WOMEN
    ]
    births = [x for x in others if describe(x).measure is Measure.EVENTS]
    of_wives = [x for x in others if _is_of_wives(x) and x not in births]
    return not of_wives and bool(any(map(_is_of_all_women, others)) or (women and births))


def _proportions_married(part: Observed, married: Observed, years: Floats) -> Floats:
    """The figures may be proportions, percentages or, beside numbers of women, counts."""
    highest = married.values.max(axis=1, keepdims=True)
    divisor = np.where(highest > 1, 100.0, 1.0)
    if part.exposure is not None:
        women = part.exposure / years[part.ids.index, None]
        are_whole = (married.values % 1 == 0).all(axis=1, keepdims=True)
        could_be_counts = are_whole & (married.values <= women).all(axis=1, keepdims=True)
        could_be_counts &= (married.values > women / 4).any(axis=1, keepdims=True)
        married.refuse(
            (could_be_counts & (highest > 1) & (highest <= 100))[:, 0],
            "these could be numbers or percentages of women married; give proportions from 0 to 1",
        )
        divisor = np.where(highest > 100, np.maximum(women, 1e-9), divisor)
    shares = married.values / divisor
    married.refuse(
        shares > 1,
        "{} is more than all the women. Give the proportion married, or give counts of births and "
        "of women beside it",
    )
    married.refuse(
        (married.start >= 35) & (shares < shares.max(axis=1, keepdims=True) / 4),
        "{} is far below the younger ages, so this column is not the proportion married",
    )
    return shares


def _per_married_woman(part: Observed, years: Floats, youngest: int, oldest: int) -> Observed:
    part = part.between(youngest, oldest).require(1, "marital fertility")
    assert part.second_measure is not None
    married = part.second_measure.between(part.start[0], part.end[-1])
    part.require_groups_in(married, "no proportion married goes with this rate")
    shares = _proportions_married(part, married, years)
    married.refuse(
        (shares == 0) | (part.values > HIGHEST_RATE * shares),
        "{} leaves too few married women for the births at this age; narrow --ages",
    )
    exposure = None if part.exposure is None else part.exposure * shares
    return replace(part, values=part.values / shares, exposure=exposure, second_measure=None)


def _warn_unless_of_wives(source: Source, batch: Batch) -> None:
    if _is_of_wives(f"{source.title} {source.heading}") and not _is_of_all_women(source.heading):
        return
    exposure = source.exposure_description
    described = source.description if exposure is None else exposure
    headings = [described.text(i) for i in range(len(batch.ids))]
    in_use = [i for part in batch.parts for i in part.ids.index.tolist()]
    concerned = [i for i in in_use if _is_of_all_women(headings[i])]
    batch.warn(
        concerned,
        "the heading says that these rates are of all women, but M and m need those of married "
        "women. Add a column of the proportion married, and they will be divided by it",
    )
    unused = [x for x in source.context.column_names if _is_proportion_married(x)]
    unused = [x for x in unused if x not in f"{source.heading} {' '.join(headings)}"]
    if unused and not concerned:
        caution(
            f"{source.name}: the rates are taken to be of married women. If they are of all women, "
            f"name {unused[0]!r} with --married-column, and they will be divided by it"
        )


def read_marital(
    data: object, column: str | int | None, ages: tuple[int, int], options: ReadOptions
) -> Batch:
    """Read marital rates. Those of all women are divided by the proportion married at `ages`."""
    married = SecondMeasure(
        "proportions married", "--married-column", column, (_is_proportion_married,), _need_dividing
    )
    subject = FERTILITY._replace(marital=True, second_measure=married)
    source, rates = read_rates(data, options, subject, empty_groups=True)
    if source.second_measure is None:
        _warn_unless_of_wives(source, rates.batch)
    else:
        _divide(rates, ages)
    return rates.batch


def _divide(rates: Rates, ages: tuple[int, int]) -> None:
    rates.batch.apply(lambda part: _per_married_woman(part, rates.years, *ages))
    caution(
        f"{rates.batch.source}: the rates of all women were divided by the proportion married. "
        "This assumes that all births are within marriage"
    )
