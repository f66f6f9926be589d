"""Telling a table's values from the columns that identify its populations."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from .header import is_age_name
from .numbers import is_missing, to_number
from .sheet import words

_RATE = re.compile(
    r"\b(p?asm?frs?|asfr\w*|rates?|fx|values?|per|percent\w*|pct|prop\w*|shares?|freq\w*)\b"
    r"|[%‰]|^(f|fertility|marital fertility)$"
)
_EXPOSURE = re.compile(r"\b(expos\w*|wom[ae]n|females|person ?years|py|at risk|denominator)\b")
_WEAK_EXPOSURE = re.compile(r"population|pop|n|total")
_ID = re.compile(r"\b(years?|period|cohort|time|id|code|iso|country|name|region|order|row)\b")
_YEAR = re.compile(r"\b(1[5-9]|2[01])\d\d\b")
_ABOUT_A_VALUE = re.compile(r"\b(se|sd|ci|lower|upper|error|flags?|status|width|notes?|unit)\b")


def role_of(heading: str, events: re.Pattern[str]) -> str | None:
    """ "rate", "events" or "exposure", where the heading says so."""
    name = words(heading)
    if _ABOUT_A_VALUE.search(name):
        return None
    for role, pattern in (("rate", _RATE), ("events", events), ("exposure", _EXPOSURE)):
        if pattern.search(name):
            return role
    return None


def tag_of(heading: str, events: re.Pattern[str]) -> str:
    """What a heading says besides its role: 1990, of births_1990."""
    return " ".join(_EXPOSURE.sub("", events.sub("", words(heading))).split())


class Columns(NamedTuple):
    keys: list[int]
    values: dict[int, str]  # with the role of each
    ignored: list[int]


def _is_numeric(cells: Sequence[str]) -> bool:
    sample = [cell for cell in cells[:: 1 + len(cells) // 500] if not is_missing(cell)]
    return 2 * sum(to_number(cell) is not None for cell in sample) >= len(sample)


def _repeats_with_age(cells: Sequence[str], ages: Sequence[str], share: float) -> bool:
    """Whether this share of the rows has a value that spans three ages, as a name does."""
    spans = Counter(cell for cell, _ in set(zip(cells, ages, strict=True)) if cell)
    least = min(3, len(set(ages)))
    return sum(spans[cell] >= least for cell in cells) >= share * len(cells)


def filled_down(cells: list[str], ages: Sequence[str]) -> list[str]:
    """Merged cells name a population on its first row only."""
    if all(bool(cell) == (age == ages[0]) for cell, age in zip(cells, ages, strict=True)):
        last = ""
        return [last := cell or last for cell in cells]
    return cells


def classify(
    names: list[str], columns: dict[int, list[str]], ages: list[str], events: re.Pattern[str]
) -> Columns:
    """Headings decide where they can. Otherwise a column that stays the same while age
    changes identifies a population, and any other column of numbers is a population."""
    keys, unnamed, values = [], [], {}
    stacked = len(set(ages)) < 0.75 * len(ages)
    for i, cells in columns.items():
        name, numeric = words(names[i]), _is_numeric(cells)
        role = role_of(names[i], events)
        if is_age_name(names[i]) or not (name or any(cells)):
            continue
        if role and (numeric or len(set(cells)) > len(set(ages)) / 2 or len(columns) == 1):
            values[i] = role
        elif _YEAR.search(name) and numeric:
            unnamed.append(i)
        elif not numeric or _ID.search(name):
            if _repeats_with_age(cells, ages, 0.5):
                keys.append(i)
            elif numeric and not _counts_rows(cells) and not _ID.fullmatch(name):
                unnamed.append(i)
        elif _repeats_with_age(cells, ages, 0.9) and (stacked or _YEAR.fullmatch(cells[0])):
            keys.append(i)
        elif not _counts_rows(cells) and not _ABOUT_A_VALUE.search(name):
            unnamed.append(i)

    # A column that only cuts complete populations into pieces, as a flag does, identifies none.
    for i in sorted(keys, key=lambda i: -len(set(columns[i]))):
        others = [columns[j] for j in keys if j != i]
        if not _ID.search(words(names[i])) and _only_splits(columns[i], others, ages):
            keys.remove(i)
            if _is_numeric(columns[i]):
                unnamed.append(i)

    if "events" in values.values() and "exposure" not in values.values():
        weak = [i for i in unnamed if _WEAK_EXPOSURE.fullmatch(words(names[i]))]
        values |= dict.fromkeys(weak[:1], "exposure")
    if not set(values.values()) - {"exposure"}:
        values = dict.fromkeys(sorted(unnamed), "rate")
    ignored = [i for i in columns if i not in keys and i not in values and names[i]]
    return Columns(keys, values, ignored)


def _counts_rows(cells: list[str]) -> bool:
    return any(cells == [str(n + first) for n in range(len(cells))] for first in (0, 1))


def _only_splits(cells: list[str], others: list[list[str]], ages: list[str]) -> bool:
    without = list(zip(*others, strict=True)) or [()] * len(ages)
    complete = len(set(zip(without, ages, strict=True))) == len(ages)
    return complete and len(set(zip(without, cells, strict=True))) > len(set(without))
