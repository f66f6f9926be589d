"""Seeing what a source holds, before any model is fitted."""

from __future__ import annotations

from typing import Unpack

import pandas as pd
from numpy.typing import ArrayLike

from ..arguments import check_choice
from ..choices import Shown
from ..estimate.fertility.summary import measurable, measures_of
from ..messages.notes import layout_is_wanted
from ..observed.populations import Observed
from ..reading.options import ReadOptions
from ..reading.reader import account_of_cells
from ..reading.subjects.fertility import read_fertility
from ..report.frames import a_row_each, by_age
from .batches import Data
from .kept_notes import keeps_notes


@keeps_notes
def read(
    data: Data, *, tfr: float | None = None, show: Shown = "rates", **options: Unpack[ReadOptions]
) -> pd.DataFrame:
    """Read fertility rates into a tidy table, as every other function would understand them.

    The layout and the unit are guessed and checked. Each of the options overrides a guess, and
    every function that reads data takes them. A column is named by its heading, by its place from
    1, by "FIRST..LAST" or by a pattern such as "ASFR*".

    Parameters
    ----------
    data : path, file, DataFrame, Series, array or result
        A text file, a workbook, or an R, Stata or Parquet file; a DataFrame or a dict of columns,
        laid out as a file would be; a Series indexed by age; an array with `ages`; or any result
        that holds rates, such as a `Schedule`, a list of them, or what `graduate` returns.
    tfr : float, optional
        Scale every population to this total fertility.
    show : {"rates", "cells"}, default "rates"
        Return the rates, or else the role that each row and column of the source was given.
    **options
        Any of the other parameters below.

    Other Parameters
    ----------------
    select : str, int or list
        The populations to keep, such as "AUT,NLD" or "Year=1990..2000".
    unit : {"per-woman", "per-hundred", "per-thousand", "percent", "share"}
        The unit of the figures. The last two are shares of all births.
    per : float
        The number of women that the rates are for, such as 10000.
    years : float
        The number of years over which the births were counted.
    width : {1, 5}
        The width in years of ages that are written like 15, 20, 25.
    missing : str or list
        Further marks of a missing value, such as "np" or -99.
    ages : iterable
        For an array, the ages of its last axis, such as ``range(15, 50, 5)``.
    exposure : array_like
        For an array of births, the numbers of women or their person-years.
    sheet : str or int
        The sheet of a workbook, or the data frame of an R file, by name or by its place from 0.
    range : str
        The cells to read, such as "A5:Q200".
    header_row : int or str
        The row or rows of the heading, such as 3 or "6-9"; or 0 if there is none.
    age_column, value_column, births_column, exposure_column : str, int or list
        The columns of the ages, the rates, the births and the exposure.
    id_columns : str, int or list
        The columns that tell the populations apart.
    exposure_file : path, file or DataFrame
        A second table with the exposure, which is joined on the identifiers and the ages.
    decimal : {".", ","}
        The decimal mark.
    encoding : str
        The encoding of a text file, such as "cp1252". It is UTF-8 by default.

    Returns
    -------
    DataFrame
        The identifiers, `age`, and `rate` in births per woman per year; also `births` and
        `exposure` for populations that have counts. With ``show="cells"``: the `kind` of each
        `range`, its `role`, and the `rule` and `reason` for that role. ``attrs["notes"]`` says
        how the data were understood, as it does on every DataFrame that comes of reading data.

    Raises
    ------
    InputError
        If the data cannot be used. The message names the cause and the place.

    Warns
    -----
    ModelWarning
        If the figures look odd.
    SkippedWarning
        If some populations cannot be used. They are left out, and the others go on.

    See Also
    --------
    summarize : Measure the mean, SD and R1 of observed rates.

    Examples
    --------
    >>> import coale_trussell as ct
    >>> ct.read({"age": ["15-19", "20-24", "25-29"], "births per 1000 women": [40, 150, 160]})
         age  rate
    0  15-19  0.04
    1  20-24  0.15
    2  25-29  0.16
    """
    check_choice("show", show, Shown)
    if show == "cells":
        return account_of_cells(data, options)
    layout_is_wanted.set(True)
    batch = read_fertility(data, options, tfr=tfr, as_it_is=tfr is None, blank_ends=tfr is None)

    def columns(part: Observed) -> dict[str, ArrayLike]:
        rates: dict[str, ArrayLike] = {"age": part.labels, "rate": part.values}
        if part.exposure is None or tfr is not None:
            return rates
        return rates | {"births": part.origin.figures, "exposure": part.exposure}

    return by_age(batch, ((part, columns(part)) for part in batch.parts))


@keeps_notes
def summarize(data: Data, **options: Unpack[ReadOptions]) -> pd.DataFrame:
    """Measure observed rates, to get the three figures that `lookup` takes, and their level.

    Parameters
    ----------
    data : path, file, DataFrame, Series, array or result
        The rates of one or many populations, for ages 15-44 at least. See `read`.
    **options
        How to read the data. See `read`.

    Returns
    -------
    DataFrame
        One row per population: the identifiers; the `mean` age of childbearing; its `sd`, with
        Sheppard's correction; `r1`, which is fertility at 15-19 divided by that at 20-24; and
        `tfr`.

    Raises
    ------
    InputError
        If the data or an argument cannot be used. The message names the cause and the place.

    Warns
    -----
    ModelWarning
        If the figures look odd, or a result needs care.
    SkippedWarning
        If some populations cannot be used. They are left out, and the others go on.

    See Also
    --------
    read : See how the data are understood.
    lookup : Find one schedule from its mean, SD and R1.

    References
    ----------
    Coale and Trussell (1974), Population Index 40(2), 185-258.

    Examples
    --------
    >>> import coale_trussell as ct
    >>> ct.summarize([40, 160, 160, 100, 50, 10, 0], ages=range(15, 50, 5))[["r1", "tfr"]]
         r1  tfr
    0  0.25  2.6
    """
    batch = read_fertility(data, options)
    batch.apply(measurable)
    return a_row_each(batch, ((part, measures_of(part)) for part in batch.parts))
