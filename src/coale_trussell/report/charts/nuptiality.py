"""The chart of `nuptiality`: the observed marriages and the Coale-McNeil curve."""

from collections.abc import Sequence

import numpy as np

from ...curves.coale_mcneil import CoaleMcNeil
from ...estimate.marriage.first_marriage import NAMES
from ...estimate.result import Fit, Solved
from ...observed.batch import Batch
from ...observed.populations import Observed, Quantity
from .batch import banded, fits_chart
from .parts import Chart, Trace, continued


def _curves(part: Observed, fit: Fit, i: int) -> list[Trace]:
    ages = np.linspace(min(part.start[0], 10), max(part.end[-1], 50), 200)
    a0, k, level = (fit.column(name)[i] for name in NAMES)
    if part.quantity is Quantity.BRIDES:  # of whom all marry at the ages observed
        level = 1 / np.ptp(CoaleMcNeil(a0, k).ever_married([part.start[0], part.end[-1]]))
    curve = CoaleMcNeil(a0, k, level)
    at = curve.ever_married if part.quantity is Quantity.EVER_MARRIED else curve.density
    margin = None
    if fit.margin is not None:
        observed_ages = ages[ages <= part.end[-1]]
        margin = np.interp(observed_ages, part.middle, fit.margin[i], left=np.nan, right=np.nan)
    within, *beyond = continued("Coale-McNeil", ages, at(ages), part.end[-1])
    return [banded(within.label, within.x, within.y, margin), *beyond]


def nuptiality_chart(batch: Batch, solved: Sequence[Solved[Fit]]) -> Chart:
    """Draw each population's marriages and fitted curve, or the estimates over time."""
    title = "First marriage by the Coale-McNeil curve"
    names = [
        name for name in (*NAMES, "mean") if np.isfinite(solved[0].estimate.column(name)).any()
    ]
    return fits_chart(title, batch, solved, _curves, names)
