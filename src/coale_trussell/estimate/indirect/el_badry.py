"""Mean parities, with El-Badry's (1961) correction for women whose parity is not stated.

Enumerators often leave a blank for "no children". Let U be the share of an age group that is not
stated, and Z the share that is recorded as childless. If a share beta is truly unknown at every
age, and a constant share of the childless is left blank, then

    U = beta + gamma Z,

and the mean parity of N women with C stated children is C / (N (1 - beta)). That holds only at
the ages to which the line is fitted, 15-49; at other ages those women are left out. If only the
ever-married were asked, U and Z are shares of those, and N is all the women.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...array_types import Flags, Floats
from ...choices import NotStated
from ...model.measures import ratio
from ...observed.parity_counts import ParityCounts
from ...observed.populations import PopulationError

FEW = 0.02  # of the women at every age, below which the correction is not worth making
LEAST_R_SQUARED = 0.9  # it is 0.9994 in Kenya's census of 1989, and 0.07 in Cambodia's of 2008
FEWEST_POINTS = 4
# What an open class may add to the children who were counted. Up to this share, the error of a mean
# from age 35 was about 2% at most, on the censuses of Kenya and Cambodia.
MOST_ESTIMATED = 0.1
NO_LINE = (
    f"El-Badry's correction needs the childless women of {FEWEST_POINTS} or more age groups within "
    "15-49; give --not-stated omit or --not-stated childless"
)


class Lines(NamedTuple):
    """El-Badry's line for each population. Its figures are NaN where there is none."""

    beta: Floats
    gamma: Floats
    r_squared: Floats

    @property
    def fit(self) -> Flags:
        """Whether each line rises, and is close enough to its points to be used."""
        return (self.gamma > 0) & (self.r_squared >= LEAST_R_SQUARED) & (self.beta > -FEW)


class MeanParities(NamedTuple):
    """The mean parities of some populations, and how those who are not stated were treated.

    `lowest` takes those women as childless, and `highest` leaves them out. The treatment is
    `in_doubt` where they are many and the line does not fit. A mean is NaN if too much of it would
    rest on an open class.
    """

    treatment: NDArray[np.str_]
    parity: Floats
    lowest: Floats
    highest: Floats
    lines: Lines
    in_doubt: Flags


def fertile(counts: ParityCounts) -> Flags:
    """Mark the age groups within 15-49."""
    return (counts.ages.start >= 15) & (counts.ages.end <= 50)


def shares(counts: ParityCounts) -> tuple[Floats, Floats]:
    """Return Z and U."""
    childless = np.nan if counts.childless is None else counts.childless
    return childless / counts.women, counts.not_stated / counts.women


def _lines(z: Floats, u: Floats) -> Lines:
    """Fit U = beta + gamma Z to each row, by least squares."""
    if z.shape[1] < FEWEST_POINTS:
        return Lines(*np.full((3, len(z)), np.nan))
    mean_z, mean_u = z.mean(axis=1), u.mean(axis=1)
    dz, du = z - mean_z[:, None], u - mean_u[:, None]
    covariance = (dz * du).sum(axis=1)
    variance_z = np.where(np.ptp(z, axis=1) > 0, (dz**2).sum(axis=1), np.nan)
    variance_u = np.where(np.ptp(u, axis=1) > 0, (du**2).sum(axis=1), np.nan)
    gamma = covariance / variance_z
    return Lines(mean_u - gamma * mean_z, gamma, ratio(covariance**2, variance_z * variance_u))


def mean_parities(counts: ParityCounts, asked: NotStated | None) -> MeanParities:
    """Compute the mean parities, by the treatment that is asked for or the one that suits."""
    z, u = shares(counts)
    used = fertile(counts)
    lines = _lines(z[:, used], u[:, used])
    are_few = (u[:, used] < FEW).all(axis=1)
    if asked == "el-badry" and np.isnan(lines.beta).any():
        raise PopulationError(dict.fromkeys(np.flatnonzero(np.isnan(lines.beta)).tolist(), NO_LINE))
    suitable = np.where(lines.fit & ~are_few, "el-badry", "omit")
    treatment = np.full(len(counts), asked) if asked else suitable
    beta = np.where(used, lines.beta.clip(0, u[:, used].max(axis=1, initial=0))[:, None], u)
    unknown = np.select([treatment[:, None] == x for x in ("omit", "el-badry")], [u, beta], 0)
    estimated = counts.beyond_open_class
    children = counts.children + estimated
    lowest = np.where(
        estimated > MOST_ESTIMATED * counts.children, np.nan, children / counts.all_women
    )
    in_doubt = ~(lines.fit | are_few) & (asked in (None, "el-badry"))
    return MeanParities(
        treatment, lowest / (1 - unknown), lowest, lowest / (1 - u), lines, in_doubt
    )
