"""Recognising the marital statuses of a census table, in its columns or in its rows."""

from collections.abc import Sequence

from ..options import ReadOptions
from ..words.description import Measure, Sex, Total, describe
from ..words.marital_status import Status, union_in
from .selection import is_asked_for
from .subject import MOST_MEASURES

MOST_UNKNOWN = 6  # statuses, beside the never married and a total


def status_of(label: str) -> Status | None:
    """Among marital statuses, a total or a number of women is of any status."""
    said = describe(label)
    is_the_whole = said.total is Total.SUM or said.sex is Sex.WOMEN or said.may_be_exposure
    union = None if said.measure is Measure.RATE else union_in(label)
    return said.status or union or (Status.ANY if is_the_whole else None)


def are_statuses(labels: Sequence[str]) -> bool:
    """Most of them must be, since a long list of places may have a Single and a Union.

    But the never married and a total are enough, if a few other labels stand beside them.
    """
    found = list(map(status_of, labels)) if len(labels) <= MOST_MEASURES else []
    has_single = Status.NEVER_MARRIED in found or Status.NOT_MARRIED in found
    has_married = Status.MARRIED in found or Status.EVER_MARRIED in found
    if has_single and has_married and 2 * found.count(None) <= len(found):
        return True
    others = found.count(None) + found.count(Status.FORMERLY_MARRIED)
    has_whole = Status.ANY in found or Status.FORMERLY_MARRIED in found
    return found.count(Status.NEVER_MARRIED) == 1 and has_whole and 2 <= others <= MOST_UNKNOWN


def are_wanted_together(labels: Sequence[str], options: ReadOptions) -> bool:
    """Tell whether these are statuses, of which the user has not selected one by itself."""
    proper = (label for label in labels if status_of(label) not in (None, Status.ANY))
    return are_statuses(labels) and not any(is_asked_for(x, options.get("select")) for x in proper)
