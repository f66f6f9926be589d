"""Running an estimator over a batch, and gathering what it finds."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import IO, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..common import PathName
from ..estimate.result import Estimate
from ..model.result import Schedule
from ..observed.batch import Batch
from ..observed.populations import Observed
from ..progress import progress_bar
from ..report.frames import a_row_each, by_age

Data: TypeAlias = (
    "PathName | IO[bytes] | IO[str] | pd.DataFrame | Schedule | Mapping[object, object] | ArrayLike"
)
AT_ONCE = 2048  # populations


class Solved(NamedTuple):
    observed: Observed
    found: Estimate


def _without_failures(observed: Observed, found: Estimate) -> Solved:
    if found.failed is None or not found.failed.any():
        return Solved(observed, found)
    kept = np.flatnonzero(~found.failed)
    columns = {name: np.asarray(x)[kept] if np.ndim(x) else x for name, x in found.columns.items()}
    margin = None if found.margin is None else found.margin[kept]
    rest = Estimate(columns, found.fitted[kept], found.curves[kept], margin=margin)
    return Solved(observed.part(kept), rest)


def solve(
    batch: Batch, estimator: Callable[[Observed], Estimate], failure: str = ""
) -> list[Solved]:
    """A population whose estimate fails is reported, with this cause, and dropped."""
    solved, faults = [], dict[int, str]()
    with progress_bar("populations", len(batch)) as bar:
        for part in batch.parts:
            for first in range(0, len(part), AT_ONCE):
                some = part.part(slice(first, first + AT_ONCE))
                found = estimator(some)
                if found.failed is not None:
                    faults |= dict.fromkeys(some.ids.index[found.failed].tolist(), failure)
                solved.append(_without_failures(some, found))
                bar.update(len(some))
    batch.settle([one.observed for one in solved], faults)
    return [one for one in solved if len(one.observed)]


def raise_warnings(batch: Batch, solved: Sequence[Solved]) -> None:
    """Each distinct remark of the `warning` column, once."""
    batch.warn_each(
        pair
        for observed, found in solved
        for pair in zip(observed.ids.index, found.column("warning").tolist(), strict=True)
    )


def estimates_table(batch: Batch, solved: Sequence[Solved], **leading: str | float) -> pd.DataFrame:
    return a_row_each(batch, ((observed, leading | found.columns) for observed, found in solved))


def fitted_table(batch: Batch, solved: Sequence[Solved]) -> pd.DataFrame:
    return by_age(
        batch, ((o, {"age": o.labels, "observed": o.values, "fitted": f.fitted}) for o, f in solved)
    )
