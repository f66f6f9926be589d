"""The chart of `parities`: the schedules, and their cumulative fertility against the parities."""

from collections.abc import Mapping, Sequence

import numpy as np

from ...model.result import Schedule
from ..schedule_tables import PARITIES_TITLE
from .parts import CHILDREN, OBSERVED, RATE, Chart, Mark, Panel, Trace, note_of
from .schedule import schedule_curve


def parities_chart(observed: Sequence[float], named: Mapping[str, Schedule]) -> Chart:
    """Schedules, and their cumulative fertility against the parities of 15-19 to 25-29."""
    rates = [
        schedule_curve(
            f"{name}: {note_of({'a0': one.a0, 'k': one.k, 'tfr': one.tfr})}", one
        )._replace(family=name)
        for name, one in named.items()
    ]
    children = [
        Trace(name, one.ages.astype(float) + 1, one.rates.cumsum()) for name, one in named.items()
    ]
    middles = np.array([17.5, 22.5, 27.5])
    parities = Trace("observed average parity", middles, np.array(observed), Mark.POINTS, OBSERVED)
    panels = [Panel("", rates, RATE), Panel("", [*children, parities], CHILDREN)]
    return Chart(PARITIES_TITLE, panels)
