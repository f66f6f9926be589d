"""What a look-up is asked for, and what it answers."""

from dataclasses import dataclass
from typing import NamedTuple

from ..common import InputError, finite
from ..model.result import Schedule


class Target(NamedTuple):
    mean: float
    sd: float
    r1: float | None
    tfr: float = 1.0

    def __str__(self) -> str:
        return f"mean {self.mean:g}, SD {self.sd:g}, R1 {self.r1:g}"

    def problem(self, method: str | None) -> InputError | None:
        try:
            finite("mean", self.mean, above=10, below=60)
            finite("sd", self.sd, above=0, below=25)
            finite("tfr", self.tfr, above=0)
        except InputError as error:
            return error
        if self.r1 is None and method != "nearest":
            return InputError("R1 is needed; method 'nearest' lists a cell without it")
        if self.r1 is not None and not 0 <= self.r1 < 100:
            return InputError(f"r1 must be at least 0 and below 100, not {self.r1:g}")
        return None


class Row(NamedTuple):
    """A tabulated schedule and its part in a match."""

    mean: float
    sd: float
    r1: float
    a0: float
    k: float
    m: float
    weight: float
    distance: float


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Match(Schedule):
    """A `Schedule` found by `lookup`. Its measures are measured on its own rates.

    Attributes
    ----------
    method
        How it was found. By "adjust", it is no member of the 1974 family.
    rows
        The rows averaged or bent: named tuples of mean, sd, r1, a0, k, m, weight and distance.
    warning
        What needs care in this result, or "".
    """

    method: str
    rows: tuple[Row, ...]
    warning: str
