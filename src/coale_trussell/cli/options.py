"""Options that several commands share."""

from __future__ import annotations

import argparse
import math
import os
import re
from typing import TYPE_CHECKING, Any, cast

from ..curves import MODELS

if TYPE_CHECKING:
    from ..model.result import Schedule
    from ..reading.options import ReadOptions

OUTPUTS = ("csv", "json", "xlsx")
RATE_UNITS = ("per-woman", "per-hundred", "per-thousand")
FERTILITY_UNITS = (*RATE_UNITS, "percent", "share")


def number(text: str) -> float:
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise argparse.ArgumentTypeError(f"{text!r} is not a finite number")
    return value


def numbers(text: str) -> list[float]:
    return [number(part) for part in text.split(",")]


def positive(text: str) -> float:
    if (value := number(text)) <= 0:
        raise argparse.ArgumentTypeError(f"must be above 0, not {text}")
    return value


def count(text: str) -> int:
    """Such as 1000, 1,000,000 or 1e6."""
    grouped = re.fullmatch(r"\d{1,3}([,_ ]\d{3})+", text)
    value = number(re.sub(r"\D", "", text) if grouped else text)
    if value % 1 or re.fullmatch(r"\d+\.\d{3}", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number in digits alone")
    return int(value)


def _plot_file(text: str) -> str:
    from ..common import InputError
    from ..report.plots import plot_format

    try:
        plot_format(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    return text


def add_format(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--format", choices=("table", "csv", "json"), default="table", help="default: table"
    )
    parser.add_argument(
        "--output", metavar="FILE", help="write a .csv, a .json, or an .xlsx with every table"
    )


def add_output(parser: argparse.ArgumentParser) -> None:
    add_format(parser)
    parser.add_argument(
        "--plot", type=_plot_file, metavar="FILE", help="draw the result to a .png, .svg or .pdf"
    )


def add_tfr(parser: argparse.ArgumentParser, about: str = "scale to this total fertility") -> None:
    parser.add_argument("--tfr", type=positive, metavar="X", help=about)


def add_variant(parser: argparse.ArgumentParser, *more: str, about: str = "of the model") -> None:
    parser.add_argument(
        "--variant",
        choices=("continuous", "extended", *more),
        default="continuous",
        help=f"{about} (default: continuous)",
    )


def add_encoding(parser: argparse._ActionsContainer) -> None:
    parser.add_argument("--encoding", metavar="NAME", help="such as cp1251 (default: detected)")


def add_reading(parser: argparse.ArgumentParser, units: tuple[str, ...] | None = None) -> None:
    """`units` is for data by age, and None for files with a record to a row."""
    group = parser.add_argument_group("reading the file")
    if units is not None:
        group.add_argument(
            "--select",
            action="append",
            metavar="WHAT",
            help="populations or columns to keep, such as AUT,NLD or Year=1990..2000 or 'ASFR*'; "
            "repeat it to narrow further",
        )
        if units:
            group.add_argument("--unit", choices=units, help="default: detected")
            group.add_argument(
                "--per",
                type=count,
                metavar="N",
                help="the rates are per N women, such as 10000 (default: detected)",
            )
            group.add_argument(
                "--years",
                type=positive,
                metavar="N",
                help="the births were counted over N years (default: as the heading says, or 1)",
            )
        group.add_argument(
            "--missing",
            action="append",
            metavar="MARK,...",
            help="further marks of a missing value, such as np or -99",
        )
        group.add_argument("--width", type=int, choices=(1, 5), help="of ages such as 15, 20, 25")
        group.add_argument("--decimal", choices=(".", ","), metavar="MARK", help="'.' or ','")
    group.add_argument(
        "--sheet", metavar="NAME", help="or its place from 0 (default: first with data)"
    )
    group.add_argument(
        "--range",
        metavar="A5:Q200",
        help="the cells to read, of text or of a workbook (default: all of them)",
    )
    add_encoding(group)
    if units is not None:
        _add_layout(parser)


def _add_layout(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "the layout, where the guess is wrong",
        "A column is its heading, its place from 1, FIRST..LAST or a pattern such as 'ASFR*'.",
    )
    group.add_argument("--header-row", metavar="N", help="or rows, such as 6-9; 0 for none")
    group.add_argument("--age-column", metavar="COLUMN")
    for name, about in (
        ("value-column", "or the label of a measure's rows"),
        ("births-column", "likewise, of counts"),
        ("exposure-column", "likewise"),
        ("id-columns", "that tell the populations apart"),
    ):
        group.add_argument(f"--{name}", action="append", metavar="COLUMN,...", help=about)
    group.add_argument("--exposure-file", metavar="FILE", help="joined on identifiers and age")


def add_file(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="text, a workbook or .dta; - for stdin")


def add_data(parser: argparse.ArgumentParser, units: tuple[str, ...] = FERTILITY_UNITS) -> None:
    add_file(parser)
    add_output(parser)
    add_reading(parser, units)


def add_show(parser: argparse.ArgumentParser, *tables: str) -> None:
    parser.add_argument(
        "--show", choices=("estimates", *tables), help="print this table of the results"
    )


def add_model(
    parser: argparse.ArgumentParser, about: str, default: str | None = None, action: str = "store"
) -> None:
    names = ", ".join(MODELS)
    parser.add_argument(
        "--model",
        action=action,
        choices=MODELS,
        default=default,
        metavar="NAME",
        help=f"{names} ({about})",
    )


def add_gompit_standard(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--standard",
        metavar="FILE|A0,K,M",
        help="for the relational Gompertz model: a file with one schedule, or a Coale-Trussell "
        "schedule such as 13,0.5,0.3 (default: booth)",
    )


def gompit_standard(args: argparse.Namespace) -> Schedule | str | None:
    from ..model.schedules import schedule
    from ..reading.numbers import to_number

    if args.standard in (None, "booth"):
        return None
    parts = [to_number(part.strip()) for part in args.standard.split(",")]
    numbers = [x for x in parts if x is not None]
    if len(numbers) == len(parts) == 3:
        return schedule(numbers[0], numbers[1], numbers[2], "extended")
    return args.standard


def add_seed(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seed", type=int, default=1, metavar="S", help="default: 1")


def inputs_of(args: argparse.Namespace) -> list[str]:
    """The files that a command was given to read, with - for stdin."""
    options = ("file", "exposure_file", "standard", "source", "table", "printed")
    names = [*getattr(args, "given", ()), *(getattr(args, option, None) for option in options)]
    return [name for name in names if name and (name == "-" or os.path.exists(name))]


def chosen(args: argparse.Namespace, *names: str) -> dict[str, Any]:
    """Options that the public function takes under the same names."""
    return {name: getattr(args, name) for name in names}


def reading(args: argparse.Namespace) -> ReadOptions:
    from ..reading.options import ReadOptions

    names = ReadOptions.__annotations__.keys() - {"ages", "exposure"}  # those two are for arrays
    return cast(ReadOptions, {name: getattr(args, name, None) for name in names})
