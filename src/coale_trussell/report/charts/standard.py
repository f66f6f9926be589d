"""The chart of `standard`: the schedules, the standard made from them, and Booth's."""

import math

import numpy as np

from ...array_types import Floats
from ...curves.model import MIDPOINTS
from ...curves.relational_gompertz import BOOTH, cumulated
from ...estimate.fertility.standard import GompertzStandard
from .parts import OBSERVED, SHARE, Chart, Mark, Panel, Trace, note_of

MOST_DRAWN = 200


def standard_chart(rates: Floats, standard: GompertzStandard) -> Chart:
    """Draw the schedules faintly, under the new standard and Booth's."""
    ages = np.append(MIDPOINTS[:45], np.nan)  # the last breaks the line
    some = rates[:: math.ceil(len(rates) / MOST_DRAWN)]
    shares = (some / some.sum(axis=1, keepdims=True))[:, :46]
    traces = [
        Trace("the schedules", np.tile(ages, len(some)), shares.ravel(), Mark.FAINT),
        Trace("Booth's standard", ages, np.diff(cumulated(BOOTH))[:46], Mark.DOTTED),
        Trace("this standard", ages, standard.shares[:46], family=OBSERVED),
    ]
    mean_age = float(standard.shares @ MIDPOINTS)
    note = note_of({"mean age": mean_age, "alpha of the schedules": standard.mean_alpha})
    title = f"Gompertz standard from {len(rates):,} schedules"
    return Chart(title, [Panel("", traces, SHARE, note=note)])
