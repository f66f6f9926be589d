"""A word alone neither drops figures nor changes them in silence."""

import io
import shlex

import numpy as np
import pytest
from conftest import INPUTS, populations
from limits import RATES, followed, said, table

import coale_trussell as ct

TFR = 5 * RATES.sum()
WOMEN = np.array([9000, 8000, 7000, 6000, 5000, 4500, 4000])
BIRTHS = RATES * WOMEN
pytestmark = pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")


def totals(data, **options):
    return [x.total for x in populations(data, **options)]


@pytest.mark.parametrize(
    ("columns", "factors"),
    [
        ({"rate": 1, "SE": 0.49}, [1]),
        ({"rate": 1, "lower": 0.9, "upper": 1.1}, [1]),
        ({"rate": 1, "ci_low": 0.9, "ci_high": 1.1}, [1]),
        ({"Kenya": 1, "Kenya lower": 0.9, "Peru": 0.5, "Peru SE": 0.2}, [1, 0.5]),
        ({"Kenya": 1, "lower 95%": 0.9, "upper bound": 1.1}, [1]),
        ({"Kenya": 1, "SE": 0.14}, [1]),
        ({"Kenya": 1, "SE": 0.51}, [1, 0.51]),
        ({"Crude": 1, "Adjusted": 1.2}, [1, 1.2]),
        ({"rate": 1, "GRR": 5}, [1]),
        ({"fx": 1, "mx": 0.49}, [1]),
        ({"fx": 1, "lo": 0.9, "hi": 1.1}, [1]),
        ({"val": 1, "upper": 1.1, "lower": 0.9}, [1]),
        ({"est": 1, "lower": 0.9, "upper": 1.1}, [1]),
        ({"PER": 1, "SD": 1.3}, [1, 1.3]),
        ({"bol": 1, "chl": 0.5, "per": 0.7}, [1, 0.5, 0.7]),
        (dict(zip("abcdef", [1, 0.9, 0.8, 0.7, 0.6, 0.5], strict=True)), np.arange(10, 4, -1) / 10),
        ({"Kenya": 1, "Alder": 0.5, "Peru": 0.7}, [1, 0.5, 0.7]),
        ({"SE": 1}, [1]),
        ({"ASFR": 1, "ASFR urban": 0.8}, [1, 0.8]),
        ({"rate_total": 1, "rate_urban": 0.8}, [1, 0.8]),
    ],
)
def test_an_error_or_a_population(columns, factors):
    data = table(**{name: factor * RATES for name, factor in columns.items()})
    assert totals(data) == pytest.approx(TFR * np.array(factors))
    assert said(ct.read, data) == ""


@pytest.mark.parametrize(
    ("columns", "sure"),
    [
        ({"rate": 1, "SE": 0.51}, [1]),
        ({"Kenya": 1, "lower": 0.9, "upper": 1.1}, [1]),
        ({"Kenya": 1, "SE": 0.15}, [1]),
        ({"f": 1, "l": 0.9, "u": 1.1}, [1]),
        ({"Kenya": 1, "Error": 0.5, "Peru": 0.7}, [1, 0.7]),
        ({"asfr_hkg": 1, "asfr_mac": 0.25}, [1]),
        ({"rate": 1, "Seoul": 0.1}, [1]),
        ({"Miscarriage rate": 0.2, "Fertility rate": 1}, [1]),
        ({"Taux de fécondité": 1, "Taux d'avortement": 0.3}, [1]),
        ({"ASFR": 1, "Unwanted fertility rate": 0.2}, [1]),
    ],
)
def test_a_column_that_could_be_either_is_asked_about(columns, sure):
    data = table(**{name: factor * RATES for name, factor in columns.items()})
    without, with_them, _ = followed(totals, data)
    assert without == pytest.approx(TFR * np.array(sure))
    assert with_them == pytest.approx([TFR * x for name, x in columns.items() if name != "l"])


@pytest.mark.parametrize(
    "other", ["Multiple births", "Births at home", "Geburten im Ausland", "Female births"]
)
def test_a_part_of_the_births_is_no_population(other):
    assert totals(table(Women=WOMEN, **{other: BIRTHS / 2}, Births=BIRTHS)) == pytest.approx([TFR])


def test_where_the_measures_are_rows():
    data = table(asfr_SE=RATES, asfr_NO=0.9 * RATES, asfr_DK=0.8 * RATES).melt("age")
    assert totals(data) == pytest.approx(TFR * np.array([1, 0.9, 0.8]))


def test_figures_that_rise_with_age_are_no_population():
    data = table(
        hedelmällisyys=RATES, kuolleisuus=[0.002, 0.003, 0.003, 0.004, 0.006, 0.005, 0.009]
    )
    assert totals(data) == pytest.approx([TFR])


