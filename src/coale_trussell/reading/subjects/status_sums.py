"""The proportion ever married in one population, from its marital statuses and their arithmetic."""

from collections.abc import Callable, Iterable, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from ...array_types import Flags, Floats
from ...messages.advice import way
from ...messages.errors import InputError
from ...messages.notes import some_of
from ..words.marital_status import Status
from ..words.stray_words import OF_MARRIAGES, is_accounted_for

ROUNDING = 0.005  # of a total, by which its parts may miss it
ROUNDING_OF_SHARES = 0.02
WHOLES = (1, 100, 1000)  # of shares
_RARE_WHEN_YOUNG = (Status.FORMERLY_MARRIED, Status.NOT_STATED, None)
MOST_PARTS = 12  # among which those of a subtotal are sought
# In the UN's World Marriage Data, the share of a status of the ever married at least doubles after
# ages 15-19, or else is above this, in 99 of 100 cases.
LEAST_RISE, MOST_NOT_STATED = 2, 0.15
REST_MARRIED = (
    "the single and the married add up to less than the total, and the rest are taken to be "
    "widowed or divorced"
)
REST_NOT_STATED = (
    "the statuses add up to less than the total, and the rest are left out as not stated"
)
TAKEN_AS_ZERO = "a rare status has no figure at the youngest ages, and is taken to be zero there"
RENAME = (
    "call it single, married, widowed, divorced, not stated or total, or else name the status of "
    "the never married with --never-married"
)


class StatusOptions(NamedTuple):
    """What the options and the heading say of the figures."""

    kind: str | None
    names_the_never_married: bool
    are_shares: bool
    are_scaled: bool  # such as thousands
    in_rows: bool  # where every label is a status, while another column may hold anything


class StatusFigures(NamedTuple):
    """The figures of one status by age group, which are zero where they are `lacking`."""

    label: str
    status: Status | None
    figures: Floats
    lacking: Flags


class Whole(NamedTuple):
    """What the statuses should add up to, within `slack`."""

    figures: Floats
    slack: Floats
    is_of_shares: bool


class Married(NamedTuple):
    """The proportions ever married of one population.

    `women` are those whose status is known, if the figures are counts.
    """

    ever: Floats
    women: Floats | None
    notes: list[str]


def _sum(rows: Iterable[StatusFigures], *statuses: Status | None) -> Floats:
    """Add up the rows of these statuses, or of every status that is known."""
    return np.sum([x.figures * (x.status in (statuses or tuple(Status))) for x in rows], axis=0)


def _last_digit(rows: Sequence[StatusFigures]) -> float:
    """Return 1 if the figures are whole numbers, 0.1 if they have one decimal, and so on."""
    figures = np.array([row.figures for row in rows])
    return next((0.1**n for n in range(6) if np.allclose(figures, figures.round(n), 0, 1e-9)), 0)


def _wholes(totals: Sequence[StatusFigures], digit: float, size: int) -> list[Whole]:
    """Return the table's own totals, and then the wholes that shares may have."""
    own = [
        Whole(np.where(x.lacking, np.nan, x.figures), ROUNDING * x.figures + 2 * digit, False)
        for x in totals
        if x.figures.any() and not any((x.figures == whole).all() for whole in WHOLES)
    ]
    ones = np.ones(size)
    return own + [Whole(x * ones, x * ROUNDING_OF_SHARES * ones, True) for x in WHOLES]


def _matched(everyone: Floats, wholes: Sequence[Whole]) -> Whole | None:
    """Find the whole that the statuses add up to, except perhaps for a slip at one or two ages."""
    close = (x for x in wholes if np.mean(np.abs(everyone - x.figures) <= x.slack) >= 0.75)
    return next(close, None)


def _partly_filled(
    everyone: Floats, wholes: Sequence[Whole], stated: StatusOptions, digit: float
) -> Whole | None:
    """Find the whole of statuses that lack the widowed, of whom the youngest women have few."""

    def is_possible(whole: Whole) -> bool:
        filled = everyone / np.maximum(whole.figures, 1e-9)
        if not whole.is_of_shares:
            return bool(0.5 < np.nanmedian(filled) < 2)
        if stated.are_shares:
            return bool(0.5 < filled.max() < 1 + ROUNDING_OF_SHARES)
        may_be_shares = digit < 1 and not stated.are_scaled
        return may_be_shares and bool(abs(filled.max() - 1) < ROUNDING_OF_SHARES)

    possible = filter(is_possible, wholes)
    return min(possible, key=lambda x: abs(everyone[0] / max(x.figures[0], 1e-9) - 1), default=None)


