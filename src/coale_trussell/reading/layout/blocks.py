"""Identifiers that a table writes only once: in titles above blocks of rows, or in merged cells."""

import numpy as np

from ...common import Flags, Ints
from ..sources.grid import Column, Grid, count_of, together
from ..words.description import describe
from .heading import Heading

BLOCK = "block"
MOST_LEVELS = 4


def is_block_name(name: str) -> bool:
    return name == BLOCK or name.startswith(f"{BLOCK} level ")


def block_columns(grid: Grid, heading: Heading, titles: Flags, data: Flags) -> dict[str, Column]:
    """Make a column for each level of the titles, the outermost first.

    The title nearest to the data is of the innermost level, which is named "block". A level keeps
    its title until it gets another, as a country does over its years.
    """
    block_of = np.zeros(len(titles), np.int64)
    title_rows = np.flatnonzero(titles)
    data_rows = np.flatnonzero(data)
    if not len(title_rows) or not len(data_rows):
        return {}
    stacks: dict[int, list[str]] = {}  # the titles that stand above a row of data, downward
    for row, below in zip(title_rows.tolist(), np.searchsorted(data_rows, title_rows), strict=True):
        stacks.setdefault(int(below), []).append(next(filter(None, grid.cells(row))))
        block_of[row] = len(stacks[int(below)]) == 1
    if not set(stacks) - {0}:
        return {}

    depth = min(max(map(len, stacks.values())), MOST_LEVELS)
    above_the_heading = [row.filled[0] for row in heading.titles[-depth:] if len(row.filled) == 1]
    current = [""] * depth
    if 0 not in stacks:
        current = (current + above_the_heading)[-depth:]
    each_block = [current]
    for stack in stacks.values():
        current = (current[: max(depth - len(stack), 0)] + stack)[-depth:]
        each_block.append(current)

    block_of = block_of.cumsum()
    names = [f"{BLOCK} level {level}" for level in range(depth, 1, -1)] + [BLOCK]
    levels = zip(names, zip(*each_block, strict=True), strict=True)
    return {name: Column.of_texts(block_of, texts) for name, texts in levels if len(set(texts)) > 1}


def _filled_down(column: Column, sources: Flags) -> Column:
    return column.take(np.maximum.accumulate(np.where(sources, np.arange(len(sources)), 0)))


def ages_filled_down(grid: Grid, age_column: int, label_of: Ints) -> Ints:
    """Give each row of figures the age above it, if most rows have none. Return their labels."""
    has_age = grid.columns[age_column].filled()
    if has_age.mean() > 0.5 or not has_age.any():
        return label_of
    is_of_figures = np.any([column.figures() for column in grid.columns], axis=0)
    sources = np.maximum.accumulate(np.where(has_age, np.arange(len(has_age)), 0))
    sources = np.where(is_of_figures, sources, np.arange(len(has_age)))
    grid.columns[age_column] = grid.columns[age_column].take(sources)
    return label_of[sources]


def unmerge_long(grid: Grid, age_column: int, ages: Ints, data: Flags, totals: Flags) -> None:
    """Fill in the columns that name a population only on its first row, which may be its total."""
    first, first_of_data = int((data | totals).argmax()), int(data.argmax())
    for i, column in enumerate(grid.columns[:age_column]):
        start = column.take(slice(first_of_data, first_of_data + 1000)).filled()
        if not column.text(first) or start[data[first_of_data : first_of_data + 1000]].all():
            continue
        filled = column.filled()
        if not (filled & data & (ages != ages[first_of_data])).any():
            grid.columns[i] = _filled_down(column, filled & (data | totals))


def unmerge_wide(grid: Grid, names: list[str], first_age: int, data: Flags) -> None:
    """Fill in the columns before the ages, if rows cannot be told apart without that."""
    named = [i for i in range(first_age) if not describe(names[i]).is_a_summary]
    kinds = together([grid.columns[i].take(data).kinds for i in named], int(data.sum()))
    if len(named) < 2 or count_of(kinds) == len(kinds):
        return
    for i in named:
        filled = grid.columns[i].filled() & data
        if filled[data.argmax()]:
            grid.columns[i] = _filled_down(grid.columns[i], filled)
