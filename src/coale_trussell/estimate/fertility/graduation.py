"""From five-year rates to single years."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...common import Flags, Floats
from ...curves import model_named
from ...curves.base import Model
from ...model.variants import YOUNGEST
from ...observed.populations import Observed
from ..found import Found
from . import correction
from .bending import FLOOR, bend
from .curve_fit import fit_curve


def _narrowed(name: str, bounds: dict[str, tuple[float, float]]) -> Model:
    model = model_named(name)
    return replace(model, bounds={**model.bounds, **bounds})


# Five-year groups cannot rule out a leap from no fertility to its peak within a year, and a free
# fit sometimes takes one. The blend's models may not.
BLEND = (
    _narrowed("coale-trussell", {"k": (0.3, 10)}),
    _narrowed("quadratic-spline", {"P - alpha": (6, 35), "H - P": (3, 30)}),
    model_named("relational-gompertz"),
)


def mean_curve(models: Sequence[Model], like: Observed) -> tuple[Floats, Flags]:
    """The mean of these models' fits over the observed ages, and whether all converged."""
    fits = [fit_curve(model, like) for model in models]
    curves = np.mean([fit.curves for fit in fits], axis=0)
    converged = np.all([fit.column("converged") for fit in fits], axis=0)
    return curves[:, like.start[0] - YOUNGEST : like.end[-1] - YOUNGEST], converged


def bent(curves: Floats, like: Observed, learnt: correction.Correction | None = None) -> Floats:
    """Curves made to give back the groups. The correction needs 15-19 to 45-49 among them."""
    groups = like.values
    curves = curves + FLOOR * (groups @ like.width)[:, None]
    middle = like.between(correction.AGES.start, correction.AGES.stop)
    if learnt is not None and middle.labels == correction.LABELS:
        first = correction.AGES.start - like.start[0]
        inside = slice(first, first + len(correction.AGES))
        curves[:, inside] *= learnt.factors(bend(curves, groups, like.width)[:, inside])
    return bend(curves, groups, like.width)


def single_years(observed: Observed, model: Model | None = None, bare: bool = False) -> Found:
    """`curves` cover the observed ages. Without a model they are the corrected blend."""
    curves, converged = mean_curve(BLEND if model is None else [model], observed)
    learnt = correction.shipped_correction() if model is None else None
    warning = np.where(converged, "", "the fit behind the graduation did not converge")
    rates = curves if bare else bent(curves, observed, learnt)
    return Found({"warning": warning}, observed.values, rates)
