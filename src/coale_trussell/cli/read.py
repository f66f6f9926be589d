"""Show how a file of fertility rates is understood, as a tidy table.

The table has the identifiers, the age and the rate in births per woman per year. It also has
births and exposure if the file has counts. A note describes the layout as the options that
would state it, and every command that reads data takes those options.

examples:
  coale-trussell read docs/examples/sweden-cohort-rates.csv --select 1870..1880
  coale-trussell read docs/examples/made-up-download.csv --show cells
"""

import argparse
from typing import get_args

from ..choices import Shown
from . import options

CAPTIONS = {
    "rates": "Rates as they were read, in births per woman per year",
    "cells": "The role of each row, and of each column under the heading",
}


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of `read`."""
    options.add_file(parser)
    parser.add_argument(
        "--show",
        choices=get_args(Shown),
        default="rates",
        help="print the rates, or the role of each range of cells and its reason (default: rates)",
    )
    options.add_tfr(parser)
    options.add_format(parser)
    options.add_reading(parser, options.FERTILITY_UNITS)


def run(args: argparse.Namespace) -> None:
    """Read the file, and write its rates or the roles of its cells."""
    from ..api.read import read
    from .writing import write_data

    table = read(args.file, tfr=args.tfr, show=args.show, **options.reading(args))
    write_data(args, args.show, CAPTIONS[args.show], table)
