"""The one reader. It runs the stages, from any source to the series of each population.

It opens the source, proposes a layout, melts the table and labels its series. The checks and the
pivot are left to each subject.
"""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import cast

import numpy as np
import pandas as pd

from ..array_types import Flags, Ints
from ..messages.advice import as_arguments, as_flag
from ..messages.errors import InputError, taking_only
from ..messages.notes import note, note_as_it_is, some_of, warn_of_skipped
from .layout.account import Rule
from .layout.blocks import is_block_name
from .layout.identifiers import key_columns
from .layout.table import Table, Wishes, propose, suitability
from .options import ReadOptions, check_options
from .sources.grid import Column
from .sources.opening import open_sheet
from .sources.results import as_a_table
from .sources.sheet import Sheet
from .tidy.arrays import is_array, melt_arrays
from .tidy.choice import Choice
from .tidy.exposure import partners, partners_in_another_file
from .tidy.label import label
from .tidy.melt import Tidy, melt
from .tidy.pairs import partners_of
from .tidy.parts import Part, frame_of, identifiers_of, names_of, parts_by_heading, terms_for
from .tidy.selection import select
from .tidy.source import Source, layout_of
from .tidy.subject import FERTILITY, Subject, Use
from .words import vocabulary as v
from .words.description import Measure, describe, without_sex
from .words.stray_words import OF_WOMEN

SAMPLE_SIZE = 300  # populations
MOST_SUMMED = 2000  # rows; nobody adds up the rates of more
_WOMEN = Subject(({Measure.EXPOSURE}, {Measure.VALUE}), own_words=OF_WOMEN, counts=False)


def _table_of(data: object, options: ReadOptions, subject: Subject, wishes: Wishes) -> Table:
    if options.get("ages") is not None or options.get("exposure") is not None:
        raise InputError("ages= and exposure= go with arrays; a table has them as columns")
    return propose(sheet_by_age(data, options, subject), options, wishes)


def sheet_by_age(data: object, options: ReadOptions, subject: Subject = FERTILITY) -> Sheet:
    """Open a source. Of several sheets, the first that has a table by age is taken."""
    return open_sheet(
        data, options, partial(suitability, options=options), by_name=subject.merit_of_name
    )


def tidy_table(
    data: object, options: ReadOptions, subject: Subject, wishes: Wishes | None = None
) -> Tidy:
    """Melt a source of any kind. `wishes` are needed only if the subject does not give them."""
    check_options(options)
    data, options = as_a_table(data, options)
    if is_array(data):
        if subject.second_measure and subject.second_measure.is_required:
            raise InputError(
                "give a file or a DataFrame that has the ages, "
                f"rates and {subject.second_measure.what}"
            )
        return melt_arrays(data, options)
    wishes = wishes or subject.wishes(options)
    table = _table_of(data, options, subject, wishes)
    if table.account.doubts:
        raise table.account.doubts[0]
    return melt(table, options, wishes.figures)


def report_what_is_left_out(
    tidy: Tidy, read: Iterable[Part], also_read: Iterable[int] = ()
) -> None:
    """Say which rows and columns were left out, and which hidden columns were not."""
    if (table := tidy.context.table) is None:
        return
    account = table.account
    used = {i for part in read for i in part.columns}
    if any(map(is_block_name, tidy.ids)):
        account = replace(
            account, rows={n: x for n, x in account.rows.items() if x[0] is not Rule.BLOCK_TITLE}
        )
    account.report()
    if hidden := [
        table.names[i] for i in sorted(used.intersection(account.sheet.hidden_columns()))
    ]:
        note(
            f"{account.sheet.name}: the workbook hides column {some_of(hidden, 10)}. Hidden "
            "columns are read like any others; --value-column names the figures to read"
        )
    used.update(also_read, table.ids, [] if table.age_column is None else [table.age_column])
    if unused := [
        table.names[i]
        for i in range(account.width)
        if i not in used and table.grid.columns[i].filled.any()
    ]:
        note(f"{account.sheet.name}: ignored column {some_of(unused, 10)}")


