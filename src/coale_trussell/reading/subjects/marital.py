"""Marital fertility from a source: as it is given, or from the fertility of all women."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ...advice import way
from ...common import Flags, Floats, InputError, warn
from ...observed.batch import Batch
from ...observed.populations import Observed
from ..checks.units import HIGHEST_RATE
from ..layout.names import term_for
from ..layout.subject import FERTILITY, SecondMeasure
from ..layout.uses import ColumnUse
from ..options import ReadOptions
from ..sources.grid import Column
from ..tidy.source import Source
from ..words.description import Description, Measure, Sex, describe
from ..words.stray_words import OF_MARRIAGES
from .fertility import read_rates
from .status_sums import Status
from .statuses import column_of_statuses

_WITHIN_MARRIAGE = "This assumes that all births are within marriage"
_NOT_WIVES = (Status.NOT_MARRIED, Status.NEVER_MARRIED, Status.FORMERLY_MARRIED)


def _is_a_share_of(status: Status, heading: str) -> bool:
    """Tell whether a heading names the share of women who have a status.

    A column of "married women" is exposure, and one of "births to married women" is births.
    """
    heading_info = describe(heading)
    is_plain = (
        heading_info.measure in (Measure.UNSAID, Measure.SHARE) and not heading_info.of_births
    )
    return is_plain and heading_info.status is status


def _are_all_women(heading_info: Description) -> bool:
    is_a_number = heading_info.measure is Measure.EXPOSURE and heading_info.sex is Sex.WOMEN
    return is_a_number and heading_info.status in (None, Status.ANY)


def _need_dividing(headings: Sequence[Description]) -> bool:
    """Tell whether a table has the rates or the numbers of all women, and none of wives."""
    if any(x.of_wives and x.measure in (Measure.RATE, Measure.EXPOSURE) for x in headings):
        return False
    has_births = any(heading_info.measure is Measure.EVENTS for heading_info in headings)
    has_rates = any(heading_info.status is Status.ANY for heading_info in headings)
    return has_rates or (has_births and any(map(_are_all_women, headings)))


def _proportions_married(
    part: Observed, married: Observed, years: Floats, of_the_rest: Flags
) -> Floats:
    """Convert figures to proportions married.

    The figures may be proportions, percentages or, beside numbers of women, counts.

    `of_the_rest` marks the populations whose figures are of those who are not married.
    """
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
    shares = np.where(of_the_rest[part.ids.index, None], 1 - shares, shares)
    married.refuse(
        (married.start >= 35) & (shares < shares.max(axis=1, keepdims=True) / 4),
        "{} is far below the younger ages, so this column is not the proportion married",
    )
    return shares


def _per_married_woman(
    part: Observed, years: Floats, of_the_rest: Flags, ages: tuple[int, int]
) -> Observed:
    part = part.between(*ages).require(1, "marital fertility")
    assert part.second_measure is not None
    married = part.second_measure.between(part.start[0], part.end[-1])
    part.require_groups_in(married, "no proportion married goes with this rate")
    shares = _proportions_married(part, married, years, of_the_rest)
    married.refuse(
        (shares == 0) | (part.values > HIGHEST_RATE * shares),
        "{} leaves too few married women for the births at this age; narrow --ages",
    )
    exposure = None if part.exposure is None else part.exposure * shares
    return replace(part, values=part.values / shares, exposure=exposure, second_measure=None)


def _status_of_each(source: Source) -> list[Status | None]:
    """Say whose rates they are: by their exposure, their heading, their labels or the title."""
    ids = source.values.ids
    evidence = [cut.description for cut in (source.exposure, source.values) if cut is not None]
    if source.exposure is not None and any(
        describe(x).status in _NOT_WIVES for x in source.descriptions
    ):
        evidence.reverse()
    if column := column_of_statuses(source):
        evidence.append(Column.of_cells(ids[column].tolist()))
    texts = ([*(x.text(i) for x in evidence), source.title] for i in range(len(ids)))
    return [next(filter(None, (describe(x).status for x in own)), None) for own in texts]


def _refuse_unless_of_wives(source: Source, batch: Batch) -> None:
    """Refuse rates that seem to be of other women than the married, unless they are named."""
    statuses, names = _status_of_each(source), list(source.context.column_names)
    in_use = [i for part in batch.parts for i in part.ids.index.tolist()]
    use = ColumnUse.VALUES if source.exposure is None else ColumnUse.EXPOSURE
    if source.is_stated(use.keyword):
        return
    after_all = source.naming("if they are of married women", use)
    for i in (i for i in in_use if statuses[i] in (Status.ANY, *_NOT_WIVES)):
        whose = "all women" if statuses[i] is Status.ANY else "women who are not married"
        batch.refuse(
            [i],
            f"the rates under {source.description.text(i)!r} seem to be of {whose}, but M and m "
            "need those of married women. Those of all women need the proportion married too",
            *after_all,
        )
    unused = [i for i, name in enumerate(names) if _is_a_share_of(Status.MARRIED, name)]
    if unused and not any(statuses):
        raise InputError(
            f"{source.name}: beside {names[unused[0]]!r}, the rates could be of all women or of "
            "the married",
            way("if they are of all women", married_column=term_for(unused[:1], names)),
            *after_all,
        )
    women = describe(source.exposure.description.texts[0] if source.exposure else "")
    if (
        source.heading_info.of_wives
        and _are_all_women(women)
        and not (women.status or source.above.of_wives)
    ):
        raise InputError(
            f"{source.name}: the births are marital, but nothing says that the women are married. "
            "If they are all women, add a column of the married, or of the proportion married",
            *after_all,
        )
    if (
        women.of_wives
        and not source.heading_info.of_wives
        and any(_are_all_women(describe(x)) for x in names)
    ):
        warn(f"{source.name}: the births were divided by the married women. {_WITHIN_MARRIAGE}")


def read_marital(
    data: object, column: str | int | None, ages: tuple[int, int], options: ReadOptions
) -> Batch:
    """Read marital rates. Those of all women are divided by the proportion married at `ages`."""
    tests = partial(_is_a_share_of, Status.MARRIED), partial(_is_a_share_of, Status.NOT_MARRIED)
    married = SecondMeasure(
        "proportions married",
        "--married-column",
        column,
        tests,
        _need_dividing,
        own_words=OF_MARRIAGES,
    )
    subject = FERTILITY._replace(marital=True, second_measure=married)
    source, rates = read_rates(data, options, subject, empty_groups=True, blank_ends=True)
    if (shares := source.cuts.get(ColumnUse.SECOND_MEASURE)) is None:
        _refuse_unless_of_wives(source, rates.batch)
        return rates.batch
    rest = shares.description.where(lambda x: describe(x).status is Status.NOT_MARRIED, False)
    rates.batch.apply(lambda part: _per_married_woman(part, rates.years, rest, ages))
    message = f"{source.name}: the rates of all women were divided by the proportion married"
    if rest.any():
        message += f", taken to be all but those under {shares.description.texts[0]!r}"
    warn(f"{message}. {_WITHIN_MARRIAGE}")
    return rates.batch
