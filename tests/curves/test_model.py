"""The successor models as curves, and fitted."""

import numpy as np
import pytest
import reference
from conftest import EXAMPLES, outside
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

import coale_trussell as ct
from coale_trussell.curves import MODELS, model_named

AGES = np.arange(10, 55)
X = AGES + 0.5


def test_the_spline_has_schmertmanns_figure_2():
    terms = ct.quadratic_spline_terms(15.6, 32.4, 36.6)
    assert terms.knots == pytest.approx([15.6, 26.856, 32.4, 34.5, 42.9])
    assert terms.theta == pytest.approx(
        [0.005288, -0.016025, -0.030206, 0.050391, -0.008398], abs=1e-6
    )
    assert terms.theta == pytest.approx([0.00533, -0.01609, -0.03018, 0.05039, -0.00840], abs=1e-4)
    assert (terms.delay, terms.stopping) == pytest.approx((12.4, 4.6))


@given(st.floats(5, 22), st.floats(1, 25), st.floats(1, 25))
def test_the_spline_meets_its_conditions(alpha, rise, fall):
    peak, half = alpha + rise, alpha + rise + fall
    terms = ct.quadratic_spline_terms(alpha, peak, half, 0.2)

    def f(age):
        return ct.quadratic_spline(age, alpha, peak, half, 0.2)

    assert f([alpha, peak, half, terms.end - 1e-5, 200]) == pytest.approx(
        [0, 0.2, 0.1, 0, 0], abs=1e-9
    )
    assert f([peak - 1e-3, peak + 1e-3]).max() < 0.2
    assert terms.tfr == pytest.approx(quad(f, alpha, terms.end, points=terms.knots)[0])


def test_brass_has_its_mean_age_and_hadwiger_its_total():
    total = quad(ct.brass_polynomial, 14, 47, (1e-5, 14))[0]
    assert quad(lambda x: x * ct.brass_polynomial(x, 1e-5, 14), 14, 47)[0] / total == pytest.approx(
        27.2
    )
    assert ct.brass_polynomial([13, 48], 1e-5, 14).tolist() == [0, 0]
    assert quad(ct.hadwiger, 1, 200, (1.2, 3.5, 28))[0] == pytest.approx(1.2 * np.pi**0.5)


def test_gompertz_is_the_slope_of_its_cumulative_curve():
    expected = 3 * (0.4 ** (0.85**5) - 0.4 ** (0.85**-5))
    assert quad(ct.gompertz, 20, 30, (0.4, 0.85, 3))[0] == pytest.approx(expected)


def test_booths_standard_has_her_five_year_shares():
    shares = ct.relational_gompertz(np.arange(10, 50), 0, 1).reshape(8, 5).sum(axis=1)
    printed = [0.00277, 0.13307, 0.24147, 0.23130, 0.18757, 0.13401, 0.06169, 0.00812]
    assert shares == pytest.approx(printed, abs=1e-5)


PLANTED = {
    "gompertz": (
        {"A": 0.4, "B": 0.85, "tfr": 3},
        np.diff(3 * 0.4**0.85 ** (np.arange(10, 56.0) - 25)),
    ),
    "hadwiger": (
        {"a": 1.2, "b": 3.5, "c": 28},
        0.15 * (28 / X) ** 1.5 * np.exp(-12.25 * (28 / X + X / 28 - 2)),
    ),
    "brass-polynomial": (
        {"c": 5e-5, "s": 14.2, "mean": 27.4},
        5e-5 * (X - 14.2).clip(0) * (47.2 - X).clip(0) ** 2,
    ),
    "quadratic-spline": (
        {"alpha": 14, "P": 27, "H": 35, "R": 0.15},
        ct.quadratic_spline(X, 14, 27, 35, 0.15),
    ),
    "relational-gompertz": (
        {"alpha": -0.3, "beta": 1.2, "tfr": 5},
        ct.relational_gompertz(AGES, -0.3, 1.2, 5),
    ),
}


@pytest.mark.parametrize("width", [1, 5])
@pytest.mark.parametrize("model", PLANTED)
def test_planted_parameters_are_recovered(model, width):
    parameters, rates = PLANTED[model]
    row = ct.fit(rates.reshape(-1, width).mean(axis=1), model, ages=AGES[::width]).table.loc[0]
    assert row[list(parameters)].to_dict() == pytest.approx(parameters)


def test_a_standard_from_any_schedule(cli, tmp_path):
    base = reference.rates(13, 0.7, 1, "extended")
    shares = base.cumsum()[3:-1]
    rates = 2 * np.diff([0, 0, 0, 0, *np.exp(-np.exp(-0.2) * (-np.log(shares)) ** 1.3), 1])
    for name, values in (("standard.csv", base), ("data.csv", rates)):
        np.savetxt(tmp_path / name, np.c_[10:50, values], "%.12g", ",", header="age,f", comments="")
    for standard in ("13,0.7,1", tmp_path / "standard.csv"):
        options = ("--model", "relational-gompertz", "--standard", standard, "--format", "csv")
        row = cli("fit", tmp_path / "data.csv", *options).csv.loc[0]
        assert row[["alpha", "beta", "tfr"]].tolist() == pytest.approx([0.2, 1.3, 2])


def test_a_five_year_standard_fits_itself():
    path = EXAMPLES / "booth-standard.csv"
    row = ct.fit(path, "relational-gompertz", standard=path).table.loc[0]
    assert (row["alpha"], row["beta"]) == pytest.approx((0, 1), abs=1e-6)


@pytest.mark.parametrize(
    "call",
    [
        lambda: ct.quadratic_spline(20, 15, 30, 28),
        lambda: ct.gompertz(20, 1.2, 0.8),
        lambda: ct.hadwiger(20, 1, 3, np.nan),
        lambda: ct.relational_gompertz(20, 0, -1),
    ],
)
def test_curves_refuse_impossible_parameters(call):
    with pytest.raises(ValueError, match=r"must be|needs"):
        call()


@pytest.mark.parametrize("model", PLANTED)
def test_compare_ranks_the_true_model_first(model):
    table = ct.compare(PLANTED[model][1], ages=AGES).table
    assert (table["model"][0], table["rank"].tolist()) == (model, [*range(1, len(MODELS) + 1)])
    assert table["relative_error"].is_monotonic_increasing


@pytest.mark.filterwarnings("ignore:.*the fit is poor:coale_trussell.ModelWarning")
def test_compare_sums_up_many_populations(cli):
    path = EXAMPLES / "sweden-cohort-rates.csv"
    summary = cli("compare", path, "--show", "summary", "--format", "csv").csv.set_index("model")
    errors = ct.fit(path, "hadwiger").table["relative_error"]
    assert summary.loc["hadwiger", "mean_error"] == pytest.approx(errors.mean())
    assert summary["best"].sum() == 9


@pytest.mark.parametrize(
    ("name", "count"), [("hfd-asfrRR.txt", 1119), ("wpp2019-percentASFR.txt", 603)]
)
@pytest.mark.filterwarnings("ignore:.*even the best model:coale_trussell.ModelWarning")
def test_every_model_fits_every_real_schedule(name, count):
    table = ct.compare(outside(f"data/{name}")).table
    groups = 7 if name.startswith("wpp") else 44
    possible = [x for x in MODELS if len(model_named(x).bounds) + 1 < groups]
    assert len(table) == len(possible) * count
    assert np.isfinite(table[["relative_error", "tfr"]]).all(axis=None)
    assert table["converged"].all()