def _described(tidy: Tidy, choice: Choice, axis: str | None) -> Tidy:
    """Add to each series the labels beside it that say what it holds, as "Indicator" does."""
    is_silent = axis or all(part.says.is_neutral for part in choice.uses[choice.main])
    telling = {Measure.RATE, Measure.EVENTS, Measure.SHARE, Measure.CUMULATIVE, Measure.VALUE}
    beside = tidy.beside
    for name, labels in tidy.ids.items() if is_silent else ():
        measures = (choice.subject.measure_of(describe(x)) if x[3:] else None for x in labels.texts)
        names_measures = name == axis or describe(name).names_measures or v.NO_STATUS.is_in(name)
        if names_measures or all(x in telling for x in measures):
            beside = beside.followed_by(labels)
    above = list(tidy.above) if axis else [part.text for part in choice.parts]
    for use in choice.added:  # so that the daughters with the sons are not taken for daughters
        girls = choice.uses[use][0].text
        above = [without_sex(text) if text == girls else text for text in above]
        beside = replace(beside, texts=[x.replace(girls, without_sex(girls)) for x in beside.texts])
    return replace(tidy, beside=beside, above=above)


def _paired(choice: Choice) -> dict[Use, Ints]:
    """List the series of the main use in the source's order, with their partners in each other."""
    main = choice.uses[choice.main]
    read = choice.read
    each = {choice.main: main}
    for use in choice.uses.keys() - {choice.main}:
        if use in read:
            each[use] = partners_of(choice, use)
        elif len(choice.uses[use]) == len(main):
            with suppress(InputError):  # if they do not pair up, they are not the same rates
                each[use] = partners_of(choice, use)
    if choice.main is Use.VALUES and not each.keys() >= {Use.EVENTS, Use.EXPOSURE}:
        each = {use: parts for use, parts in each.items() if use in read}
    return {use: np.concatenate([part.series for part in parts]) for use, parts in each.items()}


def _report_places_without_the_main_use(tidy: Tidy, choice: Choice, keys: Sequence[str]) -> None:
    """Name the places that have rows of other measures only."""
    lacks_it = np.max([part.series for part in choice.uses[choice.main]], axis=0) < 0
    for use, (part, *_) in choice.uses.items():
        others = tidy.take(part.series[lacks_it & (part.series >= 0)])
        if len(others) and use is not Use.EXPOSURE:
            cells = (others.identifier(name).cells() for name in keys if name in tidy.ids)
            names = some_of(list(map(" ".join, zip(*cells, strict=True))), 3, "; ")
            message = (
                f"{tidy.context.name}: left out {names}, "
                "with no rows of the measure that is being read"
            )
            if use is Use.SECOND_MEASURE:
                note(message)
            else:
                warn_of_skipped(
                    f"{message}; name the measure that is given with {as_flag(use.value)}"
                )


def _are_sums(tidy: Tidy, table: Table) -> Flags:
    """Mark the series in a row that is only the sum of the others, as a spreadsheet makes one.

    A "Total" that is not that sum is the population of all, and stays.
    """
    count = len(table.account.data)
    if table.age_column is not None or not 3 <= count <= MOST_SUMMED:
        return np.zeros(len(tidy), bool)
    is_named = np.any(
        [x.map(lambda text: bool(describe(text).total)) for x in tidy.ids.values()], axis=0
    )
    is_unnamed = np.all([~x.filled | x.figures for x in tidy.ids.values()], axis=0)
    suspects = is_named | (is_unnamed & (np.arange(count) == count - 1))
    if suspects.any():
        figures = np.zeros((count, len(tidy.labels)))
        np.add.at(figures, tidy.block, np.nan_to_num(tidy.values(), posinf=0) * tidy.has_age)
        from_the_rest = np.abs(2 * figures - figures.sum(axis=0)).sum(axis=1)
        suspects &= from_the_rest < 1e-3 * figures.sum(axis=1)
    for row in map(table.grid.row, tidy.rows[:-1, 0][suspects]):
        table.account.rows[row.number] = Rule.SUM_OF_ROWS, row.filled[0]
    return suspects[tidy.block]


