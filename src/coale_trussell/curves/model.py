"""What `fit` needs to know of a model."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..array_types import Floats
from ..messages.result_warnings import WarningMasks
from ..model.variants import OLDEST, YOUNGEST

EXACT_AGES = np.arange(YOUNGEST, OLDEST + 1.0)
MIDPOINTS = EXACT_AGES[:-1] + 0.5


def no_warnings(x: Floats, shapes: Floats) -> WarningMasks:
    return {}


@dataclass(frozen=True)
class Model:
    """A model of the age pattern of fertility that can be fitted.

    The age pattern is searched in coordinates x, one row per curve; the level is not among them.

    Attributes
    ----------
    bounds
        The name and limits of each coordinate.
    starts
        Trial points from `grid`. A search begins at the best of each region.
    shape
        From x to single-year rates at ages 10-59, for a total fertility of one.
    parameters
        From x and total fertility to the columns that are reported.
    warnings
        From x and its shape to warnings, each with a mask of the rows that it holds for.
    regions_by_year
        How many of the regions, the closest, are enough for single years. Groups get them all.
    humps
        How many curves it adds up, which widens the limits of a Poisson fit.
    name
        Its name, which `model_named` fills in.
    """

    bounds: Mapping[str, tuple[float, float]]
    starts: Floats
    shape: Callable[[Floats], Floats]
    parameters: Callable[[Floats, Floats], Mapping[str, Floats]]
    warnings: Callable[[Floats, Floats], WarningMasks] = no_warnings
    regions_by_year: int | None = None
    humps: int = 1
    name: str = ""


def columns(x: Floats) -> Floats:
    """Return the coordinates one by one, shaped to broadcast against ages."""
    return x.T[:, :, None]


def grid(*axes: ArrayLike, parts: tuple[int, ...]) -> Floats:
    """Make trial points: every combination of the axes, as (regions, points, p).

    The first axes are cut into so many equal `parts`, and each combination of parts is a region.
    """
    regions = [np.stack(np.meshgrid(*map(np.asarray, axes), indexing="ij"), axis=-1)]
    for axis, count in enumerate(parts):
        regions = [part for region in regions for part in np.split(region, count, axis)]
    return np.array(regions, float).reshape(len(regions), -1, len(axes))
