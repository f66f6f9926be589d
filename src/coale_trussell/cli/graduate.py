"""Turn five-year rates into single years.

The result is in births per woman. It is smooth, never negative, and gives back every five-year
rate exactly.

example:
  coale-trussell graduate docs/examples/booth-standard.csv --tfr 6 --format csv
"""

import argparse

from . import options


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser, "default: a corrected mean of four")
    parser.add_argument("--bare", action="store_true", help="give the model's curve, unbent")
    options.add_tfr(parser)
    options.add_data(parser)


def run(args: argparse.Namespace) -> None:
    from ..api.graduate import graduate
    from .writing import write_estimates

    reading = options.reading(args)
    write_estimates(graduate(args.file, args.model, bare=args.bare, tfr=args.tfr, **reading), args)
