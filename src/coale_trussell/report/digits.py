"""Rows of numbers as CSV, with the digits of Python's "%.14g" and ten times its speed."""

import math
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ..array_types import Flags, Floats
from ..model.compiled import kernel

Bytes = NDArray[np.uint8]

DIGITS = 14
WIDEST = DIGITS + 8  # a comma, a sign, a point and an exponent
REACH = 120  # powers of ten; beyond them, and at a tie in rounding, Python does the row
_EXACT = [Fraction(10) ** (DIGITS - 1 - power) for power in range(-REACH, REACH + 1)]
# Each factor that brings a number to DIGITS whole digits, as the sum of two floats.
HIGH = np.array([float(x) for x in _EXACT])
LOW = np.array([float(x - Fraction(float(x))) for x in _EXACT])
ZERO, POINT, COMMA, MINUS, PLUS, E, NEWLINE = b"0.,-+e\n"


@kernel(inline="always")
def _halves(x: float) -> tuple[float, float]:
    spread = 134217729.0 * x
    high = spread - (spread - x)
    return high, x - high


@kernel(inline="always")
def _scaled(x: float, power: int) -> tuple[float, float]:
    """Compute x / 10^power to DIGITS whole digits, as a whole number and the rest.

    This uses Dekker's product.
    """
    factor = HIGH[power + REACH]
    product = x * factor
    (a, b), (c, d) = _halves(x), _halves(factor)
    error = ((a * c - product) + a * d + b * c) + b * d + x * LOW[power + REACH]
    whole = np.floor(product)
    return whole, (product - whole) + error


@kernel()
def _write(x: float, out: Bytes, at: int, digits: Bytes) -> int:
    """Write a positive number, and return the place after it; or -1 to leave it to Python."""
    power = math.floor(math.log10(x))
    if abs(power) >= REACH:
        return -1
    whole, rest = _scaled(x, power)
    number = int(whole) + (rest > 0.5)
    if abs(rest - 0.5) < 1e-9 or whole + rest < 10.0 ** (DIGITS - 1) - 0.04 or whole > 10.0**DIGITS:
        return -1
    if number >= 10**DIGITS:
        number, power = number // 10, power + 1
    for i in range(DIGITS - 1, -1, -1):
        digits[i], number = ZERO + number % 10, number // 10
    count = DIGITS
    while digits[count - 1] == ZERO:
        count -= 1
    plain = -4 <= power < DIGITS
    point = power + 1 if plain else 1  # digits before it
    for i in range(min(point - 1, 0), max(count, point)):
        if i == point:
            out[at], at = POINT, at + 1
        out[at], at = digits[i] if i >= 0 else ZERO, at + 1
    if not plain:
        out[at], out[at + 1], at = E, MINUS if power < 0 else PLUS, at + 2
        for unit in (100, 10, 1):
            if abs(power) >= unit or unit < 100:
                out[at], at = ZERO + abs(power) // unit % 10, at + 1
    return at


@kernel()
def _write_rows(rows: Floats, out: Bytes, left: Flags) -> int:
    """Write rows of numbers into `out` as CSV, and return the number of bytes.

    A row that is `left` to Python gets an empty line.
    """
    at, digits = 0, np.empty(DIGITS, np.uint8)
    for i in range(len(rows)):
        start = at
        for x in rows[i]:
            if abs(x) < np.inf and math.copysign(1, x) < 0:
                out[at], at = MINUS, at + 1
            if x == 0:
                out[at], at = ZERO, at + 1
            elif abs(x) < np.inf:
                at = _write(abs(x), out, at, digits)
            if at < 0:
                left[i], at = True, start + 1
                break
            out[at], at = COMMA, at + 1
        out[at - 1] = NEWLINE
    return at


def csv_text(rows: Floats) -> str:
    """Format rows of numbers as CSV.

    What is not finite is an empty cell.
    """
    rows, left = np.ascontiguousarray(rows, float), np.zeros(len(rows), bool)
    out = np.empty(rows.size * WIDEST, np.uint8)
    text = str(out[: _write_rows(rows, out, left)].data, "ascii")
    if not left.any():
        return text
    lines = text.splitlines()
    for i in np.flatnonzero(left).tolist():
        lines[i] = ",".join(f"{x:.{DIGITS}g}" if math.isfinite(x) else "" for x in rows[i].tolist())
    return "\n".join(lines) + "\n"
