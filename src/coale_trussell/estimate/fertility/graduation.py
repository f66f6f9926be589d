"""From five-year rates to single years."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...array_types import Flags, Floats
from ...curves import model_named
from ...curves.model import Model
from ...messages.result_warnings import ResultWarning, warning_column
from ...model.variants import YOUNGEST
from ...observed.populations import Observed
from ..result import Estimate
from . import correction
from .bending import FLOOR, bend
from .curve_fit import CurveFit, can_identify, fit_curve
from .poisson_fit import fit_without_limits
from .second_peak import without_second_peaks

SLOWEST_FALL = 0.85  # from one year to the next, before age 15 and after 49


@dataclass(frozen=True, kw_only=True)
class Graduation(Estimate):
    """The graduated rates of some populations.

    `rates` are by single years, over the observed ages.
    """

    rates: Floats


def _narrowed(name: str, bounds: dict[str, tuple[float, float]]) -> Model:
    model = model_named(name)
    return replace(model, bounds={**model.bounds, **bounds})


# Five-year groups cannot rule out a leap from no fertility to its peak within a year, and a free
# fit sometimes takes one. The blend's models may not.
BLEND = (
    _narrowed("coale-trussell", {"k": (0.3, 10)}),
    _narrowed("quadratic-spline", {"P - alpha": (6, 35), "H - P": (3, 30)}),
    model_named("relational-gompertz"),
    _narrowed("peristera-kostaki", {"s1": (2.5, 30), "s2": (2.5, 30)}),
)


def mean_curve(
    models: Sequence[Model],
    observed: Observed,
    fitter: Callable[[Model, Observed], CurveFit] = fit_curve,
) -> tuple[Floats, Flags]:
    """Return the mean of these models' fits over the observed ages, and whether all converged."""
    fits = [fitter(model, observed) for model in models]
    curves = np.mean([fit.single_years for fit in fits], axis=0)
    converged = np.all([fit.column("converged") for fit in fits], axis=0)
    return curves[:, observed.start[0] - YOUNGEST : observed.end[-1] - YOUNGEST], converged


def floored(curves: Floats, observed: Observed) -> Floats:
    return curves + FLOOR * observed.total[:, None]


def _tail(edge: Floats, births: Floats, years: int) -> Floats:
    """Return rates that fall geometrically from the `edge` and add up to `births`, if they can."""
    steps = np.arange(1, years + 1)
    low = np.zeros(len(edge))
    high = np.full(len(edge), SLOWEST_FALL)
    for _ in range(40):
        ratio = (low + high) / 2
        short = edge * (ratio[:, None] ** steps).sum(axis=1) < births
        low, high = np.where(short, ratio, low), np.where(short, high, ratio)
    return np.maximum(edge[:, None] * high[:, None] ** steps, 1e-200)


def _main_ages(observed: Observed, models: Sequence[Model]) -> Observed:
    """Return the groups that reach into ages 15-49, as the standard seven if they make those up.

    The others are too small to be fitted, and would only drag their neighbours.
    """
    standard = np.array(correction.GROUPS)
    if np.isin(standard, observed.start).all() and 50 in observed.end:
        main = observed.merged(standard, standard + 5)
    else:
        inside = slice(int((observed.end <= 15).sum()), int((observed.start < 50).sum()))
        main = observed.part(slice(None), inside)
    return main if all(can_identify(main, model) for model in models) else observed


def single_years(
    observed: Observed, model: Model | None = None, bare: bool = False, by_likelihood: bool = False
) -> Graduation:
    """Graduate rates in age groups to single years.

    Without a model, the curves start from the corrected blend. A `bare` curve does not get back the
    level of the groups, so for few births it must be fitted `by_likelihood`.
    """
    models = BLEND if model is None else [model]
    if bare:
        is_poisson = by_likelihood and observed.exposure is not None
        fitter = fit_without_limits if is_poisson else fit_curve
        curves, converged = mean_curve(models, observed, fitter)
    else:
        true = observed.values  # a multiplier cannot reach zero, so zeros are put back at the end
        observed = replace(observed, values=np.maximum(true, 1e-12 * observed.total[:, None]))
        main = _main_ages(observed, models)
        curves, converged = mean_curve(models, main)
        curves = floored(curves, main)
        if model is None and main.start.tolist() == list(correction.GROUPS) and main.end[-1] == 50:
            curves = correction.shipped_correction().applied(curves, main.values)
        inner = observed.at_the_ages_of(main)  # may be finer than `main`
        curves = bend(curves, inner.values, inner.width)
        young = observed.between(0, main.start[0])
        old = observed.between(main.end[-1], 200)
        before = _tail(curves[:, 0], young.total, young.width.sum())[:, ::-1]
        after = _tail(curves[:, -1], old.total, old.width.sum())
        curves = bend(np.hstack([before, curves, after]), observed.values, observed.width)
        curves *= (true / observed.values).repeat(observed.width, axis=1)
        curves = without_second_peaks(curves, true, observed.start, observed.width)
    failed = ResultWarning("the fit behind the graduation did not converge")
    warning = warning_column({failed: ~np.broadcast_to(converged, len(observed))})
    return Graduation(columns={"warning": warning}, rates=curves)
