"""Correct the level of current fertility by parities: the P/F ratio.

FILE has, for ages 15-49, a column parity beside the rates; or counts of women, of children ever
born and of births in a year.

  brass     the P/F ratio of Manual X (default)
  gompertz  Zaba's relational method, which smooths the age pattern too

Both take fertility to have been constant, and warn when the ratios say otherwise.

examples:
  coale-trussell pf docs/examples/bangladesh-1974.csv --plot pf.png
  coale-trussell pf docs/examples/bangladesh-1974.csv --method gompertz --ages 20-34
"""

import argparse

from . import options


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--method", choices=("brass", "gompertz"), default="brass")
    parser.add_argument(
        "--mother-age",
        choices=("survey", "birth"),
        default="survey",
        help="at which the births are classed (default: survey)",
    )
    parser.add_argument("--ages", metavar="RANGE", help="default: 20-34, or 15-34 for gompertz")
    parser.add_argument("--parity-column", metavar="COLUMN", help="default: by its heading")
    options.add_show(parser, "ratios", "rates", "points")
    options.add_data(parser, options.RATE_UNITS)


def run(args: argparse.Namespace) -> None:
    from ..api.pf import pf
    from .writing import write_estimates

    chosen = options.chosen(args, "mother_age", "parity_column")
    result = pf(args.file, args.method, age_range=args.ages, **chosen, **options.reading(args))
    write_estimates(result, args, alone=("ratios", "points"))
