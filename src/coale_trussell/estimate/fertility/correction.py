"""What the models miss of real single-year schedules, learnt from a collection of them.

First the models' curve is averaged with a regression of the square roots of the single years on
those of the groups, which is a calibration like that of Schmertmann's spline. Then it is multiplied
by a sum of bell-shaped weights on typical five-year patterns, each with a log ratio of true to
graduated rates by age. Far from every such pattern, both fade to nothing.
"""

from functools import cache
from typing import NamedTuple, Self

import numpy as np

from ...array_types import Floats
from ...paths import data_file
from .bending import bend

STORED = "graduation.csv"
AGES = range(15, 50)
GROUPS = range(15, 50, 5)
WIDTH = np.full(len(GROUPS), 5)
PATTERNS = 24
_SOFTENING = 2e-4  # of total fertility: keeps near-empty ages from ruling the log ratios


class Settings(NamedTuple):
    """The constants that control how the correction is learnt and applied."""

    regression: float = 0.35  # its weight against the models
    radius: float = 0.1  # of a pattern, in the square roots of the seven groups' shares
    ridge: float = 10.0
    smoothing: float = 0.5  # of the regression along the ages, by Whittaker's third differences


def _pattern(groups: Floats) -> Floats:
    return np.sqrt(groups / np.maximum(groups.sum(axis=1, keepdims=True), 1e-300))


class Correction(NamedTuple):
    """The correction of a graduation that was learnt from real schedules.

    Each row is a schedule. Curves are of ages 15-49, and groups are their seven mean rates.
    """

    centres: Floats
    log_ratios: Floats
    slopes: Floats
    settings: Settings = Settings()

    def _closeness(self, groups: Floats) -> Floats:
        gaps = _pattern(groups)[:, None] - self.centres
        return np.exp(-(gaps**2).sum(axis=2) / (2 * self.settings.radius**2))

    def applied(self, curves: Floats, groups: Floats) -> Floats:
        """Blend the models' curves with the regression, and correct them by nearby patterns."""
        closeness = self._closeness(groups)
        weight = self.settings.regression * np.minimum(4 * closeness.sum(axis=1, keepdims=True), 1)
        regressed = np.einsum("ng,ga->na", np.sqrt(groups), self.slopes).clip(min=0) ** 2
        factors = np.exp(np.einsum("nc,ca->na", closeness, self.log_ratios))
        return ((1 - weight) * curves + weight * regressed) * factors

    @classmethod
    def learn(cls, curves: Floats, true: Floats, settings: Settings) -> Self:
        """Learn the patterns, the regression and the ratios from curves and the `true` rates."""
        from scipy.cluster.vq import kmeans2

        curves, true = (x / true.sum(axis=1, keepdims=True) for x in (curves, true))
        groups = true.reshape(len(true), -1, 5).mean(axis=2)
        patterns = _pattern(groups)
        by_lateness = np.argsort(patterns @ np.arange(len(GROUPS)), kind="stable")
        first = [part.mean(axis=0) for part in np.array_split(patterns[by_lateness], PATTERNS)]
        centres = kmeans2(patterns, np.array(first), iter=30, minit="matrix")[0]
        slopes = np.linalg.lstsq(np.sqrt(groups), np.sqrt(true))[0]
        third = np.diff(np.eye(len(AGES)), 3, axis=0)
        smoother = np.linalg.inv(np.eye(len(AGES)) + settings.smoothing * third.T @ third)
        slopes = slopes @ smoother
        plain = cls(centres, np.zeros((PATTERNS, len(AGES))), slopes, settings)
        graduated = bend(plain.applied(curves, groups), groups, WIDTH)
        x = plain._closeness(groups)
        y = np.log((true + _SOFTENING) / (graduated + _SOFTENING))
        # A schedule that is mostly noise counts for less.
        trust = 1 / np.abs(graduated - true).sum(axis=1, keepdims=True).clip(min=0.01)
        weighted = (x * trust / trust.mean()).T
        ratios = np.linalg.solve(weighted @ x + settings.ridge * np.eye(PATTERNS), weighted @ y)
        return plain._replace(log_ratios=ratios)


@cache
def shipped_correction() -> Correction:
    """Load the correction that comes with the package."""
    stored = np.loadtxt(data_file(STORED), delimiter=",")
    patterns, by_age = stored[:, : len(GROUPS)], stored[:, len(GROUPS) :]
    return Correction(patterns[:PATTERNS], by_age[:PATTERNS], by_age[PATTERNS:])
