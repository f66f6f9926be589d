"""What the models miss of real single-year schedules, learnt from a collection of them.

The correction is a sum of bell-shaped weights on typical five-year patterns, each with a log ratio
of true to graduated rates by age. Far from every such pattern it fades to nothing.
"""

from functools import cache
from typing import NamedTuple, Self

import numpy as np

from ...common import Floats, data_file

STORED = "graduation.csv"
AGES, GROUPS = range(15, 50), range(15, 50, 5)
LABELS = [f"{age}-{age + 4}" for age in GROUPS]
PATTERNS = 24
RADIUS = 0.1  # in the square roots of the seven groups' shares
RIDGE = 3.0
_SOFTENING = 2e-4  # of total fertility: keeps near-empty ages from ruling the log ratios


def _pattern(rates: Floats) -> Floats:
    groups = rates.reshape(len(rates), len(GROUPS), 5).sum(axis=2)
    return np.sqrt(groups / np.maximum(groups.sum(axis=1, keepdims=True), 1e-300))


def _closeness(rates: Floats, centres: Floats) -> Floats:
    gaps = _pattern(rates)[:, None] - centres
    return np.exp(-(gaps**2).sum(axis=2) / (2 * RADIUS**2))


class Correction(NamedTuple):
    """Rates are those of ages 15-49, a row a schedule."""

    centres: Floats
    log_ratios: Floats

    @classmethod
    def learn(cls, graduated: Floats, true: Floats) -> Self:
        from scipy.cluster.vq import kmeans2

        patterns = _pattern(graduated)
        by_lateness = np.argsort(patterns @ np.arange(len(GROUPS)), kind="stable")
        first = [part.mean(axis=0) for part in np.array_split(patterns[by_lateness], PATTERNS)]
        centres = kmeans2(patterns, np.array(first), iter=50, minit="matrix")[0]
        soft = _SOFTENING * true.sum(axis=1, keepdims=True)
        x, y = _closeness(graduated, centres), np.log((true + soft) / (graduated + soft))
        return cls(centres, np.linalg.solve(x.T @ x + RIDGE * np.eye(PATTERNS), x.T @ y))

    def factors(self, graduated: Floats) -> Floats:
        closeness = _closeness(graduated, self.centres)
        return np.exp(np.einsum("nc,ca->na", closeness, self.log_ratios))


@cache
def shipped_correction() -> Correction:
    stored = np.loadtxt(data_file(STORED), delimiter=",")
    return Correction(stored[:, : len(GROUPS)], stored[:, len(GROUPS) :])
