"""What an estimator returns. Every array has one row per population."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import TYPE_CHECKING, Generic, NamedTuple, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ..array_types import Flags, Floats, Ints
from ..messages.result_warnings import ResultWarning, WarningList, WarningMasks, warning_column
from ..observed.populations import Observed

if TYPE_CHECKING:  # the solver loads Numba, which reading does not need
    from ..solve.least_squares import Minima

Columns = dict[str, ArrayLike]  # each has one value per population, or one for them all


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """The result of a method for some populations.

    The columns of the main table. Populations that have `failed` get no numbers.
    """

    columns: Columns
    failed: Flags | None = None

    def column(self, name: str) -> Floats:
        """Return one column as an array."""
        return np.asarray(self.columns[name])

    @property
    def warnings(self) -> Sequence[WarningList]:
        """The warnings of each population. This is empty if there is no column `warning`."""
        return np.asarray(self.columns.get("warning", [])).tolist()

    def with_columns(self, more: Columns) -> Self:
        """Return a copy in which these columns are added or replaced."""
        return replace(self, columns=self.columns | more)

    def take(self, rows: Ints) -> Self:
        """Return the estimates of some of the populations."""
        arrays = {field.name: getattr(self, field.name) for field in fields(self)}
        kept = {name: x[rows] for name, x in arrays.items() if isinstance(x, np.ndarray)}
        columns = {
            name: np.asarray(x)[rows] if np.ndim(x) else x for name, x in self.columns.items()
        }
        return replace(self, columns=columns, **kept)


@dataclass(frozen=True, kw_only=True)
class Fit(Estimate):
    """An estimate that has fitted values.

    `fitted` is the model at the observed ages. Its 95% Wald limits, if it has any, lie `margin` to
    either side.
    """

    fitted: Floats
    margin: Floats | None = None


AnEstimate = TypeVar("AnEstimate", bound=Estimate, covariant=True)


class Solved(NamedTuple, Generic[AnEstimate]):
    """Some populations, and what was estimated for them."""

    observed: Observed
    estimate: AnEstimate


def status(minima: "Minima", names: Sequence[str], warnings: WarningMasks) -> Columns:
    """Make the columns `converged`, `on_bound` and `warning`."""
    bounds = zip(names, minima.on_bound.T, strict=True)
    masks = {
        ResultWarning("the search did not converge"): ~minima.converged,
        **{ResultWarning(f"the search stopped on a bound of {x}"): stop for x, stop in bounds},
        **warnings,
    }
    return {
        "converged": minima.converged,
        "on_bound": minima.on_bound.any(axis=1),
        "warning": warning_column(masks),
    }
