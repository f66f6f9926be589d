"""Giving notes and warnings."""

import logging
import os
import sys
import traceback
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from .advice import as_written, in_callers_terms
from .errors import ModelWarning, SkippedWarning

log = logging.getLogger("coale_trussell")
notes_so_far: ContextVar[list[str] | None] = ContextVar("notes_so_far", default=None)
is_quiet = ContextVar("is_quiet", default=False)
_still_heard: ContextVar[type[Warning] | None] = ContextVar("still_heard", default=None)
layout_is_wanted = ContextVar("layout_is_wanted", default=False)  # by `read`, or after a warning
_FOLDER = os.path.dirname(os.path.dirname(__file__)) + os.sep


@contextmanager
def quietly(but: type[Warning] | None = None) -> Iterator[None]:
    """Give no notes on this thread, and no warnings `but` those of one kind."""
    before = is_quiet.set(True)
    heard = _still_heard.set(but)
    try:
        yield
    finally:
        is_quiet.reset(before)
        _still_heard.reset(heard)


def note_as_it_is(message: str) -> None:
    """Make a note that is in the caller's terms already."""
    if is_quiet.get():
        return
    log.info(message)
    if (kept := notes_so_far.get()) is not None:
        kept.append(message)


def note(message: str) -> None:
    """Say what was understood or assumed."""
    note_as_it_is(in_callers_terms(message))


def _warn(message: str, category: type[Warning]) -> None:
    """Point the warning at the line from which this package was called."""
    if is_quiet.get() and category is not _still_heard.get():
        return
    layout_is_wanted.set(True)
    frames = (frame for frame, _ in traceback.walk_stack(sys._getframe()))
    are_ours = [frame.f_code.co_filename.startswith(_FOLDER) for frame in frames]
    outermost = max(level for level, is_ours in enumerate(are_ours, 1) if is_ours)
    warnings.warn(message, category, stacklevel=outermost + 1)


def warn_as_it_is(message: str) -> None:
    """Give a `ModelWarning` that is in the caller's terms already."""
    _warn(message, ModelWarning)


def warn(message: str) -> None:
    """Give a `ModelWarning`: there is a result, but it needs care."""
    _warn(in_callers_terms(message), ModelWarning)


def warn_of_skipped(message: str) -> None:
    """Give a `SkippedWarning`: part of a batch has no result."""
    _warn(in_callers_terms(message), SkippedWarning)


def how_many(number: int, noun: str) -> str:
    """Write a number with its noun, as in "1 row" and "1,200 rows"."""
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"


def some_of(names: Sequence[str], most: int, separator: str = ", ") -> str:
    """List names for a message, with an ellipsis after the first few."""
    listed = list(map(as_written, names[:most]))
    return separator.join([*listed, "..."] if len(names) > most else listed)
