"""What the estimating functions return."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, overload

import pandas as pd

from ..messages.errors import InputError
from ..paths import PathName
from .charts.parts import Chart
from .notebook import as_html
from .output import printable
from .plots import draw

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class RatesIn(NamedTuple):
    """Where a result keeps its rates.

    They are in one of its details, or else in its main table. That has a `column` of rates, or a
    run of columns "FIRST..LAST", and its identifiers end before the column `after_the_ids`.
    """

    detail: str | None
    column: str
    after_the_ids: str = "age"


class Estimates:
    """The results of a function such as `fit`, for one population or many.

    You do not make these yourself. A notebook shows them as tables, and those that hold fertility
    rates can be given as `data` to any function that reads rates.

    Attributes
    ----------
    table : DataFrame
        The main result, after the columns that identify each population.
    details : dict of DataFrame
        Further tables by name, such as "fitted", which has the observed and fitted values by age.
    notes : list of str
        How the data were understood, such as their unit and any columns that were left out. They
        are what the command prints besides its warnings, and are shown under the table.

    See Also
    --------
    fit : Like every function that returns this class, it lists its own columns and details.

    Examples
    --------
    >>> import coale_trussell as ct
    >>> single_years = ct.graduate([40, 150, 160, 100, 50, 15, 1], ages=range(15, 50, 5))
    >>> list(single_years.table.columns)
    ['age', 'rate']
    >>> list(ct.fit(single_years).details)
    ['fitted']
    """

    def __init__(
        self,
        table: pd.DataFrame,
        details: dict[str, pd.DataFrame],
        draw: Callable[..., Figure | None],
        title: str = "Estimates",
        populations: int = 1,
        rates: RatesIn | None = None,
    ) -> None:
        self.table, self.details = table, details
        self.notes: list[str] = []
        self._draw, self._title, self._populations, self._rates = draw, title, populations, rates

    def _rates_to_read(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Return the identifiers; and the ages with their rates, or the rates under their ages."""
        if self._rates is None:
            raise InputError(f"this result ({self._title}) holds no fertility rates to read")
        detail, column, after_the_ids = self._rates
        table = self.table if detail is None else self.details[detail]
        ids = table.iloc[:, : list(table.columns).index(after_the_ids)]
        first, dots, last = column.partition("..")
        if dots:
            return ids, table.loc[:, first:last]
        return ids, table[["age", column]].set_axis(["age", "rate"], axis=1)

    @overload
    def plot(self, path: PathName, *, ax: None = None, **style: object) -> None: ...
    @overload
    def plot(self, path: None = None, *, ax: Axes | None = None, **style: object) -> Figure: ...
    def plot(
        self, path: PathName | None = None, *, ax: Axes | None = None, **style: object
    ) -> Figure | None:
        """Draw the data and the model.

        Parameters
        ----------
        path : path, optional
            A .png, .svg or .pdf file to write.
        ax : matplotlib Axes, optional
            Your own axes, on which one population can be drawn.
        **style
            Matplotlib's properties of the model's curve, such as `label`, `color` or `linestyle`.

        Returns
        -------
        matplotlib Figure or None
            The figure, unless it was written to a file.
        """
        return self._draw(path, ax, style) if ax or style else self._draw(path)

    def _repr_html_(self) -> str:
        return as_html(self._title, self.table, self.details, self.notes)

    def __repr__(self) -> str:
        return "\n".join([repr(self.table), *(f"Note: {printable(x)}" for x in self.notes)])


def results(
    table: pd.DataFrame,
    details: dict[str, pd.DataFrame],
    chart: Chart,
    rates: RatesIn | None = None,
) -> Estimates:
    """Put a function's tables and chart together as its result."""
    return Estimates(table, details, partial(draw, chart), chart.title, chart.populations, rates)
