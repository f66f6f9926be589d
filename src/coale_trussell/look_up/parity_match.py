"""A schedule and its level from the average parities of young women: the paper's Peru method."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..appendix_b.rule import Rule
from ..array_types import Floats
from ..choices import SmoothVariant
from ..messages.errors import InputError
from ..messages.result_warnings import NO_WARNINGS, ResultWarning, WarningList
from ..model import measures
from ..model.evaluate import rates
from ..model.schedule import Schedule
from ..model.variants import variant_named
from ..solve.invert import invert
from .match import Solution, warning_fields, warnings_of_a_solution

_SCALE = np.array([10, 10, 1])  # of PAR1, PAR2 and the mean age
HIGHEST_NATIONAL_TFR = 9  # no country reaches it in the UN's World Population Prospects
MOST_ABOVE_THE_RATES = 1.25  # on error-free censuses, this marks every total that is 25% too high
SLOWEST_K = 1  # that of the standard of first marriages


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ParityMatch(Schedule):
    """A `Schedule` whose `parities` are the observed ones. Its `tfr` is the estimated level.

    If only the ratios of the parities were given, there is no level, and `tfr` is 1.

    Attributes
    ----------
    m_solved : bool
        Whether m was solved from the mean age rather than assumed.
    completeness : float or None
        Registered total fertility as a percentage of `tfr`, if it was given or the table had rates.
    warning : str
        Any reason to treat this result with care, or "".
    notes : list of str
        What the command would print besides its warnings.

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
    warning: str = ""
    notes: list[str] = field(default_factory=list)
    _warnings: WarningList = NO_WARNINGS  # the records behind `warning`


def _measure(shapes: Floats) -> Floats:
    parity = measures.average_parities(shapes)
    ratios = measures.ratio(parity[..., 1:3], parity[..., 2:4])
    return np.concatenate([ratios, measures.mean_and_sd(shapes)[0][..., None]], axis=-1) * _SCALE


class ParityTarget(NamedTuple):
    """PAR1 and PAR2, and the parity at 25-29 if the level is wanted."""

    par1: float
    par2: float
    parity3: float | None = None
    tfr_of_rates: float | None = None  # that stand beside the parities; NaN if they are blank

    @classmethod
    def of_parities(cls, p1: float, p2: float, p3: float) -> ParityTarget:
        """Make the target PAR1 = p1 / p2 and PAR2 = p2 / p3, whose level is set by p3."""
        return cls(p1 / p2, p2 / p3, p3)


class ParityAssumption(NamedTuple):
    """Either m, or else the mean age from which it is solved."""

    m: float | None
    mean_age: float | None = None

    def __str__(self) -> str:
        return "with m solved" if self.m is None else f"at m = {self.m:g}"


def _refusal(
    goal: Floats, closest: Sequence[float], assumed: ParityAssumption, variant: SmoothVariant
) -> InputError:
    reached = _measure(rates(closest[0], closest[1], closest[2], variant).astype(float)) / _SCALE
    wanted, nearest = (
        ", ".join(f"{name} {x:.4f}" for name, x in zip(("PAR1", "PAR2", "mean"), xs, strict=False))
        for xs in (goal, reached[: goal.size])
    )
    return InputError(f"{assumed}, no schedule was found with {wanted}; the nearest has {nearest}")


def _distance_from_the_table(solution: Solution) -> float:
    return sum(breach.size for breach in Rule().breaches(*solution))


def _warnings(
    solution: Solution, others: Sequence[Solution], tfr: float, tfr_of_rates: float | None
) -> Iterator[ResultWarning]:
    """Yield the warnings of a solution.

    An a0 below the table's is no doubt by itself. It is usual where childbearing begins early,
    and on error-free censuses those totals are no worse than the rest."""
    if tfr > HIGHEST_NATIONAL_TFR:
        yield ResultWarning(
            f"total fertility is {tfr:.1f}, and no national population has had more than "
            f"{HIGHEST_NATIONAL_TFR}. Fertility has probably been falling, or marriage has been "
            "coming later, so do not use this total",
            kind="above any nation",
        )
    elif solution[1] > SLOWEST_K:
        yield ResultWarning(
            f"k is above {SLOWEST_K}, so marriage would be slower than in Sweden in the nineteenth "
            "century. Falling fertility gives such parities too, and then the total is too high"
        )
    if tfr_of_rates and tfr > MOST_ABOVE_THE_RATES * tfr_of_rates:
        yield ResultWarning(
            f"total fertility is {tfr:.2f}, far above the {tfr_of_rates:.2f} of the file's rates. "
            "Either births are unreported, or fertility has fallen and this total is too high",
            "`pf` can help to tell which",
            kind="above the rates",
        )
    breaches = Rule().breaches(*solution)
    is_only_early = all(x.name == "a0" and x.value < x.low for x in breaches)
    yield from warnings_of_a_solution([] if is_only_early else breaches, others)


def match_parities(
    each: Sequence[ParityTarget],
    assumed: ParityAssumption,
    registered_tfr: float | None,
    variant: SmoothVariant,
) -> Iterator[ParityMatch | InputError]:
    """Solve a0 and k from the ratios of each population's parities, or say why that fails."""
    mean = [] if assumed.mean_age is None else [assumed.mean_age]
    goals = np.array([[asked.par1, asked.par2, *mean] for asked in each])
    size = goals.shape[1]
    solved = invert(
        lambda f: _measure(f)[..., :size], goals * _SCALE[:size], variant_named(variant), assumed.m
    )
    for asked, goal, found in zip(each, goals, solved, strict=True):
        if not found.solutions:
            yield _refusal(goal, found.closest, assumed, variant)
            continue
        (a0, k, m), *others = sorted(found.solutions, key=_distance_from_the_table)
        shape = rates(a0, k, m, variant).astype(float)
        parity3 = float(measures.average_parities(shape)[3])
        tfr = 1.0 if asked.parity3 is None else asked.parity3 / parity3
        reported = registered_tfr or asked.tfr_of_rates
        yield ParityMatch._of(
            shape,
            tfr,
            a0=a0,
            k=k,
            m=m,
            variant=variant,
            m_solved=assumed.m is None,
            completeness=None if reported is None else 100 * reported / tfr,
            **warning_fields(_warnings((a0, k, m), others, tfr, asked.tfr_of_rates)),
        )
