"""Cohorts from a source of period rates."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from ...api.batches import Data, Solved, estimates_table, raise_warnings
from ...common import InputError
from ...estimate.fertility.completion import MEASURED_ERRORS, TREND_YEARS, complete
from ...estimate.result import Columns, Estimate
from ...observed.batch import Batch, series_in
from ...observed.populations import Observed, Quantity
from ...report.charts.parts import (
    MOST_PANELS,
    OBSERVED,
    Chart,
    Mark,
    Panel,
    Trace,
    continued,
    note_of,
)
from ...report.frames import by_age
from ...report.results import Estimates, results
from ..numbers import is_year
from ..options import ReadOptions
from ..vocabulary import says
from .fertility import read_fertility


def _by_single_years(part: Observed) -> Observed:
    if part.quantity is Quantity.SHARES:
        raise InputError("cohorts need rates, and these are shares")
    if part.start[0] > 15 or part.end[-1] < 45 or part.between(15, 45).start.size < 30:
        raise InputError(
            "this method needs single years of age from 15 to 44; `graduate` makes them"
        )
    return part


def _year_column(batch: Batch) -> str:
    dated = [
        x for x in batch.ids.columns if batch.ids[x].map(is_year).all() and not says(x, "cohort")
    ]
    if not dated:
        raise InputError(f"{batch.source}: this method needs period rates, with a column of years")
    return max(dated, key=lambda name: (says(name, "year"), batch.ids[name].nunique()))


def _period_rates(batch: Batch) -> pd.DataFrame:
    """A row for each population and a column for each year of age; one that it lacks is 0."""
    frames = [
        pd.DataFrame(p.values.repeat(p.width, axis=1), p.ids.index, range(p.start[0], p.end[-1]))
        for p in batch.parts
    ]
    return pd.concat(frames).sort_index().sort_index(axis=1).fillna(0)


def _warning(method: str, last_age: int) -> str:
    for age, error in MEASURED_ERRORS[method].items():
        if last_age <= age:
            return (
                f"the data end by age {age}: on HFD cohorts cut there, method {method} was off by "
                f"{error}% on average"
            )
    return ""


def _completed(ids: pd.DataFrame, rates: pd.DataFrame, years: list[int], method: str) -> Solved:
    """One place's cohorts. `ids` has its identifiers."""
    if years != list(range(years[0], years[-1] + 1)):
        odd = next(b for a, b in pairwise(years) if b != a + 1)
        raise InputError(f"the years must follow each other, once each, and do not at {odd}")
    if len(years) < (needed := TREND_YEARS if method == "trend" else 2):
        raise InputError(f"method {method} needs {needed} years, and there are {len(years)}")
    ages = rates.columns.to_numpy(int)
    cohort, values, seen = complete(rates.to_numpy(), years[0], ages, method)
    last_age = ages[0] + seen.sum(axis=1)
    names = ids.iloc[[0] * len(cohort)].assign(cohort=cohort.astype(str))
    columns: Columns = {
        "method": method,
        "observed": (values * seen).sum(axis=1),
        "completed": values.sum(axis=1),
        "last_age": last_age,
        "warning": [_warning(method, age) for age in last_age],
    }
    part = Observed.made(names, np.append(ages, ages[-1] + 1), values, Quantity.RATES)
    return Solved(part, Estimate(columns, values, values))


def _chart(cohorts: Batch, solved: list[Solved], method: str) -> Chart:
    """A panel for each place, with its cohorts along the axis."""
    panels = []
    for part, found in solved[:MOST_PANELS]:
        born, completed = part.ids["cohort"].to_numpy(float), found.column("completed")
        finished = born[found.column("last_age") >= min(part.end[-1], 50)].max(initial=0)
        traces = continued("completed", born, completed, finished)
        traces.append(
            Trace("observed so far", born, found.column("observed"), Mark.DOTTED, OBSERVED)
        )
        name = cohorts.name(part.ids.index[0]).rpartition(" ")[0]
        note = f"cohort {born[-1]:.0f}: {note_of({'completed': completed[-1]})}"
        panels.append(Panel(name, traces, "Children per woman", "Year of birth", note))
    return Chart(f"Cohorts completed by method {method}", panels, len(solved), len(panels))


def completed_cohorts(data: Data, method: str, options: ReadOptions) -> Estimates:
    batch = read_fertility(data, options)
    batch.apply(_by_single_years)
    year, rates = _year_column(batch), _period_rates(batch)
    ids = batch.ids.loc[rates.index]
    places = [
        name
        for name in batch.key_columns
        if name != year and ids.groupby(year)[name].nunique().max() > 1
    ]
    groups, constant = series_in(ids, places, year)
    solved, faults, count = [], {}, 0
    for group in groups:
        years = group[year].astype(int).sort_values()
        try:
            part, found = _completed(
                group[constant], rates.loc[years.index], years.tolist(), method
            )
        except InputError as error:
            faults[int(years.index[0])] = str(error)
            continue
        solved.append(
            Solved(replace(part, ids=part.ids.set_axis(count + np.arange(len(part)))), found)
        )
        count += len(part)
    parts = [one.observed for one in solved]
    batch.settle(parts, faults)
    cohorts = Batch(batch.source, pd.concat(part.ids for part in parts), [*places, "cohort"], parts)
    raise_warnings(cohorts, solved)
    by_year = (
        (
            p,
            {
                "age": p.start,
                "rate": p.values,
                "projected": p.start >= x.column("last_age")[:, None],
            },
        )
        for p, x in solved
    )
    details = {"rates": by_age(cohorts, by_year)}
    return results(estimates_table(cohorts, solved), details, _chart(cohorts, solved, method))
