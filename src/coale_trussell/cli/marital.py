"""Estimate M and m from marital rates, or from births and exposure.

  poisson        maximum likelihood, with standard errors and tests (the default with counts)
  ols            Coale and Trussell's 1978 regression (the default with rates)
  least-squares  on the rates themselves, which the oldest ages sway less
  ratio          M from ages 20-24, and an m from each older group
  joint          Xie's model, which estimates v(a) too, from many populations

examples:
  coale-trussell marital docs/examples/sweden-marital.csv --method ratio --standard booth
  coale-trussell marital docs/examples/made-up-births.csv --plot marital.png
"""

import argparse

from . import options


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--method", choices=("poisson", "ols", "least-squares", "ratio", "joint"))
    parser.add_argument(
        "--standard",
        default="coale-trussell",
        metavar="NAME|FILE",
        help="coale-trussell (default), booth, xie, or a file with columns age, n, v",
    )
    parser.add_argument("--ages", metavar="RANGE", help="default: 20-44 for ols, otherwise 20-49")
    parser.add_argument(
        "--overdispersion", action="store_true", help="widen Poisson limits to suit"
    )
    options.add_show(parser, "fitted", "v", "models")
    options.add_data(parser, options.FERTILITY_UNITS[:3])


def run(args: argparse.Namespace) -> None:
    from ..api.marriage import marital
    from .estimates_out import write_estimates

    reading = options.reading(args)
    result = marital(
        args.file,
        args.method,
        standard=args.standard,
        age_range=args.ages,
        overdispersion=args.overdispersion,
        **reading,
    )
    more = ("v", "models") if args.method == "joint" else ()
    write_estimates(result, args, ("estimates", *more))
