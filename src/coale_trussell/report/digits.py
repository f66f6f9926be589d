"""Rows of numbers as CSV, rounded to 14 significant digits."""

import numpy as np
import orjson

from ..array_types import Floats

DIGITS = 14
EXACT_POWERS = np.array([float(10**n) for n in range(23)])  # all that a float holds exactly


def _rounded(numbers: Floats) -> Floats:
    """Round numbers to `DIGITS` significant digits.

    Python rounds the few for which a product of floats may not be exact enough.
    """
    with np.errstate(all="ignore"):
        decimals = DIGITS - 1 - np.floor(np.log10(np.abs(numbers)))
        power = EXACT_POWERS.take(decimals.astype(int), mode="clip")
        scaled = np.abs(numbers * power)
        whole = np.rint(scaled)
        rounded = np.copysign(whole / power, numbers)
        is_sure = (np.abs(scaled - whole) < 0.5) & (scaled >= 10 ** (DIGITS - 1))
    doubtful = ~(is_sure & (scaled <= 10**DIGITS)) & (numbers != 0)
    rounded[doubtful] = [float(f"{x:.{DIGITS}g}") for x in numbers[doubtful].tolist()]
    return rounded


def csv_rows(numbers: Floats) -> list[str]:
    """Return each row of numbers as CSV. What is not finite is an empty cell."""
    rows = np.ascontiguousarray(_rounded(numbers))
    text = orjson.dumps(rows, option=orjson.OPT_SERIALIZE_NUMPY).decode()
    if not np.isfinite(rows).all():
        text = text.replace("null", "")
    text = ",".join(text.split(".0,"))  # 912.0 becomes 912; this is faster than str.replace
    return [row[2:].removesuffix(".0") for row in text.split("]")[:-2]]
