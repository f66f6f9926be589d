"""A census table of women by age and number of children ever born."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, product
from math import inf
from typing import NamedTuple, cast

import numpy as np

from ...array_types import Floats
from ...choices import Suppressed
from ...messages.advice import as_flag, way
from ...messages.errors import InputError
from ...messages.notes import note, some_of
from ...observed.ages import Age, group_label
from ...observed.batch import Batch, apply_dropping_errors
from ...observed.parity_counts import AgeGroups, ParityCounts
from ..checks.sexes import check_title_of_parities, refuse_only_ever_married
from ..checks.spans import span_around, span_refusal
from ..layout.names import matching, no_such_column
from ..layout.table import Wishes
from ..options import Names, ReadOptions, as_list, missing_marks
from ..reader import report_what_is_left_out, sheet_by_age, tidy_table
from ..tidy.cross import CrossTable
from ..tidy.melt import Context, Tidy
from ..tidy.parts import (
    Part,
    columns_of_labels,
    names_of,
    parts_by_heading,
    parts_by_label,
    parts_named,
    terms_for,
)
from ..tidy.source import layout_of
from ..tidy.subject import FERTILITY
from ..words import vocabulary as v
from ..words.ages import parse_age
from ..words.description import Measure, describe
from ..words.numbers import is_figure
from ..words.parity_classes import (
    OPTIONS,
    Counted,
    Kind,
    class_in,
    counted_under,
    kind_under,
    number_in,
    sure_kind_under,
)
from .parity_roles import Roles, not_understood, options_for, refuse_stray_words
from .parity_sums import Adder, CountBlock

LEAST_RISE = 2  # of mean parity from the youngest age to the oldest; it is over 15 in a census
_BESIDE = (Kind.BIRTHS, Kind.CHILDREN)  # that may be columns, where the classes are rows


class ParityColumns(NamedTuple):
    """The options that state the columns of such a table, besides those of any table."""

    children: Names = None
    classes: str | int | None = None
    not_stated: Names = None

    def terms(self, options: ReadOptions) -> dict[Kind, list[str]]:
        """Return what the user has named for each kind of count."""
        return {
            Kind.WOMEN: as_list(options.get("exposure_column")),
            Kind.CHILDREN: as_list(self.children),
            Kind.NOT_STATED: as_list(self.not_stated),
            Kind.BIRTHS: as_list(options.get("births_column")),
        }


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
    layout: dict[str, object]


def _melted(data: object, options: ReadOptions, named: ParityColumns) -> Tidy:
    if any(options.get(x) is not None for x in ("unit", "per", "exposure_file")):
        raise InputError("counts of women take no unit, and they must all be in the same table")
    sheet = sheet_by_age(data, options)
    firsts = [row.cell(0) for row in sheet.head[:40]]
    classes = [text for text in firsts if class_in(text) and not is_figure(text)]
    groups = [text for text in firsts if (age := parse_age(text)) and 1 < age.width < inf]
    if 1 < len(groups) < len(classes) > len(set(classes)):
        raise InputError(
            f"{sheet.name}: the first column has both ages, such as {groups[0]!r}, and numbers of "
            f"children, such as {classes[0]!r}. Give the ages a column of their own"
        )
    figures = [*chain(*named.terms(options).values()), *as_list(options.get("value_column"))]
    return tidy_table(sheet, options, FERTILITY, Wishes(figures, as_list(named.classes)))


def _rises_with_age(parts: Sequence[Part]) -> bool:
    """Tell whether the mean of some labels' numbers rises with age, as that of children does."""
    classes = {part: x.children for part in parts if (x := class_in(part.name))}
    women = np.array([np.nansum(part.figures, axis=0) for part in classes])
    means = list(classes.values()) @ women / np.maximum(women.sum(axis=0), 1e-9)
    return bool(means[-1] > LEAST_RISE * means[0])


