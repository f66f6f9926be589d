"""The one reader: it runs the stages, from any source to the cells of each population."""

import re
import shlex
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from ...advice import as_arguments
from ...common import Flags, InputError, caution, log, note, some_of
from ..layout.arrays import cut_arrays, is_array
from ..layout.blocks import is_block_name
from ..layout.column_roles import judge_columns
from ..layout.cut import Cut
from ..layout.guess import guess_layout
from ..layout.own_totals import own_totals
from ..layout.owners import faults_of_unclear_rows, warn_of_split_populations
from ..layout.roles import Judgement, Role, Rule
from ..layout.selection import select
from ..layout.series import Series, cut_out, series_of
from ..layout.statuses import warn_of_other_columns
from ..layout.subject import Layout, Subject
from ..layout.table import Table, find_table, has_a_table_by_age, refuse_a_second_run
from ..layout.totals import without_sums
from ..options import ReadOptions, as_list, check_options, missing_marks
from ..sources.grid import Column
from ..sources.opening import open_sheet
from ..sources.results import as_a_table
from ..sources.sheet import Sheet
from ..words.description import Measure, describe
from ..words.numbers import decimal_mark, to_number
from .exposure import partners
from .figures import Notation
from .source import Context, Source

SAMPLE_SIZE = 300  # populations
OTHER_MEASURE = Rule(
    "other measure", Role.OTHER_INDICATOR, "its measure, {label}, is not being read"
)
_EXPOSURE = Subject(({Measure.EXPOSURE}, {Measure.VALUE}), counts=False)
_OF_TABLES = "header_row age_column value_column births_column exposure_column id_columns range"


def _description(series: Series, layout: Layout, subject: Subject) -> Column:
    """Return each population's heading, and the labels that add to it, as "Indicator" does."""
    table = series.table
    text = Column.of_texts(series.part, [table.meaning(part[0]) for part in series.parts])
    silent = all(subject.measure_of(x) in (Measure.UNSAID, Measure.VALUE) for x in text.texts)
    ids, telling_nothing = set(layout.ids), (Measure.UNSAID, Measure.EXPOSURE, Measure.SUMMARY)

    def adds_to_it(i: int) -> bool:
        if i == layout.measure or describe(table.names[i]).names_measures:
            return silent or describe(table.names[i]).is_a_unit
        if not (silent and i in ids):
            return False
        return all(
            subject.measure_of_label(x) not in telling_nothing for x in series.cells(i).texts
        )

    of_figures = {table.age_column, *layout.values, *layout.births, *layout.exposure}
    for i in range(len(table.names)):
        if i not in of_figures and adds_to_it(i):
            text = text.followed_by(series.cells(i))
    if table.age_column is not None and silent:
        stems = [label.stem for label in table.labels]
        text = text.followed_by(Column.of_texts(table.label_of[series.first_rows], stems))
    return text.as_text()


def _fair_sample(size: int) -> Flags:
    chosen = np.zeros(size, bool)
    chosen[np.random.default_rng(0).permutation(size)[:SAMPLE_SIZE]] = True
    return chosen


def _notation(table: Table, layout: Layout, sheet: Sheet, options: ReadOptions) -> Notation:
    """Rates are taken to have decimals, unless whole ones in the hundreds suggest otherwise."""
    numbers = (*layout.values, *layout.births, *layout.exposure, *layout.second_measure)
    texts = [text for i in numbers for text in table.columns[i].texts]
    return Notation(
        decimal=options.get("decimal") or decimal_mark(texts),
        may_be_thousands=any(re.fullmatch(r"[1-9]\d\d", text) for text in texts[:10_000])
        and not any(re.fullmatch(r"0[.,]\d+", text) for text in texts[:10_000]),
        missing=tuple(x for x in map(to_number, missing_marks(options)) if x is not None),
        signs_are_shared=not sheet.is_workbook,
    )


