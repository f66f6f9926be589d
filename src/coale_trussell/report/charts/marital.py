"""The chart of `marital`: the marital rates, the model, and natural fertility at the same level."""

from collections.abc import Sequence

from ...estimate.marriage.marital import MaritalFit
from ...estimate.result import Solved
from ...observed.batch import Batch
from ...observed.populations import Observed
from .batch import banded, fits_chart
from .parts import Chart, Mark, Trace


def _curves(part: Observed, fit: MaritalFit, i: int) -> list[Trace]:
    margin = None if fit.margin is None else fit.margin[i]
    return [
        banded("M n(a) exp(m v(a))", part.middle, fit.fitted[i], margin),
        Trace("M n(a), without control", part.middle, fit.without_control[i], Mark.DOTTED),
    ]


def marital_chart(batch: Batch, solved: Sequence[Solved[MaritalFit]], method: str) -> Chart:
    title, unit = f"Marital fertility by method {method}", "Births per married woman per year"
    return fits_chart(title, batch, solved, _curves, ("M", "m"), unit)