def _parts_of(
    row: StatusFigures, others: Sequence[StatusFigures], digit: float
) -> list[StatusFigures]:
    """Return the rows that this one is the sum of at every age, if there are any."""
    slack = ROUNDING * row.figures.max() + 2 * digit
    parts = [x for x in others if x.figures.any() and (x.figures <= row.figures + slack).all()]
    if not 0 < len(parts) <= MOST_PARTS or row.figures.max() < 5 * slack:
        return []
    choices = np.array(list(product((False, True), repeat=len(parts))))
    large = np.array([x.figures.max() > slack for x in parts])
    # The widowed may equal the divorced by chance, but "in union" equals "married" for a reason.
    enough = choices[:, large].sum(axis=1) >= (1 if row.status is Status.MARRIED else 2)
    gaps = np.abs(choices @ np.array([x.figures for x in parts]) - row.figures).max(axis=1)
    gaps[~enough] = np.inf
    best = choices[gaps.argmin()] & (gaps.min() <= slack)
    return [part for part, is_in in zip(parts, best, strict=True) if is_in]


def _misfit(rows: Iterable[StatusFigures], wholes: Sequence[Whole]) -> float:
    """Return the share by which the rows miss the nearest whole, on average."""
    everyone = np.sum([row.figures for row in rows], axis=0)
    return min(np.nanmean(np.abs(everyone / np.maximum(x.figures, 1e-9) - 1)) for x in wholes)


def _each_woman_once(
    rows: Sequence[StatusFigures], wholes: Sequence[Whole], digit: float
) -> list[StatusFigures]:
    """Leave out a subtotal, whatever it is called; or else its parts, if only it is understood."""
    left = {row.label: row for row in rows}
    for row in sorted(rows, key=lambda row: -row.figures.sum()):
        others = [other for other in left.values() if other is not row]
        parts = _parts_of(row, others, digit) if row.label in left else []
        may_hold_any = row.status in (None, Status.NOT_MARRIED, Status.EVER_MARRIED)
        if not any(may_hold_any or part.status in (None, row.status) for part in parts):
            continue
        if _misfit(left.values(), wholes) < min(_misfit(others, wholes), ROUNDING_OF_SHARES):
            continue  # they add up as they are, so the sum is chance
        is_clearer = row.status not in (None, Status.NOT_MARRIED)
        for dropped in parts if is_clearer and not all(x.status for x in parts) else [row]:
            del left[dropped.label]
    if any(row.status is Status.EVER_MARRIED for row in left.values()):
        return [
            x for x in left.values() if x.status not in (Status.MARRIED, Status.FORMERLY_MARRIED)
        ]
    return list(left.values())


def _with_the_unmarried_divided(
    rows: list[StatusFigures], wholes: Sequence[Whole], kind: str | None
) -> list[StatusFigures]:
    """Work out whether "not married" includes the widowed and the divorced."""
    statuses = [row.status for row in rows]
    if Status.NOT_MARRIED not in statuses:
        return rows
    unmarried = rows[statuses.index(Status.NOT_MARRIED)]
    others = [row for row in rows if row is not unmarried]
    never, formerly = (_sum(rows, x) for x in (Status.NEVER_MARRIED, Status.FORMERLY_MARRIED))
    cannot_hold_them = (unmarried.figures < 0.9 * (never + formerly)).any()
    stands_apart = cannot_hold_them or (formerly.any() and _matched(_sum(rows), wholes))
    if Status.NEVER_MARRIED in statuses:
        if not stands_apart:
            others = [row for row in others if row.status is not Status.FORMERLY_MARRIED]
            unmarried = unmarried._replace(figures=(unmarried.figures - never).clip(min=0))
        return [*others, unmarried._replace(status=Status.FORMERLY_MARRIED)]
    if formerly.any() and not stands_apart and _matched(_sum(rows) - formerly, wholes):
        unmarried = unmarried._replace(figures=(unmarried.figures - formerly).clip(min=0))
    elif not (stands_apart or kind == "never-married"):
        raise InputError(
            f"{unmarried.label!r} may or may not include the widowed and the divorced. If these "
            "women have never married, give --kind never-married",
            way("if they have never married", kind="never-married"),
        )
    return [*others, unmarried._replace(status=Status.NEVER_MARRIED)]


def _add_up(rows: Sequence[StatusFigures], wholes: Sequence[Whole]) -> bool:
    """Tell whether the unknown statuses make a whole with the never married and the rest."""
    known = [row for row in rows if row.status]
    statuses = {row.status for row in known}
    if Status.NEVER_MARRIED not in statuses or Status.EVER_MARRIED in statuses:
        return False
    everyone = np.sum([row.figures for row in rows], axis=0)
    return bool(_matched(everyone, wholes)) and _misfit(rows, wholes) < _misfit(known, wholes)


def _by_their_ages(rows: Sequence[StatusFigures], is_checked: bool) -> dict[str, Status]:
    """Judge the unknown statuses. Those of women who have married are rare among the youngest.

    Unless their sum `is_checked`, one of them may be a total that is not understood.
    """
    everyone = np.sum([row.figures for row in rows], axis=0)
    found = {}
    for row in (row for row in rows if not row.status):
        share = row.figures / np.maximum(everyone, 1e-9)
        if (share >= 0.5).all() and not is_checked:
            raise InputError(f"{row.label!r} could be all the women; call it total or married")
        is_flat = share.max() < min(LEAST_RISE * share[0], MOST_NOT_STATED)
        found[row.label] = Status.NOT_STATED if is_flat else Status.MARRIED
    return found


