"""Make a relational Gompertz standard from a set of schedules.

This is how Booth made hers. Saved as CSV, the result is what --standard takes in `fit`, `cohort`
and `history`.

example:
  coale-trussell standard docs/examples/model-schedules.csv --format csv --plot standard.png
"""

import argparse

from . import options


def configure(parser: argparse.ArgumentParser) -> None:
    for name, ages, rule in (
        ("early", "below 25", "over 0.15 of fertility before 20"),
        ("late", "from 40", "over 0.21 from 35"),
    ):
        parser.add_argument(
            f"--{name}",
            action="append",
            metavar="WHAT",
            help=f"the schedules that shape ages {ages}, as for --select (default: {rule})",
        )
    options.add_show(parser, "sets", "schedules")
    options.add_data(parser)


def run(args: argparse.Namespace) -> None:
    from ..api.standard import standard
    from .writing import write_estimates

    result = standard(args.file, early=args.early, late=args.late, **options.reading(args))
    write_estimates(result, args, alone=("sets",))
