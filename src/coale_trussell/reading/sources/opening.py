"""Telling what kind of source has been given, and opening it."""

import io
import itertools
import os
import re
from collections.abc import Callable, Mapping
from typing import TypeGuard

import numpy as np

from ...common import InputError
from ..options import ReadOptions, check_options
from .cell_range import EVERY_CELL, parse_cell_range
from .delimited import TextSheet
from .files import ZIP, File, joined, name_of, read_chunks
from .sheet import Sheet, Suitability
from .text import text_blocks

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_STATA = re.compile(rb"<stata_dta>|[\x69-\x73][\x01\x02]\x01\x00")


def is_file(data: object) -> TypeGuard[File]:
    opened = callable(getattr(type(data), "read", None)) or isinstance(data, io.IOBase)
    return isinstance(data, str | os.PathLike) or opened or "Temporary" in type(data).__name__


def _in_memory(data: object) -> Sheet:
    import pandas as pd

    from .frames import FrameSheet

    if isinstance(data, Mapping) and any(map(np.ndim, data.values())):
        data = pd.DataFrame(data)
    if isinstance(data, pd.Series):
        data = data.to_frame("value" if data.name is None else data.name)
    if not isinstance(data, pd.DataFrame):
        raise InputError(f"a file or a DataFrame is needed, not a {type(data).__name__}")
    return FrameSheet("data", data)


def open_sheet(
    data: object,
    options: ReadOptions,
    suits: Callable[[Sheet], Suitability] = lambda sheet: Suitability.NONE,
    *,
    limited: bool = True,
) -> Sheet:
    """Open a path, "-", an open file or a DataFrame.

    Of a workbook's sheets, the first that `suits` is taken unless the options name one. Text that
    is not `limited` in size is read only as its rows are asked for.
    """
    check_options(options)
    if isinstance(data, Sheet):
        return data
    cell_range = parse_cell_range(options.get("range"))
    if not is_file(data):
        if cell_range != EVERY_CELL:
            raise InputError("range= goes with a file; take the cells of a DataFrame with iloc")
        return _in_memory(data)
    name, chunks = name_of(data), read_chunks(data, limited=limited)
    head = next(chunks, b"")
    chunks = itertools.chain([head], chunks)
    if head.startswith((ZIP, _OLD_EXCEL)):
        from .workbooks import open_workbook

        return open_workbook(joined(chunks, name), name, options.get("sheet"), cell_range, suits)
    if _STATA.match(head):
        from .frames import FrameSheet
        from .stata import stata_frame

        if cell_range != EVERY_CELL:
            raise InputError(f"{name}: a Stata file is one table, so it takes no --range")
        return FrameSheet(name, stata_frame(joined(chunks, name), name))
    encoding = "utf-8" if isinstance(data, io.TextIOBase) else options.get("encoding")
    return TextSheet(name, text_blocks(chunks, name, encoding), options.get("decimal"), cell_range)
