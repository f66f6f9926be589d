"""What the ordinary rows of a table look like, and so whether another row has slipped.

These tests serve tables by age and files of records alike.
"""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ...common import InputError
from ..sources.sheet import SheetRow
from ..words.ages import parse_age
from ..words.description import describe
from ..words.numbers import is_figure, is_missing

DIVIDED_OTHERWISE = (
    "its cells are not divided as those of the other rows are; use one delimiter throughout"
)
TOO_MANY_CELLS = (
    "{cells} cells under {headings} headings. Put any name or number that has a comma in "
    "quotation marks, or give the column a heading, or leave it out with --range"
)
TOO_FEW_CELLS = (
    "it has fewer cells than the other rows, so its figures may stand in the wrong columns"
)


def is_footnote(text: str) -> bool:
    """Tell whether a row that begins with this text is a footnote."""
    marked = re.match(r"[*†‡©]|#(?!\w+[!?/])", text) or text.endswith(":")
    return bool(marked) or describe(text).is_a_remark


def is_units(row: SheetRow) -> bool:
    """Tell a row of units or of tags, as may stand under a heading."""
    bracketed = re.compile(r"[-–]|[(\[]([^\d].*)?[)\]]|#[a-z]+(\+\w+)*")
    return all(bracketed.fullmatch(x) or describe(x).gives_a_unit for x in row.filled)


def is_divided_otherwise(text: str, width: int) -> bool:
    """Tell whether one cell holds a row of `width` cells or more, parted by another delimiter."""
    if is_footnote(text) or re.search(r"(?<![\d.,])0\d{2}", text):  # as in a telephone number
        return False
    for parts in (text.split(), *(text.split(mark) for mark in ";\t,|")):
        parts = list(filter(None, map(str.strip, parts)))
        if len(parts) < max(width, 2):
            continue
        figures = sum(map(is_figure, parts[1:]))
        has_age = any(parse_age(part) for part in parts[:-1])
        if len(parts) <= width + 1 and is_figure(parts[-1]) and has_age:
            return True
        if figures >= 2 and 2 * figures >= len(parts) - 1 and not parts[0].endswith(":"):
            return figures > 2 or len(parts) == width
    return False


class Shape(NamedTuple):
    """The usual shape of a table's rows.

    `length` is the usual one, as in `SheetRow`. The columns are those that mostly hold figures, and
    those that are never empty.
    """

    length: int
    longest: int
    width: int
    figure_columns: frozenset[int]
    filled_columns: frozenset[int]

    @classmethod
    def of(cls, rows: Sequence[SheetRow], heading_length: int, width: int) -> "Shape":
        """Learn the shape from some rows of data, under a heading of `width` names."""
        lengths = Counter(row.length for row in rows)
        if 3 * lengths[heading_length] >= len(rows):
            length = heading_length
        else:
            length = lengths.most_common(1)[0][0]
        full = [row for row in rows if row.length == length]
        figure_columns, filled_columns = set(), set()
        for i in range(width):
            cells = [row.cell(i) for row in full]
            stated = [cell for cell in cells if not is_missing(cell)]
            if any(cells) and 2 * sum(map(is_figure, stated)) >= len(stated):
                figure_columns.add(i)
            if all(cells):
                filled_columns.add(i)
        return cls(
            length,
            max(lengths, default=0),
            width,
            frozenset(figure_columns),
            frozenset(filled_columns),
        )

    def has_too_many_cells(self, row: SheetRow) -> bool:
        """Tell whether extra cells have pushed a figure out of the columns of figures."""
        if len(row.cells) <= self.width and row.length <= self.length:
            return False
        outside = (cell for i, cell in enumerate(row.cells) if i not in self.figure_columns)
        if any(map(is_figure, outside)):
            return True
        # A figure that lands in a column with gaps is told by the empty cell that it pushed out.
        last = len(row.cells) - 1
        return row.length > self.length and last < self.width and last not in self.filled_columns

    def has_too_few_cells(self, row: SheetRow) -> bool:
        """Tell whether a short row stops before a column that every full row has filled."""
        return row.length < self.length and len(row.cells) <= max(self.filled_columns, default=-1)

    def may_have_split_a_name(self, row: SheetRow) -> bool:
        """Tell whether words beyond the last column may be the rest of the name that is in it."""
        return len(row.cells) > self.width and self.width - 1 not in self.figure_columns


def refuse_a_heading_without_cells(source: str, names: Sequence[str], shape: Shape) -> None:
    """Refuse a heading that has more cells than the rows.

    A stray delimiter in the heading moves its names to the right of their figures.
    """
    if 0 < shape.longest < len(names) and not describe(names[-1]).is_a_remark:
        raise InputError(
            f"{source}: the heading has {len(names)} cells and the rows have {shape.longest}, so "
            "the figures may not stand under their own headings; give them as many"
        )
