"""Finding each population's figure for the age that is not stated."""

from dataclasses import replace

import numpy as np

from ...common import Floats, InputError
from ..sources.grid import Column
from ..words import vocabulary as v
from ..words.numbers import is_missing, to_number, unflagged, why_no_number
from ..words.topics import words
from .owners import keys_in_common
from .roles import Role
from .series import Populations

_UNKNOWN = v.NOT_STATED | v.NO_ANSWER


def _is_unknown_age(label: str) -> bool:
    return _UNKNOWN.is_in(label) and not v.SUM.is_in(label)


def _count(cells: Column, row: int, decimal: str | None, place: str) -> float:
    text = cells.text(row)
    if (count := 0 if is_missing(text) else to_number(unflagged(text), decimal)) is None:
        raise InputError(f"{place}, of unknown age: {why_no_number(text)}")
    return count


def _in_columns(series: Populations, decimal: str | None) -> Floats | None:
    """Find the figures of a wide table. Their heading must fit that of the run of ages."""
    table, counts = series.table, np.zeros(len(series))
    names = table.heading.names
    columns = [i for i, x in enumerate(names) if table.label_of[i] < 0 and _is_unknown_age(x)]
    for i in columns:
        heading = set(words(f"{table.heading.over[i]} {names[i]}").split())
        fits = [set(words(table.part_of(part[0])).split()) <= heading for part in series.parts]
        for n in np.flatnonzero(np.array(fits)[series.part]).tolist():
            row = series.first_rows[n]
            place = f"{table.source}, row {table.grid.rows[row]}"
            counts[n] += _count(table.columns[i], row, decimal, place)
    return counts if columns else None


def _in_rows(series: Populations, measure: int | None, decimal: str | None) -> Floats | None:
    table, why = series.table, series.table.why_left_out
    roles = (Role.TOTAL, Role.OTHER_INDICATOR)
    are_unknown = [x.rule.role in roles and _is_unknown_age(x.label) for x in why.judgements]
    rows = np.flatnonzero(np.array(are_unknown, bool)[why.of_row])
    if not len(rows):
        return None
    columns = series.column_of if measure is None else series.column_of | {"": measure}
    named = replace(series, column_of=columns)
    populations, _, owners = keys_in_common(named, list(columns), np.zeros(0, np.int64), rows)
    counts = np.zeros((len(series.parts), max(populations.max(), owners.max()) + 1))
    for row, owner in zip(rows.tolist(), owners.tolist(), strict=True):
        place = f"{table.source}, row {table.left_out.rows[row]}"
        for n, part in enumerate(series.parts):
            counts[n, owner] += _count(table.left_out.columns[part[0]], row, decimal, place)
    return counts[series.part, populations]


def of_unknown_age(series: Populations, measure: int | None, decimal: str | None) -> Floats | None:
    """Return each population's count at an unknown age, or None if the table has no such age.

    `measure` is the column whose labels say what each row holds, if there is one.
    """
    if not len(series):
        return None
    if series.table.age_column is None:
        return _in_columns(series, decimal)
    return _in_rows(series, measure, decimal)
