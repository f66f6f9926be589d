"""A census table of women by age and number of children ever born."""

import shlex
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from math import inf
from typing import NamedTuple

import numpy as np

from ...advice import WayForward, way
from ...choices import Suppressed
from ...common import Floats, InputError, Ints, note, some_of
from ...observed.ages import AgeError, Label, age_groups, group_label
from ...observed.batch import Batch, apply_dropping_errors
from ...observed.parity_counts import AgeGroups, ParityCounts
from ..checks.spans import span_around, ways_to_a_span
from ..layout.by_parity import ParityColumns, classes_across, layout_by_parity
from ..layout.names import columns_named, matching, term_for
from ..layout.subject import FERTILITY
from ..layout.table import suitability
from ..options import ReadOptions, missing_marks
from ..reader import from_table
from ..sources.opening import open_sheet
from ..sources.sheet import Sheet
from ..tidy.source import Source
from ..words.ages import parse_age
from ..words.description import describe
from ..words.numbers import is_figure
from ..words.parity_classes import (
    OPTIONS,
    Counted,
    Kind,
    counted_under,
    kind_under,
    number_in,
    own_words,
    sure_kind_under,
)
from ..words.stray_words import may_not_be
from ..words.topics import words
from .ever_married import refuse_only_ever_married
from .parity_cells import Cells, gather
from .parity_roles import CountLabel, RoleFinder, as_options, not_understood, way_to
from .parity_sums import Adder, CountBlock

_BESIDE = (Kind.BIRTHS, Kind.CHILDREN, Kind.NOT_STATED)  # that a long table may have as columns


class ParityTable(NamedTuple):
    """What was read of a table of women by number of children.

    Attributes
    ----------
    batch
        It only names the populations.
    errors
        Why a population has no `counts`.
    years
        The span of the births.
    layout
        The options that would state the layout.
    """

    batch: Batch
    counts: list[ParityCounts]
    errors: dict[int, str]
    notes: list[str]
    years: float
    layout: str


def _refuse_classes_among_the_ages(sheet: Sheet) -> None:
    firsts = [row.cell(0) for row in sheet.head[:40]]
    classes = [x for x in firsts if kind_under(x) is Kind.CLASS and not is_figure(x)]
    groups = [x for x in firsts if (age := parse_age(x)) and 1 < age.width < inf]
    if len(groups) > 1 and len(classes) > len(groups) and len(set(classes)) < len(classes):
        raise InputError(
            f"{sheet.name}: the first column has both ages, such as {groups[0]!r}, and numbers of "
            f"children, such as {classes[0]!r}. Give the ages a column of their own, to the left "
            "of the numbers of children"
        )


def _opened(data: object, options: ReadOptions, named: ParityColumns) -> Source:
    """Open the table. A heading of the numbers 0, 1, 2 would pass for data, or for ages."""
    sheet = open_sheet(data, options, partial(suitability, options=options))
    _refuse_classes_among_the_ages(sheet)
    options = options.copy()
    if (found := classes_across(sheet.head)) and options.get("header_row") is None:
        above, row = sheet.head[max(found[0] - 1, 0)], sheet.head[found[0]]
        first = above if not any(row.cells[: found[1]]) else row
        if row.number > 0:
            options["header_row"] = f"{first.number}-{row.number}"
        ages = [i for i, text in enumerate(first.cells) if describe(text).is_age] or [0]
        options["age_column"] = options.get("age_column") or first.cell(ages[0]) or "#1"
    subject = FERTILITY._replace(by_parity=True)
    return from_table(sheet, options, subject, partial(layout_by_parity, named=named))


class StatedKinds(NamedTuple):
    """The kinds that the options give to columns, and to labels of rows."""

    columns: dict[int, Kind]
    labels: dict[str, Kind]


def _stated(source: Source, named: ParityColumns) -> StatedKinds:
    names, of_classes = list(source.context.column_names), source.context.column_of_classes
    labels = source.values.ids[of_classes].unique().tolist() if of_classes else []
    marks = missing_marks(source.options)
    stated = StatedKinds({}, {x: Kind.NOT_STATED for x in labels if x.lower() in marks})
    stated.columns.update({i: Kind.NOT_STATED for i, x in enumerate(names) if x.lower() in marks})
    for kind, terms in named.terms(source.options).items():
        for term in terms:
            rows = [x for x in labels if x == term or words(x) == words(term) != ""]
            if rows and not (term in names and source.values.age_column is not None):
                stated.labels.update(dict.fromkeys(rows, kind))
            else:
                stated.columns.update(
                    dict.fromkeys(columns_named([term], names, OPTIONS[kind]), kind)
                )
    return stated


