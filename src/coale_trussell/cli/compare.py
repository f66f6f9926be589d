"""Fit every model to each population, and rank the models by their error.

For more than four populations, the printed table is a summary of each model's errors. CSV and
JSON always give every fit.

example:
  coale-trussell compare docs/examples/booth-standard.csv --plot compare.png
"""

import argparse

from . import options

MOST_LISTED = 4  # populations


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of `compare`."""
    options.add_tfr(parser)
    options.add_show(parser, "summary")
    options.add_data(parser)


def run(args: argparse.Namespace) -> None:
    """Call the function `compare`, and write its results."""
    from ..api.compare import compare
    from .writing import write_estimates

    result = compare(args.file, tfr=args.tfr, **options.reading(args))
    count = result.details["summary"]["schedules"].max()
    shown: tuple[str, ...] = ("estimates",)
    if args.format == "table" and count > 1:
        shown = ("estimates", "summary") if count <= MOST_LISTED else ("summary",)
    write_estimates(result, args, shown)
