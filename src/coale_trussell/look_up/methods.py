"""The methods that find one schedule for each target, and the default's choice among them."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from ..appendix_b.stored import stored_rates, stored_table
from ..array_types import Floats, Ints
from ..observed.fit_error import relative_error
from .adjust import adjust
from .empirical import stored_regression
from .projection import project
from .target import Base, Target
from .weights import MEAN_STEP, SD_STEP, find_weights

# An average of distant rows is sound if it is this close to the empirical schedule, in per cent of
# relative error. Beyond that, its error on the HFD is twice that of the empirical schedule.
MOST_APART = 6
NO_ROWS = np.zeros(0, np.int64)
NO_WEIGHTS = np.zeros(0)


class Found(NamedTuple):
    """The shares that were found for a target, and the rows of the table that they came from."""

    method: str
    shape: Floats
    rows: Ints = NO_ROWS
    weights: Floats = NO_WEIGHTS
    distant_rows: bool = False
    is_sound: bool = True


def as_array(targets: Sequence[Target]) -> Floats:
    """Return rows of (mean, SD, R1), with NaN where R1 is not given."""
    return np.array([target[:3] for target in targets], float).reshape(-1, 3)


def average_of(method: str, rows: Ints, weights: Floats) -> Found:
    """Return the weighted average of some rows of the table."""
    shape = weights @ stored_rates()[rows]
    return Found(method, shape / shape.sum(), rows, weights)


def adjusted(targets: Sequence[Target]) -> list[Found | None]:
    """Adjust the nearest rows of the table to each target."""
    shapes, rows, solved = adjust(as_array(targets))
    weights = np.full(rows.shape[1], 1 / rows.shape[1])
    return [
        Found("adjust", shape, own_rows, weights) if is_solved else None
        for shape, own_rows, is_solved in zip(shapes, rows, solved, strict=True)
    ]


def empirical(targets: Sequence[Target], bases: Sequence[Base] = ()) -> list[Found | None]:
    """Find each target's empirical schedule or, if each has a base, its projection from that."""
    measures = as_array(targets)
    counts = np.isfinite(measures).sum(axis=1)  # 2 without R1, and 3 with it
    found: list[Found | None] = [None] * len(targets)
    for count in set(counts.tolist()):
        which = np.flatnonzero(counts == count)
        regression = stored_regression(count)
        own = measures[which, :count]
        if bases:
            starts = np.array([bases[i].shares for i in which.tolist()])
            years = np.array([bases[i].years for i in which.tolist()])
            shapes, solved = project(regression, own, starts, years)
        else:
            shapes, solved = regression.schedules(own)
        for i, shape in zip(which[solved].tolist(), shapes[solved], strict=True):
            found[i] = Found("empirical", shape)
    return found


@cache
def _cell_of_each_row() -> list[list[float]]:
    return np.column_stack([stored_table()["mean"], stored_table()["sd"]]).tolist()


def _is_distant(average: Found, target: Target) -> bool:
    """Tell whether an average has rows beyond the cells that are adjacent to its target."""
    cells = (_cell_of_each_row()[row] for row in average.rows.tolist())
    far = [abs(x - target.mean) > MEAN_STEP or abs(y - target.sd) > SD_STEP for x, y in cells]
    return bool(average.weights @ far > 1e-6)


def interpolated(targets: Sequence[Target]) -> list[Found | None]:
    """Find the average of rows that has each target's measures, and judge any of distant rows."""
    averages = [
        None if weights is None else average_of("interpolate", *weights)
        for weights in find_weights(as_array(targets))
    ]
    distant = {i: one for i, one in enumerate(averages) if one and _is_distant(one, targets[i])}
    usual = empirical([targets[i] for i in distant])
    for (i, average), other in zip(distant.items(), usual, strict=True):
        apart = relative_error(other.shape, average.shape) if other else np.inf
        averages[i] = average._replace(distant_rows=True, is_sound=bool(apart <= MOST_APART))
    return averages


def by_default(targets: Sequence[Target]) -> list[Found | None]:
    """Find a sound average of rows for each target, or else its empirical schedule."""
    with_r1 = [i for i, target in enumerate(targets) if target.r1 is not None]
    averages = zip(with_r1, interpolated([targets[i] for i in with_r1]), strict=True)
    found: dict[int, Found | None] = {i: one for i, one in averages if one and one.is_sound}
    others = [i for i in range(len(targets)) if i not in found]
    found |= zip(others, empirical([targets[i] for i in others]), strict=True)
    return [found[i] for i in range(len(targets))]
