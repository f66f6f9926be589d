"""Tables of women by their number of children: telling one, and finding its layout."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...advice import way
from ...common import InputError
from ...observed.parity_counts import MOST_CHILDREN
from ..options import Names, ReadOptions, as_list
from ..sources.grid import count_of
from ..sources.sheet import Sheet, SheetRow
from ..words.description import Measure, Parity, describe
from ..words.numbers import is_figure, is_missing, to_number
from ..words.parity_classes import Kind, counted_under, kind_under, sure_kind_under
from .column_roles import is_bookkeeping
from .heading import Heading
from .keys import keys_of_blocks, keys_of_rows, repeats_with_age
from .names import columns_named, heading_of, matching, term_for, two_meanings
from .profiles import HIGHEST_PER_THOUSAND
from .subject import ReadSpec
from .table import Table
from .uses import ColumnUse, Layout, by_heading

WITHIN = 30  # rows and columns
MOST_CLASSES = 100  # distinct labels in a column of numbers of children
MOST_ROWS = 20_000  # that are looked at
LEAST_RISE = 2  # of mean parity from the youngest age to the oldest; it is over 15 in a census
_FIRST_CLASSES = list(map(counted_under, "012"))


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


class TableOfWomen(InputError):
    """The refusal of a table that `mean-parities` reads. Another command may pass `sheet` to it."""

    def __init__(self, sheet: Sheet, has_births: bool) -> None:
        super().__init__(
            f"{sheet.name}: these are numbers of women by their children ever born, or by whether "
            "those are stated; `mean-parities` turns such a table into average parities"
        )
        self.sheet, self.has_births = sheet, has_births

    def __reduce__(self) -> tuple[type[InputError], tuple[object, ...]]:
        """Pass between processes as a plain refusal, since an open sheet cannot."""
        return InputError, self.args


def classes_across(rows: Sequence[SheetRow]) -> tuple[int, int] | None:
    """Find the row and the column at which the headings 0, 1 and 2 begin."""
    for n, row in enumerate(rows[:WITHIN]):
        found = list(map(counted_under, row.cells[:WITHIN]))
        for i in range(1, len(found)):
            if found[i : i + 3] == _FIRST_CLASSES:
                return n, i
        if sum(map(is_figure, row.cells)) > 3 or (n > 2 and is_figure(row.cells[-1])):
            break
    return None


def _has_classes(names: list[str], below: Sequence[SheetRow], has_women: bool) -> bool:
    """Tell whether the columns, or the rows of each age, are numbers of children.

    The youngest women are the most often childless, and a long table repeats its ages.
    """
    if across := classes_across([SheetRow(0, names)]):
        first, *older = (to_number(row.cell(across[1])) or 0 for row in below[:7])
        return first > max(older, default=0) > 1 and (has_women or first > HIGHEST_PER_THOUSAND)
    columns = [(describe(name), {row.cell(i) for row in below}) for i, name in enumerate(names)]
    is_long = any(
        heading_info.is_age and 3 * len(cells) < len(below) for heading_info, cells in columns
    )
    classes = (
        {*map(counted_under, cells)} for heading_info, cells in columns if heading_info.of_children
    )
    return has_women and is_long and any(found >= {*_FIRST_CLASSES} for found in classes)


def refuse_women_by_parity(sheet: Sheet, heading: Heading, subject: ReadSpec) -> None:
    """Name `mean-parities`, unless the table also has what this command needs."""
    if subject.is_exposure or subject.of_marriages:
        return
    names = [name for name in heading.names[:WITHIN] if not is_missing(name)]
    descriptions, kinds = list(map(describe, names)), set(map(kind_under, names))
    below = [row for row in sheet.head if row.number >= heading.body]
    of_children = [
        i for i, x in enumerate(heading.names[:WITHIN]) if kind_under(x) is Kind.CHILDREN
    ]
    born = (to_number(row.cell(i), sheet.decimal) or 0 for i in of_children for row in below)
    are_counts = any(count > MOST_CHILDREN for count in born)
    needs_parities = subject.takes_parities or subject.of_parities or subject.counts_children
    answers = [name for name in names if kind_under(name) in (Kind.NOT_STATED, Kind.STATED)]
    has_totals = are_counts and any(map(sure_kind_under, answers))
    if needs_parities and has_totals:
        is_refused = not any(x.parity is Parity.MEAN for x in descriptions)
    else:
        is_met = Kind.BIRTHS in kinds and not needs_parities
        has_women = bool(kinds & {Kind.WOMEN, Kind.EVER_MARRIED})
        has_women |= any(x.may_be_a_count for x in descriptions)
        is_refused = bool(below) and not is_met
        is_refused = is_refused and _has_classes(heading.names[:WITHIN], below, has_women)
    if is_refused and not any(x.measure is Measure.RATE for x in descriptions):
        raise TableOfWomen(sheet, Kind.BIRTHS in kinds)
    if needs_parities and are_counts and answers and (is_refused or not has_totals):
        raise InputError(
            f"{sheet.name}: {answers[0]!r} may count women whose parity is not stated, by whom the "
            "children must not be divided. If so, use `mean-parities` first",
            *[way("if it does not", parity_column=heading.names[of_children[0]])]
            * (subject.takes_parities or subject.of_parities),
        )


def _numbers_of_children(table: Table, i: int) -> dict[str, int]:
    """Return the number of each label, if a column could be that of the classes."""
    column = table.columns[i]
    if not 2 < count_of(column.take(slice(MOST_ROWS)).kinds) <= MOST_CLASSES:
        return {}
    if table.age_column is not None and not repeats_with_age(column, table.ages, 0.8):
        return {}
    labels = column.take(slice(MOST_ROWS)).as_text()
    counted = {text: counted_under(text) for text in labels.texts}
    numbers = {text: x.children for text, x in counted.items() if x and x.kind is Kind.CLASS}
    are_most = labels.where(numbers.__contains__, False).mean() > 0.5
    return numbers if are_most and len(numbers) > 2 else {}


def _rises_with_age(table: Table, i: int, numbers: dict[str, int], counts: int) -> bool:
    """Tell whether the mean of a column's numbers rises with age, as that of children does."""
    if table.age_column is None:
        ends = [min(table.figure_columns), max(table.figure_columns)]
        cells = [[(row, end) for row in range(min(len(table.grid.rows), 500))] for end in ends]
    else:
        ages = np.array([x.age.position if x.age else np.nan for x in table.labels])[table.label_of]
        ends_of_ages = (np.nanmin(ages), np.nanmax(ages))
        cells = [[(row, counts) for row in np.flatnonzero(ages == x)[:500]] for x in ends_of_ages]

    def mean(some: list[tuple[int, int]]) -> float:
        pairs = ((table.columns[i].text(row), table.columns[j].text(row)) for row, j in some)
        known = [(numbers[label], to_number(x) or 0) for label, x in pairs if label in numbers]
        return sum(n * women for n, women in known) / max(sum(women for _, women in known), 1e-9)

    youngest, oldest = map(mean, cells)
    return oldest > LEAST_RISE * youngest


