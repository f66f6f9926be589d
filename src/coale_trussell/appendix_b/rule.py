"""The rule that chooses which schedules are tabulated."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arguments import check_choice, check_finite
from ..array_types import Floats
from ..messages.errors import InputError
from ..model.variants import variant_named

MOST_TRIPLES = 1_000_000  # of mean, SD and k
MOST_STEPS = 2_000  # of any one of them


class Steps(NamedTuple):
    """Evenly spaced values, from the first to the last."""

    first: float
    last: float
    step: float

    @property
    def size(self) -> int:
        """The number of values."""
        return math.floor(min((self.last - self.first) / self.step, 1e15) + 1e-9) + 1

    @property
    def values(self) -> Floats:
        """The values, rounded so that 0.2 + 0.1 is 0.3."""
        return np.round(self.first + self.step * np.arange(self.size), 10).astype(float)


class Breach(NamedTuple):
    """A parameter that lies outside its limits."""

    name: str
    value: float
    low: float
    high: float

    @property
    def size(self) -> float:
        """How far outside it lies, in widths of its range."""
        return max(self.low - self.value, self.value - self.high) / (self.high - self.low)

    def __str__(self) -> str:
        return f"{self.name} = {self.value:.4g} is outside {self.low:g} to {self.high:g}"


@dataclass(frozen=True)
class Rule:
    """The rule that chooses the schedules of a table.

    For each mean, SD and k, it takes every (a0, m) within limits that gives that mean and SD.

    Both limits of a0 and the lower limit of m are inside; the upper limit of m is outside.
    """

    mean: Steps = Steps(24, 34, 1)  # noqa: RUF009
    sd: Steps = Steps(4, 7.5, 0.5)  # noqa: RUF009
    k: Steps = Steps(0.2, 1.7, 0.05)  # noqa: RUF009
    a0: tuple[float, float] = (12.5, 18)
    m: tuple[float, float] = (0, 4)
    variant: str = "continuous"

    def __post_init__(self) -> None:
        """Refuse a grid that is empty, too large, or outside the range of the variant."""
        for name, steps in (("mean", self.mean), ("sd", self.sd), ("k", self.k)):
            if not (0 < steps.first <= steps.last < math.inf and 0 < steps.step < math.inf):
                raise InputError(f"{name} needs 0 < first <= last and a step above 0, all finite")
            if steps.size > MOST_STEPS:
                raise InputError(f"{name} has {steps.size:,} steps; the limit is {MOST_STEPS:,}")
        for name, (low, high) in (("a0", self.a0), ("m", self.m)):
            for limit in (low, high):
                variant_named(self.variant).check(name, limit)
            if not low < high:
                raise InputError(f"the limits of {name} must rise, not go {low:g} to {high:g}")
        triples = self.mean.size * self.sd.size * self.k.size
        if triples > MOST_TRIPLES:
            raise InputError(
                f"the grid has {triples:,} triples of mean, SD and k; the limit is {MOST_TRIPLES:,}"
            )

    def breaches(self, a0: float, k: float, m: float) -> list[Breach]:
        """List the limits that these parameters lie outside, rounding error aside."""
        limits = (("a0", a0, self.a0), ("k", k, self.k[:2]), ("m", m, self.m))
        return [
            Breach(name, value, low, high)
            for name, value, (low, high) in limits
            if not low - 1e-6 <= value <= high + 1e-6
        ]


Numbers = Sequence[float] | None


def rule_from(
    mean: Numbers, sd: Numbers, k: Numbers, a0: Numbers, m: Numbers, variant: str
) -> Rule:
    """Return the 1974 rule, with whichever parts are given in place of its own."""

    def numbers(name: str, given: Numbers, *parts: str) -> list[float]:
        if given is None:
            return list(getattr(Rule(), name))
        if np.shape(given) != (len(parts),) or isinstance(given, range):
            raise InputError(f"{name} must be ({', '.join(parts)}), not {given!r}")
        return check_finite(name, given).tolist()

    def steps(name: str, given: Numbers) -> Steps:
        return Steps(*numbers(name, given, *Steps._fields))

    def limits(name: str, given: Numbers) -> tuple[float, float]:
        low, high = numbers(name, given, "low", "high")
        return low, high

    check_choice("variant", variant, ("continuous", "extended"))
    grid = steps("mean", mean), steps("sd", sd), steps("k", k)
    return Rule(*grid, limits("a0", a0), limits("m", m), variant)
