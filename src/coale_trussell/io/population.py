"""Observed values by age, checked, for one population and for a batch."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..common import Floats, InputError, Ints, caution, skipped
from .ages import AgeError, Groups, group_label
from .layout import Cell, Run
from .numbers import is_ambiguous, is_missing, to_number
from .progress import progress_bar

BATCH = 512  # populations estimated together


@dataclass(frozen=True)
class Population:
    """Group i runs from exact age start[i] to end[i]. With exposure, values are counts over it."""

    ids: dict[str, str]
    start: Ints
    end: Ints
    values: Floats
    exposure: Floats | None
    cells: list[Cell]

    @property
    def width(self) -> Ints:
        return self.end - self.start

    @property
    def total(self) -> float:
        return float(self.values @ self.width)

    @property
    def labels(self) -> list[str]:
        return list(map(group_label, self.start.tolist(), self.end.tolist()))

    def between(self, youngest: int, oldest: int) -> "Population":
        """The groups that lie wholly between two exact ages."""
        part = slice(int((self.start < youngest).sum()), int((self.end <= oldest).sum()))
        exposure = None if self.exposure is None else self.exposure[part]
        return Population(
            self.ids,
            self.start[part],
            self.end[part],
            self.values[part],
            exposure,
            self.cells[part],
        )

    def merged(self, start: Ints, end: Ints) -> "Population":
        """In wider groups that follow each other: counts add up, and rates are averaged."""
        inside = self.between(start[0], end[-1])
        if np.array_equal(inside.start, start) and np.array_equal(inside.end, end):
            return inside
        for low, high in zip(start, end, strict=True):
            if low not in inside.start or high not in inside.end:
                raise InputError(f"the data's groups do not make up {group_label(low, high)}")
        first = np.searchsorted(inside.start, start)
        weight = inside.width if inside.exposure is None else inside.exposure
        total, events = (np.add.reduceat(x, first) for x in (weight, weight * inside.values))
        rates = np.divide(events, total, out=np.zeros(total.size), where=total > 0)
        exposure = None if inside.exposure is None else total.astype(float)
        return Population(self.ids, start, end, rates, exposure, [inside.cells[i] for i in first])

    def refuse(self, where: np.typing.NDArray[np.bool_], message: str) -> None:
        """Raise at the first group for which `where` holds; `{}` in the message is its cell."""
        if where.any():
            cell = self.cells[int(where.argmax())]
            raise InputError(f"{cell.place}: {message.replace('{}', cell.text)}")

    def require_exposure(self) -> "Population":
        if self.exposure is not None:
            self.refuse(self.exposure == 0, "no exposure in this group")
        return self

    def require(self, count: int, purpose: str) -> "Population":
        if len(self.values) < count:
            raise InputError(
                f"too few ages: {purpose} needs at least {count} groups or points, "
                f"and there are {len(self.values)}"
            )
        return self


def title(ids: Mapping[str, str]) -> str:
    return " ".join(list(ids.values())[:4])


def _numbers(cells: list[Cell], decimal: str | None, *, counts: bool) -> Floats:
    values = []
    for cell in cells:
        if counts and decimal is None and is_ambiguous(cell.text):
            raise InputError(
                f"{cell.place}: {cell.text} may be a fraction or have a thousands separator; "
                "say which mark is the decimal one with --decimal"
            )
        value = to_number(cell.text, decimal)
        if value is None and is_missing(cell.text):
            raise InputError(f"{cell.place}: gap in the data: the value is missing")
        if value is None:
            raise InputError(f"{cell.place}: {cell.text!r} is not a number")
        if value < 0:
            raise InputError(f"{cell.place}: {cell.text} is negative")
        if value > 1e12:
            raise InputError(f"{cell.place}: {cell.text} is too large to be a rate or a count")
        values.append(value)
    return np.array(values)


def parse_run(
    run: Run, grouping: Callable[[tuple[str, ...]], Groups], decimal: str | None
) -> Population:
    """Numbers from text. Values missing at the youngest or oldest ages shorten the range."""
    if run.problem:
        raise InputError(run.problem)
    try:
        order, start, end = grouping(tuple(cell.text for cell in run.ages))
    except AgeError as error:
        raise InputError(f"{run.ages[error.index].place}: {error}") from None
    present = [n for n, i in enumerate(order) if not is_missing(run.values[i].text)]
    if not present:
        raise InputError(f"{run.values[0].place}: every value is missing")
    part = slice(present[0], present[-1] + 1)
    cells = [run.values[i] for i in order[part]]
    values = _numbers(cells, decimal, counts=run.exposure is not None)
    found = Population(run.ids, np.array(start[part]), np.array(end[part]), values, None, cells)
    if run.exposure is None:
        return found
    exposed = [run.exposure[i] for i in order[part]]
    exposure = _numbers(exposed, decimal, counts=True)
    replace(found, cells=exposed).refuse(
        (exposure == 0) & (values > 0), "no exposure, in a group that has events"
    )
    rates = np.divide(values, exposure, out=np.zeros_like(values), where=exposure > 0)
    return replace(found, values=rates, exposure=exposure)


@dataclass
class Batch:
    """The populations of one source. A bad one is reported and dropped, unless it is alone."""

    source: str
    size: int
    populations: list[Population] = field(default_factory=list)
    shares: bool = False  # the data give the age pattern but no level

    def where(self, ids: Mapping[str, str]) -> str:
        return f"{self.source} ({title(ids)})" if ids else self.source

    def reject(self, ids: Mapping[str, str], problem: object) -> None:
        message = f"{self.where(ids)}: {problem}"
        if self.size == 1:
            raise InputError(message) from None
        skipped(message)

    def ensure_any(self, results: int) -> None:
        if not results:
            raise InputError(f"{self.source}: none of its {self.size} populations gave a result")

    def apply(self, step: Callable[[Population], Population]) -> None:
        """Replace each population by what `step` makes of it, rejecting those it refuses."""
        kept = []
        for population in self.populations:
            try:
                kept.append(step(population))
            except InputError as error:
                self.reject(population.ids, error)
        self.ensure_any(len(kept))
        self.populations = kept

    def warn(self, concerned: Sequence[Mapping[str, str]], message: str) -> None:
        """One warning, however many populations it concerns."""
        if len(concerned) == 1:
            caution(f"{self.where(concerned[0])}: {message}")
        elif concerned:
            some = "; ".join(map(title, concerned[:3])) + ("; ..." if len(concerned) > 3 else "")
            caution(f"{self.source}, {len(concerned)} populations ({some}): {message}")

    def alike(self) -> Iterator[tuple[list[int], list[Population]]]:
        """Populations that share their age groups, with their positions, a batch at a time."""
        kinds: dict[bytes, list[int]] = defaultdict(list)
        for i, population in enumerate(self.populations):
            kinds[population.start.tobytes() + population.end.tobytes()].append(i)
        with progress_bar("populations", len(self.populations)) as bar:
            for positions in kinds.values():
                for first in range(0, len(positions), BATCH):
                    some = positions[first : first + BATCH]
                    yield some, [self.populations[i] for i in some]
                    bar.update(len(some))
