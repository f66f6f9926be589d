"""The stream to which a command writes its results.

`sys.stdout` belongs to the whole process, and other code replaces it: Numba does so on any thread
that compiles, if colorama is installed, as it always is on Windows. So it is never redirected here.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TextIO

_chosen: ContextVar[TextIO | None] = ContextVar("results_stream", default=None)


def results_stream() -> TextIO:
    """Return the stream that was chosen on this thread, or else standard output."""
    return _chosen.get() or sys.stdout


@contextmanager
def results_to(stream: TextIO) -> Iterator[None]:
    """Send the results that this thread writes to another stream."""
    before = _chosen.set(stream)
    try:
        yield
    finally:
        _chosen.reset(before)


def write_line(text: str = "") -> None:
    """Write one line of results."""
    results_stream().write(text + "\n")
