"""A file has one reading, or is refused with options that work as they are printed.

Every table here is made from rates whose total is TFR, so the right answer is known beforehand.
"""

import io
import pickle
import shlex
import zipfile

import numpy as np
import pandas as pd
import pytest
from conftest import outside
from limits import followed, said, table

import coale_trussell as ct

RATES = np.array([0.04, 0.13, 0.16, 0.11, 0.05, 0.01, 0.002])
TFR = 5 * RATES.sum()
WOMEN = np.array([9000, 8000, 7000, 6000, 5000, 4500, 4000])
BIRTHS = (RATES * WOMEN).round().astype(int)
CLASSES = {"0": 60, "1": 25, "2": 10, "3": 5}


def text_of(title="", **columns):
    return title + table(**columns).to_csv(index=False)


def total_of(frame):
    return 5 * frame["rate"].sum()


@pytest.mark.parametrize(
    "text",
    [
        text_of(**{"Nascite 2016-2018": 3 * BIRTHS, "Donne": WOMEN}),
        text_of("Geburten Januar bis Juni\n", Geburten=BIRTHS / 2, Frauen=WOMEN),
        text_of(**{"Births to O'Neil's #1 clan": BIRTHS, "Women": WOMEN}),
        text_of(**{"-Births, $HOME": BIRTHS, "Women": WOMEN}),
        text_of("Nati dal 2018 al 2020\n", Nati=3 * BIRTHS, Donne=WOMEN),
        text_of("2018〜2020年\n", 出生数=3 * BIRTHS, 女子人口=WOMEN),
        text_of("Births of 2019-2021\n", Year=2020, Births=3 * BIRTHS, Women=WOMEN),
        text_of(Births=BIRTHS, Naiset=WOMEN),
        text_of(porody=(1000 * RATES).round().astype(int)),
        text_of(rate=RATES * 3) + f"TFR,{TFR}\n",
        text_of(**{"Pop 1": WOMEN, "Pop 2": 2 * WOMEN, "Births": BIRTHS}),
        text_of(**{"2001": RATES, "Change (%)": 100 * RATES, "2002": 0 * RATES}),
    ],
)
def test_the_first_way_forward_gives_the_truth_at_the_prompt_and_in_python(cli, text):
    refusal = cli("read", "-", stdin=text)
    assert refusal.refused()
    run = cli("read", "-", *refusal.ways_forward[0], "--format", "csv", stdin=text)
    assert (run.status, total_of(run.csv)) == (0, pytest.approx(TFR))
    assert total_of(followed(ct.read, io.StringIO(text))[0]) == pytest.approx(TFR)


@pytest.mark.filterwarnings("ignore:.*as high as 10:coale_trussell.ModelWarning")
@pytest.mark.parametrize("tfr", [5, 10])
def test_our_own_rates_are_read_back_whatever_their_total(cli, tfr):
    saved = cli("read", "-", "--tfr", tfr, "--format", "csv", stdin=text_of(rate=RATES)).out
    assert total_of(ct.read(io.StringIO(saved))) == pytest.approx(tfr)


def test_the_layout_repeats_that_the_births_are_of_one_year(cli):
    text = text_of(**{"Births 2010-2012": BIRTHS, "Women": WOMEN})
    run = cli("read", "-", "--years", 1, stdin=text)
    assert (
        cli("read", "-", *shlex.split(run.err.partition("layout: ")[2]), stdin=text).out == run.out
    )


def test_a_refusal_keeps_its_ways_forward_between_processes():
    with pytest.raises(ct.InputError) as refusal:
        ct.read(table(**{"Births 2010-2012": BIRTHS, "Women": WOMEN}))
    copy = pickle.loads(pickle.dumps(refusal.value))
    assert [way.options for way in copy.ways_forward] == [{"years": 3}, {"years": 1}]
    assert str(copy) == str(refusal.value)


