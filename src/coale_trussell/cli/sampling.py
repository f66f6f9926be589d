"""Measure the error of each model's fit to small samples.

This is Schmertmann's experiment. The rates of FILE at 15-49 are taken as true. Births are drawn
from them again and again, and each model is fitted by each method. Model none is the samples' own
rates. The errors are in births per woman.

example:
  coale-trussell sampling docs/examples/booth-standard.csv --tfr 6 --women 20 --plot sampling.png
"""

import argparse

from . import options


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--women", type=options.count, required=True, metavar="N", help="at each year of age"
    )
    options.add_model(parser, "default: all; repeat it for several", action="append")
    parser.add_argument("--method", choices=("least-squares", "poisson"), help="default: both")
    parser.add_argument(
        "--draws", type=options.count, default=200, metavar="N", help="default: 200"
    )
    options.add_seed(parser)
    options.add_tfr(parser)
    options.add_show(parser, "bands")
    options.add_data(parser)


def run(args: argparse.Namespace) -> None:
    from ..api.sampling import sampling
    from .writing import write_estimates

    chosen = options.chosen(args, "model", "method", "draws", "seed", "tfr")
    write_estimates(sampling(args.file, args.women, **chosen, **options.reading(args)), args)
