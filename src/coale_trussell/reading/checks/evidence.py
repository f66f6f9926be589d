"""Checking rates against the other evidence in their source, and against real fertility."""

from collections.abc import Callable, Iterable, Sequence
from operator import attrgetter

import numpy as np

from ...array_types import Flags, Floats
from ...messages.advice import Fault, WayForward, way
from ...messages.errors import InputError
from ...observed.batch import Batch
from ...observed.populations import Observed
from ..layout.account import quoted
from ..tidy.pivot import Figures, join
from ..tidy.source import Source
from ..tidy.subject import Use
from ..words.description import Total, describe
from .units import (
    HIGHEST_MARITAL_TFR,
    HIGHEST_TFR,
    RARE_MARITAL_TFR,
    RARE_TFR,
    Basis,
    Unit,
    are_surely_rates,
    ways_to_a_unit,
)

LEAST_TFR = 0.03  # below this, counts are probably of different scales
AGREEMENT = 1.1  # two totals within this ratio confirm each other
DISAGREEMENT = 1.35  # and beyond this one they contradict each other
AS_THEY_ARE = way("if the figures are right as they stand, and of one year", years=1)
_ROUND_FACTORS = np.array([2, 3, 4, 5, 10, 20, 50, 100, 1000])
_FACTORS_OF_UNITS = np.array([5, 10, 50, 100])


def of_each(
    parts: Iterable[Observed],
    size: int,
    measure: Callable[[Observed], object] = attrgetter("total"),
) -> Floats:
    """Return a measure of each of `size` populations, or NaN for those that are not in use."""
    found = np.full(size, np.nan)
    for part in parts:
        found[part.ids.index] = measure(part)
    return found


def covering(batch: Batch, youngest: int, oldest: int) -> Flags:
    """Mark the populations whose groups reach these exact ages."""
    return of_each(batch.parts, len(batch.ids), lambda part: part.reaches(youngest, oldest)) == 1


def _is_near(ratio: Floats, target: float | Floats, within: float | Floats) -> Flags:
    with np.errstate(all="ignore"):
        return np.abs(np.log(ratio / target)) < np.log(within)


def _ways_to_agree(ratio: float, unit: Unit | None) -> list[WayForward]:
    """Offer the span of years or the unit that would divide a total by this ratio."""
    every = np.append(_ROUND_FACTORS, 1 / _ROUND_FACTORS)
    factors = every[_is_near(every, ratio, 1.07)].tolist()
    ways = [
        way(f"if each figure is for {x:g} years", years=x if x % 1 else int(x))
        for x in factors
        if 0.25 <= x <= 5
    ]
    bases = [unit.divisor * x for x in factors if unit and np.log10(x) % 1 == 0]
    return ways + [way(f"if they are per {x:,g} women", per=round(x)) for x in bases if x >= 1]


def _settle(
    source: Source,
    batch: Batch,
    ours: Floats,
    theirs: Floats,
    apart: Flags,
    what: str,
    unit: Unit | None,
    others: Sequence[WayForward] = (),
) -> None:
    """Deal with the populations whose total is far `apart` from another that the source gives.

    If most are, the source is misread or contradicts itself, and is refused. A few are taken for
    slips, and are left out. If the user has stated the years, there is only a warning.
    """
    causes = {
        i: f"total fertility is {ours[i]:.4g} as read, but {what} {theirs[i]:.4g}"
        for i in np.flatnonzero(apart).tolist()
    }
    if source.context.is_stated("years"):
        batch.warn_of_the_first(causes)
    elif 2 * len(causes) > np.count_nonzero((ours > 0) & (theirs > 0)):
        ways = (
            _ways_to_agree(np.median(ours[apart] / theirs[apart]), unit)
            if unit or source.exposure
            else []
        )
        batch.refuse([min(causes)], causes[min(causes)], *[*ways, *others][:3], AS_THEY_ARE)
    else:
        batch.leave_out({i: Fault(cause, AS_THEY_ARE) for i, cause in causes.items()})


def own_totals(source: Source) -> list[tuple[str, Floats]]:
    """Return the labels and figures that may be the source's total fertility, likeliest first."""
    found = []
    for j, (text, age, _) in enumerate(source.values.labels):
        says = describe(text)
        names_another = (
            says.is_a_summary or says.is_an_identifier or says.is_age or says.is_about_a_value
        )
        if not age and (says.total in (Total.FERTILITY, Total.SUM) or not names_another):
            found.append((says.total is not Total.FERTILITY, j))
    values = source.values.values() if found else np.zeros(0)
    return [
        (source.values.labels[j].text, np.where(values[:, j] > 0, values[:, j], np.nan))
        for _, j in sorted(found)[:12]
    ]


