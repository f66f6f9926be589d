"""Drawing a `Chart`: to a file, to a new figure or on the user's axes."""

from __future__ import annotations

import math
import textwrap
import threading
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from ..messages.errors import InputError
from ..messages.notes import note, warn
from ..messages.progress import progress_bar
from ..paths import PathName
from .charts.parts import MOST_IN_A_PDF, OBSERVED, Chart, EachOne, Mark, Panel, Trace
from .files import format_of, write_atomically
from .output import printable

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.text import Text

Style = Mapping[str, object]
NO_STYLE: Style = {}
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
    """Tell the format of a plot by its name, and refuse a path that cannot be written."""
    return format_of(path, FORMATS, "plot")


def _as_typed(*texts: Text) -> None:
    """Have Matplotlib show these texts as they are, and never as mathematics or TeX."""
    for text in texts:
        text.set(parse_math=False, usetex=False)


def _colours(chart: Chart) -> dict[str, str]:
    families = [trace.colour_key for panel in chart.panels for trace in panel.traces]
    others = [family for family in dict.fromkeys(families) if family != OBSERVED]
    return {OBSERVED: "black"} | {x: _PALETTE[i % len(_PALETTE)] for i, x in enumerate(others)}


def _name_the_points(axes: Axes, trace: Trace) -> None:
    """Write the name of each point beside it.

    Points may lie close together, so their names stand at four heights in turn.
    """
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
    """Draw one trace, and return what stands for it in the legend."""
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
    axes: Axes, panel: Panel, colours: dict[str, str], letters: int, style: Style
) -> dict[str, Artist]:
    """Draw one panel, and return the entries of its legend.

    A line of the title has room for so many `letters`.
    """
    from matplotlib.ticker import MaxNLocator

    entries = {}
    for trace in panel.traces:
        artist = _draw_trace(axes, trace, colours[trace.colour_key])
        if style and trace is panel.traces[0]:  # which is the model's curve
            artist.set(**style)
        if trace.label or ("label" in style and trace is panel.traces[0]):
            entries[str(artist.get_label())] = artist
    if panel.level is not None:
        axes.axhline(panel.level, color="black", linewidth=0.6)
    elif panel.from_zero:
        axes.update_datalim([(0, 0)], updatex=False)  # and later curves can still widen the scale
        for line in axes.lines:
            line.sticky_edges.y[:] = [0]
        axes.autoscale_view()
    if panel.limits:
        axes.set_ylim(panel.limits)
    if min(axes.get_xlim()) > 1000:  # years
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    unbroken = panel.note.replace(" = ", "\0=\0").replace("error ", "error\0")
    lines = [line.replace("\0", " ") for line in textwrap.wrap(unbroken, letters)]
    title = "\n".join(filter(None, [printable(panel.name)[:letters], *lines]))
    _as_typed(
        axes.set_title(title, fontsize="medium" if letters > 60 else "small", y=1),
        axes.set_xlabel(printable(panel.along)[:60]),
        axes.set_ylabel(panel.up),
    )
    return entries


def _add_legends(figure: Figure, legends: list[dict[str, Artist]], are_alike: bool) -> int:
    """Add one legend under the panels if it serves them all, or else give them their own.

    `legends` has the entries of each panel, and panels that `are_alike` may each lack some. The
    result is the number of lines under the panels.
    """
    fullest = max(legends, key=len)
    if are_alike:
        fullest = {label: artist for entries in legends for label, artist in entries.items()}
    if len(legends) > 1 and all(x and x.keys() <= fullest.keys() for x in legends):
        letters = max(map(len, fullest)) + 8
        across = max(int(12 * figure.get_figwidth() / letters), 1)
        place: Any = "outside lower center" if figure.get_layout_engine() else "lower center"
        shared = figure.legend(fullest.values(), fullest, loc=place, ncols=across, frameon=False)
        _as_typed(*shared.get_texts())
        return math.ceil(len(fullest) / across)
    for i, (axes, entries) in enumerate(zip(figure.axes, legends, strict=True)):
        if entries and all(entries.keys() != earlier.keys() for earlier in legends[:i]):
            legend = axes.legend(entries.values(), entries, frameon=False, fontsize="small")
            _as_typed(*legend.get_texts())
    return 0


def _set_margins(figure: Figure, rows: int, columns: int, legend_lines: int) -> None:
    """Leave room, in inches, for the titles, the scales and the legend of a grid of panels."""
    width, height = figure.get_size_inches()
    title = 0.15 + 0.17 * max(axes.get_title().count("\n") + 1 for axes in figure.axes)
    beside = 0.95
    under = 0.55
    heading = 0.4
    legend = 0.1 + 0.22 * legend_lines
    panel_width = (width - 0.15) / columns - beside
    panel_height = (height - heading - legend) / rows - title - under
    figure.subplots_adjust(
        left=beside / width,
        right=1 - 0.15 / width,
        bottom=(legend + under) / height,
        top=1 - (heading + title) / height,
        wspace=beside / panel_width,
        hspace=(title + under) / panel_height,
    )
    for axes in figure.axes:
        axes.xaxis.set_label_coords(0.5, -0.3 / panel_height)
        axes.yaxis.set_label_coords(-0.68 / panel_width, 0.5)
        axes.locator_params(nbins=5)  # the ticks take most of the time


