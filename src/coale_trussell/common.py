"""What every layer shares: the array type, and the ways of telling the user something."""

import logging
import os
import warnings
from collections.abc import Sequence
from numbers import Integral
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
PathName = str | os.PathLike[str]

log = logging.getLogger("coale_trussell")


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the place."""


class ModelWarning(UserWarning):
    """A result that stands, but needs care."""


class SkippedWarning(UserWarning):
    """One member of a batch gave no result; the others went on."""


def caution(message: str) -> None:
    warnings.warn(message, ModelWarning, stacklevel=3)


def skipped(message: str) -> None:
    warnings.warn(message, SkippedWarning, stacklevel=3)


def some_of(names: Sequence[str], most: int, separator: str = ", ") -> str:
    """List names for a message, with an ellipsis after the first few."""
    return separator.join([*names[:most], "..."] if len(names) > most else names)


def choose(name: str, value: object, choices: tuple[str, ...]) -> None:
    """Refuse an argument that is not one of its choices."""
    if value not in choices:
        raise InputError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")


def finite(name: str, value: ArrayLike, above: float = -np.inf, below: float = np.inf) -> Floats:
    """An argument as an array, all of it strictly between the limits."""
    x = np.asarray(value, float)
    if not (good := (x > above) & (x < below)).all():
        limits = [f"above {above:g}"] * (above > -np.inf) + [f"below {below:g}"] * (below < np.inf)
        needed = " and ".join(["finite", *limits])
        raise InputError(f"{name} must be {needed}, not {x[~good].flat[0]:g}")
    return x


def whole(name: str, value: object, least: int, most: int | None = None) -> int:
    """An argument that must be a whole number within the limits."""
    if isinstance(value, Integral) and least <= int(value) <= (most or int(value)):
        return int(value)
    limits = f"from {least}" + (f" to {most:,}" if most else "")
    raise InputError(f"{name} must be a whole number {limits}, not {value}")


def data_file(name: str) -> Path:
    """A shipped file: inside the package or, for legacy/ and tables/, at the top of a checkout."""
    package = Path(__file__).parent
    inside = package / "data" / name
    return inside if inside.exists() else package.parents[1] / name
