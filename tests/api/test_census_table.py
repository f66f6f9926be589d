"""Census tables as offices publish them. They were made from the mean parities that stand here."""

import io
import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import reference
from conftest import EXAMPLES, outside
from limits import said

import coale_trussell as ct

CENSUSES = Path(__file__).with_name("censuses")
OF_TOTALS = [0.2, 1.3, 2.7, 3.9, 4.9, 5.5, 5.8]
PER_THOUSAND = [
    [900, 80, 20, 0, 0],
    [450, 300, 180, 60, 10],
    [200, 250, 300, 170, 80],
    [100, 150, 300, 250, 200],
    [80, 100, 270, 250, 300],
    [70, 90, 240, 250, 350],
    [60, 90, 220, 250, 380],
]  # with 0, 1, 2, 3 and 4+ children
OF_CLASSES = [x @ np.arange(5) / 1000 for x in PER_THOUSAND]  # if the last class is just 4
OF_AN_OPEN_CLASS = [reference.children_with_an_open_class(x) / 1000 for x in PER_THOUSAND]
OF_AN_OPEN_CLASS[-1] = np.nan  # to which the class would add over 10%
OF_ALL_CHILDREN = [0.12, 0.885, 1.72, 2.40, 2.74, 2.895, 2.99]
CORRECTED = [0.214, 1.361, 2.833, 4.135, 5.149, 5.787, 5.983]  # by El-Badry's method
CORRECTED_TO_12_PLUS = [*CORRECTED[:-1], 5.9837]  # with the further children of that class
OF_ALL_WOMEN = [0.21, 1.3, 2.8, 4.2, 5.3, 6.0, 6.3]
COMMON_LAYOUTS = {
    "age-once-per-block.csv": CORRECTED_TO_12_PLUS,
    "births-who-died.csv": CORRECTED_TO_12_PLUS,
    "count-beside-percent.csv": OF_CLASSES,
    "ever-married-totals.csv": OF_ALL_WOMEN,
    "ever-married-with-all-women.csv": OF_ALL_WOMEN,
    "further-columns.csv": OF_TOTALS,
    "heading-with-digits.tsv": OF_CLASSES,
    "n-s.csv": CORRECTED_TO_12_PLUS,
    "pandas-pivot.csv": CORRECTED,
    "percentages.csv": np.round(OF_ALL_CHILDREN, 2).tolist(),
    "spanish-classes.csv": OF_AN_OPEN_CLASS,
    "spanish-totals.csv": OF_TOTALS,
}


def layout_in(run):
    return shlex.split(run.err.partition("layout: ")[2].splitlines()[0], posix=True)


@pytest.mark.parametrize("name", COMMON_LAYOUTS)
def test_common_layouts_need_no_options_and_their_layout_can_be_copied(cli, name):
    run = cli("mean-parities", CENSUSES / name, "--format", "csv")
    assert run.csv["parity"].tolist() == pytest.approx(COMMON_LAYOUTS[name], abs=6e-4, nan_ok=True)
    again = cli("mean-parities", CENSUSES / name, "--format", "csv", *layout_in(run))
    assert again.out == run.out


def test_births_that_died_are_not_the_births(cli):
    run = cli("mean-parities", CENSUSES / "births-who-died.csv", "--format", "csv")
    assert run.csv["rate"][0] == pytest.approx(0.0839, abs=5e-5)


@pytest.mark.parametrize("heading", ["Freq", "n", "count", "_freq"])
def test_the_counts_that_programs_write(cli, heading):
    text = (CENSUSES / "count-beside-percent.csv").read_text().replace("Freq", heading)
    run = cli("mean-parities", "-", "--format", "csv", stdin=text)
    assert run.csv["parity"].tolist() == pytest.approx(OF_CLASSES)


def test_codes_of_regions_are_not_numbers_of_children(cli):
    file = CENSUSES / "region-codes.csv"
    table = pd.read_csv(file).eval("children = v201 * women")
    sums = table.groupby(["region", "age"]).sum()
    run = cli("mean-parities", file, "--implausible", "keep", "--format", "csv")
    assert run.csv["parity"].tolist() == pytest.approx((sums["children"] / sums["women"]).tolist())


