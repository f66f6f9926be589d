"""Least squares for any model."""

import numpy as np

from ...common import Flags, Floats, Ints
from ...curves.base import MIDPOINTS, Model
from ...model.compiled import kernel
from ...model.variants import YOUNGEST
from ...observed.populations import Observed
from ...solve.least_squares import Minima, best_minima, closest_shapes, scaled_to
from ..result import Estimate, relative_error, status

UNSEEN = 0.1  # of total fertility
FEW_BIRTHS = 300
POOR = 10  # per cent of relative error, beyond what chance gives
POOR_FIT = (
    f"the fit is poor, with an error above {POOR}%: try --model quadratic-spline or, for two "
    "humps, peristera-kostaki-2, or let `compare` rank them all"
)


def grouped(rates: Floats, observed: Observed) -> Floats:
    """Single-year rates at 10-59 averaged over the observed age groups."""
    inside = rates[..., observed.start[0] - YOUNGEST : observed.end[-1] - YOUNGEST]
    if inside.shape[-1] == observed.start.size:
        return inside
    return np.add.reduceat(inside, observed.start - observed.start[0], axis=-1) / observed.width


@kernel(fastmath={"reassoc", "contract"})
def _misfits(shapes: Floats, edges: Ints, values: Floats, rows: Ints, out: Floats) -> None:
    """`grouped`, `scaled_to` and the difference from the data, in one pass."""
    by_year = edges[-1] - edges[0] == out.shape[1]
    for i, row in enumerate(rows):
        shape, seen, gap = shapes[i, edges[0] :], values[row], out[i]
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


def starts_for(model: Model, observed: Observed) -> Floats:
    """Of shape (populations, tries, coordinates)."""
    trials = grouped(model.shape(model.starts.reshape(-1, len(model.bounds))), observed)
    return closest_shapes(
        observed.values / observed.values.max(axis=1, keepdims=True), trials, model.starts
    )


def mean_and_sd(shapes: Floats) -> tuple[Floats, Floats]:
    """Of age at childbearing, with Sheppard's correction."""
    shares = shapes / np.maximum(shapes.sum(axis=1, keepdims=True), 1e-300)
    mean = (shares * MIDPOINTS).sum(axis=1)
    variance = (shares * (MIDPOINTS - mean[:, None]) ** 2).sum(axis=1)
    return mean, np.sqrt(np.maximum(variance - 1 / 12, 0))


def described(
    model: Model, observed: Observed, found: Minima, tfr: Floats, doubts: dict[str, Flags]
) -> Estimate:
    """`curves` are single years 10-59."""
    shapes = model.shape(found.x)
    seen = grouped(shapes, observed)
    fitted, weight = (
        seen * tfr[:, None],
        observed.width * (observed.exposure is None or observed.exposure > 0),
    )
    error = relative_error(observed.values, fitted, weight)
    unseen = f"over {UNSEEN:.0%} of tfr lies outside the observed ages"
    doubts = {**model.doubts(found.x, shapes), unseen: seen @ observed.width < 1 - UNSEEN, **doubts}
    mean, sd = mean_and_sd(shapes)
    columns = {
        **model.parameters(found.x, tfr),
        "tfr": tfr,
        "relative_error": error,
        "sum_of_squares": ((fitted - observed.values) ** 2 * (weight > 0)).sum(axis=1),
        **status(
            found, list(model.bounds), doubts | {POOR_FIT: error > POOR + 1.5 * noise(observed)}
        ),
        "mean_age": mean,
        "sd_age": sd,
    }
    return Estimate(columns, fitted, shapes * tfr[:, None])


def noise(observed: Observed) -> Floats:
    """The relative error, in per cent, that chance alone gives to these counts."""
    if observed.exposure is None:
        return np.zeros(len(observed))
    variance = observed.values / np.maximum(observed.exposure, 1e-300)
    return 100 * np.sqrt(2 / np.pi * variance) @ observed.width / observed.total


def fit_curve(model: Model, observed: Observed) -> Estimate:
    values = observed.values
    pattern = np.ascontiguousarray(values / values.max(axis=1, keepdims=True))
    edges = np.append(observed.start, observed.end[-1]) - YOUNGEST

    def residuals(x: Floats, rows: Ints) -> Floats:
        out = np.empty((len(x), observed.start.size))
        _misfits(np.ascontiguousarray(model.shape(x)), edges, pattern, rows, out)
        return out

    lower, upper = zip(*model.bounds.values(), strict=True)
    starts = starts_for(model, observed)
    if np.isin(np.arange(15, 46), observed.start).all():
        starts = starts[:, : model.regions_by_year]
    found = best_minima(residuals, starts, lower, upper)
    tfr = scaled_to(values, grouped(model.shape(found.x), observed))
    births = np.inf if observed.exposure is None else (values * observed.exposure).sum(axis=1)
    few = f"on under {FEW_BIRTHS} births, least squares makes tfr too low: use --method poisson"
    return described(
        model, observed, found, tfr, {few: np.full(len(observed), births < FEW_BIRTHS)}
    )
