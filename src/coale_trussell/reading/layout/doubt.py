"""Choosing one column for a use. The order of the columns never settles a doubt."""

from collections.abc import Callable, Mapping
from typing import TypeVar

from ...common import InputError
from ..sources.grid import Column, combined, count_of

Key = TypeVar("Key")


def follows(column: Column, other: Column) -> bool:
    """Tell whether a column is the same wherever the other is, as a code is beside its name."""
    return count_of(combined(other.kinds, column.kinds)) == count_of(other.kinds)


def the_one_column(
    source: str,
    columns: Mapping[Key, tuple[str, Column]],
    merit: Callable[[Key], tuple[int, ...]],
    doubt: str,
) -> Key:
    """Return the best of some named columns. Refuse if another is as good, and says otherwise.

    `doubt` says what both could do, and which option chooses between them.
    """
    best = max(columns, key=merit)
    name, cells = columns[best]
    for other_name, other in (columns[key] for key in columns if merit(key) == merit(best)):
        if not (follows(cells, other) or follows(other, cells)):
            raise InputError(f"{source}: columns {name!r} and {other_name!r} could both {doubt}")
    return best
