"""Results as an .xlsx workbook: a sheet for each table, and one that says what made them."""

import io
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from ..messages.errors import InputError
from ..messages.notes import warn
from ..messages.progress import progress_bar
from .output import Line, defined

if TYPE_CHECKING:
    from openpyxl.cell import Cell
    from openpyxl.worksheet._write_only import WriteOnlyWorksheet

MOST_ROWS = 1_048_575  # under the heading
MOST_COLUMNS = 16_384
TEXT_WIDTH = 120  # of a column of sentences
_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def _text_cell(sheet: "WriteOnlyWorksheet", text: str, bold: bool = False) -> "Cell":
    """Make a cell whose text stays text, also when it looks like a formula and is edited."""
    cell = WriteOnlyCell(sheet, _NOT_XML.sub(" ", text))
    cell.data_type = "s"
    if text.lstrip().startswith(tuple("=+-@")):
        cell.quotePrefix = True
    if bold:
        cell.font = Font(bold=True)
    return cell


def _cell(sheet: "WriteOnlyWorksheet", value: object) -> object:
    """Return what a sheet takes for any value of a result."""
    value = defined(value)
    if isinstance(value, str):
        return _text_cell(sheet, value) if value else None
    return value


def _values(line: Line) -> list[object]:
    """Return the values of a line for the cells of a workbook.

    A single year of age is a number, though its label is text.
    """
    return [int(x) if name == "age" and str(x).isdecimal() else x for name, x in line.items()]


class Workbook:
    """A workbook that is being written.

    Rows go to temporary files as they come.
    """

    def __init__(self) -> None:
        self._book = openpyxl.Workbook(write_only=True)
        self.captions: dict[str, str] = {}
        self.remarks: list[tuple[str, str]] = []  # further items of the sheet `about`

    def require_room(self, rows: int) -> None:
        if rows > MOST_ROWS:
            raise InputError(f"a sheet holds {MOST_ROWS:,} rows, and there are more; write a .csv")

    def _sheet(
        self, name: str, heading: Sequence[str], widths: Iterable[int]
    ) -> "WriteOnlyWorksheet":
        sheet = self._book.create_sheet(name)
        sheet.freeze_panes = "A2"
        for i, width in enumerate(widths, 1):
            sheet.column_dimensions[get_column_letter(i)].width = width
        sheet.append([_text_cell(sheet, text, bold=True) for text in heading])
        return sheet

    def add(self, name: str, caption: str, lines: Iterable[Line]) -> None:
        with progress_bar(f"rows of sheet {name}") as bar:
            for count, line in enumerate(lines, 1):
                if len(line) > MOST_COLUMNS:
                    warn(f"left out the sheet {name}, which needs over {MOST_COLUMNS:,} columns")
                    return
                if count == 1:
                    widths = (min(max(len(text) + 2, 12), 40) for text in line)
                    sheet = self._sheet(name, list(line), widths)
                    self.captions[name] = caption
                self.require_room(count)
                sheet.append([_cell(sheet, value) for value in _values(line)])
                bar.update()

    def add_text(self, name: str, caption: str, paragraphs: Iterable[str]) -> None:
        """Add a sheet that has one paragraph on each row."""
        sheet = self._sheet(name, [name], [TEXT_WIDTH])
        self.captions[name] = caption
        for paragraph in paragraphs:
            cell = _text_cell(sheet, paragraph)
            cell.alignment = Alignment(wrap_text=True, vertical="top")
            sheet.append([cell])

    def save(self, path: Path, about: Sequence[tuple[str, str]]) -> None:
        sheet = self._sheet("about", ("item", "value"), (22, TEXT_WIDTH))
        sheets = [(f"sheet {name}", caption) for name, caption in self.captions.items()]
        for row in (*about, *self.remarks, *sheets):
            sheet.append([_cell(sheet, text) for text in row])
        for sheet in self._book.worksheets:  # now, so that no archive is left open if this fails
            sheet.close()
        packed = io.BytesIO()
        self._book.save(packed)
        path.write_bytes(packed.getbuffer())

    def close(self) -> None:
        """Close the temporary files. After a full disk they cannot be finished, and need not be."""
        for sheet in self._book.worksheets:
            with suppress(Exception):
                if not sheet.closed:
                    sheet.close()
