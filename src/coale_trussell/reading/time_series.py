"""Finding the years among the identifiers, and so each place's series in time."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..array_types import Floats
from ..observed.over_time import ENDS, year_of
from .words.description import describe
from .words.numbers import to_number

_PERIOD = re.compile(r"(\D*)((?:1[5-9]|2[0-3])\d\d)(?: ?[-–/] ?(\d\d|\d{4}))?(\D*)")
Ids = Mapping[str, Sequence[str]]


class Timeline(NamedTuple):
    """The year of each row, and the place whose series the row belongs to.

    `columns` are the identifiers that give the year, and `label` names an axis of it.
    """

    columns: Sequence[str]
    label: str
    years: Floats
    places: list[str]

    def series(self) -> dict[str, list[int]]:
        """List each place's rows in order of time."""
        rows = defaultdict(list)
        for row in np.argsort(self.years, kind="stable").tolist():
            rows[self.places[row]].append(row)
        return {place: rows[place] for place in dict.fromkeys(self.places)}


def _year_in(text: str, is_headed_as_time: bool) -> tuple[float | None, str]:
    """Return the year in a text, and the words around it.

    The year of a period such as 1950-1955 or 1950/51 is its middle.
    """
    if not (match := _PERIOD.fullmatch(text)):
        return year_of(text) or (to_number(text) if is_headed_as_time else None), ""
    before = match[1]
    first = match[2]
    last = match[3] or match[2]
    after = match[4]
    end = int(first[: 4 - len(last)] + last)
    end += 100 * (end < int(first))  # as in 1995-00
    return (int(first) + end) / 2, "" if is_headed_as_time else before + after


def years_under(heading: str, texts: Sequence[str]) -> dict[str, float]:
    """Find the year of each text of a column, or of none if it is not a column of years.

    The texts must differ in nothing but their years, as ASFR1950 and ASFR1955 do.
    """
    described, years, surroundings = describe(heading), {}, set()
    if described.is_code and not described.is_time:
        return {}
    for text in set(texts):
        year, around = _year_in(text, described.is_time)
        if year is None:
            return {}
        years[text] = year
        surroundings.add(around)
    is_one_name = len(years) == 1 and surroundings != {""}  # such as WPP2024
    return years if len(surroundings) == 1 and not is_one_name else {}


def _time(ids: Ids, key_columns: Sequence[str]) -> tuple[Sequence[str], str, Floats] | None:
    """Return the columns of time, the label of their axis, and each row's year."""
    ends = np.array([list(map(year_of, ids[name])) for name in ENDS if name in ids], float)
    if len(ends) == 2 and np.isfinite(ends).all():
        return ENDS, "Middle of the interval", ends.mean(axis=0)
    dated = {name: years for name, texts in ids.items() if (years := years_under(name, texts))}
    if not dated:
        return None
    time = max(dated, key=lambda x: (len(dated[x]) > 1, x in key_columns, describe(x).is_time))
    label = time if describe(time).is_time else "Year"
    return [time], label, np.array([dated[time][text] for text in ids[time]])


def timeline_of(ids: Ids, key_columns: Sequence[str]) -> Timeline | None:
    """Find each row's year and place, if an identifier gives years.

    `key_columns` tell the rows apart, and those of them that are not of time name the place.
    """
    if (found := _time(ids, key_columns)) is None:
        return None
    columns, label, years = found
    of_place = [ids[name] for name in key_columns if name not in columns]
    places = [" ".join(texts[row] for texts in of_place) for row in range(years.size)]
    return Timeline(columns, label, years, places)
