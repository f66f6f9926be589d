"""Telling the unit of fertility rates, and converting them to births per woman per year.

The unit is decided once, from the source's fair sample, so that a selection cannot change it. Each
population is then held to that unit.
"""

from collections import Counter
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

from ...advice import WayForward, way
from ...common import Flags, Floats, InputError
from ...observed.batch import Batch
from ...observed.populations import Observed, PopulationError, Quantity
from ..layout.roles import quoted
from ..layout.uses import ColumnUse
from ..tidy.source import Source
from ..words.description import Measure, describe
from ..words.titles import Mention, base_mentioned

DIVISORS = {"per-woman": 1, "per-hundred": 100, "per-thousand": 1000, "percent": 100, "share": 1}
SHARES = ("percent", "share")  # of all births, in the whole group rather than in each year of it
HIGHEST_RATE = 1.5  # marital rates of a few very young wives can pass 1
HIGHEST_TFR, HIGHEST_MARITAL_TFR = 12, 16  # that a guessed unit may give
RARE_TFR, RARE_MARITAL_TFR = 9, 14  # above these, an assumed unit is probably wrong
LOWEST_TFR = 0.49  # for which figures are guessed to be per thousand
COUNTS_ADVICE = "add their exposure with --exposure-column or --exposure-file"


class Basis(StrEnum):
    """How a unit is known."""

    GIVEN = "as given"
    STATED = "stated by the file"
    CONFIRMED = "confirmed by the file's own total fertility"
    ADDS_UP = "confirmed by their sum"
    COUNTED = "confirmed by the file's counts"
    PUBLISHED = "confirmed by the file's rates"
    ASSUMED = "assumed"


@dataclass(frozen=True)
class Unit:
    """The unit of some rates, and how it is known.

    `name` is one of DIVISORS, or "per" for any other number of women.
    """

    name: str
    divisor: float
    basis: Basis

    @classmethod
    def named(cls, name: str, basis: Basis) -> "Unit":
        return cls(name, DIVISORS[name], basis)

    @classmethod
    def per(cls, women: float, basis: Basis) -> "Unit":
        names = (x for x, divisor in DIVISORS.items() if divisor == women and x not in SHARES)
        return cls(next(names, "per"), women, basis)

    @property
    def is_share(self) -> bool:
        return self.name in SHARES

    @property
    def option(self) -> str:
        return f"--per {self.divisor:.10g}" if self.name == "per" else f"--unit {self.name}"

    def __str__(self) -> str:
        return (
            f"per {self.divisor:,.10g} women" if self.name == "per" else self.name.replace("-", " ")
        )

    def per_woman(self, part: Observed) -> Floats:
        """Convert figures to births per woman.

        A figure with a per cent sign has been divided by 100 already.
        """
        already = part.origin.per_cent & (self.divisor == 100)
        return part.values / np.where(already, 1, self.divisor)[:, None]


def ways_to_a_unit(total: float) -> list[WayForward]:
    """Offer the units under which figures with this total make a possible total fertility."""
    ways = [
        way(f"if they are rates per {women:,} women", per=women)
        if women > 1
        else way("if they are rates per woman", unit="per-woman")
        for women in (1, 100, 1000, 10_000, 100_000, 1_000_000)
        if LOWEST_TFR <= total / women <= HIGHEST_MARITAL_TFR
    ]
    ways += [
        way(f"if each is the sum of five years' rates, per {women:,}", per=women, years=5)
        for women in (1, 1000)
        if RARE_TFR < total / women <= 5 * RARE_TFR
    ]
    return ways or [way("if they are rates per 1,000 women", per=1000)]


def given_unit(source: Source) -> Unit | None:
    if (women := source.options.get("per")) is not None:
        return Unit.per(women, Basis.GIVEN)
    name = source.options.get("unit")
    return Unit.named(name, Basis.GIVEN) if name else None


def stated_base(source: Source) -> int | None:
    """Return the number of women that the headings, or else the title, say the rates are for."""
    bases = {
        describe(text).base or 0 for text in (*source.sample.descriptions, *source.descriptions)
    }
    bases = {base for base in bases if base >= 1000}
    if len(bases) > 1:
        listed = " and others per ".join(f"{base:,}" for base in sorted(bases))
        raise InputError(f"{source.name}: some rates are per {listed} women; --select one kind")
    heading_info = source.heading_info
    if bases or heading_info.mentions(Measure.SHARE) or heading_info.base == 100:
        return min(bases, default=None)
    if heading_info.round_number == 1000:
        return 1000
    return next((x.women for x in bases_mentioned(source) if x.is_sure), None)


def bases_mentioned(source: Source) -> list[Mention]:
    """List the numbers of women in the titles, and in the headings of the ages and the figures.

    A title may run over several lines, so the lines are also read as one.
    """
    context = source.context
    texts = (*context.titles, context.age_heading, source.sample.heading)
    found = [x for text in texts if (x := base_mentioned(text, context.subject.of_marriages))]
    if not found and (whole := base_mentioned(source.title, context.subject.of_marriages)):
        return [whole]
    return found


