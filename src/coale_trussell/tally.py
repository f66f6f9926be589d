"""One message for each kind of fault, however often it comes."""

import re
from dataclasses import dataclass, field
from functools import lru_cache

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
    """Causes that differ only in their place, figures and quotations are of one kind."""

    def __init__(self) -> None:
        self._kinds: dict[str, _Kind] = {}

    def add_row(self, source: str, problem: str) -> None:
        """`problem` begins with its row."""
        self.add(f"{source}, {problem}", problem, re.split("[,:]", problem)[0])

    def add(self, message: str, cause: str, short_place: str) -> None:
        kind = self._kinds.setdefault(_kind_of(cause), _Kind(message))
        if 0 < kind.count <= _NAMED:
            kind.others.append(short_place)
        kind.count += 1

    def messages(self) -> list[str]:
        """The commonest kind first."""
        messages = []
        for kind in sorted(self._kinds.values(), key=lambda kind: -kind.count):
            others = [*kind.others, "..."] if kind.count > _NAMED + 1 else kind.others
            more = f" [{kind.count:,} like this, also {'; '.join(others)}]" if others else ""
            messages.append(kind.first + more)
        return messages
