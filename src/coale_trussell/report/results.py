"""What the estimating functions return."""

from __future__ import annotations

from collections.abc import Callable

import pandas as pd

from ..common import PathName


class Estimates:
    """The results for one population or many.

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
        draw: Callable[[PathName], None],
    ) -> None:
        self.table, self.details, self._draw = table, details, draw

    def plot(self, path: PathName) -> None:
        """Draw the data and the model to a .png, .svg or .pdf file."""
        self._draw(path)

    def __repr__(self) -> str:
        return repr(self.table)
