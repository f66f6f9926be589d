"""Whatever a file says about the level is used, or the file is refused with both totals."""

import io

import numpy as np
import pandas as pd
import pytest
from conftest import INPUTS, populations
from limits import RATES, followed, said, table

import coale_trussell as ct

RATES = RATES / 2
TFR = 5 * RATES.sum()  # 2.725
WOMEN = np.array([9000, 8000, 7000, 6000, 5000, 4500, 4000])
BIRTHS = RATES * WOMEN
pytestmark = pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")


def totals(data, **options):
    return [x.total for x in populations(data, **options)]


def text(births="Births", women="Women", title="", note="", **more):
    body = table(**more, **{births: BIRTHS, women: WOMEN}).to_csv(index=False)
    return io.StringIO(f"{title}\n{body}\n{note}")


@pytest.mark.parametrize(
    ("where", "years"),
    [
        ({"title": "Births registered in 2019-2021"}, 3),
        ({"title": "Naissances de 2018 à 2021"}, 4),
        ({"title": "Nacimientos del trienio"}, 3),
        ({"note": "Note: the births are those of 2019 and 2020."}, 2),
        ({"note": "Note: births in the five years before the census."}, 5),
        ({"Period": "2019-2021"}, 3),
        ({"From year": 2019, "To year": 2021}, 3),
        ({"Years": 3}, 3),
        ({"women": "Exposure", "note": "Note: exposure is in woman-months."}, 1 / 12),
        ({"Quarter": "2021 Q3"}, 0.25),
        ({"births": "Births 2019/2021"}, 3),
        ({"births": "Births 2010-2012", "women": "Women 2010-2012"}, 3),
        ({"births": "Births Jan-Jun 2023"}, 0.5),
        ({"births": "Geburten Januar bis März"}, 0.25),
        ({"births": "Births July 2019 to June 2021"}, 2),
        ({"births": "Births 1-36 months before survey"}, 3),
        ({"women": "Exposure, total months"}, 1 / 12),
    ],
    ids=str,
)
def test_a_span_that_is_only_suggested_gets_both_totals(where, years):
    message = said(ct.read, text(**where))
    assert all(f"total fertility is then {x:.3g}" in message for x in (TFR, TFR / years))
    if years > 1 / 12:  # as months, these women would have too many births
        assert np.ravel(followed(totals, text(**where))) == pytest.approx([TFR / years, TFR])


@pytest.mark.parametrize(
    "where",
    [
        {"births": "Births 2009/10"},
        {"births": "Births 2009/2010"},
        {"births": "Births July 2019 to June 2020"},
        {"births": "Births, January-December"},
        {"births": "Births 0-11 months before the census"},
        {"births": "Marital and non-marital births"},
        {"births": "Births to females"},
        {"title": "Births and female population, 2010-2019", "Year": 2015},
        {"title": "Average annual births, 2019-2021"},
        {"title": "Births to women and girls, 2020-03-01"},
        {"Period": "2019-2021", "women": "Woman-years"},
    ],
    ids=str,
)
def test_births_of_one_year_get_no_warning(where):
    assert said(ct.read, text(**where)) == ""
    assert totals(text(**where)) == pytest.approx([TFR])


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("woman-months.csv", [3.835]),
        ("births-by-sex.csv", [3.835]),
        ("repeated-headings.csv", [3.835, 5.175]),
        ("over-44.csv", [3.25]),
        ("lo-hi.csv", [3.25]),
        ("shares-called-fertility.csv", [1]),
        ("gap-after-44.txt", [1.39867]),
    ],
)
def test_small_inputs(name, expected):
    assert totals(INPUTS / name) == pytest.approx(expected, abs=5e-4)
    assert said(ct.read, INPUTS / name) == ""


@pytest.mark.parametrize(
    ("data", "each"),
    [
        (INPUTS / "pooled-years.csv", [2.565, 7.695]),
        (INPUTS / "daughters.csv", [1.17]),
        (table(ASFR=RATES / RATES.sum()), [1, 5]),
        (table(value=1000 * RATES / RATES.sum()), [1, 5]),
        (
            table(**{"Births per 1,000 women over three years": RATES * 11_500 / TFR}),
            [11.5 / 3, 11.5],
        ),
    ],
)
def test_small_inputs_with_several_readings(data, each):
    assert np.ravel(followed(totals, data)) == pytest.approx(each, abs=5e-4)


