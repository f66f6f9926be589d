"""A batch's estimates over years or cohorts, after Schmertmann's (2003) Figure 5."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from ...common import Flags, Floats
from ...observed.over_time import ENDS, year_of
from ...reading.words.description import classify_heading
from .parts import MOST_PANELS, OBSERVED, Chart, Mark, Panel, Trace, continued

FEWEST_TIMES = 3
MOST_NAMED = 20  # places that get a colour each
_TIME = re.compile(r"(\D*)((?:1[5-9]|2[01])\d\d)(?:[-–/](\d\d|\d{4}))?(\D*)")
Ids = Mapping[str, Sequence[str]]


def _years(texts: Sequence[str]) -> dict[str, float]:
    """Find the year of each text, if they differ in nothing else, as ASFR1950 and ASFR1955 do.

    That of a period such as 1950-1955 or 1950/51 is its middle.
    """
    years, rests = {}, set()
    for text in set(texts):
        if not (match := _TIME.fullmatch(text)):
            return {}
        before, first, last, after = match[1], match[2], match[3] or match[2], match[4]
        years[text] = (int(first) + int(first[: 4 - len(last)] + last)) / 2
        rests.add((before, after))
    return years if len(rests) == 1 and len(years) > 1 else {}


def _time(ids: Ids, key_columns: Sequence[str]) -> tuple[Sequence[str], str, Floats] | None:
    """Return the columns of time, the label of their axis, and each row's year."""
    ends = np.array([list(map(year_of, ids[name])) for name in ENDS if name in ids], float)
    if len(ends) == 2 and np.isfinite(ends).all():
        return ENDS, "Middle of the interval", ends.mean(axis=0)
    dated = [
        name for name, texts in ids.items() if not classify_heading(name).is_code and _years(texts)
    ]
    if not dated:
        return None
    time = max(dated, key=lambda name: (name in key_columns, classify_heading(name).is_time))
    known = _years(ids[time])
    label = time if classify_heading(time).is_time else "Year"
    return [time], label, np.array([known[text] for text in ids[time]])


def series_in_time(
    ids: Ids, key_columns: Sequence[str]
) -> tuple[str, Floats, dict[str, list[int]]] | None:
    """Return the label of time, the years, and each place's rows in order of time."""
    if (found := _time(ids, key_columns)) is None:
        return None
    of_time, label, years = found
    places = defaultdict(list)
    for row in range(years.size):
        places[" ".join(ids[name][row] for name in key_columns if name not in of_time)].append(row)
    for rows in places.values():
        rows.sort(key=years.__getitem__)
    longest = max(len(set(years[rows])) for rows in places.values())
    return (label, years, places) if longest >= FEWEST_TIMES else None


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
    x, y = years[rows], table[name][rows]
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
) -> Chart | None:
    """Chart estimates against time, with a panel for each column of `table` in `labels`.

    Limits are drawn where there are any. The result is None if these are no series in time, or if
    the user has `selected` few enough for a panel each.
    """
    count = len(next(iter(table.values())))
    found = None if selected and count <= MOST_PANELS else series_in_time(ids, key_columns)
    if found is None:
        return None
    along, years, places = found
    warned = np.asarray(table.get("warning", np.full(count, ""))) != ""
    panels = []
    for name, label in labels.items():
        if len(places) > MOST_NAMED:
            traces = _crowd(years, table[name], places)
        else:
            traces = [x for place in places.items() for x in _lines(*place, years, table, name)]
        note = "with 95% limits" if any(trace.band for trace in traces) else ""
        limits = None if name == "relative_error" else _limits(table, name, warned)
        traces += _marks(years[warned], table[name][warned], limits)
        panels.append(Panel("", traces, label, along, note, from_zero=False, limits=limits))
    return Chart(title, panels, count)