def _column_of_classes(table: Table, has_children: bool) -> int | None:
    """Find the column of the numbers of children, by its heading or else by its figures.

    The codes of places look the same. `has_children` says that the table can do without classes.
    """
    others = set(range(len(table.names))) - {table.age_column}
    others -= set(table.figure_columns if table.age_column is None else ())
    numbers = {i: found for i in sorted(others) if (found := _numbers_of_children(table, i))}
    named = [i for i in numbers if describe(table.names[i]).of_children]
    if len(named) == 1:
        return named[0]
    counts = max((i for i in others - numbers.keys() if table.columns[i].is_numeric()), default=0)
    rising = [i for i in named or numbers if _rises_with_age(table, i, numbers[i], counts)]
    if len(rising) == 1 and not (has_children and describe(table.names[rising[0]]).is_code):
        return rising[0]
    if has_children or not numbers:
        return None
    columns = reversed(rising or named or list(numbers))
    cause = "several columns could hold the numbers of children"
    if len(numbers) == 1:
        cause = "the mean of the numbers of children would not rise much with age"
    ways = (
        way(f"if {table.names[i]!r} has them", class_column=term_for([i], table.names))
        for i in columns
    )
    raise InputError(f"{table.source}: {cause}", *ways)


def _stated_classes(table: Table, term: str | int) -> int:
    found = columns_named([str(term)], table.names, "--class-column")
    if len(found) != 1 or found[0] == table.age_column:
        raise InputError(f"{table.source}: --class-column takes one column, other than the ages")
    return found[0]


