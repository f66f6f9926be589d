"""The parities and the rates that `pf` needs, from one table or from two."""

from collections.abc import Callable
from typing import NamedTuple, cast

import numpy as np
import pandas as pd

from ...array_types import Floats, Ints
from ...messages.errors import InputError, taking_only
from ...messages.notes import note, some_of
from ...observed.ages import EDGES
from ...observed.batch import Batch
from ...observed.outliers import warn_of_falling_parities
from ...observed.populations import Observed
from ..checks.sexes import refuse_only_ever_married
from ..options import ReadOptions
from ..sources.sheet import Sheet
from ..tidy.exposure import partners_in_another_file
from ..tidy.source import Source
from ..words.numbers import to_number
from .fertility import Rates, read_rates
from .indirect import beside_rates, parities_alone, read_with_parities
from .other_tables import TableOfWomen
from .parities import read_parities

RECALL_YEARS = "recall_years"  # the column that says of how many years' births yearly rates are
# With a second file, these options are of that file alone.
_OF_THE_RATES = "unit per years value_column births_column exposure_column exposure_file"
_OF_BOTH = "encoding decimal missing width"
_OF_THE_FIRST = f"{_OF_BOTH} sheet range age_column id_columns"


class OwnTable(NamedTuple):
    """A table of mean parities and any yearly rates, with the options that read it."""

    sheet: Sheet
    options: ReadOptions


# This turns a table of women by their children into one of mean parities.
Averager = Callable[[Sheet, ReadOptions], OwnTable]


class Censuses(NamedTuple):
    """The rates of each census, with its average parities as their second measure.

    Attributes
    ----------
    years
        The span of each population's births.
    without_rates
        The censuses that have only parities. Their rates are zeros.
    known
        The identifiers of the source's populations, whether or not they were selected.
    """

    batch: Batch
    years: Floats
    without_rates: frozenset[int]
    known: pd.DataFrame


def _known(source: Source) -> pd.DataFrame:
    ids = pd.concat([source.ids, source.sample.ids])
    return ids.drop_duplicates().reset_index(drop=True)


def _years_recalled(rates: Rates) -> Floats:
    """Return the span of each population's births, which `mean-parities` passes on in a column."""
    ids, source = rates.batch.ids, rates.batch.source
    if RECALL_YEARS not in ids:
        return rates.years
    if (rates.years != 1).any():
        raise InputError(f"{source}: the rates beside {RECALL_YEARS} are yearly; leave out --years")
    years = np.array([to_number(text) or np.nan for text in ids[RECALL_YEARS]])
    if not ((years > 0) & (years < 100)).all():
        raise InputError(f"{source}: every cell of {RECALL_YEARS} must be a number of years")
    return years


def read_one_table(
    data: object,
    column: str | int | None,
    options: ReadOptions,
    of_censuses: bool,
    averaged: Averager,
) -> Censuses:
    """Read a table that has parities and rates. If it is `of_censuses`, some may have no rates."""
    try:
        source, rates = read_with_parities(data, column, options, of_censuses=of_censuses)
    except TableOfWomen as table:
        if not table.has_births:
            raise InputError(
                f"{table}. If the births are in another file, give --rates-file"
            ) from None
        sheet, stated = averaged(table.sheet, options)
        source, rates = read_with_parities(sheet, None, stated, of_censuses=of_censuses)
    batch = rates.batch
    if source.known_to_be_empty:
        alone = parities_alone(source)
        batch.settle([*batch.parts, *alone.parts], alone.errors)
    years = _years_recalled(rates)
    return Censuses(batch, years, source.known_to_be_empty, _known(source))


def _in_seven_groups(part: Observed) -> Observed:
    part = part.require_ages(EDGES[0], EDGES[-1], "the P/F ratio")
    return part.merged(EDGES[:-1], EDGES[1:])


def _rates_of(file: object, options: ReadOptions) -> tuple[Rates, Floats]:
    """Read the second file. Return a row of seven rates for each population, or of NaN."""
    with taking_only(**{name: name for name in f"{_OF_THE_RATES} {_OF_BOTH}".split()}):
        source, rates = read_rates(file, options)
    rates.batch.apply(Observed.require_exposure)
    rates.announce(source)
    refuse_only_ever_married(source.context, source.women or source.texts)
    rates.require_a_level()
    rates.batch.apply(_in_seven_groups)
    values = np.full((len(rates.batch.ids) + 1, len(EDGES) - 1), np.nan)  # the last is for none
    for part in rates.batch.parts:
        values[part.ids.index] = part.values
    return rates, values


def _note_unused_rates(parities: Batch, rates: Batch, partner: Ints) -> None:
    unused = sorted(rates.in_use - set(partner))
    if unused and not parities.selected:
        names = some_of([rates.name(i) for i in unused], 5, "; ")
        note(f"{rates.source}: left out {names}, for which {parities.source} has no parities")


def read_two_tables(
    data: object,
    file: object,
    column: str | int | None,
    options: ReadOptions,
    of_censuses: bool,
    averaged: Averager,
) -> Censuses:
    """Read the parities from `data` and the rates from `file`, and join them."""
    of_the_rates = {name: x for name, x in options.items() if name in _OF_THE_RATES.split()}
    own = cast(ReadOptions, {name: x for name, x in options.items() if name not in of_the_rates})
    of_the_rates |= {name: options.get(name) for name in _OF_BOTH.split()}
    ages = EDGES[0], EDGES[-1]
    try:
        with taking_only(value_column="parity_column", **{x: x for x in _OF_THE_FIRST.split()}):
            source, batch = read_parities(data, column, own, ages)
    except TableOfWomen as table:
        sheet, stated = averaged(table.sheet, own)
        source, batch = read_parities(sheet, None, stated, ages)
        batch.selected = own.get("select") is not None
    rates, values = _rates_of(file, cast(ReadOptions, of_the_rates))
    partner = partners_in_another_file(batch.ids, rates.batch.ids, rates.batch.source, "rates")
    _note_unused_rates(batch, rates.batch, partner)
    values = values[partner]
    lacks_rates = np.isnan(values[:, 0])
    is_absent = partner < 0

    def with_rates(born: Observed) -> Observed:
        rows = born.ids.index
        is_refused = lacks_rates[rows] & ~(is_absent[rows] & of_censuses)
        born.refuse(is_refused, f"no rates in {rates.batch.source} go with these parities")
        return beside_rates(born, np.nan_to_num(values[rows]))

    batch.apply(with_rates)
    warn_of_falling_parities(batch)
    without_rates = frozenset(np.flatnonzero(is_absent & of_censuses).tolist())
    years = _years_recalled(rates)[partner]
    return Censuses(batch, years, without_rates, _known(source))
