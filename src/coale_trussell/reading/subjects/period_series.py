"""Period rates by single years of age, as a series of calendar years for each place."""

from itertools import pairwise
from typing import NamedTuple

import pandas as pd

from ...messages.errors import InputError
from ...observed.batch import Batch
from ...observed.over_time import series_in
from ...observed.populations import Observed, Quantity
from ..layout.ages import the_one_column
from ..options import ReadOptions
from ..sources.grid import Column
from ..words.description import describe
from ..words.numbers import is_year
from .fertility import read_fertility


class PeriodRates(NamedTuple):
    """The period rates of one place.

    `rates` has one row per year, in order and indexed by population, and one column per age.
    """

    ids: pd.DataFrame
    years: list[int]
    rates: pd.DataFrame

    def require_every_year(self) -> None:
        """Refuse a series that lacks a year, or repeats one."""
        for before, year in pairwise(self.years):
            if year != before + 1:
                raise InputError(
                    f"the years must follow each other, once each, and do not at {year}"
                )


def _by_single_years(part: Observed) -> Observed:
    if part.quantity is Quantity.SHARES:
        raise InputError("cohorts need rates, and these are shares")
    if not part.covers_childbearing or part.between(15, 45).start.size < 30:
        raise InputError(
            "this method needs single years of age from 15 to 44; `graduate` makes them"
        )
    return part


def _year_column(batch: Batch) -> str:
    """Find the identifier that holds the calendar year."""
    dated = [
        x
        for x in batch.ids.columns
        if batch.ids[x].map(is_year).all() and not describe(x).is_cohort
    ]
    if not dated:
        raise InputError(f"{batch.source}: this method needs period rates, with a column of years")
    columns = {name: Column.of_cells(batch.ids[name].tolist()) for name in dated}
    return the_one_column(
        columns,
        lambda name: (
            describe(name).is_year,
            name in batch.key_columns,
            batch.ids[name].nunique(),
        ),
        "be the year of the rates; leave one out of --id-columns",
        batch.source,
    )


def columns_of_places(batch: Batch, ids: pd.DataFrame, time: str) -> list[str]:
    """Return the key columns that tell apart the populations of one time."""
    others = [name for name in batch.key_columns if name != time]
    return [name for name in others if ids.groupby(time)[name].nunique().max() > 1]


def read_periods(data: object, options: ReadOptions) -> tuple[Batch, list[str], list[PeriodRates]]:
    """Return the batch of years, the columns that name a place, and the places.

    A year of age that a population lacks has a rate of 0.
    """
    batch = read_fertility(data, options)
    batch.apply(_by_single_years)
    frames = [
        pd.DataFrame(p.values.repeat(p.width, axis=1), p.ids.index, range(p.start[0], p.end[-1]))
        for p in batch.parts
    ]
    rates = pd.concat(frames).sort_index().sort_index(axis=1).fillna(0)
    year = _year_column(batch)
    ids = batch.ids.loc[rates.index]
    names = columns_of_places(batch, ids, year)
    groups, constant = series_in(ids, names, year)
    places = []
    for group in groups:
        years = group[year].astype(int).sort_values()
        places.append(PeriodRates(group[constant][:1], years.tolist(), rates.loc[years.index]))
    return batch, names, places
