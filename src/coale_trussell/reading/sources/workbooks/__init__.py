"""Opening a workbook, and choosing one of its sheets."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from ....common import InputError, note
from ....progress import progress_bar
from ..cell_range import CellRange, column_letters
from ..choosing import Suits, Titled, chosen_sheet
from ..files import ZIP, check_size
from ..sheet import Sheet, SheetRow
from .worksheet import Worksheet

WIDEST_GAP = 500  # empty columns, beyond which a cell is no part of its row


@contextmanager
def _reading(name: str) -> Iterator[None]:
    """Turn whatever a damaged workbook raises into one message."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except MemoryError:
        raise
    except Exception:
        raise InputError(f"{name}: not a readable workbook; save it as .xlsx or CSV") from None


class WorkbookSheet(Sheet):
    is_workbook = True

    def __init__(self, name: str, worksheet: Worksheet, cell_range: CellRange) -> None:
        self._worksheet = worksheet
        self._stray: str | None = None
        super().__init__(name, self._rows(name, cell_range), cell_range=cell_range)

    def _rows(self, name: str, cell_range: CellRange) -> Iterator[SheetRow]:
        widest = 0
        with _reading(name):
            for number, found in self._worksheet.rows():
                cells = [""] * cell_range.left
                for column, text in found:
                    if not cell_range.left <= column <= cell_range.right:
                        continue
                    if column - max(len(cells), widest) > WIDEST_GAP:
                        self._stray = self._stray or f"{column_letters(column)}{number}"
                        break
                    cells += [""] * (column - len(cells))
                    cells.append(text)
                widest = max(widest, len(cells))
                yield SheetRow(number, cells)

    def merged_cells(self) -> list[CellRange]:
        with _reading(self.name):
            return self._worksheet.merged_cells()

    def hidden_columns(self) -> list[int]:
        with _reading(self.name):
            return [column - self.cell_range.left for column in self._worksheet.hidden_columns()]

    def rows(self, first: int) -> Iterator[SheetRow]:
        with progress_bar("rows read") as bar:
            for row in super().rows(first):
                yield row
                bar.update()
        if self._stray:
            note(
                f"{self.name}: left out cell {self._stray}, and any others that lie more than "
                f"{WIDEST_GAP} columns from the rest of their row; --range says which cells to read"
            )


def _worksheets(file: io.BytesIO) -> list[Worksheet]:
    if not file.getvalue().startswith(ZIP):
        from .xls import worksheets_of
    elif "content.xml" in zipfile.ZipFile(file).namelist():
        from .ods import worksheets_of
    else:
        from .xlsx import worksheets_of
    return worksheets_of(file)


def open_workbook(
    file: io.BytesIO,
    name: str,
    wanted: str | int | None,
    cell_range: CellRange,
    suits: Suits,
) -> Sheet:
    if file.getvalue().startswith(ZIP):
        with _reading(name):
            unpacked = sum(member.file_size for member in zipfile.ZipFile(file).infolist())
        check_size(unpacked, name)
    with _reading(name):
        worksheets = _worksheets(file)
    if not worksheets:
        raise InputError(f"{name} has no sheets")
    tables = [
        Titled(x.title, partial(WorkbookSheet, name, x, cell_range), x.visible) for x in worksheets
    ]
    return chosen_sheet(tables, name, wanted, suits)
