"""The one reader: it runs the stages, from any source to checked populations."""

from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np

from ...common import InputError, caution, log
from ...observed.ages import Label, age_groups, are_whole_midpoints, exact_ages, group_label
from ...observed.batch import Batch
from ..layout.arrays import cut_arrays, is_array
from ..layout.cut import Cut, Piece
from ..layout.guess import guess_layout
from ..layout.selection import select
from ..layout.series import Series, cut_out, series_of
from ..layout.subject import Layout, Measure, Subject
from ..layout.table import Table, find_table
from ..layout.totals import without_sums
from ..options import ReadOptions, check_options
from ..sources.grid import Column
from ..sources.opening import open_sheet
from ..vocabulary import says, without
from .exposure import divide, join, partners
from .figures import Figures, Grouping, mark_in, read_figures, texts_in

_EXPOSURE = Subject("births", ({Measure.EXPOSURE}, {Measure.VALUE}), counts=False)
_OF_TABLES = "header_row age_column value_column births_column exposure_column id_columns"


@dataclass
class Source:
    """The selected populations' cells, and what their headings say, before they are parsed."""

    name: str
    options: ReadOptions
    values: Cut
    key_columns: list[str]
    descriptions: list[str]  # each distinct heading, with its units and labels
    title: str = ""
    age_heading: str = ""
    layout: str = ""  # as options
    are_events: bool = False
    unused_exposure: str = ""
    exposure: Cut | None = None
    partner: list[int] = field(default_factory=list)
    exposure_file: str = ""
    second_measure: Cut | None = None
    second_partner: list[int] = field(default_factory=list)

    @property
    def heading(self) -> str:
        return " ".join(self.descriptions)

    @property
    def selected(self) -> bool:
        return self.options.get("select") is not None

    @property
    def labels(self) -> list[Label]:
        return self.values.pieces[0].labels

    def figures(self, *, exact: bool = False) -> Figures:
        """The numbers and the faults, of which nothing has been said yet."""
        width, counts = self.options.get("width"), self.exposure is not None

        def read(cut: Cut, width: int | None) -> Figures:
            by: Grouping = lambda labels, present: (  # noqa: E731
                exact_ages(labels) if exact else age_groups(labels, width, present)
            )
            cuts = self.values, self.exposure, self.second_measure
            near = [x for x in cuts if x and x.grid is cut.grid]
            marks = [
                self.options.get("decimal"),
                *map(mark_in, near),
                cut.decimal if counts else None,
            ]
            return read_figures(cut, by, next(filter(None, marks), None), counts=counts)

        found = read(self.values, width)
        if self.exposure is not None:
            exposure = read(self.exposure, None if self.exposure_file else width)
            divide(found, exposure, self.partner, self.exposure_file)
        if self.second_measure is not None:
            second, absent = read(self.second_measure, width), "the second measure has no values"
            join(
                found,
                second,
                self.second_partner,
                lambda a, b: replace(a, second_measure=b),
                absent,
            )
        return found

    def parse(self, *, exact: bool = False, ragged: bool = False) -> Batch:
        """`ragged` is for cohorts, whose oldest ages are missing as a matter of course."""
        found = self.figures(exact=exact)
        batch = Batch(self.name, self.values.ids, self.key_columns, selected=self.selected)
        batch.settle(found.parts, found.faults)
        _remark(batch, found, ragged)
        if not exact:
            self._remark_on_ages(batch)
        return batch

    def _remark_on_ages(self, batch: Batch) -> None:
        ages = [label.age for label in self.labels if label.age]
        if are_whole_midpoints([age.start for age in ages if not age.width]):
            if self.options.get("width"):
                caution(
                    f"{self.name}: with --width, ages such as 17 begin their groups; without it "
                    "they are the middles of groups such as 15-19"
                )
            else:
                log.info(f"{self.name}: took ages such as 17 for the middles of 15-19 and so on")
        if any(
            label.text[:1] == "(" and label.text.endswith(("0]", "5]")) for label in self.labels
        ):
            caution(
                f"{self.name}: took (15, 20] for ages 15-19. If whole years of age were cut so, "
                "it holds 16-20; cut them with right=False"
            )
        reached = np.full(len(batch.ids), says(f"{self.age_heading} {self.title}", "age_reached"))
        for name in (name for name in batch.ids.columns if says(name, "age")):
            reached |= [says(text, "age_reached") for text in batch.ids[name]]
        batch.warn(
            (i for part in batch.parts for i in part.ids.index.tolist() if reached[i]),
            "ages are those reached during the year, which are taken as completed years: "
            "the level is right, but every age in the results is half a year too high",
        )


