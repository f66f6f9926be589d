"""Census tables by marital status, and the rates of all women beside the proportions married."""

import shlex
import warnings

import numpy as np
import pandas as pd
import pytest
from conftest import EXAMPLES, INPUTS, outside

import coale_trussell as ct

AGES = [f"{age}-{age + 4}" for age in range(15, 55, 5)]
SINGLE = np.array([4620, 2150, 780, 360, 220, 160, 130, 100])
MARRIED = np.array([570, 2600, 3420, 3300, 2900, 2450, 2000, 1550])
WIDOWED = np.array([0, 20, 50, 100, 160, 220, 300, 360])
DIVORCED = np.array([10, 80, 150, 200, 200, 170, 160, 130])
TOTAL = SINGLE + MARRIED + WIDOWED + DIVORCED
EVER = 1 - SINGLE / TOTAL
COUNTS = {"single": SINGLE, "married": MARRIED, "widowed": WIDOWED, "divorced": DIVORCED}


def in_columns(columns, age="age"):
    return pd.DataFrame({age: AGES, **columns})


def in_rows(columns, age="age", status="marital status"):
    return in_columns(columns, age).melt(age, var_name=status, value_name="value")


def ages_across(columns):
    return in_columns(columns).set_index("age").T.rename_axis("status").reset_index()


def named(*names):
    return dict(zip(names, [*COUNTS.values(), TOTAL], strict=False))


def estimates(cli, frame, *options, **writing):
    text = frame.to_csv(index=False, **writing)
    return cli("nuptiality", "-", "--show", "fitted", "--format", "csv", *options, stdin=text)


