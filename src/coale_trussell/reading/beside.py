"""Finding a second measure: its columns or, where measures are rows, its label."""

from collections.abc import Sequence
from dataclasses import replace

from ..common import InputError
from .layout import Beside, Layout
from .names import columns_named, matching
from .table import Table
from .vocabulary import words

MOST_MEASURES = 300


def _named(texts: Sequence[str], beside: Beside, source: str) -> list[str]:
    """The one of these that is the measure's, or none."""
    for test in beside.tests:
        found = [text for text in dict.fromkeys(texts) if test(text)]
        if len(found) > 1:
            raise InputError(
                f"{source}: {' and '.join(found[:2])} could both be {beside.what}; "
                f"name one with {beside.option}"
            )
        if found:
            return found
    return []


def with_beside(table: Table, layout: Layout, beside: Beside) -> Layout:
    """`layout` is what the options say. In a wide table the measure has a column for each age."""
    stated = None if beside.stated is None else str(beside.stated)
    if stated and matching(stated, table.names):
        return replace(layout, beside=columns_named([stated], table.names, beside.option))
    if stated:
        beside = beside._replace(tests=(lambda text: words(text) == words(stated),))
    taken = {table.age_column, *layout.values, *layout.births, *layout.exposure}
    headings = {i: table.part_of(i) for i in table.figure_columns if i not in taken}
    if found := _named(list(headings.values()), beside, table.source):
        return replace(layout, beside=[i for i, text in headings.items() if text in found])
    for i, column in enumerate(table.columns):
        if layout.measure in (None, i) and i not in taken and len(column.texts) <= MOST_MEASURES:
            labels = [] if column.is_numeric() else column.as_text().texts
            if len(labels) > 1 and (found := _named(labels, beside, table.source)):
                return replace(layout, measure=i, beside_labels=found)
    named = f"no column {stated!r}" if stated else f"found no column of {beside.what}"
    raise InputError(f"{table.source}: {named}; {beside.option} names it")
