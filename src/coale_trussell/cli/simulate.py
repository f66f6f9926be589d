"""Simulate women's birth histories, month by month.

This is Barrett's model as Booth changed it, and the defaults are her baseline. For several
runs, give a FILE with one row per run and columns named after the parameters. The output of
--show rates can be read by `fit` and `cohort`.

examples:
  coale-trussell simulate --women 1000 --seed 7 --dfs 4 --plot simulate.png
  coale-trussell simulate docs/examples/fertility-decline.csv --show rates --format csv
"""

import argparse

from . import options

PARAMETERS = {
    "a0": "the age, in years, at which marriage begins (default: 10)",
    "k": "the time scale of marriage, where 1 is the Swedish standard (default: 0.6)",
    "dfs": "the desired number of children, where 40 means no limit (default: 6)",
    "r": "the monthly probability of leaving each of the two infertile stages after a birth "
    "(default: 1/6)",
    "e1": "the effectiveness of contraception, from 0 to 1, when a woman is one child short of "
    "the desired number (default: 0.7)",
    "e2": "the effectiveness of contraception, from 0 to 1, once she has the desired number "
    "(default: 0.9)",
}


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of `simulate`."""
    parser.add_argument(
        "file", nargs="?", metavar="FILE", help="a file of parameters; - for standard input"
    )
    parser.add_argument(
        "--women",
        type=options.count,
        default=100_000,
        metavar="N",
        help="the number of women in each run (default: 100000)",
    )
    options.add_seed(parser)
    for name, about in PARAMETERS.items():
        parser.add_argument(f"--{name}", type=options.number, metavar="X", help=about)
    options.add_show(parser, "rates", "parities", "births")
    options.add_output(parser)
    options.add_source(parser)


def run(args: argparse.Namespace) -> None:
    """Call the function `simulate`, and write its results."""
    from ..api.simulate import simulate
    from .writing import write_estimates

    chosen = options.chosen(args, "women", "seed", *PARAMETERS, "sheet", "range", "encoding")
    result = simulate(args.file, births=args.show == "births", **chosen)
    write_estimates(result, args, alone=("parities", "rates"))
