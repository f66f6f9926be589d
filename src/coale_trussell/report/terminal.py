"""Tables for the terminal, each under its caption. Rows are written as they come."""

import itertools
from collections.abc import Iterable

from .output import Line, printable
from .rounding import for_reading
from .stream import write_line

_ALIGNED_AT_ONCE = 5000


def write_pairs(caption: str, line: Line) -> None:
    """Print one record, with one name and its value per line."""
    write_line(caption)
    width = max(map(len, line))
    for name, value in line.items():
        if value != "":
            write_line(f"{printable(name):<{width}}  {for_reading(name, [value])[0]}")
    write_line()


def write_columns(caption: str, lines: Iterable[Line]) -> None:
    """Print a table with its columns aligned. A long one repeats its heading."""
    rest = iter(lines)
    while block := list(itertools.islice(rest, _ALIGNED_AT_ONCE)):
        columns = []
        for name in block[0]:
            values = [line[name] for line in block]
            cells = [printable(name), *for_reading(name, values)]
            width = max(map(len, cells))
            align = str.ljust if isinstance(values[0], str) else str.rjust
            columns.append([align(cell, width) for cell in cells])
        write_line(caption)
        for row in zip(*columns, strict=True):
            write_line("  ".join(row).rstrip())
        write_line()