def _columns_of_a_long_table(
    source: Source, stated: StatedKinds
) -> tuple[list[int], dict[int, Counted]]:
    """Return the columns of women, and what each of the others that are used counts."""
    headings = source.context.headings

    def term(column: int) -> str:
        return term_for([column], list(source.context.column_names))

    read = sorted({i for piece in source.values.pieces for i in np.unique(piece.columns).tolist()})
    women = [i for i in read if stated.columns.get(i) is Kind.WOMEN]
    beside = {i: Counted(kind) for i, kind in stated.columns.items() if kind in _BESIDE}
    free = [i for i in read if i not in stated.columns]
    guesses = {i: x for i in free if (x := counted_under(headings[i])) and x.kind in _BESIDE[:2]}
    for i, guess in guesses.items():
        rivals = [n for n in guesses if guesses[n].kind is guess.kind]
        is_sure = sure_kind_under(headings[i]) is not None
        if guess.kind in stated.columns.values():
            continue
        if is_sure:
            beside[i] = guess
        elif not any(sure_kind_under(headings[n]) for n in rivals):
            cause = may_not_be(headings[i], guess.kind.value, own_words(guess.kind))
            raise InputError(f"{source.name}: {cause}", way_to([(term(i), guess)], "if they are"))
    for counted in set(beside.values()):
        if len(rivals := [i for i in beside if beside[i] == counted]) > 1:
            first, second = (headings[i] for i in rivals[:2])
            raise InputError(
                f"{source.name}: {first!r} and {second!r} could both be {counted.kind.value}",
                *(way_to([(term(i), counted)], f"if {headings[i]!r} has them") for i in rivals),
            )
    women = women or [i for i in free if i not in guesses]
    if unused := [headings[i] for i in read if i not in women and i not in beside]:
        note(f"{source.name}: ignored column {some_of(unused, 10)}")
    return women, beside


def _refuse_tables_side_by_side(source: Source, cells: Cells) -> None:
    starts = [x.column for x in cells.lines if counted_under(x.heading) == Counted(Kind.CLASS)]
    texts = [x.heading for x in cells.lines if kind_under(x.heading) is Kind.CLASS]
    if len(starts) > 1 and len(texts) >= 2 * len(set(texts)) > 2 and None not in starts:
        first, width = (cells.lines[0].column or 0) + 1, (starts[1] or 0) - (starts[0] or 0)
        each = (f"#{first + n * width}..#{first + (n + 1) * width - 1}" for n in range(len(starts)))
        raise InputError(
            f"{source.name}: the classes begin again, so {len(starts)} tables stand side by side. "
            "Read one at a time",
            *(way(f"to read table {n}", value_column=x) for n, x in enumerate(each, 1)),
        )


def _ways_to_rows(source: Source) -> Iterator[WayForward]:
    """Offer each column of identifiers that may be the classes, in words that are not known."""
    for name in reversed([x for x in source.values.ids if x in source.context.column_names]):
        labels = source.values.ids[name].unique().tolist()
        if {number_in(text) for text in labels if not is_figure(text)} >= {1, 2}:
            yield way(f"if column {name!r} has the numbers of children", class_column=name)


class Roles(NamedTuple):
    """What each line counts, by its number. A line that is not listed is not used.

    `of_label` has the role of a line's label, or None if that is not understood. `beside` is set
    for the births or the children of the women of each class.
    """

    of_label: dict[int, Counted | None]
    beside: dict[int, Counted]
    finder: RoleFinder


