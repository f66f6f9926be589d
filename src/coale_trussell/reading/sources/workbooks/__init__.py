"""Opening a workbook, and choosing one of its sheets."""

import io
import itertools
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice

import numpy as np

from ....messages.errors import InputError
from ....messages.notes import note
from ....messages.progress import progress_bar
from ...words.numbers import is_figure, is_year
from ..cell_range import CellRange, column_letters
from ..choosing import Suits, Titled, chosen_sheet
from ..files import ZIP, check_size
from ..grid import Grid, Row
from ..sheet import Sheet, check_density, cleaned
from .worksheet import Worksheet

ROWS_AT_ONCE = 2000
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
    """One sheet of a workbook."""

    is_workbook = True

    def __init__(self, name: str, worksheet: Worksheet, cell_range: CellRange) -> None:
        self._worksheet = worksheet
        super().__init__(name, self._grids(), cell_range)

    def _rows(self) -> Iterator[Row]:
        """Yield the rows as text, without any stray cell that lies far to the right."""
        widest, strays = self.cell_range.left, []
        with _reading(self.name):
            for number, found in self._worksheet.rows():
                cells: list[str] = []
                for column, text in found:
                    if column - max(len(cells), widest) > WIDEST_GAP:
                        strays.append(f"{column_letters(column)}{number}")
                        break
                    cells += [""] * (column - len(cells)) + [cleaned(text)]
                widest = max(widest, len(cells))
                yield Row(number, cells)
        if strays:
            note(
                f"{self.name}: left out cell {strays[0]}, and any others that lie more than "
                f"{WIDEST_GAP} columns from the rest of their row; --range says which cells to read"
            )

    def _grids(self) -> Iterator[Grid]:
        rows = self._rows()
        with progress_bar("rows read") as bar:
            while some := list(islice(rows, ROWS_AT_ONCE)):
                widths = [len(row.cells) for row in some]
                check_density(len(some) * max(widths), sum(widths), self.name)
                yield Grid.of_rows(some)
                bar.update(len(some))

    def hidden_columns(self) -> list[int]:
        """List the columns that are hidden, counting from the left of the range."""
        with _reading(self.name):
            return [column - self.cell_range.left for column in self._worksheet.hidden_columns()]

    def blocks(self, first: int) -> Iterator[Grid]:
        """Return the rows as one block, with a name or a year in each row of its merged cell.

        Other figures are not repeated, since one figure for two ages is not the figure of each.
        A cell's own text ends the merged cell above it: pandas writes some that reach too far.
        """
        self._read = [Grid.joined([*self._read, *self._unread])]
        (grid,) = super().blocks(first)
        with _reading(self.name):
            merged = self._worksheet.merged_cells()
        for cells in (x for x in merged if x.left >= self.cell_range.left and x.top >= first):
            top, end = np.searchsorted(grid.numbers, [cells.top, cells.bottom + 1])
            column = grid.column(cells.left - self.cell_range.left)
            if top < end and (is_year(name := column.text(top)) or not is_figure(name)):
                for row in itertools.takewhile(lambda i: not column.text(i), range(top + 1, end)):  # noqa: B023
                    column.codes[row] = column.codes[top]
        return iter([grid])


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
    """Open the sheet that is wanted, or else the first that suits the command."""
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
