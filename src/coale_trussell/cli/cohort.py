"""Project an incomplete cohort's fertility by Booth's relational Gompertz model.

Give cumulative fertility at exact ages (15, 20, 25, ...) or average parities by age group (15-19,
20-24, ...), or a cohort's rates by age. The estimates include five-year rates; --show rates gives
single years.

example:
  coale-trussell cohort docs/examples/bangladesh-parities.csv --pin-last --plot cohort.png
"""

import argparse

from . import options


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--kind", choices=("cumulative", "parities", "rates"), help="default: by ages and heading"
    )
    parser.add_argument("--pin-last", action="store_true", help="pass through the last point")
    options.add_gompit_standard(parser)
    options.add_show(parser, "fitted", "rates")
    options.add_data(parser, options.FERTILITY_UNITS[:3])


def run(args: argparse.Namespace) -> None:
    from ..api.cohorts import cohort
    from .estimates_out import write_estimates

    standard, reading = options.gompit_standard(args), options.reading(args)
    result = cohort(args.file, kind=args.kind, pin_last=args.pin_last, standard=standard, **reading)
    in_full = args.format == "table" and len(result.table) == 1
    write_estimates(result, args, ("estimates", "fitted") if in_full else ("estimates",))