def _column_of_classes(tidy: Tidy, headings: list[Part], named: ParityColumns) -> str | None:
    """Find the identifier that has the numbers of children, by its heading or else by its figures.

    The codes of places look the same.
    """
    if named.classes is not None:
        name, *more = (
            tidy.context.names[i] for i in matching(str(named.classes), tidy.context.names)
        )
        if more or name not in tidy.ids:
            raise InputError(
                f"{tidy.context.name}: --class-column takes one column, other than the ages"
            )
        return name
    kinds = [kind_under(part.text) for part in headings]
    each = {x: [*map(class_in, labels.texts)] for x, labels in columns_of_labels(tidy).items()}
    able = [x for x, own in each.items() if sum(map(bool, own)) > max(2, len(own) / 2)]
    if kinds.count(Kind.CLASS) > 1 or not able:
        return None
    if len(of_children := [name for name in able if describe(name).of_children]) == 1:
        return of_children[0]
    has_children = named.children is not None or Kind.CHILDREN in kinds
    rising = [
        x for x in of_children or able if _rises_with_age(parts_by_label(tidy, x, headings[-1:]))
    ]
    if len(rising) == 1 and not (has_children and describe(rising[0]).is_code):
        return rising[0]
    if has_children:
        return None
    cause = (
        "several columns could hold the numbers of children"
        if able[1:]
        else "the mean of the numbers of children would not rise much with age"
    )
    ways = (way(f"if {name!r} has them", class_column=name) for name in reversed(rising or able))
    raise InputError(f"{tidy.context.name}: {cause}", *ways)


def _stated_among(parts: list[Part], terms: Mapping[Kind, list[str]]) -> dict[Part, Kind]:
    """Return the kind that the options give to some of the parts."""
    marks = missing_marks(parts[0].tidy.context.options)
    marked = {part: Kind.NOT_STATED for part in parts if part.name.lower() in marks}
    return marked | {
        x: kind for kind, own in terms.items() for term in own for x in parts_named(term, parts)
    }


def _columns_beside_the_classes(
    headings: list[Part], stated: Mapping[Part, Kind]
) -> tuple[list[Part], dict[Part, Counted]]:
    """Where the classes are rows, return the columns of women, and what any others count."""
    beside = {part: Counted(kind) for part, kind in stated.items() if kind is not Kind.WOMEN}
    free = {part: counted_under(part.text) for part in headings if part not in stated}
    for kind in set(_BESIDE) - set(stated.values()):
        own = {part: guess for part, guess in free.items() if guess and guess.kind is kind}
        sure = {part: guess for part, guess in own.items() if sure_kind_under(part.text)}
        if own and not sure:
            refuse_stray_words(*next(iter(own.items())))
        if len(set(sure.values())) < len(sure):
            ways = (way(f"if {x.name!r} has them", **options_for({x: sure[x]})) for x in sure)
            raise InputError(f"{names_of(sure)} could each be {kind.value}", *ways)
        beside |= sure
    rest = {
        part: guess.kind if guess else None
        for part, guess in free.items()
        if not guess or guess.kind not in _BESIDE
    }
    plain = [part for part, kind in rest.items() if kind not in (Kind.OTHER, Kind.MEAN)]
    whole = [
        x for x in rest if not x.says.mentions(Measure.SHARE) and not (x.figures % 1 > 0).any()
    ]
    women = (
        [part for part, kind in stated.items() if kind is Kind.WOMEN]
        or plain
        or whole
        or list(rest)
    )
    if not women or (women[1:] and beside):
        raise InputError(
            f"one column of women must stand beside {names_of(beside)}; --exposure-column names it"
        )
    return women, beside


def _refuse_tables_side_by_side(parts: list[Part]) -> None:
    starts = [n for n, part in enumerate(parts) if counted_under(part.text) == Counted(Kind.CLASS)]
    texts = [part.text for part in parts if kind_under(part.text) is Kind.CLASS]
    if starts[1:] and len(texts) >= 2 * len(set(texts)) > 2:
        width = starts[1] - starts[0]
        tables = (parts[n * width : (n + 1) * width] for n in range(len(starts)))
        raise InputError(
            f"the classes begin again, so {len(starts)} tables stand side by side. "
            "Read one at a time",
            *(
                way(f"to read table {n}", value_column=terms_for(x))
                for n, x in enumerate(tables, 1)
            ),
        )


class ParityUses(NamedTuple):
    """What each label counts. Where the classes are rows, the columns of women and those beside."""

    roles: Roles
    axis: str | None
    women: list[Part]
    beside: dict[Part, Counted]


