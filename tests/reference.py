"""The model as its formulas read, in plain NumPy. Shares no code or constant with the package."""

import numpy as np

N = (
    np.array(
        "5 100 175 225 275 325 375 421 460 475 477 475 470 465 460 455 449 442 435 428 "  # noqa: SIM905
        "420 410 400 389 375 360 343 325 305 280 247 207 167 126 87 55 35 21 11 3".split(),
        dtype=float,
    )
    / 1000
)
V = (
    np.array(
        "0 0 0 0 0 0 0 0 0 0 4 30 60 100 150 200 250 310 370 440 520 600 680 760 830 "  # noqa: SIM905
        "900 970 1040 1110 1180 1250 1320 1390 1460 1530 1590 1640 1670 1690 1700".split(),
        dtype=float,
    )
    / -1000
)


def ever_married(a0, k):
    """G at ages 0.0, 0.1, ..., 50.0, by trapezoids from a0."""
    a0, k = np.asarray(a0, float)[..., None], np.asarray(k, float)[..., None]
    since = np.maximum(np.arange(501) / 10 - a0, 0)
    z = since / k - 6.06
    g = 0.19465 / k * np.exp(-0.174 * z - np.exp(-0.2881 * z))
    areas = np.diff(since) * (g[..., 1:] + g[..., :-1]) / 2
    return np.concatenate([np.zeros_like(areas[..., :1]), areas.cumsum(-1)], -1)


def rates(a0, k, m, variant="continuous"):
    married = ever_married(a0, k)
    tenths = (married[..., 100:-1] + married[..., 101:]) / 2
    f = tenths.reshape(*tenths.shape[:-1], 40, 10).mean(-1) * N
    f = f * np.exp(np.asarray(m)[..., None] * V)
    if variant == "continuous":
        total = f[..., 5:10].sum(-1, keepdims=True)
        power = 5 * 0.476 * married[..., 200:201] / total
        curve = total * np.diff((np.arange(6) / 5) ** power)
        f[..., 5:10] = np.where(np.asarray(a0)[..., None] >= 15, curve, f[..., 5:10])
        f = f[..., 2:]
    return f / f.sum(-1, keepdims=True)


def mean_sd_r1(f):
    """Of single-year rates that end at age 49."""
    f = np.asarray(f) / np.sum(f)
    age = np.arange(50 - len(f), 50) + 0.5
    mean = age @ f
    return mean, np.sqrt(age**2 @ f - mean**2 - 1 / 12), f[-35:-30].sum() / f[-30:-25].sum()
