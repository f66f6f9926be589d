"""Least squares for any model."""

import numpy as np

from ...common import Floats, Ints
from ...curves.base import Model
from ...model.variants import YOUNGEST
from ...observed.populations import Observed
from ...solve.least_squares import best_minima, closest_shapes, scaled_to
from ..found import Found, relative_error, status

UNSEEN = 0.1  # of total fertility


def grouped(rates: Floats, like: Observed) -> Floats:
    """Single-year rates at 10-59 averaged over the observed age groups."""
    inside = rates[..., like.start[0] - YOUNGEST : like.end[-1] - YOUNGEST]
    if inside.shape[-1] == like.start.size:
        return inside
    return np.add.reduceat(inside, like.start - like.start[0], axis=-1) / like.width


def groups_needed(model: Model) -> int:
    """More than it has parameters, the level included."""
    return len(model.bounds) + 2


def fit_curve(model: Model, like: Observed) -> Found:
    """`curves` are single years 10-59."""
    observed = like.values
    pattern = observed / observed.max(axis=1, keepdims=True)

    def residuals(x: Floats, rows: Ints) -> Floats:
        shapes, seen = grouped(model.shape(x), like), pattern[rows]
        return shapes * scaled_to(seen, shapes)[:, None] - seen

    trials = grouped(model.shape(model.starts.reshape(-1, len(model.bounds))), like)
    lower, upper = zip(*model.bounds.values(), strict=True)
    found = best_minima(residuals, closest_shapes(pattern, trials, model.starts), lower, upper)

    shapes = model.shape(found.x)
    seen = grouped(shapes, like)
    tfr = scaled_to(observed, seen)
    fitted = seen * tfr[:, None]
    unseen = f"over {UNSEEN:.0%} of tfr lies outside the observed ages"
    doubts = {**model.doubts(found.x, shapes), unseen: seen @ like.width < 1 - UNSEEN}
    columns = {
        **model.parameters(found.x, tfr),
        "tfr": tfr,
        "relative_error": relative_error(observed, fitted, like.width),
        "sum_of_squares": ((fitted - observed) ** 2).sum(axis=1),
        **status(found, list(model.bounds), doubts),
    }
    return Found(columns, fitted, shapes * tfr[:, None])