TABLES = {
    "four statuses": COUNTS,
    "with a total": {"Total": TOTAL, **COUNTS},
    "ever and never": {"never married": SINGLE, "ever married": TOTAL - SINGLE},
    "ever beside its parts": {**COUNTS, "ever_married": TOTAL - SINGLE, "women": TOTAL},
    "unions": {
        **COUNTS,
        "married": MARRIED - 300,
        "in consensual union": 200 + 0 * TOTAL,
        "separated": 100 + 0 * TOTAL,
    },
    "kinds of union": {
        "Never legally married": SINGLE,
        "Registered marriage": MARRIED - 300,
        "Informal union": 200 + 0 * TOTAL,
        "Mariage coutumier": 100 + 0 * TOTAL,
        "Widowed": WIDOWED,
        "Marriage dissolved": DIVORCED,
    },
    "with some of the formerly married": {
        "Single (excl. widowed and divorced)": SINGLE,
        "Married (incl. separated)": MARRIED + DIVORCED,
        "Widowed": WIDOWED,
    },
    "with all of them": {**COUNTS, "Married, widowed or divorced": TOTAL - SINGLE},
    "a denied union": {**COUNTS, "Not in a registered marriage": TOTAL - MARRIED, "Total": TOTAL},
    "a subtotal": {
        **COUNTS,
        "married": MARRIED - 300,
        "living together": 300 + 0 * TOTAL,
        "currently in union": MARRIED,
    },
    "not stated": {**COUNTS, "not stated": TOTAL // 20, "total": TOTAL + TOTAL // 20},
    "per cent": {name: 100 * x / TOTAL for name, x in COUNTS.items()},
    "thousands": {name: x / 1000 for name, x in COUNTS.items()},
    "French": named("Célibataires", "Mariées", "Veuves", "Divorcées", "Ensemble"),
    "Spanish": named("Soltera", "Casada", "Viuda", "Divorciada", "Total"),
    "German": named("ledig", "verheiratet", "verwitwet", "geschieden", "Insgesamt"),
    "Japanese": named("未婚", "有配偶", "死別", "離別", "総数"),
}


@pytest.mark.parametrize("layout", [in_columns, in_rows, ages_across])
@pytest.mark.parametrize("name", TABLES)
def test_every_form_of_the_table_gives_the_same_proportions(cli, name, layout):
    run = estimates(cli, layout(TABLES[name]))
    assert run.status == 0, run.err
    assert "status" in run.err, run.err
    assert list(run.csv.columns) == ["age", "observed", "fitted"]
    assert run.csv["observed"].to_numpy() == pytest.approx(EVER, abs=1e-12)


@pytest.mark.parametrize("layout", [in_columns, in_rows])
def test_the_layout_that_is_announced_can_be_stated(cli, with_layout, layout):
    frame = layout(TABLES["with a total"])
    run = estimates(cli, frame)
    (line,) = (x for x in run.err.splitlines() if x.startswith("layout:"))
    assert estimates(cli, frame, *shlex.split(line)[1:]).out == run.out


def test_thousands_separators_dashes_and_two_sexes(cli):
    texts = {name: [f"{x:,}" if x else "-" for x in column] for name, column in COUNTS.items()}
    run = estimates(cli, in_columns({**texts, "total": [f"{x:,}" for x in TOTAL]}))
    assert run.csv["observed"].to_numpy() == pytest.approx(EVER)
    men = {f"Male {name}": x + 500 * (name == "single") for name, x in COUNTS.items()}
    run = estimates(cli, in_columns(men | {f"Female {name}": x for name, x in COUNTS.items()}))
    by_sex = run.csv.pivot(index="age", columns="column", values="observed")
    assert by_sex["female"].to_numpy() == pytest.approx(EVER)
    assert by_sex["male"].to_numpy() == pytest.approx((TOTAL - SINGLE) / (TOTAL + 500))


@pytest.mark.parametrize(
    ("columns", "expected", "warning"),
    [
        ({"single": SINGLE, "married": MARRIED, "total": TOTAL}, EVER, "taken to be widowed"),
        ({"single": 100 * SINGLE / TOTAL, "married": 100 * MARRIED / TOTAL}, EVER, "to be widowed"),
        ({**COUNTS, "total": TOTAL + 200}, EVER, "as not stated"),
        ({**COUNTS, "separated": ["-"] * 8}, EVER, "ignored column separated"),
    ],
)
def test_what_has_to_be_assumed_is_said(cli, columns, expected, warning):
    run = estimates(cli, in_columns(columns))
    assert run.csv["observed"].to_numpy() == pytest.approx(expected)
    assert warning in run.err


@pytest.mark.parametrize(
    ("columns", "way", "expected"),
    [
        ({"single": SINGLE, "married": MARRIED}, 0, MARRIED / (SINGLE + MARRIED)),
        ({**COUNTS, "lesket": TOTAL // 30}, 1, EVER),
    ],
)
def test_what_cannot_be_assumed_is_asked(cli, columns, way, expected):
    options = estimates(cli, in_columns(columns)).ways_forward[way]
    run = estimates(cli, in_columns(columns), *options)
    assert run.csv["observed"].to_numpy() == pytest.approx(expected)


@pytest.mark.parametrize("layout", [in_columns, in_rows, ages_across])
@pytest.mark.parametrize(
    "columns",
    [
        named("single", "married", "lesket", "divorced", "total"),
        named("single", "naimisissa", "lesket", "eronneet", "total"),
        {x: 100 * y / TOTAL for x, y in named("single", "married", "lesket", "divorced").items()},
    ],
)
def test_unknown_statuses_that_complete_the_total_are_asked_about(cli, layout, columns):
    refusal = estimates(cli, layout(columns))
    assert refusal.refused("is no marital status that is known")
    run = estimates(cli, layout(columns), *refusal.ways_forward[0])
    assert run.csv["observed"].to_numpy() == pytest.approx(EVER)


def test_an_unknown_status_that_nothing_confirms_costs_only_its_own_place(cli):
    other = {"single": SINGLE, "married": MARRIED, "lesket": WIDOWED}
    frame = pd.concat([in_rows(COUNTS).assign(place="A"), in_rows(other).assign(place="B")])
    run = estimates(cli, frame)
    assert run.status == 1
    assert set(run.csv["place"]) == {"A"}
    assert "(B): the table has no widowed" in run.err


@pytest.mark.parametrize("name", ["informal-union", "registered-marriage", "ever-married-incl"])
def test_tables_that_were_made_from_a_known_curve(cli, name):
    run = cli("nuptiality", INPUTS / f"{name}.csv", "--format", "csv")
    assert run.csv.loc[0, ["a0", "k", "C"]].tolist() == pytest.approx([14, 0.7, 0.94], abs=2e-3)
    assert "warning" not in run.err


def test_a_percentage_among_the_counts_is_not_added_to_them(cli):
    columns = {**COUNTS, "per cent married": 100 * MARRIED / TOTAL}
    for layout in (in_columns, in_rows):
        run = estimates(cli, layout(columns))
        assert (run.status, run.csv["observed"].tolist()) == (0, pytest.approx(EVER))


def test_tables_that_do_not_add_up_are_refused(cli):
    slip = {**COUNTS, "married": np.where(MARRIED == 3420, 34200, MARRIED), "total": TOTAL}
    assert estimates(cli, in_columns(slip)).refused("row 4", "more than its total")
    assert estimates(cli, in_rows({**COUNTS, "lesket": TOTAL // 30})).refused("'lesket'")
    rows = in_rows(COUNTS)
    assert estimates(cli, rows.drop(index=15)).refused("no figure at this age")
    assert estimates(cli, rows.drop(index=11)).refused("no figure at this age: 'married'")
    assert estimates(cli, rows, "--kind", "first-marriages").refused("by marital status")


@pytest.mark.parametrize("layout", [in_columns, in_rows])
def test_places_whose_names_sound_like_statuses_stay_places(cli, layout):
    places = dict.fromkeys(["Nevers", "L'Union", "Albi", "Dax", "Foix"], EVER)
    frame = layout(places).rename(columns={"marital status": "town"})
    run = estimates(cli, frame, "--kind", "ever-married")
    assert run.csv["observed"].to_numpy() == pytest.approx(np.tile(EVER, 5))


def test_hajnals_mean_age_and_the_same_fit_as_from_two_columns():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ct.ModelWarning)
        row = ct.nuptiality(in_columns(COUNTS)).table
        plain = ct.nuptiality(TOTAL - SINGLE, ages=AGES, exposure=TOTAL).table
        to_49, to_44 = (ct.nuptiality(EVER[:n], ages=AGES[:n]).table for n in (7, 6))
    pd.testing.assert_frame_equal(row, plain)
    single = SINGLE / TOTAL
    for table, never in ((row, single[6:].mean()), (to_49, single[6])):
        by_hand = (15 + 5 * single[:7].sum() - 50 * never) / (1 - never)
        assert table["smam_hajnal"][0] == pytest.approx(by_hand)
    assert np.isnan(to_44["smam_hajnal"][0])


@pytest.mark.parametrize("name", ["marital-status-counts.csv", "status-rows-footnotes.csv"])
def test_small_census_tables(name):
    assert ct.nuptiality(INPUTS / name).table["smam_hajnal"].round(2).tolist() == [24.41]


def test_the_download_from_undata(cli):
    run = cli("nuptiality", outside("downloads/undata-marital-status.csv"), "--format", "csv")
    china = run.csv.set_index(["Year", "Area", "Sex"])["smam_hajnal"]
    assert (run.status, len(china)) == (0, 20)
    assert china[2010, "Total", "Female"] == pytest.approx(24.674, abs=5e-4)
    assert "multiplied by the column dispersion" in run.err


# Marital rates that follow the model exactly, with M = 0.8 and m = 0.5 (Xie's Table 1 A).
N = np.array([0.460, 0.431, 0.395, 0.322, 0.167, 0.024])
OF_WIVES = 0.8 * N * np.exp(0.5 * np.array([0, -0.279, -0.677, -1.042, -1.414, -1.671]))
SHARE = np.array([0.4, 0.7, 0.8, 0.85, 0.8, 0.75])
WOMEN = np.array([5000, 4000, 4000, 3000, 3000, 2000])
OF_ALL = OF_WIVES * SHARE


def marital(cli, columns, *options, melt=False):
    frame = pd.DataFrame({"age": AGES[1:7], **columns})
    frame = frame.melt("age", var_name="indicator") if melt else frame
    return cli("marital", "-", "--format", "csv", *options, stdin=frame.to_csv(index=False))


@pytest.mark.parametrize(
    ("columns", "options"),
    [
        ({"asfr": OF_ALL, "married": SHARE}, ()),
        ({"ASFR per 1000": 1000 * OF_ALL, "% currently married": 100 * SHARE}, ()),
        ({"rate of all women": OF_ALL, "proportion of women in union": SHARE}, ()),
        ({"births": OF_ALL * WOMEN, "women": WOMEN, "married": SHARE * WOMEN}, ()),
        ({"births": OF_ALL * WOMEN, "women": WOMEN, "prop_married": SHARE}, ()),
        ({"rate": OF_ALL, "gift": SHARE}, ("--married-column", "gift")),
    ],
)
def test_rates_of_all_women_are_divided_by_the_proportion_married(cli, columns, options):
    run = marital(cli, columns, *options)
    assert run.csv[["M", "m"]].to_numpy().tolist() == [pytest.approx([0.8, 0.5])]
    assert "all births are within marriage" in run.err


def test_they_are_divided_where_the_measures_are_rows_too(cli):
    run = marital(cli, {"ASFR": OF_ALL, "Proportion married": SHARE}, melt=True)
    assert run.csv[["M", "m"]].to_numpy().tolist() == [pytest.approx([0.8, 0.5])]


@pytest.mark.parametrize(
    "columns",
    [
        {"asmfr": OF_WIVES, "asfr": OF_ALL, "married": SHARE},
        {"marital rate": OF_WIVES, "married": SHARE},
        {"births": OF_ALL * WOMEN, "married women": SHARE * WOMEN},
    ],
)
def test_marital_rates_are_not_divided_again(cli, columns):
    run = marital(cli, columns)
    assert run.csv[["M", "m"]].to_numpy().tolist() == [pytest.approx([0.8, 0.5])]
    assert "warning" not in run.err


def test_rates_of_all_women_that_cannot_be_divided_are_refused(cli):
    assert marital(cli, {"asfr": OF_ALL}).refused("seem to be of all women")
    assert marital(cli, {"asfr": OF_ALL, "ever married": SHARE}).refused("seem to be of all women")
    assert marital(cli, {"rate": OF_ALL, "married": SHARE}).refused("--married-column married")
    assert "warning" not in cli("marital", EXAMPLES / "sweden-marital.csv").err
    assert marital(cli, {"asfr": OF_ALL, "married": OF_WIVES}).refused("not the proportion married")
    assert marital(cli, {"asfr": OF_ALL, "married": SHARE * WOMEN}).refused("more than all")


@pytest.mark.filterwarnings("ignore:.*the fit is poor:coale_trussell.ModelWarning")
def test_the_small_file_of_all_women():
    path = INPUTS / "marital-of-all-women.csv"
    frame = pd.read_csv(path).iloc[1:6]
    v = np.array([0, -0.279, -0.677, -1.042, -1.414])
    m, log_level = np.polyfit(v, np.log(frame["asfr"] / frame["married"] / N[:5]), 1)
    with pytest.warns(ct.ModelWarning, match="within marriage"):
        row = ct.marital(path).table.loc[0]
    assert [row["M"], row["m"]] == pytest.approx([np.exp(log_level), m])
