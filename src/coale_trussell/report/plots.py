"""Drawing a `Chart`: to a file, to a new figure or on the user's axes."""

from __future__ import annotations

import textwrap
import threading
from pathlib import Path
from typing import TYPE_CHECKING

from ..common import InputError, PathName, note
from .charts.parts import OBSERVED, Chart, Mark, Panel, Trace
from .files import format_of, write_atomically
from .output import printable

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.text import Text

FORMATS = ("png", "svg", "pdf")
_PALETTE = (  # the first seven are told apart by the colour-blind too
    *("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7f3c8d"),
    *("#8c564b", "#999933", "#7f7f7f", "#aec7e8", "#ffbb78", "#98df8a", "#ff9896"),
    *("#c5b0d5", "#c49c94", "#17becf", "#d62728", "#393b79", "#dbdb8d"),
)
_STYLES = {  # the line, its width, and the marker
    Mark.LINE: ("-", 1.5, ""),
    Mark.DASHED: ("--", 1.5, ""),
    Mark.DOTTED: (":", 1.5, ""),
    Mark.FAINT: ("-", 0.4, ""),
    Mark.JOINED: ("-", 1.2, "o"),
    Mark.POINTS: ("", 0, "o"),
    Mark.HOLLOW: ("", 0, "o"),
    Mark.CROSS: ("", 0, "x"),
    Mark.ABOVE: ("", 0, "^"),
    Mark.BELOW: ("", 0, "v"),
}
_ONE_AT_A_TIME = threading.Lock()  # Matplotlib's caches of fonts and text are shared


def plot_format(path: PathName) -> str:
    return format_of(path, FORMATS, "plot")


def _as_typed(*texts: Text) -> None:
    """Users' text is never read as mathematics or TeX."""
    for text in texts:
        text.set(parse_math=False, usetex=False)


def _colours(chart: Chart) -> dict[str, str]:
    families = [trace.colour_key for panel in chart.panels for trace in panel.traces]
    others = [family for family in dict.fromkeys(families) if family != OBSERVED]
    return {OBSERVED: "black"} | {x: _PALETTE[i % len(_PALETTE)] for i, x in enumerate(others)}


def _name_the_points(axes: Axes, trace: Trace) -> None:
    """Points may lie close together, so their names stand at four heights in turn."""
    for n, (x, y, name) in enumerate(sorted(zip(trace.x, trace.y, trace.names, strict=True))):
        axes.annotate(
            name,
            (x, y),
            (0, 12 + 11 * (n % 4)),
            textcoords="offset points",
            fontsize="x-small",
            ha="center",
            arrowprops={"arrowstyle": "-", "linewidth": 0.3},
        )
    axes.margins(y=0.3)


def _draw_trace(axes: Axes, trace: Trace, colour: str) -> Artist:
    if trace.mark is Mark.BARS:
        return axes.bar(trace.x, trace.y, color=colour)[0]
    if trace.band:
        axes.fill_between(trace.x, *trace.band, color=colour, alpha=0.2, linewidth=0)
    if trace.reach is not None:
        axes.hlines(trace.y, trace.x - trace.reach, trace.x + trace.reach, colour, linewidth=0.8)
    if trace.names:
        _name_the_points(axes, trace)
    dashes, width, marker = _STYLES[trace.mark]
    (line,) = axes.plot(
        trace.x,
        trace.y,
        color=colour,
        linestyle=dashes,
        linewidth=width,
        marker=marker,
        markersize=5 if trace.mark in (Mark.HOLLOW, Mark.CROSS) else 3.5,
        markeredgewidth=0.6 if trace.mark is Mark.CROSS else 1,
        clip_on=trace.mark not in (Mark.ABOVE, Mark.BELOW),
        markerfacecolor="white" if trace.mark is Mark.HOLLOW else colour,
        alpha=0.45 if trace.mark is Mark.FAINT else 1,
    )
    line.set_label(printable(trace.label)[:60])
    return line