class _TableReader:
    """Makes sources of the populations that one layout finds in a table."""

    def __init__(
        self, table: Table, layout: Layout, subject: Subject, options: ReadOptions, context: Context
    ) -> None:
        self.table, self.layout, self.subject = table, layout, subject
        self.options, self.context = options, context
        columns, labels = layout.values + layout.births, layout.value_labels + layout.births_labels
        self.series = series_of(table, layout, columns, labels)

    @cached_property
    def exposure(self) -> Series | None:
        layout = self.layout
        if not (self.subject.counts and (layout.exposure or layout.exposure_labels)):
            return None
        return series_of(
            self.table, layout, layout.exposure or layout.values, layout.exposure_labels
        )

    @cached_property
    def second_measure(self) -> Series | None:
        layout = self.layout
        if not (layout.second_measure or layout.second_labels):
            return None
        columns = layout.second_measure or layout.values or layout.births
        return series_of(self.table, layout, columns, layout.second_labels)

    @cached_property
    def other_form(self) -> "_TableReader | None":
        layout = self.layout.other_form
        if layout is None:
            return None
        layout = replace(
            layout,
            second_measure=self.layout.second_measure,
            second_labels=self.layout.second_labels,
        )
        return _TableReader(self.table, layout, self.subject, self.options, self.context)

    def _partners(self, series: Series, others: Series) -> list[int]:
        """Where both have several headings, births_1990 goes with exposure_1990."""
        ours, theirs = series.identifiers(), others.identifiers()
        if len(others.parts) > 1 and others.parts != series.parts:
            for ids, own in ((ours, series), (theirs, others)):
                headings = own.headings()
                tags = [describe(x).qualifier for x in headings.texts]
                if "column" in ids:
                    del ids["column"]
                ids[" tag"] = np.array(tags, object)[headings.codes]
        return partners(ours, theirs, self.table.source)

    def _cut_to_match(self, series: Series, others: Series, values: Cut) -> tuple[Cut, list[int]]:
        partner = self._partners(series, others)
        needed = np.isin(np.arange(len(others)), partner)
        place = np.append(needed.cumsum() - 1, -1)[partner].tolist()
        return cut_out(others.take(needed)).renumbered(values.ids, place), partner

    def source(self, series: Series, keys: list[str], values: Cut | None = None) -> Source:
        """`values` is the cut of `series`, if it has been made already."""
        values = values or cut_out(series)
        description = _description(series, self.layout, self.subject)
        source = Source(self.table.source, self.options, self.context, values, keys, description)
        source.are_events = self.layout.has_counts
        if self.exposure is not None:
            source.exposure, partner = self._cut_to_match(series, self.exposure, values)
            women = _description(self.exposure, self.layout, self.subject)
            source.exposure_description = women.take(np.array(partner)).as_text()
        if self.second_measure is not None and self.subject.second_measure:
            source.second_name = self.subject.second_measure.what
            source.second_measure, _ = self._cut_to_match(series, self.second_measure, values)
        if self.other_form is not None:
            source.other_form = self.other_form.source_to_match(series, keys, values)
        return source

    def warn_of_populations_in_the_other_form(self, keys: list[str]) -> None:
        """Where measures are rows, a population may have no rows at all of the one that is read."""
        other = self.other_form
        if other is None or self.layout.measure is None or len(other.series.parts) > 1:
            return
        ours = set(self.series.identifiers()[keys].itertuples(index=False))
        theirs = other.series.identifiers().reindex(columns=keys, fill_value="")
        if lacking := [" ".join(x) for x in theirs.itertuples(index=False) if x not in ours]:
            option = (
                "--births-column and --exposure-column"
                if other.layout.has_counts
                else "--value-column"
            )
            caution(
                f"{self.table.source}: left out {some_of(lacking, 3, '; ')}, with no rows of the "
                f"measure that is being read; name the measure that is given with {option}"
            )

    def source_to_match(self, series: Series, keys: list[str], values: Cut) -> Source | None:
        """Make a source of this layout's figures for the populations of another layout."""
        if len(series.parts) != len(self.series.parts):
            return None
        try:
            cut, partner = self._cut_to_match(series, self.series, values)
            return self.source(self.series.take(np.array(partner)), keys, cut)
        except InputError:  # they do not pair up, so they are not the same rates
            return None


def _selected(series: Series, layout: Layout, options: ReadOptions) -> Flags:
    fields = dict(series.ids)
    if options.get("select") is not None:  # the only column or measure can still be selected
        if any(series.headings().texts) and len(series.parts) == 1:
            fields.setdefault("heading", series.headings())
        if layout.measure is not None:
            fields.setdefault(series.table.names[layout.measure], series.cells(layout.measure))
    return select(fields, len(series), options.get("select"))


