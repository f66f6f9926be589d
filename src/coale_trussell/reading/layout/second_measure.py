"""Finding a second measure: its columns or, where measures are rows, its label."""

from collections.abc import Sequence
from dataclasses import replace

from ...common import InputError
from ..words.topics import words
from .names import columns_named, matching
from .subject import Layout, SecondMeasure
from .table import Table

MOST_MEASURES = 300


def _named(
    texts: Sequence[str], second_measure: SecondMeasure, source: str, taken: Sequence[str] = ()
) -> list[str]:
    """Return the one of these headings or labels that names the measure, or none."""
    called_for = second_measure.is_called_for
    if called_for and not second_measure.is_required and not called_for(texts):
        return []
    for test in second_measure.tests:
        found = [text for text in dict.fromkeys(texts) if test(text) and text not in taken]
        if len(found) > 1:
            raise InputError(
                f"{source}: {' and '.join(found[:2])} could both be {second_measure.what}; "
                f"name one with {second_measure.option}"
            )
        if found:
            return found
    return []


def with_second_measure(table: Table, layout: Layout, second_measure: SecondMeasure) -> Layout:
    """`layout` is what the options say. In a wide table the measure has a column for each age."""
    stated = None if second_measure.stated is None else str(second_measure.stated)
    if stated and matching(stated, table.names):
        return replace(
            layout, second_measure=columns_named([stated], table.names, second_measure.option)
        )
    if stated:
        second_measure = second_measure._replace(tests=(lambda text: words(text) == words(stated),))
    taken = {table.age_column, *layout.values, *layout.births, *layout.exposure}
    headings = {i: table.part_of(i) for i in table.figure_columns if i not in taken}
    chosen = [table.part_of(i) for i in (*layout.values, *layout.births, *layout.exposure)]
    found = _named([*chosen, *headings.values()], second_measure, table.source, chosen)
    if found:
        return replace(layout, second_measure=[i for i, text in headings.items() if text in found])
    for i, column in enumerate(table.columns):
        if layout.measure in (None, i) and i not in taken and len(column.texts) <= MOST_MEASURES:
            labels = [] if column.is_numeric() else column.as_text().texts
            if len(labels) > 1 and (found := _named(labels, second_measure, table.source)):
                return replace(layout, measure=i, second_labels=found)
    if not second_measure.is_required:
        return layout
    named = f"no column {stated!r}" if stated else f"found no column of {second_measure.what}"
    raise InputError(f"{table.source}: {named}; {second_measure.option} names it")
