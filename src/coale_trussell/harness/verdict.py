"""What a run of `verify` has shown, and what it has not, in sentences that can be quoted."""

from collections.abc import Sequence
from typing import NamedTuple

from .check import Check
from .decks import recorded_cards
from .fortran import OWN_SOURCE

THE_LISTING = (
    "The 1974 listing that was recorded is a transcription of a scan, with its errors repaired. "
    "The authors' own computer may have printed other last digits."
)
THE_TABLE = (
    "The table is a reconstruction from the paper's text, and no row of it has been compared with "
    "the journal."
)
LAST_DIGITS = (
    "That is with exp and powers computed in the same way on both sides. Their own maths "
    "libraries differ, and with those the numbers agree only to within their last digits."
)


class Compiled(NamedTuple):
    """The FORTRAN program of a run. `source` is None for our own."""

    source: str | None
    compiler: str
    cards: int


def _of_the_port(compiled: Compiled | None, passed: bool, is_exact: bool) -> str:
    recording = "the recorded output of the compiled 1974 listing"
    on_recorded_cards = f"{recording}, for {len(recorded_cards()):,} sets of a0, k and m"
    if compiled is None:
        others, in_full = recording, on_recorded_cards
        whose = "No FORTRAN was compiled in this run, because gfortran was not found."
    else:
        name = compiled.source or OWN_SOURCE
        program = f"{name}, compiled here by {compiled.compiler}"
        others = f"{program}, and with {recording}"
        in_full = f"{on_recorded_cards}, and as {program}, for {compiled.cards:,} sets"
        whose = f"{name} was written for this project, and is not the 1974 listing."
        if compiled.source:
            whose = f"Whether {name} is a true copy of the journal's listing was not checked."
    if not passed:
        return f"The Python version was compared with {others}, and a check FAILED. {whose}"
    claim = f"The Python version prints exactly the same numbers as {in_full}."
    return " ".join([claim, whose] if is_exact else [claim, LAST_DIGITS, whose])


def _of_the_table(table: str, passed: bool) -> str:
    if not passed:
        return f"The table that was checked is {table}, and a check of it or of the model FAILED."
    return (
        f"The table that was checked is {table}. Within the stated tolerances, its rows agree "
        "with the FORTRAN's numbers, interpolated in a0, and with a table that was solved again."
    )


def verdict(checks: Sequence[Check], compiled: Compiled | None, table: str, is_exact: bool) -> str:
    """Return two paragraphs. If not `is_exact`, a maths library was allowed its last digits."""
    failed = {check.part for check in checks if not check.passed}
    port = _of_the_port(compiled, "a" not in failed, is_exact)
    return f"{port} {THE_LISTING}\n\n{_of_the_table(table, failed <= {'a'})} {THE_TABLE}"
