"""A projection that starts from an observed schedule, its base.

    f0(a) = E(u)(a) * (b(a) / E(u0)(a)) ^ exp(-h / 20)

b is the base, u0 its measures, and E(u) the empirical schedule for the measures u of a target that
is h years later. So what is peculiar to the base fades with time. f0 is then adjusted to the
target, as in adjust.py. At h = 0 and u = u0, the result is b.
"""

import numpy as np

from ..array_types import Flags, Floats
from ..model.measures import mean_and_sd, r1
from .adjust import meet_targets
from .empirical import LEAST_SHARE, Regression

FADING = 20  # years; on the HFD, anything from 15 to 30 does about as well


def weight_of_base(years: Floats | float) -> Floats:
    """Return the power to which the base's peculiarities are kept, so many years after it."""
    return np.exp(-np.asarray(years) / FADING)


def project(
    regression: Regression, targets: Floats, bases: Floats, years: Floats
) -> tuple[Floats, Flags]:
    """Return the shares for each target, and whether they are a fertility schedule.

    A target is (mean, SD, R1) or (mean, SD), as suits the `regression`. Each has a row of `bases`,
    with shares at ages 12-49, and lies so many `years` after it.
    """
    measures_of_bases = np.column_stack([*mean_and_sd(bases), r1(bases)])[:, : targets.shape[1]]
    usual_then, has_a_start = regression.schedules(measures_of_bases)
    usual_now, has_an_end = regression.schedules(targets)
    peculiarity = (bases + LEAST_SHARE) / (usual_then + LEAST_SHARE)
    start = usual_now * peculiarity ** weight_of_base(years)[:, None]
    shares, solved = meet_targets(start, targets)
    return shares, solved & has_a_start & has_an_end
