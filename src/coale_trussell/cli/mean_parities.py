"""Turn a census table of women by number of children into average parities.

FILE has the women by age, with a row or a column for each number of children ever born. It may
have a class "not stated", an open class such as 10+, a total, and the births of the last year. Or
it has the women, those whose parity is not stated, and the total children ever born.

The women whose parity is not stated can be treated in three ways:
  omit       they are left out of the parities
  childless  they have no children
  el-badry   some are childless, as El-Badry's line estimates, and the rest are left out

The commands `pf`, `parities` and `cohort` read the results.

examples:
  coale-trussell mean-parities docs/examples/made-up-women.csv --plot parities.png
  coale-trussell mean-parities docs/examples/made-up-women.csv --format csv | coale-trussell pf -
"""

import argparse
from typing import get_args

from ..choices import NotStated
from . import options


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--not-stated",
        choices=get_args(NotStated),
        help="how to treat the women whose parity is not stated (default: el-badry if they are 2%% "
        "or more at some age and its line fits, and otherwise omit)",
    )
    parser.add_argument(
        "--years",
        type=options.positive,
        metavar="N",
        help="the births were counted over N years (default: as the heading says, or 1)",
    )
    options.add_show(parser, "treatment", "shares")
    options.add_data(parser, ())


def run(args: argparse.Namespace) -> None:
    from ..api.mean_parities import mean_parities
    from .writing import write_estimates

    write_estimates(mean_parities(args.file, args.not_stated, **options.reading(args)), args)
