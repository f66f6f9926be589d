"""Arrays, Series and schedules, whose layout needs no proposal."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...messages.errors import InputError
from ...model.schedule import Schedule
from ..layout.ages import why_no_age
from ..layout.names import column_names
from ..options import ReadOptions
from ..sources.frames import column_of, text_of
from ..sources.grid import Column, Grid
from ..sources.opening import is_file
from ..sources.sheet import Sheet
from ..words.ages import read_labels
from .melt import Context, Tidy

_OF_TABLES = "header_row age_column value_column births_column exposure_column id_columns range"


def is_array(data: object) -> bool:
    """Tell whether some data are only figures by age, and no table."""
    if isinstance(data, Mapping):
        return not any(map(np.ndim, data.values()))
    if isinstance(data, pd.Series):
        return data.index.nlevels == 1
    return not (isinstance(data, pd.DataFrame | Sheet) or is_file(data))


def _unmasked(data: object) -> NDArray[Any]:
    try:
        array = np.ma.asarray(data if isinstance(data, np.ndarray | list) else np.asarray(data))
    except ValueError:
        raise InputError("the rows of the data must all have the same length") from None
    if not np.ma.is_masked(array):
        return np.asarray(array)
    return np.ma.filled(array.astype(float if array.dtype.kind in "iuf" else object), np.nan)


def melt_arrays(data: object, options: ReadOptions) -> Tidy:
    """Make a series of each row of an array. Those of any exposure are a second part."""
    if stated := [name for name in _OF_TABLES.split() if options.get(name) is not None]:
        raise InputError(f"{stated[0]}= goes with a file or a DataFrame, not with an array")
    ages = options.get("ages")
    exposure = options.get("exposure")
    title = ""
    if isinstance(data, Schedule):
        data = data.to_pandas()
    if isinstance(data, Mapping | pd.Series):
        data = pd.Series(data)
        title = text_of(data.name)
        if isinstance(exposure, pd.Series):
            exposure = exposure.reindex(data.index)
        if ages is None and not data.index.equals(pd.RangeIndex(len(data))):
            ages = data.index
    if ages is None:
        raise InputError("give ages= with an array, such as ages=range(15, 50, 5)")
    texts = list(map(text_of, ages))
    values = _unmasked(data)
    if values.ndim not in (1, 2) or values.shape[-1] != len(texts) or not values.size:
        raise InputError(f"data of shape {values.shape} must end in the {len(texts)} ages")
    labels = read_labels(texts)
    names = column_names(texts)
    tables = [np.atleast_2d(values)]
    if others := [label.text for label in labels if not label.age]:
        raise InputError(f"data: {why_no_age(others[0])}")
    if exposure is not None:
        if (women := _unmasked(exposure)).shape not in (values.shape, values.shape[-1:], ()):
            raise InputError(f"exposure of shape {women.shape} must match {values.shape}")
        tables.append(np.broadcast_to(women, tables[0].shape))
        names += [f"{name} of the exposure" for name in names]
    numbers = np.arange(len(tables[0]))
    parts = [""] * len(tables)
    columns = [column_of(pd.Series(cells)) for table in tables for cells in table.T]
    grid = Grid(columns, numbers + 1, 0 * numbers)
    written = [x for own in columns for x in own.texts]
    context = Context("data", options, grid, names, titles=[title], texts=written)
    rows = np.append(numbers, -1)[:, None].repeat(len(texts), axis=1)
    ids = {"id": Column.of_cells(list(map(str, numbers)))} if values.ndim == 2 else {}
    places = np.arange(len(names)).reshape(len(tables), -1)
    beside = Column(0 * numbers, [""])
    return Tidy(context, labels, rows, places, numbers, 0 * numbers, ids, beside, parts, parts, {})
