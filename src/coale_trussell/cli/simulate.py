"""Simulate birth histories, month by month.

This is Barrett's model as Booth changed it, and the defaults are her baseline. FILE gives several
runs: a row each, with columns named as the parameters. `fit` and `cohort` read --show rates.

examples:
  coale-trussell simulate --women 1000 --seed 7 --dfs 4 --plot simulate.png
  coale-trussell simulate docs/examples/fertility-decline.csv --show rates --format csv
"""

import argparse

from . import options

PARAMETERS = {
    "a0": "the age, in years, at which marriage begins (default: 10)",
    "k": "its spread (default: 0.6)",
    "dfs": "desired family size; 40 is no limit (default: 6)",
    "r": "the monthly chance of leaving each of two stages after a birth (default: 1/6)",
    "e1": "the effectiveness of contraception one child short of that size (default: 0.7)",
    "e2": "and from that size on (default: 0.9)",
}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", metavar="FILE", help="of parameters; - for stdin")
    parser.add_argument(
        "--women", type=options.count, default=100_000, metavar="N", help="default: 100000"
    )
    options.add_seed(parser)
    for name, about in PARAMETERS.items():
        parser.add_argument(f"--{name}", type=options.number, metavar="X", help=about)
    options.add_show(parser, "rates", "parities", "births")
    options.add_output(parser)
    options.add_reading(parser)


def run(args: argparse.Namespace) -> None:
    from ..api.simulate import simulate
    from .writing import write_estimates

    chosen = options.chosen(args, "women", "seed", *PARAMETERS, "sheet", "encoding")
    result = simulate(args.file, births=args.show == "births", **chosen)
    write_estimates(result, args, alone=("parities", "rates"))
