"""The total fertility of the rates that stand beside a table's parities."""

import io
from collections.abc import Callable

import numpy as np

from ...common import Floats, InputError, ModelWarning, quietly
from ...observed.batch import Batch
from ..checks.evidence import totals_of
from ..checks.exposure import partners
from ..layout.subject import FERTILITY
from ..options import ReadOptions
from ..reader import open_source
from ..sources.files import joined, name_of, read_chunks
from ..sources.opening import is_file
from ..tidy.source import Source
from ..words.description import Measure
from .fertility import rates_of


def readable_twice(data: object, options: ReadOptions) -> Callable[[], object]:
    """Return a function that gives the data afresh each time.

    A stream can be read only once, so its bytes are kept.
    """
    if not is_file(data) or not (data == "-" or hasattr(data, "read")):
        return lambda: data
    name = name_of(data)
    content = joined(read_chunks(data), name).getvalue()
    if isinstance(data, io.TextIOBase):
        options["encoding"] = "utf-8"

    def copy() -> io.BytesIO:
        stream = io.BytesIO(content)
        stream.name = name
        return stream

    return copy


def source_of_rates(data: object, options: ReadOptions) -> Source | None:
    """Open the rates or the births of a table of parities, if it has any."""
    options = options | {"value_column": None, "births_column": None}
    try:
        with quietly():
            source = open_source(data, options, FERTILITY)
    except InputError:
        return None
    are_rates = (
        source.heading_info.mentions(Measure.RATE, Measure.EVENTS)
        and not source.heading_info.parity
    )
    return source if are_rates and not source.of_wives else None


def columns_read(source: Source | None) -> frozenset[str]:
    """Name the columns that the rates are read from."""
    cuts = source.cuts.values() if source else ()
    return frozenset(
        cut.names[i] for cut in cuts for piece in cut.pieces for i in np.unique(piece.columns)
    )


def tfr_of_rates(source: Source, parities: Batch) -> Floats | None:
    """Return the total fertility of each population of `parities`, or None if there is none.

    It is NaN for a population whose rates lack some of ages 15-44.
    """
    try:
        with quietly(but=ModelWarning):
            rates = rates_of(source)
        own = partners(parities.ids, rates.batch.ids, source.name)
    except InputError:
        return None
    totals = totals_of(rates.batch.parts, len(rates.batch.ids))
    found = np.append(np.where(totals.whole & (totals.tfr > 0), totals.tfr, np.nan), np.nan)[own]
    return None if rates.are_shares or np.isnan(found).all() else found
