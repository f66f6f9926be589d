"""The chart of `marital`: the marital rates, the model, and natural fertility at the same level."""

from collections.abc import Sequence
from functools import partial

from ...estimate.marriage.marital import MaritalDesign, MaritalFit
from ...estimate.result import Solved
from ...observed.batch import Batch
from ...observed.populations import Observed
from .batch import banded, fits_chart
from .parts import OBSERVED, Chart, Mark, Trace


def _curves(design: MaritalDesign, part: Observed, fit: MaritalFit, i: int) -> list[Trace]:
    margin = None if fit.margin is None else fit.margin[i]
    unused = ~design.used(part.start, part.end)
    crosses = Trace("not used", part.middle[unused], part.values[i, unused], Mark.CROSS, OBSERVED)
    return [
        *([crosses] if unused.any() else []),
        banded("M n(a) exp(m v(a))", part.middle, fit.fitted[i], margin),
        Trace("M n(a), without control", part.middle, fit.without_control[i], Mark.DOTTED),
    ]


def marital_chart(
    batch: Batch, solved: Sequence[Solved[MaritalFit]], design: MaritalDesign
) -> Chart:
    """Draw each population's marital rates and fitted curve, or M and m over time."""
    title = f"Marital fertility by method {design.method}"
    unit = "Births per married woman per year"
    return fits_chart(title, batch, solved, partial(_curves, design), ("M", "m"), unit)
