"""Finding the heading of a table by age, under any titles, and joining its rows."""

import itertools
import re
from typing import NamedTuple

from ...messages.errors import InputError
from ...observed.ages import Label
from ..options import ReadOptions, as_list, missing_marks
from ..sources.grid import Row
from ..sources.sheet import HEADING_WITHIN, Sheet
from ..words.ages import DASH_OR_TO, is_date, is_run, parse_age, read_labels
from ..words.description import Measure, describe
from ..words.numbers import NO_VALUE, is_figure, is_missing, is_year
from ..words.parity_classes import FIRST_CLASSES, class_in
from .names import column_names, matching
from .shape import is_units

_CLASSES_WITHIN = 30  # rows and columns
_REACH = 6  # rows under a heading in which its data must begin


class Heading(NamedTuple):
    """The heading of a table.

    Each list has an entry for every column; a name may be empty.
    """

    lines: list[Row]  # none if the table has no heading
    body: int  # the number of the first row after it
    names: list[str]
    about: list[str]  # units, and headings that span the column
    over: list[str]  # what tells one run of ages from the next, such as its year
    ages_across: bool
    titles: list[Row]

    @property
    def rows(self) -> list[int]:
        """The numbers of the heading's rows."""
        return [line.number for line in self.lines]


def _with_marks_as_missing(head: list[Row], marks: frozenset[str]) -> list[Row]:
    """Replace the user's marks of missing values in the first rows.

    A row of data that is mostly the user's marks of missing values must not pass for words.
    """

    def marked(row: Row) -> Row:
        if 2 * sum(cell.lower() in marks for cell in row.cells) <= len(row.cells):
            return row
        return row._replace(cells=[NO_VALUE if x.lower() in marks else x for x in row.cells])

    return list(map(marked, head)) if marks else head


def _has_data(row: Row) -> bool:
    return any(not is_year(cell) and is_figure(cell) for cell in row.cells)


def _runs_down(column: int, rows: list[Row]) -> bool:
    labels = read_labels([row.cell(column) for row in rows])
    return all(label.age for label in labels) and is_run(labels)


def _has_ages_across(row: Row, below: list[Row]) -> bool:
    """Tell whether a row is a run of ages, with figures below it."""
    if len(row.cells) < 3 or not any(map(is_figure, (x for r in below for x in r.cells))):
        return False
    labels = read_labels(row.cells[:3000])
    ages = [i for i, label in enumerate(labels) if label.age]
    fertile = [x for x in labels if x.age and 9 <= x.age.position <= 60]  # 0 and 1 may be flags
    if not is_run(fertile):
        return False
    may_be_figures = len({x.age for x in fertile if x.age and x.age.width}) < 3
    if may_be_figures and len(below) > 1 and _runs_down(ages[0], [row, *below[:2]]):
        return False
    for i in set(range(min(len(labels), 10))) - set(ages):  # then c10, c11, c12 are populations
        in_groups = any("-" in other.cell(i) for other in below)
        if (in_groups or describe(row.cells[i]).is_age) and _runs_down(i, below[:3]):
            return False
    # Rates can look like ages, but not all of a row's rates, and not in order.
    bare = [float(cell) for cell in row.cells if re.fullmatch(r"\d{1,3}(\.\d+)?", cell)]
    turns = sum(after < before for before, after in itertools.pairwise(bare))
    in_order = turns <= len(bare) / 5 or turns >= len(bare) - 1
    return in_order and len(bare) <= len(ages) + 1


def _names_an_age_column(row: Row, below: list[Row], stated: str | None) -> bool:
    """Tell whether a row has a heading for ages, with ages below it."""
    if len(row.filled) < 2 and not (below and not below[0].cells[0]):
        return False
    if stated is not None and not stated.lstrip("#").isdigit():
        return stated.casefold() in map(str.casefold, row.cells)
    shift = _row_names(row, below)
    for column in (i + shift for i, name in enumerate(row.cells) if describe(name).is_age):
        for other in below:
            cell = other.cell(column)
            meant = read_labels([cell, "1"])[0].age or is_date(cell) or describe(cell).total
            if meant or (re.search(r"\d\d", cell) and len(other.filled) > 1 and not is_year(cell)):
                return len(row.filled) > 1 or len(below[0].filled) > 1
            if len(row.filled) == 1 and other is not below[0]:
                break
            if other.cell(column) and describe(cell).is_age:
                break  # the real heading is lower
    return False


