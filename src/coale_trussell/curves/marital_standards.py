"""Natural fertility n(a) and the pattern of control v(a), by age group."""

from typing import NamedTuple

import numpy as np

from ..array_types import Flags, Floats, Ints
from ..model.standards import AGES, CONTROL, NATURAL_FERTILITY


class MaritalStandard(NamedTuple):
    """The values of n(a) and v(a) for the age groups from each `start` to its `end`."""

    start: Ints
    end: Ints
    n: Floats
    v: Floats

    def between(self, youngest: int, oldest: int) -> "MaritalStandard":
        """Keep the groups that lie between two exact ages."""
        return self.at((self.start >= youngest) & (self.end <= oldest))

    def at(self, groups: Flags) -> "MaritalStandard":
        """Keep the groups that are marked."""
        return MaritalStandard(self.start[groups], self.end[groups], self.n[groups], self.v[groups])


def _five_year(n: list[float], v: list[float]) -> MaritalStandard:
    return MaritalStandard(np.arange(20, 50, 5), np.arange(25, 55, 5), np.array(n), np.array(v))


_V = [0, -0.279, -0.677, -1.042, -1.414, -1.671]
SINGLE_YEAR = MaritalStandard(AGES, AGES + 1, NATURAL_FERTILITY, CONTROL)
FIVE_YEAR = {
    # Xie, Table 1, panel A.
    "coale-trussell": _five_year([0.460, 0.431, 0.395, 0.322, 0.167, 0.024], _V),
    # The same to four decimals: Booth (1979), Appendix 3.1 B.
    "booth": _five_year([0.4597, 0.4309, 0.3946, 0.3223, 0.1671, 0.0237], _V),
    # Xie, Table 1, panel B: his n(a), and the v(a) that he estimated with it (model B3).
    "xie": _five_year(
        [0.460, 0.436, 0.392, 0.333, 0.199, 0.043], [0, -0.228, -0.533, -0.856, -1.279, -1.671]
    ),
}
