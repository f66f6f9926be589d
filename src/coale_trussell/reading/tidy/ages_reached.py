"""Ages that are reached during the year, which are half a year above the age at the event."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...array_types import Flags
from ...messages.notes import note
from ...observed.age_at_birth import moved_to_age_at_birth
from ...observed.batch import Batch
from ...observed.populations import Observed
from ..words.description import Description, describe

MOST_DEFINITIONS = 10  # of age, in a column that gives them
CONVERTED = "{} converted"  # an identifier in the results, so that they are not converted twice


def _defining_columns(ids: pd.DataFrame) -> list[str]:
    """Name the identifiers that say, for some population, that its ages are those reached."""
    labels = {name: ids[name].unique()[:MOST_DEFINITIONS] for name in ids.columns}
    return [x for x in labels if any(describe(y).is_age_reached for y in labels[x])]


def are_reached(ids: pd.DataFrame, above: Description) -> Flags:
    """Mark the populations with such ages: by an identifier, or else by the title or heading."""
    if columns := _defining_columns(ids):
        return np.array([describe(x).is_age_reached for x in ids[columns[0]]])
    return np.full(len(ids), above.is_age_reached)


def _moved(part: Observed) -> Observed:
    """Move rates back by half a year. Where they are cut off, the group at that end is lost."""
    edges = part.edges
    rates = moved_to_age_at_birth(part.values, np.full(len(part), 0.5), edges)
    figures = part.origin.figures if part.exposure is None else rates * part.exposure
    moved = replace(part, values=rates, origin=part.origin._replace(figures=figures))
    youngest = edges[1] if edges[0] > 15 else edges[0]
    oldest = edges[-2] if edges[-1] < 45 else edges[-1]
    return moved.between(youngest, oldest).require(1, "converting the ages reached in the year")


def to_completed_ages(batch: Batch, above: Description) -> None:
    """Convert the rates of the populations whose ages are those reached during the year."""
    reached = are_reached(batch.ids, above)
    if not reached.any():
        return
    which = np.flatnonzero(reached).tolist()
    others = np.flatnonzero(~reached).tolist()
    note(f"{batch.where_all(which)}: converted ages reached in the year to ages at the event")
    for name in _defining_columns(batch.ids)[:1]:
        labels = batch.ids[name].mask(reached, batch.ids[name].map(CONVERTED.format))
        batch.relabel(name, labels)
    split = (part.among(some) for part in batch.parts for some in (others, which))
    batch.parts = list(filter(len, split))
    batch.apply(lambda part: _moved(part) if reached[part.ids.index[0]] else part)
