"""Guessing which columns identify the populations."""

from collections.abc import Callable, Collection

import numpy as np
import pandas as pd

from ...common import InputError, Ints
from ..sources.grid import Codes, Column, combined, count_of, first_of_each, together
from ..words.description import Measure, describe
from ..words.numbers import is_missing, is_year
from ..words.topics import words
from .blocks import is_block_name
from .subject import ReadSpec
from .table import Table


def rank(name: str, numeric: bool) -> int:
    """Rank how well a column names a population, from 0 for the best."""
    heading_info = describe(name)
    if heading_info.is_about_a_value or heading_info.measure is Measure.SUMMARY:
        return 5
    if heading_info.is_code:
        return 3
    if numeric and (heading_info.may_be_exposure or not heading_info.is_an_identifier):
        return 4
    return 0 if heading_info.is_an_identifier else 1


def fewest(
    columns: list[Codes], size: int, serves: Callable[[Ints], bool], kept: Collection[int] = ()
) -> list[int]:
    """Return the columns that are left when each, from the last, goes if the rest still serve."""
    before = [np.zeros(size, np.int64)]
    for codes in columns:
        before.append(combined(before[-1], codes))
    left, after = list[int](), before[0]
    for i in reversed(range(len(columns))):
        if i in kept or not serves(combined(before[i], after)):
            left.insert(0, i)
            after = combined(after, columns[i])
    return left


