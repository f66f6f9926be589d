"""Graduate a survey's birth histories, for recent total fertility.

This is Booth's method. FILE has columns cohort (the age group at the survey), period (the years
before it: 0-4, 5-9, ...) and births (per woman in those five years, or counts beside a column of
women). A column parity may stand for births. The residuals show where births were misdated.

examples:
  coale-trussell history docs/examples/bangladesh-history.csv --own 35-44 --plot history.png
  coale-trussell history docs/examples/bangladesh-history.csv --show cells --format csv
"""

import argparse

from . import options


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--own",
        default="30-49",
        metavar="RANGE",
        help="the cohorts that keep their own fits; younger ones borrow from the first of them, "
        "and older ones copy it (default: 30-49)",
    )
    parser.add_argument(
        "--reported",
        default="10-19",
        metavar="RANGE",
        help="the cohorts that take the reported births of the last of them (default: 10-19)",
    )
    options.add_gompit_standard(parser)
    options.add_show(parser, "cohorts", "cells", "residuals")
    options.add_data(parser, ())


def run(args: argparse.Namespace) -> None:
    from ..api.history import history
    from .writing import write_estimates

    chosen, standard = options.chosen(args, "own", "reported"), options.gompit_standard(args)
    result = history(args.file, standard=standard, **chosen, **options.reading(args))
    write_estimates(result, args, alone=("cohorts", "residuals"))