def _row_names(row: Row, below: list[Row]) -> int:
    """Return 1 if R has numbered the rows and given the numbers no heading, or else 0."""
    return int(
        bool(below) and below[0].cell(0) == "1" and len(below[0].cells) == len(row.cells) + 1
    )


def _begins_data(row: Row, label: Label) -> bool:
    """Tell a row that has an age from a row of headings, in which "Age5yr" reads as age 5."""
    return label.age is not None and (label.age.end >= 9 or label.age.width > 0 or _has_data(row))


def _above_unnamed_ages(head: list[Row]) -> int:
    """Find the row above the first figures, passing over units and the name of a block; or -1."""
    width = max(len(row.cells) for row in head)
    table = (i for i, row in enumerate(head) if _has_data(row) and len(row.filled) > 1)
    first = next(table, 0)
    for column in range(min(width, 30)):
        labels = read_labels([row.cell(column) for row in head])
        if is_run(labels):
            first = next(i for i, label in enumerate(labels) if _begins_data(head[i], label))
            break
    for i in range(first - 1, -1, -1):
        row = head[i]
        counts = row.filled == [str(n) for n in range(len(row.filled))] or row.number <= 0
        spans_columns = len(row.filled) == 1 and i > 0 and len(head[i - 1].filled) > 2
        if counts or not (_has_data(row) or is_units(row) or len(row.cells) < 2 or spans_columns):
            return i if len(row.cells) >= len(head[first].cells) - 1 or i == first - 1 else -1
        if i == 0 and len(row.cells) < 2:
            break
    return -1


def _is_a_sentence(row: Row, below: list[Row]) -> bool:
    """Tell whether a row is a sentence, and not a heading.

    A title with the word "age" in it is divided into cells too, but not as the data are; or, if it
    is by chance, that word does not stand over the ages.
    """
    data = list(filter(_has_data, below))
    if not data or not row.length:
        return False
    length = data[-1].length
    named = (i for i, cell in enumerate(row.cells) if describe(cell).is_age)
    if row.length == length and ("" in row.cells or any(_runs_down(i, data) for i in named)):
        return False
    return any(_names_ages(x) and x.length == length and not _has_data(x) for x in below)


def _anchor(head: list[Row], among: range, age_column: str | None) -> tuple[int, bool] | None:
    """Find the row that has the ages or names their column, and whether it is the first kind."""
    for i in among:
        below = head[i + 1 : i + 1 + _REACH]
        if age_column is None and _has_ages_across(head[i], below):
            return i, True
        spans_ages = any(_has_ages_across(x, below[n + 1 :]) for n, x in enumerate(below[:2]))
        if spans_ages or _is_a_sentence(head[i], below):
            continue
        if _names_an_age_column(head[i], below, age_column):
            return i, False
    return None


def _continues(anchor: Row, row: Row, across: bool) -> bool:
    """Tell whether a row under the anchor is more of the heading."""
    if row.number <= 0:  # a level of a DataFrame's columns
        return True
    if not across:
        column = next((i for i, name in enumerate(anchor.cells) if describe(name).is_age), 0)
        free = row.cell(column) in ("", anchor.cell(column)) and len(row.cells) > column + 1
        return free and not _has_data(row) and row.cells != anchor.cells
    is_cut = [bool(re.search(rf"\d ?{DASH_OR_TO}$", cell)) for cell in anchor.cells]  # 20- over 24
    if sum(is_cut) > 2:
        return row.number == anchor.number + 1
    under = [row.cell(i) for i, label in enumerate(read_labels(anchor.cells)) if label.age]
    words = [cell for cell in under if not is_missing(cell)]
    free = not row.cells[0] or (len(words) > 2 and not is_figure(row.cells[0]))
    return free and not any(map(is_figure, under)) and any(map(str.isalpha, "".join(row.cells)))


