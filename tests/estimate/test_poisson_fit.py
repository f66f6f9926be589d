"""`fit --method poisson`, against a general optimiser and by simulation."""

import numpy as np
import pytest
import reference
from conftest import EXAMPLES
from scipy import optimize, stats

import coale_trussell as ct
from coale_trussell.curves import MODELS

pytestmark = pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")
AGES = range(15, 50)
TRUTH = {"a0": 12.3, "k": 0.52, "m": 0.81, "tfr": 3.29}
SHAPE = reference.rates(12.3, 0.52, 0.81, "extended")


def fitted(women, samples, model="coale-trussell"):
    births = np.random.default_rng(1).poisson(women * 3.29 * SHAPE[5:], (samples, 35))
    return births, ct.fit(births, model, method="poisson", ages=AGES, exposure=women).table


def test_the_deviance_and_the_limits_are_the_likelihoods():
    (births,), table = fitted(1000, 1)
    row = table.loc[0]

    def deviance(x):
        mu = 1000 * x[3] * (reference.rates(*x[:3], "extended")[5:] + 1e-7)
        return 2 * (stats.poisson.logpmf(births, births) - stats.poisson.logpmf(births, mu)).sum()

    def least(function, start):
        return optimize.minimize(function, start, method="Nelder-Mead", tol=1e-8).fun

    best = row[list(TRUTH)].to_numpy(float)
    assert (row["deviance"], row["df"]) == (pytest.approx(least(deviance, best), abs=1e-5), 31)
    for i, name in enumerate(["a0", "k", "m"]):
        for limit in row[[f"{name}_low", f"{name}_high"]]:
            held = least(lambda x, i=i, at=limit: deviance(np.insert(x, i, at)), np.delete(best, i))
            assert held - row["deviance"] == pytest.approx(3.84, abs=0.03)


@pytest.mark.slow
@pytest.mark.parametrize("women", [10, 100])
def test_little_bias_and_limits_that_cover(women):
    _, table = fitted(women, 200)
    assert table["tfr"].mean() == pytest.approx(3.29, rel=0.025)
    for name, truth in (TRUTH | {"mean_age": reference.mean_sd_r1(SHAPE)[0]}).items():
        covered = ((table[f"{name}_low"] <= truth) & (truth <= table[f"{name}_high"])).mean()
        assert covered >= (0.92 if name in ("tfr", "mean_age") else 0.88)


@pytest.mark.parametrize("model", MODELS)
def test_every_model_has_limits_around_its_estimates(model):
    _, table = fitted(30, 3, model)
    for name in (column[:-4] for column in table if column.endswith("_low")):
        assert (table[f"{name}_low"] <= table[name] + 1e-9).all()
        assert (table[name] <= table[f"{name}_high"] + 1e-9).all()


def test_a_limit_on_a_bound_says_so(cli):
    path = EXAMPLES / "made-up-village.csv"
    run = cli("fit", path, "--method", "poisson", "--format", "csv")
    assert run.csv["k_low"][0] == 0.05
    assert "k_low" in run.csv["limits_on_bound"][0]
    assert "limits_on_bound" in run.err
    assert "too low" in cli("fit", path, "--method", "least-squares").err


def test_an_age_without_women_and_rates_without_counts(cli):
    births, women = np.round(50 * 3.29 * SHAPE[5:]), np.full(35, 50)
    births[20] = women[20] = 0
    assert ct.fit(births, method="poisson", ages=AGES, exposure=women).table["df"][0] == 30
    assert cli("fit", EXAMPLES / "booth-standard.csv", "--method", "poisson").refused("no exposure")


def small_samples(count):
    """Births to ten women at each age, from a schedule whose total is 2."""
    rates = 2 * reference.rates(14, 0.8, 1.2)[3:]
    return np.random.default_rng(3).poisson(10 * rates, (count, 35))


@pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")
def test_few_births_get_their_own_total_from_every_command_that_fits():
    births, read = small_samples(5), {"ages": range(15, 50), "exposure": 10}
    totals = births.sum(axis=1) / 10
    fitted = ct.fit(births, "hadwiger", **read)
    assert set(fitted.table["method"]) == {"poisson"}
    for rates in (
        fitted.details["fitted"]["fitted"],
        ct.graduate(births, "hadwiger", bare=True, **read).table["rate"],
    ):
        assert rates.to_numpy().reshape(5, 35).sum(axis=1) == pytest.approx(totals, rel=1e-4)
    compared = ct.compare(births, **read).table.query("model == 'hadwiger'")
    assert compared["tfr"].tolist() == pytest.approx(fitted.table["tfr"].tolist())
    scaled = ct.fit(births, "hadwiger", tfr=5, **read).table
    assert scaled["tfr"].tolist() == pytest.approx(
        (fitted.table["tfr"] * 5 / totals).tolist(), rel=1e-3
    )


@pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")
def test_the_limits_do_not_shrink_to_nothing_where_the_model_does_not_fit():
    rates = np.array([0.06, 0.2, 0.12, 0.14, 0.03, 0.02, 0.001])

    def width(women):
        found = ct.fit(rates * women, ages=range(15, 50, 5), exposure=women, method="poisson")
        return found.table.eval("tfr_high - tfr_low").item()

    assert width(1e6) == pytest.approx(width(1e4), rel=1e-3)
