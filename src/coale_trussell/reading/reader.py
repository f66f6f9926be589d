"""The one reader: it runs the stages, from any source to the cells of each population."""

import re
import shlex
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from os import PathLike
from typing import cast

import numpy as np

from ..advice import as_arguments
from ..common import Flags, InputError, note, note_as_it_is, some_of, taking_only, warn
from .checks.cutting import Cutter
from .checks.exposure import partners, partners_in_another_file
from .checks.figures import Notation
from .layout.blocks import is_block_name
from .layout.by_parity import refuse_women_by_parity
from .layout.column_roles import judge_columns
from .layout.guess import guess_layout
from .layout.heading import find_heading
from .layout.left_out import headings_of
from .layout.names import heading_of
from .layout.own_totals import own_totals
from .layout.owners import faults_of_unclear_rows, refuse_split_populations
from .layout.roles import Judgement, Role, RoleRule
from .layout.series import Populations
from .layout.subject import ReadSpec
from .layout.table import Table, find_table, refuse_a_second_run, suitability
from .layout.totals import without_sums
from .layout.uses import ColumnUse, Layout, columns_of
from .options import Names, ReadOptions, as_list, check_options, missing_marks
from .sources.grid import Column
from .sources.opening import open_sheet
from .sources.results import as_a_table
from .sources.sheet import Sheet
from .tidy.arrays import cut_arrays, is_array
from .tidy.selection import select
from .tidy.source import Context, Source
from .words.description import Measure, describe
from .words.numbers import decimal_mark, is_ambiguous, to_number

LayoutOf = Callable[[Table, ReadSpec, ReadOptions], Layout]
SAMPLE_SIZE = 300  # populations
OTHER_MEASURE = RoleRule(
    "other measure", Role.OTHER_INDICATOR, "its measure, {label}, is not being read"
)
_EXPOSURE = ReadSpec(({Measure.EXPOSURE}, {Measure.VALUE}), counts=False)
_ALSO_STATED = "range encoding decimal missing width select"
_OF_TABLES = "header_row age_column value_column births_column exposure_column id_columns range"


def _with_a_sample(source_of: Callable[[Flags], Source], chosen: Flags, among: Flags) -> Source:
    """Make the source of the chosen populations, with a fair sample from `among`."""
    places, sampled = np.flatnonzero(among), np.zeros_like(among)
    sampled[np.random.default_rng(0).permutation(places)[:SAMPLE_SIZE]] = True
    source = source_of(chosen)
    if not np.array_equal(sampled, chosen):
        source.fair_sample = source_of(sampled)
    return source


def _notation(table: Table, layout: Layout, sheet: Sheet, options: ReadOptions) -> Notation:
    """Find how the figures are written.

    Rates are taken to have decimals, unless whole ones in the hundreds suggest otherwise.
    """
    numbers = columns_of(one for some in layout.read.values() for one in some)
    texts = [text for i in numbers for text in table.columns[i].texts]
    decimal = options.get("decimal") or decimal_mark(texts)
    return Notation(
        decimal=decimal,
        may_be_thousands=any(re.fullmatch(r"[1-9]\d\d", text) for text in texts[:10_000])
        and not any(re.fullmatch(r"0[.,]\d+", text) for text in texts[:10_000]),
        has_commas_in_threes=not decimal and any("," in x and is_ambiguous(x) for x in texts),
        missing=tuple(x for x in map(to_number, missing_marks(options)) if x is not None),
        signs_are_shared=not sheet.is_workbook,
        has_decimals=decimal_mark(texts[:10_000]) is not None,
    )


def _selected(series: Populations, layout: Layout, options: ReadOptions) -> Flags:
    fields = dict(series.ids)
    if options.get("select") is not None:  # the only column or measure can still be selected
        if any(series.headings().texts) and len(series.parts) == 1:
            fields.setdefault("heading", series.headings())
        if layout.measure is not None:
            fields.setdefault(series.table.names[layout.measure], series.cells(layout.measure))
    return select(fields, len(series), options.get("select"))


def _of_the_same_kind(description: Column, chosen: Flags, subject: ReadSpec) -> Flags:
    """Find the populations that can tell the unit of the chosen ones.

    Percentages cannot tell that of rates, nor rates that state one unit that of rates which state
    another.
    """
    bases = {describe(text).base for text in description.texts} - {None}

    def kind(text: str) -> tuple[bool, bool, int | None]:
        shares = subject.measure_of(text) is Measure.SHARE
        return (
            shares,
            describe(text).of_wives,
            describe(text).base if len(bases) > 1 else None,
        )

    wanted = set(map(kind, description.take(chosen).as_text().texts))
    return description.where(lambda text: kind(text) in wanted, False)


