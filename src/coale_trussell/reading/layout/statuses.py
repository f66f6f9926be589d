"""Recognising the marital statuses of a census table, in its columns or in its rows."""

from collections.abc import Sequence

from ..options import ReadOptions
from ..words.description import Sex, Total, describe
from ..words.marital_status import Status
from .selection import is_asked_for
from .subject import MOST_MEASURES


def status_of(label: str) -> Status | None:
    """Among marital statuses, a total or a number of women is of any status."""
    said = describe(label)
    is_the_whole = said.total is Total.SUM or said.sex is Sex.WOMEN or said.may_be_exposure
    return said.status or (Status.ANY if is_the_whole else None)


def are_statuses(labels: Sequence[str]) -> bool:
    """Most of them must be, since a long list of places may have a Single and a Union."""
    found = list(map(status_of, labels)) if len(labels) <= MOST_MEASURES else []
    has_single = Status.NEVER_MARRIED in found or Status.NOT_MARRIED in found
    has_married = Status.MARRIED in found or Status.EVER_MARRIED in found
    return has_single and has_married and 2 * found.count(None) <= len(found)


def are_wanted_together(labels: Sequence[str], options: ReadOptions) -> bool:
    """Tell whether these are statuses, of which the user has not selected one by itself."""
    proper = (label for label in labels if status_of(label) not in (None, Status.ANY))
    return are_statuses(labels) and not any(is_asked_for(x, options.get("select")) for x in proper)
