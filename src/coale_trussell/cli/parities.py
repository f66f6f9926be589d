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
    from ..report.output import write_lines
    from ..report.plots import plot_parities
    from .schedules_out import as_line, curve, write_rates

    observed = args.p1, args.p2, args.p3
    known = {"mean_age": args.mean_age, "registered_tfr": args.registered_tfr}
    results = parities(*observed, args.m, variant=args.variant, **known)
    more = ["m_solved", "completeness"] if args.registered_tfr else ["m_solved"]
    named = {f"m = {one.m:.4g}" + " (solved)" * one.m_solved: one for one in results}
    if args.plot:
        plot_parities(args.plot, observed, {name: curve(one) for name, one in named.items()})
    if args.format == "table":
        names = ["m", "a0", "k", "tfr", "mean", "sd", "r1", *more]
        write_lines(({name: getattr(one, name) for name in names} for one in results), "table")
        write_rates(named)
    else:
        lines = (as_line(one, args.format, {n: getattr(one, n) for n in more}) for one in results)
        write_lines(lines, args.format)
