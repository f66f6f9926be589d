"""The figures under each label, whether it heads a column or names some rows, and their shape.

SE may be a standard error or Sweden, and Lower a limit or a class. The figures tell which, in any
language.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from string import ascii_lowercase

import numpy as np
import pandas as pd

from ...array_types import Floats, Ints
from ...messages.notes import some_of
from ...observed.ages import EDGES
from ..layout.account import quoted
from ..layout.ages import follows
from ..layout.identifiers import fewest, rank
from ..layout.names import matching, term_for
from ..sources.grid import Column, count_of, together
from ..words.description import Description, Measure, describe
from ..words.topics import words
from .melt import Tidy, plain_years

MOST_LABELS_OF_ROWS = 300  # in a column that says what each row holds
MOST_LOOKED_AT = 30  # populations
# Among all the schedules of the HFD, the WPP and Korea's regions, the rate at 15-19 is at most 0.90
# of the highest group's. At 35-39 it is 0.96, at 40-44 it is 0.66, and at 45-49 it is 0.41.
HIGHEST_LAST = {35: 1, 40: 0.8, 45: 0.5}
HIGHEST_FIRST = 0.95
HIGHEST_PER_THOUSAND = 1500


@dataclass
class Profile:
    """The mean figure in each five-year group from 15-19 to 45-49, or NaN."""

    means: Floats

    @classmethod
    def of(cls, ages: Floats, figures: Floats) -> Profile:
        """Average some rows of figures, which have a column for each of the ages."""
        is_inside = ages[:, None] // 5 == EDGES[:-1] // 5
        known = np.isfinite(figures)
        sums, counts = (x.sum(axis=0) @ is_inside for x in (np.where(known, figures, 0), known))
        return cls(sums / np.where(counts, counts, np.nan))

    @property
    def peak(self) -> float:
        """The highest of the mean values by age."""
        return float(np.nan_to_num(self.means).max())

    @cached_property
    def falls(self) -> bool:
        """Whether the oldest figures are as far below the highest as those of fertility are."""
        known = np.flatnonzero(np.isfinite(self.means))
        if known.size < 3:
            return False
        return bool(self.means[known[-1]] < self.peak * HIGHEST_LAST.get(EDGES[known[-1]], 2))

    @property
    def is_of_fertility(self) -> bool:
        """Whether the figures fall to almost nothing at the end, or rise before they fall."""
        young = self.means[1:4].mean()
        has_a_hump = self.falls and self.means[0] < HIGHEST_FIRST * self.peak < HIGHEST_PER_THOUSAND
        return bool(
            self.means[6] < 0.15 * young or self.means[5] < 0.2 * young or young < 1 or has_a_hump
        )

    @property
    def is_of_women(self) -> bool:
        """Whether the figures are large, and stay so."""
        return self.means[6] > max(0.3 * self.means[:4].mean(), 20) and not self.is_of_fertility

    @property
    def rises(self) -> bool:
        """Whether they are as high from age 35 as in the twenties, as mortality is."""
        return bool(
            (self.means[4:6] >= self.means[1:3].mean()).all() and self.peak and not self.falls
        )

    def level_beside(self, other: Profile) -> float:
        """Return the ratio of the two sums, over the ages that both have."""
        both = np.isfinite(self.means + other.means)
        return float(self.means[both].sum() / max(other.means[both].sum(), 1e-300))

    def is_like(self, other: Profile, most_apart: float) -> bool:
        """Tell whether both fall with age or neither does, at levels within this ratio."""
        return self.falls == other.falls and 1 / most_apart < self.level_beside(other) < most_apart


@dataclass(eq=False)
class Part:
    """The figures under one label.

    Attributes
    ----------
    name, text
        What sets it apart from the others, and all that is said of it.
    columns
        The columns that it heads, or none if it is a label of rows.
    series
        Its series in `tidy` for each place, or -1.
    """

    name: str
    text: str
    columns: list[int]
    series: Ints
    tidy: Tidy
    measure: Measure = Measure.UNSAID

    @property
    def says(self) -> Description:
        """What the label says."""
        return describe(self.text)

    @cached_property
    def figures(self) -> Floats:
        """Its figures in some places, which are the same for every part, by place and age."""
        some = self.series[:: 1 + len(self.series) // (5 * MOST_LOOKED_AT)]
        order = np.argsort(self.tidy.ages)[: self.tidy.has_age.sum()]
        return np.nan_to_num(self.tidy.take(some).values(True)[:, order], nan=np.nan, posinf=np.nan)

    @property
    def is_empty(self) -> bool:
        """Whether it heads a column that has no figure."""
        columns = self.tidy.context.grid.columns
        return bool(self.columns) and not any(columns[i].figures.any() for i in self.columns)

    @cached_property
    def profile(self) -> Profile:
        """The shape by age of the first series under the label."""
        return Profile.of(
            self.tidy.ages, self.tidy.take(self.series[self.series >= 0][:MOST_LOOKED_AT]).values()
        )


def names_of(parts: Iterable[Part]) -> str:
    """List some parts for a message."""
    return some_of([quoted(part.text or part.name) for part in parts], 5)


def terms_for(parts: Sequence[Part]) -> str | list[str]:
    """Return what an option would take to name some parts: columns, or labels of rows."""
    if columns := [i for part in parts for i in part.columns]:
        return term_for(columns, parts[0].tidy.context.names)
    return [part.name for part in parts]


def parts_named(term: str, parts: Sequence[Part]) -> list[Part]:
    """Find the parts that a term of an option names. A run of ages may be named without them."""
    of_column = {i: part for part in parts for i in part.columns}
    columns = matching(term, parts[0].tidy.context.names) if of_column else []
    alike = (
        x for x in parts if x.name == term or words(term) in {words(x.name), words(x.text)} - {""}
    )
    return list(dict.fromkeys(of_column[i] for i in columns if i in of_column)) or list(alike)


def _codes_among(names: Sequence[str]) -> set[str]:
    """Find the codes of places, among which PER is Peru and SE is Sweden."""
    found = set(ascii_lowercase) if {"a", "b", "c"} <= set(names) else set()
    for size in (1, 2, 3):
        codes = {name for name in names if re.fullmatch(f"[A-Z]{{{size}}}", name)}
        unknown = (
            x.is_neutral and not (x.is_age or x.is_about_a_value) for x in map(describe, codes)
        )
        found |= codes if sum(unknown) > 1 else set()
    return found


def parts_by_heading(tidy: Tidy) -> list[Part]:
    """Divide the series by their headings. Each block of rows is then a place."""
    codes, count = _codes_among(tidy.headings), len(tidy.headings)
    return [
        Part(
            name,
            text.removeprefix(name) if name in codes else text,
            sorted(set(tidy.columns[i, tidy.has_age].tolist()) - {-1}),
            np.arange(i, len(tidy), count),
            tidy,
        )
        for i, (name, text) in enumerate(zip(tidy.headings, tidy.above, strict=True))
    ]


def parts_by_label(tidy: Tidy, axis: str, headings: Sequence[Part]) -> list[Part]:
    """Divide the series under some headings by their labels in the identifier `axis`.

    Codes of those labels, totals and notes do not part the rows of one place from each other.
    """
    labels = tidy.ids[axis]
    ids = {x: column for x, column in tidy.ids.items() if x != axis}

    def is_firm(name: str) -> bool:
        order = rank(name, ids[name])
        if order == 1:
            return not (follows(ids[name], labels) or describe(name).total)
        return order == 0

    names = sorted(ids, key=lambda name: rank(name, ids[name]))
    keys = fewest({x: ids[x].codes for x in names}, list(filter(is_firm, names)), labels.codes)
    place = together((ids[name].codes for name in keys), len(labels.codes))
    matrix = np.full((len(labels.texts), count_of(place), len(headings)), -1)
    matrix[labels.codes, place] = np.column_stack([part.series for part in headings])
    codes = _codes_among(labels.texts)
    each = zip(labels.texts, matrix, strict=True)
    return [
        Part(name, "" if name in codes else name, [], series.ravel(), tidy) for name, series in each
    ]


def columns_of_labels(tidy: Tidy) -> dict[str, Column]:
    """Return the identifiers that have few enough labels to say what each row holds."""
    return {x: ids for x, ids in tidy.ids.items() if 1 < len(ids.texts) <= MOST_LABELS_OF_ROWS}


def identifiers_of(tidy: Tidy, axis: str | None = None) -> dict[str, Column]:
    """Return what identifies each series. Its heading does, if there are several or it is a date.

    The labels of the identifier `axis` count only if there are several, and its codes never do.
    """
    ids = {name: tidy.identifier(name) for name in tidy.ids}
    for name, column in tidy.ids.items():
        is_a_code = (
            axis and column.texts[1:] and follows(column, tidy.ids[axis]) and rank(name, column)
        )
        if is_a_code and (name != axis or not ids[name].texts[1:]):
            del ids[name]
    headings = Column(tidy.part, tidy.headings).as_text()
    patterns = {"year": r"\d{4}(\.0+)?", "period": r"\d{4}([-–/]\d{2,4})?", "column": ".*"}
    name = next(x for x in patterns if all(re.fullmatch(patterns[x], t) for t in headings.texts))
    if name != "column" or headings.texts[1:]:
        column = plain_years(headings) if name == "year" else headings
        ids[f"{name}_heading" if name in ids else name] = column
    return ids


def frame_of(ids: Mapping[str, Column], size: int) -> pd.DataFrame:
    """Make a DataFrame of some identifiers."""
    return pd.DataFrame({x: column.cells() for x, column in ids.items()}, range(size), dtype=object)
