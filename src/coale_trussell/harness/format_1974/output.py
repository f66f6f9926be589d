"""The page that the 1974 program prints for a card, byte for byte."""

import numpy as np

from ...array_types import Floats, Ints
from ...model import kernel_1974
from ...model.kernel_1974 import Singles

_HEAD = ("MEAN", "STDEV", "R1", "A0", "K", "M", "PAR1", "PAR2", "PTY1", "PTY2", "PTY3")


def _lay_out() -> tuple[str, list[str], list[int], list[int]]:
    """Lay out the printed page.

    Return a page of zeros and, for each field, its label, where it ends, and its place among the
    kernel's figures followed by the card's three values.
    """
    measures = list(range(kernel_1974.GROUPS.stop, kernel_1974.WIDTH))
    sources = [*measures[:3], *range(kernel_1974.WIDTH, kernel_1974.WIDTH + 3), *measures[3:]]
    labels = list(_HEAD)
    lines = [f"{label:>6}       0.0000\n" for label in _HEAD]
    for age in range(12, 50):
        labels.append(str(age))
        sources.append(age - 12)
        lines.append(f"{age:6}     0.00000000\n")
        if age % 5 == 4:
            labels.append(f"{age - 4}-{age}")
            sources.append(kernel_1974.GROUPS.start + age // 5 - 2)
            lines.append(f"\n {labels[-1]}     0.00000000\n\n")
    starts = np.cumsum([0, *map(len, lines[:-1])])
    ends = [int(start) + len(line.rstrip()) for start, line in zip(starts, lines, strict=True)]
    return "1" + "".join(lines)[1:], labels, ends, sources


_BLANK, LABELS, _ENDS, _SOURCES = _lay_out()
PAGE_SIZE = len(_BLANK)
DECIMALS = np.array([4 if label in _HEAD else 8 for label in LABELS])
_FOUR_DIGITS = np.frombuffer("".join(f"{n:04}" for n in range(10_000)).encode(), "V4")


def printed_values(cards: Floats, figures: Singles) -> Singles:
    """Return the numbers of each page, in the order of LABELS."""
    return np.hstack([figures, cards.astype(np.float32)])[:, _SOURCES]


def _field(value: float, width: int, decimals: int) -> bytes:
    """Format a number by FORTRAN's F editing.

    A leading zero gives way to the sign, and overflow is asterisks.
    """
    text = f"{value:{width}.{decimals}f}"
    if len(text) > width:
        text = text.replace("-0.", "-.")
    return (text if len(text) == width else "*" * width).encode()


def _last_digits(values: Singles) -> Floats:
    """Express each value in units of its last printed digit.

    A float32 times 10^8 is exact in float64, so this rounds as the FORTRAN's library does.
    """
    return np.rint(values.astype(float) * 10.0**DECIMALS)


def pages(values: Singles) -> bytes:
    """Format rows of figures as the pages that the 1974 program prints.

    Digits go into blank pages a field at a time; a negative or long value goes in singly.
    """
    out = np.tile(np.frombuffer(_BLANK.encode(), np.uint8), (len(values), 1))
    scaled = _last_digits(values)
    plain = ~np.signbit(values) & (scaled < np.where(DECIMALS == 4, 1e7, 1e9))
    digits = np.where(plain, scaled, 0).astype(np.int32).T

    def four(number: Ints) -> np.typing.NDArray[np.uint8]:
        return _FOUR_DIGITS[number % 10_000].view(np.uint8).reshape(-1, 4)

    for number, end, decimals in zip(digits, _ENDS, DECIMALS.tolist(), strict=True):
        out[:, end - 4 : end] = four(number)
        if decimals == 8:
            out[:, end - 8 : end - 4] = four(number // 10**4)
            out[:, end - 10] = ord("0") + number // 10**8
        else:
            shown = number[:, None] >= [10**6, 10**5, 0]
            out[:, end - 8 : end - 5] = np.where(shown, four(number // 10**4)[:, 1:], ord(" "))
    for card, i in np.argwhere(~plain).tolist():
        width = 8 if DECIMALS[i] == 4 else 10
        text = _field(float(values[card, i]), width, int(DECIMALS[i]))
        out[card, _ENDS[i] - width : _ENDS[i]] = np.frombuffer(text, np.uint8)
    return out.tobytes()


def read_pages(text: bytes) -> Floats:
    """Read whole pages, with one row per page. A field that holds no number is NaN."""
    grid = np.frombuffer(text, np.uint8).reshape(-1, PAGE_SIZE)
    fields = np.stack([grid[:, end - 10 : end] for end in _ENDS], axis=1)
    numeric = np.isin(fields, list(b" -.0123456789")).all(axis=2)
    strings = np.where(numeric, np.ascontiguousarray(fields).view("S10")[..., 0], b"nan")
    return strings.astype(float)
