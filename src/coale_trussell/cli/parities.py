"""Find a schedule and total fertility from the average parities of young women.

This is the method that Coale and Trussell (1974) used for Peru. For each assumed m, it solves
for the a0 and k that give the parities. It assumes that fertility has been constant.

Give the three parities; or a FILE with the parities of many populations, such as `pf` reads; or
only their ratios, which give a0 and k but no level.

examples:
  coale-trussell parities 0.176 1.236 2.738 --m 0,0.2,0.4 --mean-age 29.5 --registered-tfr 5.09
  coale-trussell parities --ratios 0.1424,0.4514
  coale-trussell parities docs/examples/made-up-censuses.csv --m 0.2
"""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

from . import options

if TYPE_CHECKING:
    from ..api.parities import Population


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of `parities`."""
    parser.usage = "%(prog)s (P1 P2 P3 | FILE | --ratios PAR1,PAR2) [options]"
    parser.add_argument(
        "given",
        nargs="*",
        metavar="P1 P2 P3 | FILE",
        help="the average numbers of children ever born to women aged 15-19, 20-24 and 25-29; or "
        "a file of them, with - for standard input",
    )
    parser.add_argument(
        "--ratios",
        type=options.numbers,
        metavar="PAR1,PAR2",
        help="P1 divided by P2, and P2 divided by P3 (default: worked out from the parities)",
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
    options.add_smooth_variant(parser)
    parser.add_argument(
        "--parity-column",
        metavar="COLUMN",
        help="the column of FILE that has the parities (default: detected)",
    )
    options.add_output(parser)
    options.add_reading(parser, ())


def _populations(args: argparse.Namespace) -> list[Population]:
    """Match the parities of a file, or those that were typed."""
    from ..api.parities import Population, match_each, parities
    from ..messages.errors import InputError
    from ..reading.words.numbers import to_number

    assumed = options.chosen(args, "m", "mean_age", "registered_tfr", "variant")
    if len(args.given) == 1 and to_number(args.given[0]) is None and args.ratios is None:
        reading = options.reading(args)
        return match_each(
            args.given[0], parity_column=args.parity_column, options=reading, **assumed
        )
    if len(args.given) != (3 if args.ratios is None else 0):
        raise InputError("give either P1 P2 P3, or one file, or --ratios PAR1,PAR2")
    try:
        observed = list(map(options.positive, args.given))
    except argparse.ArgumentTypeError as error:
        raise InputError(f"each parity: {error}") from None
    return [Population({}, "", observed, parities(*observed, ratios=args.ratios, **assumed))]


def run(args: argparse.Namespace) -> None:
    """Match the parities, and write and draw their schedules."""
    from ..messages.notes import note
    from ..report.charts.parities import parities_chart
    from ..report.lookup_tables import parity_line, parity_name
    from ..report.plots import draw
    from ..report.schedule_tables import PARITIES_TITLE, rate_tables
    from .writing import write_details, write_table

    each = _populations(args)
    if args.plot:
        draw(
            parities_chart([(one.name, one.parities, one.older, one.matches) for one in each]),
            args.plot,
        )
    of_a_file = len(args.given) == 1
    lines = [
        parity_line(match, args.format, one.ids if of_a_file else None)
        for one in each
        for match in one.matches
    ]
    if args.ratios is not None:
        note("ratios give no level of fertility, so the rates are shares that add up to 1")
        lines = [{name: x for name, x in line.items() if name != "tfr"} for line in lines]
    write_table(args, "schedules", PARITIES_TITLE, lines, len(each[0].ids))
    if len(each) == 1:
        write_details(args, rate_tables({parity_name(match): match for match in each[0].matches}))
