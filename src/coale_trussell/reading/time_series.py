"""Finding the years among the identifiers, and so each place's series in time."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from ..common import Floats
from ..observed.over_time import ENDS, year_of
from .words.description import classify_heading

FEWEST_TIMES = 3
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
