"""What every layer shares: the array type, and the ways of telling the user something."""

import logging
import os
import sys
import traceback
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from numbers import Integral
from pathlib import Path
from typing import get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .advice import WayForward, as_written, at_the_prompt, in_callers_terms

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
PathName = str | os.PathLike[str]

log = logging.getLogger("coale_trussell")
notes_so_far: ContextVar[list[str] | None] = ContextVar("notes_so_far", default=None)
is_quiet = ContextVar("is_quiet", default=False)
_still_heard: ContextVar[type[Warning] | None] = ContextVar("still_heard", default=None)
layout_is_wanted = ContextVar("layout_is_wanted", default=False)  # by `read`, or after a warning
MOST_WAYS = 4  # forward, that a refusal offers
_FOLDER = os.path.dirname(__file__) + os.sep


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the place.

    It is a `ValueError`, so code that catches those catches it too.

    Parameters
    ----------
    message : str
        What is wrong, and where.
    *ways_forward
        The choices of options that would settle it. The first four are kept, and None is skipped.

    Attributes
    ----------
    cause : str
        The message, without its ways forward.
    ways_forward : tuple
        Each has `options`, a dict of keyword arguments to add to the call, and `meaning`, which
        says when they are right.

    Examples
    --------
    >>> import coale_trussell as ct
    >>> try:
    ...     ct.read([0.04, -0.15], ages=["15-19", "20-24"])
    ... except ct.InputError as error:
    ...     print(error)
    data: row 1, column 20-24: -0.15 is negative
    """

    def __init__(self, message: str, *ways_forward: WayForward | None) -> None:
        self.cause = in_callers_terms(message)
        self.ways_forward = tuple(filter(None, ways_forward))[:MOST_WAYS]
        self.lines = [self.cause, *(f"  {one}" for one in self.ways_forward)]
        if self.ways_forward:
            self.lines[0] += ". Add one of these:" if self.ways_forward[1:] else ". You may add:"
        super().__init__("\n".join(self.lines))


@contextmanager
def taking_only(**keywords: str) -> Iterator[None]:
    """Keep only the ways forward that can be followed for a second file.

    Each keyword is an option of the reader, and its value is what the caller calls that option.
    """
    try:
        yield
    except InputError as error:
        if not error.ways_forward:
            raise
        ways = (
            WayForward({keywords[name]: x for name, x in options.items()}, meaning)
            for options, meaning in error.ways_forward
            if options.keys() <= keywords.keys()
        )
        raise InputError(error.cause, *ways) from None


class ModelWarning(UserWarning):
    """A warning that a result needs care, although it is given.

    Parameters
    ----------
    message : str
        The doubt, and the populations that it concerns.

    Examples
    --------
    >>> import warnings
    >>> import coale_trussell as ct
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     match = ct.lookup(40, 6, 0.1, "nearest")  # far from any row of the table
    >>> caught[0].category is ct.ModelWarning
    True
    """


class SkippedWarning(UserWarning):
    """A warning that part of a batch was faulty and has no result, while the rest went on.

    Parameters
    ----------
    message : str
        The fault, its place, and the populations or rows that have it.

    Examples
    --------
    >>> import warnings
    >>> import coale_trussell as ct
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     table = ct.schedules({"a0": [13, 13], "k": [0.5, -1], "m": [1, 1]})
    >>> len(table), caught[0].category is ct.SkippedWarning
    (1, True)
    """


@contextmanager
def quietly(but: type[Warning] | None = None) -> Iterator[None]:
    """Give no notes on this thread, and no warnings `but` those of one kind."""
    before, heard = is_quiet.set(True), _still_heard.set(but)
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
    _warn(in_callers_terms(message), ModelWarning)


def warn_of_skipped(message: str) -> None:
    _warn(in_callers_terms(message), SkippedWarning)


def some_of(names: Sequence[str], most: int, separator: str = ", ") -> str:
    """List names for a message, with an ellipsis after the first few."""
    listed = list(map(as_written, names[:most]))
    return separator.join([*listed, "..."] if len(names) > most else listed)


def check_choice(name: str, value: object, choices: object) -> None:
    """Refuse an argument that is not one of its choices, which are a tuple or a `Literal`."""
    allowed = choices if isinstance(choices, tuple) else get_args(choices)
    if value not in allowed:
        raise InputError(f"{name} must be one of {', '.join(map(repr, allowed))}, not {value!r}")


def check_finite(
    name: str, value: ArrayLike, above: float = -np.inf, below: float = np.inf
) -> Floats:
    """Return an argument as an array, all of which must lie strictly between the limits."""
    if "_" in name and at_the_prompt.get():
        name = "--" + name.replace("_", "-")
    try:
        x = np.asarray(value, float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a number, not {value!r:.40}") from None
    if not (good := (x > above) & (x < below)).all():
        needed = "finite"
        if above > -np.inf:
            needed += f" and above {above:g}"
        if below < np.inf:
            needed += f" and below {below:g}"
        raise InputError(f"{name} must be {needed}, not {x[~good].flat[0]:g}")
    return x


def check_integer(name: str, value: object, least: int, most: int | None = None) -> int:
    """Return an argument that must be a whole number within the limits, such as 1000 or 1e3."""
    if isinstance(value, float | np.floating) and float(value).is_integer():
        value = int(value)
    if isinstance(value, Integral) and least <= int(value) <= (most or int(value)):
        return int(value)
    limits = f"from {least} to {most:,}" if most else f"from {least}"
    raise InputError(f"{name} must be a whole number {limits}, not {value}")


def data_file(name: str) -> Path:
    """Return the path of a file that comes with the package.

    It is inside the package or, for legacy/ and tables/, at the top of a checkout.
    """
    package = Path(__file__).parent
    inside = package / "data" / name
    return inside if inside.exists() else package.parents[1] / name
