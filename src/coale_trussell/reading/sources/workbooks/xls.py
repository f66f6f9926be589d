"""The worksheets of Excel's binary workbooks: .xls by xlrd, and .xlsb by calamine.

calamine holds a sheet as a full rectangle, so one stray cell can cost it gigabytes. xlrd holds only
the cells that are there, and it also tells how they are shown.
"""

import io
from collections.abc import Iterator
from functools import partial

import xlrd

from ..cell_range import CellRange
from .worksheet import Cells, Worksheet, text_of


def _text(book: xlrd.Book, cell: xlrd.sheet.Cell) -> str:
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2_958_466:  # up to the year 9999
        return text_of(xlrd.xldate_as_datetime(cell.value, book.datemode))
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#ERROR!")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return str(bool(cell.value))
    number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    return text_of(cell.value, (number_format and number_format.format_str) or "")


def _rows(book: xlrd.Book, title: str) -> Iterator[tuple[int, Cells]]:
    sheet = book.sheet_by_name(title)
    for row in range(sheet.nrows):
        filled = [column for column, value in enumerate(sheet.row_values(row)) if value != ""]
        if filled:
            yield row + 1, [(column, _text(book, sheet.cell(row, column))) for column in filled]


def _merged_cells(book: xlrd.Book, title: str) -> list[CellRange]:
    return [
        CellRange(top + 1, left, bottom, right - 1)
        for top, bottom, left, right in book.sheet_by_name(title).merged_cells
    ]


def worksheets_of(file: io.BytesIO) -> list[Worksheet]:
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


def worksheets_by_calamine(file: io.BytesIO) -> list[Worksheet]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    def rows(title: str) -> Iterator[tuple[int, Cells]]:
        values = book.get_sheet_by_name(title).to_python(skip_empty_area=False)
        for number, row in enumerate(values, 1):
            yield number, [(column, text_of(x)) for column, x in enumerate(row) if x != ""]

    file.seek(0)
    book = CalamineWorkbook.from_filelike(file)
    return [
        Worksheet(sheet.name, sheet.visible == SheetVisibleEnum.Visible, partial(rows, sheet.name))
        for sheet in book.sheets_metadata
    ]