WOMEN = np.array([6000, 5200, 4500, 3800, 3200, 2700, 2200])
AGES = [f"{age}-{age + 4}" for age in range(15, 50, 5)]
LONG = pd.read_csv(CENSUSES / "count-beside-percent.csv")[["age", "parity", "Freq"]]
WIDE = LONG.pivot(index="age", columns="parity", values="Freq")
UNKNOWN_WORDS = {
    "another name for the children": (
        (CENSUSES / "other-name-for-children.csv").read_text(),
        OF_TOTALS,
    ),
    "a total under the children": (
        (CENSUSES / "total-under-children.csv").read_text(),
        OF_ALL_CHILDREN,
    ),
    "side by side": ((CENSUSES / "side-by-side.csv").read_text(), CORRECTED_TO_12_PLUS),
    "totals in Turkish": (
        pd.DataFrame({"Yaş": AGES, "Kadın": WOMEN, "Doğan çocuk": WOMEN * OF_TOTALS})
        .round()
        .to_csv(index=False),
        OF_TOTALS,
    ),
    "columns in Indonesian": (
        WIDE.rename(columns="{} anak".format).rename_axis("Umur").to_csv(),
        OF_CLASSES,
    ),
    "rows in Finnish": (
        LONG.assign(parity=LONG["parity"].map("{} lasta".format))
        .set_axis(["Ikä", "Lapsiluku", "Naisia"], axis=1)
        .to_csv(index=False),
        OF_CLASSES,
    ),
}


@pytest.mark.parametrize("case", UNKNOWN_WORDS)
def test_the_advice_of_a_refusal_works(cli, case):
    text, expected = UNKNOWN_WORDS[case]
    refusal = cli("mean-parities", "-", stdin=text)
    assert refusal.refused()
    run = cli("mean-parities", "-", *refusal.ways_forward[0], "--format", "csv", stdin=text)
    assert run.csv["parity"].tolist() == pytest.approx(expected, abs=6e-4), run.err


def test_stated_columns_overrule_headings_that_mislead():
    table = pd.DataFrame(
        {
            "age": AGES,
            "Births": WOMEN * 1.1,
            "Women": WOMEN * OF_TOTALS,
            "Children ever born": WOMEN / 10,
            "Not stated": WOMEN * 0.11,
        }
    )
    result = ct.mean_parities(
        table,
        "childless",
        exposure_column="Births",
        children_column="Women",
        not_stated_column="Children ever born",
        births_column="Not stated",
    )
    assert result.table["parity"].tolist() == pytest.approx(np.divide(OF_TOTALS, 1.1))
    assert result.table["rate"].tolist() == pytest.approx([0.1] * 7)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("classes-indented.csv", "Give the ages a column of their own"),
        ("ever-married-alone.csv", "per ever-married woman.*in a column headed 'All women'"),
        ("no-childless-class.csv", "gives the means of mothers"),
        ("blank-open-class.csv", "no total confirms the classes"),
    ],
)
def test_what_would_mislead_is_refused(name, cause):
    assert re.match(f"refused: .*{cause}", said(ct.mean_parities, CENSUSES / name))


@pytest.mark.parametrize("name", ["ever-married-totals.csv", "ever-married-with-all-women.csv"])
def test_pf_divides_by_all_women(name):
    assert ct.pf(CENSUSES / name).table["tfr"].item() == pytest.approx(6.023, abs=6e-4)


@pytest.mark.parametrize("method", ["brass", "gompertz"])
@pytest.mark.parametrize("rates_file", [None, EXAMPLES / "made-up-recent-births.csv"])
@pytest.mark.parametrize("has_classes", [True, False])
def test_pf_refuses_a_table_of_only_the_ever_married(method, rates_file, has_classes):
    table = pd.read_csv(CENSUSES / "ever-married-alone.csv", skiprows=1)
    table = table if has_classes else table.iloc[:, [0, 1, -2, -1]]
    with pytest.raises(ct.InputError, match="per ever-married woman"):
        ct.pf(table, method, rates_file=rates_file)


# Implausible parities


@pytest.mark.parametrize(
    ("name", "moved", "expected"),
    [
        ("kenya-1989", 2460, [0.2416, 1.5247, 3.2138, 4.7602, 6.2390, 7.1204, 7.5103]),
        ("cambodia-2008", 980, [0.0604, 0.5833, 1.4382, 2.4035, 3.1670, 3.8126, 4.3184]),
    ],
)
def test_implausible_parities_in_real_censuses(name, moved, expected):
    result = ct.mean_parities(outside(f"data/{name}-parities.csv"))
    assert result.table["parity"].tolist() == pytest.approx(expected, abs=5e-5)
    assert result.details["treatment"]["women_implausible"].item() == moved


def test_each_age_has_its_own_most():
    most = [5, 8, 12, 15, 18, 22, 25]  # Moultrie and others (2013)
    women = pd.DataFrame(0, pd.Index(AGES, name="age"), range(27))
    women[0] = 9
    for age, children in zip(AGES, most, strict=True):
        women.loc[age, [children, children + 1]] = 1
    result = ct.mean_parities(women.reset_index(), "childless", implausible="not-stated")
    assert result.table["parity"].tolist() == pytest.approx(np.divide(most, 11))
    assert result.details["treatment"]["women_implausible"].item() == 7


