"""Show how a file of fertility rates is understood, as a tidy table.

The columns are the identifiers, age and rate, in births per woman, and births and exposure if the
file has counts. The layout goes to stderr, as the options that would state it; every command that
reads data takes them.

example:
  coale-trussell read docs/examples/sweden-cohort-rates.csv --select 1870..1880
"""

import argparse

from . import options


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_file(parser)
    options.add_tfr(parser)
    options.add_format(parser)
    options.add_reading(parser, options.FERTILITY_UNITS)


def run(args: argparse.Namespace) -> None:
    from ..api.observations import read
    from .writing import write_data

    rates = read(args.file, tfr=args.tfr, **options.reading(args))
    write_data(args, "rates", "Rates as they were read, in births per woman a year", rates)
