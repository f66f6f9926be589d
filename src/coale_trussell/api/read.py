"""What a source holds, before any model is fitted."""

from __future__ import annotations

from typing import Unpack

import pandas as pd
from numpy.typing import ArrayLike

from ..common import choose
from ..estimate.fertility.summary import measurable, measures_of
from ..observed.populations import Observed
from ..reading.meaning.fertility import account_of_cells, read_fertility
from ..reading.options import ReadOptions
from ..report.frames import a_row_each, by_age
from .batches import Data


def read(
    data: Data, *, tfr: float | None = None, show: str = "rates", **options: Unpack[ReadOptions]
) -> pd.DataFrame:
    """Fertility rates as `fit` would understand them, in a tidy table.

    Parameters
    ----------
    data, tfr
        As for `fit`.
    show
        ``"cells"`` lists the ranges of the source instead, with the `role` that each was given,
        and the `rule` and `reason` for it.
    options
        Each overrides a guess; docs/input.md has them all. For a table: `header_row`,
        `age_column`, `value_column`, `births_column`, `exposure_column`, `id_columns`,
        `exposure_file`, `sheet`, `range`, `encoding` and `decimal`. For an array: `ages` and
        `exposure`. For either: `unit`, `per`, `years`, `missing`, `width` and `select`.

    Returns
    -------
    The identifying columns, ``age`` and ``rate``, in births per woman a year; and ``births`` and
    ``exposure`` where the source has counts.
    """
    choose("show", show, ("rates", "cells"))
    if show == "cells":
        return account_of_cells(data, options)
    batch = read_fertility(data, options, tfr=tfr, as_it_is=tfr is None)

    def columns(part: Observed) -> dict[str, ArrayLike]:
        rates: dict[str, ArrayLike] = {"age": part.labels, "rate": part.values}
        if part.exposure is None or tfr is not None:
            return rates
        return rates | {"births": part.origin.figures, "exposure": part.exposure}

    return by_age(batch, ((part, columns(part)) for part in batch.parts))


def summarize(data: Data, **options: Unpack[ReadOptions]) -> pd.DataFrame:
    """`mean`, `sd`, `r1` and `tfr` of observed rates, a row a population: what `lookup` takes.

    `data` and `options` are as for `fit`.
    """
    batch = read_fertility(data, options)
    batch.apply(measurable)
    return a_row_each(batch, ((part, measures_of(part)) for part in batch.parts))