def _figure_of(chart: Chart, style: Style = NO_STYLE) -> Figure:
    """Draw a chart on a new figure.

    Matplotlib's own layout more than doubles the time, so a grid of many panels has set margins.
    """
    from .canvas import Canvas

    count = len(chart.panels)
    columns = chart.columns or min(count, 2 if count == 4 else 3)
    rows = math.ceil(count / columns)
    width, height = {1: (7.5, 4.8), 2: (5.8, 4.0)}.get(columns, (4.4, 3.3))
    has_set_margins = chart.shown > 1 and count > 4
    size = width * columns, height * rows + 0.4
    figure = Canvas(figsize=size)
    figure.set_layout_engine("none" if has_set_margins else "constrained")
    colours, legends = _colours(chart), []
    for i, panel in enumerate(chart.panels, 1):
        axes = figure.add_subplot(rows, columns, i)
        axes.spines[["top", "right"]].set_visible(False)
        legends.append(
            _draw_panel(axes, panel, colours, int(11.5 * width), style if i == 1 else {})
        )
    legend_lines = _add_legends(figure, legends, not chart.shown and chart.populations > 1)
    if has_set_margins:
        _set_margins(figure, rows, columns, legend_lines)
    title = chart.title
    if 0 < chart.shown < chart.populations:
        title += f": the first {chart.shown:,} of {chart.populations:,}"
    place = {"y": 1 - 0.1 / size[1]} if has_set_margins else {}
    _as_typed(figure.suptitle(title, fontweight="bold", **place))
    return figure


def _next_colour(axes: Axes) -> str:
    from matplotlib.colors import to_hex

    (line,) = axes.plot([], [])
    line.remove()
    return to_hex(line.get_color())


def _on_axes(chart: Chart, axes: Axes, style: Style) -> Figure:
    """Add the first panel to whatever the axes have, in the next of their own colours."""
    if chart.populations > 1:
        raise InputError(
            f"ax= takes one population, and there are {chart.populations:,}; choose with select="
        )
    panel = chart.panels[0]
    is_first = not axes.lines
    families = list(dict.fromkeys(trace.colour_key for trace in panel.traces))
    own = style.get("color", style.get("c"))
    colours = {x: _next_colour(axes) for x in families[own is not None :] if x != OBSERVED}
    colours.setdefault(families[0], cast(str, own or "black"))
    colours.setdefault(OBSERVED, "black" if is_first else colours[families[0]])
    title, across, up = axes.get_title(), axes.get_xlabel(), axes.get_ylabel()
    _draw_panel(axes, panel, colours, 55, style)
    # The figures of one result are no title for several.
    is_ours = title.startswith(f"{chart.title}\n") or not title
    first_title = f"{chart.title}\n{axes.get_title()}".strip()
    axes.title.set_text(title if not is_ours else first_title if is_first else chart.title)
    axes.xaxis.label.set_text(across or axes.get_xlabel())
    axes.yaxis.label.set_text(up or axes.get_ylabel())
    if axes.get_legend_handles_labels()[0]:
        axes.legend(frameon=False, fontsize="small")
    return axes.figure.figure


def _pages(chart: Chart, each: EachOne) -> Iterator[Figure]:
    """Yield the pages of a PDF.

    A chart of all the populations together comes first, and then each by itself.
    """
    if not chart.shown:
        yield _figure_of(chart)
    count = min(chart.populations, MOST_IN_A_PDF)
    with progress_bar("populations drawn", count) as bar:
        for first in range(0, count, each.on_a_page):
            some = range(first, min(first + each.on_a_page, count))
            title = f"{chart.title}: {some[0] + 1:,} to {some[-1] + 1:,} of {chart.populations:,}"
            yield _figure_of(Chart(title, each.panels(some), len(some), len(some), each.columns))
            bar.update(len(some))
    if count < chart.populations:
        warn(f"a PDF has at most {MOST_IN_A_PDF:,} populations, so it shows only the first of them")


def draw(
    chart: Chart, path: PathName | None = None, ax: Axes | None = None, style: Style = NO_STYLE
) -> Figure | None:
    """Return the figure, unless it is written to a file."""
    from .canvas import image_of, pdf_of

    if path is not None and ax is not None:
        raise InputError("give a path or ax=, not both; the axes' figure has savefig")
    form = None if path is None else plot_format(path)
    are_more = chart.populations > max(chart.shown, 1)
    with _ONE_AT_A_TIME:
        if path is not None and form == "pdf" and chart.each and are_more:
            write_atomically([Path(path)], [[pdf_of(_pages(chart, chart.each))]])
            return None
        figure = _figure_of(chart, style) if ax is None else _on_axes(chart, ax, style)
        if are_more and (chart.shown or chart.each):
            what = f"only the first {chart.shown:,}" if chart.shown else "the populations together"
            advice = (
                "; a .pdf file has a panel for each, and --select picks some" if chart.each else ""
            )
            note(f"the plot shows {what}{advice}")
        if path is None or form is None:
            return figure
        write_atomically([Path(path)], [[image_of(figure, form)]])
    return None
