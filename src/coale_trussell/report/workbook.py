"""Results as an .xlsx workbook: a sheet for each table, and one that says what made them."""

import io
import re
import tempfile
from collections.abc import Iterable, Sequence
from math import isfinite
from pathlib import Path

import numpy as np
import xlsxwriter
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.worksheet import Worksheet

from ..messages.errors import InputError
from ..messages.notes import warn
from ..messages.progress import progress_bar
from ..reading.sources.text import RUN_BY_A_SPREADSHEET
from .output import Line

MOST_ROWS = 1_048_575  # under the heading
MOST_COLUMNS = 16_384
TEXT_WIDTH = 120  # of a column of sentences
STYLES: dict[str, dict[str, object]] = {
    "plain": {},
    "heading": {"bold": True},
    "paragraph": {"text_wrap": True, "valign": "top"},
}
_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


class Workbook:
    """A workbook that is being written. Its rows go to temporary files as they come."""

    def __init__(self) -> None:
        self._folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self._packed = io.BytesIO()
        settings = {"constant_memory": True, "tmpdir": self._folder.name, "use_zip64": True}
        self._book = xlsxwriter.Workbook(self._packed, settings)
        self._formats = {
            (name, is_quoted): self._book.add_format({**style, "quote_prefix": is_quoted})
            for name, style in STYLES.items()
            for is_quoted in (False, True)
        }
        self.captions: dict[str, str] = {}
        self.remarks: list[tuple[str, str]] = []  # further items of the sheet `about`

    def require_room(self, rows: int) -> None:
        """Refuse a table that has more rows than a sheet."""
        if rows > MOST_ROWS:
            raise InputError(f"a sheet holds {MOST_ROWS:,} rows, and there are more; write a .csv")

    def _write_text(self, sheet: Worksheet, row: int, column: int, text: str, style: str) -> None:
        """Write text that stays text, also when it looks like a formula and is edited."""
        text = _NOT_XML.sub(" ", text)
        form = self._formats[style, text.lstrip().startswith(RUN_BY_A_SPREADSHEET)]
        if text.startswith("<r>"):  # which XlsxWriter would take for its own markup
            sheet.write_rich_string(row, column, "<", "r", text[2:], form)
        elif text:
            sheet.write_string(row, column, text, form)

    def _write_line(self, sheet: Worksheet, row: int, line: Line) -> None:
        """Write one row of results. A single year of age is a number, though its label is text."""
        write_number = sheet.write_number
        for column, (name, value) in enumerate(line.items()):
            if isinstance(value, float):
                if isfinite(value):
                    write_number(row, column, value)
            elif isinstance(value, bool | np.bool_):
                sheet.write_boolean(row, column, value)
            elif isinstance(value, str) and not (name == "age" and value.isdecimal()):
                self._write_text(sheet, row, column, value, "plain")
            elif value is not None:
                write_number(row, column, float(value))

    def _sheet(self, name: str, heading: Iterable[str], widths: Iterable[int]) -> Worksheet:
        sheet = self._book.add_worksheet(name)
        sheet.freeze_panes(1, 0)
        for column, (text, width) in enumerate(zip(heading, widths, strict=True)):
            sheet.set_column(column, column, width)
            self._write_text(sheet, 0, column, text, "heading")
        return sheet

    def add(self, name: str, caption: str, lines: Iterable[Line]) -> None:
        """Add a sheet that holds a table, unless the table is empty or too wide."""
        with progress_bar(f"rows of sheet {name}") as bar:
            for row, line in enumerate(lines, 1):
                if len(line) > MOST_COLUMNS:
                    warn(f"left out the sheet {name}, which needs over {MOST_COLUMNS:,} columns")
                    return
                if row == 1:
                    sheet = self._sheet(name, line, (min(max(len(x) + 2, 12), 40) for x in line))
                    self.captions[name] = caption
                self.require_room(row)
                self._write_line(sheet, row, line)
                bar.update()

    def add_text(self, name: str, caption: str, paragraphs: Iterable[str]) -> None:
        """Add a sheet that has one paragraph on each row."""
        sheet = self._sheet(name, [name], [TEXT_WIDTH])
        self.captions[name] = caption
        for row, paragraph in enumerate(paragraphs, 1):
            self._write_text(sheet, row, 0, paragraph, "paragraph")

    def save(self, path: Path, about: Sequence[tuple[str, str]]) -> None:
        """Add the sheet `about`, which begins with these items, and write the workbook."""
        sheet = self._sheet("about", ("item", "value"), (22, TEXT_WIDTH))
        sheets = [(f"sheet {name}", caption) for name, caption in self.captions.items()]
        for row, (item, value) in enumerate((*about, *self.remarks, *sheets), 1):
            self._write_line(sheet, row, {"item": item, "value": value})
        try:
            self._book.close()
        except FileCreateError as error:
            raise error.args[0] from None  # the OSError behind it
        path.write_bytes(self._packed.getbuffer())

    def close(self) -> None:
        """Remove the temporary files."""
        self._folder.cleanup()
