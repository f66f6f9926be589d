"""Least squares for any model."""

from dataclasses import dataclass

import numpy as np

from ...array_types import Flags, Floats, Ints
from ...curves import model_named
from ...curves.model import MIDPOINTS, Model
from ...messages.errors import InputError
from ...messages.result_warnings import ResultWarning, WarningMasks
from ...model.compiled import kernel
from ...model.variants import YOUNGEST
from ...observed.fit_error import (
    FEW_BIRTHS,
    POOR_FIT,
    grouped,
    have_few_births,
    relative_error,
    worst_tolerable,
)
from ...observed.populations import Observed
from ...solve.least_squares import Minima, best_minima, closest_shapes, scaled_to
from ..result import Fit, status

UNSEEN = 0.1  # of total fertility


@dataclass(frozen=True, kw_only=True)
class CurveFit(Fit):
    """The fit of a model schedule to some populations.

    `single_years` are the fitted rates at ages 10-59. Their 95% Wald limits, if they have any, lie
    `single_year_margin` to either side.
    """

    single_years: Floats
    single_year_margin: Floats | None = None


@kernel(fastmath={"reassoc", "contract"})
def _misfits(shapes: Floats, edges: Ints, values: Floats, rows: Ints, out: Floats) -> None:
    """Fill `out` with the residuals of each shape at its best level.

    This does `grouped`, `scaled_to` and the difference from the data in one pass.
    """
    by_year = edges[-1] - edges[0] == out.shape[1]
    for i, row in enumerate(rows):
        shape = shapes[i, edges[0] :]
        seen = values[row]
        gap = out[i]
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
    """Return the fewest age groups to which a model can be fitted.

    A model needs more age groups than it has parameters, of which the level is one.
    """
    return len(model.bounds) + 2


def _are_telling(observed: Observed) -> Flags:
    """Mark the groups that reach into ages 15-49.

    The others have next to no births, and so say next to nothing about a model's parameters.
    """
    return (observed.end > 15) & (observed.start < 50)


def can_identify(observed: Observed, model: Model) -> bool:
    """Tell whether some rates have enough age groups for a model."""
    return bool(_are_telling(observed).sum() >= groups_needed(model))


def with_enough_groups(model: Model, observed: Observed, purpose: str = "") -> Observed:
    """Refuse the populations that have too few age groups for a model, or too few with women."""
    purpose = purpose or f"model {model.name}"
    needed = groups_needed(model)
    if not can_identify(observed, model):
        raise InputError(
            f"too few ages: {purpose} needs at least {needed} groups within ages 15-49, and there "
            f"are {_are_telling(observed).sum()}"
        )
    if observed.exposure is not None:
        few = (observed.exposure[:, _are_telling(observed)] > 0).sum(axis=1) < needed
        observed.refuse(few, f"too few ages: {purpose} needs exposure in {needed} groups")
    return observed


def _after_a_poor_fit(model: Model, observed: Observed) -> str:
    """Recommend only models that are more flexible than this one, and that the data identify."""
    spline, two_humps = model_named("quadratic-spline"), model_named("peristera-kostaki-2")
    ways = ["Check the data"]
    if model.name not in (spline.name, two_humps.name) and can_identify(observed, spline):
        ways.append(f"try --model {spline.name}")
    if model.name != two_humps.name and can_identify(observed, two_humps):
        ways.append(f"try --model {two_humps.name} if the rates have two humps")
    return ", or ".join([*ways, "let `compare` rank the models"])


def starts_for(model: Model, observed: Observed) -> Floats:
    """Choose the starting points of the search, by population, try and coordinate."""
    trials = grouped(model.shape(model.starts.reshape(-1, len(model.bounds))), observed)
    return closest_shapes(
        observed.values / observed.values.max(axis=1, keepdims=True), trials, model.starts
    )


def mean_and_sd(shapes: Floats) -> tuple[Floats, Floats]:
    """Return the mean and SD of the age at childbearing, with Sheppard's correction."""
    shares = shapes / np.maximum(shapes.sum(axis=1, keepdims=True), 1e-300)
    mean = (shares * MIDPOINTS).sum(axis=1)
    variance = (shares * (MIDPOINTS - mean[:, None]) ** 2).sum(axis=1)
    return mean, np.sqrt(np.maximum(variance - 1 / 12, 0))


def described(
    model: Model,
    observed: Observed,
    minima: Minima,
    tfr: Floats,
    warnings: WarningMasks,
    advise: bool = True,
) -> CurveFit:
    """Describe the fits that a search has found. Their warnings have advice only if `advise`."""
    shapes = model.shape(minima.x)
    in_groups = grouped(shapes, observed)
    fitted = in_groups * tfr[:, None]
    weight = (
        observed.width if observed.exposure is None else observed.width * (observed.exposure > 0)
    )
    error = relative_error(observed.values, fitted, weight)
    unseen = ResultWarning(f"over {UNSEEN:.0%} of total fertility lies outside the observed ages")
    too_few = ResultWarning("the data lack some of ages 15-44, so total fertility is extrapolated")
    poor = ResultWarning(POOR_FIT, _after_a_poor_fit(model, observed))
    warnings = {
        **model.warnings(minima.x, shapes),
        unseen: in_groups @ observed.width < 1 - UNSEEN,
        too_few: np.full(len(observed), not observed.covers_childbearing),
        **warnings,
        poor: error > worst_tolerable(observed),
    }
    if not advise:
        warnings = {ResultWarning(warning.text): holds for warning, holds in warnings.items()}
    mean, sd = mean_and_sd(shapes)
    columns = {
        **model.parameters(minima.x, tfr),
        "tfr": tfr,
        "relative_error": error,
        "sum_of_squares": ((fitted - observed.values) ** 2 * (weight > 0)).sum(axis=1),
        **status(minima, list(model.bounds), warnings),
        "mean_age": mean,
        "sd_age": sd,
    }
    return CurveFit(columns=columns, fitted=fitted, single_years=shapes * tfr[:, None])


def fit_curve(model: Model, observed: Observed, advise: bool = True) -> CurveFit:
    """Fit a model to each population by least squares, from several starting points."""
    values = observed.values
    pattern = np.ascontiguousarray(values / values.max(axis=1, keepdims=True))
    edges = observed.edges - YOUNGEST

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
    few = ResultWarning(
        f"with fewer than {FEW_BIRTHS} births, least squares makes total fertility too low"
    )
    return described(model, observed, found, tfr, {few: have_few_births(observed)}, advise)