def _of_the_same_kind(description: Column, chosen: Flags, subject: Subject) -> Flags:
    """Find the populations that can tell the unit of the chosen ones. Percentages cannot tell that
    of rates, nor rates that state one unit that of rates which state another."""
    bases = {describe(text).base for text in description.texts} - {None}

    def kind(text: str) -> tuple[bool, bool, int | None]:
        shares = subject.measure_of(text) is Measure.SHARE
        return shares, describe(text).of_wives, describe(text).base if len(bases) > 1 else None

    wanted = set(map(kind, description.take(chosen).as_text().texts))
    return description.where(lambda text: kind(text) in wanted, False)


def _account_for_measures(table: Table, layout: Layout) -> None:
    if layout.measure is None:
        return
    used = {*layout.value_labels, *layout.births_labels, *layout.exposure_labels}
    measures = table.columns[layout.measure].as_text()
    unused = [x for x in measures.texts if x not in used and x not in layout.second_labels]
    for text in unused:
        rows = table.grid.rows[measures.where(text.__eq__, False)]
        table.account.add_rows(Judgement.of(OTHER_MEASURE, text), rows)


def _warn_of_nameless_rows(series: Series) -> None:
    if series.table.age_column is None and len(series.column_of) and len(series) > 1:
        named = np.any([series.ids[name].filled() for name in series.column_of], axis=0)
        if named.any() and not named.all():
            row = series.table.grid.rows[series.blocks[named.argmin()]]
            caution(
                f"{series.table.source}: row {row} has figures, but nothing says whose they are"
            )


def _context(
    sheet: Sheet, table: Table, layout: Layout, subject: Subject, options: ReadOptions
) -> Context:
    notation = _notation(table, layout, sheet, options)
    of_counts = notation._replace(decimal=notation.decimal or sheet.decimal, may_be_thousands=True)
    remarks = table.left_out.take(table.why_left_out.having(Role.BLOCK_TITLE, Role.REMARK))
    texts = [" ".join(remarks.cells(i)).strip() for i in range(min(len(remarks.rows), 100))]
    above_the_data = int(np.searchsorted(remarks.rows, table.grid.rows[0]))
    titles = [" ".join(row.filled) for row in table.heading.titles[-20:]] + texts[:above_the_data]
    stated = [
        ("--range", options.get("range")),
        *(("--missing", x) for x in as_list(options.get("missing"))),
    ]
    words = [f"{option}={shlex.quote(str(value))}" for option, value in stated if value]
    return Context(
        notation=of_counts if notation.may_be_thousands else notation,
        count_notation=of_counts,
        title=" ".join(titles),
        remarks=" ".join(texts[above_the_data:]),
        age_heading="" if layout.age is None else table.names[layout.age],
        column_names=table.names,
        layout=" ".join([*words, layout.as_options(table.names, subject.second_measure)]),
        bare_ages=[
            x.age.start for x in table.labels if x.age and not x.age.width and x.age.start > 9
        ],
        is_one_column=layout.age is not None and len(layout.values) == 1,
        account=table.account,
    )


