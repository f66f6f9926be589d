"""What the ordinary rows of a table look like, and so whether another row has slipped.

These tests serve tables by age and files of records alike.
"""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple, Self

from ...messages.errors import InputError
from ..sources.grid import Row
from ..words import vocabulary as v
from ..words.ages import parse_age
from ..words.numbers import is_figure, is_missing

DIVIDED_OTHERWISE = (
    "its cells are not divided as those of the other rows are; use one delimiter throughout"
)
TOO_FEW_CELLS = (
    "it has fewer cells than the other rows, so its figures may stand in the wrong columns"
)
_REMARK = v.NOTE | v.SOURCE
_UNIT = re.compile(r"[-–]|[(\[]([^\d].*)?[)\]]|#[a-z]+(\+\w+)*")


def is_footnote(text: str) -> bool:
    """Tell whether a row that begins with this text is a footnote."""
    return bool(re.match(r"[*†‡©]|#(?!\w+[!?/])|.*:$", text)) or _REMARK.begins(text)


def is_units(row: Row) -> bool:
    """Tell a row of units or of tags, as may stand under a heading."""
    return all(_UNIT.fullmatch(cell) or v.UNIT_ROW.begins(cell) for cell in row.filled)


def is_divided_otherwise(row: Row, width: int) -> bool:
    """Tell whether one cell holds a row of `width` cells or more, parted by another delimiter."""
    text = max(row.cells, key=len)
    if is_footnote(text) or re.search(r"(?<![\d.,])0\d{2}", text):  # as in a telephone number
        return False
    for mark in " ;\t,|":
        parts = list(filter(None, map(str.strip, text.split(mark))))
        figures = sum(map(is_figure, parts[1:]))
        if len(parts) == max(width, 2) and is_figure(parts[-1]) and any(map(parse_age, parts[:-1])):
            return True
        is_wide_enough = 2 + (mark == " ") <= width <= len(parts)
        if is_wide_enough and len(parts) <= 2 * figures + 1 and not parts[0].endswith(":"):
            return figures > 2 or (figures == 2 and len(parts) == width)
    return False


class Shape(NamedTuple):
    """The usual shape of a table's rows, under a heading of `width` names.

    `length` is the usual one, as in `Row`. The columns are those that mostly hold figures, and
    those that are never empty.
    """

    length: int
    width: int
    figure_columns: set[int]
    filled_columns: set[int]

    @classmethod
    def of(cls, rows: Sequence[Row], names: Sequence[str], length: int, source: str) -> Self:
        """Learn the shape from some rows of data, under a heading of this length.

        A heading that has more cells than any row is refused, since a stray delimiter in it moves
        its names to the right of their figures.
        """
        lengths = Counter(row.length for row in rows)
        if 0 < max(lengths, default=0) < len(names) and not _REMARK.begins(names[-1]):
            raise InputError(
                f"{source}: the heading has {len(names)} cells and the rows have {max(lengths)}, "
                "so the figures may not stand under their own headings; give them as many"
            )
        if 3 * lengths[length] < len(rows):
            length = lengths.most_common(1)[0][0]
        shape = cls(length, len(names), set(), set())
        for i in range(len(names)):
            cells = [row.cell(i) for row in rows if row.length == length]
            stated = [cell for cell in cells if not is_missing(cell)]
            if any(cells) and 2 * sum(map(is_figure, stated)) >= len(stated):
                shape.figure_columns.add(i)
            if all(cells):
                shape.filled_columns.add(i)
        return shape

    def surplus_in(self, row: Row) -> str:
        """Say what is wrong with a row whose extra cells may have moved its figures or its name."""
        last = len(row.cells) - 1
        if last < self.width and row.length <= self.length:
            return ""
        is_outside = any(
            is_figure(x) for i, x in enumerate(row.cells) if i not in self.figure_columns
        )
        splits_a_name = last >= self.width and self.width - 1 not in self.figure_columns
        # A figure that lands in a column with gaps is told by the empty cell that it pushed out.
        fills_a_gap = last < self.width and last not in self.filled_columns
        if not (is_outside or splits_a_name or fills_a_gap):
            return ""
        cells = max(row.length, last + 1)
        return (
            f"{cells} cells under {min(self.width, cells - 1)} headings. Put any name or number "
            "that has a comma in quotation marks, or give the column a heading"
        )

    def is_short(self, row: Row) -> bool:
        """Tell whether a short row stops before a column that every full row has filled."""
        return row.length < self.length and len(row.cells) <= max(self.filled_columns, default=-1)
