"""Measure how much each model's fit varies in small samples.

This is Schmertmann's experiment. The rates in FILE at ages 15-49 are taken to be true. Many
samples of births are drawn from them, and each model is fitted to each sample by each method.
The model called none is the samples' own rates. The errors are in births per woman.

example:
  coale-trussell sampling docs/examples/booth-standard.csv --tfr 6 --women 20 --plot sampling.png
"""

import argparse
from typing import get_args

from ..choices import FitMethod
from . import options


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of `sampling`."""
    parser.add_argument(
        "--women",
        type=options.count,
        required=True,
        metavar="N",
        help="the number of women at each single year of age in a sample (required)",
    )
    options.add_model(parser, "a model to fit; repeat the option for more", "all", action="append")
    parser.add_argument(
        "--method", choices=get_args(FitMethod), help="how the models are fitted (default: both)"
    )
    parser.add_argument(
        "--draws",
        type=options.count,
        default=200,
        metavar="N",
        help="the number of samples to draw (default: 200)",
    )
    options.add_seed(parser)
    options.add_tfr(parser)
    options.add_show(parser, "bands")
    options.add_data(parser)


def run(args: argparse.Namespace) -> None:
    """Call the function `sampling`, and write its results."""
    from ..api.sampling import sampling
    from .writing import write_estimates

    chosen = options.chosen(args, "model", "method", "draws", "seed", "tfr")
    write_estimates(sampling(args.file, args.women, **chosen, **options.reading(args)), args)
