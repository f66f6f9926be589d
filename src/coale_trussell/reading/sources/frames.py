"""The cells of a DataFrame. Its numbers stay numbers."""

from typing import Any

import numpy as np
import pandas as pd

from ..words.description import describe
from .grid import A_NUMBER, Column, Grid, Row
from .sheet import Sheet, cleaned


def text_of(value: object) -> str:
    """Return the text of a label or an identifier."""
    if isinstance(value, float | np.floating):
        return "" if np.isnan(value) else repr(float(value)).removesuffix(".0")
    missing = value is None or value is pd.NA or value is pd.NaT or value is np.ma.masked
    return "" if missing else cleaned(str(value))


def column_of(cells: "pd.Series[Any]") -> Column:
    """Convert a column of a DataFrame. Codes too long for a float become text."""
    if pd.api.types.infer_dtype(cells) in ("floating", "integer", "mixed-integer-float"):
        numbers = cells.to_numpy(float, na_value=np.nan)
        if cells.dtype.kind not in "iu" or not (np.abs(numbers) >= 1e15).any():
            return Column(np.where(np.isnan(numbers), 0, A_NUMBER), [""], numbers)
    try:
        codes, distinct = pd.factorize(
            cells.array if cells.dtype == "category" else cells.to_numpy(object)
        )
    except TypeError:  # such as lists
        codes, distinct = pd.factorize(cells.map(str).to_numpy(object))
    return Column.of_texts(codes, [*map(text_of, distinct.tolist()), ""])


def as_typed(frame: pd.DataFrame) -> pd.DataFrame:
    """Restore the figures that were typed, in columns of single precision.

    A rate that was typed as 0.0214, and stored in single precision, is not 0.021399999.
    """
    single = frame.select_dtypes("float32").columns
    return frame.astype(dict.fromkeys(single, str)).astype(dict.fromkeys(single, float))


def _only_numbers_the_rows(frame: pd.DataFrame) -> bool:
    """Tell whether a DataFrame's index says nothing, whatever its name."""
    index = frame.index
    says = describe(text_of(index.name))
    if index.dtype.kind not in "iu" or says.is_age or says.is_time:
        return False
    names = [text_of(name) for column in frame.columns for name in np.ravel(column)]
    has_ages = any(describe(name).is_age for name in names)
    counts = index.equals(pd.RangeIndex(len(frame))) and index.name is None
    return counts or (has_ages and index.is_unique)


def frame_sheet(name: str, frame: pd.DataFrame) -> Sheet:
    """Make a sheet of a DataFrame. Its rows count from 1, and its names are the rows up to 0."""
    if not _only_numbers_the_rows(frame):
        frame = frame.reset_index(allow_duplicates=True)
    levels = frame.columns.nlevels
    heading = [
        Row(level + 1 - levels, list(map(text_of, frame.columns.get_level_values(level))))
        for level in range(levels)
    ]
    numbers = np.arange(1, len(frame) + 1)
    body = Grid([column_of(cells) for _, cells in frame.items()], numbers, 0 * numbers)
    return Sheet(name, [Grid.of_rows(heading), body])