def _account_for_measures(table: Table, layout: Layout) -> None:
    if layout.measure is None:
        return
    used = {one.text for some in layout.read.values() for one in some}
    measures = table.columns[layout.measure].as_text()
    for text in (text for text in measures.texts if text not in used):
        rows = table.grid.rows[measures.where(text.__eq__, False)]
        table.account.add_rows(Judgement.of(OTHER_MEASURE, text), rows)


def _note_hidden_columns(sheet: Sheet, table: Table, layout: Layout) -> None:
    read = columns_of(one for some in layout.uses.values() for one in some)
    if hidden := [table.names[i] for i in sorted(set(sheet.hidden_columns()) & set(read))]:
        note(
            f"{table.source}: the workbook hides column {some_of(hidden, 10)}. Hidden columns are "
            "read like any others; --value-column names the figures to read"
        )


def _warn_of_nameless_rows(series: Populations) -> None:
    if series.table.age_column is None and len(series.column_of) and len(series) > 1:
        named = np.any([series.ids[name].filled() for name in series.column_of], axis=0)
        if named.any() and not named.all():
            row = series.table.grid.rows[series.blocks[named.argmin()]]
            warn(f"{series.table.source}: row {row} has figures, but nothing says whose they are")


def _context(
    sheet: Sheet, table: Table, layout: Layout, subject: ReadSpec, options: ReadOptions
) -> Context:
    notation = _notation(table, layout, sheet, options)
    of_counts = notation._replace(decimal=notation.decimal or sheet.decimal, may_be_thousands=True)
    remarks = table.left_out.take(table.why_left_out.having(Role.BLOCK_TITLE, Role.REMARK))
    texts = [" ".join(remarks.cells(i)).strip() for i in range(min(len(remarks.rows), 100))]
    above_the_data = int(np.searchsorted(remarks.rows, table.grid.rows[0]))
    titles = [" ".join(row.filled) for row in table.heading.titles[-20:]] + texts[:above_the_data]
    stated = [("sheet", sheet.title), ("years", "1" if options.get("years") == 1 else "")]
    for name in _ALSO_STATED.split():
        stated += [(name, term) for term in as_list(cast(Names, options.get(name)))]
    if isinstance(file := options.get("exposure_file"), str | PathLike):
        stated += [("exposure-file", str(file))]
        stated += [("exposure-column", x) for x in as_list(options.get("exposure_column"))]
    words = [f"--{name}={shlex.quote(x)}" for name, x in stated if x]
    heading, ids = layout.frame_as_options(table)
    uses = "" if subject.by_parity else layout.uses_as_options(table, subject)
    return Context(
        notation=of_counts if notation.may_be_thousands else notation,
        count_notation=of_counts,
        titles=titles,
        remarks=texts[above_the_data:],
        age_heading="" if table.age_column is None else table.names[table.age_column],
        column_names=table.names,
        headings=[heading_of(x, i) if table.is_named(i) else "" for i, x in enumerate(table.names)],
        layout="" if sheet.is_own else " ".join(filter(None, [*words, heading, uses, ids])),
        labels=sheet.labels,
        terms={use: layout.terms(table, some) for use, some in layout.uses.items()},
        bare_ages=[
            x.age.start for x in table.labels if x.age and not x.age.width and x.age.start > 9
        ],
        unused_exposure=layout.unused_exposure,
        subject=subject,
        column_of_classes="" if layout.classes is None else table.names[layout.classes],
        account=table.account,
    )


