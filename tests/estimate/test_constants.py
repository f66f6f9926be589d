"""Every table of constants that was typed into the source, against a second copy of it.

`verify` does the same for n(a) and v(a) of the 1974 program.
"""

import numpy as np
import pytest
from conftest import published

from coale_trussell.curves.marital_standards import FIVE_YEAR
from coale_trussell.curves.relational_gompertz import BOOTH, gompit
from coale_trussell.estimate.fertility import barrett
from coale_trussell.estimate.indirect import brass, zaba


@pytest.mark.parametrize("mother_age", ["survey", "birth"])
def test_the_coefficients_of_manual_x(mother_age):
    table = published("pf-coefficients.csv").set_index("age_of_mother").loc[f"at {mother_age}"]
    assert np.array_equal(brass.COEFFICIENTS[mother_age], table[["a", "b", "c"]].T)


def test_the_weights_that_undo_the_half_year():
    assert np.array_equal(brass.SHIFT, published("pf-shift-weights.csv")[["x", "y", "z"]].T)


def test_zabas_standard_and_its_parities():
    table = published("zaba-standard.csv").set_index("age")
    half_a_digit = 5.01e-5
    assert zaba.standard_at(np.arange(11.0, 51)) == pytest.approx(
        table.loc[np.arange(11.0, 51), "Y"].to_numpy(), abs=half_a_digit
    )
    parities = table.loc[np.arange(20.0, 55, 5), "P_of_group_ending_here"].to_numpy()
    assert gompit(parities) == pytest.approx(zaba.OF_PARITIES, abs=1e-12)


def test_booths_standard_has_her_printed_steps():
    steps = published("booth-standard-steps.csv")
    ages = steps["exact_age"].to_numpy()
    assert ages.tolist() == list(range(12, 50))
    assert BOOTH[ages - 10].tolist() == steps["Ys"].tolist()
    assert BOOTH[1] == pytest.approx(steps["Ys"][0] - steps["standard_dY"][0], abs=1e-9)


def test_the_ages_at_menopause():
    table = published("menopause.csv")
    assert barrett.MENOPAUSE_AGES.tolist() == table["age"].tolist()
    assert table["F"].to_numpy() == pytest.approx(barrett.MENOPAUSE, abs=1e-12)
    assert table["f"].cumsum().to_numpy() == pytest.approx(barrett.MENOPAUSE, abs=1e-12)


@pytest.mark.parametrize("name", FIVE_YEAR)
def test_the_five_year_standards_of_marital_fertility(name):
    table = published("marital-standards.csv").set_index(["source", "measure"])
    assert FIVE_YEAR[name].n.tolist() == table.loc[name, "n"].tolist()
    assert FIVE_YEAR[name].v.tolist() == table.loc[name, "v"].tolist()
