"""Checking rates against all the other evidence in their source.

Every command that reads fertility comes through here, whether the source has rates or counts.
"""

from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

import numpy as np

from ...advice import WayForward, way
from ...common import Flags, Floats, InputError
from ...observed.batch import Batch
from ...observed.populations import Observed, PopulationError
from ..layout.own_totals import OwnTotal
from ..layout.roles import quoted
from ..layout.uses import ColumnUse
from ..tidy.source import Source
from ..words.description import Measure, Sex, Total, describe
from ..words.quantities import round_number_in
from ..words.titles import base_mentioned
from .exposure import join
from .figures import Figures
from .units import (
    COUNTS_ADVICE,
    HIGHEST_MARITAL_TFR,
    HIGHEST_TFR,
    LOWEST_TFR,
    RARE_MARITAL_TFR,
    RARE_TFR,
    Basis,
    Unit,
    bases_mentioned,
    ways_to_a_unit,
)

LEAST_TFR = 0.03  # below this, counts are probably of different scales
AGREEMENT = 1.1  # two totals within this ratio confirm each other
DISAGREEMENT = 1.35  # and beyond this one they contradict each other
_ROUND_FACTORS = np.array([2, 3, 4, 5, 10, 20, 50, 100, 1000])
AS_THEY_ARE = way("if the figures are right as they stand, and of one year", years=1)
_FACTORS_OF_UNITS = np.array([5, 10, 50, 100])


class Totals(NamedTuple):
    """The total fertility of each population, with what is known of its reliability.

    One entry per population of a batch, which is NaN for those that are no longer in use.
    """

    tfr: Floats
    standard_error: Floats
    whole: Flags  # whether the ages cover 15-44
    mostly: Flags  # or at least 20-39


def totals_of(parts: Iterable[Observed], size: int) -> Totals:
    totals = Totals(np.full(size, np.nan), np.zeros(size), *np.zeros((2, size), bool))
    for part in parts:
        rows = part.ids.index.to_numpy()
        totals.tfr[rows] = part.total
        totals.whole[rows] = part.start[0] <= 15 and part.end[-1] >= 45
        totals.mostly[rows] = part.start[0] <= 20 and part.end[-1] >= 40
        if part.exposure is not None:
            variance = part.values / np.maximum(part.exposure, 1e-9) * part.width**2
            totals.standard_error[rows] = np.sqrt(variance.sum(axis=1))
    return totals


def _is_near(ratio: Floats, target: float | Floats, within: float) -> Flags:
    with np.errstate(all="ignore"):
        return np.abs(np.log(ratio / target)) < np.log(within)


def _ways_to_agree(ratio: float, unit: Unit | None) -> list[WayForward]:
    """Offer the span of years or the unit that would divide a total by this ratio."""
    near = _ROUND_FACTORS[_is_near(_ROUND_FACTORS, max(ratio, 1 / ratio), 1.07)].tolist()
    factors = [x if ratio > 1 else 1 / x for x in near]
    ways = [way(f"if each figure is for {x:g} years", years=x) for x in factors if 0.25 <= x <= 5]
    bases = [unit.divisor * x for x in factors if unit and np.log10(x) % 1 == 0]
    return ways + [way(f"if they are per {x:,g} women", per=round(x)) for x in bases if x >= 1]


def _settle_disagreement(
    source: Source,
    batch: Batch,
    totals: tuple[Floats, Floats],
    apart: Flags,
    what: str,
    ways: Callable[[float], list[WayForward]],
) -> None:
    """Deal with the populations whose total is far `apart` from another that the source gives.

    If most are, the source is misread or contradicts itself, and is refused. A few are taken for
    slips, and are left out. If the user has stated the years, there is only a warning.
    """
    ours, theirs = totals
    causes = {
        i: f"total fertility is {ours[i]:.4g} as read, but {what} {theirs[i]:.4g}"
        for i in np.flatnonzero(apart).tolist()
    }
    if source.is_stated("years"):
        batch.warn_of_the_first(causes)
    elif 2 * len(causes) > np.count_nonzero((ours > 0) & (theirs > 0)):
        first = min(causes)
        ratio = max(float(np.median(ours[apart] / theirs[apart])), 1e-9)
        batch.refuse([first], causes[first], *ways(ratio)[:3], AS_THEY_ARE)
    else:
        batch.leave_out({i: f"{x}; with --years 1 it is read as it is" for i, x in causes.items()})


