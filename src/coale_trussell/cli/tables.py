"""Solve the grid of Appendix B, and write it as CSV, text and a web page.

For each mean, SD and k, the table holds every (a0, m) within the limits that gives that mean and
SD. The defaults reconstruct the 1974 table; any other grid needs --out. A grid of more than
10,000 schedules gets no web page.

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
    from ..api.tables import write_tables
    from ..appendix_b.rule import Rule, rule_from
    from ..common import InputError

    rule = rule_from(args.mean, args.sd, args.k, args.a0, args.m, args.variant)
    if rule != Rule() and args.out is None:
        raise InputError("give --out DIR for a grid of your own, so that tables/ keeps Appendix B")
    write_tables(rule, args.out or Path("tables"))