def _uses(tidy: Tidy, named: ParityColumns) -> ParityUses:
    """Find whether the classes are columns or rows, and give each its role."""
    context, options = tidy.context, tidy.context.options
    headings = parts_by_heading(tidy)
    terms = named.terms(options)
    if context.table and context.age_heading:
        for part in headings:
            part.text = context.table.written(part.columns[0])
    stated = _stated_among(headings, terms)
    values = [
        x for term in as_list(options.get("value_column")) for x in parts_named(term, headings)
    ]
    parts = [
        part
        for part in headings
        if part in stated or part in values or not (values or part.is_empty)
    ]
    are_named = named.classes is not None or bool(values)
    is_complete = bool(terms[Kind.WOMEN]) and (named.children, named.classes) != (None, None)
    axis = _column_of_classes(tidy, parts, named)
    women = list[Part]()
    beside = dict[Part, Counted]()
    try:
        if axis:
            women, beside = _columns_beside_the_classes(parts, stated)
            parts = parts_by_label(tidy, axis, women)
            for part in parts:
                part.text = part.name
            stated = _stated_among(
                parts,
                {x: [t for t in own if not parts_named(t, headings)] for x, own in terms.items()},
            )
        else:
            _refuse_tables_side_by_side(parts)
        for kind, term in ((kind, term) for kind, own in terms.items() for term in own):
            if not parts_named(term, headings) and not parts_named(term, parts):
                raise no_such_column(as_flag(OPTIONS[kind]), term, context.names)
        return ParityUses(Roles(parts, stated, are_named, is_complete), axis, women, beside)
    except InputError as error:
        labels = () if axis else reversed(columns_of_labels(tidy).items())
        able = (
            x
            for x, own in labels
            if {number_in(t) for t in own.texts if not is_figure(t)} >= {1, 2}
        )
        ways = [way(f"if column {x!r} has the numbers of children", class_column=x) for x in able]
        raise InputError(f"{context.name}: {error.cause}", *ways, *error.ways_forward) from None


def _by_what_they_count(
    figures: Mapping[int, Floats], lines: Sequence[tuple[Part, Counted | None]], roles: Roles
) -> dict[Counted, Floats]:
    """Name the figures of each line, which is a label and perhaps a column beside its women.

    Births or children that are given class by class are added up, unless they are only repeated.
    """
    found: dict[Counted, Floats] = {}
    by_class = defaultdict(list)
    for n, counts in figures.items():
        part, beside = lines[n]
        if part not in roles.found:
            raise not_understood(part)
        if beside and roles.found[part].kind is not Kind.WOMEN:
            by_class[beside].append(counts)
        else:
            counted = beside or roles.found[part]
            found[counted] = (
                np.nansum([counts, found[counted]], axis=0) if counted in found else counts
            )
    for counted, each in by_class.items():
        highest = np.fmax.reduce(each)
        is_repeated = ~(highest > np.fmin.reduce(each)).any(axis=1, keepdims=True)
        total = np.where(is_repeated | np.isnan(highest), highest, np.nansum(each, axis=0))
        own = found.get(counted, total)
        found[counted] = np.where(np.isnan(own).all(axis=1, keepdims=True), total, own)
    return found


def _added_up(
    cross: CrossTable, lines: Sequence[tuple[Part, Counted | None]], roles: Roles
) -> Iterator[Adder]:
    """Add up the places that are sound, and enter the faults of the others."""
    for places, labels, start, end, figures in cross.blocks():
        names = list(map(group_label, start, end))
        if cast(Age, cross.first.labels[labels[-1]].age).end == inf and end[-1] > 50:
            names[-1] = f"{start[-1]}+"
        if start[0] > 15 or end[-1] < 50:
            cause = "the number of women or of their children is missing"
            for i in cross.shortened.keys() & places.tolist():
                cross.errors[i] = f"{cross.shortened[i]}: {cause}"
        try:
            found = _by_what_they_count(figures, lines, roles)
        except InputError as error:
            cross.errors |= dict.fromkeys(places.tolist(), error._fault)
            continue
        block = CountBlock(
            cross.batch.ids.iloc[places], AgeGroups(names, start, end), found, roles.are_shares
        )
        yield from apply_dropping_errors(
            Adder, block.part(np.flatnonzero(~np.isin(places, list(cross.errors)))), cross.errors
        )


