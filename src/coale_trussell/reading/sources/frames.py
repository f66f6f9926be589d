"""The cells of a DataFrame. Its numbers stay numbers."""

from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from ..words.description import describe
from .grid import Column, Grid
from .sheet import Sheet, SheetRow, cleaned, surplus_cell


def text_of(value: object) -> str:
    """Return the text of a label or an identifier."""
    if isinstance(value, float | np.floating):
        return "" if np.isnan(value) else repr(float(value)).removesuffix(".0")
    missing = value is None or value is pd.NA or value is pd.NaT or value is np.ma.masked
    return "" if missing else cleaned(str(value))


def column_of(cells: "pd.Series[float]") -> Column:
    if pd.api.types.infer_dtype(cells) in ("floating", "integer", "mixed-integer-float"):
        numbers = cells.to_numpy(float, na_value=np.nan)
        if cells.dtype.kind not in "iu" or not (np.abs(numbers) >= 1e15).any():  # a long code
            return Column.of_numbers(numbers)
    try:
        codes, distinct = pd.factorize(cells)
    except TypeError:  # such as lists
        codes, distinct = pd.factorize(cells.map(str))
    return Column.of_texts(codes, [*map(text_of, distinct), ""])


def as_typed(frame: pd.DataFrame) -> pd.DataFrame:
    """Restore the figures that were typed, in columns of single precision.

    A rate that was typed as 0.0214, and stored in single precision, is not 0.021399999.
    """
    single = frame.select_dtypes("float32").columns
    return frame.astype(dict.fromkeys(single, str)).astype(dict.fromkeys(single, float))


def _with_index_as_columns(frame: pd.DataFrame) -> pd.DataFrame:
    """Turn a DataFrame's index into columns.

    An index that only numbers the rows is left out, whatever its name.
    """
    index = frame.index
    names = [text_of(name) for column in frame.columns for name in np.ravel(column)]
    if index.nlevels == 1 and index.dtype.kind in "iu":
        counts = index.equals(pd.RangeIndex(len(frame)))
        own = describe(text_of(index.name))
        named_otherwise = own.is_age or own.is_time
        has_ages = any(describe(name).is_age for name in names)
        if (counts and index.name is None) or (
            has_ages and index.is_unique and not named_otherwise
        ):
            return frame
    return frame.reset_index(allow_duplicates=True)


class FrameSheet(Sheet):
    """A DataFrame as a sheet.

    Rows are numbered from 1, and the column names are row 0, or the rows up to it.
    """

    def __init__(self, name: str, frame: pd.DataFrame) -> None:
        self._frame = _with_index_as_columns(frame)
        super().__init__(name, self._rows())

    def _rows(self) -> Iterator[SheetRow]:
        names = self._frame.columns
        for level in range(names.nlevels):
            cells = list(map(text_of, names.get_level_values(level)))
            yield SheetRow(level + 1 - names.nlevels, cells)
        for first in range(0, len(self._frame), 500):
            rows = self._frame.iloc[first : first + 500].to_numpy(object).tolist()
            for number, values in enumerate(rows, first + 1):
                yield SheetRow(number, list(map(text_of, values)))

    def grid(self, first: int, width: int, of_figures: Collection[int] = ()) -> Grid:
        body = self._frame.iloc[max(first, 1) - 1 :]
        columns = [column_of(cells) for _, cells in body.items()]
        grid = Grid.of_columns(columns[:width], max(first, 1) + np.arange(len(body)))
        if len(columns) > width:
            beyond = ([x.text(row) for x in columns[width:]] for row in range(len(body)))
            grid = replace(grid, surplus=Column.of_cells(list(map(surplus_cell, beyond))))
        return grid.without_empty_rows()
