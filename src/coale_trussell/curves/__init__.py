"""The models that can be fitted. A new one is a file that defines `MODEL`, and a name below."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .base import Model

MODELS = (
    "coale-trussell",
    "quadratic-spline",
    "relational-gompertz",
    "gompertz",
    "hadwiger",
    "brass-polynomial",
    "peristera-kostaki",
    "peristera-kostaki-2",
)


def model_named(name: str) -> Model:
    """Its file is imported only now, so that `--help` can list the names at once."""
    from ..common import choose

    choose("model", name, MODELS)
    return importlib.import_module(f".{name.replace('-', '_')}", __name__).MODEL
