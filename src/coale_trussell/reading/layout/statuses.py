"""Recognising the marital statuses of a census table, in its columns or in its rows."""

from collections.abc import Sequence
from functools import lru_cache

from ..options import ReadOptions
from ..subjects.status_sums import Status
from ..tidy.selection import is_asked_for
from ..words.description import Measure, Sex, Total, describe
from ..words.marital_status import union_in
from ..words.topics import words
from ..words.vocabulary import NO_ANSWER
from .subject import MOST_MEASURES, ReadSpec

MOST_UNKNOWN = 6  # statuses, beside the never married and a total


def is_named(label: str, never_married: str | None) -> bool:
    """Tell whether a label has the words that the user has given for the never married."""
    return never_married is not None and f" {words(never_married)} " in f" {words(label)} "


@lru_cache(maxsize=4096)
def status_of(label: str, never_married: str | None = None) -> Status | None:
    """Return the marital status that a label names, if any.

    Among marital statuses, a total or a number of women is of any status.
    """
    if is_named(label, never_married):
        return Status.NEVER_MARRIED
    heading_info = describe(label)
    if NO_ANSWER.is_in(label) and not heading_info.status:
        return Status.NOT_STATED
    is_the_whole = (
        heading_info.total is Total.SUM
        or heading_info.sex is Sex.WOMEN
        or heading_info.may_be_exposure
    )
    union = None if heading_info.measure is Measure.RATE else union_in(label)
    return heading_info.status or union or (Status.ANY if is_the_whole else None)


def are_statuses(labels: Sequence[str], never_married: str | None = None) -> bool:
    """Tell whether some labels are marital statuses.

    Most of them must be, since a long list of places may have a Single and a Union.

    But the never married and a total are enough, if a few other labels stand beside them.
    """
    if len(labels) > MOST_MEASURES:
        return False
    if len(labels) > 1 and any(is_named(label, never_married) for label in labels):
        return True
    found = list(map(status_of, labels))
    has_single = Status.NEVER_MARRIED in found or Status.NOT_MARRIED in found
    has_married = Status.MARRIED in found or Status.EVER_MARRIED in found
    if has_single and has_married and 2 * found.count(None) <= len(found):
        return True
    others = found.count(None) + found.count(Status.FORMERLY_MARRIED)
    has_whole = Status.ANY in found or Status.FORMERLY_MARRIED in found
    return found.count(Status.NEVER_MARRIED) == 1 and has_whole and 2 <= others <= MOST_UNKNOWN


def are_wanted_together(labels: Sequence[str], subject: ReadSpec, options: ReadOptions) -> bool:
    """Tell whether these are statuses, of which the user has not selected one by itself."""
    proper = (x for x in labels if status_of(x, subject.never_married) not in (None, Status.ANY))
    is_selected = any(is_asked_for(label, options.get("select")) for label in proper)
    return are_statuses(labels, subject.never_married) and not is_selected
