"""The three variants of the model, and the parameters that each one takes."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import choices
from ..arguments import check_choice
from ..array_types import Floats, Ints
from ..messages.errors import InputError
from .standards import AGES, POWER_CURVE_FROM

PARAMETERS = ("a0", "k", "m")
YOUNGEST, OLDEST = 10, 60  # exact ages between which any curve models fertility

# Within this, every schedule spreads over enough ages for its corrected variance to be positive.
M_LIMIT = 30.0


@dataclass(frozen=True)
class Variant:
    """What sets one variant of the model apart: its ages, and the values of a0 that it takes."""

    name: choices.Variant
    first_age: int
    power_from: float
    lowest_a0: float
    highest_a0: float
    a0_range: str
    m_limit: float = M_LIMIT
    dtype: type[np.floating[Any]] = np.float64

    @property
    def ages(self) -> Ints:
        """The single years of age for which it has rates."""
        return AGES[self.first_age <= AGES]

    def smooth_pieces(self, low: float, high: float) -> list[tuple[tuple[float, float], float]]:
        """Cut a range of a0 where the rates jump.

        Each part comes with the `power_from` that keeps a solver on that side of the jump.
        """
        below = (low, min(high, float(np.nextafter(self.power_from, 0)))), np.inf
        above = (max(low, self.power_from), high), 0.0
        return [piece for piece in (below, above) if piece[0][0] < piece[0][1]]

    def takes(self, name: str, value: ArrayLike) -> NDArray[np.bool_]:
        """Tell where one parameter, rounded to this variant's precision, is in range."""
        with np.errstate(over="ignore"):
            x = np.asarray(value, self.dtype)
        if name == "a0":
            return (x >= self.lowest_a0) & (x <= np.float64(self.highest_a0))
        return np.isfinite(x) & (x > 0 if name == "k" else np.abs(x) <= self.m_limit)

    def complaint(self, name: str, value: float, place: str = "") -> str:
        """Say why one parameter is refused, and which variant would take it."""
        m_range = f"-{self.m_limit:g} <= m <= {self.m_limit:g}"
        needed = {
            "a0": self.a0_range,
            "k": "a finite k > 0",
            "m": m_range if np.isfinite(self.m_limit) else "a finite m",
        }[name]
        others = [v.name for v in VARIANTS.values() if v.takes(name, value)]
        advice = f"--variant {others[0]} takes it" if others else "no variant takes it"
        return f"{name}{place} = {value:.10g}: variant '{self.name}' needs {needed}; {advice}"

    def check(self, name: str, value: ArrayLike) -> Floats:
        """Return one parameter as an array, or raise an error that names its first bad element."""
        try:
            x = np.asarray(value, float)
        except (TypeError, ValueError) as error:
            raise InputError(f"{name} must be a number or an array of numbers: {error}") from None
        # Each range is an interval, and NaN spreads to both ends, so two values tell all.
        if x.size and not self.takes(name, [x.min(), x.max()]).all():
            index = np.unravel_index(np.argmin(self.takes(name, x)), x.shape)
            place = str([int(i) for i in index]) if index else ""
            raise InputError(self.complaint(name, x[index], place))
        return x


_BELOW_20 = float(np.nextafter(20.0, 0.0))
VARIANTS: dict[str, Variant] = {
    variant.name: variant
    for variant in (
        Variant("continuous", 12, POWER_CURVE_FROM, 8, _BELOW_20, "8 <= a0 < 20"),
        Variant("extended", 10, np.inf, 0, 35, "0 <= a0 <= 35"),
        Variant("1974", 12, POWER_CURVE_FROM, 8, _BELOW_20, "8 <= a0 < 20", np.inf, np.float32),
    )
}


def variant_named(name: str | int) -> Variant:
    """Return a variant by its name, and refuse an unknown one."""
    check_choice("variant", str(name), tuple(VARIANTS))
    return VARIANTS[str(name)]
