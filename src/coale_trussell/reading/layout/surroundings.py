"""Where a row or a column with no age stands among those that have one.

A label such as "ISF" after a complete run of ages is another indicator. The same label where an age
is missing may be that age, mistyped. The answer does not depend on the label's language.
"""

import re
from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ...common import Flags, Floats, Ints
from ...observed.ages import Label, are_whole_midpoints
from ..words.ages import is_date

FIRST_AGE, LAST_AGE = 15, 50  # exact ages that a complete run reaches


class RowPosition(IntEnum):
    BEFORE_ALL = 0
    INSIDE_A_RUN = 1
    BETWEEN_RUNS = 2
    AFTER_ALL = 3


class Run(IntEnum):
    """The state of the runs of ages around a row.

    Whether the runs of ages on each side are whole without it.
    """

    CUT_SHORT = 0  # an age that the table has elsewhere is missing just here
    PERHAPS_WHOLE = 1  # an age could be missing here
    COMPLETE = 2


class Surroundings(NamedTuple):
    places: Ints
    runs: Ints


def looks_meant_as_an_age(text: str) -> bool:
    """Tell a mistyped age, such as 45-4x, or one that a spreadsheet turned into a date."""
    begins_with_a_figure = re.match(r"\W*[A-Za-z]?\W*\d", text)
    return bool(begins_with_a_figure) or is_date(text)


def _bounds(labels: Sequence[Label]) -> tuple[Floats, Floats]:
    """Return the exact ages that bound each label. A bare number is one year or five."""
    bare = [label.age.start for label in labels if label.age and not label.age.width]
    in_fives = len({x % 5 for x in bare}) == 1
    below = 2 if are_whole_midpoints(bare) else 2.5 if in_fives and bare[0] % 1 else 0
    start, end = np.full((2, len(labels)), np.nan)
    for i, label in enumerate(labels):
        if label.age and label.age.width:
            start[i], end[i] = label.age
        elif label.age:
            start[i] = np.floor(label.age.start - below)
            end[i] = start[i] + (5 if in_fives else 1)
    return start, end


def _state(covers: Flags, is_the_end: Flags, recurs: Flags) -> Ints:
    """Judge one end of a run, by whether it reaches 15 or 50 and as far as any other run does.

    A label that recurs is no slip, though it may still be an age in words.
    """
    complete = covers & (is_the_end | recurs)
    possible = covers | is_the_end | recurs
    return np.select([complete, possible], [Run.COMPLETE, Run.PERHAPS_WHOLE], Run.CUT_SHORT)


def surroundings_of(
    labels: Sequence[Label], sequence: Ints, after: Ints, recurs: Flags
) -> Surroundings:
    """Place some items among the ages.

    Parameters
    ----------
    labels, sequence
        The ages in the order of the source are `labels[i]` for each i of `sequence`.
    after
        For each item, how many of those ages come before it.
    recurs
        For each item, whether its label comes more than once.
    """
    count = len(sequence)
    if not count:
        return Surroundings(*np.zeros((2, len(after)), np.int64))
    start, end = _bounds(labels)
    used = np.flatnonzero(np.bincount(sequence))
    first, last = after == 0, after == count
    before_it, after_it = sequence[np.maximum(after - 1, 0)], sequence[np.minimum(after, count - 1)]
    steps = np.sign(np.diff(start.clip(min=-1)[sequence[:1000]]))
    if steps.sum() >= 0:
        ending, opening, no_ending, no_opening = before_it, after_it, first, last
    else:  # from the oldest age to the youngest
        ending, opening, no_ending, no_opening = after_it, before_it, last, first
    oldest, youngest = end[ending], start[opening]
    if len(used) == count:  # one run, which may have its subgroups anywhere
        oldest = np.where(first | last, end[used].max(), oldest)
        youngest = np.where(first | last, start[used].min(), youngest)

    old_end = _state(oldest >= LAST_AGE, oldest == end[used].max(), recurs)
    young_end = _state(youngest <= FIRST_AGE, youngest == start[used].min(), recurs)
    runs = np.minimum(
        np.where(no_ending, Run.COMPLETE, old_end), np.where(no_opening, Run.COMPLETE, young_end)
    )
    inside = ~first & ~last & (start[opening] >= start[ending]) & (end[opening] >= end[ending])
    unbroken = recurs & (start[opening] <= end[ending])
    runs = np.where(inside, np.where(unbroken, Run.PERHAPS_WHOLE, Run.CUT_SHORT), runs)
    places = np.select(
        [first, last, inside],
        [RowPosition.BEFORE_ALL, RowPosition.AFTER_ALL, RowPosition.INSIDE_A_RUN],
        RowPosition.BETWEEN_RUNS,
    )
    return Surroundings(places, runs)
