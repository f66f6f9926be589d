"""The Coale-McNeil (1972) curve of first marriage.

With t = exp(-RISE z), z = (age - a0) / k - LAG, the density is a gamma density in t of shape
DECAY / RISE, so everything about it has a closed form.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..arguments import check_finite
from ..array_types import Floats
from ..messages.errors import InputError
from ..model.standards import DECAY, LAG, RISE

_SHAPE = DECAY / RISE
MEAN_IN_K = float(LAG - special.digamma(_SHAPE) / RISE)  # 11.36
SD_IN_K = float(np.sqrt(special.polygamma(1, _SHAPE)) / RISE)  # 6.58


def _log_t(age: Floats, a0: Floats, k: Floats) -> Floats:
    return np.minimum(-RISE * ((age - a0) / k - LAG), 50)  # beyond 50, all is zero anyway


def share_married(age: Floats, a0: Floats, k: Floats) -> Floats:
    """Return G(a) for C = 1, without checking the arguments."""
    return special.gammaincc(_SHAPE, np.exp(_log_t(age, a0, k)))


@dataclass(frozen=True, eq=False)
class CoaleMcNeil:
    """The Coale-McNeil curve of first marriage in a cohort.

    The parameters, and the ages given to the methods, may be arrays. They are broadcast together.

    Parameters
    ----------
    a0 : float or array
        The age in years at which marriage begins. Only 0.1% of first marriages come before it.
    k : float or array
        The time scale of marriage: the number of years that match one year of the Swedish standard.
    C : float or array, default 1
        The proportion of women who ever marry.

    Attributes
    ----------
    mean, sd : float or ndarray
        The mean and the standard deviation of the age at first marriage, in years.
    smam : float or ndarray
        The singulate mean age at marriage.

    References
    ----------
    Coale and McNeil (1972), Journal of the American Statistical Association 67, 743-749.

    Examples
    --------
    The paper gives the mean age as a0 + 11.36 k.

    >>> import coale_trussell as ct
    >>> round(float(ct.CoaleMcNeil(a0=14, k=1).mean), 2)
    25.36
    """

    a0: ArrayLike
    k: ArrayLike
    C: ArrayLike = 1.0

    def __post_init__(self) -> None:
        self._arrays()

    def _arrays(self) -> tuple[Floats, Floats, Floats]:
        return (
            check_finite("a0", self.a0),
            check_finite("k", self.k, above=0),
            check_finite("C", self.C, above=0),
        )

    @classmethod
    def from_moments(cls, mean: ArrayLike, sd: ArrayLike, C: ArrayLike = 1.0) -> CoaleMcNeil:
        """Make the curve that has this mean and standard deviation of age at first marriage."""
        k = check_finite("sd", sd, above=0) / SD_IN_K
        return cls(check_finite("mean", mean) - MEAN_IN_K * k, k, C)

    @property
    def mean(self) -> Floats:
        """The mean age at first marriage, which is a0 + 11.36 k."""
        a0, k, _ = self._arrays()
        return a0 + MEAN_IN_K * k

    @property
    def sd(self) -> Floats:
        """The standard deviation of the age at first marriage, which is 6.58 k."""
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
        """Return first marriages per woman of the cohort per year, at exact ages."""
        a0, k, c = self._arrays()
        log_t = _log_t(check_finite("age", age), a0, k)
        return c * RISE / (k * special.gamma(_SHAPE)) * np.exp(_SHAPE * log_t - np.exp(log_t))

    def ever_married(self, age: ArrayLike) -> Floats:
        """Return the proportion ever married at exact ages, an incomplete gamma function."""
        a0, k, c = self._arrays()
        return c * share_married(check_finite("age", age), a0, k)

    def quantile(self, p: ArrayLike) -> Floats:
        """Return the age by which a share `p` of those who ever marry have done so."""
        a0, k, _ = self._arrays()
        t = special.gammainccinv(_SHAPE, check_finite("p", p, above=0, below=1))
        return a0 + k * (LAG - np.log(t) / RISE)