def _contradictions(total: OwnTotal, ours: Totals) -> tuple[Floats, Flags]:
    """Return the total as children per woman, and the populations that it contradicts."""
    figures = total.figures
    with np.errstate(all="ignore"):
        ratio = ours.tfr / figures
        if total.kind is Total.FERTILITY:
            # It may be given per 100 or 1,000 women, and then only its digits can be compared.
            scaled = figures > 20
            same_digits = _is_near(ratio, 10 ** np.log10(ratio).round(), DISAGREEMENT)
            figures = np.where(scaled, figures / 1000, figures)
            limit = np.where(ours.whole, DISAGREEMENT, 4)
            apart = np.abs(np.log(ours.tfr / figures)) > np.log(limit)
            return figures, apart & (figures > 0) & ~(scaled & same_digits)
    # Any other total counts only if it could be total fertility, and is off by a unit's factor.
    possible = (figures > 0.7) & (figures < RARE_TFR)
    off = possible & _is_near(ratio[:, None], _FACTORS_OF_UNITS, 1.04).any(axis=1)
    compared = np.count_nonzero(np.isfinite(ratio))
    if total.kind is None and not (figures[off] % 1).any():
        return figures, np.zeros_like(off)
    # A row that merely adds up rates per woman is below 0.7 wherever fertility is below 3.5.
    return figures, off if np.count_nonzero(off) >= 0.9 * compared else np.zeros_like(off)


def check_own_totals(source: Source, batch: Batch, unit: Unit | None, marital: bool) -> bool:
    """Hold the rates to the source's own total fertility. Return whether it mostly agrees.

    Beside marital rates it may be that of all women, so it can confirm them but not contradict.
    """
    ours = totals_of(batch.parts, len(batch.ids))
    agreed, compared = np.zeros((2, len(batch.ids)), bool)
    for total in source.own_totals:
        ratio = ours.tfr / np.where(total.figures > 0, total.figures, np.nan)
        agrees = _is_near(ratio, 1, AGREEMENT if total.kind is Total.FERTILITY else 1.03)
        by_chance = total.kind is None and agrees.sum() < 0.8 * np.isfinite(ratio).sum()
        if not by_chance:
            agreed |= agrees
    for total in () if marital else source.own_totals:
        figures, contradicted = _contradictions(total, ours)
        what, ways = f"its own {quoted(total.label)} is", partial(_ways_to_agree, unit=unit)
        new = contradicted & ours.mostly & ~agreed & ~compared
        _settle_disagreement(source, batch, (ours.tfr, figures), new, what, ways)
        compared |= new
    return bool(agreed.sum() > compared.sum())


def check_other_form(source: Source, batch: Batch, others: list[Observed]) -> bool:
    """Compare rates with the counts of the same populations, or counts with their rates, over the
    ages that both have. Return whether they mostly agree."""
    ours, theirs = np.full((2, len(batch.ids)), np.nan)

    def compare(one: Observed, other: Observed) -> Observed:
        ages = max(one.start[0], other.start[0]), min(one.end[-1], other.end[-1])
        one, other = one.between(*ages), other.between(*ages)
        if one.labels == other.labels:
            ours[one.ids.index], theirs[one.ids.index] = one.total, other.total
        return one

    are_counted = source.exposure is not None
    own = [part for part in batch.parts if (part.exposure is not None) == are_counted]
    join(Figures(own), Figures(others), compare, "")
    compared = (ours > 0) & (theirs > 0)
    ratio = ours / np.where(compared, theirs, np.nan)
    apart = compared & ~_is_near(ratio, 1, DISAGREEMENT)

    def ways(factor: float) -> list[WayForward]:
        if are_counted:
            alone = source.naming("to read the rates alone", ColumnUse.VALUES)
            return _ways_to_agree(factor, None) + alone
        return source.naming("to read the counts", ColumnUse.EVENTS)

    what = f"by its {'rates' if are_counted else 'counts'} it is"
    if not source.is_stated("births_column"):
        _settle_disagreement(source, batch, (ours, theirs), apart, what, ways)
    return bool(2 * _is_near(ratio, 1, AGREEMENT).sum() > compared.sum())


def check_level(source: Source, batch: Batch, basis: Basis, marital: bool) -> None:
    """Refuse totals that hardly any population has had, unless the unit and the years are known.

    The total from a few women may be high by chance, so it is taken less two standard errors.
    """
    rare, highest = (RARE_MARITAL_TFR, HIGHEST_MARITAL_TFR) if marital else (RARE_TFR, HIGHEST_TFR)
    totals = totals_of(batch.parts, len(batch.ids))
    least = totals.tfr - 2 * totals.standard_error
    counted = source.exposure is not None
    is_assumed = basis is Basis.ASSUMED and not source.is_stated("years")
    most = totals.tfr[totals.whole].max(initial=0)
    if counted and 0 < most < LEAST_TFR and not source.is_stated("years"):
        raise InputError(
            f"{source.name}: total fertility is only {most:.2g}. If the births are in thousands, "
            "say so in their heading, as in 'births (thousands)'",
            AS_THEY_ARE,
        )
    high = np.flatnonzero(least > (rare if is_assumed else highest)).tolist()
    most = totals.tfr[high].max(initial=0)
    cause = (
        f"total fertility is as high as {most:.3g}, and hardly any population has had over {rare}"
    )
    if is_assumed and 2 * len(high) > len(batch) and not source.are_surely_rates:
        spans = [way(f"if each figure is for {n} years", years=n) for n in (3, 5)]
        per = [] if counted else ways_to_a_unit(source.highest_total)
        batch.refuse(high, cause, AS_THEY_ARE, *spans, *per[1:2])
    if counted and is_assumed:
        batch.apply(lambda part: _refuse_impossible(part, least, highest))
    batch.warn(set(high) & batch.in_use, cause)


