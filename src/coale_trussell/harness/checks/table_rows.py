"""The rows of a stored table against the FORTRAN, a fresh table, and the plain formulas."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np

from ...appendix_b.build import solve_table
from ...appendix_b.rule import Rule
from ...appendix_b.stored import Columns, rate_columns
from ...array_types import Floats
from ...model.measures import GROUP_COLUMNS
from ...model.variants import PARAMETERS
from ..check import Check, Part, check_close, check_no_failures
from ..format_1974.output import LABELS
from ..fortran import decks
from .expected_schedules import PRINTED_AS, by_the_formula

# The error of interpolating between tenths of a0: the table's columns, and the page's labels.
ROW_TOLERANCES = (
    ("rates", 1e-4, [*rate_columns(), *GROUP_COLUMNS]),
    ("mean and SD", 1e-3, ["mean", "sd"]),
    ("R1", 2e-4, ["r1"]),
    ("PAR1 and PAR2", 2e-4, ["par1", "par2"]),
)
FRESH_TOLERANCE = 1e-8


def row_names(table: Columns) -> list[str]:
    """Name each row of a table by its mean, SD and parameters."""
    rows = zip(*(table[name] for name in ("mean", "sd", "a0", "k", "m")), strict=True)
    return ["mean {:g}, SD {:g} (a0 {:.4f}, k {:g}, m {:.4f})".format(*row) for row in rows]


def check_rows(table: Columns, figures_of: Callable[[list[str]], Floats]) -> Iterator[Check]:
    """Check each row against the FORTRAN, interpolated between two neighbouring cards."""
    cards, along = decks.neighbour_cards(table)
    figures = figures_of(cards)
    between = figures[::2] + along[:, None] * (figures[1::2] - figures[::2])
    for name, tolerance, columns in ROW_TOLERANCES:
        labels = [PRINTED_AS.get(column, column[1:].replace("_", "-")) for column in columns]
        check = check_close(
            Part.ROWS,
            f"the table against the FORTRAN: {name}",
            tolerance,
            {
                "table": np.column_stack([table[column] for column in columns]),
                "FORTRAN": between[:, [LABELS.index(label) for label in labels]],
            },
            row_names(table),
            columns,
        )
        yield check._replace(worst_case=check.worst_case.replace("nan", "has no figure for it"))


def _side_by_side(sides: Mapping[str, Columns], names: Sequence[str]) -> dict[str, Floats]:
    """Stack two tables' columns for comparison. A ratio may be undefined, if it is so in both."""
    stacked = {side: np.column_stack([x[name] for name in names]) for side, x in sides.items()}
    undefined = np.isnan(list(stacked.values())).all(axis=0)
    return {side: np.where(undefined, 0, values) for side, values in stacked.items()}


def check_fresh(table: Columns, rule: Rule) -> Iterator[Check]:
    """Check a table's rows and figures against those of its rule, solved again."""
    fresh = solve_table(rule)

    def keyed(columns: Columns) -> dict[tuple[float, ...], int]:
        """Index the rows by mean, SD, k and the number of the solution."""
        turns: dict[tuple[float, ...], int] = defaultdict(int)
        rows: dict[tuple[float, ...], int] = {}
        for i, key in enumerate(zip(columns["mean"], columns["sd"], columns["k"], strict=True)):
            turns[key] += 1
            rows[(*key, turns[key])] = i
        return rows

    stored_rows, fresh_rows = keyed(table), keyed(fresh)
    names, fresh_names = row_names(table), row_names(fresh)
    faults = [
        f"missing row: {fresh_names[i]}" for k, i in fresh_rows.items() if k not in stored_rows
    ]
    faults += [f"extra row: {names[i]}" for key, i in stored_rows.items() if key not in fresh_rows]
    if not faults and list(stored_rows) != list(fresh_rows):
        faults = ["the rows are not in the order of mean, SD and k"]
    name = "the table against one solved again: its rows"
    yield check_no_failures(
        Part.STORED_TABLE, name, len(fresh_rows), len(faults), "; ".join(faults[:2])
    )
    if shared := [key for key in fresh_rows if key in stored_rows]:
        ours, theirs = ([rows[key] for key in shared] for rows in (stored_rows, fresh_rows))
        sides = {
            "table": {column: table[column][ours] for column in fresh},
            "solved again": {column: fresh[column][theirs] for column in fresh},
        }
        yield check_close(
            Part.STORED_TABLE,
            "the table against one solved again: every figure",
            FRESH_TOLERANCE,
            _side_by_side(sides, list(fresh)),
            [names[i] for i in ours],
            list(fresh),
        )


def check_formula(table: Columns, variant: str) -> Check:
    """Check the table's rates and measures against an independent computation from a0, k and m.

    A fresh table is made by the same code as the stored one, so it cannot vouch for that.
    """
    sets = np.column_stack([table[name] for name in PARAMETERS])
    expected = by_the_formula(sets, variant).figures
    names = [name for name in table if name not in PARAMETERS]
    sides = _side_by_side({"table": table, "formula": expected}, names)
    name = "the table against the model's formula: every figure"
    return check_close(Part.STORED_TABLE, name, FRESH_TOLERANCE, sides, row_names(table), names)
