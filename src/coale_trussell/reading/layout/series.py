"""From a layout to populations: one for each block of rows and each part of the columns."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...advice import as_written
from ...common import Flags, Ints
from ..sources.grid import Column, count_of, first_of_each, groups_of, numbered, together
from ..words.description import describe
from ..words.numbers import is_year
from .blocks import is_block_name
from .cut import Piece, PopulationCells
from .keys import fewest, rank
from .table import Table
from .uses import ColumnUse, Layout, by_heading, columns_of

_FOOTNOTED_YEAR = re.compile(r"(\d{4}) ?(?:\d|[*†‡¹²³]+|[(\[]\w[)\]])")


@dataclass
class Populations:
    """Populations, of which each is some rows in some columns.

    Population i is the rows whose `block_of` is `blocks[i]`, in the columns `parts[part[i]]`.
    `column_of` has the table's column for each of the `ids` that has one. `errors` has the message
    for each population that cannot be read, and otherwise an empty text.
    """

    table: Table
    block_of: Ints
    parts: list[list[int]]
    blocks: Ints
    part: Ints
    first_rows: Ints
    ids: dict[str, Column]
    column_of: dict[str, int]
    errors: NDArray[np.object_]

    def __len__(self) -> int:
        return len(self.blocks)

    def take(self, which: Flags | Ints) -> "Populations":
        return replace(
            self,
            blocks=self.blocks[which],
            part=self.part[which],
            first_rows=self.first_rows[which],
            ids={name: column.take(which) for name, column in self.ids.items()},
            errors=self.errors[which],
        )

    def cells(self, column: int) -> Column:
        """Return each population's text in a column."""
        return self.table.columns[column].take(self.first_rows).as_text()

    def identifiers(self) -> pd.DataFrame:
        ids = {name: np.array(x.texts, object)[x.codes] for name, x in self.ids.items()}
        return pd.DataFrame(ids, index=range(len(self)), dtype=object)

    def headings(self) -> Column:
        return Column.of_texts(self.part, [self.table.part_of(part[0]) for part in self.parts])

    def key_columns(self) -> list[str]:
        """Choose the fewest identifiers that tell populations apart, by choice names and years."""
        names = sorted(self.ids, key=lambda name: rank(name, self.ids[name].is_numeric()))
        codes = [self.ids[name].codes for name in names]
        distinct = count_of(together(codes, len(self)))
        left = fewest(codes, len(self), lambda groups: count_of(groups) == distinct)
        chosen = [names[i] for i in left] or names[:2]
        if any(map(is_block_name, chosen)):
            chosen += [name for name in names if is_block_name(name)][-2:]
        return [name for name in self.ids if name in chosen]


def _plain_years(years: Column) -> Column:
    """Write 1970.0 as 1970, and drop the marks of footnotes if only a few years have them."""
    whole = [text[:4] if is_year(text) else text for text in years.texts]
    texts = [match[1] if (match := _FOOTNOTED_YEAR.fullmatch(x)) else x for x in whole]
    few = 2 * sum(a != b for a, b in zip(texts, whole, strict=True)) < len(texts)
    return Column.of_texts(years.codes, texts if few and len(set(texts)) == len(texts) else whole)


def series_of(table: Table, layout: Layout, use: ColumnUse) -> Populations:
    """Find the populations that have figures of one use."""
    labels = [one.text for one in layout.uses[use]]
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

    parts = [list(one.columns) for one in by_heading(table, columns_of(layout.uses[use]))]
    count = len(parts)
    ids, column_of = {}, {}
    for i in keys:
        name = table.names[i] if table.is_named(i) or "id" in ids else "id"
        column = table.columns[i].take(first[blocks]).as_text()
        column = _plain_years(column) if describe(name).is_time else column
        ids[name], column_of[name] = column.take(np.arange(len(blocks)).repeat(count)), i
    if table.age_column is None and not ids and len(blocks) > 1:
        ids["row"] = Column.of_numbers(
            table.grid.rows[blocks].repeat(count).astype(float)
        ).as_text()
    part = np.tile(np.arange(count), len(blocks))
    blocks = blocks.repeat(count)
    errors = np.full(len(blocks), "", object)
    series = Populations(
        table, block_of, parts, blocks, part, first[blocks], ids, column_of, errors
    )

    # Where columns are populations, their heading is one more identifier.
    patterns = {"year": r"\d{4}(\.0+)?", "period": r"\d{4}([-–/]\d{2,4})?"}
    headings = series.headings()
    dated = (
        name for name, x in patterns.items() if all(re.fullmatch(x, h) for h in headings.texts)
    )
    field = next(dated, "column")
    if count > 1 or field != "column":
        while field in ids:
            field += "_heading"
        ids[field] = _plain_years(headings) if field.startswith("year") else headings
    return series


def _long_pieces(series: Populations) -> Iterator[Piece]:
    table = series.table
    if not len(series):
        return
    blocks, block_of_series = np.unique(series.blocks, return_inverse=True)
    wanted = np.zeros(count_of(series.block_of), bool)
    wanted[blocks] = True
    rows = np.flatnonzero(wanted[series.block_of])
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


def _wide_pieces(series: Populations) -> Iterator[Piece]:
    """Divide a wide table into pieces that have the same ages.

    Runs of columns that have the same ages, such as those of several years, make one piece.
    """
    table = series.table
    labels = [[table.labels[table.label_of[i]] for i in part] for part in series.parts]
    kinds: dict[tuple[object, ...], int] = {}
    kind_of = [kinds.setdefault(tuple(x[:2] for x in own), len(kinds)) for own in labels]
    for members in groups_of(numbered(np.array(kind_of)[series.part])):
        parts, which = np.unique(series.part[members], return_inverse=True)
        columns = np.array([series.parts[n] for n in parts.tolist()])[which]
        rows = np.broadcast_to(series.blocks[members, None], columns.shape)
        yield Piece(members, labels[parts[0]], rows, columns)


def _duplicates(series: Populations) -> dict[int, str]:
    """Find the rows of a wide table that have the identifiers of an earlier one."""
    if series.table.age_column is not None or not series.ids:
        return {}
    same = together([column.codes for column in series.ids.values()], len(series))
    rows, earliest = series.table.grid.rows[series.blocks], first_of_each(same)[same]
    column = next(iter(series.ids))
    return {
        i: f"row {rows[i]}, column {as_written(column)}: duplicate of row {rows[earliest[i]]}; if "
        "it belongs to another table, read each by itself with --range"
        for i in np.flatnonzero(earliest != np.arange(len(series))).tolist()
    }


def cut_out(series: Populations, description: Column) -> PopulationCells:
    table = series.table
    pieces = list((_wide_pieces if table.age_column is None else _long_pieces)(series))
    heading_row = max(table.heading.rows, default=0)
    errors = _duplicates(series) | {
        i: fault for i, fault in enumerate(series.errors.tolist()) if fault
    }
    return PopulationCells(
        series.identifiers(),
        description,
        pieces,
        table.grid,
        table.names,
        table.age_column,
        heading_row,
        errors,
    )
