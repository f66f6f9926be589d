"""Finding the columns that identify the populations."""

import re
from collections.abc import Collection, Mapping
from functools import cache

import numpy as np
import pandas as pd

from ...array_types import Ints
from ..sources.grid import Column, count_of, first_of_each, together
from ..words.description import Measure, describe
from ..words.numbers import is_year
from ..words.topics import words
from .ages import follows
from .blocks import is_block_name

MOST_CODES = 45  # in a column that is headed as figures, such as "birth order" or "parity"


def rank(name: str, column: Column) -> int:
    """Rank how well a column names a population, from 0 for the best."""
    says = describe(name)
    if says.is_about_a_value or says.measure is Measure.SUMMARY:
        return 5
    if says.is_code:
        return 3
    if column.is_numeric and (says.may_be_exposure or not says.is_an_identifier):
        return 4
    return int(not says.is_an_identifier)


def fewest(columns: dict[str, Ints], kept: Collection[str], given: Ints) -> list[str]:
    """Choose the columns that, with the numbering `given`, tell apart all the rows that any do.

    Each goes, from the last, if the rest still serve and it need not be `kept`.
    """

    @cache
    def count_with(*names: str) -> int:
        return count_of(together([given, *map(columns.__getitem__, names)], len(given)))

    needed = list(columns)
    for name in reversed(columns):
        others = [other for other in needed if other != name]
        if name not in kept and count_with(*others) == count_with(*columns):
            needed = others
    return needed


def key_columns(ids: Mapping[str, Column], size: int) -> list[str]:
    """Choose the fewest identifiers that tell populations apart, by choice names and years."""
    names = sorted(ids, key=lambda name: rank(name, ids[name]))
    chosen = fewest({name: ids[name].codes for name in names}, (), np.zeros(size, int)) or names[:2]
    if any(map(is_block_name, chosen)):
        chosen += list(filter(is_block_name, ids))[-2:]
    return [name for name in ids if name in chosen]


def _repeats_with_age(column: Column, ages: Ints, share: float) -> bool:
    """Tell whether this share of the rows has a value that spans three ages, as a name does."""
    if count_of(column.kinds) == 1:
        return True
    count = count_of(ages)
    pairs = pd.unique(count * column.kinds.astype(int) + ages)
    is_spanning = np.bincount(pairs // count) >= min(3, count)
    return bool(is_spanning.take(column.kinds).mean() >= share)


def _may_identify(name: str, column: Column, ages: Ints) -> bool:
    says = describe(name)
    if not column.is_numeric:
        return _repeats_with_age(column, ages, 0.5)
    if says.is_age or any(map(is_year, re.split("[ -]", name))):
        return False
    if says.measure is Measure.UNSAID and says.is_an_identifier:
        return bool(column.figures.any()) and _repeats_with_age(column, ages, 0.5)
    is_stacked = count_of(ages) < 0.75 * len(ages)
    if says.measure in (Measure.UNSAID, Measure.SUMMARY, Measure.ERROR):
        is_possible = is_stacked or says.measure is Measure.SUMMARY or is_year(column.text(0))
    else:
        may_be_a_class = says.of_children or says.measure is Measure.EVENTS
        is_possible = is_stacked and may_be_a_class and count_of(column.kinds) <= MOST_CODES
    return is_possible and bool(column.figures.any()) and _repeats_with_age(column, ages, 0.8)


def identifiers_of_blocks(
    columns: Mapping[str, Column], ages: Ints, by_cohort: bool, stated: Collection[str]
) -> tuple[list[str], list[str]]:
    """Find the identifiers of a long table, and those of them that tell its populations apart.

    They stay the same while age changes. A column that only cuts whole populations into pieces, as
    a flag does, is not among them. If the table is read `by_cohort`, the year follows the age.
    """

    def holds_figures(name: str) -> bool:
        return columns[name].is_numeric and describe(name).measure is not Measure.UNSAID

    def order(name: str) -> int:
        if name in stated:
            return 0
        if holds_figures(name) or is_block_name(name):
            return 6
        is_outranked = describe(name).is_year if by_cohort else describe(name).is_cohort
        return 2 if is_outranked else rank(name, columns[name])

    names = sorted(
        (x for x in columns if x in stated or _may_identify(x, columns[x], ages)), key=order
    )
    kinds = {name: columns[name].kinds for name in names}
    # One row of each of the finest groups shows as much as all of them, unless ages are needed.
    first = first_of_each(together(kinds.values(), len(ages)))
    alone = fewest(
        {x: kinds[x][first] for x in names}, [x for x in names if not order(x)], 0 * first
    )
    # Only where some groups lack ages can two of them be parts of one.
    is_full = len(first) * count_of(ages) == len(ages)
    needed = (
        alone
        if is_full
        else fewest({x: kinds[x] for x in alone}, [x for x in alone if not order(x)], ages)
    )
    groups = Column(together((kinds[x][first] for x in needed), len(first)), [])
    constant = [x for x in names if follows(columns[x].take(first), groups)]
    kept = {*needed, *(x for x in constant if not holds_figures(x) or describe(x).is_a_summary)}
    return [name for name in columns if name in kept], needed


def identifiers_of_rows(columns: Mapping[str, Column], stems: Collection[str]) -> list[str]:
    """Find the identifiers of a wide table, which are nearly all of its columns without an age.

    Beside rate_15_19, whose stem is "rate", rate_urban is a figure and says nothing of whose it is.
    The titles of blocks are needed only if the names do not tell the rows apart.
    """

    def is_a_figure(name: str) -> bool:
        says = describe(name)
        is_alike = any(f"{words(name)} ".startswith(f"{stem} ") for stem in stems)
        return (
            is_alike
            and columns[name].is_numeric
            and not (says.is_a_summary or says.is_an_identifier)
        )

    def is_a_name(name: str) -> bool:
        says = describe(name)
        is_a_count = says.measure is not Measure.UNSAID or says.may_be_exposure
        return not (says.is_a_summary or (is_a_count and columns[name].is_numeric))

    titles = list(filter(is_block_name, columns))
    own = [x for x in columns if columns[x].filled.any() and not (x in titles or is_a_figure(x))]
    size = max((len(column.codes) for column in columns.values()), default=0)
    rows = together((columns[name].kinds for name in filter(is_a_name, own)), size)
    return titles + own if count_of(rows) < size else own