def _chosen(values: Tidy, ids: Mapping[str, Column], subject: Subject, axis: str | None) -> Flags:
    """Mark the populations that are selected. Of several kinds of rate, `marital` takes its own."""
    context = values.context
    fields = {**ids, "heading": Column(values.part, values.headings).as_text()}
    fields |= {axis: values.identifier(axis)} if axis else {}
    chosen = select(
        {x: own for x, own in fields.items() if any(own.texts)},
        len(values),
        context.options.get("select"),
    )
    of_wives = chosen & values.text.map(lambda text: describe(text).of_wives)
    if (
        subject.marital
        and 0 < of_wives.sum() < chosen.sum()
        and not context.is_stated("value_column")
    ):
        note(f"{context.name}: took the marital rates and left the others")
        return of_wives
    return chosen


def _fair_sample(text: Column, chosen: Flags) -> Flags:
    """Draw populations that can tell the unit of the chosen ones, whether or not they are chosen.

    Percentages cannot tell that of rates, nor rates that state one unit that of rates which state
    another.
    """
    if chosen.all() and len(chosen) <= SAMPLE_SIZE:
        return chosen
    says = list(map(describe, text.texts))
    are_bases_mixed = len({x.base for x in says} - {None}) > 1
    kinds = Column.of_texts(
        text.codes,
        (str((x.measure is Measure.SHARE, x.of_wives, are_bases_mixed and x.base)) for x in says),
    ).codes
    among = np.flatnonzero(np.isin(kinds, kinds[chosen]))
    return np.isin(
        np.arange(len(chosen)), np.random.default_rng(0).permutation(among)[:SAMPLE_SIZE]
    )


def _with_a_sample(whole: Source, ids: Mapping[str, Column], chosen: Flags) -> Source:
    """Cut a source down to the chosen populations, and give it a fair sample of them all."""

    def part(which: Flags) -> Source:
        return replace(
            whole,
            series={use: tidy.take(which) for use, tidy in whole.series.items()},
            added={use: [x.take(which) for x in each] for use, each in whole.added.items()},
            ids=frame_of({name: column.take(which) for name, column in ids.items()}, which.sum()),
        )

    source = part(chosen)
    sampled = _fair_sample(whole.values.text, chosen)
    source.fair_sample = None if np.array_equal(sampled, chosen) else part(sampled)
    return source


def _account_for_other_measures(tidy: Tidy, table: Table, choice: Choice, axis: str) -> None:
    """Record the rows whose measure is not read, and the column `axis` that tells them."""
    if choice.others:
        table.account.columns[table.ids[list(tidy.ids).index(axis)]] = Rule.NAMES_OF_MEASURES
    for part in choice.others:
        rows = tidy.take(part.series).cells[0]
        numbers = table.grid.numbers[rows[rows >= 0]].tolist()
        table.account.rows |= dict.fromkeys(numbers, (Rule.OTHER_MEASURE, part.name))


def _of_a_table(tidy: Tidy, table: Table, subject: Subject) -> Source:
    """Label the series of a table, record each column's role, and keep the selected ones."""
    choice, axis = label(tidy, subject)
    tidy = _described(tidy, choice, axis)
    paired = _paired(choice)
    main = paired[choice.main]
    order = np.flatnonzero(main >= 0)[np.argsort(main[main >= 0])]
    if choice.main is Use.VALUES:
        order = order[~_are_sums(tidy.take(main[order]), table)]
    series = {use: tidy.take(own[order]) for use, own in paired.items()}
    added = {x: [tidy.take(part.series[order]) for part in own] for x, own in choice.added.items()}
    ids = identifiers_of(series[choice.main], axis)
    if axis and Use.EXPOSURE in series:  # where a total over the ages is that of the births alone
        ids = {name: column for name, column in ids.items() if not describe(name).total}
    keys = key_columns(ids, len(order))
    uses: dict[str, object] = {
        subject.keyword(use): terms_for(own) for use, own in choice.read.items()
    }
    if (
        subject.marital
        and not choice.stated
        and (wives := [x for x in choice.uses[choice.main] if x.says.of_wives])
    ):
        uses[choice.main.value] = terms_for(wives)
    columns = [parts_by_heading(tidy)[i] for i in np.unique(tidy.part[main[order]])] if axis else []
    if axis:
        uses["value_column"] = [terms_for(columns), *cast(list[str], uses.get("value_column", []))]
    for use, parts in choice.read.items():
        rule = Rule.VALUES if axis else Rule[use.name]
        table.account.columns |= {i: rule for part in columns or parts for i in part.columns}
    if axis:
        _account_for_other_measures(tidy, table, choice, axis)
    for use, parts in choice.added.items():
        note(f"{tidy.context.name}: added {names_of(parts)} to {choice.uses[use][0].text!r}")
    report_what_is_left_out(
        tidy, chain(columns, *choice.uses.values(), *choice.added.values()), subject.also_read
    )
    _report_places_without_the_main_use(tidy, choice, keys)
    whole = Source(
        subject,
        series,
        choice.main,
        pd.DataFrame(),
        keys,
        added,
        choice,
        layout_of(tidy.context, uses),
    )
    return _with_a_sample(whole, ids, _chosen(whole.values, ids, subject, axis))


