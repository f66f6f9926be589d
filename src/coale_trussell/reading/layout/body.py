"""A row of a table's body as the rules see it, and what long and wide tables judge alike."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...common import Flags, Ints
from ..sources.grid import Column, Grid
from ..sources.sheet import SheetRow
from ..words.numbers import is_figure, is_year
from .heading import Heading
from .roles import Doubt, Judgement, PointsTo, Role, RoleRule, quoted
from .shape import Shape, is_divided_otherwise

SECOND_TABLE = "a second table begins here, under another heading"
COMMENTED_OUT = "it is commented out with # or //"
REPEATED_HEADING = "it repeats the heading"
BLOCK_TITLE = "it stands alone above rows of data, and names them"
FOOTNOTE = "it begins as a footnote or a source does"
WORDS_BEYOND = "it has words beyond the last column, which may be part of the name before them"
_SAMPLE_ROWS, _SAMPLE_CELLS = 60, 50_000


class Judged(NamedTuple):
    """The judgements of the rows of a grid.

    `judgements[of_row[i]]` is the judgement of row i of a grid.
    """

    judgements: list[Judgement]
    of_row: Ints

    def having(self, *roles: Role) -> Flags:
        return np.array([x.rule.role in roles for x in self.judgements], bool)[self.of_row]

    def take(self, rows: Flags) -> "Judged":
        return Judged(self.judgements, self.of_row[rows])


def row_of(grid: Grid, i: int) -> SheetRow:
    """Return a row of the grid as it was read, as far as the first cell beyond its columns."""
    cells = [*grid.cells(i), grid.surplus.text(i)]
    while cells and not cells[-1]:
        cells.pop()
    return SheetRow(int(grid.rows[i]), cells, int(grid.lengths[i]))


def shape_of(grid: Grid, ordinary: Ints, heading: Heading) -> Shape:
    """Learn the shape from ordinary rows that are spread over the table."""
    count = min(len(ordinary), _SAMPLE_ROWS, 3 + _SAMPLE_CELLS // len(grid.columns))
    chosen = ordinary[np.linspace(0, len(ordinary) - 1, count).astype(int)]
    length = max((line.length for line in heading.lines), default=-1)
    return Shape.of([row_of(grid, i) for i in chosen.tolist()], length, len(grid.columns))


def is_uneven(grid: Grid, shape: Shape) -> Flags:
    return (grid.lengths != shape.length) | grid.surplus.filled()


def is_ragged_on_purpose(grid: Grid, shape: Shape, ordinary: Flags) -> bool:
    """Tell rows that are typed as a triangle, each shorter than the last, from a slip."""
    lengths = grid.lengths[ordinary]
    short = np.count_nonzero(lengths < shape.length)
    if short < 2:
        return False
    steps = np.diff(lengths)
    in_order = (steps <= 0).all() or (steps >= 0).all()
    return bool(in_order or (short > 2 and 4 * short > len(lengths)))


def commented_out(first_column: Column) -> Flags:
    """Find the rows that begin with a #, where others do not. #2 among names is a name."""
    marked = first_column.where(lambda text: bool(re.match(r"#(?!\w+[!?/])|//", text)), False)
    if marked.all() or not marked.any():
        return np.zeros_like(marked)
    others = first_column.take(~marked).where(lambda text: not text[:1].isalpha(), True)
    if others.mean() < 0.5:
        marked &= ~first_column.where(lambda text: text[1:2].isdigit(), False)
    return marked


def count_in_rows(flags: Sequence[Flags]) -> Ints:
    """Count the flags of each row, given those of each column."""
    total = np.zeros(len(flags[0]), np.int64)
    for column in flags:
        total += column
    return total


@dataclass
class BodyRow:
    row: SheetRow
    heading: Heading
    shape: Shape
    is_commented: bool
    data_follows: bool

    @cached_property
    def filled(self) -> list[str]:
        return self.row.filled

    @property
    def first(self) -> str:
        return self.filled[0]

    @property
    def stands_alone(self) -> bool:
        return len(self.filled) == 1

    @cached_property
    def figures(self) -> list[str]:
        """The figures, other than years, that it has where the rows of data have theirs."""
        cells = (x for i, x in enumerate(self.row.cells) if i in self.shape.figure_columns)
        return [cell for cell in cells if is_figure(cell) and not is_year(cell)]

    @property
    def repeats_the_heading(self) -> bool:
        cells = self.row.cells
        if cells == self.heading.names:
            return True
        return len(cells) > 1 and any(cells == line.cells for line in self.heading.lines)

    @property
    def is_divided_otherwise(self) -> bool:
        width = len(self.shape.filled_columns)
        return len(self.filled) < self.shape.width and is_divided_otherwise(
            max(self.filled, key=len), width
        )

    def judgement(
        self, rule: RoleRule, label: str, column: str = "", doubtful: bool = False
    ) -> Judgement:
        cells = max(self.row.length, len(self.row.cells))
        headings = min(self.shape.width, cells - 1)
        reason = rule.sentence.format(label=quoted(label), cells=cells, headings=headings)
        if rule.points is PointsTo.BEYOND_THE_HEADING:
            column = str(headings + 1)
        return Judgement(rule, label, reason, column, doubtful or rule.doubt is Doubt.ALWAYS)
