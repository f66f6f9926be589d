"""Figures recorded from the compiled 1974 listing, for machines without it or without gfortran."""

import hashlib
import io
from collections.abc import Iterator
from dataclasses import dataclass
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
from .maths import MEASURE_TOLERANCE, RATE_TOLERANCE
from .page import DECIMALS, LABELS, PAGE_SIZE, pages, read_pages

RECORDED = "recorded.npz"
RECORDED_TOLERANCES = (("measures", 4, MEASURE_TOLERANCE), ("rates", 8, RATE_TOLERANCE))
_NO_NUMBER = np.iinfo(np.int32).min


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def fingerprints_of(printed: bytes) -> NDArray[np.uint64]:
    """Return the first eight bytes of each page's SHA-256."""
    each = (printed[i : i + PAGE_SIZE] for i in range(0, len(printed), PAGE_SIZE))
    return np.frombuffer(b"".join(hashlib.sha256(page).digest()[:8] for page in each), "<u8")


@dataclass(frozen=True)
class Recording:
    """What the listing printed for the recorded cards.

    Attributes
    ----------
    fingerprints
        One for each page in the portable arithmetic.
    digest, figures
        In the own arithmetic of the computer that made the recording: a digest of all the pages,
        and every figure of some of them.
    """

    origin: str
    fingerprints: NDArray[np.uint64]
    digest: str
    figures: dict[str, Floats]

    @classmethod
    def load(cls) -> Self:
        with np.load(data_file(RECORDED)) as stored:
            digits = stored["digits"].T
            values = np.where(digits == _NO_NUMBER, np.nan, digits / 10.0**DECIMALS)
            figures = dict(zip(stored["cards"].astype(str).tolist(), values, strict=True))
            return cls(
                str(stored["origin"]), stored["fingerprints"], str(stored["digest"]), figures
            )

    def to_bytes(self) -> bytes:
        digits = np.rint(np.array(list(self.figures.values())) * 10.0**DECIMALS)
        file = io.BytesIO()
        np.savez_compressed(
            file,
            origin=self.origin,
            fingerprints=self.fingerprints,
            digest=self.digest,
            cards=np.array(list(self.figures), "S"),
            digits=np.nan_to_num(digits, nan=_NO_NUMBER).astype(np.int32).T.copy(),
        )
        return file.getvalue()

    def check_port(self) -> Check:
        """This is exact on every computer."""
        deck = recorded_cards()
        differ = fingerprints_of(pages(values_of(deck, portable=True))) != self.fingerprints
        first = f"card {deck[differ.argmax()]!r}"
        name = "recorded listing: pages that differ"
        return without_fault("a", name, len(deck), int(differ.sum()), first)

    def check_own_arithmetic(self) -> Iterator[Check]:
        """The digest settles it, unless another C library has changed last digits."""
        deck = recorded_cards()
        printed = pages(values_of(deck))
        if digest(printed) == self.digest:
            name = "recorded listing, own arithmetic: pages that differ"
            yield without_fault("a", name, len(deck), 0, "")
            return
        kept = [i for i, card in enumerate(deck) if card in self.figures]
        port = read_pages(b"".join(printed[i * PAGE_SIZE : (i + 1) * PAGE_SIZE] for i in kept))
        recorded = np.array([self.figures[deck[i]] for i in kept])
        asterisks = np.isnan(port) & np.isnan(recorded)
        port[asterisks] = recorded[asterisks] = 0
        for name, decimals, tolerance in RECORDED_TOLERANCES:
            fields = np.flatnonzero(decimals == DECIMALS)
            yield within(
                "a",
                f"recorded listing, own arithmetic: {name}",
                tolerance,
                {"port": port[:, fields], "recorded": recorded[:, fields]},
                [f"card {deck[i]!r}" for i in kept],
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
        return within("a", name, RATE_TOLERANCE, sides, [f"card {x!r}" for x in cards], ages)

    def numbers_for(self, cards: list[str]) -> Floats:
        nothing = np.full(len(LABELS), np.nan)
        return np.array([self.figures.get(card, nothing) for card in cards])