def _roles(
    source: Source,
    cells: Cells,
    named: ParityColumns,
    stated: StatedKinds,
    beside: dict[int, Counted],
    women: Sequence[int],
) -> Roles:
    in_rows, names = bool(source.context.column_of_classes), list(source.context.column_names)
    figures = defaultdict(list)
    for line, own in zip(cells.lines, cells.sample(), strict=True):
        if not in_rows or line.column is None or line.column in women:
            figures[line.label if in_rows else line.column].append(own)
    labels = []
    for key, each in figures.items():
        sample = np.fmax.reduce(each)  # since a population is under only one of several headings
        if isinstance(key, int):
            text, term, kind = (
                source.context.headings[key],
                term_for([key], names),
                stated.columns.get(key),
            )
        else:
            text, term, kind = key or "", key or "", stated.labels.get(key or "")
        labels.append(CountLabel(text, term, sample, kind))
    are_classes_named = named.classes is not None or source.options.get("value_column") is not None
    has_women = source.options.get("exposure_column") is not None
    is_complete = has_women and (named.children is not None or named.classes is not None)
    finder = RoleFinder(labels, in_rows, are_classes_named, is_complete)
    try:
        finder.find()
    except InputError as error:
        ways = [*(() if in_rows else _ways_to_rows(source)), *error.ways_forward]
        raise InputError(f"{source.name}: {error.cause}", *ways) from None
    places = {key: i for i, key in enumerate(figures) if i not in finder.left_out}
    of_label, of_others = {}, {}
    for n, line in enumerate(cells.lines):
        place = places.get(line.label if in_rows else line.column)
        is_read = not in_rows or line.column is None or line.column in (*women, *beside)
        if place is not None and is_read:
            of_label[n] = finder.roles.get(place)
            if line.column in beside:
                of_others[n] = beside[line.column]
    return Roles(of_label, of_others, finder)


def _age_groups(cells: Cells, ages: Ints, notes: list[str]) -> tuple[list[int], AgeGroups]:
    """Return the places among `ages` of the groups that are used, and those groups."""
    labels = [cells.ages[i] for i in ages]
    try:
        order, start, end = age_groups(labels)
    except AgeError as error:
        raise InputError(str(error)) from None
    if overlapping := [label.text for i, label in enumerate(labels) if i not in order]:
        notes.append(f"left out ages that overlap others: {', '.join(overlapping)}")
    are_open = [bool((age := labels[i].age) and age.end == inf) for i in order]
    names = [
        f"{low}+" if is_open and high > 50 else group_label(low, high)
        for is_open, low, high in zip(are_open, start, end, strict=True)
    ]
    return order, AgeGroups(names, np.array(start), np.array(end))


def _by_what_they_count(
    cells: Cells, roles: Roles, lines: Ints, array: Floats
) -> dict[Counted, Floats]:
    """Name each line's figures. Births or children that are given class by class are added up."""
    found: dict[Counted, Floats] = {}
    by_class: dict[Counted, list[Floats]] = defaultdict(list)
    for n, counts in zip(lines.tolist(), array.swapaxes(0, 1), strict=True):
        if n not in roles.of_label:
            continue
        if (counted := roles.of_label[n]) is None:
            label = cells.lines[n].label or ""
            raise not_understood(label, label)
        if n in roles.beside and counted.kind is not Kind.WOMEN:
            by_class[roles.beside[n]].append(counts)
            continue
        counted = roles.beside.get(n, counted)
        found[counted] = np.nansum([counts, found[counted]], axis=0) if counted in found else counts
    for counted, each in by_class.items():
        highest, lowest = np.fmax.reduce(each), np.fmin.reduce(each)
        is_repeated = ((highest == lowest) | np.isnan(highest)).all(axis=1, keepdims=True)
        total = np.where(is_repeated | np.isnan(highest), highest, np.nansum(each, axis=0))
        own = found.get(counted, np.full_like(total, np.nan))
        found[counted] = np.where(np.isnan(own).all(axis=1, keepdims=True), total, own)
    return found


def _is_of_childbearing(label: Label) -> bool:
    return label.age is None or (label.age.width <= 5 and 15 <= label.age.position < 50)


def _blocks(
    cells: Cells, roles: Roles, errors: dict[int, str], notes: list[str]
) -> Iterator[CountBlock]:
    """Yield the populations that are sound, in blocks, and enter the faults of the others."""
    for (place, line), fault in cells.errors.items():
        if line in roles.of_label:
            errors.setdefault(place, fault)
    for places, lines, ages, array in cells.alike():
        sound = np.flatnonzero([place not in errors for place in places.tolist()])
        are_needed = np.array([_is_of_childbearing(cells.ages[i]) for i in ages])
        if (kept := are_needed | np.isfinite(array).any(axis=(0, 1))).any():
            ages, array = ages[kept], array[..., kept]
        try:
            order, groups = _age_groups(cells, ages, notes)
            found = _by_what_they_count(cells, roles, lines, array[sound][..., order])
        except InputError as error:
            errors |= dict.fromkeys(places[sound].tolist(), error.cause)
        else:
            yield CountBlock(cells.ids.iloc[places[sound]], groups, found, roles.finder.are_shares)


