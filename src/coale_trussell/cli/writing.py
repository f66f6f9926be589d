"""A command's results, in the form that was asked for."""

from __future__ import annotations

import argparse
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from ..messages.errors import InputError
from ..report.captions import caption_of
from ..report.output import (
    Line,
    lines_of,
    with_identifiers,
    with_typed_identifiers,
    write_frame,
    write_json,
    write_lines,
)
from ..report.schedule_tables import as_line, rate_tables, summary
from ..report.terminal import write_columns, write_pairs

if TYPE_CHECKING:
    import pandas as pd

    from ..model.schedule import Schedule
    from ..report.results import Estimates


def write_table(
    args: argparse.Namespace, name: str, caption: str, lines: Iterable[Line], identifiers: int = 0
) -> None:
    """Write a table. Its first so many columns are `identifiers`, which were read as text."""
    if identifiers and args.format in ("json", "xlsx"):
        lines = with_typed_identifiers(lines, identifiers)
    if args.format == "xlsx":
        args.workbook.add(name, caption, lines)
    elif args.format == "table":
        write_columns(caption, lines)
    else:
        write_lines(lines, args.format)


def write_details(args: argparse.Namespace, tables: Mapping[str, list[Line]]) -> None:
    """Write further tables, in the two forms that have room for them."""
    if args.format in ("table", "xlsx"):
        for name, lines in tables.items():
            write_table(args, name, caption_of(name), lines)


def write_data(args: argparse.Namespace, name: str, caption: str, table: pd.DataFrame) -> None:
    """Write a DataFrame. On the terminal, a single row becomes a list of names and values."""
    if args.format == "csv":
        write_frame(table)
        return
    if args.format == "table":  # warnings are long, and have been printed already
        table = table.drop(columns="warning", errors="ignore")
    if args.format == "table" and len(table) == 1:
        write_pairs(caption, next(lines_of(table)))
    else:
        write_table(args, name, caption, lines_of(table))


def write_estimates(
    result: Estimates,
    args: argparse.Namespace,
    together: tuple[str, ...] = ("estimates",),
    alone: tuple[str, ...] = (),
) -> None:
    """Write the tables of a result, and its plot.

    The tables named in `together` are printed unless --show picks one. CSV has room for only the
    first of them, and JSON names them if there are several. For a single population, the terminal
    also shows the tables named in `alone`. A workbook has every table.
    """
    tables = {"estimates": result.table, **result.details}
    if args.format == "table" and result._populations == 1:
        together += tuple(name for name in alone if name in tables)
    names = (args.show,) if getattr(args, "show", None) else together
    if names[0] not in tables:
        raise InputError(f"these results have no table {names[0]!r}, only {', '.join(tables)}")
    if args.format == "xlsx":
        names = tuple(dict.fromkeys([*names, *tables]))
        args.workbook.require_room(max(map(len, tables.values())))
    if args.plot:
        result.plot(args.plot)
    if args.format == "json" and len(names) > 1:
        write_json({name: list(lines_of(tables[name])) for name in names})
        return
    for name in names[:1] if args.format == "csv" else names:
        write_data(
            args, name, result._title if name == "estimates" else caption_of(name), tables[name]
        )


def write_schedule(
    args: argparse.Namespace,
    caption: str,
    schedule: Schedule,
    before: Line,
    tables: Mapping[str, list[Line]],
) -> None:
    """Write a command's only schedule, with any tables that explain it."""
    if args.format == "json":
        write_json(as_line(schedule, "json", before, tables))
    elif args.format == "table":
        variant = {} if schedule._is_empirical else {"variant": schedule.variant}
        write_pairs(caption, with_identifiers(before, variant | summary(schedule)))
    else:
        write_table(args, "schedules", caption, [as_line(schedule, args.format, before)])
    write_details(args, {**tables, **rate_tables({"rate": schedule})})
