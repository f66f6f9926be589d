import os

import numpy as np
import pandas as pd
import pytest
from conftest import EXAMPLES

import coale_trussell as ct
from coale_trussell.paths import data_file

PRINTED = pd.read_csv(data_file("booth-standard.csv"), comment="#", names=["age", "y"], index_col=0)


@pytest.fixture
def her_33(cli):
    return cli(
        "schedule", EXAMPLES / "booth-33.csv", "--variant", "extended", "--format", "csv"
    ).out


def test_booths_own_standard(cli, her_33):
    sets = "--early", "early=yes", "--late", "late=yes"
    table = cli("standard", "-", *sets, "--format", "csv", stdin=her_33).csv.set_index("age")
    assert table["gompit"].loc[15:49].tolist() == pytest.approx(PRINTED["y"].loc[15:49], abs=0.001)
    found = cli("standard", "-", *sets, "--show", "sets", "--format", "csv", stdin=her_33).csv
    assert found["schedules"].tolist() == [17, 33, 16]
    assert found["factor"].tolist() == pytest.approx([0.99147, 1, 1.02299], abs=1e-5)


def test_her_thresholds_give_18_and_15(cli, her_33):
    found = cli("standard", "-", "--show", "sets", "--format", "csv", stdin=her_33).csv
    assert found["schedules"].tolist() == [18, 33, 15]


def test_the_result_serves_as_a_standard(cli, tmp_path):
    path, schedules = tmp_path / "standard.csv", EXAMPLES / "model-schedules.csv"
    path.write_text(cli("standard", schedules, "--format", "csv").out)
    y = pd.read_csv(path)["gompit"].fillna(-np.inf).to_numpy()
    rates = np.diff(5 * np.exp(-np.exp(-0.2 - 1.3 * y)), append=5)
    for standard in (path, ct.standard(schedules)):
        row = ct.fit(rates, "relational-gompertz", ages=range(10, 50), standard=standard).table
        assert row.loc[0, ["alpha", "beta", "tfr"]].tolist() == pytest.approx([0.2, 1.3, 5])


def test_schedules_that_differ_only_in_alpha_give_their_standard_back():
    rates = ct.relational_gompertz(range(10, 50), [[-0.6], [-0.5], [-0.4]], 1, 2)
    with pytest.warns(ct.ModelWarning) as said:
        table = ct.standard(rates, ages=range(10, 50)).table.set_index("age")
    assert table["gompit"].loc[11:].tolist() == pytest.approx(PRINTED["y"], abs=1e-6)
    assert "no schedule is early" in str(said[0].message)
    assert "earlier than these schedules, whose alpha will be about -0.50" in str(said[1].message)


def test_refusals(cli):
    schedules = EXAMPLES / "model-schedules.csv"
    assert cli("standard", EXAMPLES / "booth-standard.csv").refused("two schedules")
    assert cli("standard", EXAMPLES / "sweden-marital.csv").refused("15 to 44")
    nobody = '"nobody"' if os.name == "nt" else "'nobody'"
    assert cli("standard", schedules, "--early", "nobody").refused(f"--early {nobody}")
