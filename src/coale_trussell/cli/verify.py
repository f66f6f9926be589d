"""Check the port and the table against the compiled FORTRAN and the published figures.

  (a) the port's pages against the FORTRAN's, byte for byte
  (b) each row of the table against the FORTRAN at the neighbouring tenths of a0
  (c) the stored table against a fresh one
  (d) figures printed by Coale and Trussell (1974) and Booth (1979)

Exits with 1 if any check fails. Without gfortran, figures recorded from the 1974 listing stand in.

examples:
  coale-trussell verify
  coale-trussell verify --source my-transcription.f
"""

import argparse
from pathlib import Path

from . import options


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--source", type=Path, metavar="FILE.f", help="default: legacy/schedule.f")
    parser.add_argument("--table", metavar="FILE.csv", help="default: the table that ships")
    parser.add_argument("--require-compiler", action="store_true", help="fail without gfortran")
    options.add_format(parser)
    options.add_reading(parser)


def run(args: argparse.Namespace) -> bool:
    from ..appendix_b.stored import SHIPPED
    from ..common import InputError, data_file
    from ..harness import fortran
    from ..harness.recording import Recording
    from ..harness.verify import read_table, verify
    from ..io.output import write_json, write_lines
    from ..io.sheet import open_sheet

    compiler, recording = fortran.compiler(), Recording.load()
    if not compiler and (args.require_compiler or args.source):
        option = "--source" if args.source else "--require-compiler"
        raise InputError(f"{option} needs gfortran, which is not installed")
    table = read_table(open_sheet(args.table or data_file(SHIPPED), options.reading(args)))
    source = (args.source or data_file(fortran.OWN_SOURCE)) if compiler else None
    basis = {
        "fortran": f"{args.source or fortran.OWN_SOURCE}, {compiler}, {' '.join(fortran.FLAGS)}"
        if compiler
        else "gfortran is not installed, so the recorded figures stand in for it",
        "recorded": recording.origin,
    }
    checks = list(verify(table, source, recording))
    failures = [check for check in checks if not check.passed]

    if args.format == "json":
        write_json(basis | {"passed": not failures, "checks": [c._asdict() for c in checks]})
    elif args.format == "csv":
        write_lines((check._asdict() | basis for check in checks), "csv")
    else:
        print(f"FORTRAN:  {basis['fortran']}\nRecorded: {basis['recorded']}\n")
        lines = (
            {
                "result": "ok" if check.passed else "FAILED",
                "check": f"({check.part}) {check.check}",
                "cases": check.cases,
                "worst": f"{check.worst:.2g}" if check.worst % 1 else f"{check.worst:g}",
                "tolerance": f"{check.tolerance:g}",
            }
            for check in checks
        )
        write_lines(lines, "table")
        print("\nFailures:" if failures else "\nWorst cases:")
        for check in failures or [check for check in checks if check.worst]:
            print(f"({check.part}) {check.check}\n    {check.worst_case}")
        verdict = f"{len(failures)} of {len(checks)} checks FAILED"
        print(f"\n{verdict}." if failures else f"\nAll {len(checks)} checks passed.")
    return bool(failures)
