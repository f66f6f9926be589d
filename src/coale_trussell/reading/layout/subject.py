"""What a command looks for in a table, and the layout that says where it is."""

import shlex
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..words.description import Measure, describe
from ..words.marital_status import Status
from .names import term_for

_MARRIED_OR_NOT = (Status.NEVER_MARRIED, Status.EVER_MARRIED, Status.MARRIED, Status.NOT_MARRIED)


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

    wanted: tuple[set[Measure], ...]
    by_cohort: bool = False  # whether a cohort identifies a population where a year could too
    counts: bool = True  # whether events may be divided by exposure
    marital: bool = False
    second_measure: SecondMeasure | None = None
    of_marriages: bool = False  # if so, it also takes a table by marital status
    counts_children: bool = False  # as well as births
    takes_maternity: bool = False  # whether m(x) is one of its rates

    def measure_of(self, text: str) -> Measure:
        said = describe(text)
        if said.measure not in (Measure.EVENTS, Measure.EXPOSURE, Measure.VALUE, Measure.UNSAID):
            return said.measure
        if self.takes_maternity and (said.is_maternity or said.of_daughters) and not said.of_births:
            return Measure.RATE
        if self.of_marriages and said.of_births:
            return Measure.UNSAID
        if self.of_marriages and (said.of_marriages or said.status in _MARRIED_OR_NOT):
            return Measure.EVENTS
        return Measure.EVENTS if self.counts_children and said.of_children else said.measure

    @property
    def is_fertility(self) -> bool:
        return not (self.of_marriages or self.counts_children)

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
