"""The worksheets of an OpenDocument spreadsheet, .ods.

The format writes a run of empty rows or cells as one element with a count. The libraries that read
it fill those runs in, so a file of under a kilobyte can take gigabytes. Here they are only counted.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from ....messages.errors import InputError
from ...words.numbers import UNSAVED_FORMULA
from ..cell_range import CellRange
from .worksheet import Cells, Worksheet, text_of

CONTENT = "content.xml"
MOST_REPEATS = 2_000_000  # cells with a value that a file may stand for without writing them out
MOST_COLUMNS = 2**14  # of a spreadsheet
_CELLS = ("table:table-cell", "table:covered-table-cell")
# Notes and drawings, which have texts of their own
_OVER_A_CELL = ("office:annotation", "draw:text-box", "draw:custom-shape")
_SPACES = {"text:s": " ", "text:tab": "\t", "text:line-break": "\n"}


@dataclass
class _Table:
    title: str
    visible: bool
    rows: list[tuple[int, Cells]] = field(default_factory=list)
    merged: list[CellRange] = field(default_factory=list)
    hidden: list[int] = field(default_factory=list)

    def each_row(self) -> Iterator[tuple[int, Cells]]:
        return iter(self.rows)


def _text(attributes: dict[str, str], paragraphs: list[str]) -> str:
    kind = attributes.get("office:value-type")
    shown = "\n".join(paragraphs)
    if attributes.get("calcext:value-type") == "error" or re.match(r"#[A-Z]|Err:\d", shown):
        return shown
    if kind in ("float", "percentage", "currency") and "office:value" in attributes:
        number_format = "0%" if kind == "percentage" else '0"%"' if shown.endswith("%") else ""
        return text_of(float(attributes["office:value"]), number_format)
    if kind == "date":
        return attributes.get("office:date-value", shown)[:10]
    if "table:formula" in attributes and kind is None and not paragraphs:
        return UNSAVED_FORMULA
    return attributes.get("office:string-value", shown)


class _Content:
    """Gathers the tables from the elements of content.xml, as the parser meets them."""

    def __init__(self) -> None:
        self.tables: list[_Table] = []
        self.hidden_styles: set[str] = set()
        self.raised_styles: set[str] = set()  # of the marks of footnotes
        self.style = self.span_style = ""
        self.row, self.row_repeats, self.column = 1, 1, 0
        self.cells: list[tuple[int, str]] = []
        self.cell: dict[str, str] = {}
        self.paragraphs: list[str] = []
        self.in_paragraph = self.in_comment = False
        self.repeated = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        """Take in an opening tag of the XML."""
        if tag == "style:style":
            self.style = attributes.get("style:name", "")
        elif tag == "style:table-properties" and attributes.get("table:display") == "false":
            self.hidden_styles.add(self.style)
        elif tag == "style:text-properties":
            if re.match(r"super|[1-9]", attributes.get("style:text-position", "")):
                self.raised_styles.add(self.style)
        elif tag == "text:span":
            self.span_style = attributes.get("text:style-name", "")
        elif tag == "table:table":
            visible = attributes.get("table:style-name") not in self.hidden_styles
            self.tables.append(_Table(attributes.get("table:name", ""), visible))
            self.row, self.column = 1, 0
        elif tag == "table:table-column":
            first = self.column
            self.column += int(attributes.get("table:number-columns-repeated", 1))
            if attributes.get("table:visibility") == "collapse":
                self.tables[-1].hidden += range(first, min(self.column, MOST_COLUMNS))
        elif tag == "table:table-row":
            self.row_repeats = int(attributes.get("table:number-rows-repeated", 1))
            self.cells, self.column = [], 0
        elif tag in _CELLS:
            self.cell, self.paragraphs = attributes, []
        elif tag in _OVER_A_CELL:
            self.in_comment = True
        elif tag == "text:p" and not self.in_comment:
            self.paragraphs.append("")
            self.in_paragraph = True
        elif tag in _SPACES:
            self.characters(_SPACES[tag])

    def characters(self, text: str) -> None:
        if self.in_paragraph and self.span_style not in self.raised_styles:
            self.paragraphs[-1] += text

    def end(self, tag: str) -> None:
        """Take in a closing tag of the XML, which may finish a cell or a row."""
        if tag == "text:p":
            self.in_paragraph = False
        elif tag == "text:span":
            self.span_style = ""
        elif tag in _OVER_A_CELL:
            self.in_comment = False
        elif tag in _CELLS:
            self._end_cell()
        elif tag == "table:table-row":
            if self.cells:
                self._count_repeats(len(self.cells) * (self.row_repeats - 1))
                numbers = range(self.row, self.row + self.row_repeats)
                self.tables[-1].rows += [(number, self.cells) for number in numbers]
            self.row += self.row_repeats

    def _end_cell(self) -> None:
        repeats = int(self.cell.get("table:number-columns-repeated", 1))
        if text := _text(self.cell, self.paragraphs):
            self._count_repeats(repeats - 1)
            self.cells += [(self.column + i, text) for i in range(repeats)]
        if (height := int(self.cell.get("table:number-rows-spanned", 1))) > 1:
            merged = CellRange(self.row, self.column, self.row + height - 1, self.column)
            self.tables[-1].merged.append(merged)
        self.column += repeats

    def _count_repeats(self, cells: int) -> None:
        self.repeated += cells
        if self.repeated > MOST_REPEATS:
            raise InputError(
                f"by row {self.row} it repeats values over more than the limit of "
                f"{MOST_REPEATS:,} cells; save the table by itself, or as CSV"
            )


def worksheets_of(file: io.BytesIO) -> list[Worksheet]:
    """List the worksheets of an .ods file."""
    content, parser = _Content(), expat.ParserCreate()
    parser.StartElementHandler = content.start
    parser.EndElementHandler = content.end
    parser.CharacterDataHandler = content.characters
    with zipfile.ZipFile(file).open(CONTENT) as xml:
        parser.ParseFile(xml)
    return [
        Worksheet(x.title, x.visible, x.each_row, x.merged.copy, x.hidden.copy)
        for x in content.tables
    ]
