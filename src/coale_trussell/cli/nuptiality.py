"""Estimate a0, k and C from proportions ever married or from first marriages.

This fits the Coale-McNeil curve of first marriage. FILE may also be a census table by marital
status, in columns or in rows. If it has counts, the fit is by binomial likelihood and has
standard errors. Otherwise it is by least squares.

examples:
  coale-trussell nuptiality docs/examples/made-up-census.csv
  coale-trussell nuptiality docs/examples/ceylon-married.csv --plot marriage.png
"""

import argparse
from typing import get_args

from ..choices import MarriageKind, NuptialityMethod, Sample
from . import options


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of `nuptiality`."""
    parser.add_argument(
        "--method",
        choices=get_args(NuptialityMethod),
        help="how the curve is fitted (default: binomial for counts, and otherwise least-squares)",
    )
    parser.add_argument(
        "--kind",
        choices=get_args(MarriageKind),
        help="what the figures are (default: judged from the heading, or else from their shape)",
    )
    parser.add_argument(
        "--sample",
        choices=get_args(Sample),
        help="whether the counts are of different women at each age, or of one cohort of women "
        "(default: judged from the counts)",
    )
    parser.add_argument(
        "--never-married",
        metavar="LABEL",
        help="in a table by marital status, the label of the never married, in any language "
        "(default: detected)",
    )
    options.add_show(parser, "fitted")
    options.add_data(parser, ("per-woman", "percent", "per-thousand", "share"))


def run(args: argparse.Namespace) -> None:
    """Call the function `nuptiality`, and write its results."""
    from ..api.nuptiality import nuptiality
    from .writing import write_estimates

    chosen = options.chosen(args, "method", "kind", "sample", "never_married")
    write_estimates(nuptiality(args.file, **chosen, **options.reading(args)), args)
