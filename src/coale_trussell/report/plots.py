"""Observed against model, as PNG, SVG or PDF."""

from __future__ import annotations

import io
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..common import Floats, InputError, PathName, log
from .files import write_atomically
from .output import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from ..observed.populations import Observed

MOST_PANELS = 12
RATE = "Births per woman a year"
_METADATA: dict[str, dict[str, None]] = {  # without dates, a plot is the same from run to run
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}
Curves = Mapping[str, tuple[Floats, Floats]]
_DASHES = ("-", "--", "-.", ":")


class Panel(NamedTuple):
    """One population: what was observed, if anything, and named curves of (age, value)."""

    title: str
    observed: Observed | None
    curves: Curves
    along: str = "Age (years)"


def plot_format(path: PathName) -> str:
    form = Path(path).suffix.lower().lstrip(".")
    if form not in _METADATA:
        raise InputError(f"cannot plot to {path}: the name must end in .png, .svg or .pdf")
    if not Path(path).parent.is_dir():
        raise InputError(f"cannot plot to {path}: there is no folder {Path(path).parent}")
    return form


@contextmanager
def figure(path: PathName, width: float, height: float) -> Iterator[Figure]:
    """A figure that is saved when the block ends. Users' text is never read as mathematics."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    form, image = plot_format(path), io.BytesIO()
    style = {
        "text.parse_math": False,
        "text.usetex": False,
        "svg.fonttype": "none",
        "svg.hashsalt": "coale-trussell",
        "axes.spines.top": False,
        "axes.spines.right": False,
    }
    with rc_context(style), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        drawing = Figure(figsize=(width, height), layout="constrained")
        yield drawing
        drawing.savefig(image, format=form, dpi=130, metadata=_METADATA[form])
    write_atomically([Path(path)], [[image.getvalue()]])


def draw_curves(axes: Axes, curves: Curves, marker: str = "") -> None:
    for i, (name, (ages, values)) in enumerate(curves.items()):
        axes.plot(ages, values, _DASHES[i % 4], marker=marker, markersize=3, label=name)
    axes.set_xlabel("Age (years)")


def draw_panel(axes: Axes, panel: Panel, label: str) -> None:
    draw_curves(axes, panel.curves)
    if (seen := panel.observed) is not None:
        reach = np.where(seen.width > 1, seen.width / 2, np.nan)  # a group's rate spans the group
        axes.errorbar(
            seen.middle,
            seen.values[0],
            xerr=reach if seen.width.max() > 1 else None,
            fmt="o",
            color="black",
            markersize=3,
            elinewidth=0.8,
            label="observed",
        )
    axes.set_title(printable(panel.title)[:60], fontsize="medium")
    axes.set(xlabel=panel.along, ylabel=label)
    axes.set_ylim(bottom=0)


def plot_panels(panels: Sequence[Panel], count: int, label: str, path: PathName) -> None:
    """Draw the first panels of `count` populations."""
    panels = panels[:MOST_PANELS]
    columns = min(len(panels), 2 if len(panels) == 4 else 3)
    rows = -(-len(panels) // columns)
    size = (7, 4.5) if len(panels) == 1 else (4.2 * columns, 3.1 * rows)
    with figure(path, *size) as drawing:
        for i, panel in enumerate(panels, 1):
            draw_panel(drawing.add_subplot(rows, columns, i), panel, label)
        drawing.axes[0].legend(frameon=False, fontsize="small")
        if count > len(panels):
            drawing.suptitle(f"The first {len(panels)} of {count:,} populations")
            log.info(f"the plot shows the first {len(panels)} of {count:,}; --select picks others")


def plot_parities(path: PathName, observed: Sequence[float], curves: Curves) -> None:
    """Schedules, and their cumulative fertility against the parities of 15-19 to 25-29."""
    with figure(path, 11, 4.3) as drawing:
        left, right = drawing.subplots(1, 2)
        draw_panel(left, Panel("", None, curves), RATE)
        draw_curves(right, {name: (x + 0.5, y.cumsum()) for name, (x, y) in curves.items()})
        right.plot([17.5, 22.5, 27.5], observed, "ko", label="observed average parity")
        right.set_ylabel("Children ever born per woman")
        right.legend(frameon=False, fontsize="small")
