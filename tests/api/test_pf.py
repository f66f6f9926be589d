import re

import numpy as np
import pandas as pd
import pytest
import reference
from conftest import EXAMPLES, INPUTS, PUBLISHED, published

import coale_trussell as ct

BANGLADESH = EXAMPLES / "bangladesh-1974.csv"
MALAWI = PUBLISHED / "malawi-2008.csv"
AGES = [f"{age}-{age + 4}" for age in range(15, 50, 5)]


def test_manual_xs_bangladesh():
    result = ct.pf(BANGLADESH)
    row, ratios = result.table.iloc[0], result.details["ratios"]
    assert row[["K", "reported_tfr", "tfr"]].tolist() == pytest.approx([1.5, 4.83, 7.24], abs=0.005)
    printed = [0.237, 1.209, 2.338, 3.323, 4.094, 4.503, 4.789]
    assert ratios["F"].tolist() == pytest.approx(printed, abs=0.001)
    printed = [1.624, 1.528, 1.491, 1.480, 1.432, 1.376, 1.270]
    assert ratios["PF"].tolist() == pytest.approx(printed, abs=0.0025)
    assert ratios["age"][ratios["used"]].tolist() == ["20-24", "25-29", "30-34"]
    assert 5 * ratios["adjusted"].sum() == pytest.approx(row["tfr"])
    assert row["warning"] == ""


@pytest.mark.parametrize(
    ("ages", "alpha", "beta", "tfr"),
    [("15-34", -0.03244, 0.98685, 5.974), ("15-44", -0.11497, 0.84392, 6.217)],
)
def test_malawi_as_fertestr_computes_it(ages, alpha, beta, tfr):
    result = ct.pf(MALAWI, "gompertz", age_range=ages)
    row = result.table.iloc[0]
    assert row[["alpha", "beta"]].tolist() == pytest.approx([alpha, beta], abs=2e-4)
    assert row["tfr"] == pytest.approx(tfr, abs=0.002)
    gaps = (
        result.details["points"][["e", "g", "z"]]
        - published("malawi-2008-points.csv")[["e", "g", "z"]]
    ).abs()
    assert gaps.drop(index=5).max(axis=None) < 5e-4  # at 49.5 fertestr has F rounded to 0.999999


def census(mother_age, older_cohorts=1.0):
    """Constant fertility of 6, of which 80% is reported; and its true five-year rates."""
    f = ct.schedule(13, 0.55, 0.3, tfr=6).to_pandas().reindex(range(10, 51), fill_value=0)
    parity = f.cumsum() - f / 2
    reported = (f + f.shift(1)) / 2 if mother_age == "survey" else f

    def groups(x):
        return x.loc[15:49].to_numpy().reshape(7, 5).mean(axis=1)

    parities = groups(parity) * np.linspace(1, older_cohorts, 7)
    return pd.DataFrame({"age": AGES, "parity": parities, "rate": 0.8 * groups(reported)}), groups(
        f
    )


@pytest.mark.parametrize("method", ["brass", "gompertz"])
@pytest.mark.parametrize("mother_age", ["survey", "birth"])
def test_under_constant_fertility_the_true_rates_come_back(method, mother_age):
    data, true = census(mother_age)
    result = ct.pf(data, method, mother_age=mother_age)
    assert result.table["tfr"][0] == pytest.approx(6, rel=0.02)
    assert result.details["rates"]["rate"].tolist() == pytest.approx(true, abs=0.01)
    assert result.table["warning"][0] == ""


@pytest.mark.parametrize("method", ["brass", "gompertz"])
def test_falling_fertility_is_flagged(method):
    with pytest.warns(ct.ModelWarning, match="fertility has been falling"):
        ct.pf(census("survey", older_cohorts=1.3)[0], method)


def test_low_fertility_is_flagged():
    data = census("survey")[0]
    with pytest.warns(ct.ModelWarning, match="fertility is low"):
        ct.pf(data.assign(parity=data["parity"] / 3, rate=data["rate"] / 3))


