"""Telling the unit of fertility rates, and converting them to births per woman per year.

The unit is decided once, from the source's fair sample, so that a selection cannot change it. Each
population is then held to that unit.
"""

from collections import Counter
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import partial
from typing import cast

import numpy as np
from numpy.typing import NDArray

from ...array_types import Floats
from ...messages.advice import WayForward, way
from ...messages.errors import InputError
from ...observed.batch import Batch
from ...observed.populations import Observed, PopulationError, Quantity
from ..layout.account import quoted
from ..tidy.source import Source
from ..tidy.subject import Use
from ..words import vocabulary as v
from ..words.description import Measure, describe
from ..words.numbers import decimal_mark, is_ambiguous
from ..words.quantities import round_number_in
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
        """Make a unit from its name, such as per-thousand."""
        return cls(name, DIVISORS[name], basis)

    @classmethod
    def per(cls, women: float, basis: Basis) -> "Unit":
        """Make the unit of rates per so many women."""
        names = (x for x, divisor in DIVISORS.items() if divisor == women and x not in SHARES)
        return cls(next(names, "per"), women, basis)

    @property
    def is_share(self) -> bool:
        """Whether the figures are parts of total fertility, and so have no level."""
        return self.name in SHARES

    @property
    def option(self) -> dict[str, object]:
        """The option that would state it."""
        return {"per": self.divisor} if self.name == "per" else {"unit": self.name}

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
    """Return the unit that the options state."""
    if (women := source.options.get("per")) is not None:
        return Unit.per(women, Basis.GIVEN)
    name = source.options.get("unit")
    return Unit.named(name, Basis.GIVEN) if name else None


def _bases_mentioned(source: Source) -> list[Mention]:
    """List the numbers of women in the titles, and in the headings of the ages and the figures.

    A title may run over several lines, so the lines are also read as one.
    """
    context = source.context
    mentioned = partial(base_mentioned, own_words=source.subject.own_words)
    texts = (*context.titles, context.age_heading, " ".join(source.sample.texts))
    line_by_line = list(filter(None, map(mentioned, texts)))
    return line_by_line or list(filter(None, [mentioned(context.title)]))


def stated_base(source: Source) -> int | None:
    """Return the number of women that the labels, or else the title, say the rates are for."""
    bases = {describe(text).per for text in (*source.sample.texts, *source.texts)} - {1, 100}
    if len(bases) > 1:
        listed = " and others per ".join(f"{base:,}" for base in sorted(bases))
        raise InputError(f"{source.name}: some rates are per {listed} women; --select one kind")
    if bases or source.says.mentions(Measure.SHARE) or source.says.base == 100:
        return min(bases, default=None)
    is_sure = (x.women for x in _bases_mentioned(source) if x.is_sure)
    return 1000 if source.says.round_number == 1000 else next(is_sure, None)


def are_surely_rates(source: Source) -> bool:
    """Tell whether the figures are yearly rates whatever their sum.

    Those of an array are, and so are rates per woman under the heading that our results have.
    """
    has_our_heading = list(source.texts) == ["rate"]
    is_our_own = has_our_heading and all(x.values.max() <= 1 for x in source.sample_parts)
    return source.exposure is None and (is_our_own or source.context.table is None)


def _as_shown(part: Observed) -> Floats:
    return part.values * np.where(part.origin.per_cent, 100, 1)[:, None]


def _add_up_to_100_on_purpose(parts: list[Observed]) -> bool:
    """Tell whether the sums are 100 too often or too exactly for rates."""
    gaps = np.concatenate([np.abs(_as_shown(part).sum(axis=1) - 100) for part in parts])
    is_fine = not np.allclose(_as_shown(parts[0]), _as_shown(parts[0]).round(2), 0)
    return bool(gaps.max() < (0.5 if len(gaps) > 2 else 0.001 * is_fine))


