"""A schedule and its level from the average parities of young women: the paper's Peru method."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..choices import SmoothVariant
from ..common import Floats, InputError, caution
from ..model import measures
from ..model.evaluate import rates
from ..model.result import Schedule
from ..model.variants import variant_named
from ..solve.invert import invert
from .match import preferred

_SCALE = np.array([10, 10, 1])  # of PAR1, PAR2 and the mean age


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ParityMatch(Schedule):
    """A `Schedule` whose `parities` are the observed ones. Its `tfr` is the estimated level.

    Attributes
    ----------
    m_solved : bool
        Whether m was solved from the mean age rather than assumed.
    completeness : float or None
        Registered total fertility as a percentage of `tfr`, if it was given.

    References
    ----------
    Coale and Trussell (1974), Population Index 40(2), 185-258.

    Examples
    --------
    >>> import coale_trussell as ct
    >>> (match,) = ct.parities(0.176, 1.236, 2.738, m=0.2)
    >>> match.parities.round(3).tolist()
    [0.176, 1.236, 2.738]
    """

    m_solved: bool
    completeness: float | None


def _measure(shapes: Floats) -> Floats:
    parity = measures.average_parities(shapes)
    ratios = measures.ratio(parity[..., 1:3], parity[..., 2:4])
    return np.concatenate([ratios, measures.mean_and_sd(shapes)[0][..., None]], axis=-1) * _SCALE


def _solve(goal: list[float], m: float | None, variant: SmoothVariant) -> tuple[float, ...]:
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


def match_parities(
    parities: tuple[float, float, float],
    m: float | None,
    mean_age: float | None,
    registered_tfr: float | None,
    variant: SmoothVariant,
) -> ParityMatch:
    """Solve a0 and k from the ratios of the parities, for a given m or else a given mean age."""
    p1, p2, p3 = parities
    goal = [p1 / p2, p2 / p3] if mean_age is None else [p1 / p2, p2 / p3, mean_age]
    a0, k, control = _solve(goal, m, variant)
    shape = rates(a0, k, control, variant).astype(float)
    described = measures.describe(shape)
    tfr = p3 / float(described["parity3"])
    completeness = None if registered_tfr is None else 100 * registered_tfr / tfr
    own = {"a0": a0, "k": k, "m": control, "variant": variant, "m_solved": m is None}
    return ParityMatch._build(shape, described, tfr, completeness=completeness, **own)
