"""What the readers of the workbook formats share: a worksheet, and the text of a cell."""

import datetime
import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from ..cell_range import CellRange

Cells = Iterable[tuple[int, str]]  # the column, from 0, and the text of each cell that has any
_QUOTED = re.compile(r'"[^"]*"|\\.')
_UNPRINTED = re.compile(r"[_*].|\[[^]]*\]")  # spacing, colours and conditions


class Worksheet(NamedTuple):
    """One sheet of a workbook. Nothing is read until one of its functions is called."""

    title: str
    visible: bool
    rows: Callable[[], Iterator[tuple[int, Cells]]]
    merged_cells: Callable[[], list[CellRange]] = list
    hidden_columns: Callable[[], list[int]] = list


def text_of(value: object, number_format: str = "") -> str:
    """Write a value in full, with a per cent sign if the spreadsheet shows one.

    The format 0% shows 0.5 as 50%. The format 0"%" only adds the sign, and shows 50 as 50%.
    """
    if isinstance(value, datetime.date):
        return value.strftime("%Y-%m-%d")
    if isinstance(value, int | float) and "%" in number_format:
        printed = _UNPRINTED.sub("", number_format)
        if "%" in _QUOTED.sub("", printed):
            return f"{value * 100:.15g}%"
        if "%" in printed:
            return f"{value:.15g}%"
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)
