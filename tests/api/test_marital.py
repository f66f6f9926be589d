import numpy as np
import pandas as pd
import pytest
import reference
from conftest import EXAMPLES, PUBLISHED, outside
from scipy import optimize, stats

import coale_trussell as ct

AGES = range(20, 50, 5)
N = np.array([0.460, 0.431, 0.395, 0.322, 0.167, 0.024])
V = np.array([0, -0.279, -0.677, -1.042, -1.414, -1.671])
SWEDEN, COUNTS = EXAMPLES / "sweden-marital.csv", EXAMPLES / "made-up-births.csv"


def test_poisson_agrees_with_r(cli):
    row = cli("marital", COUNTS, "--format", "csv").csv.loc[0]
    found = row[["M", "m", "se_log_M", "se_m"]].tolist()
    assert found == pytest.approx([0.97308, 0.42078, 0.02535, 0.04019], abs=1e-5)
    assert row["deviance"] == pytest.approx(1.6737, abs=1e-4)
    assert row["m_low"] == pytest.approx(0.42078 - 1.96 * 0.04019, abs=1e-4)
    assert row["M_high"] == pytest.approx(0.97308 * np.exp(1.96 * 0.02535), abs=1e-4)
    births, exposure = pd.read_csv(COUNTS, index_col=0).to_numpy().T
    natural = exposure * N * births.sum() / (exposure @ N)
    statistic = stats.power_divergence(births, natural, lambda_=0).statistic - 1.6737
    assert row["p_m0"] == pytest.approx(stats.chi2.sf(statistic, 1), rel=1e-3, abs=0)


@pytest.mark.parametrize("births", [[30, 14, 0, 2, 0, 0], [900, 1, 0, 0, 0, 0], [0, 0, 0, 0, 1, 9]])
@pytest.mark.filterwarnings("ignore:.*far out of line:coale_trussell.ModelWarning")
def test_groups_without_births_are_fine(births):
    def loss(x):
        return -stats.poisson.logpmf(births, 2000 * N * np.exp(x[0] + x[1] * V)).sum()

    best = optimize.minimize(loss, [-3, 0], method="Nelder-Mead", options={"xatol": 1e-8})
    row = ct.marital(births, ages=AGES, exposure=2000).table.loc[0]
    assert [np.log(row["M"]), row["m"]] == pytest.approx(best.x, abs=1e-4)


def test_ols_on_sweden():
    row = ct.marital(SWEDEN).table.loc[0]
    assert (row["M"], row["m"]) == pytest.approx((0.966, 0.396), abs=5e-4)
    y = np.log(np.array([0.456, 0.369, 0.283, 0.205, 0.094]) / N[:5])
    assert row["mse"] == pytest.approx(np.polyfit(V[:5], y, 1, full=True)[1][0] / 5)


def test_ratio_on_sweden_is_booths_example():
    row = ct.marital(SWEDEN, "ratio", standard="booth").table.loc[0]
    assert row["M"] == pytest.approx(0.99195, abs=1e-5)
    assert row["m25_29":"m45_49"].tolist() == pytest.approx(
        [0.53, 0.48, 0.43, 0.40, 0.52], abs=0.01
    )
    assert (row["m"], row["sd_m"]) == pytest.approx((0.47, 0.0032**0.5), abs=0.005)


def test_single_years_use_the_single_year_standard():
    rates = 0.8 * reference.N * np.exp(1.3 * reference.V)
    assert ct.marital_fertility(np.arange(10, 50), 0.8, 1.3) == pytest.approx(rates)
    row = ct.marital(rates, ages=range(10, 50)).table.loc[0]
    assert (row["M"], row["m"], row["ages"]) == (pytest.approx(0.8), pytest.approx(1.3), "20-44")


@pytest.mark.filterwarnings("ignore:.*fit is poor:coale_trussell.ModelWarning")
def test_single_year_counts_are_added_up_for_a_five_year_standard():
    rng = np.random.default_rng(0)
    exposure = rng.integers(100, 900, 30)
    births = rng.poisson(exposure * 0.3)
    by_year = ct.marital(births, ages=range(20, 50), exposure=exposure, standard="xie")
    b, e = (x.reshape(6, 5).sum(axis=1) for x in (births, exposure))
    pd.testing.assert_frame_equal(
        by_year.table, ct.marital(b, ages=AGES, exposure=e, standard="xie").table
    )


