"""A batch's estimates over years or cohorts, after Schmertmann's (2003) Figure 5."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from ...array_types import Flags, Floats
from ...reading.time_series import Ids, timeline_of
from .parts import MOST_NAMED, MOST_PANELS, OBSERVED, Chart, Mark, Panel, Trace, continued

FEWEST_TIMES = 3


def _crowd(years: Floats, values: Floats, places: Mapping[str, list[int]]) -> list[Trace]:
    """Draw every place as one faint line with breaks in it, and their median."""
    rows = np.concatenate([[*own, -1] for own in places.values()])
    x, y = (np.append(column, np.nan)[rows] for column in (years, values))
    times = np.unique(years)
    median = np.array([np.median(values[years == time]) for time in times])
    return [
        Trace(f"each of {len(places):,}", x, y, Mark.FAINT),
        Trace("median", times, median, family=OBSERVED),
    ]


def _lines(
    place: str, rows: list[int], years: Floats, table: Mapping[str, Floats], name: str
) -> list[Trace]:
    """Draw one place's line, dashed after the last of its rows that is not `projected`."""
    x = years[rows]
    y = table[name][rows]
    if "projected" in table and table["projected"][rows].any():
        return continued(place, x, y, x[table["projected"][rows] == 0].max(initial=0))
    low, high = table.get(f"{name}_low"), table.get(f"{name}_high")
    band = None if low is None or high is None else (low[rows], high[rows])
    return [Trace(place, x, y, Mark.JOINED if len(rows) < 25 else Mark.LINE, band=band)]


def _limits(table: Mapping[str, Floats], name: str, warned: Flags) -> tuple[float, float] | None:
    """Return a scale that leaves out the wild estimates among those with a warning, if any is.

    An estimate is wild if it is further from the rest than their own size, or their range. The
    rest are the middle half of all the estimates, and those that have no warning.
    """
    values = table[name].astype(float)
    known = np.isfinite(values)
    if not (warned & known).any():
        return None
    ordered = np.sort(values[known])
    quarter = (ordered.size + 1) // 4
    rest = np.append(ordered[quarter : ordered.size - quarter], values[known & ~warned])
    low, high = rest.min(), rest.max()
    reach = max(high - low, abs(high + low) / 2)
    is_tame = (low - reach <= values) & (values <= high + reach)
    if is_tame[known].all():
        return None
    bands = [table[x][~warned] for x in (f"{name}_low", f"{name}_high") if x in table]
    shown = np.concatenate([values[is_tame], *bands])
    low, high = np.nanmin(shown), np.nanmax(shown)
    margin = 0.08 * (high - low or reach or 1)
    return low - margin, high + margin


def _marks(years: Floats, values: Floats, limits: tuple[float, float] | None) -> list[Trace]:
    """Mark the estimates that have a warning. One beyond the scale is drawn at its edge."""
    low, high = limits or (-np.inf, np.inf)
    kinds = [
        ("has a warning", Mark.CROSS, (low <= values) & (values <= high)),
        ("has a warning, and is above the scale", Mark.ABOVE, values > high),
        ("has a warning, and is below the scale", Mark.BELOW, values < low),
    ]
    return [
        Trace(label, years[which], values[which].clip(low, high), mark, OBSERVED)
        for label, mark, which in kinds
        if which.any()
    ]


def over_time(
    title: str,
    ids: Ids,
    key_columns: Sequence[str],
    table: Mapping[str, Floats],
    labels: Mapping[str, str],
    selected: bool,
    given: Collection[str] = (),
) -> Chart | None:
    """Chart estimates against time, with a panel for each column of `table` in `labels`.

    Limits are drawn where there are any. The result is None if these are no series in time, or if
    the user has `selected` few enough for a panel each. The columns that were `given` are data
    and not estimates, so no warning is marked on them.
    """
    count = len(next(iter(table.values())))
    timeline = None if selected and count <= MOST_PANELS else timeline_of(ids, key_columns)
    if timeline is None:
        return None
    along, years, places = timeline.label, timeline.years, timeline.series()
    if max(len(set(years[rows])) for rows in places.values()) < FEWEST_TIMES:
        return None
    warned = np.asarray(table.get("warning", np.full(count, ""))) != ""
    panels = []
    for name, label in labels.items():
        if len(places) > MOST_NAMED:
            traces = _crowd(years, table[name], places)
        else:
            traces = [x for place in places.items() for x in _lines(*place, years, table, name)]
        note = "with 95% limits" if any(trace.band for trace in traces) else ""
        marked = warned & (name not in given)
        limits = None if name == "relative_error" else _limits(table, name, marked)
        traces += _marks(years[marked], table[name][marked], limits)
        panels.append(Panel("", traces, label, along, note, from_zero=False, limits=limits))
    return Chart(title, panels, count)
