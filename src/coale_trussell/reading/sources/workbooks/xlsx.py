"""The worksheets of an .xlsx workbook, read by openpyxl."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator, Sequence
from functools import cache, partial
from typing import Any, cast
from xml.etree import ElementTree

import openpyxl
from openpyxl.cell.read_only import EMPTY_CELL, ReadOnlyCell
from openpyxl.cell.rich_text import CellRichText
from openpyxl.utils.escape import unescape

from ...words.numbers import UNSAVED_FORMULA
from ..cell_range import CellRange, parse_cell_range
from .worksheet import Cells, Worksheet, text_of

WORKBOOK = "xl/workbook.xml"
_BLANK = cast(ReadOnlyCell, EMPTY_CELL)
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_FAR_CELL = re.compile(rb' r="[A-Z]{3}\d+"[^<>/]*(/?>)')  # it ends in /> if it is empty
_COLUMN = re.compile(rb'<col ((?:\w+="[^"<>]*"\s*)+)/?>')
_SAVED_RESULT = re.compile(rb"(?:</f>|<f[^<>]*/>)<v>([^<]*)</v>")
_FORMATTED_TEXT = re.compile(rb'<c r="\w+"[^<>]*><is><r>.{,1000}?</is></c>')
COLUMN_ZZ = 702
_MERGED = re.compile(rb"mergeCell\s+ref=[\"']([A-Z]+\d+:[A-Z]+\d+)[\"']")


def _transitional(file: io.BytesIO) -> io.BytesIO:
    """Convert a workbook from Strict OOXML to the usual form.

    Strict OOXML differs from the form that openpyxl reads in the names of its schemas.
    """
    strict = zipfile.ZipFile(file)
    if not _STRICT.search(strict.read(WORKBOOK)):
        return file
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name in strict.namelist():
            content = _STRICT.sub(rb"http://schemas.openxmlformats.org/\1/2006/", strict.read(name))
            archive.writestr(name, content.replace(b' conformance="strict"', b""))
    return copy


def _matches(file: io.BytesIO, title: str, pattern: re.Pattern[bytes]) -> set[bytes]:
    """Search a sheet's XML for what openpyxl tells only of a workbook that it holds in memory."""
    archive = zipfile.ZipFile(file)
    sheets = ElementTree.fromstring(archive.read(WORKBOOK)).iterfind(".//{*}sheet")
    sheet = next(x for x in sheets if x.get("name") == title)
    link = next(value for name, value in sheet.attrib.items() if name.endswith("}id"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(x.attrib["Target"] for x in links if x.get("Id") == link)
    found: set[bytes] = set()
    overlap = b""
    with archive.open(posixpath.normpath(posixpath.join("/xl", target))[1:]) as xml:
        while chunk := xml.read(2**20):
            found.update(pattern.findall(overlap + chunk))
            overlap = chunk[-1200:]
    return found


def _merged_cells(file: io.BytesIO, title: str) -> list[CellRange]:
    return [parse_cell_range(ref.decode()) for ref in _matches(file, title, _MERGED)]


def _hidden_columns(file: io.BytesIO, title: str) -> list[int]:
    elements = (ElementTree.fromstring(b"<col %b/>" % x) for x in _matches(file, title, _COLUMN))
    hidden = (x.attrib for x in elements if x.get("hidden") in ("1", "true"))
    return [i for x in hidden for i in range(int(x["min"]) - 1, int(x["max"]))]


def _has_placeholders(file: io.BytesIO, title: str) -> bool:
    """Tell whether a sheet's formulas have only placeholders for their values.

    A program that cannot work out formulas saves 0 for each, and asks for a recalculation.
    """
    asks = re.search(rb'fullCalcOnLoad="(1|true)"', zipfile.ZipFile(file).read(WORKBOOK))
    return bool(asks) and _matches(file, title, _SAVED_RESULT) == {b"0"}


def _cells_by_row(
    book: openpyxl.Workbook, title: str, last_column: int | None
) -> Iterator[Sequence[ReadOnlyCell]]:
    sheet = book[title]
    sheet.reset_dimensions()  # the size that a file states may be wrong, or far too large
    return cast(Iterator[Sequence[ReadOnlyCell]], sheet.iter_rows(max_col=last_column))


def _plain(text: str | CellRichText) -> str:
    """Return a text without its raised parts, which are the marks of footnotes."""
    runs = [text] if isinstance(text, str) else text
    level = (x for x in runs if isinstance(x, str) or x.font.vertAlign != "superscript")
    return unescape("".join(map(str, level)))


def _formatted_texts(file: io.BytesIO, title: str) -> dict[str, str]:
    """Read the formatted texts that stand in the sheet itself, which openpyxl would flatten."""
    cells = (ElementTree.fromstring(x) for x in _matches(file, title, _FORMATTED_TEXT))
    return {x.attrib["r"]: _plain(CellRichText.from_tree(cast(Any, x[0]))) for x in cells}


def _saved_text(cell: ReadOnlyCell) -> str:
    if isinstance(cell.value, str | CellRichText) and cell.data_type != "f":
        return _plain(cell.value)
    if cell.value is not None and cell.data_type != "f":
        return text_of(cell.value, cell.number_format or "")
    return "" if cell.data_type in ("s", "str") else UNSAVED_FORMULA  # ="" saves an empty text


def _rows(file: io.BytesIO, formulas: openpyxl.Workbook, title: str) -> Iterator[tuple[int, Cells]]:
    """Yield the rows of a sheet, with their numbers.

    openpyxl gives either formulas or their values, so a sheet with formulas is read twice.
    """
    # openpyxl fills each row out to its last cell, even if that only has a style and lies at XFD.
    only_styles_far_out = _matches(file, title, _FAR_CELL) == {b"/>"}
    last_column = COLUMN_ZZ if only_styles_far_out else None
    has_placeholders = cache(partial(_has_placeholders, file, title))
    formatted = _formatted_texts(file, title)

    def text_in(cell: ReadOnlyCell) -> str:
        return formatted.get(cell.coordinate if formatted else "") or _saved_text(cell)

    saved_rows: Iterator[tuple[int, Sequence[ReadOnlyCell]]] | None = None
    for number, row in enumerate(_cells_by_row(formulas, title, last_column), 1):
        cells = [cell for cell in row if cell is not _BLANK and cell.value is not None]
        if any(cell.data_type == "f" for cell in cells) and not has_placeholders():
            if saved_rows is None:
                values = openpyxl.load_workbook(
                    file, read_only=True, data_only=True, rich_text=True
                )
                saved_rows = enumerate(_cells_by_row(values, title, last_column), 1)
            saved = next(row for n, row in saved_rows if n == number)
            cells = [saved[cell.column - 1] for cell in cells]
        if cells:
            yield number, [(cell.column - 1, text_in(cell)) for cell in cells]


def worksheets_of(file: io.BytesIO) -> list[Worksheet]:
    """List the worksheets of an .xlsx file."""
    file = _transitional(file)
    book = openpyxl.load_workbook(io.BytesIO(file.getvalue()), read_only=True, rich_text=True)
    return [
        Worksheet(
            sheet.title,
            sheet.sheet_state == "visible",
            partial(_rows, file, book, sheet.title),
            partial(_merged_cells, file, sheet.title),
            partial(_hidden_columns, file, sheet.title),
        )
        for sheet in book.worksheets
    ]
