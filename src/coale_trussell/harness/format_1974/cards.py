"""Cards in format 3F10.4, read as gfortran reads them."""

import itertools
import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from ...array_types import Floats
from ...messages.errors import InputError
from ...messages.notes import note, some_of, warn
from ...model.evaluate import breakdown_1974, figures_1974
from ...model.kernel_1974 import Singles
from ...model.variants import PARAMETERS, VARIANTS
from .output import pages, printed_values

AT_ONCE = 4096

_FIELD = re.compile(r"([+-]?)(\d*)(\.\d*)?(?:[edq]([+-]?\d{1,4})|([+-]\d{1,4}))?", re.A | re.I)
_POINTED = re.compile(r" *-?\d+\.\d* *", re.ASCII)
_IMPLIED = "a field without a decimal point has four implied decimals"
_RUNS_ON = (
    "a field has at most ten columns, and what lies beyond them goes into the next field. Give "
    "each figure at most nine characters before its comma, or keep it within its ten columns"
)
_SEPARATOR = re.compile(r" *, *| +")
_NUMBER = re.compile(r"([+-]?(\d+\.?\d*|\.\d+)([ed][+-]?\d+)?)?", re.ASCII | re.IGNORECASE)
_NAMED = 3  # further lines that a warning names


def punch(a0: float, k: float, m: float) -> str:
    """Write a0, k and m as a card, in three fields of ten characters."""
    return f"{a0:10.6f}{k:10.6f}{m:10.6f}"


def fields_of(card: str) -> list[str]:
    """Split a card into its three fields of ten columns.

    A comma ends a field early, and the rest of the card is ignored.
    """
    if "," not in card:
        return [card[:10], card[10:20], card[20:30]]
    fields = []
    for _ in PARAMETERS:
        field, comma, _rest = card[:10].partition(",")
        fields.append(field)
        card = card[len(field) + len(comma) :]
    return fields


def _value(name: str, field: str) -> float:
    if _POINTED.fullmatch(field):
        return float(field)
    match = _FIELD.fullmatch(field.replace(" ", ""))  # blanks count for nothing
    if not match:
        raise InputError(
            f"{name} is {field!r}, which is not a number in format F10.4; "
            "give each value ten columns, or end it with a comma"
        )
    sign, whole, fraction, lettered, signed = match.groups()
    exponent = int(lettered or signed or 0) - (0 if fraction else 4)
    if not (whole or fraction or lettered or signed):
        return 0.0  # a lone sign is zero, and not a negative one
    return float(f"{sign}0{whole}{fraction or ''}e{exponent}")


def read_card(card: str) -> list[float]:
    """Return the a0, k and m that the FORTRAN would read from a card."""
    return list(map(_value, PARAMETERS, fields_of(card)))


def _first_refusal(values: Floats, cards: list[str]) -> tuple[int, str | None]:
    """Count the cards before the first that is out of range, and say what is wrong with it."""
    variant = VARIANTS["1974"]
    good = np.column_stack([variant.takes(name, values[:, i]) for i, name in enumerate(PARAMETERS)])
    if good.all():
        return len(values), None
    card, i = divmod(int(good.argmin()), 3)
    field = fields_of(cards[card])[i].strip()
    hint = f" ({_IMPLIED})" if field and "." not in field else ""
    return card, variant.complaint(PARAMETERS[i], values[card, i]) + hint


def values_of(cards: list[str], portable: bool = False) -> Singles:
    """Return the numbers on the pages of cards that are known to be in range."""
    parameters = np.array([read_card(card) for card in cards])
    return printed_values(parameters, figures_1974(*parameters.T, portable=portable))


