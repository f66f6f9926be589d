"""Marital fertility from a source: as it is given, or from the fertility of all women."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ...array_types import Flags, Floats
from ...messages.advice import way
from ...messages.errors import InputError
from ...messages.notes import warn
from ...observed.batch import Batch
from ...observed.populations import Observed
from ..checks.units import HIGHEST_RATE
from ..layout.names import term_for
from ..options import ReadOptions
from ..tidy.cross import are_statuses
from ..tidy.source import Source
from ..tidy.subject import FERTILITY, SecondMeasure, Use
from ..words.description import Description, Measure, Sex, describe
from ..words.marital_status import Status
from ..words.stray_words import OF_MARRIAGES
from .fertility import read_rates

_WITHIN_MARRIAGE = "This assumes that all births are within marriage"
_NOT_WIVES = (Status.NOT_MARRIED, Status.NEVER_MARRIED, Status.FORMERLY_MARRIED)


def _is_a_share_of(status: Status, heading: str) -> bool:
    """Tell whether a heading names the share of women who have a status.

    A column of "married women" is exposure, and one of "births to married women" is births.
    """
    says = describe(heading)
    is_plain = says.measure in (Measure.UNSAID, Measure.SHARE) and not says.of_births
    return is_plain and says.status is status


def _are_all_women(says: Description) -> bool:
    is_a_number = says.measure is Measure.EXPOSURE and says.sex is Sex.WOMEN
    return is_a_number and says.status in (None, Status.ANY)


def _need_dividing(headings: Sequence[Description]) -> bool:
    """Tell whether a table has the rates or the numbers of all women, and none of wives."""
    if any(x.of_wives and x.measure in (Measure.RATE, Measure.EXPOSURE) for x in headings):
        return False
    has_births = any(says.measure is Measure.EVENTS for says in headings)
    has_rates = any(says.status is Status.ANY for says in headings)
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
    married = part.second_measure.at_the_ages_of(part)
    part.require_groups_in(married, "no proportion married goes with this rate")
    shares = _proportions_married(part, married, years, of_the_rest)
    married.refuse(
        (shares == 0) | (part.values > HIGHEST_RATE * shares),
        "{} leaves too few married women for the births at this age; narrow --ages",
    )
    exposure = None if part.exposure is None else part.exposure * shares
    return replace(part, values=part.values / shares, exposure=exposure, second_measure=None)


def _status_of_each(source: Source) -> list[Status | None]:
    """Say whose rates they are: by their exposure, their label, their identifiers or the title."""
    evidence = [tidy.text.cells() for tidy in (source.exposure, source.values) if tidy]
    if any(describe(text).status in _NOT_WIVES for text in source.texts):
        evidence.reverse()
    evidence += [x.tolist() for _, x in source.ids.items() if are_statuses(x.unique().tolist())]
    each = ((*own, source.context.title) for own in zip(*evidence, strict=True))
    return [next(filter(None, (describe(text).status for text in texts)), None) for texts in each]


def _refuse_unless_of_wives(source: Source, batch: Batch) -> None:
    """Refuse rates that seem to be of other women than the married, unless they are named."""
    statuses = _status_of_each(source)
    names = list(source.context.names)
    in_use = [i for part in batch.parts for i in part.ids.index.tolist()]
    use = Use.VALUES if source.exposure is None else Use.EXPOSURE
    if source.context.is_stated(use.value):
        return
    after_all = source.naming("if they are of married women", use)
    for i in (i for i in in_use if statuses[i] in (Status.ANY, *_NOT_WIVES)):
        whose = "all women" if statuses[i] is Status.ANY else "women who are not married"
        batch.refuse(
            [i],
            f"the rates under {source.values.text.text(i)!r} seem to be of {whose}, but M and m "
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
    women = describe(next(iter(source.women), ""))
    if (
        source.says.of_wives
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
        and not source.says.of_wives
        and any(_are_all_women(describe(x)) for x in names)
    ):
        warn(f"{source.name}: the births were divided by the married women. {_WITHIN_MARRIAGE}")


def read_marital(
    data: object, column: str | int | None, ages: tuple[int, int], options: ReadOptions
) -> Batch:
    """Read marital rates. Those of all women are divided by the proportion married at `ages`."""
    tests = partial(_is_a_share_of, Status.MARRIED), partial(_is_a_share_of, Status.NOT_MARRIED)
    married = SecondMeasure(
        "proportions married", "married_column", column, tests, OF_MARRIAGES, _need_dividing
    )
    subject = FERTILITY._replace(marital=True, second_measure=married)
    source, rates = read_rates(data, options, subject, blank_ends=True)
    rates.announce(source)
    if (shares := source.series.get(Use.SECOND_MEASURE)) is None:
        _refuse_unless_of_wives(source, rates.batch)
        return rates.batch
    rest = shares.text.map(lambda x: describe(x).status is Status.NOT_MARRIED)
    rates.batch.apply(lambda part: _per_married_woman(part, rates.years, rest, ages))
    message = f"{source.name}: the rates of all women were divided by the proportion married"
    if rest.any():
        message += f", taken to be all but those under {shares.text.texts[0]!r}"
    warn(f"{message}. {_WITHIN_MARRIAGE}")
    return rates.batch
