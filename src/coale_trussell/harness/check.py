"""One line of the verification report."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..common import quietly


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
    tolerance: ArrayLike,
    sides: Mapping[str, ArrayLike],
    cases: Sequence[object],
    fields: Sequence[str],
) -> Check:
    """Compare two named sides, each with a row for a case and a column for a field.

    If each field has its own tolerance, the worst is the one that uses up the most of it.
    """
    (one, first), (other, second) = (
        (side, np.reshape(values, (len(cases), len(fields)))) for side, values in sides.items()
    )
    gaps = np.nan_to_num(np.abs(first - second), nan=np.inf, posinf=np.inf)
    allowed = np.broadcast_to(tolerance, len(fields))
    row, field = divmod(int((gaps / np.maximum(allowed, 1e-30)).argmax()), len(fields))
    worst, limit = float(gaps[row, field]), float(allowed[field])
    values = f"{one} {first[row, field]:.10g}, {other} {second[row, field]:.10g}"
    case = f"{cases[row]}, {fields[field]}: {values}"
    return Check(part, name, len(cases), worst, limit, worst <= limit * (1 + 1e-9), case)


def unless_it_breaks(part: str, name: str, checks: Iterable[Check]) -> list[Check]:
    """Run some checks. A refusal of sound input, or a result that lacks a part, is a failure."""
    done = []
    try:
        with quietly():
            for check in checks:
                done.append(check)
    except (ValueError, LookupError, AttributeError) as error:
        done.append(without_fault(part, name, 1, 1, f"{type(error).__name__}: {error}"))
    return done


def without_fault(part: str, name: str, cases: int, faults: int, first: str) -> Check:
    return Check(part, name, cases, faults, 0, not faults, first if faults else "")
