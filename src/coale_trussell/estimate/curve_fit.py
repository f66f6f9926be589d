"""Least squares for any model, on populations that have been read."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..common import Floats, Ints
from ..io.fertility import YOUNGEST
from ..io.population import Batch, Population
from ..least_squares import best_minima, closest_shapes, scaled_to
from .batches import gathered, status
from .models.base import Model
from .results import relative_error

UNSEEN = 0.1  # of total fertility


class Fits(NamedTuple):
    table: pd.DataFrame
    rates: Floats  # single years 10-59, a row a population


def grouped(rates: Floats, like: Population) -> Floats:
    """Single-year rates at 10-59 averaged over a population's age groups."""
    inside = rates[..., like.start[0] - YOUNGEST : like.end[-1] - YOUNGEST]
    if inside.shape[-1] == like.start.size:
        return inside
    return np.add.reduceat(inside, like.start - like.start[0], axis=-1) / like.width


def require_groups(batch: Batch, models: Sequence[Model]) -> None:
    """There must be more groups than parameters, the level included."""
    largest = max(models, key=lambda model: len(model.bounds))
    batch.apply(lambda p: p.require(len(largest.bounds) + 2, f"model {largest.name}"))


def fit_alike(model: Model, populations: list[Population]) -> Fits:
    """Populations that share their age groups."""
    like, observed = populations[0], np.array([p.values for p in populations])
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
        "model": model.name,
        **model.parameters(found.x, tfr),
        "tfr": tfr,
        "relative_error": relative_error(observed, fitted, like.width),
        "sum_of_squares": ((fitted - observed) ** 2).sum(axis=1),
        **status(found, list(model.bounds), doubts),
    }
    return Fits(pd.DataFrame(columns), shapes * tfr[:, None])


def fit_batch(model: Model, batch: Batch) -> Fits:
    table, rates = gathered(batch, lambda populations: fit_alike(model, populations))
    return Fits(table, np.array(rates))
