"""The model as its formulas read, in plain NumPy. It shares no code or constant with `model/`.

The numbers are typed a second time, and in another form, from Coale and Trussell's (1974)
Appendix A; n(10) and n(11) are from Booth's (1979) Appendix 3.2.
"""

import numpy as np
from numpy.typing import ArrayLike

from ..array_types import Floats, Ints

# fmt: off
_THOUSANDTHS = {  # age: n(a), -v(a)
    10: (5, 0),       11: (100, 0),     12: (175, 0),     13: (225, 0),     14: (275, 0),
    15: (325, 0),     16: (375, 0),     17: (421, 0),     18: (460, 0),     19: (475, 0),
    20: (477, 4),     21: (475, 30),    22: (470, 60),    23: (465, 100),   24: (460, 150),
    25: (455, 200),   26: (449, 250),   27: (442, 310),   28: (435, 370),   29: (428, 440),
    30: (420, 520),   31: (410, 600),   32: (400, 680),   33: (389, 760),   34: (375, 830),
    35: (360, 900),   36: (343, 970),   37: (325, 1040),  38: (305, 1110),  39: (280, 1180),
    40: (247, 1250),  41: (207, 1320),  42: (167, 1390),  43: (126, 1460),  44: (87, 1530),
    45: (55, 1590),   46: (35, 1640),   47: (21, 1670),   48: (11, 1690),   49: (3, 1700),
}
# fmt: on
AGES = np.array(list(_THOUSANDTHS))
N, V = (np.array(list(_THOUSANDTHS.values())) / (1000, -1000)).T
HEIGHT, DECAY, RISE, LAG = 19465e-5, 1740e-4, 2881e-4, 606e-2
POWER_CURVE_FROM, NATURAL_AT_20 = 15, 476e-3


def ever_married(a0: ArrayLike, k: ArrayLike) -> Floats:
    """Return G at ages 0.0, 0.1, ..., 50.0, by trapezoids from a0."""
    a0, k = np.asarray(a0, float)[..., None], np.asarray(k, float)[..., None]
    since = np.maximum(np.arange(501) / 10 - a0, 0)
    z = since / k - LAG
    g = HEIGHT / k * np.exp(-DECAY * z - np.exp(-RISE * z))
    areas = np.diff(since) * (g[..., 1:] + g[..., :-1]) / 2
    return np.concatenate([np.zeros_like(areas[..., :1]), areas.cumsum(-1)], -1)


def rates(a0: ArrayLike, k: ArrayLike, m: ArrayLike, variant: str = "continuous") -> Floats:
    """Return f(a) = G(a) n(a) exp(m v(a)), adding up to one."""
    married = ever_married(a0, k)
    tenths = (married[..., 100:-1] + married[..., 101:]) / 2
    yearly = tenths.reshape(*tenths.shape[:-1], 40, 10).mean(-1)
    f = yearly * N * np.exp(np.asarray(m)[..., None] * V)
    if variant == "continuous":
        teens = f[..., 5:10].sum(-1, keepdims=True)
        power = 5 * NATURAL_AT_20 * married[..., 200:201] / teens
        curve = teens * np.diff((np.arange(6) / 5) ** power)
        f[..., 5:10] = np.where(np.asarray(a0)[..., None] >= POWER_CURVE_FROM, curve, f[..., 5:10])
        f = f[..., 2:]
    return f / f.sum(-1, keepdims=True)


def _ages_of(f: Floats) -> Ints:
    return np.arange(50 - f.shape[1], 50)


def single_years(f: Floats) -> dict[str, Floats]:
    """Return the rates as columns named f12, f13 and so on."""
    return {f"f{age}": rate for age, rate in zip(_ages_of(f), f.T, strict=True)}


def five_year_rates(f: Floats) -> dict[str, Floats]:
    """Return the mean rate of each five-year group, as columns named f10_14 and so on."""
    group = _ages_of(f) // 5 * 5
    return {f"f{age}_{age + 4}": f[:, group == age].sum(1) / 5 for age in range(10, 50, 5)}


def parities(f: Floats) -> dict[str, Floats]:
    """Average parities at ages 15-19, 20-24 and 25-29."""
    group = _ages_of(f) // 5 - 2
    at_mid_year = f.cumsum(1) - f / 2
    return {f"parity{i}": at_mid_year[:, group == i].mean(1) for i in (1, 2, 3)}


def measures(f: Floats) -> dict[str, Floats]:
    """Compute Appendix B's measures, for rows of rates that end at age 49 and add up to one."""
    age = _ages_of(f)
    mean = f @ (age + 0.5)
    deviation = age + 0.5 - mean[:, None]
    sd = np.sqrt((f * deviation**2).sum(1) - 1 / 12)
    groups, parity = five_year_rates(f), parities(f)
    with np.errstate(invalid="ignore"):  # where no one marries before 25
        return {
            "mean": mean,
            "sd": sd,
            "r1": groups["f15_19"] / groups["f20_24"],
            "median": np.array([np.interp(0.5, row, age + 1) for row in f.cumsum(1)]),
            "skew": (f * deviation**3).sum(1) / sd**3,
            "par1": parity["parity1"] / parity["parity2"],
            "par2": parity["parity2"] / parity["parity3"],
        }
