"""One line of the verification report."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike


class Check(NamedTuple):
    part: str
    check: str
    cases: int
    worst: float
    tolerance: float
    passed: bool
    worst_case: str


def within(
    part: str,
    name: str,
    tolerance: float,
    sides: Mapping[str, ArrayLike],
    cases: Sequence[str],
    fields: Sequence[str],
) -> Check:
    """Compare two named sides, each with a row for a case and a column for a field."""
    (one, first), (other, second) = (
        (side, np.reshape(values, (len(cases), len(fields)))) for side, values in sides.items()
    )
    gaps = np.nan_to_num(np.abs(first - second), nan=np.inf, posinf=np.inf)
    at = np.unravel_index(gaps.argmax(), gaps.shape)
    worst = float(gaps[at])
    case = f"{cases[at[0]]}, {fields[at[1]]}: {one} {first[at]:.10g}, {other} {second[at]:.10g}"
    return Check(part, name, len(cases), worst, tolerance, worst <= tolerance * (1 + 1e-9), case)


def without_fault(part: str, name: str, cases: int, faults: int, first: str) -> Check:
    return Check(part, name, cases, faults, 0, not faults, first if faults else "")
