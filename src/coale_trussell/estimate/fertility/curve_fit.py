"""Least squares for any model."""

import numpy as np

from ...common import Floats, Ints
from ...curves.base import Model
from ...model.compiled import kernel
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


@kernel(fastmath={"reassoc", "contract"})
def _misfits(shapes: Floats, edges: Ints, observed: Floats, rows: Ints, out: Floats) -> None:
    """`grouped`, `scaled_to` and the difference from the data, in one pass."""
    by_year = edges[-1] - edges[0] == out.shape[1]
    for i, row in enumerate(rows):
        shape, seen, gap = shapes[i, edges[0] :], observed[row], out[i]
        if by_year:
            for g in range(gap.size):
                gap[g] = shape[g]
        else:
            for g in range(gap.size):
                total = 0.0
                for year in range(edges[g], edges[g + 1]):
                    total += shapes[i, year]
                gap[g] = total / (edges[g + 1] - edges[g])
        size = product = 0.0
        for g in range(gap.size):
            size += gap[g] * gap[g]
            product += gap[g] * seen[g]
        level = product / size if size > 1e-100 else 0.0
        for g in range(gap.size):
            gap[g] = gap[g] * level - seen[g]


def groups_needed(model: Model) -> int:
    """More than it has parameters, the level included."""
    return len(model.bounds) + 2


def fit_curve(model: Model, like: Observed) -> Found:
    """`curves` are single years 10-59."""
    observed = like.values
    pattern = np.ascontiguousarray(observed / observed.max(axis=1, keepdims=True))
    edges = np.append(like.start, like.end[-1]) - YOUNGEST

    def residuals(x: Floats, rows: Ints) -> Floats:
        out = np.empty((len(x), like.start.size))
        _misfits(np.ascontiguousarray(model.shape(x)), edges, pattern, rows, out)
        return out

    trials = grouped(model.shape(model.starts.reshape(-1, len(model.bounds))), like)
    lower, upper = zip(*model.bounds.values(), strict=True)
    starts = closest_shapes(pattern, trials, model.starts)
    if np.isin(np.arange(15, 46), like.start).all():
        starts = starts[:, : model.regions_by_year]
    found = best_minima(residuals, starts, lower, upper)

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
