"""One description of each heading, label or title, which the rest of the reader consults."""

import re
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache, reduce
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


_NEUTRAL = (Measure.UNSAID, Measure.VALUE)


class Sex(Enum):
    WOMEN = auto()
    MEN = auto()
    BOTH = auto()


class Total(Enum):
    """A row or a column that stands among the ages, and is of none of them."""

    FERTILITY = auto()
    SUM = auto()
    OTHER = auto()  # a mean, an unknown age, or total fertility of some other kind


class Parity(Enum):
    MEAN = auto()
    EVER_BORN = auto()  # either in all or per woman


@dataclass(frozen=True)
class Description:
    """What a text says. `measures` has all that it mentions, since a title may name several."""

    text: str
    measure: Measure
    measures: frozenset[Measure]
    status: Status | None
    sex: Sex | None
    total: Total | None

    # The size of the figures
    base: int | None  # the number of women that a rate is for
    round_number: int | None  # that is mentioned, and could be that base
    scale: int  # 1,000 for counts in thousands
    years: float | None  # over which the events were counted
    period: float | None  # the years that its dates cover, such as 3 for 2010-2012
    is_annual: bool

    # More of what the figures are
    is_about_a_value: bool
    may_be_a_name: bool  # although it reads as an error or a limit, as SE and Lower do
    sides: tuple[int, ...]  # on which a limit may lie: -1 below its figure, and 1 above
    may_be_exposure: bool
    may_be_a_count: bool
    of_fertility: bool
    of_births: bool
    of_children: bool
    of_marriages: bool
    of_daughters: bool
    sex_of_child: Sex | None  # if only boys or only girls are counted
    of_both_sexes_of_child: bool
    is_of_a_life_table: bool
    parity: Parity | None

    # What the cells beneath a heading name
    is_age: bool
    is_age_reached: bool
    is_year: bool
    is_cohort: bool
    is_name: bool
    is_code: bool
    names_measures: bool
    is_a_unit: bool

    # Rows that are not data
    is_a_remark: bool

    qualifier: str  # its words besides measure, status and scale, such as "1990" of "births_1990"

    def mentions(self, *measures: Measure) -> bool:
        return not self.measures.isdisjoint(measures)

    @property
    def is_neutral(self) -> bool:
        """Whether it leaves open what the figures are."""
        return self.measure in _NEUTRAL

    @property
    def is_of_figures(self) -> bool:
        """Whether it heads figures of some measure, and so cannot head identifiers."""
        return (self.measure is not Measure.UNSAID or self.may_be_a_count) and not self.is_code

    @property
    def per(self) -> int:
        """The number of women that the figures are for."""
        return self.base or 1

    @property
    def of_wives(self) -> bool:
        return self.status is Status.MARRIED

    @property
    def whose(self) -> tuple[str, Status]:
        """What births share with their own exposure, as "marital births" do with "wives"."""
        return self.qualifier, self.status or Status.ANY

    @property
    def is_time(self) -> bool:
        return self.is_year or self.is_cohort

    @property
    def is_an_identifier(self) -> bool:
        return self.is_time or self.is_name or self.is_code

    @property
    def is_a_summary(self) -> bool:
        return self.measure is Measure.SUMMARY or self.total is not None


_WOMEN = v.WOMEN | v.FEMALE | v.WIVES
_NO_ANSWER = v.NOT_STATED | v.NO_ANSWER
_FERTILITY = v.FERTILITY | v.ASFR
_BOUND = v.LOWER | v.UPPER | v.LIMIT
_SIDES = {v.LOWER: (-1,), v.UPPER: (1,), v.DEVIATION: ()}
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


def _may_be_a_name(text: str) -> bool:
    """Tell whether a text may be the name of a population.

    One word may be, but not "standard error", "lower CI" or "lower 95%".
    """
    short_words = sum(topic.is_in(text) for topic in (v.INTERVAL, *_SIDES))
    is_spelt_out = v.ERROR.is_in(text) or v.LIMIT.is_in(text) or "95" in text
    return text.isalpha() or (short_words == 1 and not is_spelt_out)


