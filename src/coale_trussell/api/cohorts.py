"""Projecting incomplete cohorts."""

from __future__ import annotations

from functools import partial
from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from ..curves.base import EXACT_AGES
from ..estimate.fertility.cohorts import project, usable
from ..estimate.found import Found
from ..observed.populations import Observed
from ..reading.cohorts import read_cohorts
from ..reading.options import ReadOptions
from ..report.frames import by_age
from ..report.plots import Curves
from ..report.results import Estimates
from .batches import (
    Data,
    drawing,
    estimates_table,
    fitted_table,
    raise_warnings,
    solve,
)
from .gompit_standard import gompits_of


def cohort(
    data: Data,
    *,
    kind: str | None = None,
    pin_last: bool = False,
    standard: Data | None = None,
    **options: Unpack[ReadOptions],
) -> Estimates:
    """Estimate `alpha`, `beta` and `completed` fertility from a cohort's childbearing so far.

    Parameters
    ----------
    data, standard, options
        As for `fit`, with values in children a woman.
    kind
        ``"cumulative"``, at exact ages, or ``"parities"``, averaged over age groups. By default
        ages such as 20 are the first, and ages such as 20-24 the second. ``"rates"``, the default
        for a column headed so, are a cohort's rates by age, which are added up.
    pin_last
        Make the curve pass through the last point, instead of weighing all points equally.

    Returns
    -------
    `table` has a row a cohort, with five-year rates. ``details["fitted"]`` compares the data
    with the fit, and ``details["rates"]`` has single-year rates, fitted and projected.
    """
    gompits = gompits_of(standard)
    batch = read_cohorts(data, kind, options)
    batch.apply(usable)
    solved = solve(batch, partial(project, gompits=gompits, pin=pin_last))
    raise_warnings(batch, solved)
    years = int(np.isposinf(gompits).argmax())  # until the standard's last birth
    ages = EXACT_AGES[:years].astype(int)

    def rates(part: Observed, found: Found) -> dict[str, ArrayLike]:
        projected = ages + 0.5 > part.middle[-1]
        return {"age": ages, "rate": np.diff(found.curves)[:, :years], "projected": projected}

    def curves(part: Observed, found: Found, i: int) -> Curves:
        return {"fitted and projected": (EXACT_AGES[: years + 1], found.curves[i, : years + 1])}

    details = {
        "fitted": fitted_table(batch, solved),
        "rates": by_age(batch, ((one.observed, rates(*one)) for one in solved)),
    }
    plot = drawing(batch, solved, curves, "Children ever born per woman")
    return Estimates(estimates_table(batch, solved), details, plot)