class UnitFinder:
    """Decides the unit of a source's rates, which are of some `years`, and converts them."""

    def __init__(self, source: Source, years: float = 1) -> None:
        self.source, self.given = source, given_unit(source)
        self.highest = (HIGHEST_MARITAL_TFR if source.of_wives else HIGHEST_TFR) * years
        self.parts = [] if self.given else source.sample_parts
        self.base = None if self.given else stated_base(source)
        self.of_shares = source.says.mentions(Measure.SHARE)
        mentions_rates = source.says.mentions(Measure.RATE)
        self.of_rates = bool(self.base) or (mentions_rates and not self.of_shares)
        is_a_sum = bool(self.parts) and _add_up_to_100_on_purpose(self.parts)
        self.may_be_percent = not self.base and (is_a_sum or not self.of_rates)
        self.unit = self.given or self._commonest()

    def _apparent(self, part: Observed) -> NDArray[np.str_]:
        """Name the one unit that makes each population a possible schedule, or give ""."""
        sums = _as_shown(part).sum(axis=1)
        is_signed = part.origin.per_cent
        is_large = (part.values.max(axis=1) > HIGHEST_RATE) & ~is_signed
        is_in_range = (part.total >= 1000 * LOWEST_TFR) & (part.total <= 1000 * self.highest)
        tests = {
            "percent": (np.abs(sums - 100) <= 2) & self.may_be_percent,
            "stated": is_large & bool(self.base),
            "per-hundred": (is_large | is_signed) & (self.source.says.base == 100),
            "share": (np.abs(sums - 1) < 0.02)
            & any(map(v.PROPORTION.is_in, self.source.sample.texts)),
            "per-woman": ~is_large,
            "per-thousand": is_in_range & (not self.of_shares),
        }
        return np.select(list(tests.values()), list(tests), "")

    def _commonest(self) -> Unit | None:
        votes = Counter(
            x for part in self.parts for x in self._apparent(part)[part.values.any(axis=1)].tolist()
        )
        name = next((x for x, _ in votes.most_common() if x), None if votes else "per-woman")
        if name == "stated" and self.base:
            return Unit.per(self.base, Basis.STATED)
        is_said = self.source.says.base == 1 or any(x.origin.per_cent.any() for x in self.parts)
        if name == "percent" and not (is_said or self.of_shares):
            return Unit.named(name, Basis.ADDS_UP)
        is_assumed = name == "per-thousand" or (name == "per-woman" and not is_said)
        return Unit.named(name, Basis.ASSUMED if is_assumed else Basis.STATED) if name else None

    def _why_unclear(self, part: Observed, row: int) -> str:
        values, total = part.values[row], part.total[row]
        per = "woman" if values.max() <= HIGHEST_RATE else "thousand"
        return (
            f"{part.origin.place(row, int(values.argmax()))}: the unit is unclear. The values add "
            f"up to {values.sum():.6g}, and per {per}, total fertility would be "
            f"{total if per == 'woman' else total / 1000:.3g}. If these are births, {COUNTS_ADVICE}"
        )

    def refuse_if_no_unit_fits(self) -> None:
        """Refuse rates for which no unit was found, or many of which are too high in that unit.

        The few that could then be per thousand are small, not different. One wrong figure does not
        count, so each population is judged without its highest.
        """
        if not self.parts or (self.unit and self.unit.basis is not Basis.ASSUMED):
            return
        limit = self.highest * self.unit.divisor if self.unit else 0
        is_large = limit > self.highest
        totals = [x.total - is_large * (x.values * x.width).max(axis=1) for x in self.parts]
        share = (np.concatenate(totals) > limit).mean()
        if not self.unit or share >= (1 / (3 if self.of_rates else 10) if is_large else 1):
            part = max(self.parts, key=lambda x: x.total.max())
            raise InputError(
                f"{self.source.name}: {self._why_unclear(part, int(part.total.argmax()))}",
                *ways_to_a_unit(part.total.max()),
            )

    def converted(self, part: Observed) -> Observed:
        """Convert populations to births per woman. Refuse any that seem to be in another unit."""
        unit = cast(Unit, self.unit)
        apparent = self._apparent(part)
        values = unit.per_woman(part)
        differs = ~np.isin(apparent, [unit.name, "stated"]) & part.values.any(axis=1)
        differs &= (apparent != "") | (part.total > 500) | (unit.divisor != 1000)
        differs |= (values @ part.width > self.highest) & (not unit.is_share)
        if differs.any() and not self.given:
            advice = f"; the others are {unit}, so correct it, or read it by itself with --select"
            raise PopulationError(
                {i: self._why_unclear(part, i) + advice for i in np.flatnonzero(differs).tolist()}
            )
        if unit.is_share:
            return replace(part, values=values / part.width, quantity=Quantity.SHARES)
        return replace(part, values=values, quantity=Quantity.RATES)

    def check_shares(self, batch: Batch, unit: Unit) -> None:
        """Warn of shares that are not a whole, and refuse rates that are."""
        source, scale = self.source, unit.divisor
        if unit.is_share:
            batch.warn(
                (i for part in batch.parts for i in part.ids.index[np.abs(part.total - 1) > 0.02]),
                "the shares do not add up to a whole; births per 100 women are --unit per-hundred",
            )
            return
        is_said = self.base or source.above.round_number or (scale > 1 and self.of_rates)
        add_up = (
            np.allclose(x.total, 5 * scale, rtol=0.001) and (x.width == 5).all() for x in self.parts
        )
        if (
            self.parts
            and all(add_up)
            and not (is_said or are_surely_rates(source) or Use.SECOND_MEASURE in source.series)
        ):
            shares = {"unit": "share"} if scale == 1 else {"per": scale, "years": 5}
            raise InputError(
                f"{batch.source}: the values add up to {scale:,}, as shares would",
                way("if they are shares of all births", **shares),
                way("if they are rates; total fertility is then 5", per=scale),
            )


