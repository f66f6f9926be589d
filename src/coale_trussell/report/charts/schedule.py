"""The charts of model schedules."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TYPE_CHECKING

from ...model.result import Schedule
from ..schedule_tables import MODEL_TITLE
from .parts import MOST_PANELS, RATE, SHARE, Chart, Panel, Trace, note_of

if TYPE_CHECKING:
    from ...model.schedules import Block


def schedule_curve(label: str, schedule: Schedule) -> Trace:
    return Trace(label, schedule.ages.astype(float) + 0.5, schedule.rates)


def schedule_panel(
    schedule: Schedule, name: str = "", observed: Trace | None = None, error: float | None = None
) -> Panel:
    shares = abs(schedule.tfr - 1) < 0.02  # as percentages that were rounded add up to
    figures = {x: getattr(schedule, x) for x in ("a0", "k", "m", "mean", "sd", "r1")}
    note = note_of(figures | {"tfr": None if shares else schedule.tfr}, error)
    curve = schedule_curve(f"model ({getattr(schedule, 'method', schedule.variant)})", schedule)
    traces = [curve, observed] if observed else [curve]
    return Panel(name, traces, SHARE if shares else RATE, note=note)


def schedule_chart(schedule: Schedule) -> Chart:
    return Chart(MODEL_TITLE, [schedule_panel(schedule)])


class FirstSchedules:
    """Keeps as many schedules of a long file as one chart can show."""

    def __init__(self) -> None:
        self.panels: list[Panel] = []
        self.count = 0

    def kept_from(self, blocks: Iterable[Block]) -> Iterator[Block]:
        for block in blocks:
            self.count += len(block.schedules.rows)
            room = MOST_PANELS - len(self.panels)
            for row, schedule in enumerate(islice(block.schedules, room)):
                name = " ".join(column[row] for column in block.ids.values())
                self.panels.append(schedule_panel(schedule, name))
            yield block

    def chart(self) -> Chart:
        return Chart(MODEL_TITLE, self.panels, self.count, len(self.panels))
