"""Fertility with a second measure beside it: parities, or the years lived of a life table."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ...array_types import Floats
from ...messages.errors import InputError
from ...messages.notes import note
from ...observed.ages import EDGES
from ...observed.batch import Batch, apply_to_each
from ...observed.outliers import warn_of_falling_parities
from ...observed.populations import Observed, Quantity
from ..checks.sexes import (
    check_sex_of_life_table,
    check_what_parities_count,
    refuse_only_ever_married,
)
from ..options import ReadOptions
from ..tidy.pivot import Figures
from ..tidy.source import (
    MissingEnds,
    Source,
    refuse_short_populations,
)
from ..tidy.subject import FERTILITY, SecondMeasure, Use
from ..words import vocabulary as v
from ..words.description import Description, Measure, Parity, describe
from ..words.stray_words import OF_PARITIES
from ..words.vocabulary import SURVIVORS
from .fertility import Rates, rates_of
from .other_tables import open_rates
from .parities import parities_between, per_woman

RADIXES = np.array([1, 1e2, 1e3, 1e4, 1e5, 1e6])
LEAST_SURVIVAL = 0.25  # to age 15; l(x) in five-year groups would give 0.2 at most
SURVIVORS_WERE_AVERAGED = "L was computed from the survivors, as n (l(x) + l(x + n)) / 2"


def _rates(source: Source, missing_ends: MissingEnds) -> Rates:
    rates = rates_of(source, missing_ends)
    rates.require_a_level()
    rates.batch.apply(Observed.require_exposure)
    rates.announce(source)
    return rates


def _short_of_childbearing(batch: Batch, shortened: dict[int, str]) -> None:
    """Deal with missing figures, but only at the ages of childbearing.

    A life table has no rates for children or the old, and nothing need be said of that.
    """
    short = (part for part in batch.parts if not part.reaches(15, 50))
    concerned = {i for part in short for i in part.ids.index}
    refuse_short_populations(batch, {i: x for i, x in shortened.items() if i in concerned})


def _require_each(part: Observed, second: Observed, what: str) -> None:
    part.require_groups_in(
        second, f"no {what} goes with this rate; it is needed for every age group"
    )


def _per_woman(part: Observed, years: Floats) -> Observed:
    assert part.second_measure is not None
    born = part.second_measure.between(15, 50)
    part = part.require_ages(15, 50, "the P/F ratio").between(15, 50)
    with_parities = part.between(15, born.end.max(initial=20))  # the oldest may have none
    _require_each(with_parities, born, "parity")
    women = with_parities.exposure
    women = None if women is None else women / years[part.ids.index, None]
    advice = "counts need columns of women and of recent births"
    return replace(part, second_measure=per_woman(born, women, advice))


def read_with_parities(
    data: object, column: str | int | None, options: ReadOptions, *, of_censuses: bool = False
) -> tuple[Source, Rates]:
    """Read the rates at ages 15-49, with average parities as their second measure.

    If the populations are `of_censuses`, some may have no rates; see `parities_alone`.
    """
    tests = (
        lambda x: describe(x).parity is Parity.MEAN,
        lambda x: describe(x).parity is Parity.EVER_BORN,
    )
    second_measure = SecondMeasure("parities", "parity_column", column, tests, OF_PARITIES)
    subject = FERTILITY._replace(second_measure=second_measure)
    source = open_rates(data, options, subject)
    if column is None:
        check_what_parities_count(source)
    refuse_only_ever_married(source.context, source.women or source.texts)
    if of_censuses:
        forms = filter(None, (source, source.other_form))
        empty = frozenset.intersection(*(frozenset(form.figures().empty) for form in forms))
        source = replace(source, known_to_be_empty=empty)
    rates = _rates(source, lambda batch, shortened: None)  # those are refused
    rates.batch.apply(lambda part: _per_woman(part, rates.years))
    warn_of_falling_parities(rates.batch)
    return source, rates


def beside_rates(born: Observed, rates: Floats) -> Observed:
    """Make parities the second measure of some five-year rates at ages 15-49.

    A message about a rate then points to the row of the parities that is nearest to its age.
    """
    nearest = np.searchsorted(born.start, EDGES[:-1]).clip(max=born.start.size - 1)
    origin = born.origin.part(slice(None), nearest)
    return Observed(
        born.ids, EDGES[:-1], EDGES[1:], rates, Quantity.RATES, origin, None, False, born
    )


def parities_alone(source: Source) -> Figures:
    """Read the parities of the censuses that have no rates. Their rates are given as zeros."""
    series = {Use.VALUES: source.series[Use.SECOND_MEASURE]}
    added = source.added.get(Use.SECOND_MEASURE, [])
    if source.exposure and source.exposure.context is source.context:
        series[Use.SECOND_MEASURE] = source.exposure
    alone = replace(source, series=series, main=Use.VALUES, added={Use.VALUES: added})
    every = alone.figures(has_unit=False, counted=len(series) > 1)

    def with_zeros(part: Observed) -> Observed:
        return beside_rates(parities_between(part, 15, 50), np.zeros((len(part), EDGES.size - 1)))

    wanted = source.known_to_be_empty
    found = Figures(errors={i: fault for i, fault in every.errors.items() if i in wanted})
    found.errors |= dict.fromkeys(wanted & set(every.empty), "there are no rates and no parities")
    found.parts = apply_to_each(
        with_zeros, (part.among(wanted) for part in every.parts), found.errors
    )
    return found


def _radix(alive: Floats) -> Floats:
    """Return the least power of ten that is not below each figure of a life table."""
    return RADIXES[np.searchsorted(RADIXES[:-1] * (1 + 1e-9), alive)]


def _names_survivors(heading: str) -> bool:
    """Tell l(x), the survivors, from L(x) and nLx, the years lived."""
    return bool(re.fullmatch(r"l[ _(]?x\)?", heading)) or SURVIVORS.is_in(heading)


def _lived_between_survivors(part: Observed, survivors: Observed) -> Observed:
    """Return L = n (l(x) + l(x + n)) / 2 for the groups of the rates."""
    edges = part.edges
    if lacking := sorted(set(edges.tolist()) - set(survivors.start.tolist())):
        raise InputError(
            f"the survivors l(x) are needed at exact age {lacking[0]} too; add a row for that age, "
            "with no rate"
        )
    places = np.searchsorted(survivors.start, edges)
    alive = survivors.values[:, places]
    lived = part.width * (alive[:, :-1] + alive[:, 1:]) / 2
    origin = survivors.origin.part(slice(None), places[:-1])
    return replace(part, values=lived, origin=origin, exposure=None, second_measure=None)


def _are_survivors(part: Observed, column: Observed) -> bool:
    """Tell whether a column headed l(x) is that, since L is sometimes written in small letters.

    In five-year groups the figures show it. In single years the two are nearly the same.
    """
    fertile = column.at_the_ages_of(part)
    if part.width.max() == 1 or not fertile.start.size:
        return bool(part.end[-1] in column.start)
    alive = fertile.values[:, 0] / fertile.width[0]
    return bool(np.median(alive / _radix(alive)) < LEAST_SURVIVAL)


def _per_birth(part: Observed, of_survival: bool, headed_lx: bool) -> Observed:
    """Turn the life table into years lived per girl born, which is L for a radix of 1."""
    assert part.second_measure is not None
    lived = part.second_measure
    cause = (
        "{} cannot be L, the years lived in the group by a radix of 1, 100, 1,000 and so on. If "
        "these are the survivors at exact ages, head the column lx; if they are the chances of "
        "surviving to the middle of each group, name it with --survival-column"
    )
    if of_survival:
        lived = lived.at_the_ages_of(part)
        lived = replace(lived, values=lived.values * lived.width)
        cause = "{} cannot be the probability of surviving from birth to the middle of the group"
    elif headed_lx and _are_survivors(part, lived):
        lived = _lived_between_survivors(part, lived)
        cause = "{} cannot be the survivors from a radix of 1, 100, 1,000 and so on"
        note(SURVIVORS_WERE_AVERAGED)
    fertile = lived.at_the_ages_of(part)
    _require_each(part, fertile, "L")
    alive = fertile.values / fertile.width
    radix = _radix(alive[:, 0])
    share = alive[:, 0] / radix
    fertile.refuse((share < LEAST_SURVIVAL) | (share > 1 + 1e-9), cause)
    fertile.refuse(
        np.diff(alive, prepend=np.inf) > 1e-6 * radix[:, None],
        "{} is above the figure before it, and survivors cannot increase",
    )
    return replace(part, second_measure=replace(lived, values=lived.values / radix[:, None]))


def _maternity_as_rates(says: Description) -> Measure:
    is_a_rate = says.is_neutral and (v.MATERNITY.is_in(says.text) or says.of_daughters)
    return Measure.RATE if is_a_rate else says.measure


def read_with_life_table(
    data: object, column: str | int | None, options: ReadOptions, of_survival: bool = False
) -> tuple[Batch, Sequence[str]]:
    """Read the rates and their headings. Their second measure is the years lived per girl born."""
    tests = (
        lambda x: v.YEARS_LIVED.is_in(x) and "L" in x,  # next to lx, the survivors
        v.YEARS_LIVED.is_in,
        lambda x: describe(x).mentions(Measure.EXPOSURE) and describe(x).is_year,
        _names_survivors,
    )
    what = "years lived, L (--survival-column names probabilities of surviving instead)"
    second_measure = SecondMeasure(what, "l_column", column, tests)
    if of_survival:
        second_measure = SecondMeasure("survivors", "survival_column", column, ())
    subject = FERTILITY._replace(
        measure_of=_maternity_as_rates, second_measure=second_measure, takes_daughters=True
    )
    source = open_rates(data, options, subject)
    refuse_only_ever_married(source.context, source.women or source.texts)
    if column is None:
        check_sex_of_life_table(source)
    rates = _rates(source, _short_of_childbearing)
    headings = source.series[Use.SECOND_MEASURE].text.texts
    headed_lx = all(map(_names_survivors, headings))
    if headed_lx and of_survival:
        note(
            f"{source.name}: {headings[0]!r} is taken to be at the middle of each group, as stated"
        )
    rates.batch.apply(partial(_per_birth, of_survival=of_survival, headed_lx=headed_lx))
    return rates.batch, source.texts
