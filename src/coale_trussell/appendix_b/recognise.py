"""Finding the rule by which a copy of a table was made, so that it can be solved again."""

import math
import re

import numpy as np

from ..array_types import Floats
from ..model.variants import variant_named
from .rule import Rule, Steps
from .stored import Columns, stored_table

ROUND_LIMITS = 0.05  # the limits of a0 and m are taken to be multiples of this
MOST_OF_APPENDIX_B = 0.9  # of its rows; a table that has so many, and is no larger, is a copy
_STATED = re.compile(
    r"variant (continuous|extended); # <= a0 <= #, # <= m < #;\s+"
    r"mean # to # by #, SD # to # by #, k # to # by #\.".replace(
        "#", r"(-?\d+(?:\.\d+)?(?:e-\d+)?)"
    )
)


def rule_in(heading: str) -> Rule | None:
    """Read the rule that the heading of appendix_b.txt states."""
    if not (found := _STATED.search(heading)):
        return None
    a0_low, a0_high, m_low, m_high, *x = map(float, found.groups()[1:])
    grid = Steps(*x[:3]), Steps(*x[3:6]), Steps(*x[6:])
    return Rule(*grid, (a0_low, a0_high), (m_low, m_high), found[1])


def _steps(values: Floats) -> Steps:
    """Find the grid on which some values lie. A stray value does not make it finer."""
    distinct = np.unique(values)
    gaps = np.diff(distinct).round(9)
    if not gaps.size:
        return Steps(distinct.item(), distinct.item(), 1)
    step = np.gcd.reduce(np.rint(gaps * 1e9).astype(int)) / 1e9
    if 4 * step < np.median(gaps):
        step = np.median(gaps)
    return Steps(distinct.item(0), distinct.item(-1), float(step))


def _limits(values: Floats, lowest: float, highest: float) -> tuple[float, float]:
    low = round(math.floor(values.min() / ROUND_LIMITS) * ROUND_LIMITS, 2)
    high = round(math.floor(values.max() / ROUND_LIMITS + 1) * ROUND_LIMITS, 2)
    return max(low, lowest), min(high, highest)


def _keys(table: Columns) -> set[tuple[float, ...]]:
    return set(zip(table["mean"], table["sd"], table["k"], strict=True))


def inferred_rule(table: Columns) -> Rule:
    """Find the narrowest round rule that would give a table's rows, unless it is Appendix B."""
    variant = variant_named("extended" if "f10" in table else "continuous")
    own = _keys(table)
    usual = _keys(stored_table())
    shared = len(own & usual)
    is_a_copy = shared >= MOST_OF_APPENDIX_B * len(usual) and len(own) <= len(usual)
    if variant.name == "continuous" and is_a_copy:
        return Rule()
    return Rule(
        mean=_steps(table["mean"]),
        sd=_steps(table["sd"]),
        k=_steps(table["k"]),
        a0=_limits(table["a0"], variant.lowest_a0, variant.highest_a0),
        m=_limits(table["m"], -variant.m_limit, variant.m_limit),
        variant=variant.name,
    )
