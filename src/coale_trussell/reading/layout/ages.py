"""Where the ages are: which column holds them, or which headings are ages."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import groupby
from typing import TypeVar

import numpy as np

from ...array_types import Flags
from ...messages.errors import InputError
from ...observed.ages import NOT_AN_AGE, WIDEST_GROUP, Label
from ..sources.grid import Column, Grid, count_of, together
from ..words import vocabulary as v
from ..words.ages import DATE_FOR_AGE, is_date, is_run, label_of, read_labels
from ..words.description import Measure, describe
from ..words.numbers import UNSAVED_FORMULA, is_year, why_no_number
from .account import quoted

MOST_LABELS = 3000  # distinct ones in a column of ages
AGES_WITHIN = 30  # columns, unless a heading names the ages
MOST_BESIDE_A_SHORT_RUN = 3  # the rate of a lost age, over that of the age next to it
Key = TypeVar("Key")


def follows(column: Column, other: Column) -> bool:
    """Tell whether a column is the same wherever the other is, as a code is beside its name."""
    pairs = together([other.kinds, column.kinds], len(other.kinds))
    return count_of(pairs) == count_of(other.kinds)


def the_one_column(
    columns: Mapping[str, Column], merit: Callable[[str], tuple[int, ...]], doubt: str, source: str
) -> str:
    """Name the best of some columns. Refuse if another is as good, and says otherwise.

    `doubt` says what both could do, and which option chooses between them.
    """
    best = max(columns, key=merit)
    for name in (name for name in columns if merit(name) == merit(best)):
        if not (follows(columns[best], columns[name]) or follows(columns[name], columns[best])):
            raise InputError(f"{source}: columns {best!r} and {name!r} could both {doubt}")
    return best


def counts_up(column: Column, *steps: int) -> bool:
    """Tell whether a column begins with whole numbers that rise by one of these steps."""
    return any((np.diff(column.take(slice(6)).values()) == step).all() for step in steps)


def looks_meant_as_an_age(text: str) -> bool:
    """Tell a mistyped age, such as 45-4x, or one that a spreadsheet turned into a date."""
    return bool(re.match(r"\W*[A-Za-z]?\W*\d", text)) or is_date(text)


def why_no_age(label: str) -> str:
    """Give the cause, for a message about a label that should have been an age."""
    return (DATE_FOR_AGE if is_date(label) else NOT_AN_AGE).format(quoted(label))


def reach_of(labels: Sequence[Label]) -> tuple[Flags, Flags]:
    """Mark the labels that reach down to age 15, and those that reach up to 49."""
    ages = np.array([label.age or (np.nan, np.nan) for label in labels], float).reshape(-1, 2)
    is_bare = ages[:, 0] == ages[:, 1]
    in_fives = is_bare & (np.unique(ages[is_bare, 0] % 5).size == 1)
    return ages[:, 0] < 16 + 2 * in_fives, ages[:, 1] + is_bare + 4 * in_fives >= 50


def labels_down(grid: Grid, i: int) -> list[Label]:
    """Read each distinct text of a column as an age, in the order of `Column.kinds`.

    A text that stands alone, with words that no row of figures has, is a title: "District 12".
    """
    if count_of(grid.columns[i].kinds) == len(grid) > 10 * MOST_LABELS:
        return []
    column = grid.columns[i].as_text()
    accompanied = replace(grid, columns=grid.columns[:i] + grid.columns[i + 1 :]).filled_from(0)
    beside_figures = set(column.take(accompanied).as_text().texts)
    if len(beside_figures) > MOST_LABELS:
        return []
    stems = {label.stem for label in map(label_of, beside_figures) if label.age} | {""}
    ages = [
        x
        for x in column.texts
        if x in beside_figures or (label_of(x).age and label_of(x).stem in stems)
    ]
    labels = dict(zip(ages, read_labels(ages), strict=True))
    return [labels.get(text, Label(text, None)) for text in column.texts]


def find_age_column(grid: Grid, names: list[str], source: str) -> int:
    """Find the column of ages. Groups such as 15-19 come before their ends or their codes."""
    columns = dict(zip(names, grid.columns, strict=False))

    @cache
    def merit(name: str) -> tuple[bool, ...]:
        labels = labels_down(grid, names.index(name))
        ages = [label.age for label in labels if label.age]
        return (
            is_run(labels),
            any(age.width for age in ages),
            not v.DETAIL_OF_AGE.is_in(name),
            all(age.position >= 9 for age in ages),
            len({age.position // 5 for age in ages}) > 3,
        )

    def may_hold_ages(name: str) -> bool:
        is_a_measure = describe(name).measure is not Measure.UNSAID and columns[name].is_numeric
        is_possible = not is_a_measure or counts_up(columns[name], 1, 5)
        return len(names) > 1 and is_possible and all(merit(name)[: 1 + bool(named)])

    named = [name for name in names if describe(name).is_age]
    runs = [x for x in named if merit(x)[0]] or list(filter(may_hold_ages, names[:AGES_WITHIN]))
    if runs or named:
        rivals = {name: columns[name] for name in runs or [max(named, key=merit)]}
        doubt = "hold the ages; name one with --age-column"
        return names.index(the_one_column(rivals, merit, doubt, source))
    if any(UNSAVED_FORMULA in column.texts for column in grid.columns):
        raise InputError(f"{source}: found no ages; {why_no_number(UNSAVED_FORMULA)}")
    raise InputError(
        f"{source}: found no table by age. It needs a column of ages next to the values, or ages "
        "such as 15-19 as headings; --range, --header-row and --age-column say where they are"
    )


def labels_across(names: Sequence[str]) -> list[Label]:
    """Read the headings as ages. A run of broad groups, such as 0-14 and 15-64, is no run."""
    labels: list[Label] = []
    for _, some in groupby(read_labels(names), lambda label: label.age is None):
        run = list(some)
        is_broad = len(run) > 1 and all(x.age and x.age.width >= WIDEST_GROUP for x in run)
        labels += [Label(label.text, None) for label in run] if is_broad else run
    return labels


def may_be_a_lost_age(grid: Grid, labels: Sequence[Label], i: int) -> bool:
    """Tell whether a column of a wide table, whose heading is no age, stands where one should."""
    text = labels[i].text
    says = describe(text)
    beside = [n for n in (i - 1, i + 1) if 0 <= n < len(labels) and labels[n].age]
    is_known = says.is_a_summary or says.is_about_a_value or says.is_an_identifier
    if not beside or is_known or says.mentions(Measure.EXPOSURE, Measure.EVENTS):
        return False
    own, other = (grid.columns[n].take(slice(100)) for n in (i, beside[0]))
    is_unique = [label.text for label in labels].count(text) == 1
    if not (is_unique and own.figures.any() and own.is_numeric) or is_year(own.text(0)):
        return False
    is_complete = all(reaches.any() for reaches in reach_of(labels))
    if looks_meant_as_an_age(text) and not is_year(text[:4]):
        return is_date(text) or not is_complete
    figures = own.values()[own.figures]
    could_be_codes = not (figures % 1).any() and len(set(figures)) == len(figures) > 1
    if could_be_codes and not re.search(r"\d\d", text) and (is_complete or counts_up(own, 1)):
        return False
    most = 1 if is_complete else MOST_BESIDE_A_SHORT_RUN
    return bool(0 < np.nansum(figures) <= most * np.nansum(other.values()))
