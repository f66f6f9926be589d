"""A Stata file as a DataFrame, with value labels in place of their codes."""

import io
import re
from collections.abc import Hashable, Mapping
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from ...messages.errors import InputError
from ..words.numbers import is_missing
from .frames import as_typed
from .text import text_blocks


def _read(content: io.BytesIO, column: Hashable | None = None) -> pd.DataFrame:
    """Read every column as codes, or one column as labels."""
    columns = None if column is None else [str(column)]
    copy = io.BytesIO(content.getvalue())
    return pd.read_stata(copy, columns=columns, convert_categoricals=column is not None)


def _labelled(
    content: io.BytesIO, codes: "pd.Series[float]", label_sets: Mapping[str, Mapping[float, str]]
) -> list[str | float]:
    """Return a column with each code replaced by its label."""
    try:
        return _read(content, codes.name)[codes.name].tolist()
    except ValueError:
        # pandas refuses a set in which two codes have one label, and does not tell which set a
        # column has. It is the one with such labels that is named after the column, or fits it.
        used = set(codes.dropna())

        def fit(name: str) -> tuple[bool, bool, int]:
            labels = [label for code, label in label_sets[name].items() if code in used]
            return len(set(labels)) < len(labels), name.startswith(str(codes.name)), len(labels)

        labels = label_sets[max(label_sets, key=fit)]
        return [labels.get(code, code) for code in codes.tolist()]


def _with_labels(content: io.BytesIO) -> tuple[pd.DataFrame, dict[str, str]]:
    """Read the data with their value labels, and the description of each variable."""
    frame = as_typed(_read(content))
    with pd.read_stata(io.BytesIO(content.getvalue()), iterator=True) as reader:
        label_sets, descriptions = reader.value_labels(), reader.variable_labels()
    if dates := list(frame.select_dtypes("datetime")):  # pandas makes a date of a year too
        stored = pd.read_stata(io.BytesIO(content.getvalue()), columns=dates, convert_dates=False)
        for name in dates:
            if (stored[name] == frame[name].dt.year).any():
                frame[name] = stored[name]
    known_codes = [code for labels in label_sets.values() for code in labels]
    for name in frame.select_dtypes("number"):
        codes = frame[name]
        if not codes.isin(known_codes).any():
            continue
        cells = pd.Series(np.array(_labelled(content, codes, label_sets), object), codes.index)
        is_label = cells.map(lambda cell: isinstance(cell, str))
        if not is_label[codes.notna()].all():
            # In a column of figures, a label such as "none" for 0 only describes the figure.
            is_label &= (codes != 0) | cells.map(lambda cell: is_missing(str(cell)))
        if is_label.any():
            frame[name] = cells.where(is_label, frame[name])
    return frame, descriptions


def stata_frame(
    content: io.BytesIO, name: str, encoding: str | None
) -> tuple[pd.DataFrame, dict[str, str]]:
    """Return the table, and the label of each of its variables.

    Stata 13 and earlier used the computer's code page, and pandas reads their text as Latin-1.
    """
    try:
        frame, labels = _with_labels(content)
    except MemoryError:
        raise
    except Exception:  # a damaged file can raise anything
        raise InputError(f"{name}: not a readable Stata file; save the table as CSV") from None
    if re.match(rb"<stata_dta><header><release>1(18|19|2\d)", content.getvalue()):
        return frame, labels

    @cache
    def decoded(cell: Any) -> Any:
        if not isinstance(cell, str) or cell.isascii():
            return cell
        return "".join(text_blocks(iter([cell.encode("latin-1")]), name, encoding)).strip()

    labels = {decoded(column): decoded(label) for column, label in labels.items()}
    return frame.map(decoded).rename(columns=decoded), labels