def test_every_layout_gives_the_same():
    one = published("malawi-2008.csv").rename(columns={"P": "parity", "f": "rate"})
    two = pd.concat([one.assign(place="A"), one.assign(place="B", rate=1.1 * one["rate"])])
    wide = two.pivot(index="place", columns="age")
    wide.columns = wide.columns.map("_".join)
    counts = two.assign(women=1e4, births=1e4 * two["rate"], ceb=1e4 * two["parity"])
    counts = counts.drop(columns=["parity", "rate"])
    by_year = counts.loc[counts.index.repeat(5)].sort_values("place", kind="stable")
    by_year = by_year.groupby(["place", "age"]).head(5).assign(age=[*range(15, 50)] * 2)
    factor = ct.pf(MALAWI).table["K"][0]
    rows = two.melt(["place", "age"], var_name="measure")
    for data in (two, wide.reset_index(), rows, counts, by_year):
        assert ct.pf(data).table["K"].tolist() == pytest.approx([factor, factor / 1.1])
    named = ct.pf(one.rename(columns={"parity": "enfants"}), parity_column="enfants")
    assert named.table["K"][0] == factor


def test_refusals(cli):
    text = MALAWI.read_text()
    for changed, cause in (
        (text.replace(",P,", ",other,"), "--parity-column"),
        (text.replace(",P,", ",mean children surviving,"), "--parity-column"),
        (re.sub(r"\b[456]\.\d{3},", ",", text), "parities stop at age 29"),
        (text.replace("2.849", "2849"), "row 5, column P"),
        (text.replace("2.849", ""), "row 5, column P"),
        (text.replace("45-49,6.453,0.032\n", ""), "15 to 49"),
        (text.replace(",P,f", ",f,P"), "seem to be cumulative"),
    ):
        assert cli("pf", "-", stdin=changed).refused(cause)
    falling = text.replace("4.185", "2.8")
    assert cli("pf", "-", "--method", "gompertz", stdin=falling).refused("not below the next")
    assert cli("pf", MALAWI, "--ages", "22-34").refused("whole five-year groups")
    assert cli("pf", MALAWI, "--method", "gompertz", "--ages", "15-49").refused("within 15-44")


@pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")
@pytest.mark.parametrize("name", ["women-with-parity-stated.csv", "children-per-1000.csv"])
def test_the_children_are_found_and_are_per_woman(name):
    assert ct.pf(INPUTS / name).table["tfr"].item() == pytest.approx(3.567, abs=5e-4)


def test_a_factor_far_from_any_real_one_points_to_the_columns(cli):
    text = (INPUTS / "children-per-1000.csv").read_text().replace(" per 1000 women", "")
    assert cli("pf", "-", stdin=text).refused("K is outside 0.33 to 4", "--parity-column")


def recalled(years):
    """A census under constant fertility with a total of 6, whose births are those of some years."""
    exact_ages = np.linspace(15, 50, 3501)[:-1] + 0.005
    rates = 6 * reference.rates(14, 0.6, 0.4)

    def born_by(age):
        return np.interp(age, np.arange(12, 51), np.append(0, rates.cumsum()))

    recent = born_by(exact_ages) - born_by(exact_ages - years)
    children, births = (
        100_000 * x.reshape(7, -1).mean(axis=1) for x in (born_by(exact_ages), recent)
    )
    return pd.DataFrame(
        {
            "age": range(15, 50, 5),
            "women": 100_000,
            "children ever born": children.round(),
            f"births in last {years} years": births.round(),
        }
    )


@pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")
@pytest.mark.parametrize("years", [2, 3, 5])
def test_the_births_of_several_years_give_the_true_total(cli, years):
    census = recalled(years)
    result = ct.pf(census)
    assert result.table["tfr"].item() == pytest.approx(6, rel=0.012)
    assert ct.pf(census, "gompertz").table["tfr"].item() == pytest.approx(6, rel=0.03)
    as_read = census.iloc[:, -1] / census["women"] / years
    assert result.details["ratios"]["reported"].tolist() == pytest.approx(as_read.tolist())

    means = cli("mean-parities", "-", "--format", "csv", stdin=census.to_csv(index=False)).out
    two = pd.concat([census.assign(year=x) for x in (2000, 2010)])
    in_other_ways = [
        cli("pf", "-", "--format", "csv", stdin=means).csv,
        ct.pf(ct.mean_parities(census)).table,
        ct.pf(census.iloc[:, :3], rates_file=ct.mean_parities(census)).table,
        ct.pf(census.iloc[:, :3], rates_file=census.drop(columns="children ever born")).table,
        ct.pf(two, censuses="year").table,
    ]
    totals = [table["tfr"].item() for table in in_other_ways]
    assert totals == pytest.approx([result.table["tfr"].item()] * 5)
