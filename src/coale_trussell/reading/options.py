"""What a user may say about a source."""

from collections.abc import Iterable
from typing import TypedDict

from numpy.typing import ArrayLike

from ..common import InputError, choose

Names = str | int | Iterable[str | int] | None


class ReadOptions(TypedDict, total=False):
    """The keyword arguments that every function which reads data takes; see docs/input.md."""

    ages: Iterable[object] | None
    exposure: ArrayLike | None
    unit: str | None
    width: int | None
    select: Names
    sheet: str | int | None
    encoding: str | None
    decimal: str | None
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


def as_list(names: Names) -> list[str]:
    if names is None:
        return []
    if isinstance(names, str) or not isinstance(names, Iterable):
        return [str(names)]
    return [str(name) for name in names]
