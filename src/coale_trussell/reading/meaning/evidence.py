"""Checking rates against all the other evidence in their source.

Every command that reads fertility comes through here, whether the source has rates or counts.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ...common import Flags, Floats, warn
from ...observed.batch import Batch
from ...observed.populations import Observed, PopulationError
from ..layout.own_totals import OwnTotal
from ..layout.roles import quoted
from ..words.description import Measure, Sex, Total, classify_heading
from ..words.titles import base_mentioned
from .exposure import join
from .figures import Figures
from .source import Source
from .units import (
    COUNTS_ADVICE,
    HIGHEST_MARITAL_TFR,
    HIGHEST_TFR,
    RARE_MARITAL_TFR,
    RARE_TFR,
    Basis,
    Unit,
    bases_mentioned,
)

LEAST_TFR = 0.03  # below this, counts are probably of different scales
AGREEMENT = 1.1  # two totals within this ratio confirm each other
DISAGREEMENT = 1.35  # and beyond this one there is a warning
_ROUND_FACTORS = np.array([2, 3, 4, 5, 10, 20, 50, 100, 1000])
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


def _factor(ratio: float) -> str:
    """Name the factor by which two totals differ, if it is a round one."""
    factor = max(ratio, 1 / max(ratio, 1e-9))
    near = _ROUND_FACTORS[_is_near(_ROUND_FACTORS, factor, 1.07)]
    return str(near[0]) if len(near) else ""


def _warn_of_disagreement(
    batch: Batch, ours: Floats, theirs: Floats, which: Flags, what: str, advice: str
) -> None:
    """Give one warning for each round factor, and one for all the rest."""
    by_factor: dict[tuple[str, bool], dict[int, str]] = defaultdict(dict)
    for i in np.flatnonzero(which).tolist():
        factor = _factor(ours[i] / theirs[i])
        ratio = max(ours[i], theirs[i]) / max(min(ours[i], theirs[i]), 1e-9)
        by_factor[factor, bool(factor) and ours[i] > theirs[i]][i] = (
            f"total fertility is {ours[i]:.4g} as read, but {what} {theirs[i]:.4g}: they "
            f"differ by a factor of {factor or format(ratio, '.2g')}. {advice}"
        )
    for messages in by_factor.values():
        batch.warn_of_the_first(messages)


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


def check_own_totals(source: Source, batch: Batch, marital: bool) -> bool:
    """Warn where the source's own total fertility differs. Return whether it mostly agrees.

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
        what = f"its own {quoted(total.label)} is"
        advice = (
            "If each figure is for several years, give --years; if the unit is wrong, give --unit "
            "or --per"
        )
        if total.kind is not Total.FERTILITY:
            advice = f"If that is its total fertility, the rates are misread. {advice}"
        new = contradicted & ours.mostly & ~agreed & ~compared
        _warn_of_disagreement(batch, ours.tfr, figures, new, what, advice)
        compared |= new
    return bool(agreed.sum() > compared.sum())


def check_other_form(batch: Batch, others: list[Observed], what: str) -> bool:
    """Compare rates with the counts of the same populations, or counts with their rates, over the
    ages that both have. Return whether they mostly agree."""
    ours, theirs = np.full((2, len(batch.ids)), np.nan)

    def compare(one: Observed, other: Observed) -> Observed:
        ages = max(one.start[0], other.start[0]), min(one.end[-1], other.end[-1])
        one, other = one.between(*ages), other.between(*ages)
        if one.labels == other.labels:
            ours[one.ids.index], theirs[one.ids.index] = one.total, other.total
        return one

    join(Figures(batch.parts), Figures(others), compare, "")
    compared = (ours > 0) & (theirs > 0)
    ratio = ours / np.where(compared, theirs, np.nan)
    apart = compared & ~_is_near(ratio, 1, DISAGREEMENT)
    advice = (
        "If the births are of several years, give --years; --value-column reads the rates alone, "
        "and --births-column with --exposure-column the counts"
    )
    _warn_of_disagreement(batch, ours, theirs, apart, f"by its {what} it is", advice)
    return bool(2 * _is_near(ratio, 1, AGREEMENT).sum() > compared.sum())