def repeats_with_age(column: Column, ages: Ints, share: float) -> bool:
    """Tell whether this share of the rows has a value that spans three ages, as a name does."""
    kinds, count = column.kinds, count_of(ages)
    least = min(3, count)
    if count_of(kinds) in (1, len(ages)):
        return count_of(kinds) == 1
    pairs = kinds.astype(np.int64) * count + ages
    few = count_of(kinds) * count < 10 * len(ages)  # then counting is quicker than hashing
    spans = np.bincount((np.flatnonzero(np.bincount(pairs)) if few else pd.unique(pairs)) // count)
    return bool((spans >= least)[kinds].mean() >= share)


def _is_empty(column: Column) -> bool:
    return is_missing(column.text(0)) and bool(column.where(is_missing, False).all())


def _names_rows(name: str, column: Column) -> bool:
    """Tell whether a column says whose the rows are.

    Counts differ from row to row too, but they do not say whose the rows are.
    """
    heading_info = describe(name)
    counts = column.is_numeric() and (
        heading_info.measure is not Measure.UNSAID or heading_info.may_be_exposure
    )
    return not (counts or heading_info.is_a_summary)


def _is_the_same_measure(name: str, column: Column, stems: set[str]) -> bool:
    """Tell whether a column has more of the figures that stand under the ages.

    Beside rate_15_19 and rate_20_24, rate_urban is a figure and says nothing of whose it is.
    """
    heading_info = describe(name)
    is_alike = any(f"{words(name)} ".startswith(f"{stem} ") for stem in stems)
    return (
        is_alike
        and column.is_numeric()
        and not (heading_info.is_a_summary or heading_info.is_an_identifier)
    )


def keys_of_rows(table: Table) -> list[int]:
    """Find the identifiers of a wide table.

    Where a row is a population, all its other columns identify it.
    """
    others = [i for i in range(len(table.heading.names)) if table.label_of[i] < 0]
    runs = {table.heading.over[i] for i in np.flatnonzero(table.label_of >= 0)} - {""}
    keys = [i for i in others if table.columns[i].filled().any()]
    keys = [i for i in keys if table.heading.over[i] not in runs]  # the TFR of one year's run
    stems = {label.stem for label in table.labels if label.age and label.stem}
    keys = [i for i in keys if not _is_the_same_measure(table.names[i], table.columns[i], stems)]
    named = [table.columns[i].kinds for i in keys if _names_rows(table.names[i], table.columns[i])]
    size = len(table.grid.rows)
    if count_of(together(named, size)) < size:
        keys = [*range(len(table.heading.names), len(table.names)), *keys]  # the blocks' titles
    return keys


def _may_identify(table: Table, i: int, measure: Measure, stacked: bool) -> bool:
    name, column = table.names[i], table.columns[i]
    if not table.is_named(i) and column.filled().mean() < 0.25:  # it holds marks of footnotes
        return False
    if not column.is_numeric():
        return repeats_with_age(column, table.ages, 0.5)
    if (
        describe(name).is_age
        or any(map(is_year, name.replace("-", " ").split()))
        or _is_empty(column)
    ):
        return False
    if measure is Measure.UNSAID and describe(name).is_an_identifier:
        return repeats_with_age(column, table.ages, 0.5)
    if measure in (Measure.UNSAID, Measure.SUMMARY, Measure.ERROR):
        plausible = stacked or measure is Measure.SUMMARY or is_year(column.text(0))
    else:  # such as birth order, or year of birth
        few = describe(name).is_cohort or count_of(column.take(slice(10_000)).kinds) <= 15
        plausible = stacked and measure in (Measure.EVENTS, Measure.CUMULATIVE) and few
    return plausible and repeats_with_age(column, table.ages, 0.9)


def _refuse_triangles(table: Table, columns: list[int]) -> None:
    years = [i for i in columns if describe(table.names[i]).is_year]
    cohorts = [i for i in columns if describe(table.names[i]).is_cohort]
    if not (years and cohorts):
        return
    gaps, cells = [], []
    for row in range(min(len(table.grid.rows), 200)):
        year, cohort = table.columns[years[0]].text(row), table.columns[cohorts[0]].text(row)
        age = table.labels[table.label_of[row]].age
        if is_year(year) and is_year(cohort) and age and not age.width:
            gaps.append(int(year) - int(cohort) - age.start)
            cells.append((year, age))
    if set(gaps) == {0, 1} and len(set(cells)) < len(cells):
        raise InputError(
            f"{table.source}: each year and age has two cohorts, so these are Lexis triangles. "
            "Use a file by squares or parallelograms, such as the HFD's asfrRR or asfrVH"
        )


def keys_of_blocks(table: Table, measures: dict[int, Measure], subject: ReadSpec) -> list[int]:
    """Find the identifiers of a long table: the columns that stay the same while age changes.

    One that only cuts whole populations into pieces, as a flag does, is not among them.
    """
    _refuse_triangles(table, list(measures))
    size, names = len(table.ages), table.names
    stacked = count_of(table.ages) < 0.75 * size
    candidates = [i for i, measure in measures.items() if _may_identify(table, i, measure, stacked)]
    figures = {
        i for i in candidates if measures[i] is not Measure.UNSAID and table.columns[i].is_numeric()
    }

    def order(i: int) -> int:
        if i in figures or is_block_name(names[i]):
            return 6
        heading_info = describe(names[i])
        outranked = heading_info.is_year if subject.by_cohort else heading_info.is_cohort
        return 2 if outranked else rank(names[i], table.columns[i].is_numeric())

    candidates.sort(key=order)
    finest = together([table.columns[i].kinds for i in candidates], size)
    first = first_of_each(finest)
    kinds = [table.columns[i].kinds[first] for i in candidates]
    distinct = count_of(combined(finest, table.ages))

    def serves(groups: Ints) -> bool:
        """Tell whether no age comes twice in a group that did not before."""
        if count_of(groups) == len(first):
            return True
        return count_of(combined(groups[finest], table.ages)) == distinct

    firm = {n for n, i in enumerate(candidates) if order(i) == 0}
    needed = fewest(kinds, len(first), serves, firm)
    groups = together([kinds[n] for n in needed], len(first))
    constant = [count_of(combined(groups, x)) == count_of(groups) for x in kinds]
    return sorted(
        i
        for n, i in enumerate(candidates)
        if n in needed or (constant[n] and (i not in figures or measures[i] is Measure.SUMMARY))
    )
