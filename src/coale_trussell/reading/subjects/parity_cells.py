"""The counts of a table of women by number of children, gathered by population, label and age.

The reader gives each class of each population as a series of its own. Here they are put together.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...common import Floats, Ints
from ...observed.ages import Label
from ..checks.figures import counts_in
from ..sources.grid import combined, first_of_each, groups_of, numbered, together
from ..tidy.source import Source
from ..words.description import describe
from ..words.vocabulary import DASHES, SUPPRESSED

SAMPLE = 200  # populations


class CountLine(NamedTuple):
    """A heading, with the label of its rows if the classes are rows.

    `column` is its place in the table; it is None if the ages run across.
    """

    heading: str
    column: int | None
    label: str | None


@dataclass
class Cells:
    """Every count of a table. Cell i is `count[i]`, of `place[i]`, `line[i]` and `age[i]`.

    Those three are numbers of the rows of `ids`, of `lines` and of `ages`. `errors` and
    `suppressed` have a text for each place and line that has a bad figure, or a hidden one.
    """

    ids: pd.DataFrame
    lines: list[CountLine]
    ages: list[Label]
    place: Ints
    line: Ints
    age: Ints
    count: Floats
    errors: dict[tuple[int, int], str]
    suppressed: dict[tuple[int, int], str]

    def array(self, cells: Ints, places: Ints, lines: Ints, ages: Ints) -> Floats:
        """Arrange some cells by place, line and age, which are in order. NaN is no figure."""
        figures = np.full((len(places), len(lines), len(ages)), np.nan)
        axes = ((places, self.place), (lines, self.line), (ages, self.age))
        figures[tuple(np.searchsorted(some, of[cells]) for some, of in axes)] = self.count[cells]
        return figures

    def sample(self) -> Floats:
        """Return a row for each line, with its figures in the first populations, by age."""
        places = np.arange(min(len(self.ids), SAMPLE))
        cells = np.flatnonzero(self.place < SAMPLE)
        figures = self.array(cells, places, np.arange(len(self.lines)), np.arange(len(self.ages)))
        by_age = sorted(range(len(self.ages)), key=lambda i: self.ages[i].age or ())
        return figures[..., by_age].swapaxes(0, 1).reshape(len(self.lines), -1)

    def alike(self) -> Iterator[tuple[Ints, Ints, Ints, Floats]]:
        """Yield the places that have the same lines and ages, with those and their array."""
        has = np.zeros((len(self.ids), len(self.lines) + len(self.ages)), bool)
        has[self.place, self.line] = has[self.place, len(self.lines) + self.age] = True
        kinds = numbered(np.array([row.tobytes() for row in np.packbits(has, axis=1)], object))
        for places, cells in zip(groups_of(kinds), groups_of(kinds[self.place]), strict=True):
            lines, ages = map(np.flatnonzero, np.split(has[places[0]], [len(self.lines)]))
            yield places, lines, ages, self.array(cells, places, lines, ages)


def _lines(source: Source) -> tuple[list[CountLine], Ints]:
    """List the lines of the table, and give the number of each series' own."""
    cut, of_classes = source.values, source.context.column_of_classes
    columns = np.zeros(len(cut.ids), np.int64)
    for piece in cut.pieces if cut.age_column is not None else ():
        columns[piece.populations] = piece.columns[:, 0]
    labels = cut.ids[of_classes].to_numpy() if of_classes else np.full(len(columns), None)
    numbers = combined(columns, pd.factorize(labels, use_na_sentinel=False)[0])

    def line_of(series: int) -> CountLine:
        column = int(columns[series])
        if cut.age_column is None:
            return CountLine("", None, labels[series])
        return CountLine(source.context.headings[column], column, labels[series])

    return list(map(line_of, first_of_each(numbers).tolist())), numbers


def _places(source: Source, heading_tells_them_apart: bool) -> tuple[pd.DataFrame, Ints]:
    """Return the identifiers of the populations, and the number of each series' own."""
    ids = source.values.ids.drop(columns=source.context.column_of_classes or [])
    if not heading_tells_them_apart:
        ids = ids.drop(columns="column", errors="ignore")
    numbers = together([pd.factorize(ids[name].to_numpy())[0] for name in ids], len(ids))
    return ids.iloc[first_of_each(numbers)].reset_index(drop=True), numbers


def gather(source: Source, columns_of_women: Sequence[int]) -> Cells:
    """Gather the counts. In a long table, each of several `columns_of_women` is a population."""
    cut, errors = source.values, dict(source.values.errors)
    lines, line_of = _lines(source)
    are_populations = len(columns_of_women) > 1 or cut.age_column is None
    ids, place_of = _places(source, are_populations)
    scales = np.array([describe(x.heading).scale * describe(x.label or "").scale for x in lines])
    ages: dict[Label, int] = {}
    suppressed: dict[int, str] = {}
    each = []
    for piece in cut.pieces:
        series = piece.populations
        counts = counts_in(cut, piece, source.context.count_notation, errors)
        if len(set(piece.labels)) < len(piece.labels):
            for i in series.tolist():
                label = lines[line_of[i]].label or lines[line_of[i]].heading
                errors.setdefault(i, f"duplicate age under {label!r}; see --id-columns")
        for n, j in np.argwhere(np.isnan(counts)).tolist():
            mark = cut.grid.columns[piece.columns[n, j]].text(piece.rows[n, j])
            if mark in DASHES:
                counts[n, j] = 0
            elif mark.lower() in SUPPRESSED:
                suppressed.setdefault(series[n], f"{mark!r} at age {piece.labels[j].text}")
        age_of = [ages.setdefault(label, len(ages)) for label in piece.labels]
        counts *= scales[line_of[series], None]
        each.append((series.repeat(len(age_of)), np.tile(age_of, len(series)), counts.ravel()))
    series, age, count = map(np.concatenate, zip(*each, strict=True))

    def by_place_and_line(texts: dict[int, str]) -> dict[tuple[int, int], str]:
        return {(int(place_of[i]), int(line_of[i])): text for i, text in sorted(texts.items())}

    return Cells(
        ids,
        lines,
        list(ages),
        place_of[series],
        line_of[series],
        age,
        count,
        by_place_and_line(errors),
        by_place_and_line(suppressed),
    )
