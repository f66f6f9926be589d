"""Results as an .xlsx workbook: a sheet for each table, and one that says what made them."""

import io
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from ..common import InputError, caution
from ..progress import progress_bar
from .output import Line, defined

if TYPE_CHECKING:
    from openpyxl.worksheet._write_only import WriteOnlyWorksheet

MOST_ROWS = 1_048_575  # under the heading
MOST_COLUMNS = 16_384
_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def _cell(sheet: "WriteOnlyWorksheet", value: object, bold: bool = False) -> object:
    """Text stays text, also when it looks like a formula and is edited."""
    value = defined(value)
    if not isinstance(value, str) or not value:
        return None if value == "" else value
    cell = WriteOnlyCell(sheet, _NOT_XML.sub(" ", value))
    cell.data_type = "s"
    if value.lstrip().startswith(tuple("=+-@")):
        cell.quotePrefix = True
    if bold:
        cell.font = Font(bold=True)
    return cell


def _values(line: Line) -> list[object]:
    """A single year of age is a number, though its label is text."""
    return [int(x) if name == "age" and str(x).isdecimal() else x for name, x in line.items()]


class Workbook:
    """Rows go to temporary files as they come."""

    def __init__(self) -> None:
        self._book = openpyxl.Workbook(write_only=True)
        self.captions: dict[str, str] = {}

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
        sheet.append([_cell(sheet, text, bold=True) for text in heading])
        return sheet

    def add(self, name: str, caption: str, lines: Iterable[Line]) -> None:
        with progress_bar(f"rows of sheet {name}") as bar:
            for count, line in enumerate(lines, 1):
                if len(line) > MOST_COLUMNS:
                    caution(f"left out the sheet {name}, which needs over {MOST_COLUMNS:,} columns")
                    return
                if count == 1:
                    widths = (min(max(len(text) + 2, 12), 40) for text in line)
                    sheet = self._sheet(name, list(line), widths)
                    self.captions[name] = caption
                self.require_room(count)
                sheet.append([_cell(sheet, value) for value in _values(line)])
                bar.update()

    def save(self, path: Path, about: Sequence[tuple[str, str]]) -> None:
        sheet = self._sheet("about", ("item", "value"), (22, 120))
        sheets = [(f"sheet {name}", caption) for name, caption in self.captions.items()]
        for row in (*about, *sheets):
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
