"""Check the port and the table against the compiled FORTRAN and the published figures.

  (a) the port against the FORTRAN's pages, and in double precision against the plain formula
  (b) each row of the table against the FORTRAN at the neighbouring tenths of a0
  (c) the stored table against a fresh one
  (d) the standards and other figures printed by Coale and Trussell (1974) and Booth (1979)

Exits with 1 if any check fails. Without gfortran, figures recorded from the 1974 listing stand in.

With --printed it compares only rows that you have typed from the journal's Appendix B: a row for
each schedule, with at least the columns mean, sd and k, or a0, k and m.

examples:
  coale-trussell verify --cards 100000 --seed 7
  coale-trussell verify --source my-transcription.f
  coale-trussell verify --printed my-typed-rows.csv
"""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

from . import options

if TYPE_CHECKING:
    from ..api.verify import Verification

CHECKS, FINDINGS = "Checks, with the worst difference in each", "Printed rows against ours"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--source", metavar="FILE", help="default: legacy/schedule.f")
    parser.add_argument("--table", metavar="FILE", help="default: the table that ships")
    parser.add_argument("--printed", metavar="FILE", help="rows typed from the journal")
    parser.add_argument("--cards", type=int, metavar="N", help="random cards (default: 10000)")
    parser.add_argument("--seed", type=int, metavar="S", help="of those cards (default: 1974)")
    parser.add_argument("--require-compiler", action="store_true", help="fail without gfortran")
    options.add_format(parser)
    options.add_reading(parser)


def _print_checks(result: Verification) -> None:
    from ..report.output import printable
    from ..report.terminal import write_columns

    print(f"FORTRAN:  {printable(result.fortran)}\nRecorded: {result.recorded}\n")
    lines = (
        {
            "result": "ok" if check.passed else "FAILED",
            "check": f"({check.part}) {check.check}",
            "cases": check.cases,
            "worst": f"{check.worst:.2g}" if check.worst % 1 else f"{check.worst:g}",
            "tolerance": f"{check.tolerance:g}",
        }
        for check in result.checks
    )
    write_columns(CHECKS, lines)
    failures = [check for check in result.checks if not check.passed]
    print("Failures:" if failures else "Worst cases:")
    for check in failures or [check for check in result.checks if check.worst]:
        print(f"({check.part}) {check.check}\n    {printable(check.worst_case)}")
    count = len(result.checks)
    verdict = f"{len(failures)} of {count} checks FAILED"
    print(f"\n{verdict}." if failures else f"\nAll {count} checks passed.")


def _print_findings(result: Verification) -> None:
    from ..report.terminal import write_columns

    write_columns(FINDINGS, (finding._asdict() for finding in result.findings))
    differ, lacking = (int(check.worst) for check in result.checks)
    typed = result.checks[0].cases
    counts = f"{typed - differ - lacking} agree, {differ} differ, {lacking} not in our table"
    print(f"Printed rows: {counts}.")


def run(args: argparse.Namespace) -> bool:
    from ..api.verify import verify
    from ..report.output import write_json
    from .writing import write_table

    names = ("table", "printed", "cards", "seed", "require_compiler", "sheet", "encoding")
    result = verify(args.source, **options.chosen(args, *names))
    checks = [check._asdict() for check in result.checks]
    findings = [finding._asdict() for finding in result.findings]
    basis = {"fortran": result.fortran, "recorded": result.recorded}
    if args.format == "json":
        more = {"findings": findings} if findings else basis | {"remarks": list(result.remarks)}
        write_json({"passed": result.passed, "checks": checks} | more)
    elif args.format != "table" and findings:
        write_table(args, "findings", FINDINGS, findings)
    elif args.format != "table":
        write_table(args, "checks", CHECKS, (check | basis for check in checks))
    elif findings:
        _print_findings(result)
    else:
        _print_checks(result)
    return not result.passed
