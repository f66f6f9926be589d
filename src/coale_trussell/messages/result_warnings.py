"""Warnings about a result. They are kept as records, and become text only when they are shown."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..array_types import Flags
from .advice import in_callers_terms


@dataclass(frozen=True)
class ResultWarning:
    """One reason to treat a result with care.

    Attributes
    ----------
    text
        What is doubtful. It may hold the user's own words, and is shown as it is.
    advice
        What to do about it, in the terms of the command line. It is reworded for Python.
    kind
        A name that is shared by warnings that differ only in their figures, so that a batch
        reports them together. Without it, only equal warnings are of one kind.
    """

    text: str
    advice: str = ""
    kind: str = ""

    @property
    def key(self) -> "str | ResultWarning":
        """What this has in common with the other warnings of its kind."""
        return self.kind or self

    def __str__(self) -> str:
        return f"{self.text}. {in_callers_terms(self.advice)}" if self.advice else self.text


@dataclass(frozen=True)
class WarningList:
    """The warnings of one result. As text, this is a cell of the column `warning`."""

    each: tuple[ResultWarning, ...] = ()

    @classmethod
    def of(cls, warnings: Iterable[ResultWarning | None]) -> "WarningList":
        """List the warnings, without any that are None."""
        return cls(tuple(filter(None, warnings)))

    def __str__(self) -> str:
        return "; ".join(map(str, self.each))


NO_WARNINGS = WarningList()
WarningMasks = Mapping[ResultWarning, Flags]  # each warning, with the populations that have it


def as_column(lists: Iterable[WarningList]) -> NDArray[np.object_]:
    """Make the column `warning` from the list of each population."""
    return np.fromiter(lists, object)


def warning_column(masks: WarningMasks) -> NDArray[np.object_]:
    """Make the column `warning`: for each population, the warnings whose mask holds for it."""
    return as_column(
        WarningList.of(warning for warning, holds in zip(masks, row, strict=True) if holds)
        for row in np.column_stack(list(masks.values())).tolist()
    )
