"""Finding what a table itself gives as the total fertility of each population."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...common import Floats
from ..sources.grid import Column, groups_of, numbered
from ..words.description import Measure, Total, describe
from ..words.numbers import to_number, unflagged
from .owners import keys_in_common
from .roles import Role
from .series import Populations
from .uses import Layout

MOST_CANDIDATES = 12


class OwnTotal(NamedTuple):
    """A total that the file gives itself, such as total fertility.

    `figures` has one for each population, or NaN.
    """

    label: str
    figures: Floats

    @property
    def kind(self) -> Total | None:
        return describe(self.label).total


def _may_be_total_fertility(label: str) -> bool:
    """Tell whether a label names it, or a total, or nothing that is known."""
    heading_info = describe(label)
    if heading_info.is_about_a_value or heading_info.total is Total.OTHER:
        return False
    names_another = (
        heading_info.measure is Measure.SUMMARY
        or heading_info.is_an_identifier
        or heading_info.is_age
    )
    return heading_info.total is Total.FERTILITY or not names_another


def _numbers(column: Column, decimal: str | None) -> Floats:
    texts = column.as_text()
    numbers = [to_number(unflagged(text), decimal) for text in texts.texts]
    return np.array([np.nan if x is None else x for x in numbers], float)[texts.codes]


def _in_columns(series: Populations, decimal: str | None) -> Iterator[OwnTotal]:
    """Yield the file's own totals that stand in columns.

    A column belongs to the run of ages under the same upper heading, or else to the only run.
    """
    table, found = series.table, dict[str, Floats]()
    long = table.age_column is not None
    used = {i for part in series.parts for i in part}
    over = table.heading.over + [""] * len(table.names)  # no heading stands over a made column
    parts_under: dict[str, list[int]] = {}
    for n, part in enumerate(series.parts):
        parts_under.setdefault(over[part[0]], []).append(n)
    for i, name in enumerate(table.heading.names):
        parts = [0] if len(series.parts) == 1 else parts_under.get(over[i], [])
        if i in used or len(parts) != 1 or (not long and table.label_of[i] >= 0):
            continue
        if _may_be_total_fertility(name) and (describe(name).total is Total.FERTILITY or not long):
            own = series.part == parts[0]
            figures = found.setdefault(name, np.full(len(series), np.nan))
            figures[own] = _numbers(table.columns[i].take(series.first_rows[own]), decimal)
    for name, figures in found.items():
        yield OwnTotal(name, figures)


def _in_rows(
    series: Populations, layout: Layout, keys: Sequence[str], decimal: str | None
) -> Iterator[OwnTotal]:
    table, why = series.table, series.table.why_left_out
    rows = np.flatnonzero(why.having(Role.TOTAL, Role.OTHER_INDICATOR))
    if table.age_column is None or not len(rows):
        return
    labels = Column.of_texts(why.of_row[rows], [judgement.label for judgement in why.judgements])
    if layout.measure is not None:
        labels = table.left_out.columns[layout.measure].take(rows).followed_by(labels)
    populations, _, row_keys = keys_in_common(series, keys, np.zeros(0, np.int64), rows)
    members_of_parts = groups_of(series.part)
    for same in groups_of(numbered(labels.codes)):
        label = labels.text(same[0])
        if _may_be_total_fertility(label):
            row_with = np.full(max(populations.max(), row_keys.max()) + 1, -1)
            row_with[row_keys[same]] = rows[same]
            figures = np.full(len(series), np.nan)
            for part, members in zip(series.parts, members_of_parts, strict=False):
                members = members[row_with[populations[members]] >= 0]
                cells = table.left_out.columns[part[0]].take(row_with[populations[members]])
                figures[members] = _numbers(cells, decimal) if len(members) else np.nan
            yield OwnTotal(label, figures)


def own_totals(
    series: Populations, layout: Layout, keys: Sequence[str], decimal: str | None
) -> list[OwnTotal]:
    """Return the rows and columns that may be total fertility, the likeliest first."""
    found = [*_in_columns(series, decimal), *_in_rows(series, layout, keys, decimal)]
    found = [total for total in found if np.isfinite(total.figures).any()]
    return sorted(found, key=lambda total: (total.kind or Total.OTHER).value)[:MOST_CANDIDATES]
