"""Correct the level of current fertility with average parities: the P/F ratio.

For ages 15-49, FILE has a column of parity beside the rates. Or it has counts of women, of
their children ever born, and of their recent births. The methods are:
  brass     the P/F ratio of Manual X
  gompertz  Zaba's relational Gompertz method, which also smooths the age pattern

With one census, both assume that fertility has been constant, and both overstate fertility
that has been falling. If you have two censuses, give --censuses.

examples:
  coale-trussell pf docs/examples/bangladesh-1974.csv --plot pf.png
  coale-trussell pf docs/examples/bangladesh-1974.csv --method gompertz
  coale-trussell pf docs/examples/made-up-censuses.csv --censuses year
"""

import argparse
from typing import get_args

from ..choices import MotherAge, PfMethod
from . import options


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of `pf`."""
    parser.add_argument(
        "--method",
        choices=get_args(PfMethod),
        default="brass",
        help="how the level is corrected (default: brass)",
    )
    parser.add_argument(
        "--mother-age",
        choices=get_args(MotherAge),
        default="survey",
        help="whether births are classified by the mother's age at the survey or at the birth "
        "(default: survey)",
    )
    parser.add_argument(
        "--ages",
        action=options.Ranges,
        metavar="RANGE,...",
        help="the ages, in years, that set the level (default: 20-34)",
    )
    parser.add_argument(
        "--parity-ages",
        action=options.Ranges,
        metavar="RANGE,...",
        help="for gompertz, the ages whose parities are used; --ages then chooses only those of "
        "the rates (default: the same as --ages)",
    )
    parser.add_argument(
        "--parity-column",
        metavar="COLUMN",
        help="the column of average parities or of children ever born (default: detected)",
    )
    parser.add_argument(
        "--censuses",
        metavar="COLUMN",
        help="the column of census years; each place's successive censuses, 5 or 10 years apart, "
        "then give one estimate for their interval (default: take each census by itself)",
    )
    parser.add_argument(
        "--rates-file",
        metavar="FILE",
        help="a second file that has the rates, or the births and their own women, matched by "
        "identifiers and age (default: they are in FILE)",
    )
    options.add_show(parser, "ratios", "rates", "points")
    options.add_data(parser, options.RATE_UNITS)


def run(args: argparse.Namespace) -> None:
    """Call the function `pf`, and write its results."""
    from ..api.pf import pf
    from .writing import write_estimates

    chosen = options.chosen(
        args, "method", "mother_age", "parity_ages", "parity_column", "censuses", "rates_file"
    )
    result = pf(args.file, age_range=args.ages, **chosen, **options.reading(args))
    write_estimates(result, args, alone=("ratios", "points"))
