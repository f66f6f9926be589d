"""What the functions share that estimate from a batch of populations."""

from collections.abc import Callable, Mapping, Sequence
from typing import IO, TypeAlias, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..estimate.result import Estimate, Fit, Solved
from ..messages.notes import note
from ..messages.progress import progress_bar
from ..model.schedule import Schedule
from ..observed.batch import Batch
from ..observed.fit_error import FEW_BIRTHS, have_few_births
from ..observed.populations import Observed
from ..paths import PathName
from ..report.frames import a_row_each, by_age
from ..report.results import Estimates

Data: TypeAlias = (
    PathName
    | IO[bytes]
    | IO[str]
    | pd.DataFrame
    | Estimates
    | Schedule
    | Sequence[Schedule]
    | Mapping[object, object]
    | ArrayLike
)
AnEstimate = TypeVar("AnEstimate", bound=Estimate)
AT_ONCE = 2048  # populations


def solve(
    batch: Batch, estimator: Callable[[Observed], AnEstimate], failure: str = ""
) -> list[Solved[AnEstimate]]:
    """Run an estimator.

    A population for which it fails is reported, with this cause, and dropped.
    """
    solved = []
    errors = dict[int, str]()
    with progress_bar("populations", len(batch)) as bar:
        for part in batch.parts:
            for first in range(0, len(part), AT_ONCE):
                some = part.part(slice(first, first + AT_ONCE))
                estimate = estimator(some)
                bar.update(len(some))
                if estimate.failed is not None and estimate.failed.any():
                    errors |= dict.fromkeys(some.ids.index[estimate.failed].tolist(), failure)
                    kept = np.flatnonzero(~estimate.failed)
                    some, estimate = some.part(kept), estimate.take(kept)
                solved.append(Solved(some, estimate))
    batch.settle([one.observed for one in solved], errors)
    return [one for one in solved if len(one.observed)]


def raise_warnings(batch: Batch, solved: Sequence[Solved[Estimate]]) -> None:
    """Warn once of each kind of warning in the column `warning`, if there is such a column."""
    batch.warn_each(
        (population, warning)
        for observed, estimate in solved
        for population, own in zip(observed.ids.index, estimate.warnings, strict=False)
        for warning in own.each
    )


def estimates_table(
    batch: Batch, solved: Sequence[Solved[Estimate]], **leading: str | float
) -> pd.DataFrame:
    """Make the main table: a row for each population, with any `leading` columns first."""
    return a_row_each(batch, ((part, leading | estimate.columns) for part, estimate in solved))


def fitted_table(batch: Batch, solved: Sequence[Solved[Fit]]) -> pd.DataFrame:
    """Make the table of observed and fitted values, with a row for each population and age."""
    return by_age(
        batch,
        (
            (part, {"age": part.labels, "observed": part.values, "fitted": fit.fitted})
            for part, fit in solved
        ),
    )


def note_any_widening(batch: Batch, solved: Sequence[Solved[Estimate]]) -> None:
    """Say for how many populations the column `dispersion` has widened the errors and limits."""
    if count := sum(np.greater(x.columns.get("dispersion", 1), 1).sum() for _, x in solved):
        whose = f" of {count:,} population(s)" if len(batch) > 1 else ""
        note(
            f"{batch.source}: the counts{whose} differ from the model by more than chance, so the "
            "variances were multiplied by the column dispersion"
        )


def have_a_small_population(batch: Batch) -> bool:
    """Tell whether a run's counts need Poisson likelihood, and say so if they do."""
    if is_small := any(have_few_births(part).any() for part in batch.parts):
        note(
            f"{batch.source}: a population has under {FEW_BIRTHS} births, for which least squares "
            "gives too low a total, so the counts were fitted by Poisson likelihood"
        )
    return is_small