def check_assumed_thousand(source: Source) -> None:
    """Refuse figures that only their size says are rates per thousand, if they could be others."""
    context, texts = source.context, source.sample.texts
    in_notes = (base_mentioned(text) for text in context.remarks if describe(text).base)
    base, text, _ = max(
        [*_bases_mentioned(source), *filter(None, in_notes)], default=(0, "", False)
    )
    per_thousand = way("if they are rates per 1,000 women", unit="per-thousand")
    if 1000 < base <= source.highest_total / LOWEST_TFR and not round_number_in(text, before="of "):
        raise InputError(
            f"{source.name}: the rates may be per thousand women, but the file mentions {base:,}, "
            f"in {quoted(text)}",
            way(f"if they are per {base:,} women", per=base),
            per_thousand,
        )
    if (
        base == 1000
        or Measure.RATE in source.says.measures | source.above.measures
        or are_surely_rates(source)
    ):
        return
    if not context.decimal and any("," in text and is_ambiguous(text) for text in context.texts):
        raise InputError(
            f"{source.name}: three digits follow every comma, so these may be rates with a decimal "
            f"comma, or numbers of births. If they are births, {COUNTS_ADVICE}",
            per_thousand,
        )
    # A count may be written as 62.0 too, so that is not enough under one word that is not known.
    is_one_word = len(texts) == 1 and any(map(str.isalpha, source.says.qualifier))
    has_fractions = any((part.values % 1).any() for part in source.sample_parts)
    has_decimals = has_fractions or (decimal_mark(context.texts) and not is_one_word)
    if not has_decimals or (is_one_word and source.says.may_be_a_count):
        under = f" under {quoted(texts[0])}" if texts[0] else ""
        raise InputError(
            f"{source.name}: nothing says that the figures{under} are rates. If they are births, "
            f"{COUNTS_ADVICE}",
            per_thousand,
        )
