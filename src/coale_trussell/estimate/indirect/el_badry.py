"""Mean parities, with El-Badry's (1961) correction for women whose parity is not stated.

Enumerators often leave a blank for "no children". Let U be the share of an age group that is not
stated, and Z the share that is recorded as childless. If a share beta is truly unknown at every
age, and a constant share of the childless is left blank, then

    U = beta + gamma Z,

and the mean parity of N women with C stated children is C / (N (1 - beta)).
"""

from typing import NamedTuple

import numpy as np

from ...choices import NotStated
from ...common import Flags, Floats, InputError
from ...observed.parity_counts import ParityCounts

FEW = 0.02  # of the women at every age, below which the correction is not worth making
LEAST_R_SQUARED = 0.9  # it is 0.9994 in Kenya's census of 1989, and 0.07 in Cambodia's of 2008
FEWEST_POINTS = 4


class Line(NamedTuple):
    beta: float = np.nan
    gamma: float = np.nan
    r_squared: float = np.nan

    @property
    def fits(self) -> bool:
        return self.gamma > 0 and self.r_squared >= LEAST_R_SQUARED and self.beta > -FEW


class MeanParities(NamedTuple):
    """`lowest` takes the women who are not stated as childless, and `highest` leaves them out."""

    treatment: NotStated
    parity: Floats
    lowest: Floats
    highest: Floats
    line: Line
    warning: str


def fertile(counts: ParityCounts) -> Flags:
    return (counts.start >= 15) & (counts.end <= 50)


def shares(counts: ParityCounts) -> tuple[Floats, Floats]:
    """Return Z and U."""
    childless = np.nan if counts.childless is None else counts.childless
    return childless / counts.women, counts.not_stated / counts.women


def _line(z: Floats, u: Floats) -> Line:
    if z.size < FEWEST_POINTS or not np.ptp(z) > 0:
        return Line()
    gamma, beta = np.polyfit(z, u, 1)
    return Line(beta, gamma, np.corrcoef(z, u)[0, 1] ** 2 if np.ptp(u) > 0 else np.nan)


def mean_parities(counts: ParityCounts, asked: NotStated | None) -> MeanParities:
    z, u = shares(counts)
    used = fertile(counts)
    line, are_few = _line(z[used], u[used]), bool((u[used] < FEW).all())
    if asked == "el-badry" and np.isnan(line.beta):
        raise InputError(
            f"El-Badry's correction needs the childless women of {FEWEST_POINTS} or more age "
            "groups within 15-49; give --not-stated omit or --not-stated childless"
        )
    treatment = asked or ("el-badry" if line.fits and not are_few else "omit")
    unknown = {"omit": u, "childless": 0, "el-badry": np.clip(line.beta, 0, u.max())}[treatment]
    lowest = counts.children / counts.women
    parity, highest = lowest / (1 - unknown), lowest / (1 - u)

    warning = ""
    if not (line.fits or are_few) and asked in (None, "el-badry"):
        i = int(np.where(used, u, -1).argmax())
        why = "El-Badry's line does not fit"
        if np.isnan(line.beta):
            why = "the table has too little for El-Badry's correction"
        warning = (
            f"parity is not stated for {u[i]:.1%} of the women aged {counts.labels[i]}, and {why}. "
            f"Their mean parity is {lowest[i]:.4f} if those women are childless, and "
            f"{highest[i]:.4f} if they are left out. `mean-parities` chooses with --not-stated"
        )
    return MeanParities(treatment, parity, lowest, highest, line, warning)
