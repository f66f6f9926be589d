"""Where the double-precision variants are held to `plain`, and the standards against it."""

import itertools

import numpy as np

from ...common import Floats, Ints
from ...model import standards
from ...model.variants import Variant
from .. import numpy_reference
from ..check import Check, within

RANDOM_SETS = 3000
_EXTREME_K = (1e-250, 1e-6, 1e-3, 0.01, 0.05, 0.2, 1, 6, 100, 1e6, 1e250)
_CONSTANTS = ("HEIGHT", "DECAY", "RISE", "LAG", "POWER_CURVE_FROM", "NATURAL_AT_20")


def parameter_sets(variant: Variant, count: int, seed: int) -> Floats:
    """Rows of (a0, k, m): the domain's corners, every tenth of a0 with the numbers next to it,
    and `count` random sets: half anywhere, half where real populations are, and a tenth more in
    which a rush of marriages straddles a birthday."""
    low, high, limit = variant.lowest_a0, variant.highest_a0, variant.m_limit
    corner_a0 = (low, 14.95, np.nextafter(15, 0), 15, high)
    corners = list(itertools.product(corner_a0, _EXTREME_K, (-limit, 0, limit)))
    tenths = np.arange(low * 10, high * 10) / 10
    edges = np.concatenate([np.nextafter(tenths, -1), tenths, np.nextafter(tenths, 99)])

    random = np.random.default_rng(seed)
    a0 = np.append(edges.clip(low, high), random.uniform(low, high, count))
    anywhere = random.random(a0.size) < 0.5
    k = 10 ** np.where(anywhere, random.uniform(-3, 3, a0.size), random.uniform(-1, 0.7, a0.size))
    m = np.where(anywhere, random.uniform(-limit, limit, a0.size), random.uniform(-1, 6, a0.size))
    brief = 10 ** random.uniform(-6, -2, count // 10)
    eve = np.ceil(random.uniform(low, high - 1, brief.size)) - brief * random.uniform(
        0, 40, brief.size
    )
    return np.vstack(
        [corners, np.column_stack([a0, k, m]), np.column_stack([eve, brief, m[: eve.size]])]
    )


def check_standards() -> Check:
    def numbers(source: object, ages: Ints, n: Floats, v: Floats) -> dict[str, float]:
        return {
            **{f"n({age})": x for age, x in zip(ages, n, strict=False)},
            **{f"v({age})": x for age, x in zip(ages, v, strict=False)},
            **{name: getattr(source, name) for name in _CONSTANTS},
        }

    ours = numbers(standards, standards.AGES, standards.NATURAL_FERTILITY, standards.CONTROL)
    printed = numbers(numpy_reference, numpy_reference.AGES, numpy_reference.N, numpy_reference.V)
    names = list(printed | ours)
    sides = {
        "model": [ours.get(name, np.nan) for name in names],
        "printed": [printed.get(name, np.nan) for name in names],
    }
    return within("d", "the standards, typed a second time", 0, sides, names, ["value"])
