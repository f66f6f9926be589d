import numpy as np
import pytest
from conftest import EXAMPLES, outside

import coale_trussell as ct

AGES = range(15, 50)
STANDARD = EXAMPLES / "booth-standard.csv"
# Schmertmann (2003), Table 2, per 1,000: bias, SD and RMSE of Coale-Trussell, then of the spline.
TABLE_2 = {
    ("ESA02", 100): [[1, 11, 11], [2, 11, 11]],
    ("ESA02", 1000): [[0, 3, 3], [1, 3, 4]],
    ("CZE99", 100): [[3, 8, 8], [2, 8, 8]],
    ("CZE99", 1000): [[2, 2, 3], [2, 2, 3]],
}


def el_salvador():
    rates = ct.rates(12.3, 0.52, 0.81)[3:]
    return 3.29 * rates / rates.sum()


@pytest.mark.parametrize(("schedule", "women"), TABLE_2)
def test_schmertmanns_table(schedule, women):
    data, options = el_salvador(), {"ages": AGES}
    if schedule == "CZE99":
        data, options = outside("data/hfd-asfrRR.txt"), {"select": ["CZE", 1999]}
    models = ["coale-trussell", "quadratic-spline"]
    table = ct.sampling(data, women, model=models, method="least-squares", **options).table
    found = 1000 * table.set_index("model").loc[models, ["bias", "sd", "rmse"]].to_numpy()
    assert found == pytest.approx(np.array(TABLE_2[schedule, women]), abs=1)


@pytest.mark.parametrize("width", [1, 5])
def test_the_samples_own_rates_vary_as_the_binomial_does(width):
    rates = el_salvador().reshape(-1, width).mean(axis=1)
    result = ct.sampling(rates, 400, ages=AGES[::width], model="brass-polynomial", draws=3000)
    sd, row = np.sqrt(rates * (1 - rates) / (400 * width)), result.table.query("model == 'none'")
    assert row["sd"].item() == pytest.approx(np.sqrt((sd**2).mean()), rel=0.03)
    assert row["tfr_sd"].item() == pytest.approx(width * np.sqrt((sd**2).sum()), rel=0.04)
    band = result.details["bands"].query("model == 'none'")
    assert (band["p90"] - band["p10"]).sum() == pytest.approx(2 * 1.2816 * sd.sum(), rel=0.04)


def test_a_seed_repeats_whatever_else_is_asked_for():
    def run(**options):
        table = ct.sampling(EXAMPLES / "sweden-cohort-rates.csv", 1, draws=30, **options).table
        return table.query("cohort == 1910 and model == 'hadwiger'")["rmse"].tolist()

    alone = run(model="hadwiger", select=1910)  # some of these samples have no birth
    assert np.isfinite(alone).tolist() == [True, True]
    assert run(model=["gompertz", "hadwiger"]) == pytest.approx(alone)
    assert run(model="hadwiger", select=1910, seed=2) != pytest.approx(alone)


def test_refusals(cli):
    assert cli("sampling", STANDARD, "--women", 10).refused("--tfr")
    assert cli("sampling", STANDARD, "--tfr", 6).refused("--women")
    assert cli("sampling", STANDARD, "--tfr", 6, "--women", 0).refused("women")
    assert cli("sampling", STANDARD, "--tfr", 30, "--women", 9).refused("one birth per year")
    assert cli("sampling", STANDARD, "--tfr", 6, "--women", 9, "--draws", 90_000).refused("limit")
