"""The parameters of Barrett's simulation, as a user types them or a file holds them."""

from typing import NamedTuple

from ..arguments import check_finite
from ..messages.errors import InputError

RANGES = {
    "a0": (10, 35),
    "k": (0.05, 6),
    "dfs": (1, 99),
    "r": (0.01, 1),
    "e1": (0, 1),
    "e2": (0, 1),
}


class Parameters(NamedTuple):
    """The parameters of Barrett's simulation.

    The defaults are Booth's baseline.
    """

    a0: float = 10.0  # of first marriage, in years
    k: float = 0.6
    dfs: float = 6.0  # desired family size
    r: float = 1 / 6  # the monthly probability of leaving each of two stages that follow a birth
    e1: float = 0.7  # the effectiveness of contraception one child short of that size
    e2: float = 0.9  # and from that size on


def check_parameters(parameters: Parameters) -> Parameters:
    """Refuse a parameter that is outside its range."""
    for name, (low, high) in RANGES.items():
        if not low <= (value := float(check_finite(name, getattr(parameters, name)))) <= high:
            unit = " years" if name == "a0" else ""
            raise InputError(f"{name} must lie within {low} to {high}{unit}, not {value:g}")
    if parameters.dfs % 1:
        raise InputError(f"dfs must be a whole number of children, not {parameters.dfs:g}")
    return parameters
