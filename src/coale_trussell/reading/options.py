"""What a user may say about a source."""

from collections.abc import Iterable
from typing import Literal, TypedDict, cast

from numpy.typing import ArrayLike

from ..arguments import check_choice, check_finite
from ..choices import Unit
from ..messages.errors import InputError
from .words.ages import AgeRange

Names = str | int | Iterable[str | int] | None


class ReadOptions(TypedDict, total=False):
    """The keyword arguments that every function which reads data takes. `read` describes them."""

    ages: Iterable[object] | None
    exposure: ArrayLike | None
    unit: Unit | None
    per: float | None
    years: float | None
    width: Literal[1, 5] | None
    select: Names
    sheet: str | int | None
    range: str | None
    encoding: str | None
    decimal: Literal[".", ","] | None
    missing: Names
    header_row: int | str | None
    age_column: str | int | None
    value_column: Names
    births_column: Names
    exposure_column: Names
    id_columns: Names
    exposure_file: object


def check_options(options: ReadOptions) -> None:
    """Refuse an option that is unknown or out of range, or that contradicts another."""
    if unknown := options.keys() - ReadOptions.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    if options.get("width") not in (None, 1, 5):
        raise InputError(f"width must be 1 or 5, not {options['width']!r}")
    check_choice("decimal", options.get("decimal") or ".", (".", ","))
    if (per := options.get("per")) is not None:
        check_finite("per", per, above=0, below=1e9)
        if options.get("unit"):
            raise InputError("--per and --unit both give the unit; leave one of them out")
    if (years := options.get("years")) is not None:
        check_finite("years", years, above=0, below=100)


def age_range_in(
    options: ReadOptions, age_range: AgeRange | None, *, takes_arrays: bool
) -> AgeRange | None:
    """Take `ages="20-29"` out of the options, as another name for `age_range`.

    Where the data may be an array, ages that are not one text are the array's own.
    """
    ages = options.get("ages")
    if ages is None or (takes_arrays and not isinstance(ages, str)):
        return age_range
    if not isinstance(ages, str | tuple):
        return age_range
    if age_range is not None:
        raise InputError("ages= and age_range= both give the range of ages; leave one of them out")
    return cast(AgeRange, options.pop("ages"))


def missing_marks(options: ReadOptions) -> frozenset[str]:
    """Return the user's own marks of a missing value, in lower case."""
    terms = as_list(options.get("missing"))
    return frozenset(mark.strip().lower() for term in terms for mark in term.split(",")) - {""}


def as_list(names: Names) -> list[str]:
    """Return an option that may be absent, single or repeated as a list of texts."""
    if names is None:
        return []
    if isinstance(names, str) or not isinstance(names, Iterable):
        return [str(names)]
    return [str(name) for name in names]
