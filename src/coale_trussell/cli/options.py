"""Options that several commands share."""

from __future__ import annotations

import argparse
import math
import os
import re
from typing import TYPE_CHECKING, Any, cast, get_args

from ..choices import SmoothVariant
from ..curves import MODELS

if TYPE_CHECKING:
    from ..reading.options import ReadOptions

OUTPUTS = ("csv", "json", "xlsx")
RATE_UNITS = ("per-woman", "per-hundred", "per-thousand")
FERTILITY_UNITS = (*RATE_UNITS, "percent", "share")


def number(text: str) -> float:
    """Read a finite number, which may have a decimal comma."""
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise argparse.ArgumentTypeError(f"{text!r} is not a finite number")
    return value


def numbers(text: str) -> list[float]:
    """Read numbers that are separated by commas."""
    return [number(part) for part in text.split(",")]


def positive(text: str) -> float:
    """Read a number above 0."""
    if (value := number(text)) <= 0:
        raise argparse.ArgumentTypeError(f"must be above 0, not {text}")
    return value


def count(text: str) -> int:
    """Read a whole number that is written as 1000, 1,000,000 or 1e6."""
    grouped = re.fullmatch(r"\d{1,3}([,_ ]\d{3})+", text)
    value = number(re.sub(r"\D", "", text) if grouped else text)
    if value % 1 or re.fullmatch(r"\d+\.\d{3}", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number in digits alone")
    return int(value)


class Ranges(argparse.Action):
    """An option of ages that is repeated takes all of its ranges."""

    def __call__(
        self, _: object, args: argparse.Namespace, text: object, __: object = None
    ) -> None:
        earlier = getattr(args, self.dest)
        setattr(args, self.dest, text if earlier is self.default else f"{earlier},{text}")


def _plot_file(text: str) -> str:
    from ..messages.errors import InputError
    from ..report.plots import plot_format

    try:
        plot_format(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    return text


def add_format(parser: argparse.ArgumentParser) -> None:
    """Add --format and --output."""
    parser.add_argument(
        "--format",
        choices=("table", "csv", "json"),
        default="table",
        help="the form of the results; a table is rounded for reading (default: table)",
    )
    parser.add_argument(
        "--output",
        metavar="FILE",
        help="write the results to a .csv or .json file, or every table of them to an .xlsx "
        "workbook (default: print them)",
    )


def add_output(parser: argparse.ArgumentParser) -> None:
    """Add --format, --output and --plot."""
    add_format(parser)
    parser.add_argument(
        "--plot",
        type=_plot_file,
        metavar="FILE",
        help="draw the results in a .png, .svg or .pdf file (default: no plot)",
    )


def add_tfr(
    parser: argparse.ArgumentParser,
    scaled: str = "the observed rates",
    default: str = "keep their own level",
) -> None:
    """Add --tfr, whose help says what is `scaled` and what the `default` is."""
    parser.add_argument(
        "--tfr",
        type=positive,
        metavar="X",
        help=f"scale {scaled} to this total fertility, in births per woman (default: {default})",
    )


def add_encoding(parser: argparse._ActionsContainer) -> None:
    """Add --encoding."""
    parser.add_argument(
        "--encoding",
        metavar="NAME",
        help="the character encoding of a text file, such as cp1252 (default: UTF-8)",
    )


def add_source(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    """Add the options that say where in a file its table is."""
    group = parser.add_argument_group("reading the file")
    group.add_argument(
        "--sheet",
        metavar="NAME",
        help="the sheet of a workbook or data frame of an R file, by name or by position from 0 "
        "(default: the first with data)",
    )
    group.add_argument(
        "--range",
        metavar="A5:Q200",
        help="the cells to read, in a text file or a workbook (default: all of them)",
    )
    add_encoding(group)
    return group


def add_years(parser: argparse._ActionsContainer) -> None:
    """Add --years."""
    parser.add_argument(
        "--years",
        type=positive,
        metavar="N",
        help="the births were counted over N years (default: as the heading says, or 1)",
    )


def _add_units(group: argparse._ArgumentGroup, units: tuple[str, ...]) -> None:
    group.add_argument("--unit", choices=units, help="the unit of the figures (default: detected)")
    group.add_argument(
        "--per",
        type=count,
        metavar="N",
        help="the rates are per N women, such as 10000 (default: detected)",
    )
    add_years(group)


def add_reading(parser: argparse.ArgumentParser, units: tuple[str, ...]) -> None:
    """Add the options for a file of figures by age, which may be in one of these units."""
    group = add_source(parser)
    group.add_argument(
        "--select",
        action="append",
        metavar="WHAT",
        help="the populations or columns to keep, such as AUT,NLD or Year=1990..2000 or 'ASFR*'; "
        "repeat the option to narrow the choice further (default: all)",
    )
    if units:
        _add_units(group, units)
    group.add_argument(
        "--missing",
        action="append",
        metavar="MARK,...",
        help="further marks that mean a missing value, such as np or -99 (default: only the "
        "usual ones, such as NA and ...)",
    )
    group.add_argument(
        "--width",
        type=int,
        choices=(1, 5),
        help="the width in years of age groups labelled like 15, 20, 25 (default: detected)",
    )
    group.add_argument(
        "--decimal",
        choices=(".", ","),
        metavar="MARK",
        help="the decimal mark, which is '.' or ',' (default: detected)",
    )
    _add_layout(parser)


def _add_layout(parser: argparse.ArgumentParser) -> None:
    """Add the options that state the row of headings and the use of each column."""
    group = parser.add_argument_group(
        "stating the layout, if it is not detected",
        "Name a column by its heading, by its position from 1, as FIRST..LAST, or by a\n"
        "pattern such as 'ASFR*'. If each measure has rows of its own, give their label.",
    )
    group.add_argument(
        "--header-row",
        metavar="N",
        help="the row of headings, or rows such as 6-9, or 0 if there is none (default: detected)",
    )
    group.add_argument(
        "--age-column", metavar="COLUMN", help="the column of ages (default: detected)"
    )
    for name, about in (
        ("value-column", "the columns of rates or other values"),
        ("births-column", "the columns of birth counts"),
        ("exposure-column", "the columns of women, or of years lived by women"),
        ("id-columns", "the columns that tell the populations apart"),
    ):
        group.add_argument(
            f"--{name}", action="append", metavar="COLUMN,...", help=f"{about} (default: detected)"
        )
    group.add_argument(
        "--exposure-file",
        metavar="FILE",
        help="a second file that has the exposure, matched by identifiers and age (default: none)",
    )


def add_file(parser: argparse.ArgumentParser) -> None:
    """Add the argument FILE."""
    parser.add_argument(
        "file",
        metavar="FILE",
        help="a text file, a workbook, or an R, Stata or Parquet file; - for standard input",
    )


def add_data(parser: argparse.ArgumentParser, units: tuple[str, ...] = FERTILITY_UNITS) -> None:
    """Add FILE, with all the options for reading it and for writing the results."""
    add_file(parser)
    add_output(parser)
    add_reading(parser, units)


def add_show(parser: argparse.ArgumentParser, *tables: str) -> None:
    """Add --show, which chooses the main table or one of these further `tables`."""
    parser.add_argument(
        "--show",
        choices=("estimates", *tables),
        help="print only this table of the results (default: the main tables)",
    )


def add_model(
    parser: argparse.ArgumentParser,
    about: str,
    otherwise: str,
    default: str | None = None,
    action: str = "store",
) -> None:
    """Add --model, whose help says what it is `about` and what is used `otherwise`."""
    parser.add_argument(
        "--model",
        action=action,
        choices=MODELS,
        default=default,
        metavar="NAME",
        help=f"{about}: one of {', '.join(MODELS)} (default: {otherwise})",
    )


def add_smooth_variant(parser: argparse.ArgumentParser, what: str = "the model") -> None:
    """Add --variant, for a command that solves for parameters and so cannot use variant 1974."""
    parser.add_argument(
        "--variant",
        choices=get_args(SmoothVariant),
        default="continuous",
        help=f"the variant of {what} (default: continuous)",
    )


def add_gompit_standard(parser: argparse.ArgumentParser) -> None:
    """Add --standard, for the relational Gompertz model."""
    parser.add_argument(
        "--standard",
        metavar="FILE|A0,K,M",
        help="the standard of the relational Gompertz model: booth, a file with one schedule, or "
        "the parameters of a Coale-Trussell schedule, such as 13,0.5,0.3 (default: booth)",
    )


def add_seed(parser: argparse.ArgumentParser) -> None:
    """Add --seed."""
    parser.add_argument(
        "--seed",
        type=int,
        default=1,
        metavar="S",
        help="the seed of the random numbers; the same seed gives the same results (default: 1)",
    )


def inputs_of(args: argparse.Namespace) -> list[str]:
    """List the files that a command was given to read, with - for standard input."""
    options = ["file", "base", "exposure_file", "rates_file", "standard"]
    options += ["source", "table", "printed"]
    names = [*getattr(args, "given", ()), *(getattr(args, option, None) for option in options)]
    return [name for name in names if name and (name == "-" or os.path.exists(name))]


def chosen(args: argparse.Namespace, *names: str) -> dict[str, Any]:
    """Collect the options that the public function takes under the same names."""
    return {name: getattr(args, name) for name in names}


def reading(args: argparse.Namespace) -> ReadOptions:
    """Collect the options that say how to read the file."""
    from ..reading.options import ReadOptions

    names = ReadOptions.__annotations__.keys() - {"ages", "exposure"}  # those two are for arrays
    return cast(ReadOptions, {name: getattr(args, name, None) for name in names})
