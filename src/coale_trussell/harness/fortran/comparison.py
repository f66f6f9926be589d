"""A FORTRAN program's output against the port's pages: its numbers, and apart from them its
layout."""

import itertools
import re
from typing import NamedTuple

import numpy as np

from ...array_types import Floats
from ...messages.errors import InputError
from ..format_1974.cards import set_named, values_of
from ..format_1974.output import DECIMALS, LABELS, PAGE_SIZE, pages, read_pages
from .maths import last_digits
from .runner import Printout

# A label has no decimal point. Asterisks after one are a number too wide for its field.
_FIGURE = re.compile(rb"[-+]?\d*\.(\d+)(?:[ED]([-+]\d+))?|(?<=\w) +\*{3,}|NaN|Inf")
_DIGITS = re.compile(rb"-?\d*\.(\d+)")


class PrintedFigures(NamedTuple):
    """The figures that a FORTRAN program printed.

    There is one row per card. NaN is a field that holds no number, or one that was never printed.
    """

    values: Floats
    decimals: Floats
    texts: list[bytes]  # all that were printed, in order


class OutputDifference(NamedTuple):
    """The number of pages that differ, with a description of the first."""

    pages: int = 0
    first: str = ""

    def plus(self, other: "OutputDifference") -> "OutputDifference":
        """Add two counts, and keep the earlier description."""
        return OutputDifference(self.pages + other.pages, self.first or other.first)


def _figures(printout: Printout, cards: list[str]) -> PrintedFigures:
    found = list(_FIGURE.finditer(printout.text))
    shape = len(cards), len(LABELS)
    if printout.complaint and len(found) < shape[0] * shape[1]:
        card = cards[len(found) // len(LABELS)]
        raise InputError(f"the FORTRAN program stopped at card {card!r}: {printout.complaint}")
    values = np.full(shape, np.nan)
    decimals = np.zeros(shape)
    wanted = found[: values.size]
    values.flat[: len(wanted)] = [
        float(x[0].replace(b"D", b"E")) if x[1] else np.nan for x in wanted
    ]
    decimals.flat[: len(wanted)] = [len(x[1] or b"") - int(x[2] or 0) for x in wanted]
    return PrintedFigures(values, decimals, [x[0].strip() for x in found])


def numbers_in(printout: Printout, cards: list[str]) -> Floats:
    """Return the numbers on each card's page, however they are laid out."""
    if printout.text == pages(values_of(cards)):
        return read_pages(printout.text)
    return _figures(printout, cards).values


def _numbers(
    cards: list[str], exact: Floats, ours: bytes, theirs: PrintedFigures, same_maths: bool
) -> OutputDifference:
    """Compare the numbers that a FORTRAN program printed with the port's.

    A figure agrees if it is the port's, rounded to the listing's decimals or to more.
    """
    allowed = 0.5 * 10.0**-theirs.decimals * (1 + 1e-6)
    if not same_maths:
        # Each side could widen an allowance that was worked out from its own figures alone.
        allowed += np.fmin(last_digits(exact), last_digits(theirs.values))
    agree = np.abs(theirs.values - exact) <= allowed
    agree &= theirs.decimals >= DECIMALS
    for i in np.flatnonzero(np.isnan(read_pages(ours))).tolist():  # the listing's asterisks
        agree.flat[i] |= i < len(theirs.texts) and theirs.texts[i].startswith(b"*")
    if agree.all():
        extra = len(theirs.texts) - agree.size
        return (
            OutputDifference(1, f"{extra} figures after the last schedule")
            if extra > 0
            else OutputDifference()
        )
    first = int(agree.argmin())
    card, field = divmod(first, len(LABELS))
    port = f"{exact[card, field]:.{DECIMALS[field]}f}"
    fortran = theirs.texts[first].decode() if first < len(theirs.texts) else "nothing"
    where = f"{set_named(cards[card])}, {LABELS[field]}"
    return OutputDifference(
        int((~agree).any(axis=1).sum()), f"{where}: Python {port!r}, FORTRAN {fortran!r}"
    )


def _first_lines_that_differ(cards: list[str], ours: bytes, theirs: bytes) -> OutputDifference:
    starts = range(0, len(cards) * PAGE_SIZE, PAGE_SIZE)
    pairs = [(ours[i : i + PAGE_SIZE], theirs[i : i + PAGE_SIZE]) for i in starts]
    pairs[-1] = ours[starts[-1] :], theirs[starts[-1] :]
    differing = [i for i, (one, other) in enumerate(pairs) if one != other]
    lines = (page.decode(errors="replace").split("\n") for page in pairs[differing[0]])
    port, fortran = next(pair for pair in itertools.zip_longest(*lines) if pair[0] != pair[1])
    where = f"{set_named(cards[differing[0]])}, line"
    return OutputDifference(len(differing), f"{where}: Python {port!r}, FORTRAN {fortran!r:.80}")


def _without_figures(text: bytes) -> bytes:
    """Replace the digits by zeros, and keep the labels and the spacing."""
    return _DIGITS.sub(lambda figure: (b"." + b"0" * len(figure[1])).rjust(len(figure[0])), text)


def _pages_that_differ(
    cards: list[str], ours: bytes, theirs: Printout
) -> tuple[list[str], Printout]:
    """Leave out the pages that are identical, if both sides' pages are of the same size."""
    if len(theirs.text) != len(ours):
        return cards, theirs
    one, other = (np.frombuffer(x, np.uint8).reshape(-1, PAGE_SIZE) for x in (ours, theirs.text))
    differ = (one != other).any(axis=1)
    return list(itertools.compress(cards, differ)), theirs._replace(text=other[differ].tobytes())


def compare(
    cards: list[str], ours: bytes, printout: Printout, same_maths: bool, portable: bool = False
) -> tuple[OutputDifference, OutputDifference]:
    """Find the pages on which a number differs, and those on which any byte does.

    Unless the two sides have the `same_maths`, last digits do not count for either.
    """
    if printout.text == ours:
        return OutputDifference(), OutputDifference()
    if ours != pages(values_of(cards, portable)):  # then neither layout nor library is to blame
        return _first_lines_that_differ(cards, ours, printout.text), OutputDifference()
    cards, printout = _pages_that_differ(cards, ours, printout)
    values = values_of(cards, portable)
    ours, theirs = pages(values), printout.text
    numbers = _numbers(cards, values.astype(float), ours, _figures(printout, cards), same_maths)
    if not same_maths:
        ours, theirs = _without_figures(ours), _without_figures(theirs)
    layout = OutputDifference() if ours == theirs else _first_lines_that_differ(cards, ours, theirs)
    return numbers, layout
