import numpy as np
import pandas as pd
import pytest
from conftest import EXAMPLES

import coale_trussell as ct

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
    table = cli("cohort", EXAMPLES / "sweden-cohorts.csv", "--format", "csv").csv
    assert np.abs(table[NAMES].to_numpy() - SWEDEN).max() < 0.001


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
    with pytest.warns(ct.ModelWarning, match="age 30 are loose"):
        result = ct.cohort(pd.Series(rates.cumsum()[4:20:5], [15, 20, 25, 30]))
    found = result.details["rates"]
    assert found["rate"].to_numpy() == pytest.approx(rates, abs=1e-7)
    assert found["age"][found["projected"]].tolist() == list(range(30, 50))


def test_cohorts_may_end_at_different_ages(cli):
    text = (EXAMPLES / "sweden-cohorts.csv").read_text().replace("1.9492,1.9952,1.997", ",,")
    run = cli("cohort", "-", "--format", "csv", stdin=text)
    assert (run.status, run.csv["last_age"].tolist()[-2:]) == (0, [50, 35])
    assert "warning" not in run.err


def test_refusals(cli):
    text = BANGLADESH.read_text()
    assert cli("cohort", "-", stdin=text.partition("30-34")[0]).refused("at least 4")
    assert cli("cohort", "-", stdin=text.replace("6.6355", "5")).refused("row 6", "cannot fall")
    assert cli("cohort", "-", stdin=text.replace("parity", "cumulative")).refused("ambiguous")
