import numpy as np
import pandas as pd
import pytest
from conftest import EXAMPLES, published

import coale_trussell as ct
from coale_trussell.model.measures import GROUPS

pytestmark = pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")


def test_booths_baseline():
    result = ct.simulate(women=200_000)
    assert result.table["completed"][0] == pytest.approx(5.75, abs=0.03)
    rates = result.details["rates"]["rate"].to_numpy()
    independent = [0.0087, 0.1503, 0.3174, 0.2713, 0.1575, 0.0682, 0.0231, 0.0034, 0]
    assert rates.reshape(9, 5).sum(axis=1) / rates.sum() == pytest.approx(independent, abs=0.002)


def test_her_29_runs():
    hers = published("simulations.csv")
    runs = hers[["k", "dfs", "r", "E1", "E2"]].assign(a0=hers["a0_months"] / 13)
    result = ct.simulate(runs, women=30_000)
    assert len(result.table) == 29
    assert np.sqrt(((result.table["completed"] - hers["level"]) ** 2).mean()) < 0.07
    births = result.details["rates"]["rate"].to_numpy().reshape(29, 9, 5).sum(axis=2)
    shares = births / births.sum(axis=1, keepdims=True)
    assert np.sqrt(((shares[:, :8] - hers[list(GROUPS)].to_numpy()) ** 2).mean()) < 0.005


def test_a_seed_gives_the_same_on_any_number_of_threads(monkeypatch):
    found = []
    for threads, seed in ((1, 3), (4, 3), (4, 4)):
        monkeypatch.setattr("numba.config.NUMBA_NUM_THREADS", threads)
        found.append(ct.simulate(women=30_000, seed=seed, births=True).details["births"])
    assert found[0].equals(found[1])
    assert not found[0].equals(found[2])


def test_the_tables_agree_with_the_births():
    result = ct.simulate(women=20_000, births=True)
    births, row = result.details["births"], result.table.iloc[0]
    parity = births.groupby("woman").size().reindex(range(1, 20_001), fill_value=0)
    assert [row["completed"], row["se_completed"]] == pytest.approx([parity.mean(), parity.sem()])
    assert result.details["parities"]["women"].tolist() == np.bincount(parity).tolist()
    counted = np.bincount(births["age"].astype(int), minlength=55)[10:]
    assert result.details["rates"]["rate"].tolist() == pytest.approx(counted / 20_000)
    assert births.groupby("woman")["age"].diff().min() == pytest.approx(11 / 13)
    assert (births["age"] - births["marriage_age"]).min() == pytest.approx(10 / 13)


def test_perfect_contraception_stops_at_the_desired_size():
    assert ct.simulate(women=2000, dfs=2, e2=1).details["parities"]["parity"].max() == 2


def test_fit_and_cohort_read_the_rates(cli):
    stages = EXAMPLES / "fertility-decline.csv"
    rates = cli("simulate", stages, "--women", "20,000", "--show", "rates", "--format", "csv").out
    printed = [5.75, 5.55, 4.64, 4.28, 3.24]
    for command, column in (("fit", "tfr"), ("cohort", "completed")):
        table = cli(command, "-", "--format", "csv", stdin=rates).csv
        assert table[column].tolist() == pytest.approx(printed, abs=0.15)


def test_refusals(cli):
    assert cli("simulate", "--a0", 130).refused("a0", "years")
    assert cli("simulate", "--dfs", 2.5).refused("whole number")
    assert cli("simulate", "--e1", 70).refused("e1", "0 to 1")
    assert cli("simulate", "--women", "1e9").refused("100,000,000")
    assert cli("simulate", "--women", "1.000").refused("whole number")
    assert cli("simulate", "--women", "2e6", "--show", "births").refused("1,000,000")
    assert cli("simulate", "--seed", -1).refused("seed")
    assert cli("simulate", "-", "--k", 1, stdin="k,dfs\n0.5,3\n").refused("takes no --k")
    assert cli("simulate", "-", stdin="k,dfs\n0.5,x\n").refused("row 2, column dfs")
    with pytest.warns(ct.ModelWarning, match="no column a0, dfs, r, e1, e2"):
        ct.simulate(pd.DataFrame({"k": [0.5], "size": [3]}), women=10)