def _from_table(data: object, options: ReadOptions, subject: Subject) -> Source:
    if options.get("ages") is not None or options.get("exposure") is not None:
        raise InputError("ages= and exposure= go with arrays; a table has them as columns")
    sheet = open_sheet(data, options, partial(has_a_table_by_age, options=options))
    table = find_table(sheet, options)
    elsewhere = options.get("exposure_file") is not None
    own = options | {"exposure_column": None} if elsewhere else options
    layout, unused_exposure = guess_layout(table, subject, own)
    if (elsewhere or layout.exposure or layout.exposure_labels) and not layout.has_counts:
        raise InputError(f"{sheet.name}: exposure goes with --births-column, not with values")
    if layout.age is not None and not layout.ids and layout.measure is None:
        refuse_a_second_run(table)
    context = replace(
        _context(sheet, table, layout, subject, options), unused_exposure=unused_exposure
    )

    reader = _TableReader(table, layout, subject, options, context)
    series = reader.series
    if not len(series):
        raise InputError(f"{table.source}: give --births-column beside --exposure-column")
    if table.age_column is None and layout.values and not layout.births_labels:
        series = without_sums(series)
    keys = series.key_columns()
    judge_columns(table, layout)
    if layout.has_statuses:
        warn_of_other_columns(table, layout)
    _account_for_measures(table, layout)
    table.account.report(titles_are_used=any(is_block_name(table.names[i]) for i in layout.ids))
    warn_of_split_populations(series, keys)
    _warn_of_nameless_rows(series)
    reader.warn_of_populations_in_the_other_form(keys)
    for population, fault in faults_of_unclear_rows(series, keys, options.get("select")).items():
        series.faults[population] = fault

    chosen, description = _selected(series, layout, options), _description(series, layout, subject)
    of_wives = description.where(lambda text: describe(text).of_wives, False)
    if subject.marital and (of_wives & chosen).any() and not of_wives[chosen].all():
        note(f"{sheet.name}: took the marital rates and left the others")
        chosen &= of_wives
    source = reader.source(series.take(chosen), keys)
    source.description = description.take(chosen).as_text()
    if not subject.of_marriages:
        source.own_totals = own_totals(series.take(chosen), layout, keys, context.notation.decimal)
    sampled = _of_the_same_kind(description, chosen, subject)
    sampled[sampled] = _fair_sample(int(sampled.sum()))
    if not np.array_equal(sampled, chosen):
        source.fair_sample = reader.source(series.take(sampled), keys)
        source.fair_sample.description = description.take(sampled).as_text()
    if source.other_form and source.fair_sample:
        source.other_form.fair_sample = source.fair_sample.other_form
    return source


def _from_arrays(data: object, options: ReadOptions) -> Source:
    if stated := [name for name in _OF_TABLES.split() if options.get(name) is not None]:
        raise InputError(f"{stated[0]}= goes with a file or a DataFrame, not with an array")
    values, exposure, name = cut_arrays(data, options)
    fields = {field: Column.of_cells(values.ids[field].tolist()) for field in values.ids.columns}
    missing = tuple(x for x in map(to_number, missing_marks(options)) if x is not None)
    notation = Notation(options.get("decimal"), missing=missing, signs_are_shared=True)
    of_counts = Notation(options.get("decimal") or ".", missing=missing)
    context = Context(notation, of_counts, title=name)

    def source_of(chosen: Flags) -> Source:
        ids, kept = values.ids[chosen].reset_index(drop=True), np.flatnonzero(chosen).tolist()
        blank = Column(np.zeros(len(kept), np.int8), [""])
        source = Source("data", options, context, values.renumbered(ids, kept), list(fields), blank)
        source.exposure = exposure and exposure.renumbered(ids, kept)
        source.are_events = exposure is not None or options.get("exposure_file") is not None
        return source

    chosen, sampled = (
        select(fields, len(values.ids), options.get("select")),
        _fair_sample(len(values.ids)),
    )
    source = source_of(chosen)
    if not np.array_equal(sampled, chosen):
        source.fair_sample = source_of(sampled)
    return source


def _add_exposure(sources: Sequence[Source], file: object, options: ReadOptions) -> None:
    passed: ReadOptions = {
        "encoding": options.get("encoding"),
        "decimal": options.get("decimal"),
        "missing": options.get("missing"),
        "value_column": options.get("exposure_column"),
    }
    women = _from_table(file, passed, _EXPOSURE)
    for source in sources:
        partner = partners(source.values.ids, women.values.ids, women.name)
        source.exposure = women.values.renumbered(source.values.ids, partner)
        source.exposure_description = women.description.take(np.array(partner)).as_text()
        source.exposure_source = women
    log.info(f"{women.name}: exposure, read as with {as_arguments(women.context.layout)}")


def open_source(data: object, options: ReadOptions, subject: Subject) -> Source:
    check_options(options)
    data, options = as_a_table(data, options)
    if subject.second_measure and subject.second_measure.is_required and is_array(data):
        raise InputError(
            f"give a file or a DataFrame that has the ages, rates and {subject.second_measure.what}"
        )
    source = _from_arrays(data, options) if is_array(data) else _from_table(data, options, subject)
    if (file := options.get("exposure_file")) is not None:
        _add_exposure([source, source.sample], file, options)
    return source
