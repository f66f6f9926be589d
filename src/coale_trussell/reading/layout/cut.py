"""The cells of each population, cut out of a table and not yet read as numbers."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...advice import as_written
from ...common import Floats, Ints
from ...observed.ages import Label
from ..sources.grid import Column, Grid, groups_of, numbered


class Ageless(Enum):
    """A count that stands among a population's ages, and has none."""

    NOT_STATED = auto()
    NOT_UNDERSTOOD = auto()  # which may mean not stated
    TOTAL = auto()


class Piece(NamedTuple):
    """Populations with the same age labels: the row and column, in the grid, of each cell."""

    populations: Ints
    labels: list[Label]
    rows: Ints
    columns: Ints

    def take(self, which: Ints) -> "Piece":
        return Piece(self.populations[which], self.labels, self.rows[which], self.columns[which])

    def at_labels(self, which: list[int]) -> "Piece":
        labels = [self.labels[i] for i in which]
        return Piece(self.populations, labels, self.rows[:, which], self.columns[:, which])


@dataclass
class PopulationCells:
    """The cells that belong to each population.

    `ids` has one row per population, and `errors` has a message for each that cannot be read.

    `description` has the heading of each one's figures, with any units and labels that add to it.
    `sons` has figures that are to be added to these, which are then those of daughters.
    `ageless` has each population's counts that are of no age.
    """

    ids: pd.DataFrame
    description: Column
    pieces: list[Piece]
    grid: Grid
    names: list[str]
    age_column: int | None = None
    heading_row: int = 0
    errors: dict[int, str] = field(default_factory=dict)
    sons: "Sequence[PopulationCells]" = ()
    ageless: dict[Ageless, Floats] = field(default_factory=dict)

    def renumbered(self, ids: pd.DataFrame, numbers: list[int]) -> "PopulationCells":
        """Make a cut whose population i, which is row i of `ids`, is this one's `numbers[i]`.

        A population whose number is -1 gets no cells.
        """
        piece_of, place_in = np.full((2, len(self.ids) + 1), -1)
        for n, piece in enumerate(self.pieces):
            piece_of[piece.populations] = n
            place_in[piece.populations] = np.arange(len(piece.populations))
        old, pieces = np.array(numbers, int), []
        for members in groups_of(numbered(piece_of[old])):
            if (n := piece_of[old[members[0]]]) >= 0:
                piece = self.pieces[n].take(place_in[old[members]])
                pieces.append(piece._replace(populations=members))
        errors = {i: self.errors[n] for i, n in enumerate(numbers) if n in self.errors}
        description = self.description.take(old).as_text()
        ageless = {kind: counts[old] for kind, counts in self.ageless.items()}
        return replace(
            self,
            ids=ids,
            description=description,
            pieces=pieces,
            errors=errors,
            ageless=ageless,
        )

    def label_place(self, row: int, column: int) -> str:
        if self.age_column is None:
            return f"row {self.heading_row}, column {column + 1}"
        return f"row {self.grid.rows[row]}, column {as_written(self.names[self.age_column])}"
