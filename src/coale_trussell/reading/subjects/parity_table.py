"""A census table of women by age and number of children ever born."""

from collections import defaultdict
from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

import pandas as pd

from ...common import InputError, caution
from ...observed.batch import Batch
from ...observed.parity_counts import Counted, Figures, Kind
from ..layout.by_parity import classes_across, layout_by_parity
from ..layout.names import as_written, matching
from ..layout.subject import FERTILITY
from ..layout.table import suitability
from ..meaning.figures import counts_in
from ..meaning.reader import from_table
from ..meaning.source import Source
from ..options import ReadOptions, as_list, missing_marks
from ..sources.opening import open_sheet
from ..words.description import describe
from ..words.parity_classes import counted_under


class ParityTable(NamedTuple):
    """The `batch` only names the places. The births are those of so many `years`."""

    batch: Batch
    places: list[list[Figures]]
    years: float


def _opened(data: object, options: ReadOptions) -> Source:
    """A heading of the numbers 0, 1, 2 would pass for data, or for ages."""
    sheet = open_sheet(data, options, partial(suitability, options=options))
    options = options.copy()
    if (found := classes_across(sheet.head)) and options.get("header_row") is None:
        above, row = sheet.head[max(found[0] - 1, 0)], sheet.head[found[0]]
        first = above if not any(row.cells[: found[1]]) else row
        if row.number > 0:
            options["header_row"] = f"{first.number}-{row.number}"
        named = [i for i, text in enumerate(first.cells) if describe(text).is_age] or [0]
        options["age_column"] = options.get("age_column") or first.cell(named[0]) or "#1"
    return from_table(sheet, options, FERTILITY, layout_by_parity)


def _counted(source: Source, text: str) -> Counted | None:
    names, options = list(source.context.column_names), source.options
    stated = {Kind.BIRTHS: options.get("births_column"), Kind.WOMEN: options.get("exposure_column")}
    for kind, terms in stated.items():
        if any(names[i] == text for term in as_list(terms) for i in matching(term, names)):
            return Counted(kind)
    return counted_under("" if text.lower() in missing_marks(options) else text)


def _each_series(source: Source) -> dict[int, Figures]:
    """The reader gives each class of each place as a population of its own."""
    cut, column = source.values, source.context.column_of_classes
    faults, found = dict(cut.faults), {}
    for piece in cut.pieces:
        counts = counts_in(cut, piece, source.context.count_notation, faults)
        for i, (place, *_), row in zip(piece.populations, piece.columns, counts, strict=True):
            heading = "" if cut.age_column is None else as_written(cut.names[place], place)
            label = str(cut.ids.at[i, column]) if column else heading
            beside = _counted(source, heading) if column else None
            beside = beside if beside and beside.kind in (Kind.BIRTHS, Kind.CHILDREN) else None
            text = heading if beside else label
            by_age = dict(zip(piece.labels, row * describe(text).scale, strict=True))
            if len(by_age) < len(row):
                faults.setdefault(i, f"duplicate age under {label!r}; see --id-columns")
            found[i] = Figures(text, _counted(source, label), beside, by_age, faults.get(i, ""))
    return dict(sorted(found.items()))


def _years_of_births(source: Source, every: Iterable[Figures]) -> float:
    """Dates such as 2008-2009 may be those of twelve months, so they only give a warning."""
    if given := source.options.get("years"):
        return given
    births = (x.label for x in every if Kind.BIRTHS in (x.beside or x.counted or ()))
    said = describe(heading := next(births, ""))
    if not said.years and (said.period or 1) != 1:
        caution(
            f"{source.name}: the births under {heading!r} are taken as those of one year. If they "
            f"are of {said.period:g}, give --years, and the rates will be divided by that"
        )
    return said.years or 1


def read_parity_table(data: object, options: ReadOptions) -> ParityTable:
    if any(options.get(x) is not None for x in ("unit", "per", "exposure_file")):
        raise InputError("counts of women take no unit, and they must all be in the same table")
    source = _opened(data, options)
    every, column = _each_series(source), source.context.column_of_classes
    ids = source.values.ids.drop(columns=column or [])
    of_women = {source.description.text(i) for i in every if not every[i].beside}
    if not column or len(of_women) == 1:  # and so the headings are not populations
        ids = ids.drop(columns="column", errors="ignore")
    keys, places = ids.to_numpy().tolist(), defaultdict(list)
    for i, figures in every.items():
        places[tuple(keys[i])].append(figures)
    ids = pd.DataFrame(list(places), columns=ids.columns, dtype=object)
    batch = Batch(source.name, ids, [name for name in source.key_columns if name in ids])
    return ParityTable(batch, list(places.values()), _years_of_births(source, every.values()))
