"""The cells of an .xlsx workbook, as text."""

import datetime
import io
import itertools
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

import openpyxl

from ..common import InputError, log
from .numbers import to_number
from .text import SIZE_LIMIT, too_large


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime.date):
        return value.strftime("%Y-%m-%d")
    if isinstance(value, int | float) and "%" in cell.number_format:
        return f"{value * 100:.15g}%"
    return "" if value is None else str(value)


def _has_figures(sheet: Any) -> bool:
    values = itertools.chain.from_iterable(sheet.iter_rows(max_row=200, values_only=True))
    figures = sum(to_number(str(value)) is not None for value in values)
    return sheet.sheet_state == "visible" and figures >= 3


def workbook_rows(
    chunks: Iterator[bytes], name: str, wanted: str | None
) -> Iterator[tuple[int, list[str]]]:
    """Numbered rows of the sheet named `wanted`, or else of the first that holds figures."""
    file = io.BytesIO()
    for chunk in chunks:
        if file.write(chunk) and file.tell() > SIZE_LIMIT:
            raise too_large(name)
    try:
        if sum(part.file_size for part in zipfile.ZipFile(file).infolist()) > SIZE_LIMIT * 4:
            raise InputError(f"{name}: unpacks to over the limit of {SIZE_LIMIT // 2**18} MB")
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            sheets = openpyxl.load_workbook(file, read_only=True, data_only=True).worksheets
        titles = ", ".join(repr(sheet.title) for sheet in sheets)
        for sheet in sheets:
            sheet.reset_dimensions()  # many writers misstate them
        if wanted is None:
            chosen = next(filter(_has_figures, sheets), sheets[0])
            if len(sheets) > 1:
                log.info(f"{name}: read sheet {chosen.title!r} of {titles} (--sheet overrides)")
        elif not (named := [s for s in sheets if s.title.lower() == wanted.lower()]):
            raise InputError(f"{name} has no sheet {wanted!r}; it has {titles}")
        else:
            chosen = named[0]
        for number, cells in enumerate(chosen.iter_rows(), 1):
            yield number, [_text(cell) for cell in cells]
    except InputError:
        raise
    except Exception as error:  # a damaged file can raise anything from inside openpyxl
        raise InputError(f"{name}: not a readable .xlsx workbook ({error})") from None
