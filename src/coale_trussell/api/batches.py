"""Running an estimator over a batch, and gathering what it finds."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import IO, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..common import PathName
from ..estimate.found import Found
from ..model.result import Schedule
from ..observed.batch import Batch
from ..observed.populations import Observed
from ..report.frames import a_row_each, by_age
from ..report.plots import MOST_PANELS, RATE, Curves, Panel, plot_panels
from ..report.progress import progress_bar

Data: TypeAlias = (
    "PathName | IO[bytes] | IO[str] | pd.DataFrame | Schedule | Mapping[object, object] | ArrayLike"
)
AT_ONCE = 2048  # populations


class Solved(NamedTuple):
    observed: Observed
    found: Found


def _without_failures(observed: Observed, found: Found) -> Solved:
    if found.failed is None or not found.failed.any():
        return Solved(observed, found)
    kept = np.flatnonzero(~found.failed)
    columns = {name: np.asarray(x)[kept] if np.ndim(x) else x for name, x in found.columns.items()}
    return Solved(observed.part(kept), Found(columns, found.fitted[kept], found.curves[kept]))


def solve(batch: Batch, estimator: Callable[[Observed], Found], failure: str = "") -> list[Solved]:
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
    concerned: dict[str, list[int]] = {}
    for observed, found in solved:
        for i, remarks in zip(observed.ids.index, found.column("warning").tolist(), strict=True):
            for remark in filter(None, str(remarks).split("; ")):
                concerned.setdefault(remark, []).append(i)
    for remark, populations in concerned.items():
        batch.warn(populations, remark)


def estimates_table(batch: Batch, solved: Sequence[Solved], **leading: str) -> pd.DataFrame:
    return a_row_each(batch, ((observed, leading | found.columns) for observed, found in solved))


def fitted_table(batch: Batch, solved: Sequence[Solved]) -> pd.DataFrame:
    return by_age(
        batch, ((o, {"age": o.labels, "observed": o.values, "fitted": f.fitted}) for o, f in solved)
    )


def first_ones(solved: Sequence[Solved], count: int) -> Iterator[tuple[int, int]]:
    """The part and the row of each of the source's first populations."""
    places = [
        (population, n, i)
        for n, (observed, _) in enumerate(solved)
        for i, population in enumerate(observed.ids.index[:count])
    ]
    return ((n, i) for _, n, i in sorted(places)[:count])


def panel(batch: Batch, observed: Observed, row: int, curves: Curves) -> Panel:
    return Panel(batch.name(observed.ids.index[row]), observed.part(np.array([row])), curves)


def drawing(
    batch: Batch,
    solved: Sequence[Solved],
    curves: Callable[[Observed, Found, int], Curves],
    label: str = RATE,
) -> Callable[[PathName], None]:
    """Unlike a closure, it can be pickled, so that results come back from worker processes."""
    panels = [
        panel(batch, solved[n].observed, i, curves(*solved[n], i))
        for n, i in first_ones(solved, MOST_PANELS)
    ]
    return partial(plot_panels, panels, len(batch), label)
