"""Telling what kind of source has been given, and opening it."""

import io
import itertools
import os
import re
from collections.abc import Mapping
from typing import TypeGuard

import numpy as np
import pandas as pd

from ...messages.errors import InputError
from ..options import ReadOptions, check_options
from .cell_range import EVERY_CELL, parse_cell_range
from .choosing import NameMerit, Suits, chosen_sheet, no_merit
from .delimited import TextSheet
from .files import ZIP, File, joined, name_of, read_chunks
from .frames import frame_sheet
from .sheet import Sheet, Suitability
from .stata import stata_frame
from .text import text_blocks

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_STATA, _R, _PARQUET = "a Stata file", "an R file", "a Parquet file"
_DATA_FRAMES = {  # how each kind of file begins
    _STATA: rb"<stata_dta>|[\x69-\x73][\x01\x02]\x01\x00",
    _R: rb"RD[XAB][23]\r?\n|X\n\0\0\0[\2\3]|B\n[\2\3]\0\0\0|A\s+[23]\s+\d{6}\s+\d{6}\s",
    _PARQUET: rb"PAR1\x15",
}
_NOT_READ = {
    "JSON-stat": rb'(?s)\W*"\w+"\s*:.*"dimension"\s*:',
    "JSON": rb'\W*\{\s*"[^"\n]*"\s*:',
    "PC-Axis": rb'(?s)\W*[A-Z-]+=.*\n(MATRIX|STUB|HEADING)="',
}


def is_file(data: object) -> TypeGuard[File]:
    """Tell whether the data are a path or an open file."""
    opened = callable(getattr(type(data), "read", None)) or isinstance(data, io.IOBase)
    return isinstance(data, str | os.PathLike) or opened or "Temporary" in type(data).__name__


def _in_memory(data: object) -> Sheet:

    if isinstance(data, Mapping) and any(map(np.ndim, data.values())):
        data = pd.DataFrame(data)
    if isinstance(data, pd.Series):
        data = data.to_frame("value" if data.name is None else data.name)
    if not isinstance(data, pd.DataFrame):
        raise InputError(f"a file or a DataFrame is needed, not a {type(data).__name__}")
    return frame_sheet("data", data)


def _data_frame(
    kind: str,
    content: io.BytesIO,
    name: str,
    options: ReadOptions,
    suits: Suits,
    by_name: NameMerit,
) -> Sheet:
    """Open a Stata, Parquet or R file as a sheet."""
    if kind == _STATA:
        frame, labels = stata_frame(content, name, options.get("encoding"))
        sheet = frame_sheet(name, frame)
        sheet.labels = labels
        return sheet
    try:
        if kind == _PARQUET:
            from .parquet import parquet_frame

            return frame_sheet(name, parquet_frame(content, name))
        from .r_data import tables_of
    except ImportError:
        raise InputError(
            f'{name}: reading {kind} needs more libraries. Run pip install ".[formats]" in the '
            "folder of coale-trussell, or else pip install rdata pyarrow"
        ) from None
    tables = tables_of(content.getvalue(), name, options.get("encoding"))
    return chosen_sheet(tables, name, options.get("sheet"), suits, "data frame", by_name)


def open_sheet(
    data: object,
    options: ReadOptions,
    suits: Suits = lambda sheet: Suitability.NONE,
    *,
    limited: bool = True,
    by_name: NameMerit = no_merit,
) -> Sheet:
    """Open a path, "-", an open file or a DataFrame.

    Of a file's several tables, the first that `suits` is taken unless the options name one. In an R
    file, the search goes `by_name`. Text that is not `limited` in size is read only as its rows are
    asked for.
    """
    check_options(options)
    if isinstance(data, Sheet):
        return data
    cell_range = parse_cell_range(options.get("range"))
    if not is_file(data):
        if cell_range != EVERY_CELL:
            raise InputError("range= goes with a file; take the cells of a DataFrame with iloc")
        return _in_memory(data)
    name = name_of(data)
    chunks = read_chunks(data, limited=limited)
    head = next(chunks, b"")
    chunks = itertools.chain([head], chunks)
    if head.startswith((ZIP, _OLD_EXCEL)):
        from .workbooks import open_workbook

        return open_workbook(joined(chunks, name), name, options.get("sheet"), cell_range, suits)
    for kind, signature in _DATA_FRAMES.items():
        if re.match(signature, head):
            if cell_range != EVERY_CELL:
                raise InputError(f"{name}: {kind} has no rows of titles, so it takes no --range")
            return _data_frame(kind, joined(chunks, name), name, options, suits, by_name)
    for kind, signature in _NOT_READ.items():
        if re.match(signature, head):
            raise InputError(
                f"{name} is a {kind} file, which is not read; download or save the table as CSV"
            )
    encoding = "utf-8" if isinstance(data, io.TextIOBase) else options.get("encoding")
    return TextSheet(name, text_blocks(chunks, name, encoding), cell_range)
