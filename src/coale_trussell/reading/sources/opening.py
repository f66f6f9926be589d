"""Telling what kind of source has been given, and opening it."""

import io
import itertools
import os
import re
from collections.abc import Mapping
from typing import TypeGuard

import numpy as np

from ...common import InputError
from ..options import ReadOptions, check_options
from .delimited import TextSheet
from .files import ZIP, File, joined, name_of, read_chunks
from .sheet import Sheet
from .text import text_blocks

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_STATA = re.compile(rb"<stata_dta>|[\x69-\x73][\x01\x02]\x01\x00")


def is_file(data: object) -> TypeGuard[File]:
    opened = callable(getattr(type(data), "read", None)) or isinstance(data, io.IOBase)
    return isinstance(data, str | os.PathLike) or opened or "Temporary" in type(data).__name__


def _stata(content: io.BytesIO, name: str) -> Sheet:
    import pandas as pd

    from .frames import FrameSheet

    try:
        frame = pd.read_stata(content)
    except Exception as error:  # a damaged file can raise anything
        raise InputError(f"{name}: not a readable Stata file ({error})") from None
    for column in frame.select_dtypes("float32"):  # Stata's 0.0214 is not 0.021399999
        frame[column] = frame[column].to_numpy().astype(str).astype(float)
    return FrameSheet(name, frame)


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


def open_sheet(data: object, options: ReadOptions, *, limited: bool = True) -> Sheet:
    """A path, "-", an open file or a DataFrame. Text that is not `limited` in size is read as its
    rows are asked for."""
    check_options(options)
    if isinstance(data, Sheet):
        return data
    if not is_file(data):
        return _in_memory(data)
    name, chunks = name_of(data), read_chunks(data, limited=limited)
    head = next(chunks, b"")
    chunks = itertools.chain([head], chunks)
    if head.startswith((ZIP, _OLD_EXCEL)):
        from .workbook import workbook_rows

        return Sheet(name, workbook_rows(joined(chunks, name), name, options.get("sheet")))
    if _STATA.match(head):
        return _stata(joined(chunks, name), name)
    encoding = "utf-8" if isinstance(data, io.TextIOBase) else options.get("encoding")
    return TextSheet(name, text_blocks(chunks, name, encoding), options.get("decimal"))
