"""Guessing the layout, where the user has not stated it."""

from collections.abc import Sequence

from ...common import InputError
from ..options import ReadOptions
from ..sources.grid import Column, count_of
from ..words.description import Measure, describe
from ..words.numbers import is_missing, is_year
from .choice import Choice
from .column_roles import is_bookkeeping
from .doubt import follows, the_one_column
from .keys import keys_of_blocks, keys_of_rows
from .profiles import profile_of, without_counts
from .stated import Stated, stated_layout
from .statuses import are_statuses, are_wanted_together
from .subject import MOST_MEASURES, Subject
from .table import Table
from .uses import Headed, Layout, Use, Uses, by_heading, columns_of

_NEUTRAL = {Measure.UNSAID, Measure.VALUE}


def _is_spoilt(table: Table, column: Column) -> bool:
    """Tell a column that varies as figures do and has some, though most cells are no numbers."""
    varied = count_of(column.take(slice(1000)).kinds) > min(len(table.labels), 1000) / 2
    return varied and bool(column.figures().any())


def _holds_figures(table: Table, i: int, measure: Measure) -> bool:
    column, said = table.columns[i], describe(table.names[i])
    if measure is Measure.UNSAID and said.is_age:
        return False
    if measure not in (Measure.UNSAID, Measure.SUMMARY) and not said.is_about_a_value:
        readable = column.is_numeric() or len(table.columns) == 2 or _is_spoilt(table, column)
        is_empty = measure is Measure.EXPOSURE and column.where(is_missing, False).all()
        return readable and not is_empty
    if not (table.is_named(i) or column.filled().any()) or is_bookkeeping(table, i):
        return False
    return is_year(table.names[i]) or column.is_numeric() or bool(column.figures().sum() > 1)


def _figures(table: Table, columns: list[int], subject: Subject) -> dict[Headed, Measure]:
    """With no births beside it, a heading such as "All women" may name a population."""
    measures = {one: subject.measure_of(one.text) for one in by_heading(table, columns)}
    if not subject.is_fertility or subject.wanted[0] == {Measure.EXPOSURE}:
        return measures
    if Measure.EVENTS in measures.values():
        return measures
    women = [one for one, measure in measures.items() if measure is Measure.EXPOSURE]
    named_so = [one for one in women if profile_of(table, one).is_of_fertility]
    return measures | dict.fromkeys(named_so, Measure.UNSAID)


def _names_what_is_needed(labels: Sequence[str], subject: Subject, options: ReadOptions) -> bool:
    if subject.of_marriages:
        return are_wanted_together(labels, options)
    return bool(subject.second_measure and subject.second_measure.found_among(labels))


def _measures_named(table: Table, i: int, labels: Sequence[str], subject: Subject) -> int:
    """Count the measures among a column's labels, if it is a column of measures at all."""
    measures = subject.measures_of_labels(labels)
    stated = set(measures) - _NEUTRAL
    if not stated & {Measure.RATE, Measure.EVENTS}:
        stated -= {Measure.ERROR}
    if Measure.EVENTS in stated and any(describe(label).may_be_exposure for label in labels):
        stated |= {Measure.EXPOSURE}
        measures = [
            x
            for x, label in zip(measures, labels, strict=True)
            if not describe(label).may_be_exposure
        ]
    unsaid = measures.count(Measure.UNSAID)
    named = describe(table.names[i]).names_measures and unsaid
    several = len(stated) > 1 and 2 * unsaid <= len(measures)
    is_a_note = table.columns[i].filled().mean() <= 0.75  # which may speak of births too
    return (
        len(stated) if (several or (named and stated - {Measure.EXPOSURE})) and not is_a_note else 0
    )


def _column_of_measures(
    table: Table, stated: Stated, subject: Subject, options: ReadOptions, layout: Layout
) -> int | None:
    """Find a column whose labels say what the headings leave open, or name what they lack."""
    main, uses = layout.main, layout.uses
    chosen = uses.get(main, ())
    if Use.SECOND_MEASURE in uses or (
        subject.of_marriages and are_statuses(x.text for x in chosen)
    ):
        return None
    is_open = main is Use.VALUES and {subject.measure_of(one.text) for one in chosen} <= _NEUTRAL
    merits = {}
    for i, column in enumerate(table.columns):
        taken = i == table.age_column or i in (stated.ids or ())
        if not taken and 1 < len(column.texts) <= MOST_MEASURES and not column.is_numeric():
            labels = column.as_text().texts
            is_needed = len(labels) > 1 and _names_what_is_needed(labels, subject, options)
            count = _measures_named(table, i, labels, subject) if is_open and chosen else 0
            if count or (is_needed and not stated.columns.keys() & {Use.EVENTS, Use.EXPOSURE}):
                merits[i] = is_needed, count, not describe(table.names[i]).is_a_unit
    if not merits:
        return None
    columns = {i: (table.names[i], table.columns[i]) for i in merits}
    doubt = "say what each row holds; give --value-column the label of the rows to read"
    return the_one_column(table.source, columns, merits.__getitem__, doubt)


