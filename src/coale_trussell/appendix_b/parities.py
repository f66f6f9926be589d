"""A schedule and its level from the average parities of young women: the paper's Peru method."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..common import Floats, InputError, caution, choose, finite, skipped
from ..model import measures
from ..model.evaluate import rates
from ..model.result import Schedule
from ..model.variants import variant_named
from ..solve.invert import invert
from .match import preferred

USUAL_M = (0.0, 0.2, 0.4)
_SCALE = np.array([10, 10, 1])  # of PAR1, PAR2 and the mean age


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ParityMatch(Schedule):
    """A `Schedule` whose `parities` are the observed ones; `tfr` is the estimate of its level.

    Attributes
    ----------
    m_solved
        Whether m came from the mean age rather than being assumed.
    completeness
        Registered total fertility in per cent of `tfr`, if it was given.
    """

    m_solved: bool
    completeness: float | None


def _measure(shapes: Floats) -> Floats:
    parity = measures.average_parities(shapes)
    ratios = measures.ratio(parity[..., 1:3], parity[..., 2:4])
    return np.concatenate([ratios, measures.mean_and_sd(shapes)[0][..., None]], axis=-1) * _SCALE


def _solve(goal: list[float], m: float | None, variant: str) -> tuple[float, ...]:
    size = len(goal)
    targets = np.array([goal]) * _SCALE[:size]
    (found,) = invert(lambda f: _measure(f)[..., :size], targets, variant_named(variant), m)
    case = "with m solved" if m is None else f"at m = {m:g}"
    if not found.solutions:
        closest = rates(*found.closest, variant).astype(float)
        wanted, nearest = (
            ", ".join(f"{n} {x:.4f}" for n, x in zip(("PAR1", "PAR2", "mean"), xs, strict=False))
            for xs in (goal, (_measure(closest) / _SCALE)[:size])
        )
        raise InputError(f"{case}, no schedule was found with {wanted}; the nearest has {nearest}")
    best, remarks = preferred(found.solutions)
    if remarks:
        caution(f"{case}: {'; '.join(remarks)}")
    return best


def parities(
    p1: float,
    p2: float,
    p3: float,
    m: float | Iterable[float] | None = None,
    *,
    mean_age: float | None = None,
    registered_tfr: float | None = None,
    variant: str = "continuous",
) -> list[ParityMatch]:
    """Schedules that have the average parities `p1`, `p2`, `p3` at 15-19, 20-24 and 25-29.

    The method assumes that fertility has been constant.

    Parameters
    ----------
    m
        Assumed degrees of control; a0 and k are solved for each. By default 0, 0.2 and 0.4,
        or none if `mean_age` is given.
    mean_age
        Mean age of the fertility schedule. Adds a last result in which m is solved too.
    registered_tfr
        Total fertility by registration, for its completeness.
    """
    choose("variant", variant, ("continuous", "extended"))
    finite("each parity", [p1, p2, p3], above=0, below=20)
    if not p1 < p2 < p3:
        raise InputError(f"parities must rise with age, and {p1:g}, {p2:g}, {p3:g} do not")
    if registered_tfr is not None:
        finite("registered_tfr", registered_tfr, above=0)
    if m is None:
        m = USUAL_M if mean_age is None else ()
    assumed = variant_named(variant).check("m", list(m) if isinstance(m, Iterable) else [m])
    cases: list[tuple[list[float], float | None]] = [([p1 / p2, p2 / p3], x) for x in assumed]
    if mean_age is not None:
        cases.append(([p1 / p2, p2 / p3, float(finite("mean_age", mean_age, 10, 60))], None))

    results, failures = [], []
    for goal, held in cases:
        try:
            a0, k, control = _solve(goal, held, variant)
        except InputError as error:
            failures.append(error)
            continue
        shape = rates(a0, k, control, variant).astype(float)
        described = measures.describe(shape)
        tfr = p3 / float(described["parity3"])
        completeness = None if registered_tfr is None else 100 * registered_tfr / tfr
        own = {"a0": a0, "k": k, "m": control, "variant": variant, "m_solved": held is None}
        results.append(ParityMatch._build(shape, described, tfr, completeness=completeness, **own))
    if not results:
        raise failures[0] if failures else InputError("give at least one m, or a mean age")
    for failure in failures:
        skipped(str(failure))
    return results
