"""Running an estimator over a batch, and reporting how each estimate ended."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..io.population import Batch, Population
from ..least_squares import Minima


def status(found: Minima, names: Sequence[str], doubts: dict[str, Any]) -> dict[str, Any]:
    """The columns `converged`, `on_bound` and `warning`."""
    masks = {
        "the search did not converge": ~found.converged,
        **{f"stopped on a bound of {name}": found.on_bound[:, i] for i, name in enumerate(names)},
        **doubts,
    }
    return {
        "converged": found.converged,
        "on_bound": found.on_bound.any(axis=1),
        "warning": [
            "; ".join(text for text, holds in zip(masks, row, strict=True) if holds)
            for row in np.column_stack(list(masks.values())).tolist()
        ],
    }


def gathered(
    batch: Batch, estimate: Callable[[list[Population]], tuple[pd.DataFrame, Any]]
) -> tuple[pd.DataFrame, Any]:
    """Estimate populations with like age groups together, and put the table's rows and the
    curves that come with them back in the populations' order."""
    tables, curves, order = [], [], []
    for positions, populations in batch.alike():
        table, some = estimate(populations)
        tables.append(table)
        curves += list(some)
        order += positions
    back = np.argsort(order)
    return pd.concat(tables).iloc[back].reset_index(drop=True), [curves[i] for i in back]


def raise_warnings(batch: Batch, column: Sequence[str]) -> None:
    """Each distinct remark of a `warning` column, once."""
    concerned: dict[str, list[Any]] = {}
    for population, remarks in zip(batch.populations, column, strict=True):
        for remark in filter(None, remarks.split("; ")):
            concerned.setdefault(remark, []).append(population.ids)
    for remark, ids in concerned.items():
        batch.warn(ids, remark)


def without_failures(
    batch: Batch, table: pd.DataFrame, curves: list[Any], failed: Any, why: str
) -> tuple[pd.DataFrame, list[Any]]:
    """Reject the populations whose estimate `failed`, so that no number is given for them."""
    for i in np.flatnonzero(failed):
        batch.reject(batch.populations[i].ids, why)
    kept = np.flatnonzero(~np.asarray(failed))
    batch.ensure_any(kept.size)
    batch.populations = [batch.populations[i] for i in kept]
    return table.iloc[kept].reset_index(drop=True), [curves[i] for i in kept]
