"""Read 3F10.4 cards and print the 1974 program's pages, byte for byte.

A card holds a0, k and m in ten columns each; a comma ends a field early. A field without a
decimal point has four implied decimals, and a blank one is zero. The first bad card stops the
run, after the pages of the cards before it.

example:
  echo '      13.5       0.5       1.0' | coale-trussell cards
"""

import argparse
import sys

from . import options


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", default="-", metavar="FILE", help="default: stdin")
    options.add_encoding(parser)


def run(args: argparse.Namespace) -> None:
    from ..harness.cards import run_cards
    from ..reading.sources.files import name_of, read_chunks
    from ..reading.sources.text import lines_of, text_blocks

    name = name_of(args.file)
    blocks = text_blocks(read_chunks(args.file, limited=False, eager=True), name, args.encoding)
    for pages in run_cards(map(lines_of, blocks), name):
        sys.stdout.buffer.write(pages)
        sys.stdout.buffer.flush()
