"""Keeping with a result the notes that the command would have printed."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING, ParamSpec, TypeVar, cast

from ..messages.notes import layout_is_wanted, notes_so_far

if TYPE_CHECKING:
    import pandas as pd

    from ..look_up.parity_match import ParityMatch
    from ..look_up.target import Match
    from ..report.results import Estimates

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result", "Estimates", "pd.DataFrame", "Match", "list[ParityMatch]")


def _keep(result: Estimates | pd.DataFrame | Match | ParityMatch, notes: list[str]) -> None:
    if hasattr(type(result), "attrs"):  # a DataFrame, told without loading pandas
        cast("pd.DataFrame", result).attrs["notes"] = notes
    else:
        result.notes.extend(notes)


def keeps_notes(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Make a function keep its notes with its result.

    They become the `notes` of a result, or ``attrs["notes"]`` of a DataFrame.
    """

    @wraps(function)
    def with_notes(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        notes: list[str] = []
        before = notes_so_far.set(notes)
        layout_is_wanted.set(False)
        try:
            result = function(*arguments, **keywords)
        finally:
            notes_so_far.reset(before)
        for one in result if isinstance(result, list) else [result]:
            _keep(one, notes)
        if (of_the_caller := notes_so_far.get()) is not None:
            of_the_caller += notes
        return result

    return with_notes
