"""Finding the marital statuses of a census table, in its columns or in its rows."""

from collections.abc import Iterable
from dataclasses import replace

from ...common import caution, some_of
from ..options import ReadOptions
from ..words.description import Measure, Sex, Total, describe
from ..words.marital_status import Status
from .column_roles import is_bookkeeping
from .second_measure import MOST_MEASURES
from .selection import is_asked_for
from .subject import Layout
from .table import Table


def status_of(label: str) -> Status | None:
    """Among marital statuses, a total or a number of women is of any status."""
    said = describe(label)
    is_the_whole = said.total is Total.SUM or said.sex is Sex.WOMEN or said.may_be_exposure
    return said.status or (Status.ANY if is_the_whole else None)


def are_statuses(labels: Iterable[str]) -> bool:
    """Most of them must be, since a long list of places may have both Nevers and L'Union."""
    found = list(map(status_of, labels))
    has_married = Status.MARRIED in found or Status.EVER_MARRIED in found
    return Status.NEVER_MARRIED in found and has_married and 2 * found.count(None) <= len(found)


def is_a_stray_share(label: str, labels: Iterable[str]) -> bool:
    """Tell a label such as "per cent married" that stands among counts."""
    of_the_single = (x for x in labels if status_of(x) is Status.NEVER_MARRIED)
    return describe(label).measure is Measure.SHARE and not any(
        describe(x).measure is Measure.SHARE for x in of_the_single
    )


def _are_all_wanted(labels: list[str], options: ReadOptions) -> bool:
    """Tell whether these are statuses, of which the user has not selected one by itself."""
    proper = [label for label in labels if status_of(label) not in (None, Status.ANY)]
    return are_statuses(labels) and not any(is_asked_for(x, options.get("select")) for x in proper)


def _has_figures(table: Table, column: int) -> bool:
    return table.columns[column].is_numeric() and not is_bookkeeping(table, column)


def with_statuses(table: Table, layout: Layout, options: ReadOptions) -> Layout:
    """Read every status, unless the options have named the figures. `layout` is what they say."""
    if layout.measure is not None or layout.births or layout.exposure:
        return layout
    if options.get("exposure_file") is not None:
        return layout
    headings = {i: table.part_of(i) for i in table.figure_columns if i != table.age_column}
    of_figures = [x for i, x in headings.items() if status_of(x) or _has_figures(table, i)]
    if not layout.values and _are_all_wanted(of_figures, options):
        known = [i for i, text in headings.items() if status_of(text)]
        known = [i for i in known if not is_a_stray_share(headings[i], of_figures)]
        return replace(layout, values=known, has_statuses=True)
    for i, column in enumerate(table.columns):
        if len(column.texts) <= MOST_MEASURES and not column.is_numeric():
            labels = list(column.as_text().texts)
            if _are_all_wanted(labels, options):
                return replace(layout, measure=i, value_labels=labels)
    return layout


def warn_of_other_columns(table: Table, layout: Layout) -> None:
    """A column of figures among the statuses may be a status that the vocabulary lacks."""
    used = {table.age_column, *layout.ids, *layout.values}
    others = [i for i in table.figure_columns if i not in used and _has_figures(table, i)]
    if names := [table.names[i] for i in others if not status_of(table.names[i])]:
        caution(
            f"{table.source}: the figures under {some_of(names, 3)} are not counted, because that "
            "is no marital status that is known. If it is one, head it married, widowed or divorced"
        )
