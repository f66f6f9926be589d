"""What a command looks for in a table, and the uses that it has for figures."""

from collections.abc import Callable, Collection, Sequence
from enum import Enum
from itertools import chain
from typing import NamedTuple, cast

from ..layout.table import Wishes
from ..options import Names, ReadOptions, as_list
from ..words.description import Description, Measure, describe
from ..words.stray_words import OF_RATES, is_accounted_for
from ..words.topics import Topic


class Use(Enum):
    """A use of some figures. Each value is the option that states it."""

    VALUES = "value_column"
    EVENTS = "births_column"
    EXPOSURE = "exposure_column"
    SECOND_MEASURE = ""  # for which each command has an option of its own


class SecondMeasure(NamedTuple):
    """A second measure that a command needs, such as parities beside rates.

    Attributes
    ----------
    keyword, stated
        The option that names it, and its value.
    tests
        Tests of a label. The first that any label passes decides.
    own_words
        The words that its label may have.
    is_called_for
        If it is optional, whether a table with these labels calls for it.
    """

    what: str
    keyword: str
    stated: str | int | None
    tests: tuple[Callable[[str], object], ...]
    own_words: Topic = OF_RATES
    is_called_for: Callable[[Sequence[Description]], bool] | None = None

    @property
    def is_required(self) -> bool:
        """Whether a table that lacks this measure is refused."""
        return self.is_called_for is None or self.stated is not None

    def found_among(self, texts: Sequence[str]) -> list[str]:
        """Find its labels. Those that are accounted for come before any with stray words."""
        if self.is_called_for and not self.is_called_for(list(map(describe, texts))):
            return []
        tiers = [list(filter(test, texts)) for test in self.tests]
        others = set(texts).difference(*tiers)
        sure = [[x for x in tier if is_accounted_for(x, self.own_words, others)] for tier in tiers]
        return next(filter(None, (*sure, *tiers)), [])


def _as_described(says: Description) -> Measure:
    return says.measure


class Subject(NamedTuple):
    """What a command looks for.

    Attributes
    ----------
    wanted
        It takes the first of these sets of measures that a source has.
    measure_of
        What the figures under a label are to this command, whose events may not be births.
    own_words
        The words that may head the figures which it reads.
    counts
        Whether events may be divided by exposure.
    is_fertility, marital
        Whether it reads fertility rates, and whether those of married women.
    by_cohort
        Whether a cohort identifies a population where a year could too.
    also_read
        The columns that the command reads separately.
    """

    wanted: tuple[set[Measure], ...]
    measure_of: Callable[[Description], Measure] = _as_described
    own_words: Topic = OF_RATES
    second_measure: SecondMeasure | None = None
    counts: bool = True
    is_fertility: bool = False
    marital: bool = False
    by_cohort: bool = False
    takes_daughters: bool = False
    also_read: Collection[int] = ()

    def keyword(self, use: Use) -> str:
        """Return the option that states a use."""
        return use.value or (self.second_measure.keyword if self.second_measure else "")

    def terms(self, options: ReadOptions) -> dict[Use, list[str]]:
        """Return what the options name for each use."""
        given = {use: cast(Names, options.get(use.value)) for use in Use}
        given[Use.SECOND_MEASURE] = self.second_measure and self.second_measure.stated
        if options.get("exposure_file") is not None:
            del given[Use.EXPOSURE]
        return {use: list(filter(None, as_list(names))) for use, names in given.items()}

    def wishes(self, options: ReadOptions) -> Wishes:
        """Return what the layout must know of this subject and its options."""
        return Wishes(list(chain(*self.terms(options).values())), by_cohort=self.by_cohort)

    def merit_of_name(self, name: str) -> int:
        """Say how surely an R object of this name, such as x$rate$female, is the one to read."""
        parts = list(map(describe, name.split("$")))
        if self.is_fertility and any(x.of_fertility for x in parts):
            return 2 + (any(x.of_wives for x in parts) == self.marital)
        return any(self.measure_of(x) in self.wanted[0] and not x.qualifier for x in parts)


FERTILITY = Subject(
    ({Measure.RATE, Measure.VALUE}, {Measure.SHARE}, {Measure.EVENTS}, {Measure.CUMULATIVE}),
    is_fertility=True,
)
