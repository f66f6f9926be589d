"""From a layout to populations: one for each block of rows and each part of the columns."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...common import Flags, Ints
from ..sources.grid import Column, count_of, first_of_each, numbered
from ..vocabulary import says
from .cut import Cut, Piece
from .keys import fewest, rank, together
from .subject import Layout
from .table import Table

_FOOTNOTED_YEAR = re.compile(r"(\d{4}) ?(?:\d|[*†‡¹²³]+|[(\[]\w[)\]])")


@dataclass
class Series:
    """Population i is the rows whose `block_of` is `blocks[i]`, in the columns `parts[part[i]]`."""

    table: Table
    block_of: Ints
    parts: list[list[int]]
    blocks: Ints
    part: Ints
    first_rows: Ints
    ids: dict[str, Column]

    def __len__(self) -> int:
        return len(self.blocks)

    def take(self, which: Flags) -> "Series":
        blocks, part, first_rows = self.blocks[which], self.part[which], self.first_rows[which]
        ids = {name: column.take(which) for name, column in self.ids.items()}
        return replace(self, blocks=blocks, part=part, first_rows=first_rows, ids=ids)

    def cells(self, column: int) -> Column:
        """Each population's text in a column."""
        return self.table.columns[column].take(self.first_rows).as_text()

    def headings(self) -> Column:
        return Column.of_texts(self.part, [self.table.part_of(part[0]) for part in self.parts])

    def key_columns(self) -> list[str]:
        """The fewest identifiers that tell the populations apart, names and years if they do."""
        names = sorted(self.ids, key=lambda name: rank(name, self.ids[name].is_numeric()))
        codes = [self.ids[name].codes for name in names]
        distinct = count_of(together(codes, len(self)))
        left = fewest(codes, len(self), lambda groups: count_of(groups) == distinct)
        chosen = [names[i] for i in left] or names[:2]
        return [name for name in self.ids if name in chosen]


def _without_footnotes(years: Column) -> Column:
    texts = [match[1] if (match := _FOOTNOTED_YEAR.fullmatch(x)) else x for x in years.texts]
    few = 2 * sum(a != b for a, b in zip(texts, years.texts, strict=True)) < len(texts)
    return Column(years.codes, texts) if few and len(set(texts)) == len(texts) else years


def series_of(table: Table, layout: Layout, columns: list[int], labels: list[str]) -> Series:
    """The populations in these columns and, where measures are rows, under these labels."""
    size, keys = len(table.grid.rows), list(layout.ids)
    measure = [] if layout.measure is None else [layout.measure]
    block_of = np.arange(size)
    if table.age_column is not None:
        block_of = together([table.columns[i].kinds for i in keys + measure], size)
    first = first_of_each(block_of)
    blocks = np.arange(len(first))
    if measure:
        blocks = blocks[table.columns[measure[0]].take(first).where(labels.__contains__, False)]
        keys = sorted(keys + measure) if len(labels) > 1 else keys

    by_heading: dict[str, list[int]] = {}
    for i in columns:
        by_heading.setdefault(table.part_of(i), []).append(i)
    count = len(by_heading)
    ids = {}
    for i in keys:
        name = table.names[i] if table.is_named(i) else "id"
        column = table.columns[i].take(first[blocks]).as_text()
        column = _without_footnotes(column) if says(name, "year", "cohort") else column
        ids[table.names[i] if name in ids else name] = column.take(
            np.arange(len(blocks)).repeat(count)
        )
    if table.age_column is None and not ids and len(blocks) > 1:
        ids["row"] = Column.of_numbers(
            table.grid.rows[blocks].repeat(count).astype(float)
        ).as_text()
    part = np.tile(np.arange(count), len(blocks))
    blocks = blocks.repeat(count)
    series = Series(table, block_of, list(by_heading.values()), blocks, part, first[blocks], ids)

    # Where columns are populations, their heading is one more identifier.
    patterns = {"year": r"\d{4}", "period": r"\d{4}([-–/]\d{2,4})?"}
    dated = (name for name, x in patterns.items() if all(re.fullmatch(x, h) for h in by_heading))
    field = next(dated, "column")
    if count > 1 or field != "column":
        while field in ids:
            field += "_heading"
        ids[field] = series.headings()
    return series


def _long_pieces(series: Series) -> Iterator[Piece]:
    table = series.table
    blocks, block_of_series = np.unique(series.blocks, return_inverse=True)
    rows = np.flatnonzero(np.isin(series.block_of, blocks))
    rows = rows[np.lexsort((table.label_of[rows], series.block_of[rows]))]
    lengths = np.bincount(series.block_of[rows])[blocks]
    starts = lengths.cumsum() - lengths
    labels = table.label_of[rows]
    shapes = pd.factorize(np.array([x.tobytes() for x in np.split(labels, starts[1:])], object))[0]
    columns = np.array([part[0] for part in series.parts])[series.part]
    for members in groups_of(shapes[block_of_series]):
        own = block_of_series[members]
        cells = rows[starts[own, None] + np.arange(lengths[own[0]])]
        named = [table.labels[i] for i in table.label_of[cells[0]]]
        yield Piece(members, named, cells, np.broadcast_to(columns[members, None], cells.shape))


def _wide_pieces(series: Series) -> Iterator[Piece]:
    table = series.table
    for members in groups_of(numbered(series.part)):
        part = series.parts[series.part[members[0]]]
        rows, columns = np.broadcast_arrays(series.blocks[members, None], np.array(part))
        yield Piece(members, [table.labels[table.label_of[i]] for i in part], rows, columns)


def groups_of(numbers: Ints) -> list[Ints]:
    """For each number from 0, the places that have it."""
    order = np.argsort(numbers, kind="stable")
    return np.split(order, np.bincount(numbers).cumsum()[:-1]) if len(numbers) else []


def cut_out(series: Series, decimal: str | None) -> Cut:
    table, grid = series.table, series.table.grid
    ids = {name: np.array(x.texts, object)[x.codes] for name, x in series.ids.items()}
    frame = pd.DataFrame(ids, index=range(len(series)), dtype=object)
    pieces = list((_wide_pieces if table.age_column is None else _long_pieces)(series))
    heading_row = max(table.heading.rows, default=0)
    cut = Cut(frame, pieces, grid, table.names, table.age_column, heading_row, decimal)

    width = len(table.heading.names)
    for piece in pieces:
        for i, group in np.argwhere(grid.lengths[piece.rows])[::-1].tolist():
            row = piece.rows[i, group]
            cut.faults[int(piece.populations[i])] = (
                f"row {grid.rows[row]}, column {width + 1}: {grid.lengths[row]} cells under "
                f"{width} headings; is a decimal comma unquoted, or a heading missing?"
            )
    if table.age_column is None and series.ids:
        same = together([column.codes for column in series.ids.values()], len(series))
        rows, earliest = grid.rows[series.blocks], first_of_each(same)[same]
        for i in np.flatnonzero(earliest != np.arange(len(series))).tolist():
            place = f"row {rows[i]}, column {next(iter(series.ids))}"
            cut.faults[i] = f"{place}: duplicate of row {rows[earliest[i]]}"
    return cut