def test_xies_standard_and_ones_own():
    n = np.array([0.460, 0.436, 0.392, 0.333, 0.199, 0.043])
    v = np.array([0, -0.228, -0.533, -0.856, -1.279, -1.671])
    for standard in ("xie", pd.DataFrame({"age": AGES, "n": n, "v": v})):
        result = ct.marital(
            0.9 * n * np.exp(0.7 * v), ages=AGES, standard=standard, age_range=(25, 49)
        )
        assert result.table.loc[0, ["M", "m"]].tolist() == pytest.approx([0.9, 0.7])


def planted(count):
    level, m = np.random.default_rng(5).uniform((0.6, 0.1), (1.1, 2.2), (count, 2)).T
    v = np.array([0, -0.35, -0.8, -1.2, -1.6, -1.671])
    return level, m, v, level[:, None] * N * np.exp(m[:, None] * v)


def test_joint_recovers_planted_parameters_with_168_degrees_of_freedom():
    level, m, v, rates = planted(43)
    with pytest.warns(ct.ModelWarning, match="inference is nominal"):
        result = ct.marital(rates, "joint", ages=AGES)
    assert result.details["v"]["v"].to_numpy() == pytest.approx(v, abs=1e-7)
    assert result.table[["M", "m"]].to_numpy() == pytest.approx(np.c_[level, m])
    assert result.details["models"]["df"].tolist() == [215, 172, 168]


def test_joint_reaches_a_general_optimisers_likelihood():
    births = np.random.default_rng(1).poisson(800 * planted(5)[3])

    def expected(x):
        return 800 * N * np.exp(x[:5, None] + x[5:10, None] * np.r_[0, x[10:], -1.671])

    def loss(x):
        return -stats.poisson.logpmf(births, expected(x)).sum()

    best = optimize.minimize(loss, np.r_[np.zeros(5), np.ones(5), V[1:5]], method="BFGS")
    result = ct.marital(births, "joint", ages=AGES, exposure=800)
    x = np.r_[np.log(result.table["M"]), result.table["m"], result.details["v"]["v"][1:5]]
    assert loss(x) <= best.fun + 1e-8
    mu, row = expected(best.x), result.details["models"].iloc[2]
    l2 = 2 * (best.fun + stats.poisson.logpmf(births, births).sum())
    misplaced = 50 * np.abs(births - mu).sum() / births.sum()
    figures = [l2, ((births - mu) ** 2 / mu).sum(), misplaced, l2 - 16 * np.log(births.sum())]
    assert row[["L2", "X2", "dissimilarity", "BIC"]].tolist() == pytest.approx(figures, rel=1e-4)
    slopes = optimize.approx_fprime(x, lambda x: expected(x).ravel())
    covariance = np.linalg.inv(slopes.T / mu.ravel() @ slopes)
    assert result.details["v"]["se_v"][1:5].tolist() == pytest.approx(
        np.diag(covariance)[10:] ** 0.5, rel=1e-3
    )


@pytest.mark.parametrize(("bend", "differ"), [(1, False), (1.3, True)])
def test_xies_test_of_groups(bend, differ):
    rates = planted(12)[3]
    rates[6:, 3] *= bend
    births = np.random.default_rng(2).poisson(3000 * rates)
    frame = pd.DataFrame(
        {
            "region": np.repeat(["north", "south"], 36),
            "place": np.repeat(list("ABCDEFGHIJKL"), 6),
            "age": np.tile(AGES, 12),
            "births": births.ravel(),
            "exposure": 3000,
        }
    )

    def deviance(some):
        return ct.marital(some, "joint", ages=AGES, exposure=3000).details["models"]["L2"][2]

    details = ct.marital(frame, "joint", groups="region").details
    gain = deviance(births) - deviance(births[:6]) - deviance(births[6:])
    test = details["test"].iloc[0]
    assert test[["L2", "df", "p"]].tolist() == pytest.approx([gain, 4, stats.chi2.sf(gain, 4)])
    assert (test["p"] < 0.01) == differ
    assert details["models"]["df"].tolist() == [60, 48, 44, 40]
    for groups, cause in (("place", "one population"), ("age", "region, place")):
        with pytest.raises(ValueError, match=cause):
            ct.marital(frame, "joint", groups=groups)


def test_joint_refuses_populations_that_cannot_tell_v():
    with pytest.raises(ValueError, match="did not converge"):
        ct.marital([900 * N, 700 * N], "joint", ages=AGES, exposure=1000)


