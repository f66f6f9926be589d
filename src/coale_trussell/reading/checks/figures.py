"""From each population's cells to `Observed`, still in the unit of the source."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...advice import as_written
from ...common import Flags, Floats, Ints, some_of
from ...observed.ages import WIDEST_GROUP, AgeError, Groups, Label
from ...observed.batch import apply_dropping_errors
from ...observed.populations import Observed, Origin, Quantity
from ..layout.cut import Piece, PopulationCells
from ..sources.grid import A_NUMBER, groups_of, numbered
from ..words.ages import DATE_FOR_AGE, is_date
from ..words.numbers import (
    has_per_cent_sign,
    is_ambiguous,
    is_missing,
    to_number,
    unflagged,
    why_no_number,
)

Grouping = Callable[[Sequence[Label], Sequence[bool]], Groups]
ROUNDING = 0.02  # of the highest figure


class Notation(NamedTuple):
    """How the figures are written.

    Attributes
    ----------
    decimal
        The decimal mark, if it is known.
    may_be_thousands
        Whether a figure such as 1.200 could be a whole number, and so needs that mark.
    has_commas_in_threes
        Whether three digits follow every comma, so that the figures could all be counts.
    has_decimals
        Whether any figure is written with a decimal mark, as 62.0 is.
    missing
        Numbers that stand for a missing value, such as -99.
    signs_are_shared
        Whether a per cent sign on some of a population's figures holds for all of them, as it does
        in a printed table of percentages.
    """

    decimal: str | None = "."
    may_be_thousands: bool = False
    has_commas_in_threes: bool = False
    missing: tuple[float, ...] = ()
    signs_are_shared: bool = False
    has_decimals: bool = False


class State(IntEnum):
    PLAIN, FLAGGED, MISSING, AMBIGUOUS, NO_NUMBER = range(5)


class _Cells(NamedTuple):
    """The numbers in some cells, and the state of each.

    One row per population, and one column per age label.
    """

    values: Floats
    states: NDArray[np.int8]
    signed: Flags

    def take(self, which: Ints) -> "_Cells":
        return _Cells(self.values[which], self.states[which], self.signed[which])

    def at_labels(self, which: list[int]) -> "_Cells":
        return _Cells(self.values[:, which], self.states[:, which], self.signed[:, which])


@dataclass
class Figures:
    """The numbers that were read for each population, and what is missing from them.

    Populations are known by their row in the cut's `ids`.

    Attributes
    ----------
    empty, with_gaps
        The populations that have no values, and those that lack one between two others.
    shortened
        Those that lack a value at the youngest or oldest ages, each with the place of one.
    covered
        The cells of age groups that gave way to others, such as 15-17 beside 15-19.
    flagged
        How many figures had a flag, as in "0.0623 p".
    exposure_ends
        If these are counts, the exact age at which each population's exposure ends.
    """

    parts: list[Observed] = field(default_factory=list)
    errors: dict[int, str] = field(default_factory=dict)
    empty: list[int] = field(default_factory=list)
    with_gaps: list[int] = field(default_factory=list)
    shortened: dict[int, str] = field(default_factory=dict)
    covered: list[Piece] = field(default_factory=list)
    flagged: int = 0
    exposure_ends: Mapping[int, int] = field(default_factory=dict)


def _read(text: str, notation: Notation) -> tuple[float, State, bool]:
    # The DHS puts a rate from few women in round brackets. A whole row of those is not data.
    figure = unflagged(text[1:-1] if re.fullmatch(r"\(\d[\d.,]*\)", text) else text)
    value = to_number(figure, notation.decimal)
    if value is None:
        return 0, State.MISSING if is_missing(text) else State.NO_NUMBER, False
    if notation.may_be_thousands and notation.decimal is None and is_ambiguous(figure):
        return 0, State.AMBIGUOUS, False
    return value, State.PLAIN if figure == text else State.FLAGGED, has_per_cent_sign(figure)


def _numbers(cut: PopulationCells, piece: Piece, notation: Notation) -> _Cells:
    rows, columns = piece.rows.ravel(), piece.columns.ravel()
    values, states = np.zeros(rows.size), np.zeros(rows.size, np.int8)
    signed = np.zeros(rows.size, bool)
    for cells in groups_of(numbered(columns)):
        column = cut.grid.columns[columns[cells[0]]].take(rows[cells])
        if column.numbers is not None:
            finite = np.isfinite(column.numbers)
            values[cells] = np.where(finite, column.numbers, 0)
            states[cells[~finite]] = State.NO_NUMBER
            states[cells[np.isnan(column.numbers)]] = State.MISSING
        if (typed := column.codes != A_NUMBER).any():
            codes, which = np.unique(column.codes[typed], return_inverse=True)
            read = np.array([_read(column.texts[code], notation) for code in codes.tolist()])
            values[cells[typed]], states[cells[typed]], signed[cells[typed]] = read[which].T
    marked = np.isin(values, notation.missing) & (states < State.MISSING)
    values[marked], states[marked] = 0, State.MISSING
    shape = piece.rows.shape
    return _Cells(values.reshape(shape), states.reshape(shape), signed.reshape(shape))


def counts_in(
    cut: PopulationCells, piece: Piece, notation: Notation, errors: dict[int, str]
) -> Floats:
    """Return a piece's counts, with NaN for those that are missing, and enter any faults."""
    values, states, _ = _numbers(cut, piece, notation)
    for i, j in np.argwhere((states > State.MISSING) | (values < 0)).tolist():
        row, column = piece.rows[i, j], piece.columns[i, j]
        text = cut.grid.columns[column].text(row)
        cause = f"{text} is negative" if values[i, j] < 0 else _cause(State(states[i, j]), text)
        errors.setdefault(piece.populations[i], f"{_place(cut, row, column)}: {cause}")
    return np.where(states == State.MISSING, np.nan, values)


