"""`lookup --method empirical`."""

import sys
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import reference
from conftest import EXAMPLES, TOP, outside
from hypothesis import given
from hypothesis import strategies as st

import coale_trussell as ct
from coale_trussell.api.lookup_answers import look_up_each
from coale_trussell.api.lookup_cases import read_cases
from coale_trussell.look_up.empirical import stored_regression
from coale_trussell.report.charts.lookup import lookup_chart

YEARS = np.arange(2025, 2056)
PATH = pd.DataFrame(
    {
        "year": YEARS,
        "mean": np.linspace(28, 31.5, 31),
        "sd": np.linspace(6.5, 5.5, 31),
        "r1": np.linspace(0.5, 0.2, 31),
    }
)


@pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")
@given(st.floats(28, 34), st.floats(4, 6.5), st.none() | st.floats(0, 0.7))
def test_it_has_the_measures_that_were_given_and_no_negative_rate(mean, sd, r1):
    found = ct.lookup(mean, sd, r1, "empirical", tfr=2)
    given = [x for x in (mean, sd, r1) if x is not None]
    assert reference.mean_sd_r1(found.rates)[: len(given)] == pytest.approx(given, abs=1e-6)
    assert found.rates.sum() == pytest.approx(2)
    assert found.rates.min() >= 0


@pytest.mark.parametrize("dropped", [[], ["r1"]])
def test_a_straight_path_gives_one_schedule_a_year_and_no_jump(dropped):
    found = ct.lookup_many(PATH.drop(columns=dropped))
    assert found["year"].tolist() == YEARS.tolist()
    second_differences = np.diff(found.loc[:, "f12":"f49"].to_numpy(), 2, axis=0)
    assert np.abs(second_differences).sum(axis=1).max() < 0.002


def test_nothing_calls_it_a_model_schedule(cli):
    run = cli("lookup", "--mean", 28, "--sd", 6, "--method", "empirical")
    assert "estimates a schedule from observed ones" in run.err
    assert "not one of the 1974 model schedules" in run.err
    assert "model" not in run.out.lower()
    found = ct.lookup(28, 6, method="empirical")
    assert found.notes == run.err.splitlines()
    assert found.plot().get_suptitle().startswith("Empirical")
    assert "Coale-Trussell" not in found._repr_html_()


def test_the_limits_of_unreal_targets_apply(cli):
    def run(mean, sd):
        return cli("lookup", "--mean", mean, "--sd", sd, "--method", "empirical")

    assert "warning: no known population" in run(37, 4).err
    assert run(30, 19).refused("mean 30, SD 19 has no empirical schedule")
    assert run(70, 5).refused("mean must be")


def test_other_methods_name_it_when_r1_is_lacking():
    with pytest.raises(ct.InputError, match="method='empirical' gives one schedule"):
        ct.lookup(28, 6, method="interpolate")
    assert ct.lookup(28, 6).method == "empirical"


def test_the_wide_table_has_the_rates_of_each_row(cli, tmp_path):
    file = EXAMPLES / "projection.csv"
    words = "lookup", file, "--method", "empirical"
    wide = cli(*words, "--show", "wide", "--format", "csv").csv.set_index("age")
    targets = pd.read_csv(file, index_col="year")
    assert wide.index.tolist() == list(range(12, 50))
    for year, (mean, sd, tfr) in targets.iterrows():
        assert reference.mean_sd_r1(wide[str(year)])[:2] == pytest.approx((mean, sd))
        assert wide[str(year)].sum() == pytest.approx(tfr)
    in_python = ct.lookup_many(file, "empirical", show="wide").set_index("age")
    pd.testing.assert_frame_equal(in_python, wide)
    cli(*words, "--show", "wide", "--output", tmp_path / "wide.xlsx")
    sheets = pd.read_excel(tmp_path / "wide.xlsx", None, engine="openpyxl")
    assert list(sheets) == ["wide", "schedules", "about"]


def test_the_plot_of_a_path_shows_the_schedules():
    answers = list(look_up_each(read_cases(PATH, {}, None), "empirical", "continuous", None))
    every, *named = lookup_chart(answers, ["year"], False).panels[0].traces
    drawn = every.y[np.isfinite(every.y)].reshape(31, 38)
    assert drawn @ np.arange(12.5, 50) == pytest.approx(PATH["mean"].to_numpy())
    assert [trace.label for trace in named] == [str(year) for year in range(2025, 2056, 5)]


def test_the_plot_marks_warnings_on_the_error_and_not_on_the_data():
    rates = [[44, 177, 178, 101, 48, 13, 1]] * 2 + [[60, 200, 120, 140, 30, 20, 1]]
    table = pd.DataFrame(rates, columns=[f"{age}-{age + 4}" for age in range(15, 50, 5)])
    with pytest.warns(ct.ModelWarning, match="match is poor"):
        cases = read_cases(table.assign(year=[2000, 2001, 2002]), {"per": 1000}, None)
        answers = list(look_up_each(cases, "empirical", "continuous", None))
    first, *panels = lookup_chart(answers, ["year"], False).panels
    assert first.note == "method empirical"
    marked = [x.up for x in panels if any(t.label == "has a warning" for t in x.traces)]
    assert marked == ["Relative error (%)"]


@pytest.fixture
def sources(monkeypatch):
    monkeypatch.setattr(sys, "path", [str(TOP / "scripts"), *sys.path])
    files = outside("data/hfd-asfrRR.txt"), outside("data/wpp2024-percentASFR.csv")
    return SimpleNamespace(hfd=files[0], wpp_2024=files[1])


@pytest.mark.slow
def test_the_script_makes_the_stored_coefficients_again(sources):
    from learn_empirical import learnt, schedules_in

    shares = [schedules_in(file)[1] for file in (sources.hfd, sources.wpp_2024)]
    for measures in 2, 3:
        for made, stored in zip(learnt(shares, measures), stored_regression(measures), strict=True):
            np.testing.assert_allclose(made, stored, rtol=0, atol=1e-4)


@pytest.mark.slow
def test_its_error_on_countries_that_were_left_out(sources):
    from benchmarks.empirical import held_out_errors

    errors = held_out_errors(sources)
    assert errors[3].mean() <= 3.6
    assert errors[2].mean() <= 7.0


@pytest.mark.slow
def test_the_errors_of_a_projection_are_those_of_an_independent_computation(sources):
    from benchmarks.projection import errors_by_horizon

    errors = errors_by_horizon(sources.hfd)["the projection"]
    assert errors == pytest.approx([2.3, 3.7, 4.9, 6.2, 6.6], abs=0.05)
