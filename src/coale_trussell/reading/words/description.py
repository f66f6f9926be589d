"""One description of each heading, label or title, which the rest of the reader consults."""

import re
from enum import Enum, auto
from functools import cached_property, lru_cache, reduce
from operator import or_

from . import vocabulary as v
from .ages import parse_age
from .marital_status import Status, status_in, without_status
from .quantities import base_in, period_in, round_number_in, scale_in, years_in
from .topics import Topic, words


class Measure(Enum):
    """What the figures are. A text that mentions several of these is about the first."""

    ERROR = auto()  # of another figure, or its confidence limit
    SUMMARY = auto()
    CUMULATIVE = auto()
    SHARE = auto()
    RATE = auto()
    EVENTS = auto()
    EXPOSURE = auto()
    VALUE = auto()
    UNSAID = auto()


class Sex(Enum):
    """The sex that a label names."""

    WOMEN = auto()
    MEN = auto()
    BOTH = auto()


class Total(Enum):
    """A row or a column that stands among the ages, and is of none of them."""

    FERTILITY = auto()
    SUM = auto()
    OTHER = auto()  # a mean, an unknown age, or total fertility of some other kind


class Parity(Enum):
    """The way in which a label counts the children that women have had."""

    MEAN = auto()
    EVER_BORN = auto()  # either in all or per woman


_WOMEN = v.WOMEN | v.FEMALE | v.WIVES
_NO_ANSWER = v.NOT_STATED | v.NO_ANSWER
_FERTILITY = v.FERTILITY | v.ASFR
_BOUND = v.LOWER | v.UPPER | v.LIMIT
_MEASURES = {
    Measure.ERROR: v.ERROR | v.DEVIATION | v.INTERVAL,
    Measure.SUMMARY: v.TOTAL_FERTILITY | v.OTHER_SUMMARY,
    Measure.CUMULATIVE: v.CUMULATIVE | v.PARITY | v.CEB,
    Measure.SHARE: v.PERCENTAGE | v.PROPORTION,
    Measure.RATE: _FERTILITY | v.RATE,
    Measure.EVENTS: v.BIRTHS | v.COMPOUND_BIRTHS | v.EVENTS,
    Measure.EXPOSURE: _WOMEN | v.PERSON_YEARS | v.PERSON_MONTHS | v.DENOMINATOR,
    Measure.VALUE: v.VALUE,
}
_OF_SCALES = reduce(or_, v.ROUND_NUMBERS.values(), v.IN_UNITS_OF | Topic("s"))
_OF_MEASURES = reduce(or_, _MEASURES.values(), v.CHILDREN | v.MARRIAGES | v.POPULATION | v.FILLER)
_KNOWN = _OF_MEASURES | _OF_SCALES | v.MEN | v.MAN | _BOUND | v.UNIT | v.STATUS | v.MEASURE | v.AGE


def _has_unknown_words(text: str) -> bool:
    """Tell whether a text has words that are not in the vocabulary.

    Among such words, "man" and "lower" may belong to a name: Isle of Man, Lower Saxony.
    """
    return any(map(str.isalpha, _KNOWN.removed_from(text)))


def _counts_women_by_answer(text: str) -> bool:
    """Tell "Women with parity stated" and "Parity unknown" from "Children (parity stated)"."""
    if v.STATED.is_in(text) and v.WOMEN.begins((v.SUM | v.FILLER).removed_from(text)):
        return not v.AVERAGE.is_in(text)
    return _NO_ANSWER.is_in(text) and not (_NO_ANSWER | v.OF_A_CLASS | v.WOMEN).removed_from(text)


def _measures(text: str, base: int | None) -> list[Measure]:
    rest = v.COHORT.removed_from(text)  # a year of birth counts no births
    found = {measure for measure, topic in _MEASURES.items() if topic.is_in(rest)}
    if _BOUND.ends(text) or (_BOUND.is_in(text) and not _has_unknown_words(text)):
        found.add(Measure.ERROR)
    if base and (base >= 1000 or (base == 100 and Measure.RATE in found and "per 100" in text)):
        found = (found | {Measure.RATE}) - {Measure.SHARE}
    if _counts_women_by_answer(text):
        found.discard(Measure.CUMULATIVE)
    if words(text) == "per":  # which is Peru
        found.clear()
    return [measure for measure in Measure if measure in found] or [Measure.UNSAID]