def _share_signs(cells: _Cells) -> Flags:
    """Take unsigned figures among per cents as per cents. Return where that is in doubt."""
    unsigned = cells.signed.any(axis=1, keepdims=True) & ~cells.signed
    largest = np.where(unsigned, cells.values, 0).max(axis=1)
    cells.values[unsigned] /= 100
    return (largest > 0) & (largest <= 1)


def _place(cut: PopulationCells, row: int, column: int) -> str:
    return f"row {cut.grid.rows[row]}, column {as_written(cut.names[column])}"


def _places(cut: PopulationCells, piece: Piece, label: int) -> dict[int, str]:
    cells = zip(
        piece.populations.tolist(), piece.rows[:, label], piece.columns[:, label], strict=True
    )
    return {i: _place(cut, row, column) for i, row, column in cells}


def _cause(state: State, text: str) -> str:
    if state is State.MISSING:
        return "gap in the data: the value is missing"
    if state is State.AMBIGUOUS:
        return (
            f"{text} may be a fraction or have a thousands separator; say which mark is the "
            "decimal one with --decimal"
        )
    could_be_a_mark = len(text) < 20 and not any(map(str.isdigit, text))
    advice = "; if it marks a missing value, give it to --missing" if could_be_a_mark else ""
    return why_no_number(text) + advice


def _age_faults(cut: PopulationCells, piece: Piece, error: AgeError) -> Iterator[tuple[int, str]]:
    text = piece.labels[error.index].text
    cause = DATE_FOR_AGE.format(label=repr(text)) if is_date(text) else str(error)
    cells = zip(piece.rows[:, error.index], piece.columns[:, error.index], strict=True)
    for i, cell in zip(piece.populations.tolist(), cells, strict=True):
        yield i, f"{cut.label_place(*cell)}: {cause}"


def _before_an_unused_gap(
    piece: Piece, error: AgeError, present: Flags, exposure_ends: Mapping[int, int]
) -> list[int]:
    """Return the labels before a faulty one, if the figures or their exposure stop before it."""
    ages = np.array([label.age.position if label.age else inf for label in piece.labels])
    younger = ages < ages[error.index]
    last_with_exposure = max(exposure_ends.get(i, inf) for i in piece.populations.tolist()) - 1
    last = min(ages[present].max(), last_with_exposure)
    return np.flatnonzero(younger).tolist() if last <= ages[younger].max(initial=0) else []


def _is_covered(
    label: Label, figure: Floats, start: Ints, end: Ints, kept: Floats, is_alone: bool
) -> Flags:
    """Tell whether the figure of a group that gave way, as a count or as a rate, agrees with the
    groups that were kept. One bare age among groups is more likely a misread label."""
    assert label.age is not None
    low, high = label.age.start, max(label.age.end, label.age.start + 1)
    inside = (start < high) & (end > low)
    parts, slack = kept[:, inside], ROUNDING * kept.max(axis=1)
    if min(high, 50) - max(low, 15) > WIDEST_GROUP or not inside.any():  # a total of any kind
        is_mistyped = 0 < low < 10 and end[-1] < high < inf  # as 4-49 is for 45-49
        return np.full(len(figure), not is_mistyped)
    if high - low == 5 and (end - start)[inside].max() > 5:  # no table needs both 40-49 and 45-49
        return np.zeros(len(figure), bool)
    if inside.sum() == 1 and (start[inside] < low).any() | (high < end[inside]).any():
        room = (end - start)[inside] / (high - low if high - low < inf else 1)
        return (figure <= room * parts[:, 0] + slack) & (bool(label.age.width) or not is_alone)
    is_their_mean = figure <= parts.max(axis=1) + slack
    return is_their_mean | (np.abs(figure - parts.sum(axis=1)) <= slack)


