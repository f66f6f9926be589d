"""The counts that stand among a population's ages and have none, such as "Not stated"."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...common import Floats, InputError
from ..words import vocabulary as v
from ..words.description import Measure, Total, describe
from ..words.numbers import is_missing, to_number, unflagged, why_no_number
from ..words.topics import words
from .cut import Ageless
from .owners import keys_in_common
from .roles import Role
from .series import Populations

# The kind of a count, its text and its row, and the population that it belongs to
_Found = tuple[Ageless, str, int, int]


def _kind_of(label: str) -> Ageless | None:
    says = describe(label)
    if says.total is Total.SUM:
        return Ageless.TOTAL
    if (v.NOT_STATED | v.NO_ANSWER).is_in(label) or (label and is_missing(label)):
        return Ageless.NOT_STATED
    return None if says.total or says.measure is not Measure.UNSAID else Ageless.NOT_UNDERSTOOD


def _in_columns(series: Populations) -> Iterator[_Found]:
    """Find the counts of a wide table. Their heading must fit that of the run of ages."""
    table = series.table
    for i, name in enumerate(table.heading.names):
        kind = _kind_of(name) if table.label_of[i] < 0 else None
        if kind in (Ageless.NOT_STATED, Ageless.TOTAL):  # any other column is an identifier
            heading = set(words(f"{table.heading.over[i]} {name}").split())
            fits = [set(words(table.part_of(x[0])).split()) <= heading for x in series.parts]
            for n in np.flatnonzero(np.array(fits)[series.part]).tolist():
                row = series.first_rows[n]
                yield kind, table.columns[i].text(row), table.grid.rows[row], n


def _in_rows(series: Populations, measure: int | None) -> Iterator[_Found]:
    table, why = series.table, series.table.why_left_out
    roles = (Role.TOTAL, Role.OTHER_INDICATOR)
    kinds = [_kind_of(x.label) if x.rule.role in roles else None for x in why.judgements]
    rows = np.flatnonzero(np.array(list(map(bool, kinds)))[why.of_row])
    if not len(rows):
        return
    columns = series.column_of if measure is None else series.column_of | {"": measure}
    named = replace(series, column_of=columns)
    populations, _, owners = keys_in_common(named, list(columns), np.zeros(0, np.int64), rows)
    members: dict[int, list[int]] = {}
    for n, key in enumerate(populations.tolist()):
        members.setdefault(key, []).append(n)
    for row, owner in zip(rows.tolist(), owners.tolist(), strict=True):
        if kind := kinds[why.of_row[row]]:
            for n in members.get(owner, ()):
                text = table.left_out.columns[series.parts[series.part[n]][0]].text(row)
                yield kind, text, table.left_out.rows[row], n


def ageless_counts(
    series: Populations, measure: int | None, decimal: str | None
) -> dict[Ageless, Floats]:
    """Return each population's count of each kind that the table has.

    `measure` is the column whose labels say what each row holds, if there is one.
    """
    is_wide = series.table.age_column is None
    counts: dict[Ageless, Floats] = defaultdict(lambda: np.zeros(len(series)))
    for kind, text, row, n in _in_columns(series) if is_wide else _in_rows(series, measure):
        count = 0 if is_missing(text) else to_number(unflagged(text), decimal)
        if count is None and kind is Ageless.NOT_STATED:
            place = f"{series.table.source}, row {row}"
            raise InputError(f"{place}, of unknown age: {why_no_number(text)}")
        before = counts[kind][n]
        counts[kind][n] = (sum if kind is Ageless.NOT_STATED else max)([before, count or 0])
    return dict(counts)