def _in_rows(
    table: Table,
    measure: int,
    columns: list[int],
    stated: Stated,
    subject: Subject,
    options: ReadOptions,
) -> tuple[Use, Uses]:
    labels = {text: Headed(text, tuple(columns)) for text in table.columns[measure].as_text().texts}
    named = {
        use: [labels.get(x, Headed(x, tuple(columns))) for x in some]
        for use, some in stated.labels.items()
    }
    taken = {text for some in stated.labels.values() for text in some}
    measures = zip(labels.values(), subject.measures_of_labels(list(labels)), strict=True)
    free = {one: measure for one, measure in measures if one.text not in taken}
    return Choice(table.source, free, subject, options, in_rows=True).uses(named)


def _check(
    table: Table, layout: Layout, stated: Stated, subject: Subject, options: ReadOptions
) -> None:
    second = subject.second_measure
    if second and second.is_required and Use.SECOND_MEASURE not in layout.uses:
        raise InputError(
            f"{table.source}: found no column of {second.what}; {second.option} names it"
        )
    if layout.main not in layout.uses:
        what = "births" if layout.main is Use.EVENTS else "numbers"
        raise InputError(
            f"{table.source}: no column of {what} stands beside the ages; --value-column or "
            "--births-column names one"
        )
    has_exposure = Use.EXPOSURE in (*stated.columns, *stated.labels)
    if layout.main is Use.VALUES and (has_exposure or options.get("exposure_file") is not None):
        raise InputError(f"{table.source}: exposure goes with --births-column, not with values")


def guess_layout(table: Table, subject: Subject, options: ReadOptions) -> Layout:
    stated, long = stated_layout(table, subject, options), table.age_column is not None
    named = {use: by_heading(table, columns) for use, columns in stated.columns.items()}
    taken = {table.age_column, *(i for some in stated.columns.values() for i in some)}
    measures = {
        i: subject.measure_of(table.meaning(i)) for i in table.figure_columns if i not in taken
    }
    ids = stated.ids
    if ids is None:
        ids = keys_of_blocks(table, measures, subject) if long else keys_of_rows(table)
    others = sorted(measures.keys() - set(ids))
    free = _figures(
        table, [i for i in others if not long or _holds_figures(table, i, measures[i])], subject
    )

    choice = Choice(table.source, free, subject, options, in_rows=False)
    main, uses = choice.uses(named)
    women = choice.having(Measure.EXPOSURE)
    titles = describe(" ".join(cell for row in table.heading.titles for cell in row.filled))
    if main not in uses and main is Use.VALUES and (not long or titles.mentions(Measure.RATE)):
        uses |= {main: list(choice.free)} if choice.free else {}  # such as "Island females"
    elif subject.is_fertility and uses.get(Use.VALUES) == choice.having(Measure.UNSAID):
        uses[Use.VALUES], unnamed_women = without_counts(table, uses[Use.VALUES])
        women += unnamed_women
    unused = [x for x in women if x not in uses.get(main, ()) and Use.VALUES not in named]
    layout = Layout(ids, uses, main, unused_exposure=unused)

    measure = stated.measure
    if measure is None:
        measure = _column_of_measures(table, stated, subject, options, layout)
    if measure is not None:
        values = [*named.get(Use.VALUES, ()), *named.get(Use.EVENTS, ())]
        values = values or choice.having(Measure.VALUE) or list(uses.get(Use.VALUES, free))
        main, in_rows = _in_rows(table, measure, columns_of(values), stated, subject, options)
        if values and (main in in_rows or stated.measure is not None):
            # A column that changes only with the measure, such as its code, is no identifier.
            cells = table.columns[measure]
            kept = (
                i
                for i in ids
                if not table.columns[i].kinds.any() or not follows(table.columns[i], cells)
            )
            layout = Layout([i for i in kept if i != measure], in_rows, main, measure)
    _check(table, layout, stated, subject, options)
    return layout
