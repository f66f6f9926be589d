"""The marital status that a text names, with regard to negation."""

import re
from enum import Enum, auto

from . import vocabulary as v
from .topics import Topic, words


class Status(Enum):
    NEVER_MARRIED = auto()
    MARRIED = auto()  # or in any other union
    FORMERLY_MARRIED = auto()
    EVER_MARRIED = auto()
    NOT_MARRIED = auto()  # which may or may not include the formerly married
    NOT_STATED = auto()
    ANY = auto()


_TOPICS = {  # A text has the first status that it mentions.
    Status.FORMERLY_MARRIED: v.FORMERLY_MARRIED,  # for "widowed and now single"
    Status.EVER_MARRIED: v.EVER_MARRIED,
    Status.NEVER_MARRIED: v.NEVER_MARRIED,
    Status.NOT_STATED: v.NOT_STATED,
    Status.MARRIED: v.MARRIED | v.WIVES,
}
_OPPOSITES = {
    Status.MARRIED: Status.NOT_MARRIED,
    Status.NEVER_MARRIED: Status.EVER_MARRIED,
    Status.EVER_MARRIED: Status.NEVER_MARRIED,
}
_A_STATUS = v.FORMERLY_MARRIED | v.NEVER_MARRIED | v.EVER_MARRIED | v.MARRIED | v.WIVES
_OF_STATUSES = _A_STATUS | v.NOT_MARRIED | Topic("currently")
_LINKS = rf"(?: {v.LINK})*"
_DENIED = re.compile(  # "unmarried", or "not currently married or in union"
    rf"(?<!\S)(?:{v.NOT}{_LINKS} ?|{v.NOT_AS_A_PREFIX})({_A_STATUS})"
    rf"(?: {v.OR}{_LINKS} {_A_STATUS})*(?!\S)"
)


def _mentioned(text: str) -> Status | None:
    return next((status for status, topic in _TOPICS.items() if topic.is_in(text)), None)


def status_in(text: str) -> Status | None:
    """What is affirmed counts before what is denied, as in "widowed and not remarried"."""
    if v.ANY_STATUS.is_in(text):
        return Status.ANY
    text = v.NO_STATUS.removed_from(text)
    affirmed = v.NOT_MARRIED.removed_from(_DENIED.sub("", text))
    if v.NEVER_MARRIED.begins(affirmed) and v.FORMERLY_MARRIED.is_in(affirmed):
        return Status.NOT_MARRIED  # "single, widowed or divorced"
    if status := _mentioned(affirmed):
        return status
    if v.NOT_MARRIED.is_in(text):
        return Status.NOT_MARRIED
    if (denied := _DENIED.search(text)) and (status := _mentioned(denied[1])):
        return _OPPOSITES.get(status)
    return Status.ANY if v.ALL_WOMEN.is_in(text) or v.ASFR.is_in(text) else None


def without_status(text: str) -> str:
    """Return "urban" for "Urban, not currently married"."""
    return _OF_STATUSES.removed_from(_DENIED.sub("", words(text)))