# Two tables

PARITIES = pd.read_csv(EXAMPLES / "made-up-children.csv")
BIRTHS = pd.read_csv(EXAMPLES / "made-up-recent-births.csv")


def of_places(table, *places):
    return pd.concat(table.assign(Place=place) for place in places)


def test_the_births_may_be_in_a_second_file(cli):
    women, births = EXAMPLES / "made-up-children.csv", EXAMPLES / "made-up-recent-births.csv"
    assert cli("pf", women).refused("--rates-file")

    def tfr(file, *options):
        stdin = cli("mean-parities", women, *options, "--format", "csv").out
        return cli("pf", file, "--rates-file", births, "--format", "csv", stdin=stdin).csv["tfr"][0]

    assert tfr("-", "--implausible", "keep") == pytest.approx(6.072, abs=5e-4)
    assert tfr(women) == pytest.approx(tfr("-", "--implausible", "not-stated"))


def test_the_two_files_are_joined_on_identifiers_and_ages():
    rates = BIRTHS.iloc[:, 2] / BIRTHS.iloc[:, 1]
    north = pd.DataFrame({"Place": "North", "Age": AGES, "ASFR": rates})
    south = north.assign(Place="South", ASFR=rates / 2)
    parities = ct.mean_parities(of_places(PARITIES, "North", "South"), implausible="keep")
    table = ct.pf(parities, rates_file=pd.concat([south, north])[::-1])
    found = table.table.set_index("Place")
    assert found["reported_tfr"].to_dict() == pytest.approx({"North": 5.16, "South": 2.58})
    assert found["tfr"].tolist() == pytest.approx([6.072] * 2, abs=5e-4)


def test_a_population_that_only_one_file_has_is_named(cli, tmp_path):
    of_places(BIRTHS, "North", "East").to_csv(tmp_path / "births.csv", index=False)
    women = of_places(PARITIES, "North", "West").to_csv(index=False)
    run = cli("pf", "-", "--rates-file", tmp_path / "births.csv", "--format", "csv", stdin=women)
    assert run.status == 1
    assert run.csv["Place"].tolist() == ["North"]
    assert re.search(r"left out .*East.* has no parities", run.err)
    assert re.search(r"West.*no rates in", run.err)


# What `pf` says


def test_the_methods_on_exact_data():
    file = CENSUSES / "exact-gompertz.csv"  # whose total fertility is 6
    totals = [ct.pf(file, "gompertz", age_range=x).table["tfr"].item() for x in ("15-34", None)]
    assert totals == pytest.approx([6.275, 6.034], abs=5e-4)
    assert ct.pf(file).table["tfr"].item() == pytest.approx(6.015, abs=5e-4)


@pytest.mark.parametrize(("method", "error"), [("brass", "16%"), ("gompertz", "27%")])
def test_at_low_fertility_each_method_quotes_its_own_error_once(cli, method, error):
    table = pd.read_csv(CENSUSES / "exact-gompertz.csv", index_col=0) / 3
    run = cli("pf", "-", "--method", method, stdin=table.to_csv())
    assert (run.out + run.err).count(error) == 1


def test_no_layout_is_printed_for_a_table_of_our_own(cli):
    text = (EXAMPLES / "made-up-women.csv").read_text()
    run = cli("pf", "-", "--years", 3, stdin=text)
    assert "warning" in run.err
    assert "layout:" not in run.err


def test_many_districts_give_what_each_gives_alone():
    draw = np.random.default_rng(5)
    districts = {f"D{n}": PARITIES.drop(columns="Total women").set_index("Age") for n in range(4)}
    districts = {name: x + draw.integers(0, 90, x.shape) for name, x in districts.items()}
    together = pd.concat(districts, names=["District"])
    children = together.iloc[:, :-1] @ np.arange(21)
    text = together.stack().rename_axis(["District", "Age", "Parity"]).to_csv(header=["Women"])
    found = ct.mean_parities(io.StringIO(text), "childless", implausible="keep").table
    assert found["parity"].tolist() == pytest.approx((children / together.sum(axis=1)).tolist())


@pytest.mark.parametrize("command", ["read", "mean-parities"])
def test_a_column_with_two_uses_is_named(cli, command):
    file = EXAMPLES / "made-up-children.csv"
    run = cli(command, file, "--value-column", "0..20", "--id-columns", "Total women,5")
    assert run.refused("column 8, '5', would have two uses")
