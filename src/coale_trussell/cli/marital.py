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
    parser.add_argument("--groups", metavar="COLUMN", help="for joint: test a v(a) for each group")
    options.add_show(parser, "fitted", "v", "models", "groups", "test")
    options.add_data(parser, options.RATE_UNITS)


def run(args: argparse.Namespace) -> None:
    from ..api.marital import marital
    from .writing import write_estimates

    reading = options.reading(args)
    result = marital(
        args.file,
        args.method,
        standard=args.standard,
        age_range=args.ages,
        overdispersion=args.overdispersion,
        groups=args.groups,
        **reading,
    )
    more: tuple[str, ...] = ("v", "models") if args.method == "joint" else ()
    more += ("groups", "test") if args.groups else ()
    write_estimates(result, args, ("estimates", *more))
