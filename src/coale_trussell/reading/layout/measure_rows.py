"""Tables in which the labels of a column say what each row holds."""

from collections.abc import Sequence

from ..options import ReadOptions
from ..words.description import Measure, describe
from .choice import Choice
from .doubt import follows, the_one_column
from .stated import StatedColumns
from .statuses import are_wanted_together
from .subject import MOST_MEASURES, ReadSpec
from .table import Table
from .uses import ColumnGroup, ColumnUse, Layout


def _are_needed(labels: Sequence[str], subject: ReadSpec, options: ReadOptions) -> bool:
    """Tell whether the labels are marital statuses, or name the command's second measure."""
    if subject.of_marriages:
        return are_wanted_together(labels, subject, options)
    return bool(subject.second_measure and subject.second_measure.found_among(labels))


def _measures_named(heading: str, labels: Sequence[str], subject: ReadSpec) -> int:
    """Count the measures among a column's labels, or return 0 if they are names of places."""
    measures = subject.measures_of_labels(labels)
    if Measure.EVENTS in measures:
        pairs = zip(map(describe, labels), measures, strict=True)
        measures = [
            Measure.EXPOSURE if heading_info.may_be_exposure else x for heading_info, x in pairs
        ]
    if set(measures) == {Measure.VALUE, Measure.ERROR}:  # an estimate, with its error or limits
        return 2
    of_fertility = {describe(label).of_fertility for label in labels}
    if set(measures) == {Measure.RATE} and describe(heading).names_measures:
        return 2 if len(of_fertility) > 1 else 0  # "ASFR" and "Abortion rate"
    named = set(measures) - {Measure.UNSAID, Measure.VALUE}
    if not named & {Measure.RATE, Measure.EVENTS}:
        named -= {Measure.ERROR}
    unsaid = measures.count(Measure.UNSAID)
    by_labels = len(named) > 1 and 2 * unsaid <= len(measures)
    by_heading = describe(heading).names_measures and unsaid and named - {Measure.EXPOSURE}
    return len(named) if by_labels or by_heading else 0


def column_of_measures(
    table: Table, stated: StatedColumns, subject: ReadSpec, options: ReadOptions, is_open: bool
) -> int | None:
    """Find a column whose labels name what the headings lack, or say what they leave open."""
    merits = {}
    for i, column in enumerate(table.columns):
        if i == table.age_column or len(column.texts) > MOST_MEASURES or column.is_numeric():
            continue
        labels = column.as_text().texts
        is_needed = _are_needed(labels, subject, options) and ColumnUse.EVENTS not in stated.columns
        is_of_notes = column.filled().mean() <= 0.75  # which may speak of births too
        may_say = is_open and not is_of_notes and i not in (stated.ids or ())
        count = _measures_named(table.names[i], labels, subject) if may_say else 0
        if len(labels) > 1 and (count or is_needed):
            merits[i] = is_needed, count, not describe(table.names[i]).is_a_unit
    if not merits:
        return None
    columns = {i: (table.names[i], table.columns[i]) for i in merits}
    doubt = "say what each row holds; give --value-column the label of the rows to read"
    return the_one_column(table.source, columns, merits.__getitem__, doubt)


def layout_in_rows(
    table: Table,
    measure: int,
    values: list[int],
    ids: list[int],
    stated: StatedColumns,
    choice: Choice,
) -> Layout:
    """Make the same choice among the labels of the column `measure` as among headings."""
    cells, columns = table.columns[measure], tuple(values)
    named = {use: [ColumnGroup(x, columns) for x in some] for use, some in stated.labels.items()}
    taken = {label for some in stated.labels.values() for label in some}
    labels = cells.as_text().texts
    measures = zip(labels, choice.subject.measures_of_labels(labels), strict=True)
    free = {ColumnGroup(label, columns): x for label, x in measures if label not in taken}
    main, uses = Choice(free, choice.subject, choice.options, True).uses(named)

    def is_its_code(i: int) -> bool:
        return i == measure or (
            bool(table.columns[i].kinds.any()) and follows(table.columns[i], cells)
        )

    if ColumnUse.EXPOSURE in uses:  # a total over the ages must not part births from their women
        ids = [i for i in ids if not describe(table.names[i]).total]
    return Layout([i for i in ids if not is_its_code(i)], uses, main, measure)
