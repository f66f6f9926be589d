"""The ages that are asked for are the ages that are used."""

import numpy as np
import pytest
from conftest import EXAMPLES

import coale_trussell as ct

CENSUS, HISTORY = EXAMPLES / "bangladesh-1974.csv", EXAMPLES / "bangladesh-history.csv"
pytestmark = pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")


@pytest.mark.parametrize(
    ("ages", "label", "ratios"),  # P/F is 1.528, 1.490 and 1.479 in Manual X's groups
    [
        (["25-29,30-34"], "25-34", [1.490, 1.479]),
        (["30-34 and 25-29"], "25-34", [1.490, 1.479]),
        (["25-29", "30-34"], "25-34", [1.490, 1.479]),
        (["25 34"], "25-34", [1.490, 1.479]),
        (["25 and 34"], "25-34", [1.490, 1.479]),
        (["25-34,"], "25-34", [1.490, 1.479]),
        (["[25.0,35.0)"], "25-34", [1.490, 1.479]),
        (["20-24, 30-34"], "20-24,30-34", [1.528, 1.479]),
    ],
)
def test_pf_uses_every_range(cli, ages, label, ratios):
    run = cli("pf", CENSUS, *(f"--ages={x}" for x in ages), "--format", "csv")
    assert run.csv["ages"].item() == label
    assert run.csv["K"].item() == pytest.approx(np.mean(ratios), abs=5e-4)


@pytest.mark.parametrize("ages", ["25-29/30-34", "25-29,30", "25-29,30+", "25-29-34"])
def test_what_is_not_a_list_of_ranges_is_refused(cli, ages):
    assert cli("pf", CENSUS, "--ages", ages).refused("--ages must be a range")


def test_the_points_of_the_parities_are_chosen_apart():
    result = ct.pf(CENSUS, "gompertz", age_range="15-39", parity_ages="20-34")
    points = result.details["points"].query("used")
    assert points.groupby("kind")["age"].agg(["first", "last"]).to_numpy().tolist() == [
        ["20-24", "30-34"],
        ["15-19", "35-39"],
    ]
    slope = np.polyfit(points["g"], points["z"] - points["e"], 1)[0]
    assert result.table["beta"].item() == pytest.approx(slope)
    drawn = {x.get_label(): len(x.get_xdata()) for x in result.plot().axes[2].lines}
    assert (drawn["rates"], drawn["parities"]) == (5, 3)


def test_marital_leaves_out_the_ages_between_its_ranges():
    rates, n = np.array([0.456, 0.369, 0.9, 0.205, 0.094]), np.array([0.46, 0.431, 0.322, 0.167])
    result = ct.marital(rates, ages=range(20, 45, 5), age_range="20-29,35-44")
    m, log_level = np.polyfit([0, -0.279, -1.042, -1.414], np.log(np.delete(rates, 2) / n), 1)
    assert result.table[["M", "m"]].iloc[0].tolist() == pytest.approx([np.exp(log_level), m])
    assert result.details["fitted"]["used"].tolist() == [True, True, False, True, True]
    counts = ct.marital(EXAMPLES / "made-up-births.csv", age_range="20-29,35-49")
    assert counts.table["df"].item() == 3
    assert "not used" in [x.get_label() for x in counts.plot().axes[0].lines]


def test_history_takes_ranges_that_meet(cli):
    assert (
        cli("history", HISTORY, "--own", "35-39,40-44").out
        == cli("history", HISTORY, "--own", "35-44").out
    )
    assert cli("history", HISTORY, "--own", "30-34,40-44").refused("has a gap")
