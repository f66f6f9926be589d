"""The total fertility of the rates that stand beside a table's parities."""

import io
from collections.abc import Callable

import numpy as np

from ..common import Floats, InputError, ModelWarning, quietly
from ..observed.batch import Batch
from ..reading.layout.subject import FERTILITY
from ..reading.meaning.evidence import totals_of
from ..reading.meaning.exposure import partners
from ..reading.meaning.reader import open_source
from ..reading.options import ReadOptions
from ..reading.sources.files import joined, name_of, read_chunks
from ..reading.sources.opening import is_file
from ..reading.subjects.fertility import rates_of
from ..reading.words.description import Measure


def readable_twice(data: object, options: ReadOptions) -> Callable[[], object]:
    """A stream can be read only once, so its bytes are kept."""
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


def tfr_of_rates(data: object, options: ReadOptions, parities: Batch) -> Floats | None:
    """Return a total for each population of `parities`, with NaN for those whose rates lack some of
    ages 15-44. Return None if the table has no rates that can be read."""
    options = options | {"value_column": None, "births_column": None}
    try:
        with quietly():
            source = open_source(data, options, FERTILITY)
        if not source.said.mentions(Measure.RATE, Measure.EVENTS) or source.said.parity:
            return None
        with quietly(but=ModelWarning):
            rates = rates_of(source)
        own = partners(parities.ids, rates.batch.ids, source.name)
    except InputError:
        return None
    totals = totals_of(rates.batch.parts, len(rates.batch.ids))
    found = np.append(np.where(totals.whole & (totals.tfr > 0), totals.tfr, np.nan), np.nan)[own]
    return None if rates.are_shares or source.of_wives or np.isnan(found).all() else found
