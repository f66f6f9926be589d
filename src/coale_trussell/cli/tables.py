"""Solve the grid of Appendix B, and write it as CSV, text and a web page.

For each mean age, standard deviation (SD) and k, the table holds every pair of a0 and m within
the limits that gives that mean and SD. The defaults reconstruct the 1974 table, and any other
grid needs --out. No web page is written for a grid of more than 10,000 schedules.

examples:
  coale-trussell tables
  coale-trussell tables --out wider --variant extended --a0 10 18 --k 0.1 1.8 0.05
"""

import argparse
from pathlib import Path

from . import options


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of `tables`."""
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help="the folder to write to (default: tables)"
    )
    steps = ("FIRST", "LAST", "STEP")
    limits = ("LOW", "HIGH")
    for name, parts, about in (
        ("mean", steps, "the mean ages of the grid, in years (default: 24 34 1)"),
        ("sd", steps, "the standard deviations of the grid, in years (default: 4 7.5 0.5)"),
        ("k", steps, "the values of k, the time scale of marriage (default: 0.2 1.7 0.05)"),
        ("a0", limits, "the limits of a0 in years, both included (default: 12.5 18)"),
        ("m", limits, "the limits of m, of which only the lower is included (default: 0 4)"),
    ):
        parser.add_argument(
            f"--{name}", type=options.number, nargs=len(parts), metavar=parts, help=about
        )
    options.add_smooth_variant(parser)


def run(args: argparse.Namespace) -> None:
    """Solve the grid, and write its files."""
    from ..api.tables import write_tables
    from ..appendix_b.rule import Rule, rule_from
    from ..messages.errors import InputError

    rule = rule_from(args.mean, args.sd, args.k, args.a0, args.m, args.variant)
    if rule != Rule() and args.out is None:
        raise InputError("give --out DIR for a grid of your own, so that tables/ keeps Appendix B")
    write_tables(rule, args.out or Path("tables"))