def _refuse_lost_counts(
    cross: CrossTable, classes: dict[str, Tidy], adders: Sequence[Adder]
) -> None:
    """Refuse counts that are suppressed, or blank where many are expected, with no total."""
    unchecked = np.array([place for adder in adders for place in adder.unchecked], int)
    lost = {place: cause for adder in adders for place, cause in adder.blanks.items()}
    for name, tidy in reversed(classes.items()):
        own = tidy.take(unchecked)
        for i, j in np.argwhere(own.where(lambda x: x.lower() in v.SUPPRESSED) & own.has_age)[::-1]:
            lost[unchecked[i]] = (
                f"class {name!r} has {own.written(i, j)!r} at age {own.labels[j].text}"
            )
    cross.batch.refuse(
        lost,
        f"{lost.get(min(lost, default=0))}, and no total confirms the classes. "
        "Add the count or the total",
        way("to take such counts as 0", suppressed="zero"),
    )


def _years_of_births(context: Context, births: Sequence[Tidy]) -> float:
    """Find the span of the births. Dates such as 2008-2009 may be those of twelve months."""
    heading = births[0].text.text(0) if births else ""
    says = describe(heading)
    years = context.options.get("years") or (1 if says.is_annual or not births else says.years)
    if not years and (span := span_around(context, heading, {})) and span[0] != 1:
        cause = span_refusal(span, heading)
        raise InputError(f"{context.name}: {cause}", *cause.ways_forward)
    return years or 1


def read_parity_table(
    data: object, options: ReadOptions, named: ParityColumns, suppressed: Suppressed = "refuse"
) -> ParityTable:
    """Read and add up the women of each population by age and number of children."""
    tidy = _melted(data, options, named)
    context = tidy.context
    roles, axis, women, beside = _uses(tidy, named)
    parts = [part for part in roles.parts if part not in roles.left_out]
    report_what_is_left_out(tidy, [*parts, *women, *beside])
    if axis and roles.left_out:
        note(f"{context.name}: ignored the rows of {some_of([x.name for x in roles.left_out], 10)}")
    if len(roles.having(Kind.WOMEN, Kind.EVER_MARRIED, Kind.NEVER_MARRIED)) < 2:
        refuse_only_ever_married(
            context, [x.text for x in roles.having(Kind.WOMEN, Kind.EVER_MARRIED) + women]
        )
    tidy = (
        replace(tidy, beside=tidy.ids[axis])
        if axis
        else replace(tidy, headings=[""] * len(tidy.headings))
    )
    series = {(part, cast(Counted | None, None)): tidy.take(part.series) for part in parts}
    for part, (column, counted) in product(parts, beside.items()):
        series[part, counted] = replace(
            series[part, None], part=np.full(len(part.series), column.series[0])
        )
    lines = list(series)
    cross = CrossTable(list(series.values()), axis)
    adders = list(_added_up(cross, lines, roles))
    if suppressed == "refuse":
        _refuse_lost_counts(
            cross, {x.name: cross.series[parts.index(x)] for x in roles.having(Kind.CLASS)}, adders
        )
    births = [
        own
        for (part, counted), own in series.items()
        if part in roles.found and (counted or roles.found[part]).kind is Kind.BIRTHS
    ]
    others = [
        part for part in parts if roles.found.get(part, Counted(Kind.CLASS)).kind not in OPTIONS
    ]
    uses: dict[str, object] = (
        {"class_column": axis} if axis else {"value_column": others and terms_for(others)}
    )
    uses |= options_for(roles.found | dict.fromkeys(women, Counted(Kind.WOMEN)) | beside)
    if not (named.children or named.classes or context.is_stated("value_column")):
        stated = {name: columns for name, columns in uses.items() if columns}
        check_title_of_parities(context, way("if it does", **stated))
    return ParityTable(
        cross.batch,
        [adder.counts for adder in adders],
        cross.errors,
        [text for adder in adders for text in adder.notes],
        _years_of_births(context, births),
        layout_of(context, uses, without=axis),
    )