def _refuse_lost_counts(batch: Batch, cells: Cells, roles: Roles, adders: Sequence[Adder]) -> None:
    """Refuse counts that are suppressed, or blank where many are expected, with no total."""
    unchecked = {place for adder in adders for place in adder.unchecked}
    lost = {place: cause for adder in adders for place, cause in adder.blanks.items()}
    for (place, n), mark in reversed(cells.suppressed.items()):
        counted = roles.of_label.get(n)
        if place in unchecked and counted and counted.kind is Kind.CLASS and n not in roles.beside:
            lost[place] = f"class {cells.lines[n].label or cells.lines[n].heading!r} has {mark}"
    if lost:
        batch.refuse(
            lost,
            f"{lost[min(lost)]}, and no total confirms the classes. Add the count or the total",
            way("to take such counts as 0", suppressed="zero"),
        )


def _years_of_births(source: Source, headings: Sequence[str]) -> float:
    """Find the span of the births. Dates such as 2008-2009 may be those of twelve months."""
    if given := source.options.get("years"):
        return given
    heading = next((f"{x} {source.context.labels.get(x, '')}".strip() for x in headings), "")
    heading_info = describe(heading)
    is_open = bool(heading) and not (heading_info.years or heading_info.is_annual)
    if is_open and (span := span_around(source, heading, {})) and span.years != 1:
        raise InputError(f"{source.name}: {span.doubt_of(heading)}", *ways_to_a_span(span.years))
    return 1 if heading_info.is_annual else heading_info.years or 1


def _layout(
    source: Source, finder: RoleFinder, women: Sequence[int], beside: Mapping[int, Counted]
) -> str:
    """Write the options that would state the layout."""
    names, of_classes = list(source.context.column_names), source.context.column_of_classes
    roles = [(finder.labels[i].term, counted) for i, counted in finder.roles.items()]
    roles += [(term_for([i], names), counted) for i, counted in beside.items()]
    roles += [(term_for([i], names), Counted(Kind.WOMEN)) for i in women]
    if of_classes:
        classes = ["--class-column", term_for([names.index(of_classes)], names)]
    else:
        others = [term for term, counted in roles if counted.kind not in OPTIONS]
        columns = sorted(i for term in others for i in matching(term, names))
        classes = ["--value-column", term_for(columns, names)] if columns else []
    return " ".join(filter(None, [source.context.layout, shlex.join(classes), as_options(roles)]))


def read_parity_table(
    data: object, options: ReadOptions, named: ParityColumns, suppressed: Suppressed = "refuse"
) -> ParityTable:
    """Read and add up the women of each population by age and number of children."""
    if any(options.get(x) is not None for x in ("unit", "per", "exposure_file")):
        raise InputError("counts of women take no unit, and they must all be in the same table")
    source = _opened(data, options, named)
    stated, headings = _stated(source, named), source.context.headings
    is_long = bool(source.context.column_of_classes) and source.values.age_column is not None
    women, beside = _columns_of_a_long_table(source, stated) if is_long else ([], {})
    cells = gather(source, women)
    if not source.context.column_of_classes:
        _refuse_tables_side_by_side(source, cells)
    roles = _roles(source, cells, named, stated, beside, women)
    finder = roles.finder
    if unused := [finder.labels[i].text or finder.labels[i].term for i in sorted(finder.left_out)]:
        what = "the rows of" if finder.in_rows else "column"
        note(f"{source.name}: ignored {what} {some_of(unused, 10)}")

    def texts_of(*kinds: Kind) -> list[str]:
        own = [finder.labels[i].text for i, x in finder.roles.items() if x.kind in kinds]
        return own + [headings[i] for i, x in beside.items() if x.kind in kinds]

    kinds = {counted.kind for counted in finder.roles.values()}
    if len(kinds & {Kind.WOMEN, Kind.EVER_MARRIED, Kind.NEVER_MARRIED}) < 2:
        of_women = texts_of(Kind.WOMEN, Kind.EVER_MARRIED) + [headings[i] for i in women]
        refuse_only_ever_married(source, of_women)
    errors: dict[int, str] = {}
    notes: list[str] = []
    adders = [
        x
        for block in _blocks(cells, roles, errors, notes)
        for x in apply_dropping_errors(Adder, block, errors)
    ]
    batch = Batch(source.name, cells.ids, [x for x in source.key_columns if x in cells.ids])
    if suppressed == "refuse":
        _refuse_lost_counts(batch, cells, roles, adders)
    return ParityTable(
        batch,
        [adder.counts for adder in adders],
        errors,
        notes + [text for adder in adders for text in adder.notes],
        _years_of_births(source, texts_of(Kind.BIRTHS)),
        _layout(source, finder, women, beside),
    )
