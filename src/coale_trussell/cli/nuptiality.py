"""Estimate a0, k and C from proportions ever married or first-marriage frequencies.

With a column of women beside the counts, the fit is by binomial likelihood and has standard
errors; otherwise it is by least squares.

example:
  coale-trussell nuptiality docs/examples/ceylon-married.csv --plot marriage.png
"""

import argparse

from . import options


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--method", choices=("binomial", "least-squares"))
    parser.add_argument(
        "--kind",
        choices=("ever-married", "never-married", "first-marriages"),
        help="default: by the heading, or else the shape",
    )
    parser.add_argument(
        "--sample",
        choices=("cross-section", "cohort"),
        help="of counts: other women at each age, or the same",
    )
    options.add_show(parser, "fitted")
    options.add_data(parser, ("per-woman", "percent", "per-thousand", "share"))


def run(args: argparse.Namespace) -> None:
    from ..api.nuptiality import nuptiality
    from .writing import write_estimates

    result = nuptiality(
        args.file, args.method, kind=args.kind, sample=args.sample, **options.reading(args)
    )
    write_estimates(result, args)
