"""A word that stands among others changes no number, and a file's own texts stay as they are."""

import io

import numpy as np
import pandas as pd
import pytest
from conftest import EXAMPLES, INPUTS, populations
from limits import RATES, followed, said, table

import coale_trussell as ct

PER_THOUSAND = table(ASFR=1000 * RATES).to_csv(index=False)
TOTAL = 5 * RATES.sum()


def tfr_of(text):
    (population,) = populations(io.StringIO(text))
    return population.total


@pytest.mark.parametrize("place", ["title", "note"])
def test_a_number_of_women_that_is_only_mentioned_is_not_the_unit(place):
    line = '"Results of a survey of 10,000 women"\n'
    text = line + PER_THOUSAND if place == "title" else PER_THOUSAND + line
    assert tfr_of(text) == pytest.approx(TOTAL)


def test_a_title_that_says_what_the_figures_are_gives_the_unit():
    assert tfr_of('"Births per 10,000 women"\n' + PER_THOUSAND) == pytest.approx(TOTAL / 10)


def test_a_column_of_unknown_sex_is_not_the_women_whose_parity_is_not_stated():
    census = pd.read_csv(EXAMPLES / "bangladesh-1974.csv")
    with_it = census.assign(**{"Sex unknown": [900, 800, 700, 600, 500, 400, 300]})
    (result,) = followed(ct.pf, with_it)
    assert result.table["tfr"].item() == pytest.approx(7.239, abs=5e-4)


def test_an_empty_class_of_women_who_are_not_stated(cli):
    file = INPUTS / "parities-not-stated-zero.csv"
    run = cli("parities", file, "--m", 0.2, "--format", "csv")
    assert run.csv["tfr"].item() == pytest.approx(7.102, abs=5e-4)


def test_parities_does_not_say_that_it_ignored_the_rates_that_it_uses(cli):
    run = cli("parities", EXAMPLES / "bangladesh-1974.csv", "--m", 0.2, "--format", "csv")
    assert "completeness" in run.csv
    assert "ignored" not in run.err


def test_codes_of_places_are_not_numbers_of_children(cli):
    assert len(cli("pf", INPUTS / "pf-coded-places.csv", "--format", "csv").csv) == 4


def test_boys_and_girls_are_not_daughters():
    result = ct.stable(INPUTS / "boys-and-girls.csv")
    assert result.table["nrr"].item() == pytest.approx(2.194, abs=5e-4)


def test_survivors_at_exact_ages():
    result = ct.stable(INPUTS / "survivors-at-exact-ages.csv", births="all")
    given = pd.read_csv(INPUTS / "survivors-at-exact-ages.csv")
    person_years = 2.5 * (given["lx"] + given["lx"].shift(-1))
    assert result.table["nrr"].item() == pytest.approx((given["ASFR"] * person_years).sum() / 2.05)


def test_a_footnote_mark_on_an_age():
    totals = [x.total for x in populations(INPUTS / "footnote-on-an-age.csv")]
    assert totals == pytest.approx([1.90, 1.88], abs=5e-3)


def test_a_column_like_the_rates_is_no_identifier_in_silence():
    text = (INPUTS / "footnote-on-an-age.csv").read_text().replace("Under 201)", "Teens")
    assert "Teens" in said(ct.read, io.StringIO(text))


@pytest.mark.parametrize("heading", ["pys", "pyears", "PYRS"])
def test_person_years(heading):
    counts = table(births=4000 * RATES, **{heading: 4000})
    assert populations(counts)[0].total == pytest.approx(TOTAL)


@pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")
@pytest.mark.parametrize("name", ["brides-thousands", "brides-and-percent", "age-with-no-brides"])
def test_brides_say_nothing_of_how_many_ever_marry(name):
    (result,) = ct.nuptiality(INPUTS / f"{name}.csv").table.itertuples()
    assert np.isnan(result.C)
    assert 18 < result.mean < 27


def test_the_advice_for_a_table_of_men(cli):
    file = INPUTS / "men-and-single.csv"
    assert cli("nuptiality", file).refused("--exposure-column", "men")
    run = cli("nuptiality", file, "--exposure-column", "men", "--format", "csv")
    assert run.csv["smam_hajnal"].item() == pytest.approx(25.052, abs=5e-4)


@pytest.mark.parametrize("before", [[], ["Kenya"]], ids=["first", "second"])
@pytest.mark.parametrize("is_long", [False, True], ids=["wide", "long"])
def test_identifiers_stay_as_they_were_written_in_a_large_file(tmp_path, is_long, before):
    codes = [*map(str, range(10_000, 25_000)), "02993", "2993", "1.10", "1.1", "1e3"]
    frame = pd.DataFrame([RATES] * len(codes), pd.Index(codes, name="code"), table()["age"])
    for country in before:
        frame = pd.concat({country: frame}, names=["country"])
    (frame.stack().rename("asfr") if is_long else frame).to_csv(tmp_path / "large.csv")
    assert (tmp_path / "large.csv").stat().st_size > 512 * 1024
    assert ct.read(tmp_path / "large.csv")["code"].unique().tolist() == codes


def test_the_first_part_of_a_compound_may_be_a_stray_word():
    women = table(**{"0": 50, "1": 30, "2": 20})
    assert "Totgeborene" in said(ct.mean_parities, women.assign(Totgeborene=1))
    assert said(ct.mean_parities, women.assign(Lebendgeborene=9)) == ""


def test_a_total_that_the_classes_do_not_need_is_ignored():
    women = table(Women=100, **{"0": 50, "1": 30, "2": 20, "Population of both sexes": 199})
    assert ct.mean_parities(women).table["parity"].tolist() == pytest.approx([0.7] * 7)


@pytest.mark.parametrize("places", [1, 300, 9000])
def test_points_between_thousands_are_read_alike_in_a_file_of_any_length(tmp_path, places):
    rows = [
        f"Ort {place};{age};{round(rate * 2000)};2.000"
        for place in range(places)
        for age, rate in zip(
            range(15, 50, 5), [0.02, 0.1, 0.12, 0.08, 0.04, 0.01, 0.001], strict=True
        )
    ]
    (tmp_path / "counts.csv").write_text("\n".join(["Ort;Alter;Geburten;Frauen", *rows]))
    assert set(ct.read(tmp_path / "counts.csv", decimal=",")["exposure"]) == {2000}
