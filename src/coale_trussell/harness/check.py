"""One line of the verification report."""

from collections.abc import Iterable, Mapping, Sequence
from enum import StrEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..messages.notes import quietly


class Part(StrEnum):
    """The parts of the report. Each value is the letter under which its part is printed."""

    PORT = "a"
    ROWS = "b"
    STORED_TABLE = "c"
    PUBLISHED = "d"
    PUBLIC_API = "e"


class Check(NamedTuple):
    """The outcome of one check. `part` is the letter of its `Part`."""

    part: str
    check: str
    cases: int
    worst: float
    tolerance: float
    passed: bool
    worst_case: str


def check_close(
    part: Part,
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
    worst = float(gaps[row, field])
    limit = float(allowed[field])
    values = f"{one} {first[row, field]:.10g}, {other} {second[row, field]:.10g}"
    case = f"{cases[row]}, {fields[field]}: {values}"
    return Check(part.value, name, len(cases), worst, limit, worst <= limit * (1 + 1e-9), case)


def catch_errors(part: Part, name: str, checks: Iterable[Check]) -> list[Check]:
    """Run some checks. A refusal of sound input, or a result that lacks a part, is a failure."""
    done = []
    try:
        with quietly():
            for check in checks:
                done.append(check)
    except (ValueError, LookupError, AttributeError) as error:
        done.append(check_no_failures(part, name, 1, 1, f"{type(error).__name__}: {error}"))
    return done


def check_no_failures(part: Part, name: str, cases: int, faults: int, first: str) -> Check:
    """Make a check that passes if none of its cases has a fault. `first` describes one."""
    return Check(part.value, name, cases, faults, 0, not faults, first if faults else "")
