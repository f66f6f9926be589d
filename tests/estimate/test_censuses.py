"""The P/F methods between two censuses, and what they say of one."""

import io

import numpy as np
import pandas as pd
import pytest
from conftest import EXAMPLES, outside

import coale_trussell as ct
from coale_trussell.estimate import measured_errors

pytestmark = pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")

EXAMPLE = EXAMPLES / "made-up-censuses.csv"
AGES = [f"{age}-{age + 4}" for age in range(15, 50, 5)]
EARLIER = [0.3, 1.6, 3.1, 4.5, 5.6, 6.3, 6.5]
LATER = [0.2, 1.3, 2.7, 4.0, 5.1, 5.9, 6.3]
RATES = np.array([0.10, 0.25, 0.26, 0.22, 0.16, 0.08, 0.02])


def censuses(*years, place="A"):
    parities = [EARLIER, *[LATER] * (len(years) - 1)]
    each = (
        pd.DataFrame(
            {"place": place, "year": year, "age": AGES, "parity": p, "rate": RATES * 0.8**n}
        )
        for n, (year, p) in enumerate(zip(years, parities, strict=True))
    )
    return pd.concat(each)


def run(cli, *frames, options=()):
    text = pd.concat(frames).to_csv(index=False)
    return cli("pf", "-", "--censuses", "year", "--format", "csv", *options, stdin=text)


@pytest.mark.parametrize(
    ("years", "by_hand"),
    [
        ((2000, 2005), [0.2, 1.2, 2.3, 3.2, 3.8, 4.1, 4.1]),
        ((2000, 2010), [0.2, 1.3, 2.6, 3.7, 4.6, 5.1, 5.3]),
        ((2001, 2010), [0.2, 1.3, 2.6, 3.7, 4.6, 5.1, 5.3]),
        (("2000-11-01", "2006-03-15"), [0.2, 1.2, 2.3, 3.2, 3.8, 4.1, 4.1]),
        ((1999.5, 2010.4), [0.2, 1.3, 2.6, 3.7, 4.6, 5.1, 5.3]),
    ],
)
@pytest.mark.parametrize("method", ["brass", "gompertz"])
def test_the_hypothetical_cohort_is_treated_as_one_census(years, by_hand, method):
    result = ct.pf(censuses(*years)[::-1], method, censuses="Year")
    assert result.details["ratios"]["P"].tolist() == pytest.approx(by_hand)
    alone = ct.pf({"age": AGES, "parity": by_hand, "rate": 0.9 * RATES}, method).table
    assert result.table["tfr"].tolist() == pytest.approx(alone["tfr"].tolist())
    assert [str(result.table[x].item()) for x in ("from_year", "to_year")] == list(map(str, years))


@pytest.mark.parametrize("year", [2000, 2010])
@pytest.mark.parametrize("form", ["rates", "counts", "melted"])
def test_one_set_of_rates_is_taken_as_that_of_the_interval(cli, year, form):
    frame = censuses(2000, 2010)
    frame["rate"] = np.where(frame["year"] == year, np.tile(RATES, 2), np.nan)
    if form == "counts":
        frame = frame.assign(
            women=1000, CEB=1000 * frame.pop("parity"), births=1000 * frame["rate"]
        )
        frame = frame.drop(columns=["rate", "parity"], errors="ignore")
    result = run(cli, frame.melt(["place", "year", "age"]) if form == "melted" else frame)
    by_hand = {"age": AGES, "parity": [0.2, 1.3, 2.6, 3.7, 4.6, 5.1, 5.3], "rate": RATES}
    assert result.csv["tfr"].item() == pytest.approx(ct.pf(by_hand).table["tfr"].item())
    assert "one set of rates is of the whole interval" in result.csv["assumes"].item()
    assert result.status == 0
    assert "left out" not in result.err


def test_intervals_with_two_sets_of_rates_with_one_and_with_none(cli):
    frame = censuses(1990, 2000, 2010, 2020)
    frame["rate"] = frame["rate"].where(frame["year"] >= 2010)
    result = run(cli, frame)
    assert result.csv["assumes"].str.contains("one set").tolist() == [True, False]
    assert result.csv["reported_tfr"].tolist() == pytest.approx([5.45 * 0.64, 5.45 * 0.576])
    assert result.status == 1
    assert "neither census of the interval has rates" in result.err
    without_rows = frame.melt(["place", "year", "age"]).dropna()
    assert "left out 1990; 2000, with no rows of the measure" in run(cli, without_rows).err


