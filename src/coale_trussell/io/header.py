"""Finding the heading of a table by age, under any title rows."""

import re
from itertools import pairwise
from typing import NamedTuple

from ..common import InputError
from .ages import is_date, parse_age
from .numbers import is_missing, to_number
from .sheet import Row, Sheet, words

_AGE_NAME = re.compile(
    r"(exact |maternal |mother s |mothers |womans |woman s )?"
    r"(ages?|âge|agegroup|agegrp|agegr|alter|altersgruppe|edad|idade|età|ardy|年齢)"
    r"( .{0,40})?|x"
)


class Header(NamedTuple):
    """Ages run either down `age_column`, or across the headings of `age_headings`."""

    names: list[str]
    number: int  # the heading's row in the file
    first_row: int  # the index of the first row of data
    age_column: int | None
    age_headings: list[int]


def is_age_name(heading: str) -> bool:
    name = words(heading)
    return bool(_AGE_NAME.fullmatch(name)) and "specific" not in name and not parse_age(heading)


def _age_like(cell: str) -> bool:
    return bool(parse_age(cell)) or is_date(cell)


def _run_of_ages(cells: list[str]) -> bool:
    """Ages that mostly step evenly, through the years of childbearing."""
    ages = [age.position for age in map(parse_age, cells) if age]
    steps = [abs(b - a) for a, b in pairwise(ages) if b != a]
    even = sum(step in (1, 5) for step in steps)
    return even >= max(2, len(steps) * 0.6) and any(15 <= age <= 40 for age in ages)


def _has_number(row: Row) -> bool:
    return any(to_number(cell) is not None for cell in row.cells)


def _named_age_column(row: Row, below: list[Row]) -> tuple[list[str], int] | None:
    names = row.cells
    if below and below[0].cell(0) == "1" and len(below[0].cells) == len(names) + 1:
        names = ["", *names]  # R numbers its rows and gives the numbers no heading
    if sum(map(bool, names)) > 1:
        for column, name in enumerate(names):
            if is_age_name(name) and any(_age_like(other.cell(column)) for other in below):
                return names, column
    return None


def _ages_across(row: Row, below: list[Row]) -> list[int]:
    columns = [i for i, cell in enumerate(row.cells) if _age_like(cell)]
    if not _run_of_ages([row.cells[i] for i in columns]) or not any(map(_has_number, below)):
        return []
    # A bad label between good ones is still meant as an age, and is reported as one.
    return [i for i in range(columns[0], columns[-1] + 1) if row.cells[i]]


def find_header(sheet: Sheet) -> Header:
    head = sheet.head
    for reach in (1, 4):  # a row of units or a total may stand between heading and data
        for i, row in enumerate(head):
            below = head[i + 1 : i + 1 + reach]
            if across := _ages_across(row, below):
                return Header(row.cells, row.number, i + 1, None, across)
            if found := _named_age_column(row, below):
                return Header(found[0], row.number, i + 1, found[1], [])
    return _unnamed_ages(sheet)


def _unnamed_ages(sheet: Sheet) -> Header:
    head = sheet.head
    width = max(len(row.cells) for row in head)
    for column in range(min(width, 20)):
        cells = [row.cell(column) for row in head]
        if width > 1 and _run_of_ages(cells):
            first = next(i for i, cell in enumerate(cells) if _age_like(cell))
            above = head[first - 1] if first else Row(0, [])
            figures = [to_number(c) for c in above.cells if not is_missing(c)]
            if any(x is not None and not 1500 <= x <= 2500 for x in figures):
                first, above = first - 1, head[first - 2] if first > 1 else Row(0, [])
            names = above.cells if len(above.cells) >= len(head[first].cells) else []
            return Header(names or [""] * len(head[first].cells), above.number, first, column, [])
    raise InputError(
        f"{sheet.name}: found no table by age. It needs a column headed 'age' beside the values, "
        "or ages such as 15-19 as column headings"
    )
