"""Stage 3, the layout: which column is what."""

import shlex
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from ..vocabulary import says
from .names import term_for


class Measure(Enum):
    """What a heading says that its figures are."""

    SUMMARY = auto()
    CUMULATIVE = auto()
    SHARE = auto()
    RATE = auto()
    EVENTS = auto()
    EXPOSURE = auto()
    VALUE = auto()
    UNSAID = auto()


class SecondMeasure(NamedTuple):
    """A second measure that a command needs, such as parities beside rates."""

    what: str
    option: str  # that names its column
    stated: str | int | None
    tests: tuple[Callable[[str], bool], ...]  # of a heading; the first that any passes decides


class Subject(NamedTuple):
    """What a command looks for. It takes the first of `wanted` that a source has."""

    events: str  # the topic of the vocabulary that names what is counted
    wanted: tuple[set[Measure], ...]
    time: str = "year"  # what identifies a population where both a year and a cohort could
    counts: bool = True  # whether events may be divided by exposure
    marital: bool = False
    second_measure: SecondMeasure | None = None
    rates: str = "rate"  # the topic that names its rates

    def measure_of(self, text: str) -> Measure:
        topics = {
            Measure.SUMMARY: "summary",
            Measure.CUMULATIVE: "cumulative",
            Measure.SHARE: "share",
            Measure.RATE: self.rates,
            Measure.EVENTS: self.events,
            Measure.EXPOSURE: "exposure",
            Measure.VALUE: "value",
        }
        return next(
            (measure for measure, topic in topics.items() if says(text, topic)), Measure.UNSAID
        )

    def measure_of_label(self, text: str) -> Measure:
        """In a cell, B or PER is the code of a place."""
        return self.measure_of(text) if len(text) > 3 or not text.isascii() else Measure.UNSAID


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
    second_measure: list[int] = field(default_factory=list)
    second_labels: list[str] = field(default_factory=list)

    def as_options(self, names: list[str], second_measure: SecondMeasure | None = None) -> str:
        """The options that would state this layout."""
        rows = self.header_rows or [0]
        span = "-".join(map(str, dict.fromkeys([rows[0], rows[-1]])))
        words = ["--header-row", span] if rows[0] >= 0 else []
        for option, columns, labels in (
            ("--age-column", [] if self.age is None else [self.age], []),
            ("--value-column", self.values, self.value_labels),
            ("--births-column", self.births, self.births_labels),
            ("--exposure-column", self.exposure, self.exposure_labels),
            (
                second_measure.option if second_measure else "",
                self.second_measure,
                self.second_labels,
            ),
        ):
            for term in filter(None, [term_for(columns, names), *labels]):
                words += [option, term]
        return shlex.join([*words, "--id-columns", term_for(self.ids, names)])
