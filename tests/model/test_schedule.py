import dataclasses

import numpy as np
import pytest
import reference
from conftest import EXAMPLES
from hypothesis import given
from hypothesis import strategies as st

import coale_trussell as ct


@pytest.mark.parametrize("variant", ["continuous", "extended"])
def test_measures_follow_their_definitions(variant):
    s, f = ct.schedule(11.3, 0.7, 0.9, variant, tfr=4), reference.rates(11.3, 0.7, 0.9, variant)
    mean, sd, r1 = reference.mean_sd_r1(f)
    exact, cumulated = np.arange(50 - len(f), 51), np.append(0, f.cumsum())
    parities = [np.interp(np.arange(5) + a + 0.5, exact, cumulated).mean() for a in (15, 20, 25)]
    assert (s.mean, s.sd, s.r1) == pytest.approx((mean, sd, r1))
    assert s.median == pytest.approx(np.interp(0.5, cumulated, exact))
    assert s.skew == pytest.approx((exact[1:] - 0.5 - mean) ** 3 @ f / sd**3)
    assert s.parities == pytest.approx(4 * np.array(parities))
    assert (s.par1, s.par2) == pytest.approx((parities[0] / parities[1], parities[1] / parities[2]))
    assert s.five_year_rates == pytest.approx(4 * np.pad(f, (40 - len(f), 0)).reshape(8, 5).mean(1))
    assert s.to_pandas()[25] == pytest.approx(4 * f[-25])


def test_1974_has_the_figures_that_the_listing_prints():
    s = ct.schedule(13.5, 0.5, 1, "1974")
    printed = (27.1068, 6.4579, 0.4173, 0.1481, 0.4891, 0.0414, 0.2797, 0.5719)
    assert (s.mean, s.sd, s.r1, s.par1, s.par2, *s.parities) == pytest.approx(printed, abs=5e-5)
    assert s.five_year_rates[:3] == pytest.approx([0.00015574, 0.02554047, 0.06119952], abs=5e-9)


@given(st.floats(0, 35), st.floats(1e-3, 1e3), st.floats(-30, 30))
def test_every_schedule_has_a_spread_and_a_median(a0, k, m):
    s = ct.schedule(a0, k, m, "extended")
    assert s.sd > 0
    assert max(int(a0), 10) <= s.median <= 50


def test_a_schedule_is_immutable_and_readable():
    s = ct.schedule(13.5, 0.5, 1)
    with pytest.raises(dataclasses.FrozenInstanceError):
        s.mean = 0
    with pytest.raises(ValueError, match="read-only"):
        s.rates[0] = 1
    assert repr(s).startswith("Schedule(a0=13.5, k=0.5, m=1, tfr=1, mean=27.1068")


def test_an_undefined_ratio_is_null(cli):
    result = cli("schedule", 26, 1, 1, "--variant", "extended", "--format", "json").json
    assert (result["r1"], result["par1"], result["par2"]) == (None, None, 0)


def test_formats_agree(cli):
    expected = 3 * reference.rates(14, 1, -0.2)
    arguments = ("schedule", 14, 1, -0.2, "--tfr", 3)
    assert cli(*arguments, "--format", "json").json["rates"] == pytest.approx(expected)
    row = cli(*arguments, "--format", "csv").csv.loc[0, "f12":"f49"]
    assert row.to_numpy(float) == pytest.approx(expected)
    assert f" 25  {expected[13]:.6f}" in cli(*arguments).out


def test_a_file_of_parameters(cli):
    rows = cli("schedule", EXAMPLES / "parameters.csv", "--format", "csv").csv
    assert rows["case"].tolist() == ["Peru m 0", "Peru m 0.2", "Peru m 0.4"]
    assert rows["f25"][1] == pytest.approx(6.3 * reference.rates(13.4, 0.53, 0.2)[13])


def test_bad_rows_are_reported_and_the_rest_go_on(cli):
    text = "A0;K;M\n-;-;-\n13,5;0,5;1\n30;1;1\n14;x;1\n15;1;0\n"
    run = cli("schedule", "-", "--format", "csv", stdin=text)
    assert (run.status, run.csv["a0"].tolist()) == (1, [13.5, 15])
    assert "row 4: a0 = 30" in run.err
    assert "row 5, column k: 'x' is not a number" in run.err


def test_refusals(cli):
    assert cli("schedule", 25, 1, 1).refused("a0 = 25", "extended")
    assert cli("schedule", 13, 1).refused("A0 K M")
    assert cli("schedule", 13, 1, 1, "--tfr", "nan").refused("--tfr")
    assert cli("schedule", "-", stdin="a0,k\n13,1\n").refused("no column m")


@pytest.mark.parametrize("variant", ["continuous", "extended", "1974"])
def test_a_file_prints_what_each_row_would_alone(cli, variant):
    rows = [(13.5, 0.5, 1, 4.2), (19.95, 0.1, 1, 1), (30, 1, -0.2, 2), (15, 1, 0, 0), (9, 3, 9, 1)]
    text = "a0,k,m,tfr,mean\n" + "".join(f'{a},{k},{m},{t},"=a,b"\n' for a, k, m, t in rows)
    options = ("--variant", variant, "--format", "csv")
    alone = [cli("schedule", *row[:3], "--tfr", row[3], *options).out.splitlines() for row in rows]
    expected = [f"input_mean,{alone[0][0]}", *(f'"\'=a,b",{x[1]}' for x in alone if x)]
    assert cli("schedule", "-", *options, stdin=text).out.splitlines() == expected
