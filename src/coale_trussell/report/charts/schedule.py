"""The charts of model schedules."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import TYPE_CHECKING

from ...model.schedule import Schedule
from ..schedule_tables import MODEL_TITLE, title_of
from .parts import (
    MOST_IN_A_PDF,
    MOST_NAMED,
    RATE,
    SHARE,
    Chart,
    EachOne,
    Mark,
    Panel,
    Trace,
    note_of,
    one_by_one,
)

if TYPE_CHECKING:
    from ...model.schedules import ScheduleBlock


def schedule_curve(label: str, schedule: Schedule) -> Trace:
    """Make the trace of a schedule's rates, at the middle of each year of age."""
    return Trace(label, schedule.ages.astype(float) + 0.5, schedule.rates)


def schedule_panel(
    schedule: Schedule, name: str = "", observed: Trace | None = None, error: float | None = None
) -> Panel:
    """Make the panel of one schedule, with any observed rates and its error against them."""
    shares = abs(schedule.tfr - 1) < 0.02  # as percentages that were rounded add up to
    figures = {x: getattr(schedule, x) for x in ("a0", "k", "m", "mean", "sd", "r1")}
    note = note_of(figures | {"tfr": None if shares else schedule.tfr}, error)
    label = f"model ({getattr(schedule, 'method', schedule.variant)})"
    curve = schedule_curve("empirical" if schedule._is_empirical else label, schedule)
    traces = [curve, observed] if observed else [curve]
    return Panel(name, traces, SHARE if shares else RATE, note=note)


def _name_of(schedule: Schedule) -> str:
    names = ("mean", "sd", "r1") if schedule.a0 is None else ("a0", "k", "m")
    figures = ((name, getattr(schedule, name)) for name in names)
    return ", ".join(f"{name} = {x:.4g}" for name, x in figures if x is not None)


def schedule_chart(schedule: Schedule) -> Chart:
    """Draw one schedule by itself."""
    return Chart(title_of(schedule), [schedule_panel(schedule)])


def overlaid_chart(schedules: Sequence[tuple[str, Schedule]], count: int = 1) -> Chart:
    """Draw named schedules on one pair of axes. They are the first of `count`."""
    mark = Mark.LINE if len(schedules) <= MOST_NAMED else Mark.FAINT
    traces = [
        schedule_curve(name or _name_of(one), one)._replace(family=str(n))
        if mark is Mark.LINE
        else schedule_curve("", one)._replace(mark=mark)
        for n, (name, one) in enumerate(schedules)
    ]
    units = {schedule_panel(one).up for _, one in schedules}
    panel = Panel("", traces, RATE if RATE in units else SHARE)
    return Chart(title_of(schedules[0][1]), [panel], count, len(schedules))


class FirstSchedules:
    """Keeps as many schedules of a long file as can be drawn."""

    def __init__(self) -> None:
        self.named: list[tuple[str, Schedule]] = []
        self.count = 0

    def kept_from(self, blocks: Iterable[ScheduleBlock]) -> Iterator[ScheduleBlock]:
        """Pass the blocks on, and keep as many schedules as a plot can show."""
        for block in blocks:
            self.count += len(block.schedules.rows)
            room = MOST_IN_A_PDF - len(self.named)
            for row, schedule in enumerate(islice(block.schedules, room)):
                self.named.append((" ".join(x[row] for x in block.ids.values()), schedule))
            yield block

    def _panels(self, n: int) -> list[Panel]:
        name, schedule = self.named[n]
        return [schedule_panel(schedule, name)]

    def chart(self, overlay: bool) -> Chart:
        """Draw the schedules that were kept, together or in a panel each."""
        if overlay:
            return overlaid_chart(self.named, self.count)
        return one_by_one(MODEL_TITLE, self.count, EachOne(self._panels))
