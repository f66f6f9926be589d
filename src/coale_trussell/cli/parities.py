"""Find a schedule and total fertility from average parities at 15-19, 20-24 and 25-29.

This is the paper's method for Peru. It solves a0 and k for each assumed m, and takes fertility to
have been constant.

example:
  coale-trussell parities 0.176 1.236 2.738 --m 0,0.2,0.4 --mean-age 29.5 --registered-tfr 5.09
"""

import argparse

from . import options


def configure(parser: argparse.ArgumentParser) -> None:
    for name, ages in (("p1", "15-19"), ("p2", "20-24"), ("p3", "25-29")):
        parser.add_argument(name, type=options.positive, metavar=name.upper(), help=f"at {ages}")
    parser.add_argument(
        "--m",
        type=options.numbers,
        metavar="M,...",
        help="default: 0,0.2,0.4, or none with --mean-age",
    )
    parser.add_argument("--mean-age", type=options.positive, metavar="X", help="also solve m")
    parser.add_argument(
        "--registered-tfr", type=options.positive, metavar="X", help="give its completeness, in %%"
    )
    options.add_variant(parser)
    options.add_output(parser)


def run(args: argparse.Namespace) -> None:
    from ..appendix_b.parities import parities
    from ..report.charts.schedule import parities_chart
    from ..report.output import Line
    from ..report.plots import draw
    from ..report.schedule_tables import PARITIES_TITLE, as_line, rate_tables
    from .writing import write_details, write_table

    observed = args.p1, args.p2, args.p3
    known = {"mean_age": args.mean_age, "registered_tfr": args.registered_tfr}
    results = parities(*observed, args.m, variant=args.variant, **known)
    more = ["m_solved", "completeness"] if args.registered_tfr else ["m_solved"]
    named = {f"m = {one.m:.4g}" + " (solved)" * one.m_solved: one for one in results}
    if args.plot:
        draw(parities_chart(observed, named), args.plot)
    if args.format == "table":
        names = ["m", "a0", "k", "tfr", "mean", "sd", "r1", *more]
        lines: list[Line] = [{name: getattr(one, name) for name in names} for one in results]
    else:
        lines = [as_line(one, args.format, {n: getattr(one, n) for n in more}) for one in results]
    write_table(args, "schedules", PARITIES_TITLE, lines)
    write_details(args, rate_tables(named))