def _remark(batch: Batch, found: Figures, ragged: bool) -> None:
    if found.empty:
        first = batch.name(min(found.empty))
        log.info(f"{batch.source}: left out {len(found.empty):,} with no values, such as {first}")
    if nested := list(dict.fromkeys(found.nested)):
        some = ", ".join(nested[:8]) + ", ..." * (len(nested) > 8)
        log.info(f"{batch.source}: left out ages that other groups cover: {some}")
    if found.flagged:
        log.info(f"{batch.source}: read {found.flagged:,} figure(s) without the flag beside them")
    shortened = {i: place for i, place in found.shortened.items() if i not in found.faults}
    if shortened and not ragged:
        batch.warn(
            shortened,
            f"values are missing at the youngest or oldest ages ({shortened[min(shortened)]}); "
            "those ages are left out, not taken as zero",
        )


def _descriptions(series: Series, layout: Layout, subject: Subject) -> Column:
    """For each population, its heading; and the labels that add to it, as "Indicator" does."""
    table = series.table
    said = Column.of_texts(series.part, [table.meaning(part[0]) for part in series.parts])
    silent = all(subject.measure_of(x) in (Measure.UNSAID, Measure.VALUE) for x in said.texts)

    def adds_to_it(i: int) -> bool:
        if i == layout.measure or says(table.names[i], "measure"):
            return silent or says(table.names[i], "unit")
        if not (silent and i in layout.ids):
            return False
        measures = map(subject.measure_of_label, series.cells(i).texts)
        return all(
            measure not in (Measure.UNSAID, Measure.EXPOSURE, Measure.SUMMARY)
            for measure in measures
        )

    for i in range(len(table.names)):
        if i != table.age_column and adds_to_it(i):
            said = said.followed_by(series.cells(i))
    if table.age_column is not None and silent:
        stems = [label.stem for label in table.labels]
        said = said.followed_by(Column.of_texts(table.label_of[series.first_rows], stems))
    return said.as_text()


def _tagged(cut: Cut, series: Series, subject: Subject) -> Cut:
    """With what each heading says besides its role, such as 1990 of births_1990."""
    headings = series.headings()
    tags = [without(text, subject.events, "exposure") for text in headings.texts]
    ids = cut.ids.drop(columns=["column"], errors="ignore") if len(tags) > 1 else cut.ids
    return replace(cut, ids=ids.assign(**{" tag": np.array(tags, object)[headings.codes]}))


def _selected(table: Table, layout: Layout, options: ReadOptions) -> tuple[Series, list[str]]:
    columns, labels = layout.values + layout.births, layout.value_labels + layout.births_labels
    series = series_of(table, layout, columns, labels)
    if not len(series):
        raise InputError(f"{table.source}: give --births-column beside --exposure-column")
    if table.age_column is None and layout.values and not layout.births_labels:
        series = without_sums(series)
    fields = dict(series.ids)
    if options.get("select") is not None:  # the only column or measure can still be selected
        if any(series.headings().texts) and len(series.parts) == 1:
            fields.setdefault("heading", series.headings())
        if layout.measure is not None:
            fields.setdefault(table.names[layout.measure], series.cells(layout.measure))
    return series.take(select(fields, len(series), options.get("select"))), series.key_columns()