def _without_strays(
    rows: list[StatusFigures], wholes: Sequence[Whole], stated: StatusOptions
) -> list[StatusFigures]:
    """Doubt columns that may only seem to be statuses, as "Union members", unless they add up."""
    if stated.in_rows or _matched(_sum(rows), wholes):
        return rows

    def is_sure(row: StatusFigures) -> bool:
        if row.status is Status.NEVER_MARRIED:
            return True
        others = [other.label for other in rows if other.status is not row.status]
        return is_accounted_for(row.label, OF_MARRIAGES, others)

    return [row if is_sure(row) else row._replace(status=None) for row in rows]


def ever_married(
    rows: Sequence[StatusFigures],
    stated: StatusOptions,
    young: Flags,
    place_of: Callable[[int], str],
) -> Married:
    """Add up the statuses of one population, and hold them to its total.

    `young` marks the groups under 25, and `place_of` finds a group.
    """

    def refuse(where: Flags, cause: str) -> None:
        if where.any():
            raise InputError(f"{place_of(int(where.argmax()))}: {cause}")

    totals = [row for row in rows if row.status is Status.ANY]
    parts = [row for row in rows if row.status is not Status.ANY]
    digit = _last_digit(parts)
    wholes = _wholes(totals, digit, young.size)
    parts = _each_woman_once(_without_strays(parts, wholes, stated), wholes, digit)
    is_whole = stated.names_the_never_married
    add_up = _add_up(parts, wholes)
    assumed = _by_their_ages(parts, add_up) if is_whole or add_up else {}
    if assumed and not is_whole:
        single = next(row.label for row in parts if row.status is Status.NEVER_MARRIED)
        raise InputError(
            f"{next(iter(assumed))!r} is no marital status that is known; {RENAME}",
            way("if the other women have married or are not stated", never_married=single),
        )
    parts = [x._replace(status=assumed.get(x.label, x.status)) for x in parts]
    parts = _with_the_unmarried_divided(parts, wholes, stated.kind)
    everyone = _sum(parts)
    statuses = {row.status for row in parts}
    whole = _matched(everyone, wholes) or _partly_filled(everyone, wholes, stated, digit)
    if not (statuses & {Status.MARRIED, Status.EVER_MARRIED} or _matched(everyone, wholes)):
        raise InputError("there are figures of the never married, but none of the married")

    rest, slack = (whole.figures - everyone, whole.slack) if whole else (everyone * np.nan, 0)
    labels = some_of([repr(row.label) for row in parts], 8)
    refuse(rest < -slack, f"the statuses of this age group add up to more than its total: {labels}")
    lacking = np.any([row.lacking for row in parts if row.status], axis=0) & ~(rest <= slack)
    is_rare = all(x.status in _RARE_WHEN_YOUNG for x in parts if (x.lacking & lacking).any())
    blank = some_of([repr(x.label) for x in parts if x.status and (x.lacking & lacking).any()], 3)
    refuse(lacking & ~(young & is_rare), f"another status has no figure at this age: {blank}")
    notes = [TAKEN_AS_ZERO] if lacking.any() else []
    notes += [
        f"the share of {label!r} does not rise with age, so those women are taken as not stated"
        for label, status in assumed.items()
        if status is Status.NOT_STATED
    ]
    ever = _sum(parts, Status.EVER_MARRIED, Status.MARRIED, Status.FORMERLY_MARRIED)
    is_complete = bool(statuses & {Status.EVER_MARRIED, Status.FORMERLY_MARRIED})
    if (rest > slack).any() and is_complete:
        cause = f"the statuses add up to far less than the total, so one is missing: {labels}"
        refuse(rest > MOST_NOT_STATED * (everyone + rest), cause)
        notes.append(REST_NOT_STATED)
    elif (rest > slack).any():
        ever = ever + np.nan_to_num(rest).clip(min=0)
        notes.append(REST_MARRIED)
    elif not (is_complete or whole or assumed or stated.kind):
        raise InputError(
            "the table has no widowed or divorced and no total; add them",
            way("if the married are all who have ever married", kind="ever-married"),
        )
    women = _sum(parts, Status.NEVER_MARRIED) + ever
    refuse(women == 0, "there is nobody in this age group")
    are_counts = digit == 1 and not stated.are_scaled and not (whole and whole.is_of_shares)
    # Figures for which the total has no room are no status.
    if unknown := [x.label for x in parts if not (x.status or (x.figures > rest + slack).any())]:
        single = next(x.label for x in parts if x.status is Status.NEVER_MARRIED)
        known = [x.label for x in rows if x.status and x.label != unknown[0]]
        raise InputError(
            f"{unknown[0]!r} is no marital status that is known; {RENAME}",
            way("if those women have married", never_married=single),
            None if stated.in_rows else way("if it is no status", value_column=known),
        )
    return Married(ever / women, women if are_counts else None, notes)
