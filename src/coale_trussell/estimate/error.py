"""How far a model's rates are from the observed ones."""

import numpy as np

from ..common import Floats, Ints
from ..model.variants import YOUNGEST
from ..observed.populations import Observed


def grouped(rates: Floats, observed: Observed) -> Floats:
    """Single-year rates at 10-59 averaged over the observed age groups."""
    inside = rates[..., observed.start[0] - YOUNGEST : observed.end[-1] - YOUNGEST]
    if inside.shape[-1] == observed.start.size:
        return inside
    return np.add.reduceat(inside, observed.start - observed.start[0], axis=-1) / observed.width


def relative_error(observed: Floats, fitted: Floats, width: Ints | int = 1) -> Floats:
    """Return misplaced births as a per cent of all births: Schmertmann's (2003) equation 16."""
    return 100 * (np.abs(fitted - observed) * width).sum(axis=-1) / (observed * width).sum(axis=-1)
