"""The progress bar of long batches."""

import logging
from typing import TYPE_CHECKING, NoReturn

from .common import log

if TYPE_CHECKING:
    from tqdm import tqdm


def progress_bar(unit: str, total: int | None = None) -> "tqdm[NoReturn]":
    """Appears after a second, on a terminal, and only where notes are shown, as in commands."""
    from tqdm import tqdm

    hidden = None if log.isEnabledFor(logging.INFO) else True
    return tqdm(total=total, unit=f" {unit}", delay=1, leave=False, disable=hidden)
