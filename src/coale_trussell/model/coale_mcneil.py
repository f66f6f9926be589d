"""The Coale-McNeil (1972) curve of first marriage.

With t = exp(-RISE z), z = (age - a0) / k - LAG, the density is a gamma density in t of shape
DECAY / RISE, so everything about it has a closed form.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..common import Floats, InputError, finite
from .standards import DECAY, LAG, RISE

_SHAPE = DECAY / RISE
MEAN_IN_K = float(LAG - special.digamma(_SHAPE) / RISE)  # 11.36
SD_IN_K = float(np.sqrt(special.polygamma(1, _SHAPE)) / RISE)  # 6.58


def _log_t(age: Floats, a0: Floats, k: Floats) -> Floats:
    return np.minimum(-RISE * ((age - a0) / k - LAG), 50)  # beyond 50, all is zero anyway


def share_married(age: Floats, a0: Floats, k: Floats) -> Floats:
    """G for C = 1, unchecked."""
    return special.gammaincc(_SHAPE, np.exp(_log_t(age, a0, k)))


@dataclass(frozen=True, eq=False)
class CoaleMcNeil:
    """First marriage in a cohort. Parameters and ages may be arrays; they broadcast.

    Parameters
    ----------
    a0
        The age at which marriage begins in earnest; 0.1% of marriages come before it.
    k
        Years that match one year of the Swedish standard.
    C
        The proportion who ever marry.
    """

    a0: ArrayLike
    k: ArrayLike
    C: ArrayLike = 1.0

    def __post_init__(self) -> None:
        self._arrays()

    def _arrays(self) -> tuple[Floats, Floats, Floats]:
        return finite("a0", self.a0), finite("k", self.k, above=0), finite("C", self.C, above=0)

    @classmethod
    def from_moments(cls, mean: ArrayLike, sd: ArrayLike, C: ArrayLike = 1.0) -> CoaleMcNeil:
        """The curve with this mean and standard deviation of age at first marriage."""
        k = finite("sd", sd, above=0) / SD_IN_K
        return cls(finite("mean", mean) - MEAN_IN_K * k, k, C)

    @property
    def mean(self) -> Floats:
        """Mean age at first marriage, a0 + 11.36 k."""
        a0, k, _ = self._arrays()
        return a0 + MEAN_IN_K * k

    @property
    def sd(self) -> Floats:
        """Its standard deviation, 6.58 k."""
        return SD_IN_K * self._arrays()[1]

    @property
    def smam(self) -> Floats:
        """The singulate mean age at marriage: years spent single by those who marry by 50."""
        a0, k, _ = self._arrays()
        first = np.maximum(a0 - 4 * k, 0)  # G is below 1e-8 here
        last = np.minimum(a0 + 100 * k, 50)  # and within 1e-7 of its limit here
        nodes, weights = special.roots_sh_legendre(96)
        ages = first[..., None] + (last - first)[..., None] * nodes
        married = share_married(ages, a0[..., None], k[..., None]) @ weights
        by_50 = share_married(np.array(50.0), a0, k)
        if not by_50.all():
            raise InputError("nobody marries by age 50, so there is no singulate mean age")
        return last - (last - first) * married / by_50

    def density(self, age: ArrayLike) -> Floats:
        """First marriages a year per woman of the cohort, at exact ages."""
        a0, k, c = self._arrays()
        log_t = _log_t(finite("age", age), a0, k)
        return c * RISE / (k * special.gamma(_SHAPE)) * np.exp(_SHAPE * log_t - np.exp(log_t))

    def ever_married(self, age: ArrayLike) -> Floats:
        """The proportion ever married at exact ages: an incomplete gamma function."""
        a0, k, c = self._arrays()
        return c * share_married(finite("age", age), a0, k)

    def quantile(self, p: ArrayLike) -> Floats:
        """The age by which a share `p` of those who ever marry have done so."""
        a0, k, _ = self._arrays()
        t = special.gammainccinv(_SHAPE, finite("p", p, above=0, below=1))
        return a0 + k * (LAG - np.log(t) / RISE)
