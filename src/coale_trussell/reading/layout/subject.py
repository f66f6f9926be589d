"""What a command looks for in a table."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..subjects.status_sums import Status
from ..words.description import Description, Measure, Parity, describe
from ..words.stray_words import OF_MARRIAGES, OF_PARITIES, OF_RATES, OF_WOMEN, is_accounted_for
from ..words.topics import Topic

MOST_MEASURES = 300  # in a column that names them


class SecondMeasure(NamedTuple):
    """A second measure that a command needs, such as parities beside rates."""

    what: str
    option: str  # that names its column
    stated: str | int | None
    tests: tuple[Callable[[str], bool], ...]  # of a heading; the first that any passes decides
    # If it is optional: whether a table with these headings, or labels of rows, calls for it.
    is_called_for: Callable[[Sequence[Description]], bool] | None = None
    otherwise: str = ""  # more advice, for a table that lacks it
    own_words: Topic = OF_RATES  # that its heading may have

    @property
    def is_required(self) -> bool:
        return self.is_called_for is None or self.stated is not None

    def found_among(self, texts: Sequence[str]) -> list[str]:
        """Find its headings. Those that are accounted for come before any with stray words."""
        if self.is_called_for and not self.is_called_for(list(map(describe, texts))):
            return []
        tiers = [list(filter(test, texts)) for test in self.tests]
        others = [text for text in texts if not any(text in tier for tier in tiers)]
        sure = [[x for x in tier if is_accounted_for(x, self.own_words, others)] for tier in tiers]
        return next(filter(None, (*sure, *tiers)), [])


class ReadSpec(NamedTuple):
    """What a command looks for. It takes the first of `wanted` that a source has."""

    wanted: tuple[set[Measure], ...]
    by_cohort: bool = False  # whether a cohort identifies a population where a year could too
    counts: bool = True  # whether events may be divided by exposure
    marital: bool = False
    second_measure: SecondMeasure | None = None
    of_marriages: bool = False  # if so, it also takes a table by marital status
    never_married: str | None = None  # the label of that status, if the user has given it
    counts_children: bool = False  # as well as births
    of_parities: bool = False  # and of nothing else that is cumulative or counted
    takes_parities: bool = False  # as its second measure
    by_parity: bool = False  # whether it is a table of women by their number of children
    also_read: frozenset[str] = frozenset()  # the columns that the command reads separately
    takes_maternity: bool = False  # whether m(x) is one of its rates
    only_lists_cells: bool = False  # so that a doubtful row or column need not stop it

    @property
    def is_fertility(self) -> bool:
        return not (self.of_marriages or self.counts_children or self.of_parities)

    @property
    def is_exposure(self) -> bool:
        return self.wanted[0] == {Measure.EXPOSURE}

    @property
    def own_words(self) -> Topic:
        """The words that may head the figures which it reads, whether counts or not."""
        if self.of_marriages:
            return OF_MARRIAGES
        if self.is_exposure:
            return OF_WOMEN
        return OF_RATES if self.is_fertility else OF_PARITIES | OF_RATES

    def measure_of(self, text: str) -> Measure:
        """Return what the figures are to this command, whose events may not be births."""
        heading_info = describe(text)
        if self.of_parities and heading_info.parity and heading_info.measure is not Measure.ERROR:
            return Measure.CUMULATIVE if heading_info.parity is Parity.MEAN else Measure.EVENTS
        if self.of_parities and (
            heading_info.of_children or heading_info.measure is Measure.EVENTS
        ):
            return Measure.SUMMARY
        if not (
            heading_info.is_neutral or heading_info.measure in (Measure.EVENTS, Measure.EXPOSURE)
        ):
            return heading_info.measure
        if heading_info.of_births:
            return Measure.UNSAID if self.of_marriages else heading_info.measure
        if self.takes_maternity and (heading_info.is_maternity or heading_info.of_daughters):
            return Measure.RATE
        if self.of_marriages and (
            heading_info.of_marriages or heading_info.status not in (None, Status.ANY)
        ):
            return Measure.EVENTS
        return (
            Measure.EVENTS
            if self.counts_children and heading_info.of_children
            else heading_info.measure
        )

    def merit_of_name(self, name: str) -> int:
        """Say how surely an R object of this name, such as x$rate$female, is the one to read."""
        parts = list(map(describe, name.split("$")))
        if self.of_marriages:
            return any(x.of_marriages or x.status not in (None, Status.ANY) for x in parts)
        if self.is_exposure:
            return any(x.may_be_exposure or x.in_person_years for x in parts)
        if not self.is_fertility or (self.second_measure and self.second_measure.is_required):
            return 0
        if any(x.of_fertility for x in parts):
            return 2 + (any(x.of_wives for x in parts) == self.marital)
        return any(x.measure is Measure.RATE and not x.qualifier for x in parts)

    def measures_of_labels(self, labels: Sequence[str]) -> list[Measure]:
        """Say what each label of a column measures.

        In a cell, SE or PER is the code of a place, unless the other labels are measures.
        """
        if len(labels) > MOST_MEASURES:
            return [Measure.UNSAID] * len(labels)
        measures = list(map(self.measure_of, labels))
        is_code = [len(label) <= 3 and label.isascii() for label in labels]
        in_words = {x for x, code in zip(measures, is_code, strict=True) if not code}
        needs_two = self.second_measure is not None and self.second_measure.is_required
        if needs_two or self.of_parities or in_words & {Measure.RATE, Measure.EVENTS}:
            return measures
        return [Measure.UNSAID if code else x for x, code in zip(measures, is_code, strict=True)]


FERTILITY = ReadSpec(
    ({Measure.RATE, Measure.VALUE}, {Measure.SHARE}, {Measure.EVENTS}, {Measure.CUMULATIVE}),
)
