"""Find the net reproduction rate, Lotka's r and the complex roots of his equation.

FILE has fertility rates by age, and a column L with the years that the women of a life table
live in each age group, or a column lx with its survivors at exact ages. Say with --births whether
the rates count all births or only daughters, unless their heading says so.

example:
  coale-trussell stable docs/examples/egypt-1997.csv --births daughters --plot stable.png
"""

import argparse
from typing import get_args

from ..choices import BirthsCounted
from . import options


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of `stable`."""
    parser.add_argument(
        "--births",
        choices=get_args(BirthsCounted),
        help="which births the rates count (default: as their heading says)",
    )
    parser.add_argument(
        "--sex-ratio",
        type=options.positive,
        metavar="X",
        help="male births per female birth (default: 1.05)",
    )
    parser.add_argument(
        "--l-column",
        metavar="COLUMN",
        help="the column of years lived in each age group (default: detected)",
    )
    parser.add_argument(
        "--survival-column",
        metavar="COLUMN",
        help="instead of L, a column of the probabilities of surviving from birth to the middle "
        "of each age group (default: none)",
    )
    options.add_show(parser, "roots", "maternity")
    options.add_data(parser, options.RATE_UNITS)


def run(args: argparse.Namespace) -> None:
    """Call the function `stable`, and write its results."""
    from ..api.stable import stable
    from .writing import write_estimates

    chosen = options.chosen(args, "births", "sex_ratio", "l_column", "survival_column")
    write_estimates(stable(args.file, **chosen, **options.reading(args)), args, alone=("roots",))