def check_level(source: Source, batch: Batch, basis: Basis, marital: bool) -> None:
    """Refuse a total that no population has had, and warn of one that hardly any has.

    The total from a few women may be high by chance, so it is taken less two standard errors.
    """
    rare, highest = (RARE_MARITAL_TFR, HIGHEST_MARITAL_TFR) if marital else (RARE_TFR, HIGHEST_TFR)
    totals = totals_of(batch.parts, len(batch.ids))
    least = totals.tfr - 2 * totals.standard_error
    counted = source.exposure is not None
    advice = "give --unit or --per, or --years if each figure is for several years"
    if counted:
        advice = "give --years if the births are of several years, and check the exposure"

    if counted and basis is Basis.ASSUMED:
        batch.apply(lambda part: _refuse_impossible(part, least, highest, advice))
    if counted and totals.whole.any() and totals.tfr[totals.whole].max() < LEAST_TFR:
        warn(
            f"{source.name}: total fertility is only {totals.tfr[totals.whole].max():.2g}. If the "
            "births are in thousands, say so in their heading, as in 'births (thousands)'"
        )
    limit = rare if basis is Basis.ASSUMED else highest
    high = [i for part in batch.parts for i in part.ids.index if least[i] > limit]
    if high:
        assumed = " if the births are of one year" if counted else " in the unit that was assumed"
        batch.warn(
            high,
            f"total fertility is as high as {totals.tfr[high].max():.3g}"
            f"{assumed if basis is Basis.ASSUMED else ''}, and hardly any population has had more "
            f"than {rare}; if that is wrong, {advice}",
        )


def _refuse_impossible(part: Observed, least: Floats, highest: int, advice: str) -> Observed:
    causes = {
        row: f"{part.origin.place(row, 0)}: these counts make total fertility "
        f"{part.total[row]:.3g}, which is above {highest}; {advice}. With --years 1 they are read "
        "as they are"
        for row in np.flatnonzero(least[part.ids.index] > highest).tolist()
    }
    if causes:
        raise PopulationError(causes)
    return part


def check_assumed_unit(source: Source, unit: Unit) -> None:
    """Warn where nothing but their size says that figures are rates per thousand."""
    if unit.basis is not Basis.ASSUMED or unit.name != "per-thousand":
        return
    sample, context = source.sample, source.context
    around = classify_heading(f"{sample.heading} {source.title} {context.age_heading}")
    in_notes = (base_mentioned(text) for text in context.remarks if classify_heading(text).base)
    base, text, _ = max([*bases_mentioned(source), *filter(None, in_notes)], default=(0, "", False))
    if base > 1000:
        warn(
            f"{source.name}: the rates are taken to be per thousand women, but the file mentions "
            f"{base:,}, in {quoted(text)}; if they are per {base:,} women, give --per {base}"
        )
    if base >= 1000 or around.mentions(Measure.RATE):
        return
    neutral = source.heading_info.is_neutral and not any(
        map(str.isalpha, source.heading_info.qualifier)
    )
    are_whole = not any((part.values % 1).any() for part in source.sample_parts)
    if context.notation.has_commas_in_threes:
        warn(
            f"{source.name}: the commas are taken for decimal marks, and the figures for rates per "
            "thousand women. But three digits follow every comma, so they may be numbers of "
            f"births: if so, {COUNTS_ADVICE}; if not, --unit per-thousand confirms the unit"
        )
    elif context.is_one_column and (are_whole or not neutral):
        warn(
            f"{source.name}: nothing says that column {quoted(sample.descriptions[0])} holds "
            "rates, and it is taken to be per thousand women. Its figures may be births: if so, "
            "add their exposure with --exposure-file; if not, --unit per-thousand confirms the unit"
        )


def _is_not_of_women(text: str) -> bool:
    return classify_heading(text).sex in (Sex.MEN, Sex.BOTH)


def check_sex_of_exposure(source: Source, batch: Batch) -> None:
    """Warn of exposure whose heading or column of sex says that it is not of women alone."""
    assert source.exposure is not None
    description, owner = source.exposure.description, source.exposure_source or source
    wrong = description.where(_is_not_of_women, False)
    if any(classify_heading(name).sex is Sex.MEN for name in owner.context.column_names):
        wrong |= description.where(
            lambda x: classify_heading(x).total is Total.SUM and not classify_heading(x).sex, False
        )
    unsaid = description.where(lambda text: classify_heading(text).sex is not Sex.WOMEN, False)
    for name in batch.ids.columns:
        cells = batch.ids[name]
        labels = cells.unique().tolist()
        if classify_heading(name).names_sexes:
            others = [x for x in labels if _is_not_of_women(x) or classify_heading(x).total]
            wrong |= unsaid & cells.isin(others).to_numpy()
        elif len(labels) < 5 and all(
            classify_heading(x).sex or classify_heading(x).total for x in labels
        ):
            wrong |= (
                unsaid
                & cells.isin([x for x in labels if len(x) > 1 and _is_not_of_women(x)]).to_numpy()
            )
    with_births = (i for part in batch.parts for i in part.ids.index[part.total > 0])
    batch.warn(
        (i for i in with_births if wrong[i]),
        "the exposure is labelled as of men or of both sexes, and fertility rates need that of "
        "women alone: with both sexes they are about half of what they should be. Put the women's "
        "exposure in the rows of the births, or name it with --exposure-column or --exposure-file",
    )
