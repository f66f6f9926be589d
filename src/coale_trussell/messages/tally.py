"""One message for each kind of fault, however often it comes."""

import re
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import lru_cache

from .advice import as_written
from .errors import InputError
from .notes import warn_of_skipped

_QUOTATION = r"""(?<!\w)(?:'(?:[^'\\]|\\.)*'?|"[^"]*"?)"""  # but not the s of table's
_FIGURE = r"[-+]?\d[\d.,]*(e[-+]?\d+)?"
_PARTICULARS = re.compile(rf"^row \d+(, column .*?)?: |{_QUOTATION}|{_FIGURE}")
_NAMED = 3  # further places that a message names


@lru_cache(maxsize=64)
def _kind_of(cause: str) -> str:
    return _PARTICULARS.sub("", cause)


@dataclass
class _Kind:
    first: str
    count: int = 0
    others: list[str] = field(default_factory=list)


class Tally:
    """Counts messages by their kind, and keeps the first of each."""

    def __init__(self) -> None:
        self._kinds: dict[Hashable, _Kind] = {}

    def add_row(self, source: str, problem: str) -> None:
        """Count an error that begins with its row."""
        self.add_error(f"{source}, {problem}", problem, re.split("[,:]", problem)[0])

    def add_error(self, message: str, cause: str, short_place: str) -> None:
        """Count an error. Causes that differ only in place, figures and quotations are one kind."""
        self.add(message, _kind_of(cause), short_place)

    def add(self, message: str, key: Hashable, short_place: str) -> None:
        """Count a message with the others that have the same `key`."""
        kind = self._kinds.setdefault(key, _Kind(message))
        if 0 < kind.count <= _NAMED:
            kind.others.append(as_written(short_place))
        kind.count += 1

    def messages(self) -> list[str]:
        """Return one message for each kind, with the commonest kind first."""
        messages = []
        for kind in sorted(self._kinds.values(), key=lambda kind: -kind.count):
            others = [*kind.others, "..."] if kind.count > _NAMED + 1 else kind.others
            more = f" [{kind.count:,} like this, also {'; '.join(others)}]" if others else ""
            messages.append(kind.first + more)
        return messages

    def tell(self, say: Callable[[str], None]) -> None:
        """Give each of the messages, as by `note` or `warn`."""
        for message in self.messages():
            say(message)

    def report_errors(self, are_any_left: bool = True) -> None:
        """Report the faults of a batch, and refuse it with the commonest if nothing is left."""
        if not are_any_left:
            raise InputError(self.messages()[0])
        self.tell(warn_of_skipped)
