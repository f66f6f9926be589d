"""The marital status that a text names, with regard to negation."""

import re
from enum import Enum, auto

from . import vocabulary as v
from .topics import words


class Status(Enum):
    """A marital status."""

    NEVER_MARRIED = auto()
    MARRIED = auto()  # or in any other union
    FORMERLY_MARRIED = auto()
    EVER_MARRIED = auto()
    NOT_MARRIED = auto()  # which may or may not include the formerly married
    NOT_STATED = auto()
    ANY = auto()


SINGLE = (Status.NEVER_MARRIED, Status.NOT_MARRIED)
_FORMERLY_MARRIED = v.FORMERLY_MARRIED | v.FORMERLY
_TOPICS = {  # A text has the first of these that it mentions.
    Status.EVER_MARRIED: v.EVER_MARRIED,  # for "ever married, including widows"
    Status.FORMERLY_MARRIED: _FORMERLY_MARRIED,  # for "widowed and now single"
    Status.NEVER_MARRIED: v.NEVER_MARRIED,
    Status.NOT_STATED: v.NOT_STATED,
    Status.MARRIED: v.MARRIED | v.WIVES,
}
_OPPOSITES = {
    Status.MARRIED: Status.NOT_MARRIED,
    Status.NEVER_MARRIED: Status.EVER_MARRIED,
    Status.EVER_MARRIED: Status.NEVER_MARRIED,
}
_A_STATUS = _FORMERLY_MARRIED | v.NEVER_MARRIED | v.EVER_MARRIED | v.MARRIED | v.WIVES
_OF_STATUSES = _A_STATUS | v.NOT_MARRIED | v.CURRENTLY
STATUS_WORDS = _OF_STATUSES | v.NOT
_LINKS = rf"(?: {v.LINK | v.CURRENTLY})*"
_DENIED = re.compile(  # "unmarried", or "not currently married or in union"
    rf"(?<!\S)(?:{v.NOT | v.EXCLUDING}{_LINKS} ?|{v.NOT_AS_A_PREFIX})({_A_STATUS})"
    rf"(?: {v.OR}{_LINKS} {_A_STATUS})*(?!\S)"
)
_EXCLUDED = re.compile(rf"(?<!\S)({_A_STATUS})(?: \S+)? {v.EXCLUDING} .*")  # "single, excl. widows"
_NEGATION = v.NOT | v.NO | v.EXCLUDING
_MARRIED_FIRST = re.compile(rf"(?<!\S){v.MARRIED} (.+)")


def _mentioned(text: str) -> Status | None:
    """Return the marital status that a text mentions.

    The married may be named with some of the formerly married, or with all of them.
    """
    both = _MARRIED_FIRST.search(text)
    if both and not _A_STATUS.is_in(text[: both.start()]) and _FORMERLY_MARRIED.is_in(both[1]):
        kinds = _FORMERLY_MARRIED.pattern.findall(both[1])
        are_all = len(kinds) > 1 or v.FORMERLY.is_in(both[1]) or v.EVER_MARRIED.is_in(text)
        return Status.EVER_MARRIED if are_all else Status.MARRIED
    return next((status for status, topic in _TOPICS.items() if topic.is_in(text)), None)


def status_in(text: str) -> Status | None:
    """Return the marital status that a text means.

    What is affirmed counts before what is denied, as in "widowed and not remarried".
    """
    if v.ANY_STATUS.is_in(text):
        return Status.ANY
    text = _EXCLUDED.sub(r"\1", v.NO_STATUS.removed_from(text))
    affirmed = v.NOT_MARRIED.removed_from(_DENIED.sub("", text))
    if v.NEVER_MARRIED.begins(affirmed) and _FORMERLY_MARRIED.is_in(affirmed):
        return Status.NOT_MARRIED  # "single, widowed or divorced"
    if status := _mentioned(affirmed):
        return status
    if v.NOT_MARRIED.is_in(text):
        return Status.NOT_MARRIED
    if (denied := _DENIED.search(text)) and (status := _mentioned(denied[1])):
        return _OPPOSITES.get(status)
    return Status.ANY if v.ALL_WOMEN.is_in(text) or v.ASFR.is_in(text) else None


def union_in(text: str) -> Status | None:
    """Return the status that a kind of union stands for.

    Among marital statuses, any kind of union or marriage is a union, unless it is denied.
    """
    if not v.UNION.is_in(text):
        return None
    return Status.NOT_MARRIED if _NEGATION.is_in(text) else Status.MARRIED


def without_status(text: str) -> str:
    """Return "urban" for "Urban, not currently married"."""
    return _OF_STATUSES.removed_from(_DENIED.sub("", words(text)))
