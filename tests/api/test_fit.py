import pickle

import numpy as np
import pandas as pd
import pytest
import reference
from conftest import EXAMPLES, outside
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import differential_evolution

import coale_trussell as ct
from coale_trussell.solve import least_squares

pytestmark = pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")
YEARS, GROUPS = range(10, 50), range(10, 50, 5)
PLANTED = 4.5 * reference.rates(14.3, 0.8, 1.2, "extended")


@settings(max_examples=30)
@given(st.floats(10, 22), st.floats(0.2, 2), st.floats(0, 4))
def test_planted_parameters_are_recovered(a0, k, m):
    row = ct.fit(3 * reference.rates(a0, k, m, "extended"), ages=YEARS).table.loc[0]
    assert row[["a0", "k", "m", "tfr"]].tolist() == pytest.approx([a0, k, m, 3], abs=1e-4)
    assert row["converged"]


def test_arrays_series_frames_and_counts_agree():
    five = PLANTED.reshape(8, 5).mean(axis=1)
    for result in (
        ct.fit(five, ages=GROUPS),
        ct.fit(pd.Series(PLANTED, YEARS)),
        ct.fit(pd.DataFrame({"age": YEARS, "rate": PLANTED * 1000})),
        ct.fit(five * 900, ages=GROUPS, exposure=900),
        ct.fit([five / 2, five], ages=GROUPS),
        ct.fit(100 * five / five.sum(), ages=GROUPS, tfr=4.5),
    ):
        row = pickle.loads(pickle.dumps(result)).table.iloc[-1]
        assert row[["a0", "k", "m", "tfr"]].tolist() == pytest.approx([14.3, 0.8, 1.2, 4.5])


@pytest.mark.parametrize(
    "shares", [[9, 21, 22, 23, 17, 7, 1], [2, 9, 28, 37, 20, 3.8, 0.2], [17, 22, 21, 18, 13, 6, 3]]
)
def test_the_minimum_is_as_deep_as_a_global_optimiser_finds(shares):
    observed = np.array(shares) / 500

    def fitted(x):
        shape = reference.rates(*x, "extended").reshape(-1, 8, 5).mean(axis=2)[:, 1:]
        return shape * (shape @ observed / (shape**2).sum(axis=1))[:, None]

    best = differential_evolution(
        lambda x: ((fitted(x) - observed) ** 2).sum(axis=1),
        [(0, 35), (0.05, 10), (-3, 20)],
        seed=0,
        tol=1e-6,
        polish=False,
        vectorized=True,
        updating="deferred",
    )
    row = ct.fit(shares, ages=GROUPS[1:]).table.loc[0]
    gaps = fitted(row[["a0", "k", "m"]].to_numpy(float))[0] - observed
    assert gaps @ gaps <= best.fun * 1.0001
    assert row["sum_of_squares"] == pytest.approx(gaps @ gaps)
    assert row["relative_error"] == pytest.approx(100 * np.abs(gaps).sum() / observed.sum())


def test_a_population_is_fitted_the_same_alone_and_among_others():
    path = EXAMPLES / "sweden-cohort-rates.csv"
    together, alone = ct.fit(path).table, ct.fit(path, select="1890").table
    pd.testing.assert_frame_equal(together.iloc[[4]].reset_index(drop=True), alone)


def test_populations_with_different_ages_keep_their_order():
    five = PLANTED.reshape(8, 5).mean(axis=1)
    parts = [("a", YEARS, PLANTED), ("b", GROUPS, five / 3), ("c", YEARS, PLANTED / 9)]
    frame = pd.concat(pd.DataFrame({"name": n, "age": a, "rate": f}) for n, a, f in parts)
    assert ct.fit(frame).table["tfr"].tolist() == pytest.approx([4.5, 1.5, 0.5])


def test_parameters_without_meaning_get_a_warning():
    """Like the paper's Japan 1964: a mean age at marriage of 32.4."""
    with pytest.warns(ct.ModelWarning, match="no demographic meaning"):
        row = ct.fit(reference.rates(17.6, 1.3, 3.9, "extended"), ages=YEARS).table.loc[0]
    assert row["marriage_mean"] == pytest.approx(32.4, abs=0.05)
    assert ct.fit(PLANTED, ages=YEARS).table["warning"][0] == ""


