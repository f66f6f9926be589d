"""The sets of a0, k and m on which the double-precision variants are compared with the formula."""

import itertools

import numpy as np

from ...array_types import Floats
from ...model.variants import Variant

RANDOM_SETS = 3000
_EXTREME_K = (1e-250, 1e-6, 1e-3, 0.01, 0.05, 0.2, 1, 6, 100, 1e6, 1e250)


def parameter_sets(variant: Variant, count: int, seed: int) -> Floats:
    """Make the parameter sets that are tried, as rows of (a0, k, m).

    They are the domain's corners, every tenth of a0 with the numbers next to it, and `count` random
    sets: half anywhere, half where real populations are, and a tenth more in which a rush of
    marriages straddles a birthday.
    """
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
    birthday = np.ceil(random.uniform(low, high - 1, brief.size))
    eve = birthday - brief * random.uniform(0, 40, brief.size)
    return np.vstack(
        [corners, np.column_stack([a0, k, m]), np.column_stack([eve, brief, m[: eve.size]])]
    )