def test_a_way_forward_for_a_second_file_names_the_option_of_that_file():
    lone = table(**{"Women of the clan": WOMEN, "Sheep": 3 * WOMEN})
    with pytest.raises(ct.InputError) as refusal:
        ct.read(table(Births=BIRTHS), exposure_file=lone)
    options = refusal.value.ways_forward[0].options
    assert options == {"exposure_column": "Women of the clan"}
    found = ct.read(table(Births=BIRTHS), exposure_file=lone, **options)
    assert total_of(found) == pytest.approx(TFR)


@pytest.mark.parametrize(
    ("births", "women"),
    [("Родившиеся", "Женщины"), ("出生数", "女子人口"), ("Nascite", "Popolazione femminile")],
)
def test_the_plain_words_of_other_languages(births, women):
    assert total_of(ct.read(table(**{births: BIRTHS, women: WOMEN}))) == pytest.approx(TFR)


def with_unknown_age(label="Age not stated", women=None):
    known = table(births=0.8 * BIRTHS, women=WOMEN)
    return pd.concat(
        [known, pd.DataFrame([[label, 0.2 * BIRTHS.sum(), women]], None, known.columns)]
    )


@pytest.mark.parametrize("label", ["Unknown", "Age not stated", "Non déclaré", "unbekannt", "不詳"])
def test_births_of_unknown_age_are_spread(label):
    assert ct.read(with_unknown_age(label))["rate"].tolist() == pytest.approx(RATES)


def test_births_of_unknown_age_in_other_layouts():
    places = {"A": with_unknown_age(), "B": table(births=BIRTHS, women=WOMEN)}
    long = pd.concat(places, names=["place"]).reset_index("place").reset_index(drop=True)
    rows = long.melt(["place", "age"], var_name="measure")
    wide = rows.pivot(index=["place", "measure"], columns="age", values="value").reset_index()
    for layout in (long, rows, wide):
        assert ct.read(layout)["rate"].tolist() == pytest.approx([*RATES, *RATES])


@pytest.mark.parametrize(
    ("label", "births", "cause"),
    [("Tuntematon", 0.2, "label is no age"), ("Total", 1, "own total of births is over 5% above")],
)
def test_births_that_no_age_accounts_for_are_refused(label, births, cause):
    data = with_unknown_age(label)
    data.iloc[-1, 1] = births * BIRTHS.sum()
    assert cause in said(ct.read, data)
    data.iloc[-1, 1] = 0.8 * BIRTHS.sum()  # which is their sum, whatever it is called
    assert total_of(ct.read(data)) == pytest.approx(0.8 * TFR)


@pytest.mark.parametrize(
    "text",
    [
        text_of("Male births by age of mother\n", Births=BIRTHS, Women=WOMEN),
        text_of(**{"Sex of child": "Female"}, Births=BIRTHS, Women=WOMEN),
    ],
)
def test_births_of_one_sex_are_refused(text):
    assert "is not total fertility" in said(ct.read, io.StringIO(text))


@pytest.mark.parametrize("function", [ct.fit, ct.lookup_many, ct.stable])
def test_births_over_ever_married_women_are_not_the_fertility_of_all(function):
    data = table(**{"Births": BIRTHS, "Ever-married women": WOMEN, "L": 4.7})
    assert "only those who have married" in said(function, data)


def test_another_rate_among_the_indicators_is_no_population():
    data = table(**{"Pregnancy rate": 1.2 * RATES, "Fertility rate": RATES})
    assert total_of(ct.read(data.melt("age", var_name="Indicator"))) == pytest.approx(TFR)


@pytest.mark.parametrize("form", ["[{}]", "({})", "{}¹", "{} i"])
def test_a_figure_is_read_without_its_brackets_or_its_flag(form):
    assert total_of(ct.read(table(rate=[*RATES[:6], form.format(RATES[6])]))) == pytest.approx(TFR)


def test_women_of_unknown_age_go_with_their_births():
    found = ct.read(with_unknown_age(women=WOMEN.sum() / 4))
    assert found["rate"].tolist() == pytest.approx(0.8 * RATES)


