"""What an estimator returns."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..common import Flags, Floats, Ints
from ..solve.least_squares import Minima

Columns = dict[str, ArrayLike]  # each has a value a population, or one for them all


class Estimate(NamedTuple):
    """The arrays have a row a population."""

    columns: Columns
    fitted: Floats  # the model at the observed age groups
    curves: Floats  # the model by single years, where it has them
    failed: Flags | None = None  # these get no numbers
    margin: Floats | None = None  # of 95% Wald limits to either side of the model; as `curves`

    def column(self, name: str) -> Floats:
        return np.asarray(self.columns[name])


def remarks(masks: Mapping[str, Flags]) -> list[str]:
    """The column `warning`: for each population, the texts whose mask holds for it."""
    return [
        "; ".join(text for text, holds in zip(masks, row, strict=True) if holds)
        for row in np.column_stack(list(masks.values())).tolist()
    ]


def status(found: Minima, names: Sequence[str], doubts: Mapping[str, Flags]) -> Columns:
    """The columns `converged`, `on_bound` and `warning`."""
    masks = {
        "the search did not converge": ~found.converged,
        **{f"stopped on a bound of {name}": found.on_bound[:, i] for i, name in enumerate(names)},
        **doubts,
    }
    return {
        "converged": found.converged,
        "on_bound": found.on_bound.any(axis=1),
        "warning": remarks(masks),
    }


def relative_error(observed: Floats, fitted: Floats, width: Ints | int = 1) -> Floats:
    """Schmertmann's (2003) equation 16, in per cent: misplaced births over all births."""
    return 100 * (np.abs(fitted - observed) * width).sum(axis=-1) / (observed * width).sum(axis=-1)
