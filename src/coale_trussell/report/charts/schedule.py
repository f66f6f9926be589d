"""The charts of model schedules, and of those that are looked up."""

from collections.abc import Mapping, Sequence

import numpy as np

from ...model.result import Schedule
from ..schedule_tables import MODEL_TITLE, PARITIES_TITLE
from .parts import CHILDREN, OBSERVED, RATE, SHARE, Chart, Mark, Panel, Trace, note_of


def _curve(label: str, schedule: Schedule) -> Trace:
    return Trace(label, schedule.ages.astype(float) + 0.5, schedule.rates)


def schedule_panel(
    schedule: Schedule, name: str = "", observed: Trace | None = None, error: float | None = None
) -> Panel:
    shares = abs(schedule.tfr - 1) < 0.02  # as percentages that were rounded add up to
    figures = {x: getattr(schedule, x) for x in ("a0", "k", "m", "mean", "sd", "r1")}
    note = note_of(figures | {"tfr": None if shares else schedule.tfr}, error)
    curve = _curve(f"model ({getattr(schedule, 'method', schedule.variant)})", schedule)
    traces = [curve, observed] if observed else [curve]
    return Panel(name, traces, SHARE if shares else RATE, note=note)


def schedule_chart(schedule: Schedule) -> Chart:
    return Chart(MODEL_TITLE, [schedule_panel(schedule)])


def parities_chart(observed: Sequence[float], named: Mapping[str, Schedule]) -> Chart:
    """Schedules, and their cumulative fertility against the parities of 15-19 to 25-29."""
    rates = [
        _curve(f"{name}: {note_of({'a0': one.a0, 'k': one.k, 'tfr': one.tfr})}", one)._replace(
            family=name
        )
        for name, one in named.items()
    ]
    children = [
        Trace(name, one.ages.astype(float) + 1, one.rates.cumsum()) for name, one in named.items()
    ]
    middles = np.array([17.5, 22.5, 27.5])
    parities = Trace("observed average parity", middles, np.array(observed), Mark.POINTS, OBSERVED)
    panels = [Panel("", rates, RATE), Panel("", [*children, parities], CHILDREN)]
    return Chart(PARITIES_TITLE, panels)
