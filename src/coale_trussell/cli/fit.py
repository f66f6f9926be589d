"""Fit a model to fertility rates, or to births and exposure.

A row for each population gives the parameters, total fertility and the relative error in per
cent, and says whether the search converged or stopped on a bound. With counts, --method
poisson suits small populations and gives 95% limits.

examples:
  coale-trussell fit docs/examples/booth-standard.csv --plot fit.png
  coale-trussell fit docs/examples/sweden-cohort-rates.csv --model quadratic-spline --format csv
  coale-trussell fit docs/examples/made-up-village.csv --method poisson --model hadwiger
"""

import argparse

from . import options


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser, "default: coale-trussell", default="coale-trussell")
    parser.add_argument(
        "--method",
        choices=("least-squares", "poisson"),
        default="least-squares",
        help="default: least-squares",
    )
    options.add_gompit_standard(parser)
    options.add_tfr(parser, "scale the observed rates to this total fertility")
    options.add_show(parser, "fitted")
    options.add_data(parser)


def run(args: argparse.Namespace) -> None:
    from ..api.fit import fit
    from .writing import write_estimates

    standard = options.gompit_standard(args)
    result = fit(
        args.file,
        args.model,
        method=args.method,
        standard=standard,
        tfr=args.tfr,
        **options.reading(args),
    )
    write_estimates(result, args)
