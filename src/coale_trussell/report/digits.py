"""Rows of numbers as CSV, rounded to 14 significant digits."""

from collections.abc import Iterator

import numpy as np
import orjson

from ..array_types import Floats

DIGITS = 14
EXACT_POWERS = np.array([float(10**n) for n in range(23)])  # all that a float holds exactly
AT_ONCE = 16_000  # numbers, whose text then fits in the processor's cache


def _rounded_fractions(numbers: Floats) -> Floats:
    """Round numbers to `DIGITS` significant digits, or give NaN for those that are left to Python.

    Those are the whole numbers, which orjson would write as 912.0, and the few for which a product
    of floats may not be exact enough.
    """
    with np.errstate(all="ignore"):
        decimals = DIGITS - 1 - np.floor(np.log10(np.abs(numbers)))
        power = EXACT_POWERS.take(decimals.astype(int), mode="clip")
        scaled = numbers * power
        digits, size = np.rint(scaled), np.abs(scaled)
        rounded = digits / power
        has_all_digits = (size >= 10 ** (DIGITS - 1)) & (size <= 10**DIGITS)
        is_plain = has_all_digits & (np.abs(scaled - digits) < 0.5) & (rounded != np.rint(rounded))
    return np.where(is_plain, rounded, np.nan)


def csv_rows(numbers: Floats) -> Iterator[str]:
    """Yield each row of numbers as CSV. What is not finite is an empty cell.

    orjson writes nearly all of them, and Python fills in each place where it has written null.
    """
    for some in np.array_split(numbers, 1 + numbers.size // AT_ONCE):
        rows = _rounded_fractions(np.ascontiguousarray(some))
        others = np.nan_to_num(some[np.isnan(rows)], nan=np.nan, posinf=np.nan, neginf=np.nan)
        text = orjson.dumps(rows, option=orjson.OPT_SERIALIZE_NUMPY)
        # A search for one letter is several times as fast as one for the word null.
        text = text.replace(b"u", b"").replace(b"l", b"").replace(b"n", b"%%.%dg" % DIGITS)
        text %= tuple(others.tolist())
        if np.isnan(others).any():
            text = text.replace(b"nan", b"")
        yield from (row[2:] for row in text.decode().split("]")[:-2])