def _refuse_impossible(part: Observed, least: Floats, highest: int) -> Observed:
    causes = {
        row: f"{part.origin.place(row, 0)}: these counts make total fertility "
        f"{part.total[row]:.3g}, which is above {highest}; check the exposure. With --years 1 they "
        "are read as they are"
        for row in np.flatnonzero(least[part.ids.index] > highest).tolist()
    }
    if causes:
        raise PopulationError(causes)
    return part


def check_assumed_unit(source: Source, unit: Unit) -> None:
    """Refuse figures that only their size says are rates per thousand, if they could be others."""
    if unit.name != "per-thousand":
        return
    sample, context = source.sample, source.context
    around = describe(f"{sample.heading} {source.title} {context.age_heading}")
    in_notes = (base_mentioned(text) for text in context.remarks if describe(text).base)
    base, text, _ = max([*bases_mentioned(source), *filter(None, in_notes)], default=(0, "", False))
    per_thousand = way("if they are rates per 1,000 women", unit="per-thousand")
    is_possible = source.highest_total >= LOWEST_TFR * base
    if base > 1000 and is_possible and not round_number_in(text, before="of "):
        raise InputError(
            f"{source.name}: the rates may be per thousand women, but the file mentions "
            f"{base:,}, in {quoted(text)}",
            way(f"if they are per {base:,} women", per=base),
            per_thousand,
        )
    if base == 1000 or around.mentions(Measure.RATE) or source.are_surely_rates:
        return
    if context.notation.has_commas_in_threes:
        raise InputError(
            f"{source.name}: three digits follow every comma, so these may be rates with a decimal "
            f"comma, or numbers of births. If they are births, {COUNTS_ADVICE}",
            per_thousand,
        )
    # A count may be written as 62.0 too, so that is not enough under one word that is not known.
    heading_info = source.heading_info
    is_one_word = len(sample.descriptions) == 1 and any(map(str.isalpha, heading_info.qualifier))
    are_fractions = any((part.values % 1).any() for part in source.sample_parts)
    are_whole = not (are_fractions or (context.notation.has_decimals and not is_one_word))
    if are_whole or (is_one_word and heading_info.may_be_a_count):
        under = f" under {quoted(sample.descriptions[0])}" * bool(sample.descriptions[0])
        raise InputError(
            f"{source.name}: nothing says that the figures{under} are rates. If they are "
            f"births, {COUNTS_ADVICE}",
            per_thousand,
        )


def _is_not_of_women(text: str) -> bool:
    return describe(text).sex in (Sex.MEN, Sex.BOTH)


def check_sex_of_exposure(source: Source, batch: Batch) -> None:
    """Refuse exposure whose heading or column of sex says that it is not of women alone."""
    assert source.exposure is not None
    description, owner = source.exposure.description, source.exposure_source or source
    is_plain = description.where(_is_not_of_women, False)
    wrong = is_plain.copy()
    if any(describe(name).sex is Sex.MEN for name in owner.context.column_names):
        wrong |= description.where(
            lambda x: describe(x).total is Total.SUM and not describe(x).sex, False
        )
    if any(describe(x).sex is Sex.BOTH for x in owner.context.titles):
        wrong |= description.where(lambda x: describe(x).sex is None, False)
    if source.is_stated("exposure_column"):
        wrong[:] = False
    may_be_women = bool(wrong.any() and not is_plain.any())
    by_heading = source.naming("if they are women after all", ColumnUse.EXPOSURE) * may_be_women
    unsaid = description.where(lambda text: describe(text).sex is not Sex.WOMEN, False)
    for name in batch.ids.columns:
        cells = batch.ids[name]
        labels = cells.unique().tolist()
        if describe(name).names_sexes:
            others = [x for x in labels if _is_not_of_women(x) or describe(x).total]
            wrong |= unsaid & cells.isin(others).to_numpy()
        elif len(labels) < 5 and all(describe(x).sex or describe(x).total for x in labels):
            wrong |= (
                unsaid
                & cells.isin([x for x in labels if len(x) > 1 and _is_not_of_women(x)]).to_numpy()
            )
    with_births = (i for part in batch.parts for i in part.ids.index[part.total > 0])
    batch.refuse(
        (i for i in with_births if wrong[i]),
        "the exposure is labelled as of men or of both sexes, and fertility rates need that of "
        "women alone. Put the women's exposure in the rows of the births, or name it with "
        "--exposure-column or --exposure-file",
        *by_heading,
    )