@pytest.mark.parametrize(("group", "label"), [(0, "Under 20"), (6, "45 and over")])
def test_an_open_group_of_women_must_be_of_those_ages_alone(group, label):
    data = table(births=BIRTHS, women=WOMEN)
    data.loc[group, "age"] = label
    assert total_of(ct.read(data)) == pytest.approx(TFR)
    data.loc[group, "women"] *= 4
    assert "must include those of other ages" in said(ct.read, data)


def normal_rates(edges, mean):
    """Return the rates of a bell-shaped schedule with total 2, between these exact ages."""
    from scipy.stats import norm

    return 2 * np.diff(norm.cdf(edges, mean, 5)) / np.diff(edges)


@pytest.mark.parametrize(("width", "within"), [(1, 1e-4), (5, 3e-3)])
def test_ages_reached_in_the_year_are_converted_once(cli, width, within):
    edges = np.arange(10, 56, width)
    data = pd.DataFrame({"agedef": "ARDY", "age": edges[:-1], "asfr": normal_rates(edges, 30.5)})
    run = cli("read", "-", "--format", "csv", stdin=data.to_csv(index=False))
    assert run.csv["rate"].tolist() == pytest.approx(normal_rates(edges, 30), abs=within)
    assert cli("read", "-", "--format", "csv", stdin=run.out).out == run.out


def test_the_hfds_ages_reached_give_its_rates_by_completed_age():
    found = ct.read(outside("downloads/hfd-asfrVV.txt"), select=1995).set_index("age")["rate"]
    cumulated = pd.read_csv(outside("downloads/hfd-cpfrRR.txt"), sep=r"\s+", skiprows=2)
    truth = cumulated.query("Year == 1995")["CPFR"].diff().dropna().to_numpy()
    assert np.abs(found.to_numpy()[: len(truth)] - truth).sum() < 0.02 * truth.sum()


def test_ages_reached_are_refused_where_they_cannot_be_converted():
    data = table(parity=RATES.cumsum() * 5, rate=RATES).rename(columns={"age": "ARDY"})
    assert "needs completed years" in said(ct.pf, data)


@pytest.mark.parametrize("function", [ct.graduate, ct.summarize, ct.lookup_many])
def test_no_total_is_given_for_a_schedule_that_is_blank_within_childbearing(function):
    data = table(rate=[*RATES[:5], None, None])
    assert said(function, data).startswith("refused: data: row 6, column rate")
    assert said(function, table(rate=[*RATES[:6], None])).count("missing") == 0


@pytest.mark.parametrize(
    ("births", "women", "cause"),
    [
        ({"district": ["A", "B"]}, {}, "no column 'district'"),
        ({"country": ["Peru"]}, {"land": ["Chile"]}, "Give both files the same headings"),
        ({"year": [2001, 2002]}, {"période": [2001]}, "no column 'year'"),
    ],
)
def test_a_second_file_must_have_the_identifiers_of_the_first(births, women, cause):
    def for_each(ids, figures):
        return pd.DataFrame(ids).merge(figures, "cross") if ids else figures

    exposure = for_each(women, table(women=WOMEN))
    assert cause in said(ct.read, for_each(births, table(births=BIRTHS)), exposure_file=exposure)


def test_a_suppressed_count_is_zero_only_if_the_user_says_so():
    data = table(**CLASSES).astype(object)
    data.loc[6, "2"] = "-"
    assert ct.mean_parities(data).table["parity"][6] == pytest.approx(40 / 90)
    data.loc[6, "2"] = "*"
    (result,) = followed(ct.mean_parities, data)
    assert result.table["parity"][6] == pytest.approx(40 / 90)


@pytest.mark.parametrize("heading", ["% married", "Casadas (%)", "Currently in union (%)"])
def test_the_currently_married_are_not_fitted_as_the_ever_married(heading):
    data = table(**{heading: [14.5, 58.1, 79.3, 84.0, 83.2, 79.9, 74.6]})
    assert "seem to be the currently married" in said(ct.nuptiality, data)


