"""What a run of `verify` has shown, and what it has not, in a few lines that can be quoted."""

from collections.abc import Sequence
from typing import NamedTuple

from ..appendix_b.build import grid_in_words
from ..appendix_b.rule import Rule
from .check import Check
from .fortran.decks import recorded_cards
from .fortran.runner import OWN_SOURCE
from .public_api import PublicApi

MOST_LINES = 20
RECONSTRUCTION = "The table is a reconstruction; no row of it has been compared with the journal."
THE_LISTING = "The recorded listing is our transcription of a scan, with its errors repaired."
LAST_DIGITS = "With each side's own exp and powers, they agree only to within their last digits."


class Compiled(NamedTuple):
    """The FORTRAN program of a run. `source` is None for our own."""

    source: str | None
    cards: int


class CheckedTable(NamedTuple):
    """The table of a run, with the rule that it should follow, and how that rule was found."""

    name: str
    sha256: str
    rows: int
    rule: Rule
    is_rule_inferred: bool = False


class Facts(NamedTuple):
    """What every form of the report holds. `compared` and `limits` have an item on each line."""

    outcome: str
    version: str
    date: str
    compiler: str
    table: str
    table_sha256: str
    compared: str
    limits: str


def outcome_of(checks: Sequence[Check]) -> str:
    """Say whether the checks passed, and claim nothing if they did not."""
    if failed := sum(not check.passed for check in checks):
        return f"{failed} of {len(checks)} checks FAILED."
    return (
        f"All {len(checks)} checks passed: the Python version prints exactly the numbers of the "
        "1974 FORTRAN."
    )


def what_was_compared(compiled: Compiled | None, table: CheckedTable, api: PublicApi) -> str:
    """List what was compared with what. Without a `compiled` program, the recording stood in."""
    sets = f"{len(recorded_cards()):,} sets of a0, k and m"
    lines = [f"the Python version with the 1974 listing's recorded output, for {sets}"]
    if compiled:
        program = f"{compiled.source or OWN_SOURCE}, compiled here"
        lines.append(f"the Python version with {program}, for {compiled.cards:,} sets")
    rows = f"the table's {table.rows:,} rows" + " and its files" * bool(api.files)
    if table.rule == Rule():
        lines.append(f"{rows} with the FORTRAN, the formula and a table solved again")
        lines.append("the model and the table with figures of Coale and Trussell, and of Booth")
    else:
        lines.append(f"{rows} with the formula, and with this grid solved again:")
        lines += [f"  {line}" for line in grid_in_words(table.rule).splitlines()]
        lines.append("the model with figures that Booth printed")
    called = "functions and commands" if api.command else "functions"
    lines.append(f"the {called} schedule and lookup with the formula and their targets")
    return "\n".join(lines)


def limits_of(compiled: Compiled | None, table: CheckedTable, is_exact: bool) -> str:
    """List what the run has not shown. If not `is_exact`, a library was allowed its last digits."""
    lines = [RECONSTRUCTION]
    if table.rule != Rule():
        lines = ["This table is your own grid, and not our reconstruction of Appendix B."]
    if table.is_rule_inferred:
        lines.append("The grid was inferred from its rows, so rows lost at its edges are not seen.")
    lines.append(THE_LISTING)
    if compiled and compiled.source:
        lines.append(f"Whether {compiled.source} is a true copy of the journal's was not checked.")
    elif compiled:
        lines.append(f"{OWN_SOURCE} was written for this project, and is not that listing.")
    if not is_exact:
        lines.append(LAST_DIGITS)
    return "\n".join(lines)


def labelled(facts: Facts) -> list[str]:
    """Lay out the facts that follow the outcome, each after its name."""
    names = {name: name.replace("table_sha256", "SHA-256") for name in Facts._fields[1:]}
    return [
        f"{label if number == 0 else '':<10}{line}"
        for name, label in names.items()
        for number, line in enumerate(getattr(facts, name).splitlines())
    ]


def verdict(facts: Facts, checks: Sequence[Check]) -> str:
    """Return the report: the outcome, every failed check with its worst case, and the facts."""
    lines = labelled(facts)
    failed = [check for check in checks if not check.passed]
    has_room = 1 + 2 * len(failed) + len(lines) <= MOST_LINES
    between = "\n" + " " * 12 if has_room else "; "
    failures = [f"FAILED    {check.check}{between}{check.worst_case}" for check in failed]
    return "\n".join([facts.outcome, *failures, *lines])
