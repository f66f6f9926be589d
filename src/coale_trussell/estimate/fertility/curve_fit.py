"""Least squares for any model."""

import numpy as np

from ...common import Flags, Floats, Ints
from ...curves.base import MIDPOINTS, Model
from ...model.compiled import kernel
from ...model.variants import YOUNGEST
from ...observed.populations import Observed
from ...solve.least_squares import Minima, best_minima, closest_shapes, scaled_to
from ..found import Found, relative_error, status

UNSEEN = 0.1  # of total fertility
FEW_BIRTHS = 300
POOR = 10  # per cent of relative error, beyond what chance gives
POOR_FIT = (
    f"the fit is poor, with an error above {POOR}%: try --model quadratic-spline or, for two "
    "humps, peristera-kostaki-2, or let `compare` rank them all"
)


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


def starts_for(model: Model, like: Observed) -> Floats:
    """Of shape (populations, tries, coordinates)."""
    trials = grouped(model.shape(model.starts.reshape(-1, len(model.bounds))), like)
    return closest_shapes(
        like.values / like.values.max(axis=1, keepdims=True), trials, model.starts
    )


def mean_and_sd(shapes: Floats) -> tuple[Floats, Floats]:
    """Of age at childbearing, with Sheppard's correction."""
    shares = shapes / np.maximum(shapes.sum(axis=1, keepdims=True), 1e-300)
    mean = (shares * MIDPOINTS).sum(axis=1)
    variance = (shares * (MIDPOINTS - mean[:, None]) ** 2).sum(axis=1)
    return mean, np.sqrt(np.maximum(variance - 1 / 12, 0))


def described(
    model: Model, like: Observed, found: Minima, tfr: Floats, doubts: dict[str, Flags]
) -> Found:
    """`curves` are single years 10-59."""
    shapes = model.shape(found.x)
    seen = grouped(shapes, like)
    fitted, weight = seen * tfr[:, None], like.width * (like.exposure is None or like.exposure > 0)
    error = relative_error(like.values, fitted, weight)
    unseen = f"over {UNSEEN:.0%} of tfr lies outside the observed ages"
    doubts = {**model.doubts(found.x, shapes), unseen: seen @ like.width < 1 - UNSEEN, **doubts}
    mean, sd = mean_and_sd(shapes)
    columns = {
        **model.parameters(found.x, tfr),
        "tfr": tfr,
        "relative_error": error,
        "sum_of_squares": ((fitted - like.values) ** 2 * (weight > 0)).sum(axis=1),
        **status(found, list(model.bounds), doubts | {POOR_FIT: error > POOR + 1.5 * noise(like)}),
        "mean_age": mean,
        "sd_age": sd,
    }
    return Found(columns, fitted, shapes * tfr[:, None])


def noise(like: Observed) -> Floats:
    """The relative error, in per cent, that chance alone gives to these counts."""
    if like.exposure is None:
        return np.zeros(len(like))
    variance = like.values / np.maximum(like.exposure, 1e-300)
    return 100 * np.sqrt(2 / np.pi * variance) @ like.width / like.total


def fit_curve(model: Model, like: Observed) -> Found:
    observed = like.values
    pattern = np.ascontiguousarray(observed / observed.max(axis=1, keepdims=True))
    edges = np.append(like.start, like.end[-1]) - YOUNGEST

    def residuals(x: Floats, rows: Ints) -> Floats:
        out = np.empty((len(x), like.start.size))
        _misfits(np.ascontiguousarray(model.shape(x)), edges, pattern, rows, out)
        return out

    lower, upper = zip(*model.bounds.values(), strict=True)
    starts = starts_for(model, like)
    if np.isin(np.arange(15, 46), like.start).all():
        starts = starts[:, : model.regions_by_year]
    found = best_minima(residuals, starts, lower, upper)
    tfr = scaled_to(observed, grouped(model.shape(found.x), like))
    births = np.inf if like.exposure is None else (observed * like.exposure).sum(axis=1)
    few = f"on under {FEW_BIRTHS} births, least squares makes tfr too low: use --method poisson"
    return described(model, like, found, tfr, {few: np.full(len(like), births < FEW_BIRTHS)})
