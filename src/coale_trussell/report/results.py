"""What the estimating functions return."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, overload

import pandas as pd

from ..common import PathName
from .charts.parts import Chart
from .notebook import as_html
from .plots import draw

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class Estimates:
    """The results for one population or many. A notebook shows them as tables.

    Attributes
    ----------
    table
        The main result, after the columns that identify each population.
    details
        Further DataFrames by name, such as ``"fitted"``: observed and fitted values by age.
    """

    def __init__(
        self,
        table: pd.DataFrame,
        details: dict[str, pd.DataFrame],
        draw: Callable[..., Figure | None],
        title: str = "Estimates",
        populations: int = 1,
    ) -> None:
        self.table, self.details = table, details
        self._draw, self._title, self._populations = draw, title, populations

    @overload
    def plot(self, path: PathName) -> None: ...
    @overload
    def plot(self, path: None = None, *, ax: Axes | None = None) -> Figure: ...
    def plot(self, path: PathName | None = None, *, ax: Axes | None = None) -> Figure | None:
        """Draw the data and the model to a .png, .svg or .pdf file, or else return the Matplotlib
        figure. One population can be drawn on your own axes, `ax`."""
        return self._draw(path) if ax is None else self._draw(path, ax)

    def _repr_html_(self) -> str:
        return as_html(self._title, self.table, self.details)

    def __repr__(self) -> str:
        return repr(self.table)


def results(table: pd.DataFrame, details: dict[str, pd.DataFrame], chart: Chart) -> Estimates:
    return Estimates(table, details, partial(draw, chart), chart.title, chart.populations)