def _from_table(data: object, options: ReadOptions, subject: Subject) -> Source:
    if options.get("ages") is not None or options.get("exposure") is not None:
        raise InputError("ages= and exposure= go with arrays; a table has them as columns")
    sheet = open_sheet(data, options)
    table = find_table(sheet, options)
    elsewhere = options.get("exposure_file") is not None
    own = options | {"exposure_column": None} if elsewhere else options
    layout, unused_exposure = guess_layout(table, subject, own)
    are_events = bool(layout.births or layout.births_labels)
    if (elsewhere or layout.exposure or layout.exposure_labels) and not are_events:
        raise InputError(f"{sheet.name}: exposure goes with --births-column, not with values")

    series, key_columns = _selected(table, layout, options)
    said = _descriptions(series, layout, subject)
    of_wives = said.where(lambda text: says(text, "marital"), False)
    if subject.marital and of_wives.any() and not of_wives.all():
        log.info(f"{sheet.name}: took the marital rates and left the others")
        series, said = series.take(of_wives), said.take(of_wives).as_text()
    values = cut_out(series, sheet.decimal)
    source = Source(
        sheet.name,
        options,
        values,
        key_columns,
        [text + " %" * next(texts_in(values), "").endswith("%") for text in said.texts],
        title=" ".join(cell for row in table.heading.titles[-20:] for cell in row.filled),
        age_heading="" if layout.age is None else table.names[layout.age],
        layout=layout.as_options(table.names, subject.second_measure),
        are_events=are_events,
        unused_exposure=unused_exposure,
    )
    if subject.counts and (layout.exposure or layout.exposure_labels):
        women = series_of(table, layout, layout.exposure or layout.values, layout.exposure_labels)
        source.exposure = cut_out(women, sheet.decimal)
        sides = values, source.exposure
        if len(women.parts) > 1 and layout.exposure:
            sides = _tagged(values, series, subject), _tagged(source.exposure, women, subject)
        source.partner = partners(sides[0].ids, sides[1].ids, sheet.name)
    if subject.second_measure:
        figures = layout.second_measure or layout.values or layout.births
        source.second_measure = cut_out(
            series_of(table, layout, figures, layout.second_labels), sheet.decimal
        )
        source.second_partner = partners(values.ids, source.second_measure.ids, sheet.name)
    return source


def _from_arrays(data: object, options: ReadOptions) -> Source:
    if stated := [name for name in _OF_TABLES.split() if options.get(name) is not None]:
        raise InputError(f"{stated[0]}= goes with a file or a DataFrame, not with an array")
    values, exposure, name = cut_arrays(data, options)
    fields = {field: Column.of_cells(values.ids[field].tolist()) for field in values.ids.columns}
    kept = np.flatnonzero(select(fields, len(values.ids), options.get("select")))
    _, labels, rows, columns = values.pieces[0]
    values.pieces = [Piece(np.arange(len(kept)), labels, rows[kept], columns[kept])]
    values.ids = values.ids.iloc[kept].reset_index(drop=True)
    source = Source("data", options, values, list(fields), [""], title=name)
    source.exposure, source.partner = exposure, kept.tolist()
    source.are_events = exposure is not None or options.get("exposure_file") is not None
    return source


def open_source(data: object, options: ReadOptions, subject: Subject) -> Source:
    check_options(options)
    if subject.second_measure and is_array(data):
        raise InputError(
            f"give a file or a DataFrame that has the ages, rates and {subject.second_measure.what}"
        )
    source = _from_arrays(data, options) if is_array(data) else _from_table(data, options, subject)
    if (file := options.get("exposure_file")) is not None:
        passed: ReadOptions = {
            "encoding": options.get("encoding"),
            "decimal": options.get("decimal"),
            "value_column": options.get("exposure_column"),
        }
        women = _from_table(file, passed, _EXPOSURE)
        source.exposure, source.exposure_file = women.values, women.name
        source.partner = partners(source.values.ids, women.values.ids, women.name)
        log.info(f"{women.name}: exposure, read as with {women.layout}")
    return source


def announce(source: Source, batch: Batch, unit: str, more_options: str = "") -> None:
    """Say how the source was understood."""
    widths = Counter(w for part in batch.parts for w in set(part.width.tolist()))
    names = {0: "exact ages", 1: "single years (width 1)", 5: "five-year groups (width 5)"}
    kinds = " and ".join(names.get(w, f"groups of width {w}") for w in sorted(widths))
    first = min((int(part.start[0]), int(part.end[0])) for part in batch.parts)
    last = max((int(part.start[-1]), int(part.end[-1])) for part in batch.parts)
    log.info(
        f"{batch.source}: {len(batch):,} population{'s' * (len(batch) != 1)}; {kinds} from "
        f"{group_label(*first)} to {group_label(*last)}; unit: {unit}"
    )
    if source.layout:
        log.info(f"layout: {source.layout} {more_options}".rstrip())
