"""Notes, warnings and errors on stderr."""

import logging
import re
import sys
from collections.abc import Sequence
from contextlib import suppress


def say(*words: str) -> None:
    """Write one line on stderr, unless that is closed."""
    from ..report.output import printable

    with suppress(OSError):
        print(printable(" ".join(words)), file=sys.stderr)


class Messages(logging.Handler):
    """Prints messages, and keeps each in `history` with its kind.

    A file's name leads its first message, and is not repeated until another file has been named.
    """

    def __init__(self, files: Sequence[str]) -> None:
        super().__init__()
        self.files = ["standard input" if name == "-" else name for name in files]
        self.history: list[tuple[str, str]] = []
        self._current = ""

    def _shortened(self, message: str) -> str:
        for name in self.files:
            if lead := re.match(rf"{re.escape(name)}(?:[:,] | (?=\(|has ))", message):
                known = name == self._current
                self._current = name
                subject = "it " if message.startswith("has ", lead.end()) else ""
                return subject + message[lead.end() :] if known else message
        return message

    def tell(self, kind: str, message: str) -> None:
        """Print a note, a warning or an error, with each way forward on a line of its own."""
        self.history.append((kind, message))
        text, *ways_forward = re.split(r"\n(?=  --)", self._shortened(message))
        for line in (text if kind == "note" else f"{kind}: {text}", *ways_forward):
            say(line)

    def emit(self, record: logging.LogRecord) -> None:
        self.tell("note", record.getMessage())
