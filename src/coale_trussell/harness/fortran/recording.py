"""Figures recorded from the compiled 1974 listing, for machines without it or without gfortran."""

import hashlib
import io
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ...array_types import Floats
from ...paths import data_file
from ..check import Check, Part, check_close, check_no_failures
from ..format_1974.cards import set_named, values_of
from ..format_1974.output import DECIMALS, LABELS, PAGE_SIZE, pages, read_pages
from .decks import recorded_cards
from .maths import MEASURE_TOLERANCE, RATE_TOLERANCE, as_python_does, signature

RECORDED = "recorded.npz"
RECORDED_TOLERANCES = (("measures", 4, MEASURE_TOLERANCE), ("rates", 8, RATE_TOLERANCE))
ROUNDING = 5e-9  # of a rate that is printed to eight decimals
# The SHA-256 of our transcription of the listing. A recording of any other program fails.
LISTING = "063e94252991cbe4305002149329a06df54cf343232751a09578e61ede155aef"
_NO_NUMBER = np.iinfo(np.int32).min

Fingerprints = NDArray[np.uint64]


def fingerprints_of(printed: bytes) -> Fingerprints:
    """Return the first eight bytes of each page's SHA-256."""
    each = (printed[i : i + PAGE_SIZE] for i in range(0, len(printed), PAGE_SIZE))
    return np.frombuffer(b"".join(hashlib.sha256(page).digest()[:8] for page in each), "<u8")


def check_pages(name: str, printed: bytes, recorded: Fingerprints) -> Check:
    """Compare printed pages with the fingerprints of the first recorded cards, or of them all."""
    deck = recorded_cards()[: len(recorded)]
    ours = fingerprints_of(printed)
    if len(ours) != len(recorded):
        counts = f"{len(ours):,} schedules where {len(recorded):,} were recorded"
        return check_no_failures(Part.PORT, name, len(deck), abs(len(ours) - len(recorded)), counts)
    differ = ours != recorded
    return check_no_failures(
        Part.PORT, name, len(deck), int(differ.sum()), set_named(deck[differ.argmax()])
    )


@dataclass(frozen=True)
class Recording:
    """What the listing printed for the recorded cards.

    Attributes
    ----------
    listing
        The SHA-256 of the source that was compiled.
    fingerprints
        One for each page in the portable arithmetic.
    library
        The signature of the maths library of the computer that made the recording.
    own_fingerprints, figures
        In that computer's own arithmetic: one for each page, and every figure of some pages.
    """

    origin: str
    listing: str
    fingerprints: Fingerprints
    library: str
    own_fingerprints: Fingerprints
    figures: dict[str, Floats]

    @classmethod
    def load(cls) -> Self:
        """Load the recording that comes with the package."""
        with np.load(data_file(RECORDED)) as stored:
            digits = stored["digits"].T
            values = np.where(digits == _NO_NUMBER, np.nan, digits / 10.0**DECIMALS)
            return cls(
                str(stored["origin"]),
                str(stored["listing"]),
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
            listing=self.listing,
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

    def check_origin(self) -> Check:
        """Check that the recording was made from the 1974 listing."""
        other = f"its source has the SHA-256 {self.listing}, and the listing {LISTING}"
        name = "the recording is of the listing, by its SHA-256"
        return check_no_failures(Part.PORT, name, 1, int(self.listing != LISTING), other)

    def check_port(self) -> Check:
        """Compare the port's output with the recorded output of the listing.

        This is exact on every computer.
        """
        printed = pages(values_of(recorded_cards(), portable=True))
        return check_pages("Python against the recorded 1974 listing", printed, self.fingerprints)

    def check_own_arithmetic(self, printed: bytes) -> Iterator[Check]:
        """Check what `cards` printed for the recorded cards.

        This is exact too, unless another maths library may have changed last digits.
        """
        name = "the function cards against the recorded 1974 listing"
        if self.has_our_library:
            yield check_pages(name, printed, self.own_fingerprints)
            return
        deck = recorded_cards()
        of_the_port = fingerprints_of(pages(values_of(deck)))
        yield check_pages("the function cards against the model's own output", printed, of_the_port)
        kept = [i for i, card in enumerate(deck) if card in self.figures]
        cards = [deck[i] for i in kept]
        port = read_pages(b"".join(printed[i * PAGE_SIZE : (i + 1) * PAGE_SIZE] for i in kept))
        recorded = self.numbers_for(cards)
        asterisks = np.isnan(port) & np.isnan(recorded)
        port[asterisks] = recorded[asterisks] = 0
        for kind, decimals, tolerance in RECORDED_TOLERANCES:
            fields = np.flatnonzero(decimals == DECIMALS)
            yield check_close(
                Part.PORT,
                f"{name}: {kind}",
                tolerance,
                {"Python": port[:, fields], "recorded": recorded[:, fields]},
                list(map(set_named, cards)),
                [LABELS[i] for i in fields],
            )

    def numbers_for(self, cards: list[str]) -> Floats:
        """Return the recorded figures of each card, or NaN for a card that has none."""
        nothing = np.full(len(LABELS), np.nan)
        return np.array([self.figures.get(card, nothing) for card in cards])
