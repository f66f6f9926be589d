"""Find a schedule and total fertility from the average parities of young women.

This is the method that Coale and Trussell (1974) used for Peru. For each assumed m, it solves
for the a0 and k that give the parities. It assumes that fertility has been constant.

example:
  coale-trussell parities 0.176 1.236 2.738 --m 0,0.2,0.4 --mean-age 29.5 --registered-tfr 5.09
"""

import argparse
from typing import get_args

from ..choices import SmoothVariant
from . import options


def configure(parser: argparse.ArgumentParser) -> None:
    for name, ages in (("p1", "15-19"), ("p2", "20-24"), ("p3", "25-29")):
        parser.add_argument(
            name,
            type=options.positive,
            metavar=name.upper(),
            help=f"the average number of children ever born to women aged {ages}",
        )
    parser.add_argument(
        "--m",
        type=options.numbers,
        metavar="M,...",
        help="the degrees of control to assume (default: 0,0.2,0.4, or none with --mean-age)",
    )
    parser.add_argument(
        "--mean-age",
        type=options.positive,
        metavar="X",
        help="the mean age of the fertility schedule, in years, from which m is solved too "
        "(default: m is only assumed)",
    )
    parser.add_argument(
        "--registered-tfr",
        type=options.positive,
        metavar="X",
        help="total fertility from registered births, whose completeness is then given in per "
        "cent (default: none)",
    )
    parser.add_argument(
        "--variant",
        choices=get_args(SmoothVariant),
        default="continuous",
        help="the variant of the model (default: continuous)",
    )
    options.add_output(parser)


def run(args: argparse.Namespace) -> None:
    from ..api.parities import parities
    from ..report.charts.parities import parities_chart
    from ..report.lookup_tables import parity_line, parity_name
    from ..report.plots import draw
    from ..report.schedule_tables import PARITIES_TITLE, rate_tables
    from .writing import write_details, write_table

    observed = args.p1, args.p2, args.p3
    matches = parities(
        *observed, **options.chosen(args, "m", "mean_age", "registered_tfr", "variant")
    )
    named = {parity_name(match): match for match in matches}
    if args.plot:
        draw(parities_chart(observed, named), args.plot)
    lines = [parity_line(match, args.format) for match in matches]
    write_table(args, "schedules", PARITIES_TITLE, lines)
    write_details(args, rate_tables(named))
