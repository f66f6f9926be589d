import numpy as np
import pandas as pd
import pytest
from conftest import EXAMPLES, INPUTS, PUBLISHED

import coale_trussell as ct

EGYPT = EXAMPLES / "egypt-1997.csv"


def test_prestons_boxes():
    egypt = ct.stable(EGYPT, births="daughters").table.iloc[0]
    assert egypt["nrr"] == pytest.approx(1.527414, abs=5e-7)
    assert egypt["r"] == pytest.approx(0.01424406, abs=5e-9)
    assert egypt["stable_mean_age"] == pytest.approx(29.47248, abs=5e-6)
    assert egypt["generation_length"] == pytest.approx(np.log(1.527414) / 0.01424406, abs=1e-4)
    usa = ct.stable(PUBLISHED / "usa-1991.csv", births="daughters").table.iloc[0]
    assert usa["nrr"] == pytest.approx(0.995601948, abs=5e-10)
    assert usa["r"] == pytest.approx(-0.0001664824, abs=5e-11)
    assert usa["birth_rate"] == pytest.approx(0.0125843, abs=5e-8)


def model(nrr):
    rates = ct.schedule(13.5, 0.5, 1.0, "extended", tfr=nrr).rates
    return pd.DataFrame({"age": range(10, 50), "daughters": rates, "L": 1.0})


def test_the_roots_of_a_model_schedule():
    result = ct.stable(model(2))
    roots = result.details["roots"]
    assert result.table["r"][0] == pytest.approx(0.026078, abs=1e-6)
    independent = [[-0.027260, 0.243207], [-0.095922, 0.294331]]
    assert roots[["real", "imaginary"]][:2].to_numpy() == pytest.approx(
        np.array(independent), abs=1e-6
    )
    assert result.table["wave_length"][0] == pytest.approx(25.83, abs=0.005)


def test_every_root_solves_the_equation():
    egypt = pd.read_csv(EGYPT)
    roots = ct.stable(egypt, births="daughters").details["roots"]
    r = (roots["real"] + 1j * roots["imaginary"]).to_numpy()
    sums = np.exp(-r[:, None] * np.arange(17.5, 50, 5)) @ (egypt["L"] * egypt["m"]).to_numpy()
    assert sums == pytest.approx([1, 1, 1])


def test_at_replacement_the_generation_is_the_mean_age():
    row = ct.stable(model(1)).table.iloc[0]
    assert row["generation_length"] == pytest.approx(ct.schedule(13.5, 0.5, 1.0, "extended").mean)


def test_all_births_and_any_radix_give_the_same():
    egypt = pd.read_csv(EGYPT)
    life_table = pd.DataFrame(
        {"x": range(15, 50, 5), "lx": 2e4 * egypt["L"], "nLx": 1e5 * egypt["L"]}
    )
    for data, options in (
        (life_table.assign(ASFR=2050 * egypt["m"]), {}),
        (life_table.assign(rate=2.05 * egypt["m"]), {"births": "all"}),
        (life_table.assign(rate=2.1 * egypt["m"]), {"sex_ratio": 1.1}),
        (life_table.assign(women=1e4, **{"female births": 1e4 * egypt["m"]}), {}),
    ):
        assert ct.stable(data, **options).table["nrr"][0] == pytest.approx(1.527414, abs=5e-7)


def test_refusals(cli):
    assert cli("stable", EGYPT).refused("--births daughters  # if they count only daughters")
    assert cli("stable", EGYPT, "--births", "daughters", "--sex-ratio", 1.05).refused("all births")
    assert cli("stable", EGYPT, "--sex-ratio", 105).refused("--sex-ratio")
    egypt = pd.read_csv(EGYPT)
    unclear = egypt.rename(columns={"m": "ASFR (female)"}).to_csv(index=False)
    assert cli("stable", "-", stdin=unclear).refused("--births all  #")
    assert (
        "later births are left out"
        in cli("stable", "-", "--births", "all", stdin=egypt[:-1].to_csv()).err
    )
    for data, cause in (
        (egypt.drop(columns="L"), "--l-column"),
        (egypt.assign(L=egypt["L"] / 5), "head the column lx"),
        (egypt.assign(L=egypt["L"] / 5), "--survival-column"),
        (egypt.assign(L=egypt["L"].to_numpy()[::-1]), "cannot increase"),
        (egypt.assign(L=egypt["L"][:-1]), "row 8, column m: no L"),
        (egypt[1:], "15 to 44"),
    ):
        assert cli("stable", "-", "--births", "all", stdin=data.to_csv(index=False)).refused(cause)


def test_probabilities_of_surviving(cli):
    file = INPUTS / "survival-probabilities.csv"
    assert cli("stable", file).refused("--survival-column")
    table = pd.read_csv(file)
    nrr = 5 * table.iloc[:, 1] @ table.iloc[:, 2] / 2.05
    assert ct.stable(file, survival_column=3).table["nrr"].item() == pytest.approx(nrr)


def test_daughters_under_a_heading_with_other_words_are_asked_about(cli):
    table = pd.read_csv(EGYPT).rename(columns={"m": "Surviving daughters per woman"})
    text = table.to_csv(index=False)
    assert cli("stable", "-", stdin=text).refused("--births daughters  #")
    assert "1.527" in cli("stable", "-", "--births", "daughters", stdin=text).out  # Box 7.1
