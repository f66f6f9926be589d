"""Rows typed from the printed Appendix B, against the reconstruction."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...appendix_b.rule import Rule
from ...appendix_b.stored import Columns
from ...array_types import Ints
from ...model.measures import mean_and_sd
from ...model.variants import PARAMETERS, VARIANTS
from .. import numpy_reference
from ..check import Check, Part, check_no_failures

GRID = ("mean", "sd", "k")
AGREES, DIFFERS, LACKING = "agrees", "differs", "lacking"
_STEPS = {name: getattr(Rule(), name).step for name in GRID}


class Figure(NamedTuple):
    """A typed number. The page gives rates per million, which is a `scale` of 1e6."""

    text: str
    value: float
    decimals: int
    scale: float = 1

    @property
    def meant(self) -> float:
        """The value in the units of the table."""
        return self.value / self.scale


class TypedRow(NamedTuple):
    """One schedule that was typed from the journal, with its figures by column."""

    row: int  # in the file
    figures: dict[str, Figure]


class Finding(NamedTuple):
    """What became of a typed row; one that differs has a finding for each figure that does."""

    row: int
    result: str
    mean: float | None  # these five are of our row, where there is one
    sd: float | None
    a0: float | None
    k: float | None
    m: float | None
    column: str
    printed: str
    ours: str


class Pair(NamedTuple):
    """A typed row, the number of our row that it is paired with, and the figures that differ."""

    typed: TypedRow
    ours: int | None
    differing: list[str]


def rounding_of(name: str, figure: Figure) -> float:
    """Return how far a typed figure may be from the true one.

    That is half its last digit; but an SD of 4 is not 4.5, nor a k of 0.2 0.25.
    """
    slack = min(0.5 * 10.0**-figure.decimals, _STEPS.get(name, np.inf) / 10)
    return slack / figure.scale + 1e-10


def _place_in_grid(typed: dict[str, Figure]) -> dict[str, float] | None:
    """Return the mean, SD and k of a row: as typed, or else as its a0, k and m give them."""
    if all(name in typed for name in GRID):
        return {name: typed[name].value for name in GRID}
    a0, k, m = (typed[name].meant for name in PARAMETERS)
    if not all(VARIANTS["continuous"].takes(name, typed[name].meant) for name in PARAMETERS):
        return None
    mean, sd = mean_and_sd(numpy_reference.rates(a0, k, m))
    return {"mean": float(mean), "sd": float(sd), "k": k}


def _candidates(typed: dict[str, Figure], table: Columns, faults: Ints) -> Ints:
    if not faults.all():
        return np.flatnonzero(faults == 0)
    place = _place_in_grid(typed)
    if place is None:
        return np.array([], int)
    near = [np.abs(table[name] - place[name]) < 0.45 * _STEPS[name] for name in GRID]
    return np.flatnonzero(np.all(near, axis=0))


def pair_rows(rows: Sequence[TypedRow], table: Columns) -> Iterator[Pair]:
    """Pair each typed row with the row of the table from which the fewest figures differ."""
    taken: set[int] = set()
    for row in rows:
        gaps = {name: np.abs(table[name] - figure.meant) for name, figure in row.figures.items()}
        wrong = {name: gaps[name] > rounding_of(name, x) for name, x in row.figures.items()}
        faults = np.sum(list(wrong.values()), axis=0)
        candidates = _candidates(row.figures, table, faults).tolist()
        if not candidates:
            yield Pair(row, None, [])
            continue
        # A triple with two solutions: the closer one or, if the figures cannot tell, the other.
        distance = np.sum(list(gaps.values()), axis=0)
        *_, ours = min((faults[i], i in taken, distance[i], i) for i in candidates)
        taken.add(ours)
        yield Pair(row, ours, [name for name in wrong if wrong[name][ours]])


def findings_of(pair: Pair, table: Columns) -> Iterator[Finding]:
    """Yield that a typed row agrees or is lacking, or else each figure that differs."""
    (row, typed), ours = pair.typed, pair.ours
    if ours is None:
        keys = [name for name in ("mean", "sd", *PARAMETERS) if name in typed]
        shown = ", ".join(f"{name} {typed[name].text}" for name in keys)
        yield Finding(row, LACKING, None, None, None, None, None, "", shown, "")
        return
    mean, sd, a0, k, m = (float(table[name][ours]) for name in ("mean", "sd", *PARAMETERS))
    if not pair.differing:
        yield Finding(row, AGREES, mean, sd, a0, k, m, "", "", "")
    for name in pair.differing:
        figure = typed[name]
        value = f"{table[name][ours] * figure.scale:.{max(figure.decimals, 0) + 1}f}"
        yield Finding(row, DIFFERS, mean, sd, a0, k, m, name, figure.text, value)


def check_findings(findings: Sequence[Finding]) -> Iterator[Check]:
    """Check that no typed row differs from the table, and that none is lacking."""
    count = len({finding.row for finding in findings})
    for result, name in ((DIFFERS, "printed rows that differ"), (LACKING, "printed rows we lack")):
        some = [finding for finding in findings if finding.result == result]
        first = "".join(
            f"row {x.row}, {x.column}: printed {x.printed}, ours {x.ours}"
            if x.column
            else f"row {x.row}: {x.printed}"
            for x in some[:1]
        )
        yield check_no_failures(
            Part.PUBLISHED, name, count, len({finding.row for finding in some}), first
        )
