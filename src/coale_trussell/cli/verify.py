"""Check the Python version and the table against the FORTRAN and the published figures.

The port is the Python version of the 1974 program. A card is one set of a0, k and m, and a page
is what the program prints for it. The checks are in five parts:
  (a) `cards` and `rates` against the FORTRAN's pages, and against the plain formula
  (b) each row of the table against the FORTRAN at the neighbouring tenths of a0
  (c) the stored table and its files against one that is solved again, and against the formula
  (d) the standards and other figures printed by Coale and Trussell (1974) and Booth (1979)
  (e) `schedule` and `lookup`, both as functions and as commands

The report ends with a verdict, which says what was shown and what was not. JSON and a workbook
have it too. The exit status is 1 if any check fails. If gfortran is missing or does not work,
figures that were recorded from the 1974 listing are used instead.

Pages are compared exactly, in a portable arithmetic that is the same on every computer. They
are also compared in this computer's own arithmetic, which is what `cards` prints. There the
last digits may differ, but only if the two sides use different maths libraries.

With --printed, the only check is of rows that you have typed from the journal's Appendix B.
Type one row per schedule, with at least the columns mean, sd and k, or a0, k and m. The report
says how many rows are exact, close and really different. The exit status is 0 only if all are
exact. It does not count rows of our table that the file lacks.

examples:
  coale-trussell verify --cards 20000 --seed 7
  coale-trussell verify --source my-transcription.f
  coale-trussell verify --printed my-typed-rows.csv
"""

from __future__ import annotations

import argparse
import io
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
    for name, about in (
        ("source", "your own transcription of the 1974 listing (default: legacy/schedule.f)"),
        ("table", "a copy of the table to check (default: the one in the package)"),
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
        "--worst-cases",
        action="store_true",
        help="print the worst case of every check (default: only of those that fail)",
    )
    parser.add_argument(
        "--all-rows",
        action="store_true",
        help="list every row of --printed (default: only those that are really different)",
    )
    options.add_format(parser)
    options.add_source(parser)


def _print_paragraphs(text: str) -> None:
    from ..report.output import printable

    wrapper = textwrap.TextWrapper(WIDTH, break_long_words=False, break_on_hyphens=False)
    for paragraph in text.split("\n\n"):
        for line in map(printable, paragraph.split("\n")):
            wrapper.subsequent_indent = "    " if line.startswith(" ") else ""
            write_line(wrapper.fill(line))
        write_line()


def _line_of(check: Check) -> dict[str, object]:
    return {
        "result": "ok" if check.passed else "FAILED",
        "check": check.check,
        "cases": check.cases,
        "worst": f"{check.worst:.2g}" if check.worst % 1 else f"{check.worst:g}",
        "tolerance": f"{check.tolerance:.2g}",
    }


def _outcome(result: Verification) -> str:
    """Say how many checks passed or failed."""
    count, failed = len(result.checks), sum(not check.passed for check in result.checks)
    return f"{failed} of {count} checks FAILED." if failed else f"All {count} checks passed."


def _verdict_in_full(result: Verification) -> list[str]:
    """List all that the report says in words, for a workbook."""
    paragraphs = [line for line in result.verdict.splitlines() if line]
    if result.findings:
        return paragraphs
    basis = {"FORTRAN": result.fortran, "Recorded": result.recorded, "Maths": result.maths}
    lines = [f"{name}: {text}" for name, text in basis.items() if text]
    return [_outcome(result), *paragraphs, *lines]


def _print_checks(result: Verification, every_worst_case: bool) -> None:
    from ..report.output import printable
    from ..report.terminal import write_columns

    write_line(f"FORTRAN:  {printable(result.fortran)}\nRecorded: {result.recorded}")
    write_line(f"Maths:    {result.maths}\n" if result.maths else "")
    for part, heading in PARTS.items():
        write_columns(f"({part}) {heading}", (_line_of(x) for x in result.checks if x.part == part))
    failures = [check for check in result.checks if not check.passed]
    if shown := [x for x in result.checks if x.worst_case] if every_worst_case else failures:
        write_line("Worst cases:" if every_worst_case else "Failures:")
        for check in shown:
            write_line(f"({check.part}) {check.check}\n    {printable(check.worst_case)}")
        write_line()
    _print_paragraphs(f"{_outcome(result)}\n\n{result.verdict}")


def _print_findings(result: Verification, all_rows: bool) -> None:
    from ..report.terminal import write_columns

    findings = result.findings if all_rows else result._really_different
    caption = FINDINGS if all_rows else "Figures that are really different, and rows that we lack"
    write_columns(caption, (finding._asdict() for finding in findings))
    _print_paragraphs(result.verdict)


def _printed_by(words: Sequence[str]) -> bytes:
    """Run another command in this process, and return what it prints."""
    from .main import parser_of_commands

    args, printed = parser_of_commands().parse_args(words), io.BytesIO()
    with io.TextIOWrapper(printed, "utf-8", newline="") as stream, results_to(stream):
        args.run(args)
        stream.flush()
        return printed.getvalue()


def run(args: argparse.Namespace) -> bool:
    from ..api.verify import verification
    from ..report.output import write_json
    from .writing import write_table

    asked = args.source, args.table, args.printed, args.cards, args.seed, args.require_compiler
    result = verification(*asked, options.reading(args), _printed_by)
    checks = [check._asdict() for check in result.checks]
    findings = [finding._asdict() for finding in result.findings]
    basis = {"fortran": result.fortran, "recorded": result.recorded}
    if args.format == "json":
        more = (
            {"findings": findings}
            if findings
            else basis | {"remarks": list(result.remarks), "maths": result.maths}
        )
        write_json({"passed": result.passed, "checks": checks, **more, "verdict": result.verdict})
    elif args.format != "table" and findings:
        write_table(args, "findings", FINDINGS, findings)
    elif args.format != "table":
        write_table(args, "checks", CHECKS, (check | basis for check in checks))
    elif findings:
        _print_findings(result, args.all_rows)
    else:
        _print_checks(result, args.worst_cases)
    if args.format == "xlsx":
        args.workbook.add_text("verdict", VERDICT, _verdict_in_full(result))
    return not result.passed
