"""Find net reproduction, Lotka's r and his complex roots.

FILE has rates by age beside L, the years that the women of a life table live in each age group.
Say whether the rates count all births or only daughters, unless their heading does.

example:
  coale-trussell stable docs/examples/egypt-1997.csv --births daughters --plot stable.png
"""

import argparse

from . import options


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--births", choices=("all", "daughters"), help="that the rates count")
    parser.add_argument(
        "--sex-ratio", type=options.positive, metavar="X", help="boys a girl (default: 1.05)"
    )
    parser.add_argument("--l-column", metavar="COLUMN", help="default: by its heading")
    options.add_show(parser, "roots", "maternity")
    options.add_data(parser, options.RATE_UNITS)


def run(args: argparse.Namespace) -> None:
    from ..api.stable import stable
    from .writing import write_estimates

    chosen = options.chosen(args, "births", "sex_ratio", "l_column")
    write_estimates(stable(args.file, **chosen, **options.reading(args)), args, alone=("roots",))
