"""Finding the schedule for a mean, a standard deviation and R1, by each method."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..choices import LookupMethod, SmoothVariant
from ..common import Floats, InputError, Ints, choose
from ..model import measures
from ..model.variants import PARAMETERS, variant_named
from .adjust import adjust, has_two_peaks
from .rule import Rule
from .stored import shipped, shipped_rates
from .target import Match, Row, Target
from .weights import MEAN_STEP, SD_STEP, distances, find_weights, reach

_SCALE = np.array([1, 1, 10])  # of mean, SD and R1, for the search of method "exact"
ADJUSTED = (
    "no average of tabulated schedules reaches the target, so the result was found by method "
    "adjust, and is not one of the 1974 model schedules"
)
DISTANT = "the average includes rows beyond the adjacent cells, so look at its shape"
TWO_PEAKS = "the schedule has two peaks, so look at its shape"
FAR = "the target is more than a step of the table from any row"

Answer = list[Match] | InputError


def _match(
    target: Target, method: str, shape: Floats, rows: Ints, weights: Floats, *remarks: str
) -> Match:
    stored, distance = shipped(), distances(*target[:3])
    used = tuple(
        Row._make(map(float, [*(stored[name][i] for name in Row._fields[:6]), weight, distance[i]]))
        for i, weight in zip(rows, weights, strict=True)
    )
    own = {name: getattr(used[0], name) if method == "nearest" else None for name in PARAMETERS}
    about = {"method": method, "rows": used, "warning": "; ".join(filter(None, remarks))}
    described = measures.describe(shape)
    return Match._build(shape, described, target.tfr, variant="continuous", **about, **own)


def _averaged(target: Target, method: str, rows: Ints, weights: Floats, remark: str) -> Match:
    shape = weights @ shipped_rates()[rows]
    return _match(target, method, shape / shape.sum(), rows, weights, remark)


def _interpolated(target: Target) -> Match | None:
    found = find_weights(target.mean, target.sd, target.r1 or 0)
    if found is None:
        return None
    far = np.abs(shipped()["mean"][found.rows] - target.mean) > MEAN_STEP
    far |= np.abs(shipped()["sd"][found.rows] - target.sd) > SD_STEP
    remark = DISTANT if found.weights @ far > 1e-6 else ""
    return _averaged(target, "interpolate", *found, remark)


def _adjusted(targets: Sequence[Target], remark: str = "") -> Iterator[Match | None]:
    bent = adjust(np.array([target[:3] for target in targets], float).reshape(-1, 3))
    for target, shape, rows, found in zip(targets, *bent, strict=True):
        doubt = TWO_PEAKS if has_two_peaks(shape) else ""
        weights = np.full(rows.size, 1 / rows.size)
        yield _match(target, "adjust", shape, rows, weights, remark, doubt) if found else None


def _advice(adjusted: Match | None) -> str:
    if adjusted:
        return "It can be reached with --method adjust"
    return (
        "No tabulated schedule can be adjusted to it and still look like fertility; "
        "--method nearest lists the closest ones"
    )


def _by_rows(targets: Sequence[Target], method: str | None) -> Iterator[Answer]:
    averages = [None if method == "adjust" else _interpolated(target) for target in targets]
    beyond = [target for target, found in zip(targets, averages, strict=True) if not found]
    bent = _adjusted(beyond, "" if method else ADJUSTED)
    for target, average in zip(targets, averages, strict=True):
        found = average or next(bent)
        if found and (average or method != "interpolate"):
            yield [found]
        else:
            limits = reach(target.mean, target.sd, target.r1 or 0)
            yield InputError(f"{target} cannot be reached: {limits}. {_advice(found)}")


def closest(target: Target, top: int | None) -> tuple[Ints, Floats]:
    """Without R1, all the rows of a cell are equally close, and they are listed whole."""
    distance = distances(*target[:3])
    order = np.argsort(distance, kind="stable")
    if target.r1 is None and top is None:
        mean, sd = shipped()["mean"], shipped()["sd"]
        top = int(((mean == mean[order[0]]) & (sd == sd[order[0]])).sum())
    return order[: top or 1], distance[order[: top or 1]]


def _nearest(target: Target, top: int | None) -> list[Match]:
    rows, distance = closest(target, top)
    warning = FAR if distance[0] > 1 else ""
    return [_averaged(target, "nearest", row, np.ones(1), warning) for row in rows[:, None]]


def preferred(solutions: list[tuple[float, float, float]]) -> tuple[tuple[float, ...], list[str]]:
    """The solution to report, which is one within the table's limits if there is one, and what
    must be said of it."""
    best, *others = sorted(solutions, key=lambda x: len(Rule().breaches(*x)))
    remarks = []
    if breaches := Rule().breaches(*best):
        remarks.append("outside the table's limits: " + ", ".join(breaches))
    remarks += ["a0 = {:.4f}, k = {:.4f}, m = {:.4f} also matches".format(*x) for x in others]
    return best, remarks


def _exact(targets: Sequence[Target], variant: SmoothVariant) -> Iterator[Answer]:
    from ..model.evaluate import rates
    from ..solve.invert import invert

    def measure(shapes: Floats) -> Floats:
        return np.stack([*measures.mean_and_sd(shapes), measures.r1(shapes)], axis=-1) * _SCALE

    goals = np.array([target[:3] for target in targets], float) * _SCALE
    for target, found in zip(targets, invert(measure, goals, variant_named(variant)), strict=True):
        (a0, k, m), remarks = preferred(found.solutions or [found.closest])
        shape = rates(a0, k, m, variant).astype(float)
        if not found.solutions:
            nearest = "mean {:.4f}, SD {:.4f}, R1 {:.4f}".format(*measure(shape) / _SCALE)
            yield InputError(
                f"no model schedule was found with {target}; the nearest attainable is {nearest}. "
                + _advice(next(_adjusted([target])))
            )
            continue
        rest = {"a0": a0, "k": k, "m": m, "variant": variant, "warning": "; ".join(remarks)}
        described = measures.describe(shape)
        yield [Match._build(shape, described, target.tfr, method="exact", rows=(), **rest)]


def matches(
    targets: Sequence[Target], method: str | None, variant: SmoothVariant, top: int | None = None
) -> Iterator[Answer]:
    """Yield the matches of each target, or the reason that it has none.

    Only method "nearest" gives a target several matches.
    """
    if method is not None:
        choose("method", method, LookupMethod)
    choose("variant", variant, SmoothVariant)
    if variant != "continuous" and method != "exact":
        raise InputError("the table is of variant continuous; only --method exact takes another")
    problems = [target.problem(method) for target in targets]
    sound = [target for target, problem in zip(targets, problems, strict=True) if not problem]
    answers = _exact(sound, variant) if method == "exact" else _by_rows(sound, method)
    for target, problem in zip(targets, problems, strict=True):
        yield problem or (_nearest(target, top) if method == "nearest" else next(answers))
