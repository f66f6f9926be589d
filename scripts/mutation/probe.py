"""Results on far more parameters than `verify` tries, to see how far a survivor moves them.

usage: python probe.py RESULTS.npz
"""

import sys

import numpy as np

import coale_trussell as ct
from coale_trussell.array_types import Floats
from coale_trussell.harness.format_1974.cards import punch
from coale_trussell.harness.fortran import runner
from coale_trussell.model.evaluate import figures_1974
from coale_trussell.paths import data_file


def sweep(count: int, lowest_a0: float, highest_a0: float, powers_of_k: float) -> Floats:
    """a0, k and m. A third of the a0 are on a tenth."""
    random = np.random.default_rng(1)
    a0 = random.uniform(lowest_a0, highest_a0, count)
    a0[::3] = np.floor(a0[::3] * 10) / 10
    k = 10 ** (powers_of_k * random.uniform(-1, 1, count) ** 3)
    return np.array([a0, k, 30 * random.uniform(-1, 1, count) ** 3])


with runner.built(data_file(runner.OWN_SOURCE)) as program:
    pages = runner.run(program, list(map(punch, *sweep(20_000, 8, 19.7, 2)))).text
np.savez(
    sys.argv[1],
    continuous=ct.rates(*sweep(200_000, 8, 20, 8), "continuous"),
    extended=ct.rates(*sweep(200_000, 0, 35, 8), "extended"),
    single=figures_1974(*sweep(100_000, 8, 19.7, 2)),
    cut=ct.rates(*sweep(1000, 8, 19.7, 2), "1974"),
    fortran=np.frombuffer(pages, np.uint8),
)
