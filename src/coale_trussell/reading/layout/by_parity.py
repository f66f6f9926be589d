"""Tables of women by their number of children: telling one, and finding its layout."""

from collections.abc import Sequence

from ...common import InputError
from ...observed.parity_counts import MOST_CHILDREN, Kind
from ..options import ReadOptions
from ..sources.sheet import Row, Sheet
from ..words.description import Measure, Parity, describe
from ..words.numbers import is_figure, is_missing, to_number
from ..words.parity_classes import counted_under, kind_under
from .column_roles import is_bookkeeping
from .heading import Heading
from .keys import keys_of_blocks, keys_of_rows, repeats_with_age
from .names import as_written
from .profiles import HIGHEST_PER_THOUSAND
from .stated import stated_layout
from .subject import Subject
from .table import Table
from .uses import Layout, Use, by_heading

WITHIN = 30  # rows and columns
_FIRST_CLASSES = list(map(counted_under, "012"))


class TableOfWomen(InputError):
    """`with_totals` is the sheet, if it has the total children and the births beside the women."""

    with_totals: Sheet | None = None


def classes_across(rows: Sequence[Row]) -> tuple[int, int] | None:
    """Find the row and the column at which the headings 0, 1 and 2 begin."""
    for n, row in enumerate(rows[:WITHIN]):
        found = list(map(counted_under, row.cells[:WITHIN]))
        for i in range(1, len(found)):
            if found[i : i + 3] == _FIRST_CLASSES:
                return n, i
        if sum(map(is_figure, row.cells)) > 3:
            break
    return None


def _has_classes(names: list[str], below: Sequence[Row], has_women: bool) -> bool:
    """The youngest women are the most often childless, and a long table repeats its ages."""
    if across := classes_across([Row(0, names)]):
        first, *older = (to_number(row.cell(across[1])) or 0 for row in below[:7])
        return first > max(older, default=0) > 1 and (has_women or first > HIGHEST_PER_THOUSAND)
    columns = [(describe(name), {row.cell(i) for row in below}) for i, name in enumerate(names)]
    is_long = any(said.is_age and 3 * len(cells) < len(below) for said, cells in columns)
    classes = ({*map(counted_under, cells)} for said, cells in columns if said.of_children)
    return has_women and is_long and any(found >= {*_FIRST_CLASSES} for found in classes)


def refuse_women_by_parity(sheet: Sheet, heading: Heading, subject: Subject) -> None:
    """Name `mean-parities`, unless the table also has what this command needs."""
    names = heading.names[:WITHIN]
    said, kinds = list(map(describe, names)), {kind_under(x) for x in names if not is_missing(x)}
    below = [row for row in sheet.head if row.number >= heading.body]
    born = [
        row.cell(i) for i, x in enumerate(names) if kind_under(x) is Kind.CHILDREN for row in below
    ]
    are_counts = any((to_number(cell, sheet.decimal) or 0) > MOST_CHILDREN for cell in born)
    has_totals = are_counts and bool(kinds & {Kind.NOT_STATED, Kind.STATED})
    needs_parities = subject.takes_parities or subject.of_parities or subject.counts_children
    if any(x.measure is Measure.RATE for x in said) or subject.is_exposure or subject.of_marriages:
        return
    if needs_parities and has_totals:
        is_refused = not any(x.parity is Parity.MEAN for x in said)
    else:
        is_met = Kind.BIRTHS in kinds and not needs_parities
        has_women = Kind.WOMEN in kinds or any(x.may_be_a_count for x in said)
        is_refused = bool(below) and not is_met and _has_classes(names, below, has_women)
    if is_refused:
        refusal = TableOfWomen(
            f"{sheet.name}: these are numbers of women by their children ever born, or by whether "
            "those are stated; `mean-parities` turns such a table into average parities"
        )
        refusal.with_totals = sheet if has_totals and Kind.BIRTHS in kinds else None
        raise refusal


def _column_of_classes(table: Table) -> int | None:
    def merit(i: int) -> tuple[bool, float]:
        classes = table.columns[i].as_text().where(lambda x: kind_under(x) is Kind.CLASS, False)
        is_long = table.age_column is None or repeats_with_age(table.columns[i], table.ages, 0.8)
        is_varied = len(set(table.columns[i].kinds[classes])) > 2
        return is_long and is_varied and classes.mean() > 0.5, describe(table.names[i]).of_children

    others = set(range(len(table.names))) - {table.age_column}
    others -= set(table.figure_columns if table.age_column is None else ())
    best = max(sorted(others), key=merit, default=None)
    return best if best is not None and merit(best)[0] else None


def layout_by_parity(table: Table, subject: Subject, options: ReadOptions) -> Layout:
    stated, long = stated_layout(table, subject, options), table.age_column is not None
    named = (i for i in table.figure_columns if i != table.age_column and table.is_named(i))
    kinds = {i: kind_under(as_written(table.names[i], i)) for i in named}
    is_wide = long and list(kinds.values()).count(Kind.CLASS) > 1
    classes = None if is_wide else _column_of_classes(table)
    ids = stated.ids
    if ids is None:
        free = {
            i: Measure.UNSAID for i in kinds if not (kinds[i] and table.columns[i].is_numeric())
        }
        free |= {i: Measure.UNSAID for i in range(table.age_column or 0) if i not in kinds}
        ids = keys_of_blocks(table, free, subject) if long else keys_of_rows(table)
    ids = ids if classes is None or classes in ids else [*ids, classes]
    figures = stated.columns.get(Use.VALUES) or [
        i
        for i in kinds
        if i not in ids and table.columns[i].figures().any()
        if not long or (kinds[i] is not Kind.OTHER if kinds[i] else not is_bookkeeping(table, i))
    ]
    figures = sorted({*figures, *(i for some in stated.columns.values() for i in some)})
    if not figures:
        raise InputError(f"{table.source}: found no numbers of women; --value-column names them")
    return Layout(ids, {Use.VALUES: by_heading(table, figures)}, Use.VALUES, classes=classes)
