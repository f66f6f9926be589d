"""Estimates as DataFrames, led by the identifiers and in the order of the source."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..observed.batch import Batch
from ..observed.populations import Observed
from .output import id_name

Parts = Iterable[tuple[Observed, Mapping[str, ArrayLike]]]


def identified(batch: Batch, results: pd.DataFrame) -> pd.DataFrame:
    """`results`, whose index is each row's population. Years and codes become integers where that
    changes nothing in how they are written."""
    results = results.sort_index(kind="stable")
    used, which = np.unique(results.index, return_inverse=True)
    ids = {}
    for name in batch.ids:
        texts = batch.ids[name].iloc[used].astype(str)
        whole = pd.Series(texts.unique()).str.fullmatch(r"0|[1-9][0-9]{0,14}").all()
        column = texts.astype("int64") if whole else texts
        ids[id_name(str(name), set(results.columns))] = column.array.take(which)
    leading = pd.DataFrame(ids, index=range(len(results)))
    return pd.concat([leading, results.reset_index(drop=True)], axis=1)


def stacked(parts: Parts) -> pd.DataFrame:
    """A row a population, indexed by it."""
    frames = [pd.DataFrame(columns, index=part.ids.index) for part, columns in parts]
    return pd.concat(frames).sort_index(kind="stable")


def a_row_each(batch: Batch, parts: Parts) -> pd.DataFrame:
    return identified(batch, stacked(parts))


def in_turn(
    batch: Batch, each: Mapping[int, Mapping[str, pd.DataFrame]]
) -> dict[str, pd.DataFrame]:
    """From each population's own tables, by name, to one table of each name."""

    def joined(name: str) -> pd.DataFrame:
        frames = (own[name].set_axis(np.full(len(own[name]), n)) for n, own in each.items())
        return identified(batch, pd.concat(frames))

    return {name: joined(name) for name in next(iter(each.values()))}


def by_age(batch: Batch, parts: Parts) -> pd.DataFrame:
    """A long table, from columns that have a row a population and a value an `age`."""
    frames = []
    for part, columns in parts:
        shape = len(part), np.size(columns["age"])
        flat = {name: np.broadcast_to(x, shape).ravel() for name, x in columns.items()}
        frames.append(pd.DataFrame(flat, index=part.ids.index.repeat(shape[1])))
    return identified(batch, pd.concat(frames))
