"""The description of a heading, and the vocabulary that it comes from."""

import itertools
import unicodedata

import pytest

from coale_trussell.messages.advice import in_callers_terms
from coale_trussell.reading.words import vocabulary
from coale_trussell.reading.words.description import Measure, Sex, Total, describe
from coale_trussell.reading.words.marital_status import Status
from coale_trussell.reading.words.topics import Topic, words

TOPICS = {
    f"{name} {key}".strip(): topic
    for name, value in vars(vocabulary).items()
    if name.isupper()
    for key, topic in (value.items() if isinstance(value, dict) else [("", value)])
    if isinstance(topic, Topic)
}


def test_every_phrase_can_match_however_its_accents_are_stored():
    for name, topic in TOPICS.items():
        for phrase in topic.phrases:
            text = phrase.lstrip("=").replace("*", "")
            assert words(text) == text != "", name
            assert topic.is_in(unicodedata.normalize("NFD", text.title())), (name, phrase)
    assert len(TOPICS) > 70


def test_no_list_repeats_another():
    for name, topic in TOPICS.items():
        assert len(set(topic.phrases)) == len(topic.phrases), name
    for (name, one), (other_name, other) in itertools.permutations(TOPICS.items(), 2):
        shared = set(one.phrases) & set(other.phrases)
        assert len(shared) < max(3, len(one.phrases) / 2), (name, other_name)


STATUSES = {
    Status.NEVER_MARRIED: "Single (never married)|Not yet married|not ever married|Jamais mariées",
    Status.MARRIED: "Married (and not separated)|ASMFR 1950|rate of wives|Births in wedlock|"
    "Living with partner|Not married, living with a partner|Mujeres casadas|в браке",
    Status.NOT_MARRIED: "Not married|non-marital rate|Nonmarital births|Unmarried|un-married|"
    "% not currently married or in union|Neither married nor in union|Births out of wedlock|"
    "Not married and not living common law|Single, widowed or divorced|ASFR of unmarried women|"
    "Illegitimate births|non mariées|No casadas|não casadas|unverheiratet|nichteheliche Geburten|"
    "nicht verheiratet|незамужние|не в браке|внебрачные|ongehuwd|non coniugate|notmarried",
    Status.FORMERLY_MARRIED: "Widowed and not remarried|No longer married|widowed and now single",
    Status.EVER_MARRIED: "ever_married|Not single|No solteras",
    Status.ANY: "Rate regardless of marital status|All women|ASFR",
    None: "Marital status|Rate by marital status|Nevers|L'Union|European Union|Single years of age",
}


@pytest.mark.parametrize("status", STATUSES)
def test_marital_status_and_its_negation(status):
    assert [text for text in STATUSES[status].split("|") if describe(text).status != status] == []


@pytest.mark.parametrize(
    ("text", "base", "scale"),
    [
        ("Births (thousands)", None, 1000),
        ("Women ('000)", None, 1000),
        ("women_000s", None, 1000),
        ("Population (x 1 000)", None, 1000),
        ("Exposure (1000 person-years)", None, 1000),
        ("Frauen in 1000", None, 1000),
        ("Женщины, тыс.", None, 1000),
        ("女性人口(千人)", None, 1000),
        ("Women, millions", None, 1_000_000),
        ("Births per thousand women", 1000, 1),
        ("Births/1,000", 1000, 1),
        ("Rate per '000", 1000, 1),
        ("Nati x 1000 donne", 1000, 1),
        ("ASFR x 10000", 10_000, 1),
        ("Births per million", 1_000_000, 1),
        ("Births in towns of 10,000", None, 1),
        ("Women in 1000 villages", None, 1),
        ("births_2000", None, 1),
    ],
)
def test_base_and_scale(text, base, scale):
    assert (describe(text).base, describe(text).scale) == (base, scale)


def test_whole_phrases():
    sexes = [describe(x).sex for x in ("Isle of Man", "Man", "Men and women", "Female population")]
    assert sexes == [None, Sex.MEN, Sex.BOTH, Sex.WOMEN]
    for text in ("SE/ASFR", "Standard error of rate", "asfr_lower", "fx_hat_upper", "95% CI"):
        assert describe(text).measure is Measure.ERROR
    for text in ("Lower Saxony", "Upper West", "Administrative unit", "Rate (note 2)"):
        assert not describe(text).is_about_a_value
    assert describe("Year of birth").measure is Measure.UNSAID
    totals = [describe(x).total for x in ("TFR", "Marital TFR", "Women, total", "Totnes")]
    assert totals == [Total.FERTILITY, Total.OTHER, Total.SUM, None]
    assert describe("आयु").is_age


@pytest.mark.parametrize(("word", "years"), [("two", 2), ("trois", 3), ("cuatro", 4), ("fünf", 5)])
def test_number_words(word, years):
    assert describe(f"births in {word} years").years == years


def test_advice_leaves_quoted_text_alone():
    message = "the file's 'see --per 100 and `fit`' isn't \"a --unit's\"; give --per 100 to `fit`"
    assert in_callers_terms(message) == message.replace("--per 100 to `fit`", "per=100 to ct.fit")
    assert in_callers_terms("--value-column '--top' or --range 4:10") == (
        "value_column='--top' or range='4:10'"
    )
