"""Stage 2, cells, from a workbook: .xlsx by openpyxl, which tells per cents from fractions, and
.xls and .ods by calamine."""

import datetime
import io
import itertools
import warnings
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from ...common import InputError, log
from ..numbers import is_figure
from .files import ZIP
from .sheet import HEADING_WITHIN, Row

if TYPE_CHECKING:
    from openpyxl.worksheet._read_only import ReadOnlyWorksheet

WIDEST_GAP = 1000  # empty columns within a row


class Page(NamedTuple):
    title: str
    visible: bool
    rows: Callable[[], Iterator[Row]]


def _text(value: object, number_format: str = "") -> str:
    if isinstance(value, datetime.date):
        return value.strftime("%Y-%m-%d")
    if isinstance(value, int | float) and "%" in number_format:
        return f"{value * 100:.15g}%"
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _xlsx_rows(sheet: "ReadOnlyWorksheet") -> Iterator[Row]:
    """From openpyxl's own parser, since its `iter_rows` makes a cell of every blank."""
    from openpyxl.cell.read_only import ReadOnlyCell
    from openpyxl.worksheet._reader import WorkSheetParser

    inner, book = vars(sheet), vars(sheet.parent)
    dates = {"epoch": sheet.parent.epoch, "date_formats": book["_date_formats"]}
    with book["_archive"].open(inner["_worksheet_path"]) as xml:
        for number, found in WorkSheetParser(xml, inner["_shared_strings"], True, **dates).parse():
            cells: list[str] = []
            for cell in (ReadOnlyCell(sheet, **x) for x in found if x["value"] is not None):
                if cell.column - len(cells) > WIDEST_GAP:
                    raise InputError(f"cell {cell.coordinate} lies far from the rest; clear it")
                cells += [""] * (cell.column - 1 - len(cells))
                cells.append(_text(cell.value, cell.number_format))
            yield Row(number, cells)


def _pages(file: io.BytesIO) -> list[Page]:
    if file.getbuffer()[:4] == ZIP and "xl/workbook.xml" in zipfile.ZipFile(file).namelist():
        import openpyxl

        with warnings.catch_warnings(action="ignore"):  # about styles
            sheets = openpyxl.load_workbook(file, read_only=True, data_only=True).worksheets
        return [Page(x.title, x.sheet_state == "visible", partial(_xlsx_rows, x)) for x in sheets]

    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    def rows(title: str) -> Iterator[Row]:
        values = book.get_sheet_by_name(title).to_python(skip_empty_area=False)
        return (Row(number, list(map(_text, row))) for number, row in enumerate(values, 1))

    file.seek(0)
    book = CalamineWorkbook.from_filelike(file)
    shown = SheetVisibleEnum.Visible
    return [Page(x.name, x.visible == shown, partial(rows, x.name)) for x in book.sheets_metadata]


def _has_figures(page: Page) -> bool:
    rows = itertools.islice(page.rows(), HEADING_WITHIN)
    return page.visible and sum(is_figure(cell) for row in rows for cell in row.cells) >= 3


def _chosen(pages: list[Page], name: str, wanted: str | int | None) -> Page:
    titles = ", ".join(repr(page.title) for page in pages)
    if wanted is None:
        page = next(filter(_has_figures, pages), pages[0])
        if len(pages) > 1:
            log.info(f"{name}: read sheet {page.title!r} of {titles} (--sheet overrides)")
        return page
    by_place = {str(i): page for i, page in enumerate(pages)}
    by_title = {page.title.lower(): page for page in pages}
    known = by_place | by_title if isinstance(wanted, str) else by_title | by_place
    if str(wanted).lower() not in known:
        raise InputError(f"it has no sheet {wanted!r}, only {titles}")
    return known[str(wanted).lower()]


def workbook_rows(file: io.BytesIO, name: str, wanted: str | int | None) -> Iterator[Row]:
    """The sheet that is `wanted`, by name or by place from 0, or else the first with figures."""
    try:
        yield from _chosen(_pages(file), name, wanted).rows()
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except (KeyboardInterrupt, GeneratorExit):
        raise
    except BaseException as error:  # a damaged file can raise anything, even a Rust panic
        raise InputError(
            f"{name}: not a readable workbook ({error}); save it as .xlsx or CSV"
        ) from None
