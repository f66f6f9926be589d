"""Figures recorded from the compiled 1974 listing, for machines without it or without gfortran."""

import hashlib
import io
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ..appendix_b.stored import shipped
from ..common import Floats, data_file
from ..model.evaluate import rates
from ..model.variants import VARIANTS
from .cards import read_card, values_of
from .check import Check, within, without_fault
from .decks import recorded_cards, table_cards
from .maths import MEASURE_TOLERANCE, RATE_TOLERANCE, as_python_does, signature
from .page import DECIMALS, LABELS, PAGE_SIZE, pages, read_pages

RECORDED = "recorded.npz"
RECORDED_TOLERANCES = (("measures", 4, MEASURE_TOLERANCE), ("rates", 8, RATE_TOLERANCE))
ROUNDING = 5e-9  # of a rate that is printed to eight decimals
_NO_NUMBER = np.iinfo(np.int32).min

Fingerprints = NDArray[np.uint64]


def fingerprints_of(printed: bytes) -> Fingerprints:
    """Return the first eight bytes of each page's SHA-256."""
    each = (printed[i : i + PAGE_SIZE] for i in range(0, len(printed), PAGE_SIZE))
    return np.frombuffer(b"".join(hashlib.sha256(page).digest()[:8] for page in each), "<u8")


def _check_pages(name: str, recorded: Fingerprints, portable: bool) -> Check:
    deck = recorded_cards()
    differ = fingerprints_of(pages(values_of(deck, portable))) != recorded
    first = f"card {deck[differ.argmax()]!r}"
    return without_fault("a", f"{name}: pages that differ", len(deck), int(differ.sum()), first)


@dataclass(frozen=True)
class Recording:
    """What the listing printed for the recorded cards.

    Attributes
    ----------
    fingerprints
        One for each page in the portable arithmetic.
    library
        The signature of the maths library of the computer that made the recording.
    own_fingerprints, figures
        In that computer's own arithmetic: one for each page, and every figure of some pages.
    """

    origin: str
    fingerprints: Fingerprints
    library: str
    own_fingerprints: Fingerprints
    figures: dict[str, Floats]

    @classmethod
    def load(cls) -> Self:
        with np.load(data_file(RECORDED)) as stored:
            digits = stored["digits"].T
            values = np.where(digits == _NO_NUMBER, np.nan, digits / 10.0**DECIMALS)
            return cls(
                str(stored["origin"]),
                stored["fingerprints"],
                str(stored["library"]),
                stored["own_fingerprints"],
                dict(zip(stored["cards"].astype(str).tolist(), values, strict=True)),
            )

    def to_bytes(self) -> bytes:
        digits = np.rint(np.array(list(self.figures.values())) * 10.0**DECIMALS)
        file = io.BytesIO()
        np.savez_compressed(
            file,
            origin=self.origin,
            fingerprints=self.fingerprints,
            library=self.library,
            own_fingerprints=self.own_fingerprints,
            cards=np.array(list(self.figures), "S"),
            digits=np.nan_to_num(digits, nan=_NO_NUMBER).astype(np.int32).T.copy(),
        )
        return file.getvalue()

    @cached_property
    def has_our_library(self) -> bool:
        """Whether it was made with the maths library that Python has on this computer."""
        return self.library == signature(as_python_does())

    def check_port(self) -> Check:
        """This is exact on every computer."""
        return _check_pages("recorded listing", self.fingerprints, portable=True)

    def check_own_arithmetic(self) -> Iterator[Check]:
        """This is exact too, unless another maths library may have changed last digits."""
        name = "recorded listing, own arithmetic"
        if self.has_our_library:
            yield _check_pages(name, self.own_fingerprints, portable=False)
            return
        cards = [card for card in recorded_cards() if card in self.figures]
        port, recorded = read_pages(pages(values_of(cards))), self.numbers_for(cards)
        asterisks = np.isnan(port) & np.isnan(recorded)
        port[asterisks] = recorded[asterisks] = 0
        for kind, decimals, tolerance in RECORDED_TOLERANCES:
            fields = np.flatnonzero(decimals == DECIMALS)
            yield within(
                "a",
                f"{name}: {kind}",
                tolerance,
                {"port": port[:, fields], "recorded": recorded[:, fields]},
                [f"card {card!r}" for card in cards],
                [LABELS[i] for i in fields],
            )

    def check_rates(self) -> Check:
        """The same kernel, as `rates` gives it."""
        cards = table_cards(shipped())
        a0, k, m = np.array([read_card(card) for card in cards]).T
        ages = [str(age) for age in VARIANTS["1974"].ages]
        recorded = self.numbers_for(cards)[:, [LABELS.index(age) for age in ages]]
        sides = {"port": rates(a0, k, m, "1974"), "recorded": recorded}
        name = "variant 1974 against the recorded listing"
        tolerance = ROUNDING if self.has_our_library else RATE_TOLERANCE
        return within("a", name, tolerance, sides, [f"card {x!r}" for x in cards], ages)

    def numbers_for(self, cards: list[str]) -> Floats:
        nothing = np.full(len(LABELS), np.nan)
        return np.array([self.figures.get(card, nothing) for card in cards])
