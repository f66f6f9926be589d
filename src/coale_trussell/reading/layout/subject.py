"""What a command looks for in a table, and the layout that says where it is."""

import shlex
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from ..words.keywords import says
from ..words.phrases import rate_base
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


@lru_cache(maxsize=2**16)
def _measure_of(text: str, rates: str, events: str) -> Measure:
    """`rates` and `events` are the topics of the vocabulary that name them."""
    if rate_base(text) and not says(text, "summary", "cumulative"):
        return Measure.RATE
    topics = {
        Measure.SUMMARY: "summary",
        Measure.CUMULATIVE: "cumulative",
        Measure.SHARE: "share",
        Measure.RATE: rates,
        Measure.EVENTS: events,
        Measure.EXPOSURE: "exposure",
        Measure.VALUE: "value",
    }
    return next((x for x, topic in topics.items() if says(text, topic)), Measure.UNSAID)


class SecondMeasure(NamedTuple):
    """A second measure that a command needs, such as parities beside rates."""

    what: str
    option: str  # that names its column
    stated: str | int | None
    tests: tuple[Callable[[str], bool], ...]  # of a heading; the first that any passes decides
    # If it is optional: whether a table with these headings, or labels of rows, calls for it.
    is_called_for: Callable[[Sequence[str]], bool] | None = None

    @property
    def is_required(self) -> bool:
        return self.is_called_for is None or self.stated is not None


class Subject(NamedTuple):
    """What a command looks for. It takes the first of `wanted` that a source has."""

    events: str  # the topic of the vocabulary that names what is counted
    wanted: tuple[set[Measure], ...]
    by_cohort: bool = False  # whether a cohort identifies a population where a year could too
    counts: bool = True  # whether events may be divided by exposure
    marital: bool = False
    second_measure: SecondMeasure | None = None
    rates: str = "rate"  # the topic that names its rates
    statuses: bool = False  # whether it takes a table by marital status

    def measure_of(self, text: str) -> Measure:
        return _measure_of(text, self.rates, self.events)

    def measure_of_label(self, text: str) -> Measure:
        """In a cell, B or PER is the code of a place."""
        return self.measure_of(text) if len(text) > 3 or not text.isascii() else Measure.UNSAID


@dataclass(frozen=True)
class Layout:
    """Columns are counted from 0. Where the measures are rows, `measure` is the column that names
    them, and the lists of labels say which is what. `other_form` is the layout of the rates, if
    counts are read and the table has both; or of the counts, if the rates are read."""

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
    other_form: "Layout | None" = None
    has_statuses: bool = False  # as the headings of its `values`

    @property
    def has_counts(self) -> bool:
        return bool(self.births or self.births_labels)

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
