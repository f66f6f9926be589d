"""All the populations of one source. A bad one is reported and dropped, unless it is alone."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Protocol, Self, TypeVar

import numpy as np
import pandas as pd

from ..array_types import Ints
from ..messages.advice import Fault, WayForward, as_written
from ..messages.errors import InputError
from ..messages.notes import some_of, warn, warn_as_it_is, warn_of_skipped
from ..messages.result_warnings import ResultWarning
from ..messages.tally import Tally
from .populations import Observed, PopulationError

Step = Callable[[Observed], Observed]


class SomePopulations(Protocol):
    """Some populations, which are known by the index of their `ids`."""

    @property
    def ids(self) -> pd.DataFrame:
        """The identifiers, indexed by each population's place in its source."""

    def __len__(self) -> int: ...
    def part(self, which: Ints, /) -> Self:
        """Keep some of the populations."""


Some = TypeVar("Some", bound=SomePopulations)
Result = TypeVar("Result")


def apply_dropping_errors(
    step: Callable[[Some], Result], part: Some, errors: dict[int, str]
) -> list[Result]:
    """Apply `step` to the populations that it does not refuse. The others go to `errors`."""
    while len(part):
        try:
            return [step(part)]
        except InputError as error:
            everyone = dict.fromkeys(range(len(part)), error._fault)
            causes = error.causes if isinstance(error, PopulationError) else everyone
            places = part.ids.index.tolist()
            errors |= {places[i]: cause for i, cause in causes.items()}
            part = part.part(np.delete(np.arange(len(part)), list(causes)))
    return []


def apply_to_each(step: Step, parts: Iterable[Observed], errors: dict[int, str]) -> list[Observed]:
    """Apply a step to each part. The populations that it refuses go into `errors`."""
    return [done for part in parts for done in apply_dropping_errors(step, part, errors)]