def _guessed_ids(table: Table, subject: ReadSpec, figures: set[int]) -> list[int]:
    if table.age_column is None:
        return keys_of_rows(table)
    free = set(filter(table.is_named, table.figure_columns)) | set(range(table.age_column))
    free -= {table.age_column, *figures}
    return keys_of_blocks(table, dict.fromkeys(sorted(free), Measure.UNSAID), subject)


def _holds_counts(table: Table, i: int, kind: Kind | None, is_wide: bool) -> bool:
    """Tell whether a column that is no identifier could be needed."""
    if not table.columns[i].figures().any():
        return False
    if not table.is_named(i):  # pandas gives the women who are not stated no heading
        return is_wide and i > (table.age_column or 0)
    return kind is not None or not (is_bookkeeping(table, i) or describe(table.names[i]).is_age)


def layout_by_parity(
    table: Table, subject: ReadSpec, options: ReadOptions, named: ParityColumns
) -> Layout:
    """Find the classes and the identifiers, and take every column that could hold counts.

    What each one counts is decided later, from its heading and its figures together.
    """
    is_long = table.age_column is not None
    columns = [i for i in table.figure_columns if i != table.age_column]
    kinds = {i: kind_under(heading_of(table.names[i], i)) for i in columns if table.is_named(i)}
    values = columns_named(as_list(options.get("value_column")), table.names, "--value-column")
    is_wide = is_long and list(kinds.values()).count(Kind.CLASS) > 1
    classes = None if named.classes is None else _stated_classes(table, named.classes)
    if classes is None and not is_wide:
        has_children = named.children is not None or any(
            kind is Kind.CHILDREN and not _numbers_of_children(table, i)
            for i, kind in kinds.items()
        )
        classes = _column_of_classes(table, has_children and is_long)
    labels = () if classes is None else table.columns[classes].as_text().texts
    terms = (term for some in named.terms(options).values() for term in some if term not in labels)
    stated = {i for term in terms for i in matching(term, table.names) if i in columns} - {classes}

    if options.get("id_columns") is not None:
        ids = columns_named(as_list(options.get("id_columns")), table.names, "--id-columns")
    else:
        counts = {i for i, kind in kinds.items() if kind and table.columns[i].is_numeric()}
        ids = _guessed_ids(table, subject, counts | stated | set(values))
    if twice := [i for i in (*stated, *values) if i in ids or i == table.age_column]:
        raise InputError(f"{table.source}: {two_meanings(min(twice), table.names)}")
    ids = ids if classes is None or classes in ids else [*ids, classes]
    if not (values or is_long):
        values = columns
    figures = values or [
        i for i in columns if i not in ids and _holds_counts(table, i, kinds.get(i), is_wide)
    ]
    if is_long and classes is not None:
        figures = _counts_of_a_long_table(table, sorted({*figures, *stated}), kinds, values, stated)
    if not (figures := sorted({*figures, *stated})):
        raise InputError(f"{table.source}: found no numbers of women; --value-column names them")
    return Layout(
        ids, {ColumnUse.VALUES: by_heading(table, figures)}, ColumnUse.VALUES, classes=classes
    )


def _counts_of_a_long_table(
    table: Table,
    columns: list[int],
    kinds: dict[int, Kind | None],
    values: list[int],
    stated: set[int],
) -> list[int]:
    """Leave out shares and means. A heading such as R's Freq serves if no other has women."""
    others = [i for i in columns if kinds.get(i) in (Kind.OTHER, Kind.MEAN)]
    others = [i for i in others if i not in stated and i not in values]
    kept = [i for i in columns if i not in others]
    if any(kinds.get(i) not in (Kind.BIRTHS, Kind.CHILDREN) for i in kept):
        return kept

    def is_whole(i: int) -> bool:
        cells = map(table.columns[i].text, range(min(len(table.grid.rows), 200)))
        return not any((to_number(cell) or 0) % 1 for cell in cells)

    counts = [i for i in others if not describe(table.names[i]).mentions(Measure.SHARE)]
    return [*kept, *(list(filter(is_whole, counts)) or counts)]