def test_the_advice_about_pairs_leads_to_each_ones_own_women(cli):
    columns = {"births A": BIRTHS, "births B": BIRTHS / 4, "women 2": WOMEN / 2, "women 1": WOMEN}
    text = table(**columns).to_csv(index=False)
    assert cli("read", "-", stdin=text).refused("the women of each, in the same order")
    stated = "--births-column", "births A,births B", "--exposure-column", "women 1,women 2"
    run = cli("read", "-", *stated, "--format", "csv", stdin=text)
    assert run.csv["rate"].tolist() == pytest.approx([*RATES, *RATES / 2])
    layout = shlex.split(run.err.partition("layout: ")[2])
    assert cli("read", "-", *layout, "--format", "csv", stdin=text).out == run.out


def test_one_places_women_are_not_given_to_the_other(cli):
    urban = "--exposure-column", "Mid-year population, Urban"
    assert cli("read", INPUTS / "two-places.csv", *urban).refused("has women of its own")
    run = cli("read", INPUTS / "two-places.csv", *urban, "--births-column", 2, "--format", "csv")
    assert 5 * run.csv["rate"].sum() == pytest.approx(2.4995, abs=5e-4)


def test_births_whose_own_women_are_lacking_or_seem_to_be_a_limit():
    columns = {"Middle births recorded": BIRTHS, "Upper births recorded": BIRTHS / 4}
    columns["Middle women"] = WOMEN
    assert followed(totals, table(**columns))[0] == pytest.approx([TFR])
    data = table(**columns, **{"Upper women": WOMEN / 2})
    assert (totals(data), said(ct.read, data)) == (pytest.approx([TFR, TFR / 2]), "")


def test_birth_orders_share_their_women():
    data = table(births_1=BIRTHS / 4, births_2=BIRTHS / 5, women=WOMEN, men=WOMEN * 2)
    assert (totals(data), said(ct.read, data)) == (pytest.approx([TFR / 4, TFR / 5]), "")


def test_a_rate_is_yearly_unless_it_could_be_of_the_years_that_it_names():
    def rates(level):
        return table(**{"Births per 1,000 women in the last three years": 1000.2 * level * RATES})

    assert totals(rates(0.5)) == pytest.approx([0.5 * TFR], rel=1e-3)
    assert np.ravel(followed(totals, rates(1))) == pytest.approx([TFR / 3, TFR], rel=1e-3)
    assert totals(rates(3), years=3) == pytest.approx([TFR], rel=1e-3)


@pytest.mark.parametrize(
    ("heading", "options", "warning"),
    [
        ("2010;2011", {}, "or numbers of births"),
        ("Taux 2010;Taux 2011", {}, ""),
        ("2010;2011", {"decimal": ","}, ""),
    ],
)
def test_three_digits_after_every_comma(heading, options, warning):
    rows = (f"{15 + 5 * i};{1000 * x:.0f},611;{900 * x:.0f},204\n" for i, x in enumerate(RATES))
    message = said(ct.read, io.StringIO(f"age;{heading}\n" + "".join(rows)), **options)
    assert warning in message if warning else message == ""


@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize(("heading", "is_warned_of"), [("", True), ("age", False)])
def test_the_numbers_of_rows_are_not_ages_in_silence(first, heading, is_warned_of):
    rates = np.pad(3 * ct.rates(14, 0.6, 1), (12, 30))
    text = f"{heading},rate\n" + "".join(f"{i},{x:.5f}\n" for i, x in enumerate(rates, first))
    assert ("may only count the rows" in said(ct.read, io.StringIO(text))) == is_warned_of


def test_a_gap_among_ages_that_have_no_exposure():
    assert totals(INPUTS / "gap-where-no-exposure.txt") == pytest.approx([1.7255] * 2)


def test_a_total_confirms_the_unit_of_marital_rates_too():
    assert said(ct.marital, INPUTS / "total-read-vs-marital.csv") == ""


def test_another_rate_after_the_ages_identifies_nothing():
    assert list(ct.read(INPUTS / "other-rate-after-ages.csv")) == ["year", "age", "rate"]


@pytest.mark.parametrize("name", ["mac", "CBR"])
def test_births_whose_name_reads_as_a_summary_are_not_left_out_in_silence(name):
    births, women = f"Births {name}", f"Women {name}"
    data = {"age": range(15, 50, 5), "Births hkg": BIRTHS, "Women hkg": WOMEN}
    data |= {births: RATES * 1000, women: 2000 + np.arange(7) / 1e6}
    assert totals(data) == pytest.approx([TFR, TFR / 2])
    assert followed(totals, data | {women: [2000] * 7}) == [pytest.approx([TFR])]
