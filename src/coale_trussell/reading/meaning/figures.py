"""Stage 4, numbers: from each population's cells to `Observed`, still in the source's unit."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from math import inf

import numpy as np
from numpy.typing import NDArray

from ...common import Flags, Floats, Ints
from ...observed.ages import AgeError, Groups, Label
from ...observed.batch import sift
from ...observed.populations import Observed, Origin, Quantity
from ..labels import is_date
from ..layout.cut import Cut, Piece
from ..layout.series import groups_of
from ..numbers import decimal_mark, is_ambiguous, is_missing, to_number, unflagged
from ..sources.grid import A_NUMBER, numbered

Grouping = Callable[[Sequence[Label], Sequence[bool]], Groups]


class State(IntEnum):
    PLAIN, FLAGGED, MISSING, AMBIGUOUS, NO_NUMBER = range(5)


_DATE = (
    "{!r} looks like an age group that a spreadsheet turned into a date; "
    "format the column as text and type it again"
)
_CAUSES = {
    State.MISSING: "gap in the data: the value is missing",
    State.AMBIGUOUS: "{} may be a fraction or have a thousands separator; "
    "say which mark is the decimal one with --decimal",
    State.NO_NUMBER: "{!r} is not a number",
}


@dataclass
class Figures:
    """Populations are known by their row in the cut's `ids`."""

    parts: list[Observed] = field(default_factory=list)
    faults: dict[int, str] = field(default_factory=dict)
    empty: list[int] = field(default_factory=list)
    shortened: dict[int, str] = field(default_factory=dict)  # with a cell that is missing
    nested: list[str] = field(default_factory=list)  # labels that gave way to others
    flagged: int = 0


def texts_in(cut: Cut) -> Iterator[str]:
    for piece in cut.pieces:
        for i in np.unique(piece.columns).tolist():
            column = cut.grid.columns[i]
            if column.texts:
                codes = np.unique(column.codes[piece.rows[piece.columns == i]])
                yield from (column.texts[code] for code in codes.tolist() if code != A_NUMBER)


def mark_in(cut: Cut) -> str | None:
    """The decimal mark, if any figure in these columns gives it away."""
    used = {i for piece in cut.pieces for i in np.unique(piece.columns).tolist()}
    return decimal_mark(text for i in sorted(used) for text in cut.grid.columns[i].texts)


def _read(text: str, decimal: str | None, counts: bool) -> tuple[float, State]:
    figure = unflagged(text)
    value = to_number(figure, decimal)
    if value is None:
        return 0, State.MISSING if is_missing(text) else State.NO_NUMBER
    if counts and decimal is None and is_ambiguous(figure):
        return 0, State.AMBIGUOUS
    return value, State.PLAIN if figure == text else State.FLAGGED


def _numbers(
    cut: Cut, piece: Piece, decimal: str | None, counts: bool
) -> tuple[Floats, NDArray[np.int8]]:
    rows, columns = piece.rows.ravel(), piece.columns.ravel()
    values, states = np.zeros(rows.size), np.zeros(rows.size, np.int8)
    for cells in groups_of(numbered(columns)):
        column = cut.grid.columns[columns[cells[0]]].take(rows[cells])
        typed = column.codes != A_NUMBER
        if column.numbers is not None:
            finite = np.isfinite(column.numbers)
            values[cells] = np.where(finite, column.numbers, 0)
            states[cells] = np.where(
                np.isnan(column.numbers), State.MISSING, ~finite * State.NO_NUMBER
            )
        if typed.any():
            codes, which = np.unique(column.codes[typed], return_inverse=True)
            read = np.array([_read(column.texts[code], decimal, counts) for code in codes.tolist()])
            values[cells[typed]], states[cells[typed]] = read[which].T
    return values.reshape(piece.rows.shape), states.reshape(piece.rows.shape)


def _place(cut: Cut, row: int, column: int) -> str:
    return f"row {cut.grid.rows[row]}, column {cut.names[column]}"


def _add(
    found: Figures, cut: Cut, piece: Piece, values: Floats, states: NDArray[np.int8], by: Grouping
) -> None:
    """Populations that lack the same cells. Those at the youngest or oldest ages shorten them."""
    populations, present = piece.populations.tolist(), states[0] != State.MISSING
    if not present.any():
        found.empty += populations
        return
    try:
        order, start, end = by(piece.labels, present.tolist())
    except AgeError as error:
        text = piece.labels[error.index].text
        cause = _DATE.format(text) if is_date(text) else str(error)
        cells = zip(piece.rows[:, error.index], piece.columns[:, error.index], strict=True)
        for i, cell in zip(populations, cells, strict=True):
            found.faults[i] = f"{cut.label_place(*cell)}: {cause}"
        return
    found.nested += [x.text for i, x in enumerate(piece.labels) if present[i] and i not in order]
    inside = np.flatnonzero(present[order])
    kept = slice(inside[0], inside[-1] + 1)
    used = order[kept]
    if absent := [i for i in order if i not in used]:
        cells = zip(piece.rows[:, absent[0]], piece.columns[:, absent[0]], strict=True)
        found.shortened |= {i: _place(cut, *x) for i, x in zip(populations, cells, strict=True)}
    rows, columns = piece.rows[:, used], piece.columns[:, used]
    values, states = values[:, used], states[:, used]
    found.flagged += int((states == State.FLAGGED).sum())
    bad: Flags = states >= State.MISSING
    for i in np.flatnonzero(bad.any(axis=1)).tolist():
        at = i, bad[i].argmax()
        text = cut.grid.columns[columns[at]].text(rows[at])
        cause = _CAUSES[State(states[at])].format(text if len(text) < 40 else text[:30] + "...")
        found.faults[populations[i]] = f"{_place(cut, rows[at], columns[at])}: {cause}"
    last = piece.labels[used[-1]].age
    blank = Observed(
        cut.ids.iloc[populations],
        np.array(start[kept]),
        np.array(end[kept]),
        np.zeros_like(values),
        Quantity.UNSCALED,
        Origin(cut.grid.rows[rows], columns, values, cut.names),
        open_ended=last is not None and last.end == inf,
    )
    good = blank.part(np.flatnonzero(~bad.any(axis=1)))
    found.parts += sift(lambda part: replace(part, values=part.origin.figures), good, found.faults)


def read_figures(cut: Cut, grouping: Grouping, decimal: str | None, *, counts: bool) -> Figures:
    found = Figures(faults=dict(cut.faults))
    for piece in cut.pieces:
        values, states = _numbers(cut, piece, decimal, counts)
        sound: Ints = np.flatnonzero(~np.isin(piece.populations, list(cut.faults)))
        missing = np.packbits(states[sound] == State.MISSING, axis=1)
        for alike in groups_of(numbered(np.array([x.tobytes() for x in missing], object))):
            some = sound[alike]
            part = Piece(
                piece.populations[some], piece.labels, piece.rows[some], piece.columns[some]
            )
            _add(found, cut, part, values[some], states[some], grouping)
    return found
