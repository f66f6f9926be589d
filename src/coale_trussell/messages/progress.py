"""The progress bar of long batches."""

import logging
from typing import TYPE_CHECKING, NoReturn

from .notes import is_quiet, log

if TYPE_CHECKING:
    from tqdm import tqdm

DELAY = 1  # seconds


def progress_bar(unit: str, total: int | None = None) -> "tqdm[NoReturn]":
    """Make a bar that appears on a terminal, and only where notes are shown, as in commands."""
    from tqdm import tqdm

    hidden = None if log.isEnabledFor(logging.INFO) and not is_quiet.get() else True
    return tqdm(total=total, unit=f" {unit}", delay=DELAY, leave=False, disable=hidden)
