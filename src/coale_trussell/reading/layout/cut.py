"""The cells of each population, cut out of a table and not yet read as numbers."""

from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from ...common import Ints
from ...observed.ages import Label
from ..sources.grid import Grid


class Piece(NamedTuple):
    """Populations with the same age labels: the row and column, in the grid, of each cell."""

    populations: Ints
    labels: list[Label]
    rows: Ints
    columns: Ints


@dataclass
class Cut:
    """`ids` has a row a population, and `faults` a message for each that cannot be read."""

    ids: pd.DataFrame
    pieces: list[Piece]
    grid: Grid
    names: list[str]
    age_column: int | None = None
    heading_row: int = 0
    decimal: str | None = "."  # where the format settles it
    faults: dict[int, str] = field(default_factory=dict)

    def label_place(self, row: int, column: int) -> str:
        if self.age_column is None:
            return f"row {self.heading_row}, column {column + 1}"
        return f"row {self.grid.rows[row]}, column {self.names[self.age_column]}"