def _sex(text: str) -> Sex | None:
    text = v.HEAD_OF_HOUSEHOLD.removed_from(text)
    if _WOMEN.is_in(text):
        return Sex.BOTH if v.MEN.is_in(text) else Sex.WOMEN
    if v.MEN.is_in(text) or (v.MAN.is_in(text) and not _has_unknown_words(text)):
        return Sex.MEN
    return Sex.BOTH if v.BOTH_SEXES.is_in(text) else None


def _sexes_of_children(text: str, counts_children: bool) -> set[Sex]:
    """Find whether a text speaks of girls who are born, of boys, or of both."""
    text = v.PARENTS.removed_from(text)
    girls = v.DAUGHTERS.is_in(text) or (counts_children and v.FEMALE.is_in(text))
    boys = v.SONS.is_in(text) or (counts_children and v.MEN.is_in(text))
    return {sex for sex, is_named in ((Sex.WOMEN, girls), (Sex.MEN, boys)) if is_named}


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


def _qualifier(text: str, has_a_number: bool) -> str:
    rest = _OF_MEASURES.removed_from(without_status(text))
    return v.BASES[1000].removed_from(_OF_SCALES.removed_from(rest)) if has_a_number else rest


@lru_cache(maxsize=2**16)
def describe(text: str) -> Description:
    """Say what a heading, a label or a title says."""

    def says(*topics: Topic) -> bool:
        return any(topic.is_in(text) for topic in topics)

    base = base_in(text)
    scale = 1 if base else scale_in(text)
    measures = _measures(text, base)
    status = status_in(text)
    is_a_unit = says(v.UNIT) and not (base or scale > 1 or _has_unknown_words(text))
    sexes = _sexes_of_children(text, measures[0] is Measure.EVENTS or bool(_parity(text)))
    return Description(
        text=text,
        measure=measures[0],
        measures=frozenset(measures),
        status=status,
        sex=_sex(text),
        total=_total(text, status),
        base=base,
        round_number=round_number_in(text) if scale == 1 or Measure.RATE in measures else None,
        scale=scale,
        years=years_in(text),
        period=period_in(text),
        is_annual=says(v.ANNUAL, v.AVERAGE),
        is_about_a_value=measures[0] is Measure.ERROR or _is_a_note(text) or is_a_unit,
        may_be_a_name=measures[0] is Measure.ERROR and _may_be_a_name(text),
        sides=next((sides for topic, sides in _SIDES.items() if says(topic)), (-1, 1)),
        may_be_exposure=says(v.POPULATION) or v.NUMBER.is_in(_OF_SCALES.removed_from(text)),
        may_be_a_count=says(v.COUNT, v.NUMBER) or (scale > 1 and measures[0] in _NEUTRAL),
        of_fertility=says(_FERTILITY),
        of_births=says(v.BIRTHS, v.COMPOUND_BIRTHS),
        of_children=says(v.CHILDREN, v.CEB, v.PARITY),
        of_marriages=says(v.MARRIAGES),
        of_daughters=says(v.DAUGHTERS) and sexes == {Sex.WOMEN},
        sex_of_child=next(iter(sexes)) if len(sexes) == 1 else None,
        of_both_sexes_of_child=len(sexes) == 2
        or (says(v.ASFR, v.ALL_BIRTHS, v.BOTH_SEXES) and not says(v.FEMALE)),
        is_of_a_life_table=says(v.YEARS_LIVED, v.MATERNITY),
        parity=_parity(text),
        is_age=says(v.AGE) and not says(v.SPECIFIC, v.AVERAGE) and not parse_age(text),
        is_age_reached=says(v.AGE_REACHED) and not says(v.CONVERTED),
        is_year=says(v.YEAR) and not says(v.COHORT),
        is_cohort=says(v.COHORT),
        is_name=says(v.NAME),
        is_code=says(v.CODE),
        names_measures=says(v.MEASURE) or is_a_unit,
        is_a_unit=is_a_unit,
        is_a_remark=v.NOTE.begins(text) or v.SOURCE.begins(text),
        qualifier=_qualifier(text, has_a_number=bool(base) or scale > 1),
    )