def _overlap(one: Label, other: Label) -> bool:
    return bool(one.age and other.age and one.age.overlaps(other.age))


def _add(
    found: Figures, cut: PopulationCells, piece: Piece, cells: _Cells, grouping: Grouping
) -> None:
    """Add populations that lack the same cells, which may be at either end of their ages."""
    populations, present = piece.populations.tolist(), cells.states[0] != State.MISSING
    if not present.any():
        found.empty += populations
        return
    try:
        order, start, end = grouping(piece.labels, present.tolist())
    except AgeError as error:
        younger = _before_an_unused_gap(piece, error, present, found.exposure_ends)
        if younger:
            _add(found, cut, piece.at_labels(younger), cells.at_labels(younger), grouping)
            if present[max(younger, key=lambda i: piece.labels[i].age or ())]:
                found.shortened |= _places(cut, piece, error.index)
        else:
            found.errors.update(_age_faults(cut, piece, error))
        return
    if covered := [i for i in np.flatnonzero(present).tolist() if i not in order]:
        found.covered.append(piece.at_labels(covered))
        groups = np.array(start), np.array(end), cells.values[:, order]
        for i in covered:
            apart = ~_is_covered(piece.labels[i], cells.values[:, i], *groups, len(covered) == 1)
            own = piece.labels[i]
            met = [x.text for x in piece.at_labels(order).labels if _overlap(x, own)]
            cause = (
                f"age {own.text!r} overlaps {some_of(met, 3) or 'other groups'}, and does not "
                "agree with them; correct the label or the figure"
            )
            places = _places(cut, piece.take(np.flatnonzero(apart)), i)
            found.errors |= {n: f"{place}: {cause}" for n, place in places.items()}
    inside = np.flatnonzero(present[order])
    kept = slice(inside[0], inside[-1] + 1)
    used = order[kept]
    if absent := [i for i in order if i not in used]:
        found.shortened |= _places(cut, piece, absent[0])
    if not present[used].all():
        found.with_gaps += populations

    rows, columns = piece.rows[:, used], piece.columns[:, used]
    values, states = cells.values[:, used], cells.states[:, used]
    found.flagged += int((states == State.FLAGGED).sum())
    bad: Flags = states >= State.MISSING
    for i in np.flatnonzero(bad.any(axis=1)).tolist():
        at = i, bad[i].argmax()
        cause = _cause(State(states[at]), cut.grid.columns[columns[at]].text(rows[at]))
        found.errors[populations[i]] = f"{_place(cut, rows[at], columns[at])}: {cause}"
    first, last = (piece.labels[used[i]].age for i in (0, -1))
    blank = Observed(
        cut.ids.iloc[populations],
        np.array(start[kept]),
        np.array(end[kept]),
        np.zeros_like(values),
        Quantity.UNSCALED,
        Origin(cut.grid.rows[rows], columns, values, cut.names, cells.signed.sum(axis=1) > 0),
        open_ended=last is not None and last.end == inf,
        is_open_below=first is not None and first.start == -inf,
    )
    good = blank.part(np.flatnonzero([i not in found.errors for i in populations]))
    found.parts += apply_dropping_errors(
        lambda part: replace(part, values=part.origin.figures), good, found.errors
    )


def read_figures(
    cut: PopulationCells,
    grouping: Grouping,
    notation: Notation,
    scales: Floats,
    exposure: Figures | None,
) -> Figures:
    """Read the numbers of each population, and arrange them by age group.

    `scales` multiply the figures of each population.
    """
    ends = {i: int(x.end[-1]) for x in (exposure.parts if exposure else ()) for i in x.ids.index}
    found = Figures(errors=dict(cut.errors), exposure_ends=ends)
    for piece in cut.pieces:
        cells = _numbers(cut, piece, notation)
        if (scales != 1).any():
            cells.values[:] = (cells.values * scales[piece.populations, None]).round(9)
        if notation.signs_are_shared:
            cause = "only some of the figures have a per cent sign; write them all in the same way"
            places = _places(cut, piece.take(np.flatnonzero(_share_signs(cells))), 0)
            found.errors |= {i: f"{place}: {cause}" for i, place in places.items()}
        sound: Ints = np.flatnonzero(~np.isin(piece.populations, list(found.errors)))
        missing = np.packbits(cells.states[sound] == State.MISSING, axis=1)
        for alike in groups_of(numbered(np.array([x.tobytes() for x in missing], object))):
            some = sound[alike]
            _add(found, cut, piece.take(some), cells.take(some), grouping)
    return found
