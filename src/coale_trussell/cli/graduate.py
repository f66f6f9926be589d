"""Turn rates for five-year age groups into rates for single years.

The results are in births per woman per year. They are smooth and never negative, and their mean
over each age group is exactly that group's rate. The table wide has a row for each age and a
column for each population.

example:
  coale-trussell graduate docs/examples/booth-standard.csv --tfr 6 --format csv
"""

import argparse

from . import options


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of `graduate`."""
    options.add_model(parser, "the model that gives the shape", "a corrected mean of four models")
    parser.add_argument(
        "--bare",
        action="store_true",
        help="give the model's own curve, without adjusting it to the five-year rates "
        "(default: off)",
    )
    options.add_tfr(parser)
    options.add_show(parser, "wide", "observed", "totals")
    options.add_data(parser)


def run(args: argparse.Namespace) -> None:
    """Call the function `graduate`, and write its results."""
    from ..api.graduate import graduate
    from .writing import write_estimates

    chosen = options.chosen(args, "model", "bare", "tfr")
    write_estimates(graduate(args.file, **chosen, **options.reading(args)), args)
