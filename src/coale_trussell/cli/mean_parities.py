"""Turn a census table of women by number of children into average parities.

FILE has the women by age, with a row or a column for each number of children ever born. It may
have a class "not stated", an open class such as 10+, a total, and the births of the last year. Or
it has the women, those whose parity is not stated, and the total children ever born.

The women whose parity is not stated can be treated in three ways:
  omit       they are left out of the parities
  childless  they have no children
  el-badry   some are childless, as El-Badry's line estimates, and the rest are left out

If a heading is not understood, name the columns: the women with --exposure-column, the births
with --births-column, and the classes with --value-column or, if they are rows, --class-column.
The line "layout:" gives the options for what was read. The commands `pf`, `parities` and
`cohort` read the results.

examples:
  coale-trussell mean-parities docs/examples/made-up-women.csv --plot parities.png
  coale-trussell mean-parities docs/examples/made-up-women.csv --implausible keep
  coale-trussell mean-parities docs/examples/made-up-women.csv --format csv | coale-trussell pf -
"""

import argparse
from typing import get_args

from ..choices import Implausible, NotStated, Suppressed
from . import options


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of `mean-parities`."""
    parser.add_argument(
        "--not-stated",
        choices=get_args(NotStated),
        help="how to treat the women whose parity is not stated (default: el-badry if they are 2%% "
        "or more at some age and its line fits, and otherwise omit)",
    )
    parser.add_argument(
        "--implausible",
        choices=get_args(Implausible),
        default="not-stated",
        help="how to treat the women who report more than one birth for every 18 months since age "
        "12 (default: not-stated)",
    )
    parser.add_argument(
        "--suppressed",
        choices=get_args(Suppressed),
        default="refuse",
        help="how to treat a count that is suppressed, or blank in a common class, if no total "
        "confirms the classes (default: refuse)",
    )
    for name, about in (
        ("children", "the column of the total children ever born"),
        ("class", "the column of the numbers of children, if each number has rows of its own"),
        ("not-stated", "the column, or the label of the rows, of the women who are not stated"),
    ):
        parser.add_argument(
            f"--{name}-column",
            action="append" if name != "class" else "store",
            metavar="COLUMN",
            help=f"{about} (default: detected)",
        )
    options.add_years(parser)
    options.add_show(parser, "treatment", "shares")
    options.add_data(parser, ())


def run(args: argparse.Namespace) -> None:
    """Call the function `mean_parities`, and write its results."""
    from ..api.mean_parities import mean_parities
    from .writing import write_estimates

    treatments = "not_stated", "implausible", "suppressed"
    chosen = options.chosen(
        args, *treatments, "children_column", "class_column", "not_stated_column"
    )
    result = mean_parities(args.file, **chosen, **options.reading(args))
    write_estimates(result, args)