@pytest.mark.parametrize(
    ("boys", "girls"),
    [
        ("Male births", "Female births"),
        ("Naissances garçons", "Naissances filles"),
        ("Geburten männlich", "Geburten weiblich"),
        ("Nacimientos hombres", "Nacimientos mujeres"),
        ("Boys born", "Girls born"),
    ],
)
def test_boys_and_girls_are_added_up(boys, girls):
    data = table(Women=WOMEN, **{boys: 0.51 * BIRTHS, girls: 0.49 * BIRTHS})
    assert said(ct.read, data) == ""
    assert ct.read(data)["births"].tolist() == pytest.approx(BIRTHS)
    assert totals(data, births_column=[boys, girls]) == pytest.approx([TFR])
    assert totals(data, births_column=boys) == pytest.approx([0.51 * TFR])
    assert totals(data.assign(**{"Births, sex not stated": BIRTHS / 10})) == pytest.approx(
        [1.1 * TFR]
    )


def test_children_ever_born_are_added_up_too():
    assert ct.pf(INPUTS / "births-by-sex.csv").table["tfr"].item() == pytest.approx(3.567, abs=5e-4)


def test_one_sex_in_a_note_or_in_the_parities():
    assert "only daughters" in said(ct.read, text(note="Note: daughters only."))
    born = {"Daughters ever born": np.round(WOMEN * RATES.cumsum() * 2.5)}
    assert "one sex only" in said(ct.pf, table(women=WOMEN, births=BIRTHS, **born))


def test_births_by_age_of_father_are_not_added():
    data = table(women=WOMEN, births_female=BIRTHS, births_male=np.roll(BIRTHS, 1))
    assert followed(totals, data)[0] == pytest.approx([TFR, 5 * (np.roll(BIRTHS, 1) / WOMEN).sum()])


def test_a_column_of_the_childs_sex_is_refused():
    each = [table(sex=sex, births=BIRTHS / 2, women=WOMEN) for sex in ("Male", "Female")]
    assert "is not total fertility" in said(ct.read, pd.concat(each))


def test_a_second_column_of_women_under_the_same_heading():
    data = table(women=WOMEN, births=BIRTHS, other=WOMEN).rename(columns={"other": "women"})
    assert said(ct.read, data) == ""
    data.iloc[:, 3] = WOMEN // 2
    assert np.ravel(followed(totals, data)) == pytest.approx([TFR, 2 * TFR])


@pytest.mark.parametrize("label", [">44", "> 44", "over 44", "more than 44", "más de 44", ">45"])
def test_an_open_group_that_names_the_age_before_it(label):
    data = table(rate=RATES).replace("45-49", label)
    assert totals(data) == pytest.approx([TFR])


@pytest.mark.parametrize(
    ("label", "rate", "is_covered"),
    [("15-17", 0.02, True), ("15-17", 0.1, False), ("44", 0.01, False), ("40-49", 0.025, True),
     ("40-49", 0.05, True), ("40-49", 0.08, False), ("15-49", 2.7, True)],
)  # fmt: skip
def test_a_row_is_said_to_be_covered_only_if_it_is(cli, label, rate, is_covered):
    run = cli("read", "-", stdin=table(rate=RATES).to_csv(index=False) + f"{label},{rate}\n")
    assert ("other groups cover" in run.err) == is_covered
    assert ("does not agree with them" in run.err) != is_covered


@pytest.mark.parametrize("heading", ["Total fertility rate", "TFR 2020", "ISF", "total_fertility"])
def test_total_fertility_beside_parameters_in_any_spelling(heading):
    given = {"a0": [13], "k": [0.5], "m": [1], heading: [2.8]}
    assert ct.schedules(given)["tfr"].item() == pytest.approx(2.8)


def test_a_column_that_may_be_total_fertility(cli):
    given = {"a0": [13], "k": [0.5], "m": [1], "hedelmällisyys": [2.8]}
    assert "could be tfr" in said(ct.schedules, given)
    run = cli("lookup", INPUTS / "tfr-spelt-out.csv", "--format", "csv")
    assert run.csv["tfr"].tolist() == pytest.approx([2.8])


@pytest.mark.parametrize(
    ("title", "heading", "periods"),
    [
        ("", "Births per 1000 women per month", 12),
        ("", "Births per 1000 woman-months", 12),
        ("", "Taux mensuel de fécondité pour 1000", 12),
        ("", "Quarterly ASFR per 1000", 4),
        ("Monthly fertility rates\n", "ASFR per 1000", 12),
    ],
)
def test_rates_of_part_of_a_year_are_asked_about(title, heading, periods):
    yearly = dict(zip(range(15, 50, 5), [52, 192, 188, 120, 64, 22, 6], strict=True))
    rows = "".join(f"{age},{rate / periods:.6f}\n" for age, rate in yearly.items())
    table = f"{title}Age,{heading}\n{rows}"
    with pytest.raises(ct.InputError, match="may not be those of one year") as refusal:
        ct.summarize(io.StringIO(table))
    options = refusal.value.ways_forward[0].options
    assert ct.summarize(io.StringIO(table), **options)["tfr"].item() == pytest.approx(3.22)