def test_refusals(cli):
    rates, counts = SWEDEN.read_text(), COUNTS.read_text()
    assert cli("marital", SWEDEN, "--ages", "20-29").refused("too few")
    assert cli("marital", SWEDEN, "--ages", "15-44").refused("cover only 20-44")
    assert cli("marital", SWEDEN, "--method", "poisson").refused("no exposure")
    assert cli("marital", SWEDEN, "--method", "joint").refused("at least 2 populations")
    assert cli("marital", SWEDEN, "--standard", "henry").refused("coale-trussell, booth, xie")
    assert cli("marital", EXAMPLES / "booth-standard.csv").refused("shares")
    assert cli("marital", "-", stdin=rates.replace("0.094", "0")).refused("row 6", "logarithm")
    assert cli("marital", "-", stdin=counts.replace("15,1500", "0,0")).refused("no exposure")
    one_end = "age,births,exposure\n20,5,50\n25,0,50\n30,0,50\n"
    assert cli("marital", "-", stdin=one_end).refused("does not converge")


def test_japan_controls_more_in_1975_than_in_1950(cli):
    path = outside("data/japan-asfr-asmfr.csv")
    table = cli("marital", path, "--format", "csv").csv.set_index("column")
    rates = pd.read_csv(path, index_col="Age").loc[20:44, "ASMFR1950"]
    slope = np.polyfit(reference.V[10:35], np.log(rates / reference.N[10:35]), 1)[0]
    assert len(table) == 15
    assert table["m"]["ASMFR1950"] == pytest.approx(slope)
    assert table["m"]["ASMFR1975"] > slope


def test_brostroms_example():
    path = PUBLISHED / "brostrom-1985.csv"
    frame = pd.read_csv(path, comment="#")
    standard = frame.rename(columns={"na": "n", "va": "v"})[["age", "n", "v"]]
    row = ct.marital(path, standard=standard).table.loc[0]
    found = [np.log(row["M"]), *row[["se_log_M", "m", "se_m", "deviance"]]]
    assert found == pytest.approx([-0.0274852, 0.0599075, 0.3584115, 0.0827943, 1.146498], abs=1e-6)
    row = ct.marital(path, "ols", standard=standard, age_range="20-49").table.loc[0]
    assert [np.log(row["M"]), row["m"]] == pytest.approx([-0.0288292, 0.3930404], abs=1e-6)


def test_the_limits_are_widened_where_the_model_does_not_fit():
    births = np.array([900, 950, 500, 420, 90, 40])
    with pytest.warns(ct.ModelWarning, match="fit is poor"):
        found = ct.marital(births, ages=AGES, exposure=2000).table.loc[0]
    expected = 2000 * found["M"] * N * np.exp(found["m"] * V)
    design = np.column_stack([np.ones(6), V])
    variance = np.linalg.inv(design.T * expected @ design)[1, 1]
    pearson = stats.chisquare(births, expected).statistic
    reach = stats.t.ppf(0.975, 4) * np.sqrt(variance * pearson / 4)
    assert found[["m_low", "m_high"]].tolist() == pytest.approx(
        found["m"] + np.array([-reach, reach])
    )


def test_least_squares_on_the_rates():
    rates = pd.read_csv(SWEDEN)["marital_rate"]
    best = optimize.curve_fit(lambda _, M, m: M * N * np.exp(m * V), AGES, rates)[0]
    row = ct.marital(SWEDEN, "least-squares").table.loc[0]
    assert row[["M", "m"]].tolist() == pytest.approx(best, abs=1e-6)


@pytest.mark.parametrize("method", ["ols", "least-squares", "ratio"])
def test_rates_get_a_relative_error_and_a_warning_if_the_fit_is_poor(cli, method):
    def fitted(rates):
        text = pd.DataFrame({"age": range(20, 50, 5), "ASMFR": rates}).to_csv(index=False)
        run, by_age = (
            cli("marital", "-", "--method", method, "--format", "csv", *show, stdin=text)
            for show in ([], ["--show", "fitted"])
        )
        gaps = (by_age.csv["fitted"] - by_age.csv["observed"]).abs()
        error = 100 * gaps.sum() / by_age.csv["observed"].sum()
        assert run.csv["relative_error"].item() == pytest.approx(error)
        return error, "the fit is poor" in run.err

    close, warned = fitted([0.42, 0.33, 0.25, 0.17, 0.075, 0.009])
    assert close < 10
    assert not warned
    far, warned = fitted([0.33, 0.36, 0.24, 0.04, 0.003, 0.0002])
    assert far > 10
    assert warned