def from_table(
    data: object, options: ReadOptions, subject: ReadSpec, layout_of: LayoutOf | None = None
) -> Source:
    if options.get("ages") is not None or options.get("exposure") is not None:
        raise InputError("ages= and exposure= go with arrays; a table has them as columns")
    suits = partial(suitability, options=options)
    sheet = open_sheet(data, options, suits, by_name=subject.merit_of_name)
    heading = find_heading(sheet, options)
    stated = options.get("value_column") or options.get("births_column")
    if subject.takes_parities and subject.second_measure:
        stated = subject.second_measure.stated
    if not (layout_of or stated):
        refuse_women_by_parity(sheet, heading, subject)
    table = find_table(sheet, heading, options, subject.by_parity)
    layout = (layout_of or guess_layout)(table, subject, options)
    if table.age_column is not None and not layout.ids and layout.measure is None:
        refuse_a_second_run(table)
    decimal = _notation(table, layout, sheet, options).decimal or sheet.decimal
    cutter = Cutter(table, layout, subject, options, decimal)
    series = cutter.series[layout.main]
    if not len(series):
        raise InputError(f"{table.source}: the label that is named has no rows with an age")
    are_statuses = subject.of_marriages and layout.measure is not None  # which need their total
    if (
        table.age_column is None
        and layout.main is ColumnUse.VALUES
        and not (are_statuses or layout_of)
    ):
        series = without_sums(series)
    keys = series.key_columns()
    judge_columns(table, layout, subject, options)
    for use, added in layout.sons.items():
        note(f"{table.source}: added {headings_of(added)} to {layout.uses[use][0].text!r}")
    _note_hidden_columns(sheet, table, layout)
    _account_for_measures(table, layout)
    table.account.report(titles_are_used=any(is_block_name(table.names[i]) for i in layout.ids))
    if not subject.only_lists_cells:
        table.account.refuse_doubtful_rows(int(table.grid.rows[-1]))
    if options.get("id_columns") is None:
        refuse_split_populations(series, keys, layout.ids)
    _warn_of_nameless_rows(series)
    cutter.report_populations_in_the_other_form(keys)
    cutter.note_populations_with_only_the_second_measure()
    for population, fault in faults_of_unclear_rows(series, keys, options.get("select")).items():
        series.errors[population] = fault

    chosen, description = _selected(series, layout, options), cutter.description(series)
    figures = layout.uses[layout.main]
    named_several = len(figures) > 1 and options.get("value_column") is not None
    of_wives = chosen & description.where(lambda text: describe(text).of_wives, False)
    if subject.marital and of_wives.any() and not (named_several or of_wives[chosen].all()):
        note(f"{sheet.name}: took the marital rates and left the others")
        chosen, figures = of_wives, [one for one in figures if one.heading_info.of_wives] or figures
    taken = replace(layout, uses={**layout.uses, layout.main: figures})
    context = _context(sheet, table, taken, subject, options)

    def source_of(which: Flags) -> Source:
        return Source(
            table.source, options, context, cutter.cuts(series.take(which)), layout.main, keys
        )

    source = _with_a_sample(source_of, chosen, _of_the_same_kind(description, chosen, subject))
    if not (subject.of_marriages or subject.by_parity):
        source.own_totals = own_totals(series.take(chosen), layout, keys, context.notation.decimal)
    return source


def _from_arrays(data: object, options: ReadOptions, subject: ReadSpec) -> Source:
    if stated := [name for name in _OF_TABLES.split() if options.get(name) is not None]:
        raise InputError(f"{stated[0]}= goes with a file or a DataFrame, not with an array")
    values, exposure, name = cut_arrays(data, options)
    fields = {field: Column.of_cells(values.ids[field].tolist()) for field in values.ids.columns}
    missing = tuple(x for x in map(to_number, missing_marks(options)) if x is not None)
    notation = Notation(options.get("decimal"), missing=missing, signs_are_shared=True)
    of_counts = Notation(options.get("decimal") or ".", missing=missing)
    context = Context(notation, of_counts, titles=[name], subject=subject)

    counted = exposure is not None or options.get("exposure_file") is not None
    main = ColumnUse.EVENTS if counted else ColumnUse.VALUES

    def source_of(chosen: Flags) -> Source:
        ids, kept = values.ids[chosen].reset_index(drop=True), np.flatnonzero(chosen).tolist()
        whole = {main: values, ColumnUse.EXPOSURE: exposure}
        cuts = {use: cut.renumbered(ids, kept) for use, cut in whole.items() if cut}
        return Source("data", options, context, cuts, main, list(fields))

    chosen = select(fields, len(values.ids), options.get("select"))
    return _with_a_sample(source_of, chosen, np.ones_like(chosen))


def _add_exposure(sources: Sequence[Source], file: object, options: ReadOptions) -> None:
    passed: ReadOptions = {
        "encoding": options.get("encoding"),
        "decimal": options.get("decimal"),
        "missing": options.get("missing"),
        "value_column": options.get("exposure_column"),
    }
    same = {name: name for name in ("encoding", "decimal", "missing")}
    with taking_only(value_column="exposure_column", **same):
        women = from_table(file, passed, _EXPOSURE)
    for source in sources:
        find = partners_in_another_file if source is sources[0] else partners
        partner = find(source.values.ids, women.values.ids, women.name)
        source.cuts[ColumnUse.EXPOSURE] = women.values.renumbered(source.values.ids, partner)
        source.exposure_source = women
    note_as_it_is(f"{women.name}: exposure, read as with {as_arguments(women.context.layout)}")


def open_source(data: object, options: ReadOptions, subject: ReadSpec) -> Source:
    check_options(options)
    data, options = as_a_table(data, options)
    if subject.second_measure and subject.second_measure.is_required and is_array(data):
        raise InputError(
            f"give a file or a DataFrame that has the ages, rates and {subject.second_measure.what}"
        )
    source = (_from_arrays if is_array(data) else from_table)(data, options, subject)
    if (file := options.get("exposure_file")) is not None:
        _add_exposure([source, source.sample], file, options)
    return source
