"""Estimate recent total fertility by graduating a survey's birth histories.

This is Booth's method. FILE has the columns cohort (the age group at the survey), period (the
years before the survey: 0-4, 5-9, ...) and births. The births are either per woman in those
five years, or counts with a column of women beside them. A column of parity can take the place
of births.

The graduation understates a recent fall in fertility, so compare its total with the reported
one. The residuals cannot tell misdated births from a real change.

examples:
  coale-trussell history docs/examples/bangladesh-history.csv --own 35-44 --plot history.png
  coale-trussell history docs/examples/bangladesh-history.csv --show cells --format csv
"""

import argparse

from . import options


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of `history`."""
    parser.add_argument(
        "--own",
        default="30-49",
        action=options.Ranges,
        metavar="RANGE",
        help="the ages of the cohorts that keep their own fitted curves; younger cohorts borrow "
        "the shape of the youngest of them, and older cohorts copy its rates (default: 30-49)",
    )
    parser.add_argument(
        "--reported",
        default="10-19",
        action=options.Ranges,
        metavar="RANGE",
        help="the ages of the youngest cohorts, which take the births that the oldest of them "
        "reported (default: 10-19)",
    )
    options.add_gompit_standard(parser)
    options.add_show(parser, "cohorts", "cells", "residuals")
    options.add_data(parser, ())


def run(args: argparse.Namespace) -> None:
    """Call the function `history`, and write its results."""
    from ..api.history import history
    from .writing import write_estimates

    chosen = options.chosen(args, "own", "reported", "standard")
    result = history(args.file, **chosen, **options.reading(args))
    write_estimates(result, args, alone=("cohorts", "residuals"))
