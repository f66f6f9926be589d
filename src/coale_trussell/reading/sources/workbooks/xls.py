"""The worksheets of Excel's old binary workbooks, .xls, read by xlrd."""

import io
from collections.abc import Iterator, Sequence
from functools import partial

import xlrd

from ..cell_range import CellRange
from .worksheet import Cells, Worksheet, text_of

_RAISED = 1  # the escapement of a superscript


def _text(book: xlrd.Book, cell: xlrd.sheet.Cell) -> str:
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2_958_466:  # up to the year 9999
        return text_of(xlrd.xldate_as_datetime(cell.value, book.datemode))
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#ERROR!")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return str(bool(cell.value))
    number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    return text_of(cell.value, (number_format and number_format.format_str) or "")


def _without_raised(book: xlrd.Book, text: str, runs: Sequence[tuple[int, int]]) -> str:
    """Remove the marks of footnotes from a text. Each of its `runs` is a start and a font."""
    for start, font in reversed(runs):
        if book.font_list[font].escapement == _RAISED:
            end = next((later for later, _ in runs if later > start), len(text))
            text = text[:start] + text[end:]
    return text


def _rows(book: xlrd.Book, title: str) -> Iterator[tuple[int, Cells]]:
    sheet = book.sheet_by_name(title)

    def text_at(row: int, column: int) -> str:
        runs = sheet.rich_text_runlist_map.get((row, column), ())
        return _without_raised(book, _text(book, sheet.cell(row, column)), runs)

    for row in range(sheet.nrows):
        filled = [column for column, value in enumerate(sheet.row_values(row)) if value != ""]
        if filled:
            yield row + 1, [(column, text_at(row, column)) for column in filled]


def _merged_cells(book: xlrd.Book, title: str) -> list[CellRange]:
    return [
        CellRange(top + 1, left, bottom, right - 1)
        for top, bottom, left, right in book.sheet_by_name(title).merged_cells
    ]


def worksheets_of(file: io.BytesIO) -> list[Worksheet]:
    """List the worksheets of an .xls file."""
    book = xlrd.open_workbook(
        file_contents=file.getvalue(),
        formatting_info=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,  # of the container, which Excel overlooks too
        logfile=io.StringIO(),
    )
    return [
        Worksheet(
            sheet.name,
            sheet.visibility == 0,
            partial(_rows, book, sheet.name),
            partial(_merged_cells, book, sheet.name),
            [i for i, column in sheet.colinfo_map.items() if column.hidden].copy,
        )
        for sheet in book.sheets()
    ]