def _draw_panel(
    axes: Axes, panel: Panel, colours: dict[str, str], letters: int, over: str = ""
) -> dict[str, Artist]:
    """Returns the legend's entries. A line of the title has room for so many `letters`."""
    from matplotlib.ticker import MaxNLocator

    entries = {}
    for trace in panel.traces:
        artist = _draw_trace(axes, trace, colours[trace.colour_key])
        if trace.label:
            entries[printable(trace.label)[:60]] = artist
    if panel.level is not None:
        axes.axhline(panel.level, color="black", linewidth=0.6)
    elif panel.from_zero:
        axes.set_ylim(bottom=0)
    if panel.limits:
        axes.set_ylim(panel.limits)
    if min(axes.get_xlim()) > 1000:  # years
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    unbroken = panel.note.replace(" = ", "\0=\0").replace("error ", "error\0")
    lines = [line.replace("\0", " ") for line in textwrap.wrap(unbroken, letters)]
    title = "\n".join(filter(None, [over, printable(panel.name)[:letters], *lines]))
    _as_typed(
        axes.set_title(title, fontsize="medium" if letters > 60 else "small"),
        axes.set_xlabel(printable(panel.along)[:60]),
        axes.set_ylabel(panel.up),
    )
    return entries


def _add_legend(axes: Axes, entries: dict[str, Artist]) -> None:
    if entries:
        legend = axes.legend(entries.values(), entries, frameon=False, fontsize="small")
        _as_typed(*legend.get_texts())


def _figure_of(chart: Chart) -> Figure:
    from .canvas import Canvas

    count = len(chart.panels)
    columns = chart.columns or min(count, 2 if count == 4 else 3)
    rows = -(-count // columns)
    width, height = {1: (7.5, 4.8), 2: (5.8, 4.0)}.get(columns, (4.4, 3.3))
    figure = Canvas(figsize=(width * columns, height * rows + 0.4), layout="constrained")
    colours, legends = _colours(chart), []
    for i, panel in enumerate(chart.panels, 1):
        axes = figure.add_subplot(rows, columns, i)
        axes.spines[["top", "right"]].set_visible(False)
        legends.append(_draw_panel(axes, panel, colours, int(11.5 * width)))
    fullest = max(legends, key=len)
    if not chart.shown and count > 1 and chart.populations > 1:  # the same lines in every panel
        fullest = {label: artist for entries in legends for label, artist in entries.items()}
    if count > 1 and legends[0] and all(x and x.keys() <= fullest.keys() for x in legends):
        letters = max(map(len, fullest)) + 8
        shared = figure.legend(
            fullest.values(),
            fullest,
            loc="outside lower center",
            ncols=max(int(12 * width * columns / letters), 1),
            frameon=False,
        )
        _as_typed(*shared.get_texts())
    else:
        for i, (axes, entries) in enumerate(zip(figure.axes, legends, strict=True)):
            if all(entries.keys() != earlier.keys() for earlier in legends[:i]):
                _add_legend(axes, entries)
    title = chart.title
    if 0 < chart.shown < chart.populations:
        title += f": the first {chart.shown} of {chart.populations:,}"
        note(f"the plot shows only the first {chart.shown}; --select picks others")
    _as_typed(figure.suptitle(title, fontweight="bold"))
    return figure


def _on_axes(chart: Chart, axes: Axes) -> Figure:
    """The first panel, where a population has several."""
    if chart.populations > 1:
        raise InputError(
            f"ax= takes one population, and there are {chart.populations:,}; choose with select="
        )
    _add_legend(axes, _draw_panel(axes, chart.panels[0], _colours(chart), 55, chart.title))
    return axes.figure.figure


def draw(chart: Chart, path: PathName | None = None, ax: Axes | None = None) -> Figure | None:
    """The figure; or, with a path, nothing."""
    from .canvas import image_of

    if path is not None and ax is not None:
        raise InputError("give a path or ax=, not both; the axes' figure has savefig")
    form = None if path is None else plot_format(path)
    with _ONE_AT_A_TIME:
        figure = _figure_of(chart) if ax is None else _on_axes(chart, ax)
        if path is None or form is None:
            return figure
        write_atomically([Path(path)], [[image_of(figure, form)]])
    return None
