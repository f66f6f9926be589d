"""Solve the grid of Appendix B and write appendix_b.csv and appendix_b.txt.

For each mean, SD and k, the table holds every (a0, m) within the limits that gives that mean and
SD. The defaults reconstruct the 1974 table; any other grid needs --out.

examples:
  coale-trussell tables
  coale-trussell tables --out wider --variant extended --a0 10 18 --k 0.1 1.8 0.05
"""

import argparse
from pathlib import Path

from . import options


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, metavar="DIR", help="default: tables")
    steps, limits = ("FIRST", "LAST", "STEP"), ("LOW", "HIGH")
    for name, parts, about in (
        ("mean", steps, "default: 24 34 1"),
        ("sd", steps, "default: 4 7.5 0.5"),
        ("k", steps, "default: 0.2 1.7 0.05"),
        ("a0", limits, "LOW <= a0 <= HIGH (default: 12.5 18)"),
        ("m", limits, "LOW <= m < HIGH (default: 0 4)"),
    ):
        parser.add_argument(
            f"--{name}", type=options.number, nargs=len(parts), metavar=parts, help=about
        )
    options.add_variant(parser)


def run(args: argparse.Namespace) -> None:
    from ..appendix_b.build import as_csv, as_text, solve_table
    from ..appendix_b.rule import Rule, rule_from
    from ..common import InputError, log
    from ..report.files import write_atomically

    rule = rule_from(args.mean, args.sd, args.k, args.a0, args.m, args.variant)
    if rule != Rule() and args.out is None:
        raise InputError("give --out DIR for a grid of your own, so that tables/ keeps Appendix B")
    folder, table = args.out or Path("tables"), solve_table(rule)
    files = {
        folder / "appendix_b.csv": as_csv(table).encode(),
        folder / "appendix_b.txt": as_text(table, rule).encode(),
    }
    try:
        folder.mkdir(parents=True, exist_ok=True)
        before = {path: path.read_bytes() for path in files if path.is_file()}
    except OSError as error:
        raise InputError(f"cannot write to {folder}: {error.strerror}") from None
    write_atomically(files)
    cells = len(set(zip(table["mean"], table["sd"], strict=True)))
    log.info(f"{len(table['mean'])} schedules in {cells} cells of mean and SD")
    for path, content in files.items():
        same = "the same as before" if before.get(path) == content else "it has changed"
        log.info(f"wrote {path}" + f": {same}" * (path in before))
