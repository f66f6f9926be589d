"""Fit every model to each population, and rank them by relative error.

For many populations the table format gives a summary by model; CSV and JSON give every fit.

example:
  coale-trussell compare docs/examples/booth-standard.csv --plot compare.png
"""

import argparse

from . import options


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_tfr(parser, "scale the observed rates to this total fertility")
    options.add_show(parser, "summary")
    options.add_data(parser)


def run(args: argparse.Namespace) -> None:
    from ..api.compare import compare
    from .writing import write_estimates

    result = compare(args.file, tfr=args.tfr, **options.reading(args))
    count = result.details["summary"]["schedules"].max()
    shown: tuple[str, ...] = ("estimates",)
    if args.format == "table" and count > 1:
        shown = ("estimates", "summary") if count <= 4 else ("summary",)
    write_estimates(result, args, shown)