def _contradictions(
    label: str, figures: Floats, totals: Floats, is_whole: Flags
) -> tuple[Floats, Flags]:
    """Return a source's total as children per woman, and the populations that it contradicts."""
    ratio = totals / figures
    kind = describe(label).total
    if kind is Total.FERTILITY:
        # It may be given per 100 or 1,000 women, and then only its digits can be compared.
        is_scaled = figures > 20
        with np.errstate(all="ignore"):
            target = np.where(is_scaled, 10 ** np.log10(ratio).round(), 1)
        within = np.where(is_whole, DISAGREEMENT, 4)
        is_apart = np.isfinite(ratio) & ~_is_near(ratio, target, within)
        return np.where(is_scaled, figures / 1000, figures), is_apart
    # Any other total counts only if it could be total fertility, and is off by a unit's factor.
    # A row that merely adds up rates per woman is below 0.7 wherever fertility is below 3.5.
    is_off = (
        (figures > 0.7)
        & (figures < RARE_TFR)
        & _is_near(ratio[:, None], _FACTORS_OF_UNITS, 1.04).any(axis=1)
    )
    are_nearly_all_off = is_off.sum() >= 0.9 * np.isfinite(ratio).sum()
    is_telling = are_nearly_all_off and (kind or (figures[is_off] % 1).any())
    return figures, is_off & bool(is_telling)


def check_own_totals(source: Source, batch: Batch, unit: Unit | None) -> bool:
    """Hold the rates to the source's own total fertility. Return whether it mostly agrees.

    Beside marital rates it may be that of all women, so it can confirm them but not contradict.
    """
    ours = of_each(batch.parts, len(batch.ids))
    candidates = own_totals(source)
    agreed, contradicted = np.zeros((2, len(ours)), bool)
    for label, figures in candidates:
        kind = describe(label).total
        agrees = _is_near(ours, figures, AGREEMENT if kind is Total.FERTILITY else 1.03)
        if kind or agrees.sum() >= 0.8 * np.isfinite(ours + figures).sum():  # and so not by chance
            agreed |= agrees
    if source.of_wives:
        return bool(agreed.any())
    for label, figures in candidates:
        theirs, apart = _contradictions(label, figures, ours, covering(batch, 15, 45))
        apart &= covering(batch, 20, 40) & ~agreed
        _settle(
            source, batch, ours, theirs, apart & ~contradicted, f"its own {quoted(label)} is", unit
        )
        contradicted |= apart
    return bool(agreed.sum() > contradicted.sum())


def check_other_form(source: Source, batch: Batch, others: list[Observed]) -> bool:
    """Compare rates with their counts, or the other way round. Return whether they mostly agree."""
    ours, theirs = np.full((2, len(batch.ids)), np.nan)

    def compare(one: Observed, other: Observed) -> Observed:
        ages = max(one.start[0], other.start[0]), min(one.end[-1], other.end[-1])
        one, other = one.between(*ages), other.between(*ages)
        if one.labels == other.labels and (one.exposure is None) != (other.exposure is None):
            ours[one.ids.index], theirs[one.ids.index] = one.total, other.total
        return one

    if others:
        join(Figures(batch.parts), Figures(others), compare, "")
    compared = (ours > 0) & (theirs > 0)
    if not source.context.is_stated("births_column"):
        what, use = ("rates", Use.VALUES) if source.exposure else ("counts", Use.EVENTS)
        apart = compared & ~_is_near(ours, theirs, DISAGREEMENT)
        _settle(
            source,
            batch,
            ours,
            theirs,
            apart,
            f"by its {what} it is",
            None,
            source.naming(f"to read the {what}", use),
        )
    return bool(2 * _is_near(ours, theirs, AGREEMENT).sum() > compared.sum())


def _least_total(part: Observed) -> Floats:
    """Return total fertility less two standard errors, since that of a few women may be chance."""
    if part.exposure is None:
        return part.total
    return part.total - 2 * np.sqrt((part.values / np.maximum(part.exposure, 1e-9)) @ part.width**2)


def check_level(source: Source, batch: Batch, basis: Basis) -> None:
    """Refuse totals that hardly any population has had, unless the unit and the years are known."""
    rare, highest = (
        (RARE_MARITAL_TFR, HIGHEST_MARITAL_TFR) if source.of_wives else (RARE_TFR, HIGHEST_TFR)
    )
    totals = of_each(batch.parts, len(batch.ids))
    least = of_each(batch.parts, len(batch.ids), _least_total)
    has_years = source.context.is_stated("years")
    is_assumed = basis is Basis.ASSUMED and not has_years
    if (
        source.exposure
        and not has_years
        and 0 < (most := totals[covering(batch, 15, 45)].max(initial=0)) < LEAST_TFR
    ):
        raise InputError(
            f"{source.name}: total fertility is only {most:.2g}. If the births are in thousands, "
            "say so in their heading, as in 'births (thousands)'",
            AS_THEY_ARE,
        )
    high = np.flatnonzero(least > (rare if is_assumed else highest)).tolist()
    cause = (
        f"total fertility is as high as {totals[high].max(initial=0):.3g}, "
        f"and hardly any population has had over {rare}"
    )
    if is_assumed and 2 * len(high) > len(batch) and not are_surely_rates(source):
        spans = [way(f"if each figure is for {n} years", years=n) for n in (3, 5)]
        per = [] if source.exposure else ways_to_a_unit(source.highest_total)
        batch.refuse(high, cause, AS_THEY_ARE, *spans, *per[1:2])
    if source.exposure and is_assumed:
        text = "these counts make total fertility {:.3g}, which is above {}; check the exposure"
        batch.leave_out(
            {
                i: Fault(text.format(totals[i], highest), AS_THEY_ARE)
                for i in high
                if least[i] > highest
            }
        )
    batch.warn(set(high) & batch.in_use, cause)