@dataclass
class Batch:
    """All the populations of one source.

    `ids` has a row for each population that was asked for, and its `key_columns` tell them apart.
    `parts` are those still in use, one part for each set of age groups. `selected` says that the
    user picked them from more.
    """

    source: str
    ids: pd.DataFrame
    key_columns: list[str]
    parts: list[Observed] = field(default_factory=list)
    selected: bool = False

    def __len__(self) -> int:
        return sum(map(len, self.parts))

    @cached_property
    def names(self) -> list[str]:
        """The name of each population, made from the identifiers that tell them apart."""
        columns = [self.ids[name].tolist() for name in self.key_columns]
        return [" ".join(filter(None, row)) for row in zip(*columns, strict=True)]

    @cached_property
    def identifiers(self) -> list[dict[str, str]]:
        """Each population's row of `ids`, by the names of the columns."""
        return [
            dict(zip(self.ids.columns, row, strict=True)) for row in self.ids.to_numpy().tolist()
        ]

    @property
    def in_use(self) -> set[int]:
        """The populations that have not been left out."""
        return {i for part in self.parts for i in part.ids.index.tolist()}

    def id_texts(self, populations: "pd.Index[int] | slice" = slice(None)) -> dict[str, list[str]]:
        """Return the texts of each identifier, for some of the populations or for all."""
        return {str(name): x.tolist() for name, x in self.ids.loc[populations].items()}

    def relabel(self, column: str, labels: "pd.Series[str]") -> None:
        """Replace the texts of one identifier."""
        self.ids = self.ids.assign(**{column: labels.astype(object)})
        self.parts = [replace(part, ids=self.ids.loc[part.ids.index]) for part in self.parts]
        for cached in ("names", "identifiers"):
            vars(self).pop(cached, None)

    def name(self, population: int) -> str:
        """Return a population's name, which is empty if there are no identifiers."""
        return self.names[population] if self.key_columns else ""

    def where(self, population: int) -> str:
        """Name the source and one population, to begin a message."""
        name = self.name(population)
        return f"{self.source} ({as_written(name)})" if name else self.source

    def id_column(self, name: str, option: str, what: str) -> str:
        """Find the identifier that an option names, in any letter case."""
        for column in map(str, self.ids.columns):
            if column.casefold() == name.casefold():
                return column
        known = ", ".join(map(str, self.ids.columns)) or "this file has none"
        raise InputError(f"{self.source}: {option} takes a column that identifies {what}: {known}")

    def settle(self, kept: list[Observed], errors: dict[int, str]) -> None:
        """Go on with these parts, and report the rest, with one message for each kind of fault."""
        self.parts = [part for part in kept if len(part)]
        self.report(errors, are_any_left=bool(self.parts))

    def report(self, errors: Mapping[int, str], are_any_left: bool) -> None:
        """Give one message for each kind of fault, and refuse the source if nothing is left."""
        tally, ways = Tally(), {}
        for population, cause in sorted(errors.items()):
            message = f"{self.where(population)}: {cause}"
            tally.add_error(message, cause, self.name(population))
            if isinstance(cause, Fault):
                ways[message] = cause.ways_forward
        refusals = [InputError(x, *ways.get(x.partition(" [")[0], ())) for x in tally.messages()]
        for refusal in refusals if are_any_left else refusals[1:]:
            warn_of_skipped(str(refusal))
        if not are_any_left:
            raise refusals[0] if refusals else InputError(f"{self.source}: every value is missing")

    def apply(self, step: Step) -> None:
        """Replace each part by what `step` makes of it."""
        errors: dict[int, str] = {}
        self.settle(apply_to_each(step, self.parts, errors), errors)

    def require_counts(self, purpose: str) -> None:
        """Refuse the populations that have only rates."""
        cause = f"no exposure; {purpose} needs births and exposure"
        if all(part.exposure is None for part in self.parts):
            raise InputError(f"{self.source}: {cause}")

        def counted(part: Observed) -> Observed:
            part.refuse(np.full(len(part), part.exposure is None), cause)
            return part

        self.apply(counted)

    def where_all(self, which: Sequence[int]) -> str:
        """Name the source and the first few of some populations, to begin a message."""
        if len(which) == 1:
            return self.where(which[0])
        some = some_of(list(map(self.name, which[:4])), 3, "; ")
        return f"{self.source}, {len(which):,} populations ({some})"

    def warn(self, concerned: Iterable[int], message: str) -> None:
        """Give one warning, however many populations it concerns."""
        if which := sorted(concerned):
            warn(f"{self.where_all(which)}: {message}")

    def refuse(self, concerned: Iterable[int], cause: str, *ways_forward: WayForward) -> None:
        """Refuse the whole source, if a doubt about its meaning concerns any population."""
        if which := sorted(concerned):
            raise InputError(f"{self.where_all(which)}: {cause}", *ways_forward)

    def leave_out(self, errors: dict[int, str]) -> None:
        """Report the faults of some populations, and go on with the others."""
        in_use = self.in_use
        if errors := {i: cause for i, cause in errors.items() if i in in_use}:
            self.settle([part.among(in_use - errors.keys()) for part in self.parts], errors)

    def warn_of_the_first(self, messages: Mapping[int, str]) -> None:
        """Give one warning for all these populations, with the figures of the first."""
        if messages:
            first = "for the first, " if len(messages) > 1 else ""
            self.warn(messages, first + messages[min(messages)])

    def warn_each(self, warnings: Iterable[tuple[int, ResultWarning]]) -> None:
        """Warn once of each kind of warning. Each comes with the population that has it."""
        kinds: dict[object, dict[int, ResultWarning]] = {}
        for population, warning in warnings:
            kinds.setdefault(warning.key, {})[population] = warning
        for each in kinds.values():
            first = each[min(each)]
            whose = "" if set(each.values()) == {first} else " (the figures are those of the first)"
            warn_as_it_is(f"{self.where_all(sorted(each))}: {first}{whose}")