def test_bounds_and_failures_are_flagged(monkeypatch):
    row = ct.fit(reference.rates(15, 1, -4, "extended"), ages=YEARS).table.loc[0]
    assert row["on_bound"]
    assert row["m"] == -3
    monkeypatch.setattr(least_squares, "MOST_STEPS", 1)
    with pytest.warns(ct.ModelWarning, match="did not converge"):
        assert not ct.fit(PLANTED, ages=YEARS).table["converged"][0]


def test_refusals(cli):
    assert cli("fit", "-", stdin="age,rate\n15,.1\n20,.2\n25,.2\n30,.1\n").refused("at least 5")
    assert cli("fit", "no-such.csv").refused("cannot read no-such.csv")
    assert cli("fit", EXAMPLES / "booth-standard.csv", "--standard", "13,1,1").refused(
        "only --model"
    )
    with pytest.raises(ValueError, match="give ages="):
        ct.fit(PLANTED)
    with pytest.raises(TypeError, match="'units'"):
        ct.fit(PLANTED, ages=YEARS, units="percent")


@pytest.mark.parametrize(("model", "most"), [("coale-trussell", 4.5), ("quadratic-spline", 3.0)])
def test_the_countries_of_2000_2005(model, most):
    table = ct.fit(outside("data/wpp2019-percentASFR.txt"), model, select="2000-2005").table
    assert len(table) == 201
    assert table["relative_error"].mean() <= most


def test_every_fit_has_the_mean_and_sd_of_its_curve():
    row = ct.fit(PLANTED, ages=YEARS).table.loc[0]
    assert row[["mean_age", "sd_age"]].tolist() == pytest.approx(reference.mean_sd_r1(PLANTED)[:2])


def test_two_humps_are_recovered_and_a_poor_fit_names_the_model():
    x = np.arange(10.5, 50)
    first = 0.09 * np.exp(-(((x - 20) / np.where(x <= 20, 2.5, 4)) ** 2))
    rates = first + 0.1 * np.exp(-(((x - 31) / 5) ** 2))
    planted = {"c1": 0.09, "mu1": 20, "s11": 2.5, "s12": 4, "c2": 0.1, "mu2": 31, "s2": 5}
    assert ct.peristera_kostaki_2(x, **planted) == pytest.approx(rates)
    row = ct.fit(rates, "peristera-kostaki-2", ages=YEARS).table.loc[0]
    assert row[list(planted)].tolist() == pytest.approx(list(planted.values()))
    row = ct.fit(first, "peristera-kostaki", ages=YEARS).table.loc[0]
    assert row[["c", "mu", "s1", "s2"]].tolist() == pytest.approx([0.09, 20, 2.5, 4])
    assert "peristera-kostaki-2" in ct.fit(rates, ages=YEARS).table["warning"][0]


def test_compare_passes_over_large_models_and_says_when_all_fit_badly(cli):
    run = cli("compare", "-", "--format", "csv", stdin="age,asfr\n20,90\n25,120\n30,80\n35,30\n")
    assert set(run.csv["model"]) == {
        "relational-gompertz",
        "gompertz",
        "hadwiger",
        "brass-polynomial",
    }
    assert "left out model coale-trussell" in run.err
    with pytest.warns(ct.ModelWarning, match="even the best"):
        ct.compare(PLANTED * np.tile([1.3, 0.7], 20), ages=YEARS)


def test_the_two_humped_curve_on_the_hfd_file():
    table = ct.fit(outside("data/hfd-asfrRR.txt"), "peristera-kostaki-2").table
    assert table["relative_error"].mean() <= 3.0


NINE_GROUPS = pd.Series([0.5, 12.3, 21.5, 29.2, 22.8, 11.1, 2.37, 0.225, 0.005], range(10, 55, 5))


@pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")
def test_the_nearly_empty_groups_do_not_identify_a_model():
    assert "peristera-kostaki-2" not in ct.compare(NINE_GROUPS).table["model"].tolist()
    assert "kostaki-2" not in ct.fit(NINE_GROUPS, "brass-polynomial").table["warning"].item()
    for function in (ct.fit, ct.graduate):
        with pytest.raises(ct.InputError, match="8 groups within ages 15-49, and there are 7"):
            function(NINE_GROUPS, "peristera-kostaki-2")


@pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")
@pytest.mark.parametrize(("k", "is_vertical"), [(0.1, True), (0.2, False)])
def test_a_nearly_vertical_curve_is_pointed_out(k, is_vertical):
    found = ct.fit(ct.schedule(15.8, k, 0.3, "extended")).table
    assert ("almost vertically" in found["warning"].item()) == is_vertical
