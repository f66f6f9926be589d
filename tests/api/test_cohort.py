import numpy as np
import pandas as pd
import pytest
from conftest import EXAMPLES, outside, published

import coale_trussell as ct

pytestmark = pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")
BANGLADESH = EXAMPLES / "bangladesh-parities.csv"
NAMES = ["alpha", "beta", "completed"]
# Booth (1979), Table A5.5.2.
SWEDEN = [
    [-0.46238, 1.11871, 3.70674],
    [-0.3982, 1.15916, 3.52359],
    [-0.3113, 1.17507, 3.19038],
    [-0.23227, 1.20326, 2.89289],
    [-0.14929, 1.25134, 2.52178],
    [-0.05934, 1.27102, 2.14773],
    [-0.16434, 1.09061, 1.83757],
    [-0.23176, 1.18188, 1.89434],
    [-0.16033, 1.39638, 2.00564],
]


def test_booths_swedish_cohorts(cli):
    """Her completed fertility is the fitted value at age 50. Ours is the observed one."""
    words = "cohort", EXAMPLES / "sweden-cohorts.csv", "--format", "csv"
    table, at_50 = cli(*words).csv, cli(*words, "--show", "fitted").csv.query("age == 50")
    hers = np.column_stack([table["alpha"], table["beta"], at_50["fitted"]])
    assert np.abs(hers - SWEDEN).max() < 0.001
    assert table["completed"].tolist() == at_50["observed"].tolist()
    assert 5 * table.loc[:, "f10_14":"f45_49"].sum(axis=1).to_numpy() == pytest.approx(
        table["completed"]
    )


def test_bangladesh_with_equal_weights():
    row = ct.cohort(BANGLADESH).table.loc[0]
    assert row[NAMES].tolist() == pytest.approx([0.1260, 0.9076, 7.792], abs=5e-4)


def test_bangladesh_pinned_reaches_the_minimum_that_booth_missed():
    result = ct.cohort(BANGLADESH, pin_last=True)
    found = result.table.loc[0, [*NAMES, "sum_of_squares"]].tolist()
    assert found == pytest.approx([0.1553, 0.9314, 7.623, 0.054], abs=5e-4)
    assert result.details["fitted"]["fitted"].iloc[-1] == pytest.approx(6.6355)


def test_the_midpoint_standard_is_booths_table_3_14():
    gompits = np.array([-1.07889, -0.31188, 0.35380, 1.05695, 1.95343, 3.41302, 6.05569])
    parities = 6 * np.exp(-np.exp(-(0.1 + 0.9 * gompits)))
    row = ct.cohort(parities, ages=range(15, 50, 5), kind="parities").table.loc[0]
    assert row[NAMES].tolist() == pytest.approx([0.1, 0.9, 6], abs=2e-4)


def test_an_incomplete_cohort_is_projected_with_a_warning():
    rates = ct.relational_gompertz(np.arange(10, 50), -0.2, 1.1, 4)
    with pytest.warns(ct.ModelWarning, match="is projected"):
        result = ct.cohort(pd.Series(rates.cumsum()[4:20:5], [15, 20, 25, 30]))
    found = result.details["rates"]
    assert found["rate"].to_numpy() == pytest.approx(rates, abs=1e-7)
    assert found["age"][found["projected"]].tolist() == list(range(30, 50))


def test_cohorts_may_end_at_different_ages(cli):
    text = (EXAMPLES / "sweden-cohorts.csv").read_text().replace("1.9492,1.9952,1.997", ",,")
    run = cli("cohort", "-", "--format", "csv", stdin=text)
    assert (run.status, run.csv["last_age"].tolist()[-2:]) == (0, [50, 35])
    assert "missing" not in run.err


def test_refusals(cli):
    text = BANGLADESH.read_text()
    assert cli("cohort", "-", stdin=text.partition("30-34")[0]).refused("at least 4")
    assert cli("cohort", "-", stdin=text.replace("6.6355", "5")).refused("row 6", "cannot fall")
    assert cli("cohort", "-", stdin=text.replace("parity", "cumulative")).refused("ambiguous")


def test_the_dutch_cohort_of_1971_gets_the_measured_error():
    borne = pd.Series([0, 0.037, 0.233, 0.765, 1.421], range(15, 40, 5))
    assert "off by 8% on average" in ct.cohort(borne).table["warning"][0]
    assert "no estimate" in ct.cohort(borne.iloc[:4]).table["warning"][0]
    assert "off by 34% on average" in ct.cohort(borne.iloc[:4], beta=1.7).table["warning"][0]


@pytest.mark.parametrize("ages", [range(15, 45, 5), [f"{x}-{x + 4}" for x in range(15, 45, 5)]])
def test_completed_is_never_below_the_children_already_born(ages):
    born = [0.01, 0.3, 1.2, 1.6, 1.75, 1.85]
    result = ct.cohort(born, ages=ages)
    assert (
        result.details["fitted"]["fitted"].iloc[-1] < 1.85 < result.table["completed"].item() < 1.9
    )


