"""What a plot shows, as plain data. It can be pickled, as results must be."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from enum import Enum, auto
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...array_types import Floats

if TYPE_CHECKING:
    from ...observed.populations import Observed

MOST_PANELS = 12
MOST_ROWS = 4  # populations that are drawn when each has a row of panels
MOST_NAMED = 20  # curves that get a colour each; more are drawn faintly, with no legend
MOST_IN_A_PDF = 2000  # populations
AGE = "Age (years)"
RATE = "Births per woman per year"
SHARE = "Share of total fertility per year"
CHILDREN = "Children ever born per woman"
UNNAMED = "unnamed"  # the family of a trace that has neither one nor a label
OBSERVED = "observed"  # its colour is black


class Mark(Enum):
    """The way in which a trace is drawn."""

    LINE = auto()
    DASHED = auto()  # kept for projections
    DOTTED = auto()
    FAINT = auto()  # one of very many
    JOINED = auto()  # points on a line
    POINTS = auto()
    HOLLOW = auto()  # points that were not used
    BARS = auto()
    CROSS = auto()  # on an estimate that has a warning
    ABOVE = auto()  # at the edge of the scale, for a value beyond it
    BELOW = auto()


class Trace(NamedTuple):
    """One line or set of points in a panel.

    One without a `label` is not in the legend. Those of one `family`, which is by default the
    label, have one colour throughout a chart.
    """

    label: str
    x: Floats
    y: Floats
    mark: Mark = Mark.LINE
    family: str = ""
    band: tuple[Floats, Floats] | None = None  # low and high
    reach: Floats | None = None  # of each point to either side
    names: Sequence[str] = ()  # that are written beside the points

    @property
    def colour_key(self) -> str:
        """The name that it shares with the traces of the same colour."""
        return self.family or self.label or UNNAMED


class Panel(NamedTuple):
    """One pair of axes in a chart.

    `note` has the estimates. Without a `level` to draw a rule at, the axis begins at 0.
    """

    name: str
    traces: Sequence[Trace]
    up: str
    along: str = AGE
    note: str = ""
    level: float | None = None
    from_zero: bool = True
    limits: tuple[float, float] | None = None


class EachOne(NamedTuple):
    """A way to draw each population by itself.

    `panels_of` makes the panels of any population, counting from 0. A page has room for `on_a_page`
    populations, in so many `columns`.
    """

    panels_of: Callable[[int], Sequence[Panel]]
    on_a_page: int = MOST_PANELS
    columns: int | None = None

    def panels(self, populations: range) -> list[Panel]:
        """Make the panels of these populations."""
        return [panel for n in populations for panel in self.panels_of(n)]


class Chart(NamedTuple):
    """What a plot shows.

    `shown` of the result's `populations` are drawn one by one; 0 if all are drawn together.

    With `each`, a PDF can go on to draw them all.
    """

    title: str
    panels: Sequence[Panel]
    populations: int = 1
    shown: int = 0
    columns: int | None = None
    each: EachOne | None = None


def one_by_one(title: str, count: int, each: EachOne, together: Chart | None = None) -> Chart:
    """Draw the first of `count` populations, unless there is a chart of them all `together`."""
    if together:
        return together._replace(each=each)
    shown = min(count, each.on_a_page)
    return Chart(title, each.panels(range(shown)), count, shown, each.columns, each)


def observed_points(observed: Observed, row: int) -> Trace:
    """Make the trace of one population's observed values.

    A group's value spans the group.
    """
    width = observed.width
    reach = np.where(width > 1, width / 2, np.nan) if width.max() > 1 else None
    return Trace(OBSERVED, observed.middle, observed.values[row], Mark.POINTS, reach=reach)


def continued(label: str, x: Floats, y: Floats, until: float) -> list[Trace]:
    """Make the traces of a curve that is a projection beyond `until`."""
    ahead = x > until
    if not ahead.any():
        return [Trace(label, x, y)]
    join = max(int(ahead.argmax()) - 1, 0)
    return [
        Trace(label, x[~ahead], y[~ahead]),
        Trace("projected", x[join:], y[join:], Mark.DASHED, family=label or UNNAMED),
    ]


def _figure(x: float) -> str:
    return f"{x:z.3g}" if abs(x) < 0.1 else f"{x:.3f}" if abs(x) < 10 else f"{x:.2f}"


def note_of(estimates: Mapping[str, float | None], error: float | None = None) -> str:
    """Write the note of a panel, with its estimates and any `error` in per cent."""
    known = {name: x for name, x in estimates.items() if x is not None and np.isfinite(x)}
    note = ", ".join(f"{name} = {_figure(x)}" for name, x in known.items())
    return note if error is None else f"{note}; error {error:.1f}%".lstrip("; ")