def _of_arrays(tidy: Tidy, subject: Subject) -> Source:
    main = Use.EVENTS if tidy.context.is_stated("exposure", "exposure_file") else Use.VALUES
    series = {
        use: replace(tidy, part=tidy.part + i)
        for i, use in enumerate((main, Use.EXPOSURE)[: len(tidy.headings)])
    }
    whole = Source(subject, series, main, pd.DataFrame(), list(tidy.ids))
    return _with_a_sample(
        whole, tidy.ids, select(tidy.ids, len(tidy), tidy.context.options.get("select"))
    )


def _add_exposure(source: Source, file: object) -> None:
    """Give each population its women from a second file."""
    same = {name: name for name in ("encoding", "decimal", "missing")} | {
        "value_column": "exposure_column"
    }
    options = cast(ReadOptions, {theirs: source.options.get(ours) for theirs, ours in same.items()})
    with taking_only(**same):
        women = open_source(file, options, _WOMEN)
    partner = partners_in_another_file(source.ids, women.ids, women.name)
    source.series[Use.EXPOSURE] = women.values.take(partner)
    if sample := source.fair_sample:
        sample.series[Use.EXPOSURE] = women.values.take(partners(sample.ids, women.ids, women.name))
    note_as_it_is(f"{women.name}: exposure, read as with {as_arguments(women.layout)}")


def source_of(tidy: Tidy, subject: Subject) -> Source:
    """Label a tidy table for a subject, and select its populations."""
    table = tidy.context.table
    source = _of_a_table(tidy, table, subject) if table else _of_arrays(tidy, subject)
    if (file := tidy.context.options.get("exposure_file")) is not None:
        _add_exposure(source, file)
    return source


def open_source(data: object, options: ReadOptions, subject: Subject) -> Source:
    """Open a source of any kind, and find in it what a command needs."""
    return source_of(tidy_table(data, options, subject), subject)


def account_of_cells(data: object, options: ReadOptions) -> pd.DataFrame:
    """List the role of each row and column, even of a file whose figures are refused."""
    data, options = as_a_table(data, options)
    if is_array(data):
        raise InputError("an array has no headings or other cells to account for; give a table")
    wishes = FERTILITY.wishes(options)
    table = _table_of(data, options, FERTILITY, wishes)
    with suppress(InputError):
        source = source_of(melt(table, options, wishes.figures), FERTILITY)
        for series, j in source.figures().covered:
            rows, columns = (places[series, j].tolist() for places in source.values.cells)
            if table.age_column is None:
                table.account.columns |= dict.fromkeys(columns, Rule.GROUP_COVERED_BY_OTHERS)
            else:
                table.account.rows |= dict.fromkeys(
                    table.grid.numbers[rows].tolist(), (Rule.GROUP_COVERED_BY_OTHERS, "")
                )
    is_wide = table.age_column is None
    return table.account.to_frame(Rule.ROW_WITH_FIGURES if is_wide else Rule.ROW_WITH_AN_AGE)
