"""How far a model's rates are from the observed ones."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ..array_types import Flags, Floats, Ints
from ..model.variants import YOUNGEST

if TYPE_CHECKING:
    from .populations import Observed

FEW_BIRTHS = 300  # below which least squares gives too low a total
POOR = 10  # per cent of relative error, beyond what chance gives
POOR_FIT = f"the fit is poor, with an error above {POOR}%"


def grouped(rates: Floats, observed: Observed) -> Floats:
    """Average single-year rates at 10-59 over the observed age groups."""
    inside = rates[..., observed.start[0] - YOUNGEST : observed.end[-1] - YOUNGEST]
    if inside.shape[-1] == observed.start.size:
        return inside
    return np.add.reduceat(inside, observed.start - observed.start[0], axis=-1) / observed.width


def relative_error(observed: Floats, fitted: Floats, width: Ints | int = 1) -> Floats:
    """Return misplaced births as a per cent of all births: Schmertmann's (2003) equation 16."""
    return 100 * (np.abs(fitted - observed) * width).sum(axis=-1) / (observed * width).sum(axis=-1)


def _noise(observed: Observed) -> Floats:
    """Return the relative error, in per cent, that chance alone gives to these counts."""
    if observed.exposure is None:
        return np.zeros(len(observed))
    variance = observed.values / np.maximum(observed.exposure, 1e-300)
    return 100 * np.sqrt(2 / np.pi * variance) @ observed.width / observed.total


def worst_tolerable(observed: Observed) -> Floats:
    """Return the relative error above which a fit is poor."""
    return POOR + 1.5 * _noise(observed)


def have_few_births(observed: Observed) -> Flags:
    """Mark the populations whose births were counted, and are too few for least squares."""
    if observed.exposure is None:
        return np.zeros(len(observed), bool)
    return (observed.values * observed.exposure).sum(axis=1).round(6) < FEW_BIRTHS
