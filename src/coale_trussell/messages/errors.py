"""The error and the two warnings that a caller can catch."""

from collections.abc import Iterator
from contextlib import contextmanager

from .advice import Fault, WayForward, in_callers_terms

MOST_WAYS = 4  # forward, that a refusal offers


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

    @property
    def _fault(self) -> Fault:
        """The same cause and ways forward, as the fault of one population."""
        return Fault(self.cause, *self.ways_forward)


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
