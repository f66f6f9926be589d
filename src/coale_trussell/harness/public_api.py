"""What users call and open. The checks are handed these, and see nothing of how they work."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    import pandas as pd

    from ..look_up.target import Match
    from ..model.schedule import Schedule

Result = TypeVar("Result")
# Runs `coale-trussell` with these words, and returns what it prints.
Command = Callable[[Sequence[str]], bytes]


class PublicApi(NamedTuple):
    """The public functions, under their own names, and the files of the table.

    `web_page_around` makes the web page that holds a given CSV. `command` is None in Python.
    """

    cards: Callable[[str], str]
    rates: Callable[..., NDArray[np.floating]]
    schedule: Callable[..., Schedule]
    schedules: Callable[..., pd.DataFrame]
    lookup: Callable[..., Match]
    lookup_many: Callable[..., pd.DataFrame]
    files: Sequence[Path]
    web_page_around: Callable[[str], str]
    command: Command | None

    def pages_for(self, cards: list[str]) -> bytes:
        """Return the pages that the public function `cards` gives."""
        return self.cards("\n".join(cards)).encode()


def on_two_threads(one: Callable[[], Result], other: Callable[[], Result]) -> list[Result]:
    """Call two functions at once, and return their results."""
    with ThreadPoolExecutor(1) as pool:
        second = pool.submit(copy_context().run, other)
        return [one(), second.result()]
