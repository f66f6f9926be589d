"""The models that can be fitted. A new one is a file that defines `MODEL`, named in `ModelName`."""

from __future__ import annotations

import importlib
from dataclasses import replace
from typing import TYPE_CHECKING, get_args

from ..choices import ModelName

if TYPE_CHECKING:
    from .model import Model

MODELS: tuple[str, ...] = get_args(ModelName)


def model_named(name: str) -> Model:
    """Import the model's file only now, so that `--help` can list the names at once."""
    from ..arguments import check_choice

    check_choice("model", name, MODELS)
    module = importlib.import_module(f".{name.replace('-', '_')}", __name__)
    return replace(module.MODEL, name=name)
