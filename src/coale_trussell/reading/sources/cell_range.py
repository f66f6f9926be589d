"""Ranges of cells, written as a spreadsheet writes them: A5:Q200."""

import re
from math import inf
from string import ascii_uppercase
from typing import NamedTuple

from ...messages.errors import InputError

_CORNER = r"\$?([A-Z]{0,3})\$?([1-9]\d{0,9})?"
_RANGE = re.compile(rf"{_CORNER}:{_CORNER}")


def column_letters(column: int) -> str:
    """Return A for column 0, Z for 25 and AA for 26."""
    leading, last = divmod(column, 26)
    return (column_letters(leading - 1) if leading else "") + ascii_uppercase[last]


def _column_number(letters: str) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + ascii_uppercase.index(letter) + 1
    return number - 1


class CellRange(NamedTuple):
    """A rectangle of cells.

    Rows count from 1 and columns from 0. Both ends are included, and either may be open.
    """

    top: int = 1
    left: int = 0
    bottom: float = inf
    right: float = inf

    def __str__(self) -> str:
        right = "" if self.right == inf else column_letters(int(self.right))
        bottom = "" if self.bottom == inf else f"{self.bottom:.0f}"
        return f"{column_letters(self.left)}{self.top}:{right}{bottom}"


EVERY_CELL = CellRange()


def parse_cell_range(text: str | None) -> CellRange:
    """Read A5:Q200; or A5:Q, B:H or 5:200, in which the ends that are not given are open."""
    if text is None:
        return EVERY_CELL
    match = _RANGE.fullmatch(str(text).upper().replace(" ", ""))
    if not match or not any(match.groups()):
        raise InputError(f"--range must be like A5:Q200, B:H or 5:200, not {text!r}")
    left, top, right, bottom = match.groups()
    cells = CellRange(
        top=int(top or 1),
        left=_column_number(left or "A"),
        bottom=int(bottom) if bottom else inf,
        right=_column_number(right) if right else inf,
    )
    if cells.bottom < cells.top or cells.right < cells.left:
        raise InputError(f"--range {text} must run from the top left cell to the bottom right one")
    return cells