def test_other_intervals_and_lone_censuses_are_reported_and_left_out(cli):
    result = run(cli, censuses(1980, 1990, 1997, 2002), censuses(2012, place="B"))
    assert result.status == 1
    assert result.csv[["from_year", "to_year"]].to_numpy().tolist() == [[1980, 1990], [1997, 2002]]
    assert "from 1990 to 1997 is left out" in result.err
    assert "no other usable census with the same place" in result.err
    assert run(cli, censuses(2000, 2012)).refused("from 2000 to 2012")
    assert run(cli, censuses("first", "second")).status == 2
    assert cli("pf", EXAMPLE, "--censuses", "round").refused("identifies censuses: year")


def test_two_places_are_never_paired_even_if_the_years_alone_tell_them_apart(cli):
    result = run(cli, censuses(1990, 2000), censuses(2010, 2020, place="B"))
    rows = result.csv[["place", "from_year", "to_year"]].to_numpy().tolist()
    assert (result.status, rows) == (0, [["A", 1990, 2000], ["B", 2010, 2020]])


def test_parities_that_collapse_are_refused(cli):
    frame = censuses(2000, 2005)
    frame["parity"] *= np.where(frame["year"] == 2005, 0.3, 1)
    assert run(cli, frame).refused("far fewer children")


@pytest.mark.parametrize(
    ("method", "ages", "most"), [("brass", "20-34", 1.3), ("gompertz", "15-34", 2)]
)
@pytest.mark.parametrize("reported", [1, 0.8])
def test_the_error_on_censuses_whose_truth_is_known(method, ages, most, reported):
    data = pd.read_csv(outside("data/wpp2024-censuses.csv"))
    truth = pd.read_csv(outside("data/wpp2024-censuses-truth.csv")).query("tfr >= 4")
    table = ct.pf(
        data.assign(asfr=reported * data["asfr"]), method, age_range=ages, censuses="year"
    ).table
    both = table.merge(truth, left_on=["country", "to_year"], right_on=["country", "year"])
    assert len(both) == 74
    assert 100 * (both["tfr_x"] / both["tfr_of_decade"] - 1).abs().mean() <= most


def test_the_biases_that_are_quoted_are_those_of_censuses_whose_truth_is_known():
    data = outside("data/wpp2024-censuses.csv")
    truth = pd.read_csv(outside("data/wpp2024-censuses-truth.csv")).query("tfr >= 4")

    def bias(table):
        both = table.merge(truth, on=["country", "year"])
        return len(both), round(100 * (both["tfr_x"] / both["tfr_y"] - 1).mean())

    for method, quoted in measured_errors.PF_BIAS_OF_ONE_CENSUS.items():
        assert bias(ct.pf(data, method).table) == (123, quoted)
    with pytest.warns(ct.SkippedWarning, match="no schedule was found"):
        assert bias(ct.parities_many(data, m=0.2)) == (112, measured_errors.PARITIES_BIAS)


def test_the_example_has_the_teenage_parities_of_a_smooth_schedule():
    """Rates that are flat within each group would make P/F at 15-19 far higher than at 20-24."""
    teens, twenties = ct.pf(EXAMPLE, censuses="year").details["ratios"]["PF"][:2]
    assert teens == pytest.approx(twenties, rel=0.1)


def test_one_census_says_what_it_assumes_and_points_to_two(cli, tmp_path):
    one = cli("pf", EXAMPLE, "--select", 2010, "--format", "csv")
    assert one.csv["assumes"].tolist() == ["constant fertility"]
    assert "--censuses" in one.err
    assert "--censuses" not in cli("pf", EXAMPLES / "bangladesh-1974.csv").err
    two = cli("pf", EXAMPLE, "--censuses", "year", "--format", "csv", "--plot", tmp_path / "a.svg")
    # The example was made with a total fertility of 5.5 in 2000 and 4.5 in 2010.
    assert one.csv["tfr"][0] > 1.1 * 4.5
    assert abs(two.csv["tfr"][0] / 5 - 1) < 0.03
    assert "between two censuses" in (tmp_path / "a.svg").read_text()
    rates = cli("pf", EXAMPLE, "--censuses", "year", "--show", "rates", "--format", "csv").out
    assert ct.summarize(io.StringIO(rates))["tfr"][0] == pytest.approx(two.csv["tfr"][0])
