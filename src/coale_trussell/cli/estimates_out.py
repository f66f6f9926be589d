"""Printing and plotting `Estimates`."""

import argparse

from ..common import InputError
from ..report.output import lines_of, write_frame, write_json, write_pairs
from ..report.results import Estimates


def write_estimates(
    result: Estimates, args: argparse.Namespace, together: tuple[str, ...] = ("estimates",)
) -> None:
    """`together` are the tables that are printed unless --show picks one. CSV has room for the
    first only, and JSON names them if there are several."""
    tables = {"estimates": result.table, **result.details}
    names = (args.show,) if getattr(args, "show", None) else together
    if names[0] not in tables:
        raise InputError(f"these results have no table {names[0]!r}, only {', '.join(tables)}")
    if args.plot:
        result.plot(args.plot)
    if args.format == "json" and len(names) > 1:
        write_json({name: list(lines_of(tables[name])) for name in names})
    elif args.format != "table":
        write_frame(tables[names[0]], args.format)
    else:
        for name in names:
            print(end="\n" * (name != names[0]))
            if len(tables[name]) == 1:
                write_pairs(next(lines_of(tables[name])))
            else:  # warnings are long, and have been said on stderr
                write_frame(tables[name].drop(columns="warning", errors="ignore"), "table")