def _names_ages(row: Row) -> bool:
    return any(describe(cell).is_age for cell in row.cells)


def _is_aside(row: Row) -> bool:
    """Tell whether a row has only units, column numbers, or a few words that span the table."""
    alone = len(row.filled) == 1 and not row.cells[0]
    spanning = alone and describe(row.filled[0]).mentions(Measure.RATE, Measure.EVENTS)
    numbers = [cell.strip("()") for cell in row.filled]
    numbered = len(numbers) > 3 and numbers == [str(n + 1) for n in range(len(numbers))]
    return is_units(row) or spanning or numbered


def _spread(row: Row, under: list[Row], width: int) -> list[str]:
    """Repeat each heading over the empty cells to its right.

    A merged cell stands over the columns to its right too.
    """
    cells = [row.cell(i) for i in range(width)]
    for i in range(1, width):
        if not cells[i] and any(x.cell(i) and x.cell(i - 1) for x in under):
            cells[i] = cells[i - 1]
    return cells


def _joined(*levels: list[str]) -> list[str]:
    return [" ".join(dict.fromkeys(filter(None, path))) for path in zip(*levels, strict=True)]


def _keep_one_age(levels: list[list[str]]) -> None:
    """Keep only one age for a column that has two in its heading.

    Under a group such as 15-19 may stand its parts, "Total", 15-17 and 18-19.
    """
    upper = levels[0]
    lower = levels[-1]
    for i, (group, part) in enumerate(zip(upper, lower, strict=True)):
        age, narrower = parse_age(group), parse_age(part)
        if age and narrower and age.width and narrower.width and age.holds(narrower):
            upper[i] = ""
        elif age and describe(part).total and any(map(parse_age, lower[max(i - 2, 0) : i + 3])):
            lower[i] = ""


def _repeats(names: list[str]) -> bool:
    return len(set(names) - {""}) < len(list(filter(None, names)))


def _assembled(head: list[Row], at: int, across: bool, limits: range | None) -> Heading:
    """Assemble the heading around `head[at]`, within the rows of `limits` if they are stated."""
    anchor = head[at]
    lower = list[Row]()
    asides = list[Row]()
    if _row_names(anchor, head[at + 1 : at + 2]) and not across:
        anchor = Row(anchor.number, ["", *anchor.cells], anchor.length + bool(anchor.length))
    for i, row in enumerate(head[at + 1 : -1], at + 1):
        is_one_indented_cell = len(row.filled) == 1 < len(row.cells)
        spans_columns = is_one_indented_cell and not (across or _names_ages(anchor))
        if _is_aside(row) or (spans_columns and i not in (limits or ())):
            asides.append(row)
        elif i in limits if limits else len(lower) < 2 and _continues(anchor, row, across):
            lower.append(row)
        else:
            break
    width = max(len(row.cells) for row in (anchor, *lower))
    if across:  # names such as "Mean age" may stand in a higher row, to the right of the ages
        higher = [row for row in head[max(at - 2, 0) : at] if len(row.filled) > 2]
        width = max([width, *(len(row.cells) for row in higher if not _has_data(row))])
    levels = [_spread(row, lower[i:], width) for i, row in enumerate([anchor, *lower])]
    if across and lower:
        _keep_one_age(levels)
    names = _joined(*levels)
    about = [""] * width
    over = [""] * width
    spans = levels[0] != [anchor.cell(i) for i in range(width)]
    if spans and not across and not _repeats(levels[-1]):  # "Year" over 2010 and 2011
        names = [a or b for a, b in zip(levels[-1], names, strict=True)]
        about = levels[0]

    upper: list[Row] = []
    for i in range(at - 1, max(at - 3, -1), -1):
        row = head[i]
        told = _joined(over, names)
        names_columns = across and not (names[0] and names[-1])
        wanted = i in limits if limits else _repeats(told) or names_columns
        if not (wanted and len(row.cells) > 1 and not _has_data(row)) and row.number > 0:
            break
        cells = _spread(row, [Row(0, names)], width)
        if _repeats(told):
            over = _joined(cells, over)
        names = [name or row.cell(column) for column, name in enumerate(names)]
        upper.insert(0, row)
    if not across:
        plain = [describe(name).is_age for name in names]
        joined = _joined(over, names)
        names = [a if same else b for a, b, same in zip(names, joined, plain, strict=True)]
        over = [""] * width
    for row in asides:
        cells = row.filled * width if len(row.filled) == 1 and across else row.cells + [""] * width
        about = _joined(about, cells[:width])
    body = head[at + len(lower) + len(asides)].number + 1
    body = next((row.number for row in head if row.number >= body), body)
    return Heading([*upper, anchor, *lower], body, names, about, over, across, head[:at])


