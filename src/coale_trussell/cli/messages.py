"""Notes, warnings and errors on stderr."""

import logging
import re
import sys
from collections.abc import Sequence
from contextlib import suppress


def say(*words: str) -> None:
    """One line on stderr, which may be closed."""
    from ..report.output import printable

    with suppress(OSError):
        print(printable(" ".join(words)), file=sys.stderr)


class Messages(logging.Handler):
    """A file's name leads its first message, and is not said again until another file's has been.
    `history` has each message whole, after its kind."""

    def __init__(self, files: Sequence[str]) -> None:
        super().__init__()
        self.files = ["standard input" if name == "-" else name for name in files]
        self.history: list[tuple[str, str]] = []
        self._current = ""

    def _shortened(self, message: str) -> str:
        for name in self.files:
            if lead := re.match(rf"{re.escape(name)}(?:[:,] | (?=\(|has ))", message):
                known, self._current = name == self._current, name
                subject = "it " * message.startswith("has ", lead.end())
                return subject + message[lead.end() :] if known else message
        return message

    def tell(self, kind: str, message: str) -> None:
        self.history.append((kind, message))
        say(*[f"{kind}:"] * (kind != "note"), self._shortened(message))

    def emit(self, record: logging.LogRecord) -> None:
        self.tell("note", record.getMessage())
