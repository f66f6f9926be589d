"""Print the pages of the 1974 program for a deck of cards.

The pages are the same as the FORTRAN's, byte for byte. Each line of FILE is a card in the
format 3F10.4: it holds a0, k and m in ten columns each, unless a comma ends a field early. A
field without a decimal point has four implied decimals, and a blank field is zero. A card that
is read otherwise than it seems to be meant, as when a long figure runs into the next field, gets
a warning. The first bad card stops the run, after the pages before it have been printed.

example:
  echo 13.5,0.5,1.0 | coale-trussell cards
"""

import argparse

from . import options


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of `cards`."""
    parser.add_argument(
        "file",
        nargs="?",
        default="-",
        metavar="FILE",
        help="a text file with one card per line (default: standard input)",
    )
    options.add_encoding(parser)


def run(args: argparse.Namespace) -> None:
    """Print the pages of each block of cards as soon as it has been read."""
    from ..api.cards import output_of_cards
    from ..report.stream import results_stream

    stream = results_stream().buffer
    for pages in output_of_cards(args.file, args.encoding):
        stream.write(pages)
        stream.flush()