def test_a_name_that_a_spreadsheet_would_run_comes_back_as_it_was(cli):
    text = (
        pd.DataFrame({"place": ["- Rural"]}).merge(table(rate=RATES), "cross").to_csv(index=False)
    )
    saved = cli("read", "-", "--format", "csv", stdin=text).out
    assert "'- Rural" in saved
    assert cli("read", "-", "--format", "json", stdin=saved).json[0]["place"] == "- Rural"


def test_a_raised_mark_of_a_footnote_is_no_digit(tmp_path):
    plain = io.BytesIO()
    table(Births=[*BIRTHS[:6], "MARKED"], Women=WOMEN).to_excel(
        plain, index=False, engine="openpyxl"
    )
    runs = b'<r><t>8</t></r><r><rPr><vertAlign val="superscript"/></rPr><t>2</t></r>'
    with zipfile.ZipFile(plain) as old, zipfile.ZipFile(tmp_path / "a.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"<t>MARKED</t>", runs))
    assert ct.read(tmp_path / "a.xlsx")["births"].tolist() == BIRTHS.tolist()


def test_the_label_of_a_stata_variable_is_part_of_its_heading(tmp_path):
    labels = {"births": "Births in the last two years"}
    table(births=2 * BIRTHS, women=WOMEN).to_stata(
        tmp_path / "a.dta", write_index=False, variable_labels=labels
    )
    assert total_of(ct.read(tmp_path / "a.dta")) == pytest.approx(TFR)


def test_a_workbook_that_is_not_read_is_named_as_one(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.xlsb", "w") as archive:
        archive.writestr("[Content_Types].xml", "")
    assert "not a readable workbook" in said(ct.read, tmp_path / "a.xlsb")


def test_an_old_stata_file_is_in_the_code_page_that_the_user_names(tmp_path):
    place = "Łódź"
    stored = place.encode("cp1250").decode("latin-1")
    table(asfr=RATES, place=stored).to_stata(tmp_path / "old.dta", write_index=False, version=114)
    with pytest.raises(ct.InputError, match="encoding='cp1250'"):
        ct.read(tmp_path / "old.dta")
    frame = ct.read(tmp_path / "old.dta", encoding="cp1250")
    assert (set(frame["place"]), total_of(frame)) == ({place}, pytest.approx(TFR))


def test_an_age_group_may_end_below_a_birthday():
    rows = (
        f"{age} - <{age + 5},{rate}\n" for age, rate in zip(range(15, 50, 5), RATES, strict=True)
    )
    frame = ct.read(io.StringIO("age,asfr\n" + "".join(rows)))
    assert frame["age"].tolist() == [f"{age}-{age + 4}" for age in range(15, 50, 5)]


def test_births_are_not_fitted_as_first_marriages():
    with pytest.raises(ct.InputError):
        ct.nuptiality(table(Births=BIRTHS, Women=WOMEN))


@pytest.mark.parametrize("cell", ["withheld", "n.p."])
def test_the_fault_of_one_population_has_a_way_forward_too(cli, cell):
    text = text_of(Ardia=RATES, Belmar=[*RATES[:-1], cell])
    first = cli("read", "-", "--format", "csv", stdin=text)
    assert (first.status, set(first.csv["column"])) == (1, {"Ardia"})
    run = cli("read", "-", *first.ways_forward[0], "--format", "csv", stdin=text)
    assert (run.status, total_of(run.csv)) == (0, pytest.approx(2 * TFR - 5 * RATES[-1]))


def test_an_encoding_that_has_failed_is_not_offered_again():
    data = io.BytesIO(text_of("Źródło: GUS\n", asfr=RATES).encode("cp1250"))
    with pytest.raises(ct.InputError) as refusal:
        ct.read(data, encoding="cp1252")
    assert refusal.value.ways_forward[0].options == {"encoding": "cp1250"}
