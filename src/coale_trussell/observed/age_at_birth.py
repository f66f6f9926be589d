"""Moving rates to the mother's age at the birth, from an age that was taken later.

Ages reached in the year are on average half a year later. Ages at a survey, for the births of the
last y years, are y / 2 later. With C the cumulated rates, the births before exact age x are

    C(x + shift),

which is interpolated by monotone cubics, so that no rate can be negative.
"""

import numpy as np

from ..array_types import Floats, Ints


def moved_to_age_at_birth(rates: Floats, shifts: Floats, edges: Ints | None = None) -> Floats:
    """Move each row of rates back by its shift in years, and keep its total.

    The rates are of single years, or of the groups between the exact ages `edges`. The births that
    would fall before the first age are counted at that age.
    """
    from scipy.interpolate import PchipInterpolator

    edges = np.arange(rates.shape[1] + 1) if edges is None else edges
    widths = np.diff(edges)
    cumulated = np.pad((rates * widths).cumsum(axis=1), ((0, 0), (1, 0)))
    moved = np.empty_like(rates)
    for shift in np.unique(shifts):
        rows = shifts == shift
        later = np.minimum(edges[1:] + shift, edges[-1])
        moved[rows] = np.diff(PchipInterpolator(edges, cumulated[rows], axis=1)(later), prepend=0)
    return moved.clip(min=0) / widths
