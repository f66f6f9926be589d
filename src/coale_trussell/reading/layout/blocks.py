"""Identifiers that a table writes only once: in titles above blocks of rows, or in merged cells."""

from itertools import groupby

import numpy as np

from ...array_types import Flags, Ints
from ..sources.grid import Column, Grid, count_of, together
from .account import Account, Rule
from .heading import Heading

BLOCK = "block"
MOST_LEVELS = 4


def is_block_name(name: str) -> bool:
    """Tell whether a column was made from the titles of blocks."""
    return name == BLOCK or name.startswith(f"{BLOCK} level ")


def block_columns(numbers: Ints, heading: Heading, account: Account) -> dict[str, Column]:
    """Make a column for each level of the titles, the outermost first, for rows of these numbers.

    The title nearest to the data is of the innermost level, which is named "block". A level keeps
    its title until it gets another, as a country does over its years.
    """
    titles = {n: text for n, (rule, text) in account.rows.items() if rule is Rule.BLOCK_TITLE}
    places = np.searchsorted(account.data, list(titles)).tolist()
    stacks = [list(x) for _, x in groupby(zip(places, titles, strict=True), lambda pair: pair[0])]
    if not any(places):
        return {}
    depth = min(max(map(len, stacks)), MOST_LEVELS)
    above = [row.filled[0] for row in heading.titles if len(row.filled) == 1 and places[0]]
    each = [([""] * depth + above)[-depth:]]
    for stack in stacks:
        own = [titles[number] for _, number in stack]
        each.append((each[-1][: max(depth - len(own), 0)] + own)[-depth:])
    block_of = np.searchsorted([stack[0][1] for stack in stacks], numbers, "right")
    names = [f"{BLOCK} level {level}" for level in range(depth, 1, -1)] + [BLOCK]
    levels = zip(names, zip(*each, strict=True), strict=True)
    return {name: Column.of_texts(block_of, texts) for name, texts in levels if len(set(texts)) > 1}


def filled_down(column: Column, sources: Flags) -> Column:
    """Give each row the cell of the last of the `sources` that is not below it."""
    return column.take(np.maximum.accumulate(np.arange(len(sources)) * sources))


def fill_in_long(grid: Grid, age_column: int, is_data: Flags, has_figures: Flags) -> None:
    """Fill in the columns that name a population only on its first row, which may be its total."""
    ages = grid.columns[age_column].kinds
    is_later = is_data & (ages != ages[is_data.argmax()])
    for i, column in enumerate(grid.columns[:age_column]):
        if (
            column.text(int(has_figures.argmax()))
            and is_later.any()
            and not column.filled[is_later].any()
        ):
            grid.columns[i] = filled_down(column, column.filled & has_figures)


def fill_in_wide(grid: Grid, columns: list[int], is_data: Flags) -> None:
    """Fill in the columns before the ages, if rows cannot be told apart without that."""
    kinds = together((grid.columns[i].kinds[is_data] for i in columns), is_data.sum())
    if len(columns) < 2 or count_of(kinds) == len(kinds):
        return
    for i in columns:
        if grid.columns[i].filled[is_data.argmax()]:
            grid.columns[i] = filled_down(grid.columns[i], grid.columns[i].filled & is_data)
