"""Warnings are kept as records, and a user's own text in a message stays as it is."""

import pytest
from conftest import INPUTS
from limits import RATES, said, table

import coale_trussell as ct
from coale_trussell.estimate.result import Estimate
from coale_trussell.report.captions import caption_of

OUT_OF_LINE = RATES * [1, 1, 0.1, 1, 1, 1, 1]


def test_a_semicolon_of_the_users_does_not_cut_a_warning(cli):
    lines = cli("nuptiality", INPUTS / "status-with-a-semicolon.csv").err.splitlines()
    (warning,) = (line for line in lines if "Kin" in line or "ritual" in line)
    assert "'Kin; ritual' is no marital status" in warning


@pytest.mark.parametrize("rates", [OUT_OF_LINE, -RATES], ids=["warning", "error"])
def test_a_users_names_are_not_reworded_as_advice(tmp_path, rates):
    file = tmp_path / "rates --years 3.csv"
    places = table(**{"ASFR --per 1000": rates}).assign(place="`fit` --top 2")
    places.to_csv(file, index=False)
    message = said(ct.read, file)
    assert "rates --years 3.csv" in message
    assert "ASFR --per 1000" in message
    assert "=" not in message.replace(str(tmp_path), "")


def test_a_batch_keeps_names_as_they_are_and_rewords_its_advice():
    places = table(**{"North --top 2": OUT_OF_LINE, "South; East": OUT_OF_LINE})
    message = said(ct.fit, places)
    assert "North --top 2" in message
    assert "South; East" in message
    assert "model='quadratic-spline'" in message


def test_warnings_that_differ_only_in_their_figures_are_given_once():
    targets = {"mean": [27, 28, 29], "sd": 6, "r1": [24.8, 30, 2]}
    with pytest.warns(ct.ModelWarning) as caught:
        ct.lookup_many(targets, "nearest")
    (of_r1,) = (str(x.message) for x in caught if "in per cent" in str(x.message))
    assert "an R1 of 24.8" in of_r1
    assert "3 like this" in of_r1


def test_a_new_command_needs_neither_warnings_nor_captions():
    assert Estimate(columns={"tfr": [2.0]}).warnings == []
    assert caption_of("a_new_table") == "a_new_table"
