"""Fit a model to fertility rates, or to births and exposure.

The results have one row per population. It gives the parameters, total fertility and the
relative error in per cent, and says whether the search converged or stopped on a bound. If you
have counts for a small population, use --method poisson, which also gives 95% limits.

examples:
  coale-trussell fit docs/examples/booth-standard.csv --plot fit.png
  coale-trussell fit docs/examples/sweden-cohort-rates.csv --model quadratic-spline --format csv
  coale-trussell fit docs/examples/made-up-village.csv --method poisson --model hadwiger
"""

import argparse
from typing import get_args

from ..choices import FitMethod
from . import options


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of `fit`."""
    options.add_model(parser, "the model to fit", "coale-trussell", default="coale-trussell")
    parser.add_argument(
        "--method",
        choices=get_args(FitMethod),
        help="fit the rates by least squares, or the counts by Poisson likelihood "
        "(default: poisson if any population has under 300 births, and otherwise least-squares)",
    )
    options.add_gompit_standard(parser)
    options.add_tfr(parser)
    options.add_show(parser, "fitted")
    options.add_data(parser)


def run(args: argparse.Namespace) -> None:
    """Call the function `fit`, and write its results."""
    from ..api.fit import fit
    from .writing import write_estimates

    chosen = options.chosen(args, "model", "method", "standard", "tfr")
    write_estimates(fit(args.file, **chosen, **options.reading(args)), args)
