"""Estimates as DataFrames, led by the identifiers and in the order of the source."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..observed.batch import Batch, SomePopulations
from ..observed.identifiers import with_their_type
from .output import id_name

Parts = Iterable[tuple[SomePopulations, Mapping[str, ArrayLike]]]


def _typed(texts: list[str]) -> "pd.Series[Any]":
    values: list[Any] = list(with_their_type(texts))
    return pd.Series(values)


def with_types(table: pd.DataFrame) -> pd.DataFrame:
    """Give a table that was put together from rows the types that other results have."""
    for name in table.columns:
        if table[name].isna().all():
            table[name] = np.nan
        elif pd.api.types.infer_dtype(table[name], skipna=False) == "string":
            table[name] = _typed(table[name].tolist()).array
    return table


def identified(batch: Batch, results: pd.DataFrame) -> pd.DataFrame:
    """Put the identifiers before `results`, whose index is the population of each row."""
    results = results.sort_index(kind="stable")
    used, which = np.unique(results.index, return_inverse=True)
    ids = {}
    for name in batch.ids:
        texts = batch.ids[name].iloc[used].astype(str).tolist()
        column = _typed(texts) if all(texts) else pd.Series(texts)
        ids[id_name(str(name), set(results.columns))] = column.array.take(which)
    leading = pd.DataFrame(ids, index=range(len(results)))
    return pd.concat([leading, results.reset_index(drop=True)], axis=1)


def _with_warnings_as_text(table: pd.DataFrame) -> pd.DataFrame:
    """Join each row's records in the column `warning`, if there is one."""
    if "warning" in table:
        table["warning"] = list(map(str, table["warning"]))
    return table


def stacked(parts: Parts) -> pd.DataFrame:
    """Return one row per population, indexed by it."""
    frames = [pd.DataFrame(columns, index=part.ids.index) for part, columns in parts]
    return _with_warnings_as_text(pd.concat(frames).sort_index(kind="stable"))


def a_row_each(batch: Batch, parts: Parts) -> pd.DataFrame:
    """Make a table with one row per population, led by its identifiers."""
    return identified(batch, stacked(parts))


def in_turn(
    batch: Batch, each: Mapping[int, Mapping[str, pd.DataFrame]]
) -> dict[str, pd.DataFrame]:
    """Join the populations' own tables into one table of each name."""

    def joined(name: str) -> pd.DataFrame:
        frames = (own[name].set_axis(np.full(len(own[name]), n)) for n, own in each.items())
        return identified(batch, _with_warnings_as_text(pd.concat(frames)))

    return {name: joined(name) for name in next(iter(each.values()))}


def by_age(batch: Batch, parts: Parts) -> pd.DataFrame:
    """Make a long table, from columns that have one row per population and one value per `age`."""
    frames = []
    for part, columns in parts:
        shape = len(part), np.size(columns["age"])
        flat = {name: np.broadcast_to(x, shape).ravel() for name, x in columns.items()}
        frames.append(pd.DataFrame(flat, index=part.ids.index.repeat(shape[1])))
    return identified(batch, pd.concat(frames))
