"""A census table of women by age and number of children ever born."""

from collections import defaultdict
from functools import partial

import pandas as pd

from ...common import InputError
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


def _opened(data: object, options: ReadOptions) -> Source:
    """A heading of the numbers 0, 1, 2 would pass for data, or for ages."""
    sheet, options = (
        open_sheet(data, options, partial(suitability, options=options)),
        options.copy(),
    )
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


def read_parity_table(data: object, options: ReadOptions) -> tuple[Batch, dict[int, list[Figures]]]:
    """Return the places, which have no parts yet, and the figures of each."""
    if any(options.get(x) is not None for x in ("unit", "per", "exposure_file")):
        raise InputError("counts of women take no unit, and they must all be in the same table")
    source = _opened(data, options)
    cut, column = source.values, source.context.column_of_classes
    ids, faults = cut.ids.drop(columns=column or []), dict(cut.faults)
    every = []
    for piece in cut.pieces:
        counts = counts_in(cut, piece, source.context.count_notation, faults)
        for i, columns, row in zip(piece.populations, piece.columns, counts, strict=True):
            heading = (
                "" if cut.age_column is None else as_written(cut.names[columns[0]], columns[0])
            )
            label = str(cut.ids.at[i, column]) if column else heading
            beside = _counted(source, heading) if column else None
            beside = beside if beside and beside.kind in (Kind.BIRTHS, Kind.CHILDREN) else None
            said = describe(heading if beside else label)
            by_age = dict(zip(piece.labels, row * said.scale, strict=True))
            if len(by_age) < len(row):
                faults.setdefault(
                    i, f"duplicate age under {label!r}; --id-columns may tell them apart"
                )
            years = said.years or said.period
            every.append((i, Figures(label, _counted(source, label), beside, by_age, years)))
    of_women = {source.description.text(i) for i, figures in every if not figures.beside}
    if not column or len(of_women) == 1:  # and so the headings are not populations
        ids = ids.drop(columns="column", errors="ignore")
    keys = list(map(tuple, ids.to_numpy().tolist()))
    number = {key: n for n, key in enumerate(dict.fromkeys(keys))}
    places = defaultdict(list)
    for i, figures in sorted(every, key=lambda pair: pair[0]):
        places[number[keys[i]]].append(figures._replace(fault=faults.get(i, "")))
    names = [name for name in source.key_columns if name in ids]
    ids = pd.DataFrame(list(number), columns=ids.columns, dtype=object)
    return Batch(source.name, ids, names, selected=options.get("select") is not None), places