def _is_a_note(text: str) -> bool:
    """Tell a column of notes or flags from one of figures that refers to "note 2"."""
    rest = re.sub(r"\bnotes? \d\b(?<!^note \d)", "", v.NO_STATUS.removed_from(text))
    return v.NOTE.is_in(rest) or (v.STATUS.is_in(rest) and not _has_unknown_words(rest))


def _sex(text: str) -> Sex | None:
    text = v.HEAD_OF_HOUSEHOLD.removed_from(text)
    if _WOMEN.is_in(text):
        return Sex.BOTH if v.MEN.is_in(text) else Sex.WOMEN
    if v.MEN.is_in(text) or (v.MAN.is_in(text) and not _has_unknown_words(text)):
        return Sex.MEN
    return Sex.BOTH if v.BOTH_SEXES.is_in(text) else None


def without_sex(text: str) -> str:
    """Return "live births" for "Live births, boys" and for "Female live births"."""
    return (v.DAUGHTERS | v.SONS).removed_from((v.FEMALE | v.WOMEN | v.MEN).removed_from(text))


def _total(text: str, status: Status | None) -> Total | None:
    if v.TOTAL_FERTILITY.is_in(text):
        plain = status in (None, Status.ANY) and not v.ALTERED.is_in(text)
        return Total.FERTILITY if plain else Total.OTHER
    if v.AVERAGE.begins(text) or v.NOT_STATED.begins(v.AGE.removed_from(text)):
        return Total.OTHER
    return Total.SUM if v.SUM.begins(text) or v.SUM.ends(text) else None


def _parity(text: str) -> Parity | None:
    if v.NOT_EVER_BORN.is_in(text) or _counts_women_by_answer(text):
        return None
    if v.MEAN_PARITY.is_in(text) or v.PARITY.is_in(text):
        return Parity.MEAN
    return Parity.EVER_BORN if v.CEB.is_in(text) or v.EVER_BORN.is_in(text) else None


def _saying(*topics: Topic) -> "cached_property[bool]":
    """Make the property of a description that says whether its text has any of some topics."""
    return cached_property(lambda self: any(topic.is_in(self.text) for topic in topics))