def _as_shown(part: Observed) -> Floats:
    return part.values * np.where(part.origin.per_cent, 100, 1)[:, None]


def _add_up_to_100_on_purpose(parts: list[Observed]) -> bool:
    """Tell whether the sums are 100 too often or too exactly for rates."""
    gaps = np.concatenate([np.abs(_as_shown(part).sum(axis=1) - 100) for part in parts])
    hundredths = _as_shown(parts[0]) * 100
    finely_given = np.abs(hundredths - hundredths.round()).max() > 1e-6
    return bool(gaps.max() < (0.5 if len(gaps) > 2 else 0.001 * finely_given))


def _why_unclear(part: Observed, row: int) -> str:
    values = part.values[row]
    return (
        f"{part.origin.place(row, int(values.argmax()))}: the unit is unclear. "
        f"{values.max():g} is too high for births per woman; the values add up to "
        f"{values.sum():.6g}; and per thousand, total fertility would be "
        f"{part.total[row] / 1000:.3g}"
    )


class UnitFinder:
    """Decides the unit of a source's rates, and converts its populations."""

    def __init__(self, source: Source, marital: bool, years: float = 1) -> None:
        self.source, self.heading_info = source, source.heading_info
        is_marital = marital or source.of_wives
        self.highest = (HIGHEST_MARITAL_TFR if is_marital else HIGHEST_TFR) * years
        self.given = given_unit(source)
        self.parts = [] if self.given else source.sample_parts
        self.of_shares = self.heading_info.mentions(Measure.SHARE)
        self._decide(None if self.given else stated_base(source))
        self.relied_on = None if self.given or self.base else self._mention_that_is_needed()
        if self.relied_on:
            self._decide(self.relied_on.women)

    def _mention_that_is_needed(self) -> Mention | None:
        """Find a number of women that the file only mentions, if the figures need such a base."""
        if self.of_shares or (self.unit and self.unit.name != "per-thousand"):
            return None
        highest = max((part.total.max() for part in self.parts), default=0)
        rare = self.highest * RARE_TFR / HIGHEST_TFR
        for mention in bases_mentioned(self.source):
            if mention.women == 1000:
                is_needed = self.unit is None and describe(mention.text).base == 1000
            else:
                is_needed = highest / 1000 > rare and highest / mention.women >= LOWEST_TFR
                is_needed &= describe(mention.text).mentions(Measure.RATE)
            if is_needed:
                return mention
        return None

    def _decide(self, base: int | None) -> None:
        """Decide the unit, given the number of women that the rates are said to be for."""
        self.base = base
        self.of_rates = bool(self.base) or (
            self.heading_info.mentions(Measure.RATE) and not self.of_shares
        )
        self.sums_count = not self.of_rates or (
            bool(self.parts) and _add_up_to_100_on_purpose(self.parts)
        )
        self.unit = self.given or self._commonest()

    def _apparent(self, part: Observed) -> NDArray[np.str_]:
        """Name the one unit that makes each population a possible schedule, or give ""."""
        sums, signed = _as_shown(part).sum(axis=1), part.origin.per_cent
        large = (part.values.max(axis=1) > HIGHEST_RATE) & ~signed
        in_range = (part.total >= 1000 * LOWEST_TFR) & (part.total <= 1000 * self.highest)
        tests: dict[str, Flags] = {
            "percent": (np.abs(sums - 100) <= 2) & (self.sums_count and not self.base),
            "stated": large & bool(self.base),
            "per-hundred": (large | signed) & (self.heading_info.base == 100),
            "share": (np.abs(sums - 1) < 0.02) & self.heading_info.is_a_proportion,
            "per-woman": ~large,
            "per-thousand": in_range & (not self.of_shares),
        }
        return np.select(list(tests.values()), list(tests), "")

    def _commonest(self) -> Unit | None:
        with_births = (self._apparent(part)[part.values.any(axis=1)] for part in self.parts)
        votes = Counter(name for names in with_births for name in names.tolist())
        name = next((x for x, _ in votes.most_common() if x), None if votes else "per-woman")
        if name is None:
            return None
        if name == "stated" and self.base:
            return Unit.per(self.base, Basis.STATED)
        signed = any(part.origin.per_cent.any() for part in self.parts)
        if signed or name in ("per-hundred", "share") or self.heading_info.base == 1:
            return Unit.named(name, Basis.STATED if name != "per-thousand" else Basis.ASSUMED)
        if name == "percent":
            return Unit.named(name, Basis.STATED if self.of_shares else Basis.ADDS_UP)
        return Unit.named(name, Basis.ASSUMED)

    def refuse_if_the_file_is_too_high(self) -> None:
        """Refuse a file in which many populations are too high to be per thousand.

        If many populations cannot be per thousand, the few that could are small, not different.

        One wrong figure does not count, so each population is judged without its highest.
        """
        if (
            not self.unit
            or self.unit.name != "per-thousand"
            or self.unit.basis is not Basis.ASSUMED
        ):
            return
        births = [part.values * part.width for part in self.parts]
        high = [x.sum(axis=1) - x.max(axis=1) > 1000 * self.highest for x in births]
        count, size = sum(int(x.sum()) for x in high), sum(map(len, high))
        if count >= max(size / (3 if self.of_rates else 10), 1):
            part, row = next(
                (p, int(x.argmax())) for p, x in zip(self.parts, high, strict=True) if x.any()
            )
            raise InputError(
                f"{self.source.name}: the unit is unclear. Per thousand, total fertility would be "
                f"{part.total[row] / 1000:.3g} at {part.origin.place(row, 0)}, and above "
                f"{self.highest:g} for {count:,} of the {size:,} populations that were looked at. "
                f"If these are births, {COUNTS_ADVICE}",
                *ways_to_a_unit(part.total[row]),
            )

    def refuse_if_no_unit_fits(self, batch: Batch) -> None:
        """Refuse rates for which no unit was found, or which are all too high in that unit."""
        rates = [x for x in batch.parts if x.exposure is None and x.values.any()]
        if self.given or len(rates) < len(batch.parts):
            return
        part, row = rates[0], int(rates[0].total.argmax())
        cause = _why_unclear(part, row)
        if self.unit:
            totals = np.concatenate([x.total for x in rates])
            if self.unit.name != "per-woman" or totals.min() <= self.highest:
                return
            cause = (
                f"the unit is unclear. Per woman, total fertility would be {part.total[row]:.3g}"
            )
        raise InputError(
            f"{batch.where(part.ids.index[row])}: {cause}. If these are births, {COUNTS_ADVICE}",
            *ways_to_a_unit(part.total[row]),
        )

    def _refuse_unclear(self, part: Observed, which: Flags) -> None:
        advice = "Correct it, or read it by itself with --select and --per"
        if causes := {
            i: f"{_why_unclear(part, i)}. {advice}" for i in np.flatnonzero(which).tolist()
        }:
            raise PopulationError(causes)

    def _hold_to_the_unit(self, part: Observed) -> None:
        apparent, unit = self._apparent(part), self.unit
        if unit is None:
            self._refuse_unclear(part, part.total > 0)
            raise InputError("there are no births at any age")
        if unit.name == "per-thousand":
            self._refuse_unclear(part, (apparent == "") & (part.total > 500))
        alone = "Correct it, or read it by itself with --select and --unit"
        if unit.name == "per-woman":
            part.refuse(
                part.values > HIGHEST_RATE,
                "the unit is unclear: {} is too high for births per woman, which the other "
                f"populations give. {alone}",
            )
        differs = ~np.isin(apparent, [unit.name, "stated"]) & part.values.any(axis=1)
        part.refuse(
            differs & ((apparent != "") | unit.is_share | (part.total > 500)),
            f"the unit is unclear: the other populations are {unit}, and this one seems not to "
            f"be. {alone}",
        )
        if not unit.is_share:
            part.refuse(
                (unit.per_woman(part) * part.width).sum(axis=1) > self.highest,
                f"the unit is unclear: {unit}, total fertility would be above {self.highest:g}, "
                "so these may be counts or cumulative values. If they are rates, give --unit or "
                "--per; if they are births per woman over several years, give --years",
            )

    def converted(self, part: Observed) -> Observed:
        if not self.given:
            self._hold_to_the_unit(part)
        assert self.unit is not None
        values = self.unit.per_woman(part)
        if self.unit.is_share:
            return replace(part, values=values / part.width, quantity=Quantity.SHARES)
        return replace(part, values=values, quantity=Quantity.RATES)

    def refuse_a_base_that_is_only_mentioned(self) -> None:
        if mention := self.relied_on:
            raise InputError(
                f"{self.source.name}: the rates may be per {mention.women:,} women, because of "
                f"{quoted(mention.text)}, which does not plainly say so",
                way("if they are", per=mention.women),
            )

    def check_shares(self, batch: Batch) -> None:
        """Warn of shares that are not a whole, and refuse rates that are."""
        if self.unit and self.unit.is_share:
            batch.warn(
                (i for part in batch.parts for i in part.ids.index[np.abs(part.total - 1) > 0.02]),
                "the shares do not add up to a whole; births per 100 women are --unit per-hundred",
            )
        elif self.parts and not (self.base or self.source.above.round_number):
            sums = np.concatenate([part.values.sum(axis=1) for part in self.parts])
            scale = self.unit.divisor if self.unit else 1
            in_fives = all((part.width == 5).all() for part in self.parts)
            could_be = (
                in_fives and (scale == 1 or not self.of_rates) and not self.source.are_surely_rates
            )
            could_be &= ColumnUse.SECOND_MEASURE not in self.source.cuts  # which needs rates
            if could_be and (np.abs(sums / scale - 1) < 0.001).all():
                shares = {"unit": "share"} if scale == 1 else {"per": scale, "years": 5}
                raise InputError(
                    f"{batch.source}: the values add up to {scale:,}, as shares would",
                    way("if they are shares of all births", **shares),
                    way("if they are rates; total fertility is then 5", per=scale),
                )
