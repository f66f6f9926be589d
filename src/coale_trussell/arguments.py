"""Checks of the arguments that users give to functions and commands."""

from numbers import Integral
from typing import get_args

import numpy as np
from numpy.typing import ArrayLike

from .array_types import Floats
from .messages.advice import at_the_prompt
from .messages.errors import InputError


def check_choice(name: str, value: object, choices: object) -> None:
    """Refuse an argument that is not one of its choices, which are a tuple or a `Literal`."""
    allowed = choices if isinstance(choices, tuple) else get_args(choices)
    if value not in allowed:
        raise InputError(f"{name} must be one of {', '.join(map(repr, allowed))}, not {value!r}")


def check_finite(
    name: str, value: ArrayLike, above: float = -np.inf, below: float = np.inf
) -> Floats:
    """Return an argument as an array, all of which must lie strictly between the limits."""
    if "_" in name and at_the_prompt.get():
        name = "--" + name.replace("_", "-")
    try:
        x = np.asarray(value, float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a number, not {value!r:.40}") from None
    if not (good := (x > above) & (x < below)).all():
        needed = "finite"
        if above > -np.inf:
            needed += f" and above {above:g}"
        if below < np.inf:
            needed += f" and below {below:g}"
        raise InputError(f"{name} must be {needed}, not {x[~good].flat[0]:g}")
    return x


def check_integer(name: str, value: object, least: int, most: int | None = None) -> int:
    """Return an argument that must be a whole number within the limits, such as 1000 or 1e3."""
    if isinstance(value, float | np.floating) and float(value).is_integer():
        value = int(value)
    if isinstance(value, Integral) and least <= int(value) <= (most or int(value)):
        return int(value)
    limits = f"from {least} to {most:,}" if most else f"from {least}"
    raise InputError(f"{name} must be a whole number {limits}, not {value}")
