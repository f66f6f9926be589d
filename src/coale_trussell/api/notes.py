"""Keeping with a result the notes that the command would have printed."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING, ParamSpec, TypeVar

from ..common import layout_is_wanted, notes_so_far

if TYPE_CHECKING:
    import pandas as pd

    from ..report.results import Estimates

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result", "Estimates", "pd.DataFrame")


def keeps_notes(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """They become the `notes` of `Estimates`, or ``attrs["notes"]`` of a DataFrame."""

    @wraps(function)
    def with_notes(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        import pandas as pd

        notes: list[str] = []
        before = notes_so_far.set(notes)
        layout_is_wanted.set(False)
        try:
            result = function(*arguments, **keywords)
        finally:
            notes_so_far.reset(before)
        if isinstance(result, pd.DataFrame):
            result.attrs["notes"] = notes
        else:
            result.notes = notes
        if (of_the_caller := notes_so_far.get()) is not None:
            of_the_caller += notes
        return result

    return with_notes
