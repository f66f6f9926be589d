"""The double-precision kernel behind the `continuous` and `extended` variants.

    f(a) = G(a) n(a) exp(m v(a))
    g(x) = u exp(-t),   u = exp(-DECAY z),   t = exp(-RISE z),   z = (x - a0) / k - LAG

G is the trapezoid sum of g over tenths of a year of age, averaged over each year. The factor
HEIGHT / k of g is left out, because it cancels when f is scaled to add up to one.
"""

import math

import numpy as np

from ..array_types import Floats
from .compiled import kernel
from .standards import CONTROL, DECAY, LAG, NATURAL_AT_20, NATURAL_FERTILITY, RISE

T_AT_A0 = math.exp(RISE * LAG)
U_AT_A0 = math.exp(DECAY * LAG)
G_AT_A0 = U_AT_A0 * math.exp(-T_AT_A0)

# t only falls from T_AT_A0 (5.73) to 0, so exp(-t) needs no range reduction and no library call:
# it is the eighth power of a polynomial for exp(-t / 8), which is good to 1e-15 on that range.
_CURVE = np.polynomial.Chebyshev.interpolate(lambda t: np.exp(-t / 8), 11, domain=[0, T_AT_A0])
POLYNOMIAL = tuple(map(float, _CURVE.convert(kind=np.polynomial.Polynomial).coef))
SERIES = tuple(1 / math.factorial(n) for n in range(11, 0, -1))  # of exp(x) - 1

SMALL_T, TERMS = 0.35, 12  # up to this t, so many terms of exp(-t) are good to 1e-14
ALTERNATING = np.array([(-1) ** n / math.factorial(n) for n in range(TERMS)])

NEGLIGIBLE = 1e-100  # far below G's last digit; zero from here keeps slow subnormals away
LANES = 4  # the year loop is padded to a multiple of this, so it has no scalar remainder
YEARS = 52  # ages 0 to 50, padded likewise


@kernel(fastmath={"contract"}, inline="always")
def _degree_11(c: tuple[float, ...], t: float) -> float:
    """Evaluate a polynomial of degree 11.

    Estrin's order is used, not Horner's, so that the three lines do not wait for each other.
    """
    t2 = t * t
    t4 = t2 * t2
    low = (c[0] + c[1] * t) + (c[2] + c[3] * t) * t2
    middle = (c[4] + c[5] * t) + (c[6] + c[7] * t) * t2
    high = (c[8] + c[9] * t) + (c[10] + c[11] * t) * t2
    return low + (middle + high * t4) * t4


@kernel(fastmath={"contract"}, inline="always")
def _first_marriages(u: float, t: float) -> float:
    p = _degree_11(POLYNOMIAL, t)
    p *= p
    p *= p
    return u * (p * p)


@kernel(inline="always")
def _as_tuple(factors: Floats) -> tuple[float, ...]:
    c0, c1, c2, c3, c4, c5, c6, c7, c8, c9, c10, c11 = factors[:12]
    return c0, c1, c2, c3, c4, c5, c6, c7, c8, c9, c10, c11


@kernel(fastmath={"contract"}, inline="always")
def _late_years(work: Floats, early: int, years: int, u_step: float, t_step: float) -> None:
    """Sum the ten tenths of each year at once, where t is small enough for exp(-t)'s series.

    Term n of u exp(-t) is u (-t)^n / n!, which is geometric over the tenths with the ratio
    u_step t_step^n. So its two sums have factors that are the same for every year.
    """
    ratios, sums, weighted_sums = work[5], work[6], work[7]
    ratio = u_step
    for n in range(TERMS):
        ratios[n] = ratio if ratio > NEGLIGIBLE else 0.0
        ratio *= t_step
    for n in range(TERMS):
        plain = weighted = 0.0
        for weight in range(1, 11):  # from the last tenth back to the first
            plain, weighted = plain * ratios[n] + 1.0, weighted * ratios[n] + weight
        sums[n], weighted_sums[n] = plain * ALTERNATING[n], weighted * ALTERNATING[n]
    # As tuples the factors stay in registers, and the compiler sees that no store changes them.
    p, w = _as_tuple(sums), _as_tuple(weighted_sums)
    us, ts, plains, weighteds = work[0, early:], work[1, early:], work[3, early:], work[4, early:]
    for y in range(years - early):
        plains[y], weighteds[y] = us[y] * _degree_11(p, ts[y]), us[y] * _degree_11(w, ts[y])