def _stated_rows(head: list[Row], stated: str, source: str) -> range:
    match = re.fullmatch(r"(\d+)(?:(?:-|\.\.)(\d+))?", stated)
    if not match:
        raise InputError(f"--header-row must be like 3 or 3-5, or 0 for none, not {stated!r}")
    first = int(match[1])
    last = int(match[2] or match[1])
    inside = [i for i, row in enumerate(head) if first <= row.number <= last]
    if not inside and last:
        raise InputError(
            f"{source}: --header-row {stated} is empty, or not in the first {HEADING_WITHIN} rows"
        )
    return range(inside[0], inside[-1] + 1) if inside else range(0)


def _are_age_groups(row: Row, options: ReadOptions) -> bool:
    """Tell whether the columns of figures that the options name are headed by age groups."""
    terms = as_list(options.get("value_column")) + as_list(options.get("births_column"))
    labels = read_labels(row.cells)
    ages = [labels[i].age for term in terms for i in matching(term, column_names(row.cells))]
    return len(ages) > 1 and all(age and age.width for age in ages)


def _classes_across(head: list[Row]) -> tuple[int, range] | None:
    """Find a heading with the numbers of children 0, 1 and 2, which would pass for data."""
    for n, row in enumerate(head[:_CLASSES_WITHIN]):
        classes = list(map(class_in, row.cells[:_CLASSES_WITHIN]))
        for i in range(1, len(classes)):
            if classes[i : i + 3] == FIRST_CLASSES and not any(map(parse_age, row.cells[:i])):
                top = n if any(row.cells[:i]) else max(n - 1, 0)
                are_ages = _has_ages_across(row, head[n + 1 :][:_REACH])
                return None if are_ages else (top, range(top, n + 1))
        if sum(map(is_figure, row.cells)) > 3:
            break
    return None


def find_heading(sheet: Sheet, options: ReadOptions) -> Heading:
    """Find the rows that name the columns, and join them."""
    head = _with_marks_as_missing(sheet.head, missing_marks(options))
    if len(head) == 1:
        raise InputError(f"{sheet.name} has a heading but no rows")
    column, stated = options.get("age_column"), options.get("header_row")
    limits = None if stated is None else _stated_rows(head, str(stated), sheet.name)
    among = range(min(len(head), HEADING_WITHIN)) if limits is None else limits
    found = _anchor(head, among, None if column is None else str(column))
    if limits is None and (classes := _classes_across(head)):
        found = (classes[0], False)
        limits = classes[1]
    if found is None and limits and column is None and _are_age_groups(head[limits[-1]], options):
        found = limits[-1], True
    if found is None:
        found = (_above_unnamed_ages(head) if limits is None else max(limits, default=-1)), False
    if found[0] >= 0:
        heading = _assembled(head, *found, limits)
        labels = [sheet.labels.get(name, "") for name in heading.names]
        return heading._replace(about=_joined(heading.about, labels))
    first = next((i for i, row in enumerate(head) if _has_data(row) and len(row.cells) > 1), 0)
    as_long = (row for row in head[first:] if row.length == head[first].length)
    blank = [""] * max(len(row.cells) for row in (as_long if head[first].length else [head[first]]))
    return Heading([], head[first].number, blank, blank, blank, False, head[:first])
