"""What a user may say about a source."""

from collections.abc import Iterable
from typing import TypedDict

from numpy.typing import ArrayLike

from ..common import InputError, choose, finite

Names = str | int | Iterable[str | int] | None


class ReadOptions(TypedDict, total=False):
    """The keyword arguments that every function which reads data takes; see docs/input.md."""

    ages: Iterable[object] | None
    exposure: ArrayLike | None
    unit: str | None
    per: float | None
    years: float | None
    width: int | None
    select: Names
    sheet: str | int | None
    range: str | None
    encoding: str | None
    decimal: str | None
    missing: Names
    header_row: int | str | None
    age_column: str | int | None
    value_column: Names
    births_column: Names
    exposure_column: Names
    id_columns: Names
    exposure_file: object


def check_options(options: ReadOptions) -> None:
    if unknown := options.keys() - ReadOptions.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    if options.get("width") not in (None, 1, 5):
        raise InputError(f"width must be 1 or 5, not {options['width']!r}")
    choose("decimal", options.get("decimal") or ".", (".", ","))
    if (per := options.get("per")) is not None:
        finite("per", per, above=0, below=1e9)
        if options.get("unit"):
            raise InputError("--per and --unit both give the unit; leave one of them out")
    if (years := options.get("years")) is not None:
        finite("years", years, above=0, below=100)


def missing_marks(options: ReadOptions) -> frozenset[str]:
    """Return the user's own marks of a missing value, in lower case."""
    terms = as_list(options.get("missing"))
    return frozenset(mark.strip().lower() for term in terms for mark in term.split(",")) - {""}


def as_list(names: Names) -> list[str]:
    if names is None:
        return []
    if isinstance(names, str) or not isinstance(names, Iterable):
        return [str(names)]
    return [str(name) for name in names]
