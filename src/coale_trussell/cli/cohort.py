"""Project the completed fertility of cohorts that are still having children.

Method gompertz fits Booth's relational model to each cohort. FILE may hold cumulative fertility
at exact ages (15, 20, 25, ...), average parities by age group (15-19, 20-24, ...), or a
cohort's rates by age. The estimates include five-year rates, and --show rates gives single
years. If over 70% of the total would be projected, the estimates are left empty.

Methods freeze and trend need period rates by single years of age and time. Where you have
those, they are much more accurate.

example:
  coale-trussell cohort docs/examples/bangladesh-parities.csv --pin-last --plot cohort.png
"""

import argparse
from typing import get_args

from ..choices import CohortKind, CohortMethod
from . import options


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of `cohort`."""
    parser.add_argument(
        "--method",
        choices=get_args(CohortMethod),
        default="gompertz",
        help="fit the relational model, hold the latest period rates constant, or continue their "
        "recent trend (default: gompertz)",
    )
    parser.add_argument(
        "--kind",
        choices=get_args(CohortKind),
        help="what the figures are (default: judged from the ages and the heading)",
    )
    parser.add_argument(
        "--pin-last",
        action="store_true",
        help="make the curve pass through the last observed point (default: off)",
    )
    parser.add_argument(
        "--beta",
        type=options.numbers,
        metavar="X|LOW,HIGH",
        help="hold beta, the spread of the curve, at one value or between two (default: free)",
    )
    parser.add_argument(
        "--back-test",
        action="store_true",
        help="fit again without the last points, and print how the projection changes "
        "(default: off)",
    )
    options.add_gompit_standard(parser)
    options.add_show(parser, "fitted", "rates", "back_test")
    options.add_data(parser, options.RATE_UNITS)


def run(args: argparse.Namespace) -> None:
    """Call the function `cohort`, and write its results."""
    from ..api.cohort import cohort
    from .writing import write_estimates

    back_test = args.back_test or args.show == "back_test"
    chosen = options.chosen(args, "method", "kind", "pin_last", "beta", "standard")
    result = cohort(args.file, back_test=back_test, **chosen, **options.reading(args))
    if back_test:
        write_estimates(result, args, ("back_test",))
    else:
        write_estimates(result, args, alone=("fitted",))
