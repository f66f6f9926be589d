"""Choosing one of the several tables that a file holds."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

from ...messages.errors import InputError
from ...messages.notes import note
from ..words.numbers import is_figure
from .sheet import EmptySheet, Sheet, Suitability

Suits = Callable[[Sheet], Suitability]
NameMerit = Callable[[str], int]


def no_merit(title: str) -> int:
    """Give every title the same merit, so that only its content chooses a table."""
    return 0


class Titled(NamedTuple):
    """A table that has not been opened yet."""

    title: str
    open: Callable[[], Sheet]
    visible: bool = True


def _named(tables: Sequence[Titled], wanted: str | int) -> list[Titled]:
    """Find the tables that have a name.

    In R, "rate$female" and "rate" both name x$rate$female.
    """
    by_place = {str(i): table for i, table in enumerate(tables)}
    by_title = {table.title.lower(): table for table in tables}
    known = by_place | by_title if isinstance(wanted, str) else by_title | by_place
    if (name := str(wanted).lower()) in known:
        return [known[name]]
    ending = [table for table in tables if table.title.lower().endswith(f"${name}")]
    return ending or [table for table in tables if f"${name}$" in f"${table.title.lower()}"]


def _has_figures(sheet: Sheet) -> bool:
    return sum(is_figure(cell) for row in sheet.head for cell in row.cells) >= 3


def _first_suitable(tables: Sequence[Titled], suits: Suits) -> tuple[Titled, Sheet]:
    """Open the first table that suits the command.

    If no table suits, the first with figures is taken, so that the message is about it.
    """
    best: tuple[Suitability, Titled, Sheet] | None = None
    for table in (table for table in tables if table.visible):
        with suppress(EmptySheet):
            sheet = table.open()
            merit = Suitability.CLEAR if len(tables) == 1 else suits(sheet)
            if merit is Suitability.CLEAR:
                return table, sheet
            merit = merit or Suitability(_has_figures(sheet))
            if merit and (best is None or merit > best[0]):
                best = merit, table, sheet
    return best[1:] if best else (tables[0], tables[0].open())


def chosen_sheet(
    tables: Sequence[Titled],
    name: str,
    wanted: str | int | None,
    suits: Suits,
    kind: str = "sheet",
    by_name: NameMerit = no_merit,
) -> Sheet:
    """Open the table that is `wanted`, by name or by place from 0, or else the first that suits.

    Those whose names have the most merit are tried first.
    """
    titles = ", ".join(repr(table.title) for table in tables)
    if wanted is not None:
        named = _named(tables, wanted)
        if not named:
            raise InputError(f"{name}: it has no {kind} {wanted!r}, only {titles}")
        if len(named) > 1:
            first, second = (table.title for table in named[:2])
            raise InputError(
                f"{name}: {wanted!r} could be {first!r} or {second!r}; give it in full"
            )
        table = named[0]
        sheet = table.open()
    else:
        table, sheet = _first_suitable(sorted(tables, key=lambda x: -by_name(x.title)), suits)
    sheet.title = table.title if len(tables) > 1 else ""
    if len(tables) > 1 and wanted is None:
        note(f"{name}: read {kind} {table.title!r} of {titles}; --sheet chooses another")
    return sheet