class Description:
    """What a text says. Each thing is worked out only if it is asked for.

    Attributes
    ----------
    base
        The number of women that a rate is for, if it is said; `per` is then 1.
    measures, measure
        All the measures that it mentions, since a title may name several; and the first of them.
    """

    def __init__(self, text: str) -> None:
        self.text, self.base = text, base_in(text)
        self.per = self.base or 1
        measures = _measures(text, self.base)
        self.measure, self.measures = measures[0], frozenset(measures)
        self.is_neutral = self.measure in (Measure.UNSAID, Measure.VALUE)

    def mentions(self, *measures: Measure) -> bool:
        """Tell whether it mentions any of these measures."""
        return not self.measures.isdisjoint(measures)

    # What the figures are
    of_fertility = _saying(_FERTILITY)
    of_births = _saying(v.BIRTHS, v.COMPOUND_BIRTHS)
    of_children = _saying(v.CHILDREN, v.CEB, v.PARITY)
    of_marriages = _saying(v.MARRIAGES)
    is_annual = _saying(v.ANNUAL, v.AVERAGE)
    status = cached_property(lambda self: status_in(self.text))
    sex = cached_property(lambda self: _sex(self.text))
    total = cached_property(lambda self: _total(self.text, self.status))
    parity = cached_property(lambda self: _parity(self.text))
    years = cached_property(lambda self: years_in(self.text))  # over which events were counted
    period = cached_property(lambda self: period_in(self.text))  # as 2010-2012 covers 3 years

    @cached_property
    def scale(self) -> int:
        """1,000 for counts in thousands."""
        return 1 if self.base else scale_in(self.text)

    @cached_property
    def round_number(self) -> int | None:
        """A number that is mentioned, and could be the base."""
        return (
            round_number_in(self.text) if self.scale == 1 or self.mentions(Measure.RATE) else None
        )

    @cached_property
    def qualifier(self) -> str:
        """Its words besides measure, status and scale, such as "1990" of "births_1990"."""
        rest = _OF_MEASURES.removed_from(without_status(self.text))
        has_a_number = self.base or self.scale > 1
        return v.BASES[1000].removed_from(_OF_SCALES.removed_from(rest)) if has_a_number else rest

    @property
    def whose(self) -> tuple[str, Status]:
        """What births share with their own exposure, as "marital births" do with "wives"."""
        return self.qualifier, self.status or Status.ANY

    @property
    def of_wives(self) -> bool:
        """Whether it speaks of married women."""
        return self.status is Status.MARRIED

    @cached_property
    def sexes_of_children(self) -> set[Sex]:
        """Whether it speaks of girls who are born, of boys, or of both."""
        text = v.PARENTS.removed_from(self.text)
        are_children = self.measure is Measure.EVENTS or self.parity
        girls = v.DAUGHTERS.is_in(text) or (are_children and v.FEMALE.is_in(text))
        boys = v.SONS.is_in(text) or (are_children and v.MEN.is_in(text))
        return {sex for sex, is_named in ((Sex.WOMEN, girls), (Sex.MEN, boys)) if is_named}

    @property
    def sex_of_child(self) -> Sex | None:
        """The sex of the children, if only boys or only girls are counted."""
        return next(iter(self.sexes_of_children)) if len(self.sexes_of_children) == 1 else None

    @property
    def of_daughters(self) -> bool:
        """Whether it counts only daughters."""
        return v.DAUGHTERS.is_in(self.text) and self.sex_of_child is Sex.WOMEN

    @property
    def of_both_sexes_of_child(self) -> bool:
        """Whether it says that boys and girls are both counted."""
        names_all = (v.ASFR | v.ALL_BIRTHS | v.BOTH_SEXES).is_in(self.text)
        is_of_all = names_all and not v.FEMALE.is_in(self.text)
        return is_of_all or len(self.sexes_of_children) == 2

    @cached_property
    def may_be_exposure(self) -> bool:
        """Whether it has a word for a population or a number."""
        return v.POPULATION.is_in(self.text) or v.NUMBER.is_in(_OF_SCALES.removed_from(self.text))

    @cached_property
    def may_be_a_count(self) -> bool:
        """Whether it has a word for a count, or only a scale such as thousands."""
        return (v.COUNT | v.NUMBER).is_in(self.text) or (self.scale > 1 and self.is_neutral)

    @property
    def is_of_figures(self) -> bool:
        """Whether it heads figures of some measure, and so cannot head identifiers."""
        return (self.measure is not Measure.UNSAID or self.may_be_a_count) and not self.is_code

    @property
    def is_a_summary(self) -> bool:
        """Whether it names a total or a measure of all ages, such as a mean age."""
        return self.measure is Measure.SUMMARY or self.total is not None

    @cached_property
    def is_about_a_value(self) -> bool:
        """Whether it heads errors, limits, notes or units."""
        return self.measure is Measure.ERROR or _is_a_note(self.text) or self.is_a_unit

    @property
    def may_be_a_name(self) -> bool:
        """Whether it may name a population, although it reads as an error or a limit.

        One word such as SE may, but not "standard error", "lower CI" or "lower 95%".
        """
        short_words = sum(x.is_in(self.text) for x in (v.INTERVAL, v.LOWER, v.UPPER, v.DEVIATION))
        is_spelt_out = (v.ERROR | v.LIMIT).is_in(self.text) or "95" in self.text
        is_one_word = self.text.isalpha() or (short_words == 1 and not is_spelt_out)
        return self.measure is Measure.ERROR and is_one_word

    # What the cells beneath a heading name
    is_cohort = _saying(v.COHORT)
    is_time = _saying(v.YEAR, v.COHORT)
    is_name = _saying(v.NAME)
    is_code = _saying(v.CODE)
    is_an_identifier = _saying(v.YEAR, v.COHORT, v.NAME, v.CODE)

    @property
    def is_year(self) -> bool:
        """Whether it names a calendar year or a period, and not a cohort."""
        return self.is_time and not self.is_cohort

    @cached_property
    def is_age(self) -> bool:
        """Whether it could head a column of ages."""
        if not v.AGE.is_in(self.text):
            return False
        return not ((v.SPECIFIC | v.AVERAGE).is_in(self.text) or parse_age(self.text))

    @cached_property
    def is_age_reached(self) -> bool:
        """Whether it speaks of the age that is reached during the year."""
        return v.AGE_REACHED.is_in(self.text) and not v.CONVERTED.is_in(self.text)

    @cached_property
    def is_a_unit(self) -> bool:
        """Whether it could head a column that names the unit of each row."""
        if not v.UNIT.is_in(self.text):
            return False
        return not (self.base or self.scale > 1 or _has_unknown_words(self.text))

    @property
    def names_measures(self) -> bool:
        """Whether it could head a column that names the measure of each row."""
        return v.MEASURE.is_in(self.text) or self.is_a_unit


@lru_cache(maxsize=2**16)
def describe(text: str) -> Description:
    """Say what a heading, a label or a title says."""
    return Description(text)
