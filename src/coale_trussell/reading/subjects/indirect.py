"""Fertility with a second measure beside it: parities, or the years lived of a life table."""

from dataclasses import replace
from functools import partial

import numpy as np

from ...common import Floats, InputError
from ...observed.batch import Batch, sift_each
from ...observed.populations import Observed
from ...observed.slips import warn_of_falling_parities
from ..layout.subject import FERTILITY, SecondMeasure
from ..layout.uses import Use
from ..meaning.figures import Figures
from ..meaning.reader import open_source
from ..meaning.source import MissingEnds, Source, announce, warn_of_missing_ends
from ..options import ReadOptions
from ..words.description import Measure, Parity, describe
from .fertility import Rates, rates_of
from .parities import parities_between, per_woman

RADIXES = np.array([1, 1e2, 1e3, 1e4, 1e5, 1e6])
LEAST_SURVIVAL = 0.25  # to age 15; l(x) in five-year groups would give 0.2 at most


def _rates(source: Source, missing_ends: MissingEnds) -> Rates:
    rates = rates_of(source, missing_ends)
    if rates.are_shares:
        raise InputError(f"{source.name}: this needs rates, and these are shares; --unit overrides")
    rates.batch.apply(Observed.require_exposure)
    announce(source, rates.batch, rates.in_words, rates.options)
    return rates


def _warn_within_childbearing(batch: Batch, shortened: dict[int, str]) -> None:
    """A life table has no rates for children or the old, and nothing need be said of that."""
    short = (part for part in batch.parts if part.start[0] > 15 or part.end[-1] < 50)
    concerned = {i for part in short for i in part.ids.index}
    warn_of_missing_ends(batch, {i: place for i, place in shortened.items() if i in concerned})


def _require_each(part: Observed, second: Observed, what: str) -> None:
    part.require_groups_in(
        second, f"no {what} goes with this rate; it is needed for every age group"
    )


def _per_woman(part: Observed, years: Floats) -> Observed:
    assert part.second_measure is not None
    born = part.second_measure.between(15, 50)
    part = part.require_ages(15, 50, "the P/F ratio").between(15, 50)
    _require_each(part, born, "parity")
    women = None if part.exposure is None else part.exposure / years[part.ids.index, None]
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
    second_measure = SecondMeasure("parities", "--parity-column", column, tests)
    subject = FERTILITY._replace(second_measure=second_measure, takes_parities=True)
    source = open_source(data, options, subject)
    if of_censuses:
        forms = filter(None, (source, source.other_form))
        empty = frozenset.intersection(*(frozenset(form.figures().empty) for form in forms))
        source = replace(source, known_to_be_empty=empty)
    rates = _rates(source, lambda batch, shortened: None)  # those are refused
    rates.batch.apply(lambda part: _per_woman(part, rates.years))
    warn_of_falling_parities(rates.batch)
    return source, rates


def parities_alone(source: Source) -> Figures:
    """Read the parities of the censuses that have no rates. Their rates are given as zeros."""
    cuts = {Use.VALUES: source.cuts[Use.SECOND_MEASURE]}
    if source.exposure is not None and source.exposure_source is None:
        cuts[Use.SECOND_MEASURE] = source.exposure
    alone = replace(source, cuts=cuts, main=Use.VALUES)
    every = alone.figures(has_unit=False, counted=len(cuts) > 1)

    def with_zeros(part: Observed) -> Observed:
        born = parities_between(part, 15, 50)
        return replace(born, values=np.zeros_like(born.values), second_measure=born)

    wanted = source.known_to_be_empty
    found = Figures(faults={i: fault for i, fault in every.faults.items() if i in wanted})
    found.faults |= dict.fromkeys(wanted & set(every.empty), "there are no rates and no parities")
    found.parts = sift_each(with_zeros, (part.among(wanted) for part in every.parts), found.faults)
    return found


def _per_birth(part: Observed, of_survival: bool) -> Observed:
    """The radix is the power of ten that leaves a share of survivors."""
    assert part.second_measure is not None
    lived = part.second_measure
    fertile = lived.between(part.start[0], part.end[-1])
    cause = (
        "{} cannot be L, the years lived in the group by a radix of 1, 100, 1,000 and so on; in "
        "five-year groups L is about 5 times the survivors l, which --survival-column takes"
    )
    if of_survival:
        lived = fertile = replace(fertile, values=fertile.values * fertile.width)
        cause = "{} cannot be the probability of surviving from birth to the middle of the group"
    _require_each(part, fertile, "L")
    alive = fertile.values / fertile.width
    radix = RADIXES[np.searchsorted(RADIXES[:-1] * (1 + 1e-9), alive[:, 0])]
    share = alive[:, 0] / radix
    fertile.refuse((share < LEAST_SURVIVAL) | (share > 1 + 1e-9), cause)
    fertile.refuse(
        np.diff(alive, prepend=np.inf) > 1e-6 * radix[:, None],
        "{} is above the figure before it, and survivors cannot increase",
    )
    return replace(part, second_measure=replace(lived, values=lived.values / radix[:, None]))


def read_with_life_table(
    data: object, column: str | int | None, options: ReadOptions, of_survival: bool = False
) -> tuple[Batch, str]:
    """Read the rates and their heading. Their second measure is the years lived per girl born."""
    tests = (
        lambda x: describe(x).is_years_lived and "L" in x,  # next to lx, the survivors
        lambda x: describe(x).is_years_lived,
        lambda x: describe(x).mentions(Measure.EXPOSURE) and describe(x).is_year,
    )
    otherwise = ", and --survival-column names probabilities of surviving instead"
    second_measure = SecondMeasure("years lived, L", "--l-column", column, tests, None, otherwise)
    if of_survival:
        second_measure = SecondMeasure("survivors", "--survival-column", column, ())
    subject = FERTILITY._replace(second_measure=second_measure, takes_maternity=True)
    source = open_source(data, options, subject)
    rates = _rates(source, _warn_within_childbearing)
    rates.batch.apply(partial(_per_birth, of_survival=of_survival))
    return rates.batch, source.heading
