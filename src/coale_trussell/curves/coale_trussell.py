"""The Coale-Trussell model, in Booth's `extended` variant, which is smooth in a0."""

import numpy as np

from ..array_types import Floats
from ..messages.result_warnings import ResultWarning, WarningMasks
from ..model.evaluate import unchecked_rates
from ..model.variants import VARIANTS
from .coale_mcneil import MEAN_IN_K
from .model import MIDPOINTS, Model, grid

EXTENDED = VARIANTS["extended"]
# Below this k, fits to the WPP rise in one year by over 45% of their peak, on average. The steepest
# schedule of the HFD rises by 42%.
STEEPEST_K = 0.15


def _shape(x: Floats) -> Floats:
    shapes = np.zeros((len(x), MIDPOINTS.size))
    shapes[:, : EXTENDED.ages.size] = unchecked_rates(x, EXTENDED, EXTENDED.power_from)
    return shapes


def _parameters(x: Floats, tfr: Floats) -> dict[str, Floats]:
    a0, k, m = x.T
    return {"a0": a0, "k": k, "m": m, "marriage_mean": a0 + MEAN_IN_K * k}


def _warnings(x: Floats, shapes: Floats) -> WarningMasks:
    """Warn of parameters that have no demographic meaning.

    Coale and Trussell fit Japan in 1964 closely with a mean age at marriage of 32.4.
    """
    a0, k, m = x.T
    lost = "a0, k and m have no demographic meaning"
    instead = "For parameters that describe the curve, try --model quadratic-spline"
    late = ResultWarning(f"{lost}, since marriage would come later than childbearing", instead)
    early = ResultWarning(f"{lost}, since marriage would begin before age 10", instead)
    slow = ResultWarning(
        "m is below 0, so fertility falls more slowly with age than natural fertility"
    )
    vertical = ResultWarning(
        f"k is below {STEEPEST_K}, where the 1974 table stops at 0.2, so the curve rises almost "
        "vertically, and its rates for single years in the teens are not realistic",
        "`graduate` gives single years",
    )
    return {
        late: a0 + MEAN_IN_K * k > shapes @ MIDPOINTS,
        early: a0 < 10,
        slow: m < -0.005,
        vertical: k < STEEPEST_K,
    }


MODEL = Model(
    {"a0": (EXTENDED.lowest_a0, EXTENDED.highest_a0), "k": (0.05, 10), "m": (-3, 20)},
    grid(np.linspace(0, 31, 32), np.geomspace(0.1, 10, 15), np.linspace(-0.7, 9, 20), parts=(4, 3)),
    _shape,
    _parameters,
    _warnings,
    regions_by_year=4,
)
