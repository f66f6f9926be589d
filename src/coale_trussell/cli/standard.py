"""Make a relational Gompertz standard from a set of schedules.

This is the method by which Booth made her standard. Save the result as CSV, and give it to
--standard in `fit`, `cohort` or `history`.

example:
  coale-trussell standard docs/examples/model-schedules.csv --format csv --plot standard.png
"""

import argparse

from . import options


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of `standard`."""
    for name, ages, rule in (
        ("early", "below 25", "those with over 15%% of their fertility before age 20"),
        ("late", "from 40", "those with over 21%% of their fertility from age 35"),
    ):
        parser.add_argument(
            f"--{name}",
            action="append",
            metavar="WHAT",
            help=f"the schedules that shape the standard at ages {ages}, named as for "
            f"--select (default: {rule})",
        )
    options.add_show(parser, "sets", "schedules")
    options.add_data(parser)


def run(args: argparse.Namespace) -> None:
    """Call the function `standard`, and write its results."""
    from ..api.standard import standard
    from .writing import write_estimates

    result = standard(args.file, early=args.early, late=args.late, **options.reading(args))
    write_estimates(result, args, alone=("sets",))