def test_beta_held_or_bounded(cli):
    ages = np.array([20, 25, 30])
    borne = ct.relational_gompertz(np.arange(10, 30), 0.2, 1, 5).cumsum()[ages - 11]
    row = ct.cohort(borne, ages=ages, beta=1).table.loc[0]
    assert row[[*NAMES, "on_bound"]].tolist() == pytest.approx([0.2, 1, 5, False])
    row = cli("cohort", BANGLADESH, "--beta", "1,1.2", "--format", "csv").csv.loc[0]
    assert row["beta"] == 1
    assert row["on_bound"]
    assert cli("cohort", BANGLADESH, "--beta", "1.2,1").refused("a low and a high")


def test_the_back_test_gives_booths_truncated_fits():
    cohorts = published("cohorts.csv").iloc[:5]
    printed = published("cohorts-truncated-fits.csv")
    ours = ct.cohort(cohorts.drop(columns="49"), back_test=True).details["back_test"]
    both = ours.assign(last=ours["last_age"].astype(int)).merge(printed, on=["cohort", "last"])
    both = both[(both["last"] >= 35) & (both["first"] == 15)].merge(cohorts[["cohort", "50"]])
    assert len(both) == 20
    assert np.abs(both["completed"] - both["F"]).max() < 0.018
    assert both["error"].to_numpy() == pytest.approx(100 * (both["completed"] / both["50"] - 1))


@pytest.mark.parametrize(("method", "years_of_change"), [("freeze", 0), ("trend", 5)])
def test_cohorts_from_period_rates(cli, method, years_of_change):
    def rate(year, age):
        year = min(year, 2020 + years_of_change)
        return np.exp(-(((age - 29) / 7) ** 2)) * (0.1 + 0.0002 * (year - 2000) * np.sign(age - 28))

    rows = [(x, y, a, rate(y, a)) for x in "NS" for y in range(1995, 2021) for a in range(15, 50)]
    text = pd.DataFrame(rows, columns=["place", "year", "age", "asfr"]).to_csv(index=False)
    table = cli("cohort", "-", "--method", method, "--format", "csv", stdin=text).csv
    assert table["cohort"].tolist() == [*range(1980, 2005)] * 2
    own = [(rate(1990 + a, a) + rate(1991 + a, a)) / 2 for a in range(15, 50)]
    row = table.set_index(["place", "cohort"]).loc["S", 1990]
    assert row[["observed", "completed", "last_age"]].tolist() == pytest.approx(
        [sum(own[:15]), sum(own), 30]
    )
    assert cli("cohort", "-", "--method", method, stdin=text.replace(",2003,", ",1993,")).refused(
        "follow"
    )
    assert cli("cohort", "-", stdin=text).refused("--method trend")


def test_a_total_that_is_mostly_projected_is_withheld_with_its_reason(cli, tmp_path):
    """The cohorts follow the model exactly, and have had 25% and 35% of their 2 children."""
    ages = np.arange(15, 26)
    gompits = published("booth-standard-steps.csv").set_index("exact_age").loc[ages, "Ys"]
    frame = pd.DataFrame({"age": ages})
    for name, share in (("late", 0.25), ("early", 0.35)):
        alpha = -np.log(-np.log(share)) - gompits[25]
        frame[name] = 2 * np.exp(-np.exp(-(alpha + gompits.to_numpy())))
    text = frame.to_csv(index=False)
    run = cli("cohort", "-", "--format", "csv", "--plot", tmp_path / "both.png", stdin=text)
    late, early = run.csv.to_dict("records")
    assert early["completed"] == pytest.approx(2, abs=1e-4)
    assert np.isnan([late[x] for x in ("alpha", "beta", "completed", "f20_24", "f35_39")]).all()
    assert "no estimate" in late["warning"]
    assert "--method trend" in run.err
    for table, column in (("rates", "rate"), ("back_test", "completed")):
        shown = cli("cohort", "-", "--show", table, "--format", "csv", stdin=text).csv
        assert shown.groupby("column")[column].count().to_dict()["late"] == 0
    alone = cli("cohort", "-", "--select", "late", "--plot", tmp_path / "late.png", stdin=text)
    assert "nan" not in alone.out.lower()


def test_no_absurd_total_is_printed_for_east_germany(cli):
    run = cli("cohort", outside("downloads/hfd-asfrVH.txt"), "--format", "csv")
    completed = run.csv.set_index("Cohort")["completed"]
    assert np.isnan(completed[1998])
    assert completed.max() < 3
    assert completed.loc[:1980].notna().all()


@pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")
@pytest.mark.filterwarnings("ignore:.*too few ages:coale_trussell.SkippedWarning")
def test_none_of_booths_cohorts_is_withheld_from_age_30():
    cohorts = published("cohorts.csv")
    assert ct.cohort(cohorts.loc[:, :"30"]).table["completed"].notna().all()
