"""Arrays, Series and schedules, whose layout needs no guess."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...common import InputError
from ...model.result import Schedule
from ..layout.cut import Piece, PopulationCells
from ..layout.names import column_names
from ..options import ReadOptions
from ..sources.frames import column_of, text_of
from ..sources.grid import Column, Grid
from ..sources.opening import is_file
from ..sources.sheet import Sheet
from ..words.ages import read_labels


class Arrays(NamedTuple):
    values: PopulationCells
    exposure: PopulationCells | None
    name: str  # of a Series


def is_array(data: object) -> bool:
    if isinstance(data, Mapping):
        return not any(map(np.ndim, data.values()))
    if isinstance(data, pd.Series):
        return data.index.nlevels == 1
    return not (isinstance(data, pd.DataFrame | Sheet) or is_file(data))


def _unmasked(data: object) -> np.typing.NDArray[np.generic]:
    try:
        array = np.ma.asarray(data if isinstance(data, np.ndarray | list) else np.asarray(data))
    except ValueError:
        raise InputError("the rows of the data must all have the same length") from None
    if not np.ma.is_masked(array):
        return np.asarray(array)
    return np.where(
        array.mask, np.nan, array.data.astype(float if array.dtype.kind in "iuf" else object)
    )


def _cut(
    table: np.typing.NDArray[np.generic], ids: pd.DataFrame, ages: list[str], what: str
) -> PopulationCells:
    """Make the cells of an array that has a row for each population and a column for each age."""
    count = len(table)
    columns = [column_of(pd.Series(column)) for column in table.T]
    grid = Grid.of_columns(columns, np.arange(1, count + 1))
    rows, places = np.meshgrid(np.arange(count), np.arange(len(ages)), indexing="ij")
    piece = Piece(np.arange(count), read_labels(ages), rows, places)
    blank = Column(np.zeros(count, np.int8), [""])
    return PopulationCells(ids, blank, [piece], grid, [name + what for name in column_names(ages)])


def cut_arrays(data: object, options: ReadOptions) -> Arrays:
    ages, exposure, name = options.get("ages"), options.get("exposure"), ""
    if isinstance(data, Schedule):
        data = data.to_pandas()
    if isinstance(data, Mapping):
        data = pd.Series(data)
    if isinstance(data, pd.Series):
        name = text_of(data.name)
        if isinstance(exposure, pd.Series):
            exposure = exposure.reindex(data.index)
        if ages is None and not data.index.equals(pd.RangeIndex(len(data))):
            ages = data.index
    if ages is None:
        raise InputError("give ages= with an array, such as ages=range(15, 50, 5)")
    labels, values = list(map(text_of, ages)), _unmasked(data)
    if values.ndim not in (1, 2) or values.shape[-1] != len(labels) or not values.size:
        raise InputError(f"data of shape {values.shape} must end in the {len(labels)} ages")
    table = np.atleast_2d(values)
    ids = pd.DataFrame(index=range(len(table)))
    if values.ndim == 2:
        ids["id"] = pd.Series(map(str, ids.index), dtype=object)
    if exposure is None:
        return Arrays(_cut(table, ids, labels, ""), None, name)
    women = _unmasked(exposure)
    if women.shape not in (values.shape, values.shape[-1:], ()):
        raise InputError(f"exposure of shape {women.shape} must match {values.shape}")
    exposed = _cut(np.broadcast_to(women, table.shape), ids, labels, " of the exposure")
    return Arrays(_cut(table, ids, labels, ""), exposed, name)
