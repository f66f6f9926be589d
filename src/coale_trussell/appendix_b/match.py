"""Finding the schedule for a mean, a standard deviation and R1."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..common import Floats, InputError, Ints, caution, choose, finite
from ..model import measures
from ..model.result import Schedule
from ..model.variants import PARAMETERS, variant_named
from .rule import Rule
from .stored import rate_columns, shipped, table
from .weights import MEAN_STEP, SD_STEP, distances, find_weights

if TYPE_CHECKING:
    import pandas as pd

METHODS = ("interpolate", "nearest", "exact")
_SCALE = np.array([1, 1, 10])  # of mean, SD and R1, for the search of method "exact"


class Target(NamedTuple):
    mean: float
    sd: float
    r1: float | None
    tfr: float = 1.0

    def problem(self, method: str) -> InputError | None:
        try:
            finite("mean", self.mean, above=10, below=60)
            finite("sd", self.sd, above=0, below=25)
            finite("tfr", self.tfr, above=0)
        except InputError as error:
            return error
        if self.r1 is None and method != "nearest":
            return InputError(f"method '{method}' needs R1; 'nearest' lists a cell without it")
        if self.r1 is not None and not 0 <= self.r1 < 100:
            return InputError(f"r1 must be at least 0 and below 100, not {self.r1:g}")
        return None


class Row(NamedTuple):
    """A tabulated schedule and its part in a match."""

    mean: float
    sd: float
    r1: float
    a0: float
    k: float
    m: float
    weight: float
    distance: float


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Match(Schedule):
    """A `Schedule` found by `lookup`. Its measures are measured on its own rates.

    Attributes
    ----------
    method
        How it was found.
    rows
        The tabulated schedules used: named tuples of mean, sd, r1, a0, k, m, weight and distance.
    warning
        What needs care in this result, or "".
    """

    method: str
    rows: tuple[Row, ...]
    warning: str


def _from_table(target: Target, method: str, rows: Ints, weights: Floats, warning: str) -> Match:
    stored, distance = shipped(), distances(*target[:3])
    shape = np.array([stored[name][rows] for name in rate_columns()]) @ weights
    shape /= shape.sum()
    used = tuple(
        Row._make(map(float, [*(stored[name][i] for name in Row._fields[:6]), weight, distance[i]]))
        for i, weight in zip(rows, weights, strict=True)
    )
    own = {name: getattr(used[0], name) if method == "nearest" else None for name in PARAMETERS}
    rest: dict[str, Any] = {"variant": "continuous", "method": method, "rows": used, **own}
    return Match._build(shape, measures.describe(shape), target.tfr, warning=warning, **rest)


def _interpolated(target: Target) -> Match:
    rows, weights = find_weights(target.mean, target.sd, target.r1 or 0)
    far = np.abs(shipped()["mean"][rows] - target.mean) > MEAN_STEP
    far |= np.abs(shipped()["sd"][rows] - target.sd) > SD_STEP
    warning = "it averages rows beyond the adjacent cells, so look at its shape" * bool(far.any())
    return _from_table(target, "interpolate", rows, weights, warning)


def _closest(target: Target, top: int | None) -> tuple[Ints, Floats]:
    """Without R1, all the rows of a cell are equally close, and they are listed whole."""
    if top is not None and top < 1:
        raise InputError(f"top must be at least 1, not {top}")
    distance = distances(*target[:3])
    order = np.argsort(distance, kind="stable")
    if target.r1 is None and top is None:
        mean, sd = shipped()["mean"], shipped()["sd"]
        top = int(((mean == mean[order[0]]) & (sd == sd[order[0]])).sum())
    return order[: top or 1], distance[order[: top or 1]]


def _nearest(target: Target, top: int | None) -> list[Match]:
    rows, distance = _closest(target, top)
    warning = "the target is more than a step of the table from any row" * bool(distance[0] > 1)
    return [_from_table(target, "nearest", row, np.ones(1), warning) for row in rows[:, None]]


def preferred(solutions: list[tuple[float, float, float]]) -> tuple[tuple[float, ...], list[str]]:
    """The solution to report, which is one within the table's limits if there is one, and what
    must be said of it."""
    best, *others = sorted(solutions, key=lambda x: len(Rule().breaches(*x)))
    remarks = []
    if breaches := Rule().breaches(*best):
        remarks.append("outside the table's limits: " + ", ".join(breaches))
    remarks += ["a0 = {:.4f}, k = {:.4f}, m = {:.4f} also matches".format(*x) for x in others]
    return best, remarks


def _exact(targets: Sequence[Target], variant: str) -> Iterator[list[Match] | InputError]:
    from ..model.evaluate import rates
    from ..model.invert import invert

    def measure(shapes: Floats) -> Floats:
        return np.stack([*measures.mean_and_sd(shapes), measures.r1(shapes)], axis=-1) * _SCALE

    goals = np.array([target[:3] for target in targets], float) * _SCALE
    for target, found in zip(targets, invert(measure, goals, variant_named(variant)), strict=True):
        (a0, k, m), remarks = preferred(found.solutions or [found.closest])
        shape: Any = rates(a0, k, m, variant)
        if not found.solutions:
            both = (*target[:3], *measure(shape) / _SCALE)
            yield InputError(
                "no model schedule was found with mean {:g}, SD {:g}, R1 {:g}; the nearest "
                "attainable is mean {:.4f}, SD {:.4f}, R1 {:.4f}".format(*both)
                + "; variant 'extended' searches a wider range of a0" * (variant != "extended")
            )
            continue
        rest = {"a0": a0, "k": k, "m": m, "variant": variant, "warning": "; ".join(remarks)}
        described = measures.describe(shape)
        yield [Match._build(shape, described, target.tfr, method="exact", rows=(), **rest)]


def matches(
    targets: Sequence[Target], method: str, variant: str, top: int | None = None
) -> Iterator[list[Match] | InputError]:
    """For each target, its matches (several only by "nearest") or why it has none."""
    choose("method", method, METHODS)
    choose("variant", variant, ("continuous", "extended"))
    if variant != "continuous" and method != "exact":
        raise InputError("the table is of variant 'continuous'; only method 'exact' takes another")
    problems = [target.problem(method) for target in targets]
    solved = _exact([t for t, bad in zip(targets, problems, strict=True) if not bad], variant)
    for target, problem in zip(targets, problems, strict=True):
        if problem or method == "exact":
            yield problem or next(solved)
            continue
        try:
            yield _nearest(target, top) if method == "nearest" else [_interpolated(target)]
        except InputError as error:
            yield error


def lookup(
    mean: float,
    sd: float,
    r1: float,
    method: str = "interpolate",
    *,
    tfr: float = 1.0,
    variant: str = "continuous",
) -> Match:
    """The model schedule with this mean age, standard deviation and R1.

    Parameters
    ----------
    method
        ``"interpolate"``: the paper's weighted average of tabulated schedules.
        ``"nearest"``: the closest tabulated schedule; `nearest_rows` gives several.
        ``"exact"``: the single (a0, k, m) of `variant` that has the three measures.
    tfr
        The total fertility to scale to.

    Raises
    ------
    ValueError
        If the target cannot be reached. The message says what can be.
    """
    found = next(matches([Target(mean, sd, r1, tfr)], method, variant))
    if isinstance(found, InputError):
        raise found
    if found[0].warning:
        caution(found[0].warning)
    return found[0]


def nearest_rows(
    mean: float, sd: float, r1: float | None = None, top: int | None = None
) -> pd.DataFrame:
    """The `top` closest rows of `table()`, with their `distance`; without `r1`, the closest cell.

    Distance is Euclidean, in units of 1 year of mean, 0.5 years of SD and 0.05 of R1.
    """
    target = Target(mean, sd, r1)
    if problem := target.problem("nearest"):
        raise problem
    rows, distance = _closest(target, top)
    found = table().iloc[rows].copy()
    found.insert(0, "distance", distance)
    return found