def _numbered(batches: Iterable[list[str]], source: str) -> Iterator[list[tuple[int, str]]]:
    """Yield the cards of each batch of lines, with their line numbers."""
    has_noted = False
    numbers = itertools.count(1)
    for lines in batches:
        cards = []
        for line, number in zip(lines, numbers, strict=False):
            if line.strip():
                cards.append((number, line))
            elif not has_noted:
                note(f"{source}, line {number}: blank lines are passed over")
                has_noted = True
        for first in range(0, len(cards), AT_ONCE):
            yield cards[first : first + AT_ONCE]


def _cause_of_misreading(card: str, fields: list[str], values: list[float]) -> str | None:
    """Say why the FORTRAN reads other numbers from a card than a person would."""
    typed = _SEPARATOR.split(card.strip(), 3)[:3]
    if not all(map(_NUMBER.fullmatch, typed)):
        return None  # the fields touch, so only their columns tell them apart
    meant = [float(figure.lower().replace("d", "e") or 0) for figure in typed]
    meant += [0] * (3 - len(meant))
    if all(
        math.isclose(x, y, rel_tol=1e-6, abs_tol=1e-7) for x, y in zip(values, meant, strict=True)
    ):
        return None
    if [field.strip() for field in fields[: len(typed)]] != typed:
        return _RUNS_ON
    # Implied decimals are taken as meant if a0 has them too, and k and m have several digits.
    are_short = (re.fullmatch(r"[+-]?[1-9]\d?", figure) for figure in typed[1:])
    return _IMPLIED if "." in typed[0] or any(are_short) else None


class _Misreadings:
    """A tally of the cards that FORTRAN would read otherwise than they were meant.

    Warns of the first card of each kind as it comes, and of the others at the end.
    """

    def __init__(self, source: str) -> None:
        self.source = source
        self.counts: Counter[str] = Counter()
        self.lines: dict[str, list[str]] = defaultdict(list)

    def read(self, number: int, card: str) -> list[float]:
        """Read a card. Warn of the first that is not read as it was typed, and count the rest."""
        fields = fields_of(card)
        commas = card.count(",")
        if all(map(_POINTED.fullmatch, fields)) and len(card) == len("".join(fields)) + commas:
            return list(map(float, fields))  # the usual card, with nothing after its three figures
        values = read_card(card)
        if cause := _cause_of_misreading(card, fields, values):
            if not self.counts[cause]:
                read = "a0 = {:.7g}, k = {:.7g}, m = {:.7g}".format(*values)
                warn(f"{self.source}, line {number}: the card is read as {read}: {cause}")
            elif self.counts[cause] <= _NAMED + 1:
                self.lines[cause].append(str(number))
            self.counts[cause] += 1
        return values

    def warn_of_the_rest(self) -> None:
        for cause, lines in self.lines.items():
            warn(
                f"{self.source}: {self.counts[cause]:,} cards in all are not read as they were "
                f"typed (see also line {some_of(lines, _NAMED)}): {cause}"
            )


def run_cards(batches: Iterable[list[str]], source: str) -> Iterator[bytes]:
    """Yield the pages of each batch of lines as it comes, up to the first bad card."""
    misreadings = _Misreadings(source)
    for batch in _numbered(batches, source):
        cards = [card for _, card in batch]
        parsed = []
        problem = None
        try:
            for number, card in batch:
                parsed.append(misreadings.read(number, card))
        except InputError as error:
            problem = str(error)
        values = np.array(parsed).reshape(-1, 3)
        count, refusal = _first_refusal(values, cards)
        problem = refusal or problem
        figures = figures_1974(*values[:count].T)
        if not (finite := np.isfinite(figures).all(axis=1)).all():
            count = int(finite.argmin())
            problem = breakdown_1974(*values[count])
        yield pages(printed_values(values[:count], figures[:count]))
        if problem:
            misreadings.warn_of_the_rest()
            raise InputError(f"{source}, line {batch[count][0]}: {problem}")
    misreadings.warn_of_the_rest()


def set_named(card: str) -> str:
    """Name a card in a message, for a reader who does not know the term."""
    return f"a0, k and m of {' '.join(card.split())}"