@kernel(fastmath={"contract"})
def ever_married(a0: float, k: float, married: Floats, work: Floats) -> float:
    """Fill `married[age]` with the mean of G over each year of age. Returns G at exact age 20.

    The rows of `work` hold, for each year, u, t and g at its start and two sums of g over its
    tenths; `_late_years` uses three more.
    """
    # u and t are geometric in age: a step of a tenth multiplies each by a constant.
    u_step, t_step = math.exp(-DECAY * 0.1 / k), math.exp(-RISE * 0.1 / k)

    # The year in which marriage begins, a trapezoid at a time; the first runs from a0 to a tenth.
    tenth = int(a0 * 10.0)
    while tenth / 10.0 <= a0:
        tenth += 1
    width = tenth / 10.0 - a0
    u, t = U_AT_A0 * math.exp(-DECAY * width / k), T_AT_A0 * math.exp(-RISE * width / k)
    g = _first_marriages(u, t)
    total = 0.5 * width * (G_AT_A0 + g)
    area = 0.5 * total
    while tenth % 10:
        u, t, tenth = u * u_step, t * t_step, tenth + 1
        g_next = _first_marriages(u, t)
        step = 0.05 * (g + g_next)
        area += total + 0.5 * step
        total, g = total + step, g_next
    first = tenth // 10
    married[:first] = 0.0
    married[first - 1] = 0.1 * area

    # The whole years that follow are independent of each other, so they make the vector lanes.
    years = (50 - first) // LANES * LANES + LANES
    us, ts, opening, plain, weighted = work[0], work[1], work[2], work[3], work[4]
    u_year, t_year = math.exp(-DECAY / k), math.exp(-RISE / k)
    for y in range(years):
        us[y], ts[y] = u, t
        u, t = u * u_year, t * t_year
    for y in range(years):
        us[y] = us[y] if us[y] > NEGLIGIBLE else 0.0
        ts[y] = ts[y] if ts[y] > NEGLIGIBLE else 0.0
        g = _first_marriages(us[y], ts[y])
        opening[y], plain[y], weighted[y] = g, g, 10.0 * g
    early = 0
    while early < years and ts[early] > SMALL_T:
        early += LANES
    _late_years(work, early, years, u_step, t_step)
    u3 = t3 = 1.0
    for j in range(1, 10, 3):  # three tenths a pass keep the multipliers busy
        u1, t1 = u3 * u_step, t3 * t_step
        u2, t2 = u1 * u_step, t1 * t_step
        u3, t3 = u2 * u_step, t2 * t_step
        for y in range(early):
            g1 = _first_marriages(us[y] * u1, ts[y] * t1)
            g2 = _first_marriages(us[y] * u2, ts[y] * t2)
            g3 = _first_marriages(us[y] * u3, ts[y] * t3)
            plain[y] += g1 + g2 + g3
            weighted[y] += (10 - j) * g1 + (9 - j) * g2 + (8 - j) * g3

    # Both trapezoid rules are linear in g. With g0..g10 at the tenths of a year, G rises by
    # sum(g0..g9) / 10 + (g10 - g0) / 20, and its mean over the year exceeds its opening value
    # by sum((10 - j) gj) / 100 - 0.0525 g0 + 0.0025 g10.
    at_20 = total
    for y in range(50 - first):
        if first + y == 20:
            at_20 = total
        g0, g10 = opening[y], opening[y + 1]
        married[first + y] = total + (0.01 * weighted[y] - 0.0525 * g0 + 0.0025 * g10)
        total += 0.1 * plain[y] + 0.05 * (g10 - g0)
    return at_20


@kernel(fastmath={"contract"}, inline="always")
def times_marital_fertility(f: Floats, m: float) -> None:
    """Multiply the 40 values of ages 10-49 by n(a) exp(m v(a))."""
    # exp(x) is exp(x / 256) squared eight times; for |m| <= 32 that argument is below 0.22, where
    # a short series is exact. Squaring 1 + e as 1 + e (2 + e) keeps the last digits of a small e.
    for i in range(40):
        x = m * CONTROL[i] / 256.0
        e = 0.0
        for coefficient in SERIES:
            e = (e + coefficient) * x
        for _ in range(4):
            e *= 2.0 + e
        e += 1.0
        for _ in range(4):
            e *= e
        f[i] *= NATURAL_FERTILITY[i] * e


@kernel()
def _power_curve(f: Floats, rate_at_20: float) -> None:
    """Redraw the five rates of ages 15-19 as R (age - 15)^n, with the same sum."""
    total = f[0] + f[1] + f[2] + f[3] + f[4]
    power = 5.0 * rate_at_20 / total  # n + 1: fertility cumulates as (age - 15) to this power
    before = 0.0
    for year in range(4):
        by_now = total * math.exp(power * math.log((year + 1) / 5.0))
        f[year] = by_now - before
        before = by_now
    f[4] = total - before


@kernel(fastmath={"contract"})
def fill_rates(a0: Floats, k: Floats, m: Floats, power_from: float, out: Floats) -> None:
    """Fill each row of `out`, whose last column is age 49, with a schedule that adds up to one.

    The power curve applies where a0 >= `power_from`. Needs 0 <= a0 < 49 and k > 0.
    """
    youngest = 50 - out.shape[1]
    f = np.empty(50)
    work = np.empty((8, YEARS))
    for i in range(out.shape[0]):
        married_at_20 = ever_married(a0[i], k[i], f, work)
        times_marital_fertility(f[10:], m[i])
        if a0[i] >= power_from:
            _power_curve(f[15:20], NATURAL_AT_20 * married_at_20)
        kept, row = f[youngest:50], out[i]
        scale = 1.0 / kept.sum()
        for column in range(kept.size):
            row[column] = kept[column] * scale
