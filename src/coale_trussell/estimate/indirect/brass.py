"""Brass's P/F ratio, as in the United Nations' Manual X (1983), chapter II.

The parity that current rates f imply for group i is

    F(i) = 5 (sum of f before i) + a f(i) + b f(i + 1) + c T,    T = 5 (sum of f),

and the rates are raised by K, the mean of the reported parities P over F in the chosen groups.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...array_types import Flags, Floats
from ...messages.errors import InputError
from ...messages.result_warnings import ResultWarning, warning_column
from ...model.measures import ratio
from ...observed.ages import EDGES, group_label, runs_label
from ...observed.populations import Observed
from .. import measured_errors
from ..result import Columns, Estimate

# Manual X, Table 7: a, b and c for 15-19 to 45-49, by when the mother's age was taken.
COEFFICIENTS = {
    "survey": (
        (2.531, 3.321, 3.265, 3.442, 3.518, 3.862, 3.828),
        (-0.188, -0.754, -0.627, -0.563, -0.763, -2.481, 0.016),
        (0.0024, 0.0161, 0.0145, 0.0029, 0.0006, -0.0001, -0.0002),
    ),
    "birth": (
        (2.147, 2.838, 2.760, 2.949, 3.029, 3.419, 3.535),
        (-0.244, -0.758, -0.594, -0.566, -0.823, -2.966, -0.007),
        (0.0034, 0.0162, 0.0133, 0.0025, 0.0006, -0.0001, -0.0002),
    ),
}
# Manual X: x, y and z for 15-19 to 40-44, which undo the half year that mothers have aged.
SHIFT = (
    (0.031, 0.068, 0.094, 0.120, 0.162, 0.270),
    (2.287, 0.999, 1.219, 1.139, 1.739, 3.454),
    (0.114, -0.233, -0.977, -1.531, -3.592, -21.497),
)
RISE = 1.05  # of P/F from the twenties to the thirties, beyond which fertility seems to fall
FALL = 1.15  # from the thirties back to the twenties, beyond which they disagree the other way
LOWEST_K = 0.95
# On error-free censuses K is from 0.95 to 1.8. These limits allow for very poor reporting too.
REAL_K = 0.33, 4
FEW_CHILDREN = 2.5  # at 30-34


def groups_in(method: str, ranges: Sequence[tuple[int, int]]) -> Flags:
    """Mark the groups that lie between any of these pairs of exact ages."""
    edges, fewest = (EDGES, 1) if method == "brass" else (EDGES[:-1], 2)
    used = np.any([(EDGES[:-1] >= first) & (EDGES[1:] <= end) for first, end in ranges], axis=0)
    if not np.isin(ranges, edges).all() or used.sum() < fewest:
        raise InputError(
            f"method {method} takes {fewest} or more whole five-year groups within "
            f"{group_label(edges[0], edges[-1])}, not {','.join(group_label(*x) for x in ranges)}"
        )
    return used


def label_of(groups: Flags) -> str:
    """Write the marked five-year groups as ranges of ages, such as 20-34."""
    return runs_label(EDGES[:-1][groups].tolist(), EDGES[1:][groups].tolist())


class PfDesign(NamedTuple):
    """The choices that the P/F ratio is applied with.

    `used` marks the age groups whose parities give the level. Those `of_rates` are the ones whose
    rates give points to the Gompertz method.
    """

    method: str
    mother_age: str
    used: Flags
    of_rates: Flags
    two_censuses: bool


@dataclass(frozen=True, kw_only=True)
class Adjustment(Estimate):
    """The result of the P/F ratio for some populations.

    `adjusted_rates` are those of the seven groups, by the mother's age at the birth.
    """

    adjusted_rates: Floats


def parities_of(part: Observed) -> Floats:
    """Return the parities of the seven groups, with NaN for the oldest ones if they are lacking."""
    assert part.second_measure is not None
    known = part.second_measure.values
    return np.pad(known, ((0, 0), (0, EDGES.size - 1 - known.shape[1])), constant_values=np.nan)


def implied_parities(f: Floats, mother_age: str) -> Floats:
    """Return F, the parities that the rates imply.

    The last group has no next, so its b takes the rate before it.
    """
    a, b, c = np.array(COEFFICIENTS[mother_age])
    neighbour = np.column_stack([f[:, 1:], f[:, -2]])
    total = 5 * f.sum(axis=1, keepdims=True)
    return 5 * (f.cumsum(axis=1) - f) + a * f + b * neighbour + c * total


def at_birth(f: Floats, mother_age: str) -> Floats:
    """Return the rates by age at the birth.

    A share w of each group's rate is moved to the group before.
    """
    if mother_age == "birth":
        return f
    x, y, z = np.array(SHIFT)
    total = 5 * f.sum(axis=1, keepdims=True)
    w = (x + y * f[:, :-1] / total + z * f[:, 1:] / total).clip(0, 1)
    moved = w * f[:, 1:]
    return f + np.pad(moved, ((0, 0), (0, 1))) - np.pad(moved, ((0, 0), (1, 0)))


def with_enough_parities(part: Observed, design: PfDesign) -> Observed:
    """Refuse the populations whose parities stop before the last age that the method needs."""
    assert part.second_measure is not None
    # A point of the Gompertz method is the ratio of a group's parity to the next group's.
    needed = max(EDGES[1:][design.used].max() + 5 * (design.method == "gompertz"), 30)
    if (end := part.second_measure.end[-1]) < needed:
        raise InputError(
            f"the parities stop at age {end - 1}, and method {design.method} on ages "
            f"{label_of(design.used)} needs them to {needed - 1}"
        )
    return part


def prepared(part: Observed, design: PfDesign, without_rates: Collection[int] = ()) -> Observed:
    """Merge the data into the seven five-year groups, and refuse those that cannot be used.

    The parities may stop after the last group that is needed. The populations `without_rates` are
    known to have only parities.
    """
    start = EDGES[:-1]
    end = EDGES[1:]
    born = with_enough_parities(part, design).second_measure
    assert born is not None
    known = end <= born.end[-1]
    born = born.merged(start[known], end[known])
    born.refuse((born.values == 0) & (born.start >= 20), "no children have been born to this group")
    born.refuse(
        born.values[:, :5][:, -1] < born.values[:, 1],
        f"the parity at {born.labels[:5][-1]} is below that at 20-24, so these are not children "
        "ever born",
    )
    part = replace(part.merged(start, end), second_measure=born)
    has_rates = ~part.ids.index.isin(without_rates)
    part.refuse((part.values[:, 1] == 0) & has_rates, "there are no recent births at 20-24")
    return part


def ratios(part: Observed, mother_age: str) -> Floats:
    """Return P/F for each age group.

    It is undefined where next to no births are current at 15-19.
    """
    return ratio(parities_of(part), implied_parities(part.values, mother_age))


def warnings(part: Observed, design: PfDesign, factor: Floats) -> dict[ResultWarning, Flags]:
    """Find the warnings of each population, and refuse any whose factor cannot be real."""
    part.refuse(
        (factor < REAL_K[0]) | (factor > REAL_K[1]),
        f"K is outside {REAL_K[0]:.2g} to {REAL_K[1]:g}, as in no real population. Check the unit "
        "of the parities and of the rates, and name the columns with --parity-column, "
        "--births-column and --exposure-column",
    )
    texts = _warnings_of_the_method(part, design, factor)
    return {ResultWarning(text): holds for text, holds in texts.items()}


def _warnings_of_the_method(part: Observed, design: PfDesign, factor: Floats) -> dict[str, Flags]:
    """Mark the populations whose P/F ratios show that an assumption does not hold."""
    each = ratios(part, design.mother_age)
    twenties, thirties = each[:, 1:3].mean(axis=1), each[:, 3:5].mean(axis=1)
    thirties = np.where(np.isnan(thirties), each[:, 3], thirties)  # if 35-39 has no parity
    rises = thirties > RISE * twenties
    falls = (factor > RISE) & (twenties > FALL * thirties)
    is_low = parities_of(part)[:, 3] < FEW_CHILDREN
    if design.two_censuses:
        return {
            "P/F differs between the twenties and the thirties, as when the two censuses differ in "
            "coverage or women have migrated": rises | falls,
            "the parities are below what the rates imply, as when the later census omits more "
            "children, so the adjustment downward is doubtful": factor < LOWEST_K,
            "fertility is low, and the method is made for high fertility": is_low,
        }
    error = measured_errors.PF_ERROR_AT_LOW_FERTILITY[design.method]
    return {
        "P/F rises from the twenties to the thirties, as when fertility has been falling, so the "
        "adjusted total may be too high": rises,
        "P/F is above 1 but falls steeply from the twenties to the thirties, as when births are "
        "being postponed or older women omit children": falls,
        "the parities are below what current rates imply, as when fertility has been rising or "
        "children are omitted, so the adjustment downward is doubtful": factor < LOWEST_K,
        "fertility is low, so P/F mostly reflects changes in the timing of births. On complete HFD "
        f"data, method {design.method} was off by {error}% on average": is_low,
    }


def adjust_by_ratio(part: Observed, design: PfDesign) -> Adjustment:
    """Multiply the rates by K, which is the mean of P/F over the groups that are used."""
    factor = ratios(part, design.mother_age)[:, design.used].mean(axis=1)
    columns: Columns = {
        "K": factor,
        "reported_tfr": part.total,
        "tfr": factor * part.total,
        "warning": warning_column(warnings(part, design, factor)),
    }
    rates = factor[:, None] * at_birth(part.values, design.mother_age)
    return Adjustment(columns=columns, adjusted_rates=rates, failed=~np.isfinite(factor))


def by_group(part: Observed, adjustment: Adjustment, design: PfDesign, reported: Floats) -> Columns:
    """Tabulate the method by age group, beside the rates as they were `reported`."""
    return {
        "age": part.labels,
        "P": parities_of(part),
        "F": implied_parities(part.values, design.mother_age),
        "PF": ratios(part, design.mother_age),
        "used": design.used,
        "reported": reported,
        "adjusted": adjustment.adjusted_rates,
    }
