"""Check the Python version and the table against the FORTRAN and the published figures.

The port is the Python version of the 1974 program. A card is one set of a0, k and m, and a page
is what the program prints for it. The checks are in five parts:
  (a) `cards` and `rates` against the FORTRAN's pages, and against the plain formula
  (b) each row of the table against the FORTRAN at the neighbouring tenths of a0
  (c) the stored table and its files against one that is solved again, and against the formula
  (d) the standards and other figures printed by Coale and Trussell (1974) and Booth (1979)
  (e) `schedule` and `lookup`, both as functions and as commands

The report begins with the verdict, and lists any check that failed; the exit status is then 1.
--all-checks lists the others too. If gfortran is missing or does not work, figures that were
recorded from the 1974 listing are used instead.

Pages are compared exactly, in a portable arithmetic that is the same on every computer. They
are also compared in this computer's own arithmetic, which is what `cards` prints. There the
last digits may differ, but only if the two sides use different maths libraries.

With --printed, the only check is of rows that you have typed from the journal's Appendix B.
Type one row per schedule, with at least the columns mean, sd and k, or a0, k and m. The report
says how many rows are exact, close and really different. The exit status is 0 only if all are
exact. It does not count rows of our table that the file lacks.

examples:
  coale-trussell verify --cards 20000 --seed 7
  coale-trussell verify --printed docs/examples/typed-rows.csv
"""

from __future__ import annotations

import argparse
import io
import sys
import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..report.stream import results_to, write_line
from . import options

if TYPE_CHECKING:
    from ..api.verify import Verification
    from ..harness.check import Check

CHECKS, FINDINGS = "Checks, with the worst difference in each", "Printed rows against ours"
VERDICT = "What this run has shown, and what it has not"
PARTS = {
    "a": "The Python version against the FORTRAN and the model's formula",
    "b": "The table's rows against the FORTRAN",
    "c": "The stored table and its files against one that is solved again",
    "d": "The model and the table against published figures",
    "e": "The schedules and look-ups that users get",
}
WIDTH = 100  # of a paragraph


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of `verify`."""
    for name, about in (
        ("source", "your own transcription of the 1974 listing (default: legacy/schedule.f)"),
        ("table", "a copy of the table, or a grid of your own (default: the package's table)"),
        ("printed", "rows typed from the journal, to compare with the table (default: none)"),
    ):
        parser.add_argument(f"--{name}", metavar="FILE", help=about)
    parser.add_argument(
        "--cards", type=int, metavar="N", help="the number of random cards to try (default: 10000)"
    )
    parser.add_argument(
        "--seed", type=int, metavar="S", help="the seed of the random cards (default: 1974)"
    )
    parser.add_argument(
        "--require-compiler",
        action="store_true",
        help="fail if gfortran is missing or does not work (default: use recorded figures)",
    )
    parser.add_argument(
        "--all-checks",
        action="store_true",
        help="print every check, with its tolerance (default: only those that fail)",
    )
    parser.add_argument(
        "--worst-cases",
        action="store_true",
        help="print every check with its worst case (default: only those that fail)",
    )
    parser.add_argument(
        "--all-rows",
        action="store_true",
        help="list every row of --printed (default: only those that are really different)",
    )
    options.add_format(parser)
    options.add_source(parser)


def _print_verdict(result: Verification) -> None:
    """Print the lines of the report as they are, and any paragraphs after them wrapped."""
    from ..report.output import printable

    report, *paragraphs = result.verdict.split("\n\n")
    for line in report.split("\n"):
        write_line(printable(line))
    wrapper = textwrap.TextWrapper(WIDTH, break_long_words=False, break_on_hyphens=False)
    for paragraph in paragraphs:
        write_line()
        for line in map(printable, paragraph.split("\n")):
            wrapper.subsequent_indent = "    " if line.startswith(" ") else ""
            write_line(wrapper.fill(line))


def _line_of(check: Check) -> dict[str, object]:
    return {
        "result": "ok" if check.passed else "FAILED",
        "check": check.check,
        "cases": check.cases,
        "worst": f"{check.worst:.2g}" if check.worst % 1 else f"{check.worst:g}",
        "tolerance": f"{check.tolerance:.2g}",
    }


def _print_checks(result: Verification, with_worst_cases: bool) -> None:
    from ..report.output import printable
    from ..report.terminal import write_columns

    write_line(f"\nFORTRAN:  {printable(result.fortran)}\nRecorded: {result.recorded}")
    write_line(f"Maths:    {result.maths}\n" if result.maths else "")
    for part, heading in PARTS.items():
        write_columns(f"({part}) {heading}", (_line_of(x) for x in result.checks if x.part == part))
    if with_worst_cases:
        write_line("Worst cases:")
        for check in (check for check in result.checks if check.worst_case):
            write_line(f"({check.part}) {check.check}\n    {printable(check.worst_case)}")


def _print_findings(result: Verification, all_rows: bool) -> None:
    from ..report.terminal import write_columns

    if findings := result.findings if all_rows else result._really_different:
        caption = FINDINGS if all_rows else "Figures that are really different, and rows we lack"
        write_line()
        write_columns(caption, (finding._asdict() for finding in findings))


def _save(args: argparse.Namespace, result: Verification) -> None:
    """Write the checks, or the findings, with the facts of the report."""
    from ..report.output import write_json
    from .writing import write_table

    checks = [check._asdict() for check in result.checks]
    findings = [finding._asdict() for finding in result.findings]
    facts = {name: text.replace("\n", "; ") for name, text in result.facts._asdict().items()}
    if not findings:
        facts |= {"fortran": result.fortran, "recorded": result.recorded, "maths": result.maths}
    if args.format == "json":
        more = {"findings": findings} if findings else {"remarks": list(result.remarks)}
        write_json(
            {"passed": result.passed, "verdict": result.verdict, **facts, "checks": checks, **more}
        )
    elif findings:
        write_table(args, "findings", FINDINGS, (finding | facts for finding in findings))
    else:
        write_table(args, "checks", CHECKS, (check | facts for check in checks))
    if args.format == "xlsx":
        args.workbook.add_text("verdict", VERDICT, filter(None, result.verdict.splitlines()))


def _printed_by(words: Sequence[str]) -> bytes:
    """Run another command in this process, and return what it prints."""
    from .main import parser_of_commands

    args = parser_of_commands().parse_args(words)
    printed = io.BytesIO()
    with io.TextIOWrapper(printed, "utf-8", newline="") as stream, results_to(stream):
        args.run(args)
        stream.flush()
        return printed.getvalue()


def run(args: argparse.Namespace) -> bool:
    """Run the checks and write the report. Return whether any check failed."""
    from ..api.verify import verification

    asked = args.source, args.table, args.printed, args.cards, args.seed, args.require_compiler
    result = verification(*asked, options.reading(args), _printed_by)
    if args.format != "table":
        _save(args, result)
    if args.format == "table" or args.output:
        with results_to(sys.stdout):
            _print_verdict(result)
            if result.findings:
                _print_findings(result, args.all_rows)
            elif args.all_checks or args.worst_cases:
                _print_checks(result, args.worst_cases)
    return not result.passed
