"""Writing small workbooks. Each sheet is a dict of cells by row and column, counted from 0."""

import zipfile
from xml.sax.saxutils import escape

import openpyxl
import xlwt


class PerCent(float):
    """A fraction that is shown as a percentage."""


def write_xlsx(path, sheets, merged):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for cells in sheets:
        sheet = book.create_sheet()
        for (row, column), value in cells.items():
            cell = sheet.cell(row + 1, column + 1, value)
            cell.number_format = "0.0%" if isinstance(value, PerCent) else "General"
    for row, column in merged:
        sheet.merge_cells(None, row + 1, column + 1, row + 2, column + 1)
    book.save(path)


def write_xls(path, sheets, merged):
    book, styles = xlwt.Workbook(), (xlwt.easyxf(), xlwt.easyxf(num_format_str="0.0%"))
    for n, cells in enumerate(sheets):
        sheet = book.add_sheet(str(n + 10))
        for (row, column), value in cells.items():
            plain = float(value) if isinstance(value, PerCent) else value
            sheet.write(row, column, plain, styles[isinstance(value, PerCent)])
    for row, column in merged:
        sheet.merge(row, row + 1, column, column)
    book.save(path)


def write_ods(path, sheets, merged):
    def cell(place, value):
        kind = "percentage" if isinstance(value, PerCent) else "float"
        typed = (
            "" if isinstance(value, str) else f' office:value-type="{kind}" office:value="{value}"'
        )
        spanned = ' table:number-rows-spanned="2"' if place in merged else ""
        text = f"<text:p>{escape(str(value))}</text:p>"
        return f"<table:table-cell{typed}{spanned}>{text}</table:table-cell>"

    def gap(element, count):
        unit = "rows" if element == "row" else "columns"
        return f'<table:table-{element} table:number-{unit}-repeated="{count}"/>' if count else ""

    xml = ""
    for n, cells in enumerate(sheets):
        xml, last_row = xml + f'<table:table table:name="S{n}">', -1
        for row in sorted({row for row, _ in cells}):
            xml, last = xml + gap("row", row - last_row - 1) + "<table:table-row>", -1
            for column in sorted(column for own, column in cells if own == row):
                xml += gap("cell", column - last - 1) + cell((row, column), cells[row, column])
                last = column
            xml, last_row = xml + "</table:table-row>", row
        xml += "</table:table>"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("content.xml", f"<office:spreadsheet>{xml}</office:spreadsheet>")
