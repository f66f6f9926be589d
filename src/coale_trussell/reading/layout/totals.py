"""A row that is the sum of the other rows, as a spreadsheet makes one, is no population."""

import numpy as np

from ..words.description import describe
from ..words.numbers import to_number
from .roles import Judgement, Role, RoleRule
from .series import Populations

MOST_ROWS = 2000  # nobody adds up the rates of more
SUM_OF_ROWS = RoleRule("sum of rows", Role.TOTAL, "it is the sum of the other rows")


def without_sums(series: Populations) -> Populations:
    """Leave out the populations that are only the sum of the others.

    A "Total" that is not that sum is the population of all, and stays.
    """
    table, count = series.table, len(series.table.grid.rows)
    if not 3 <= count <= MOST_ROWS:
        return series
    named = [x.where(lambda text: bool(describe(text).total), False) for x in series.ids.values()]
    unnamed = [~column.filled() | column.figures() for column in series.ids.values()]
    is_named = np.any([np.zeros(len(series), bool), *named], axis=0)
    suspects = is_named | (np.all(unnamed, axis=0) & (series.blocks == count - 1))
    if not np.any(suspects):
        return series
    columns = [table.columns[i] for part in series.parts for i in part]
    figures = np.array([[to_number(x.text(row)) or 0 for x in columns] for row in range(count)])
    others = figures.sum(axis=0) - figures
    sums = np.abs(figures - others).sum(axis=1) < 1e-3 * figures.sum(axis=1)
    dropped = suspects & sums[series.blocks]
    for row in np.unique(series.blocks[dropped]).tolist():
        label = next(filter(None, table.grid.cells(row)))
        table.account.add_rows(Judgement.of(SUM_OF_ROWS, label), table.grid.rows[[row]])
    return series.take(~dropped)
