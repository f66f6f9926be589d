"""What a run of `verify` has shown, and what it has not, in sentences that can be quoted."""

from collections.abc import Sequence
from typing import NamedTuple

from .check import Check, Part
from .fortran.decks import recorded_cards
from .fortran.runner import OWN_SOURCE
from .public_api import PublicApi

THE_LISTING = (
    "The 1974 listing that was recorded is a transcription of a scan, with its errors repaired. "
    "The authors' own computer may have printed other last digits."
)
THE_TABLE = (
    "The table is a reconstruction from the paper's text, and no row of it has been compared with "
    "the journal. That it has the paper's 795 rows is not evidence, and is not counted as a check, "
    "because the limit on m was chosen to give that number."
)
THE_FUNCTIONS = (
    "These functions were called as a user calls them: cards; rates, schedule and schedules, in "
    "all three variants; lookup, with its default method and with interpolate, adjust, nearest "
    "and exact; and lookup_many, on targets with R1 and with its default method only."
)
THE_COMMANDS = (
    "So were the commands cards, schedule and lookup, the last two with --format csv, both on a "
    "file and on typed figures with --tfr. The command schedule was also given --variant."
)
NOT_TRIED = (
    "The command tables was not run. No other option or method was tried, nor a look-up from "
    "observed rates. No fit or other estimate was checked, and the web page's script was not run."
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


def _of_the_port(compiled: Compiled | str, passed: bool, is_exact: bool) -> str:
    recording = "the recorded output of the compiled 1974 listing"
    on_recorded_cards = f"{recording}, for {len(recorded_cards()):,} sets of a0, k and m"
    if isinstance(compiled, str):
        others, in_full = recording, on_recorded_cards
        whose = f"No FORTRAN was compiled in this run, because {compiled}."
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


def _what_was_run(api: PublicApi) -> str:
    """Say which functions, commands, methods, options and files were tried, and which were not."""
    run = THE_FUNCTIONS
    if api.command:
        run += f" {THE_COMMANDS}"
    else:
        run += " The commands were not run; `coale-trussell verify` runs them too."
    if api.files:
        names = " and ".join(", ".join(file.name for file in api.files).rsplit(", ", 1))
        run += f" The table was taken from the function table, and was compared with {names}"
        run += f" in the folder {api.files[0].parent}."
    else:
        run += " The package's own files of the table were not checked."
    return f"{run} {NOT_TRIED}"


def verdict(
    checks: Sequence[Check], api: PublicApi, compiled: Compiled | str, table: str, is_exact: bool
) -> str:
    """Return three paragraphs.

    `compiled` is the FORTRAN program, or the reason that there was none. If not `is_exact`, a
    maths library was allowed its last digits.
    """
    failed = {check.part for check in checks if not check.passed}
    of_the_port = _of_the_port(compiled, not failed & {Part.PORT, Part.PUBLIC_API}, is_exact)
    of_the_table = _of_the_table(table, failed <= {Part.PORT, Part.PUBLIC_API})
    return f"{of_the_port} {THE_LISTING}\n\n{of_the_table} {THE_TABLE}\n\n{_what_was_run(api)}"
