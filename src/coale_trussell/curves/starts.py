"""The trial points from which a search begins."""

import numpy as np
from numpy.typing import ArrayLike

from ..common import Floats


def grid(*axes: ArrayLike, parts: tuple[int, ...]) -> Floats:
    """Every combination of the axes, as (regions, points, p). The first axes are cut into so
    many equal `parts`, and each combination of parts is a region."""
    regions = [np.stack(np.meshgrid(*map(np.asarray, axes), indexing="ij"), axis=-1)]
    for axis, count in enumerate(parts):
        regions = [part for region in regions for part in np.split(region, count, axis)]
    return np.array(regions, float).reshape(len(regions), -1, len(axes))
