"""The chart of `fit`: the observed rates and the fitted curve."""

from collections.abc import Sequence
from functools import partial

from ...curves.model import MIDPOINTS
from ...estimate.fertility.curve_fit import CurveFit
from ...estimate.result import Solved
from ...model.variants import YOUNGEST
from ...observed.batch import Batch
from ...observed.populations import Observed, Quantity
from .batch import banded, fits_chart
from .parts import Chart, Trace


def fitted_curve(label: str, observed: Observed, fit: CurveFit, row: int) -> Trace:
    """Draw ages 10-49, and any older ones that were observed."""
    shown = slice(0, max(int(observed.end[-1]), 50) - YOUNGEST)
    margin = None if fit.single_year_margin is None else fit.single_year_margin[row, shown]
    return banded(label, MIDPOINTS[shown], fit.single_years[row, shown], margin)


def _curves(model: str, part: Observed, fit: CurveFit, i: int) -> list[Trace]:
    return [fitted_curve(model, part, fit, i)]


def fit_chart(
    batch: Batch, solved: Sequence[Solved[CurveFit]], model: str, by_likelihood: bool
) -> Chart:
    """Chart each population's rates with its fitted curve, or the estimates over time."""
    columns = list(solved[0].estimate.columns)
    names = columns[: columns.index("tfr")]  # the parameters come first
    if solved[0].observed.quantity is not Quantity.SHARES:
        names.append("tfr")
    how = "Poisson likelihood" if by_likelihood else "least squares"
    title = f"Model {model}, fitted by {how}"
    return fits_chart(title, batch, solved, partial(_curves, model), names)
