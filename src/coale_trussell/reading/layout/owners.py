"""Matching the rows that were left out, such as totals and damaged rows, to their populations."""

from collections.abc import Sequence

import numpy as np

from ...advice import way
from ...common import InputError, Ints, warn, warn_of_skipped
from ...tally import Tally
from ..options import Names
from ..sources.grid import Column, count_of, together
from ..tidy.selection import is_asked_for
from .names import term_for
from .roles import Role, quoted
from .series import Populations

MOST_SEARCHED = 500  # populations that lack a row, among which a damaged row's owner is sought


def keys_in_common(
    series: Populations, names: Sequence[str], data: Ints, left_out: Ints
) -> list[Ints]:
    """Number some rows of data and some that were left out, by their cells in the named columns.

    Return the numbers of the populations, of those rows of data and of the rows left out.
    """
    table = series.table
    rows = np.concatenate([series.first_rows, data])
    columns = [series.column_of[name] for name in names if name in series.column_of]
    joined = (
        Column.joined([table.columns[i].take(rows), table.left_out.columns[i].take(left_out)])
        for i in columns
    )
    keys = together([column.kinds for column in joined], len(rows) + len(left_out))
    return np.split(keys, [len(series), len(rows)])


def _owners(series: Populations, names: Sequence[str], unclear: Ints) -> list[Ints]:
    """Find the populations among whose rows each unclear row stands, in a long table.

    They are those with its identifiers. If there are none, as when its cells have moved, they are
    its neighbours, if it stands inside their rows or they have fewer rows than others; or else
    any that lack a row and are named somewhere in it.
    """
    table = series.table
    below = np.searchsorted(table.grid.rows, table.left_out.rows[unclear])
    neighbours = np.concatenate([below - 1, below]).clip(0, len(table.grid.rows) - 1)
    populations, around, own = keys_in_common(series, names, neighbours, unclear)
    sizes = np.bincount(series.block_of)
    is_short = (sizes < sizes.max())[series.block_of[neighbours]].reshape(2, -1)
    members: dict[int, list[int]] = {}
    for population, key in enumerate(populations.tolist()):
        members.setdefault(key, []).append(population)

    short = np.flatnonzero((sizes < sizes.max())[series.blocks])[:MOST_SEARCHED].tolist()
    columns = [series.ids[name] for name in names if name in series.column_of]
    names_of = {i: {column.text(i) for column in columns} for i in short}

    def named_in(cells: list[str]) -> list[int]:
        return [i for i, texts in names_of.items() if texts and texts <= set(cells)]

    owners = []
    for n, keys in enumerate(around.reshape(2, -1).T.tolist()):
        judgement = table.why_left_out.judgements[table.why_left_out.of_row[unclear[n]]]
        inside = keys[0] == keys[1] and 0 < below[n] < len(table.grid.rows)
        if own[n] in members:
            keys = [own[n]]
        elif not (inside or (len(members) == 1 and judgement.doubtful)):
            keys = [key for key, lacking in zip(keys, is_short[:, n], strict=True) if lacking]
        found = [i for key in set(keys) for i in members.get(key, ())]
        owners.append(np.array(found or named_in(table.left_out.cells(unclear[n])), int))
    return owners


def faults_of_unclear_rows(
    series: Populations, names: Sequence[str], select: Names
) -> dict[int, str]:
    """Return the fault of each population that has a row which is not understood.

    A row that belongs to no population is reported here: as an error, or as a warning if the
    populations that were selected do not seem to include it.
    """
    table, why = series.table, series.table.why_left_out
    unclear = np.flatnonzero(why.having(Role.NOT_UNDERSTOOD))
    owners = [np.zeros(0, np.int64)] * len(unclear)
    if len(unclear) and table.age_column is not None:
        owners = _owners(series, names, unclear)
    errors: dict[int, str] = {}
    wanted, unwanted = Tally(), Tally()
    for i, populations in zip(unclear.tolist(), owners, strict=True):
        number = table.left_out.rows[i]
        problem = why.judgements[why.of_row[i]].problem(number)
        for population in populations.tolist():
            errors.setdefault(population, problem)
        if not len(populations):
            cells = list(filter(None, table.left_out.cells(i))) or [""]
            asked = select is None or any(is_asked_for(cell, select) for cell in cells)
            message = f"{table.source} ({quoted(cells[0])[1:-1]}): {problem}"
            (wanted if asked else unwanted).add_error(message, problem, f"row {number}")
    for message in wanted.messages():
        warn_of_skipped(message)
    for message in unwanted.messages():
        warn(message)
    return errors


def _age_sets(series: Populations) -> tuple[Ints, int]:
    """Give each block a number for its set of ages, such that the numbers of two sets with no age
    in common add up to that of their union. Also return the number of all the ages."""
    ages = series.table.ages
    weights = np.random.default_rng(0).integers(2**40, size=count_of(ages))
    return np.bincount(series.block_of, weights[ages]).astype(np.int64), int(weights.sum())


def refuse_split_populations(series: Populations, names: Sequence[str], ids: list[int]) -> None:
    """Refuse populations that may be two parts of one.

    A slip in the name on a population's first or last row makes two populations of it.
    """
    sizes = np.bincount(series.block_of)
    if series.table.age_column is None or len(sizes) < 2:
        return
    short = np.flatnonzero(sizes < sizes.max()) if len(sizes) > 2 else np.arange(2)
    if not len(short):
        return
    sets, every_age = _age_sets(series)
    short = np.flatnonzero(sets != every_age) if len(sizes) <= 6 else short
    if len(short) > max(6, len(sizes) / 5):  # as in a triangle of cohorts
        return
    block_with = {int(sets[block]): block for block in short.tolist()}

    def name_of(block: int) -> str:
        row = int((series.block_of == block).argmax())
        columns = [
            series.table.columns[series.column_of[x]] for x in names if x in series.column_of
        ]
        name = " ".join(column.text(row) for column in columns).strip()
        return f"{quoted(name)} (row {series.table.grid.rows[row]})"

    for block in sorted(short.tolist(), key=lambda block: sizes[block]):
        for whole in {every_age, int(sets[sizes.argmax()])}:
            if (other := block_with.get(whole - int(sets[block]))) is not None:
                raise InputError(
                    f"{series.table.source}: {name_of(block)} has just the ages that "
                    f"{name_of(other)} lacks. If they are one population, give their rows the "
                    "same identifiers",
                    way("if they are two", id_columns=term_for(ids, series.table.names)),
                )
