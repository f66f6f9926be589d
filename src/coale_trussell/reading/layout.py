"""Stage 3, the layout: which column is what."""

import shlex
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from .names import term_for
from .vocabulary import says


class Role(Enum):
    """What a heading says that its figures are."""

    SUMMARY = auto()
    CUMULATIVE = auto()
    SHARE = auto()
    RATE = auto()
    EVENTS = auto()
    EXPOSURE = auto()
    VALUE = auto()
    UNSAID = auto()


class Beside(NamedTuple):
    """A second measure that a command needs, such as parities beside rates."""

    what: str
    option: str  # that names its column
    stated: str | int | None
    tests: tuple[Callable[[str], bool], ...]  # of a heading; the first that any passes decides


class Subject(NamedTuple):
    """What a command looks for. It takes the first of `wanted` that a source has."""

    events: str  # the topic of the vocabulary that names what is counted
    wanted: tuple[set[Role], ...]
    time: str = "year"  # what identifies a population where both a year and a cohort could
    counts: bool = True  # whether events may be divided by exposure
    marital: bool = False
    beside: Beside | None = None
    rates: str = "rate"  # the topic that names its rates

    def role_of(self, text: str) -> Role:
        topics = {
            Role.SUMMARY: "summary",
            Role.CUMULATIVE: "cumulative",
            Role.SHARE: "share",
            Role.RATE: self.rates,
            Role.EVENTS: self.events,
            Role.EXPOSURE: "exposure",
            Role.VALUE: "value",
        }
        return next((role for role, topic in topics.items() if says(text, topic)), Role.UNSAID)

    def role_of_label(self, text: str) -> Role:
        """In a cell, B or PER is the code of a place."""
        return self.role_of(text) if len(text) > 3 or not text.isascii() else Role.UNSAID


@dataclass(frozen=True)
class Layout:
    """Columns are counted from 0. Where the measures are rows, `measure` is the column that names
    them, and the lists of labels say which is what."""

    header_rows: list[int]
    age: int | None  # None where the ages are the headings of the columns of figures
    ids: list[int]
    values: list[int] = field(default_factory=list)
    births: list[int] = field(default_factory=list)
    exposure: list[int] = field(default_factory=list)
    measure: int | None = None
    value_labels: list[str] = field(default_factory=list)
    births_labels: list[str] = field(default_factory=list)
    exposure_labels: list[str] = field(default_factory=list)
    beside: list[int] = field(default_factory=list)
    beside_labels: list[str] = field(default_factory=list)

    def as_options(self, names: list[str], beside: Beside | None = None) -> str:
        """The options that would state this layout."""
        rows = self.header_rows or [0]
        span = "-".join(map(str, dict.fromkeys([rows[0], rows[-1]])))
        words = ["--header-row", span] if rows[0] >= 0 else []
        for option, columns, labels in (
            ("--age-column", [] if self.age is None else [self.age], []),
            ("--value-column", self.values, self.value_labels),
            ("--births-column", self.births, self.births_labels),
            ("--exposure-column", self.exposure, self.exposure_labels),
            (beside.option if beside else "", self.beside, self.beside_labels),
        ):
            for term in filter(None, [term_for(columns, names), *labels]):
                words += [option, term]
        return shlex.join([*words, "--id-columns", term_for(self.ids, names)])
