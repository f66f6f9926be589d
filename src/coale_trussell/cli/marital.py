"""Estimate M and m from marital fertility rates, or from births and exposure.

If FILE has the rates of all women and the proportions married, it divides the first by the
second. The model is r(a) = M n(a) exp(m v(a)). The methods are:
  poisson        maximum likelihood, with standard errors and tests
  ols            Coale and Trussell's 1978 regression of the logarithms
  least-squares  least squares on the rates themselves, where the oldest ages matter less
  ratio          M from ages 20-24, and one m from each older age group
  joint          Xie's model, which also estimates v(a), from many populations

examples:
  coale-trussell marital docs/examples/sweden-marital.csv --method ratio --standard booth
  coale-trussell marital docs/examples/made-up-births.csv --plot marital.png
"""

import argparse
from typing import get_args

from ..choices import MaritalMethod
from . import options


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of `marital`."""
    parser.add_argument(
        "--method",
        choices=get_args(MaritalMethod),
        help="how M and m are estimated (default: poisson for counts, and ols for rates)",
    )
    parser.add_argument(
        "--standard",
        default="coale-trussell",
        metavar="NAME|FILE",
        help="the standard n(a) and v(a): coale-trussell, booth, xie, or a file with the columns "
        "age, n and v (default: coale-trussell)",
    )
    parser.add_argument(
        "--ages",
        action=options.Ranges,
        metavar="RANGE,...",
        help="the ages to fit, in years (default: 20-44 for ols, and otherwise 20-49)",
    )
    parser.add_argument(
        "--overdispersion",
        action="store_true",
        help="widen the standard errors and limits by the dispersion, even where the model fits "
        "the counts (default: only where it does not fit)",
    )
    parser.add_argument(
        "--groups",
        metavar="COLUMN",
        help="for method joint, test whether the groups of populations in this column have "
        "different v(a) (default: no test)",
    )
    parser.add_argument(
        "--married-column",
        metavar="COLUMN",
        help="the column of proportions married, by which rates of all women are divided "
        "(default: detected, if the rates are headed as those of all women)",
    )
    options.add_show(parser, "fitted", "v", "models", "groups", "test")
    options.add_data(parser, options.RATE_UNITS)


def run(args: argparse.Namespace) -> None:
    """Call the function `marital`, and write its results."""
    from ..api.marital import marital
    from .writing import write_estimates

    chosen = options.chosen(
        args, "method", "standard", "overdispersion", "groups", "married_column"
    )
    result = marital(args.file, age_range=args.ages, **chosen, **options.reading(args))
    shown: tuple[str, ...] = ("estimates",)
    if args.method == "joint":
        shown += ("v", "models")
    if args.groups:
        shown += ("groups", "test")
    write_estimates(result, args, shown)
