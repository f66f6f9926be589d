"""Project the completed fertility of cohorts.

Method gompertz is Booth's relational model. Give it
cumulative fertility at exact ages (15, 20, 25, ...) or average parities by age group (15-19,
20-24, ...), or a cohort's rates by age. The estimates include five-year rates; --show rates gives
single years.

Methods freeze and trend take period rates by single years, and are far more accurate.

example:
  coale-trussell cohort docs/examples/bangladesh-parities.csv --pin-last --plot cohort.png
"""

import argparse

from . import options


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--method",
        choices=("gompertz", "freeze", "trend"),
        default="gompertz",
        help="default: gompertz",
    )
    parser.add_argument(
        "--kind", choices=("cumulative", "parities", "rates"), help="default: by ages and heading"
    )
    parser.add_argument("--pin-last", action="store_true", help="pass through the last point")
    parser.add_argument(
        "--beta", type=options.numbers, metavar="X|LOW,HIGH", help="hold or bound it"
    )
    parser.add_argument("--back-test", action="store_true", help="refit without the last points")
    options.add_gompit_standard(parser)
    options.add_show(parser, "fitted", "rates")
    options.add_data(parser, options.RATE_UNITS)


def run(args: argparse.Namespace) -> None:
    from ..api.cohort import cohort
    from .writing import write_estimates

    standard, reading = options.gompit_standard(args), options.reading(args)
    chosen = options.chosen(args, "method", "kind", "pin_last", "beta", "back_test")
    result = cohort(args.file, standard=standard, **chosen, **reading)
    if args.back_test:
        write_estimates(result, args, ("back_test",))
    else:
        write_estimates(result, args, alone=("fitted",))
