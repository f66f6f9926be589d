import re
import subprocess
import sys
from collections import Counter

import numpy as np
import pandas as pd
import pytest
import reference
from conftest import EXAMPLES, outside
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

import coale_trussell as ct
from coale_trussell.api.lookup_answers import AT_ONCE
from coale_trussell.look_up.simplex import solve_lp

ENGLAND = (27.269, 5.672, 0.248)
OPTIONS = ("--mean", 27.269, "--sd", 5.672, "--r1", 0.248)
TABLE = ct.table()
RATES = TABLE.loc[:, "f12":"f49"].to_numpy()


def test_england_and_wales_has_the_papers_corner_weights(cli):
    result = cli("lookup", *OPTIONS, "--tfr", 2.8, "--format", "json").json
    corners = {(c["mean"], c["sd"]): c["weight"] for c in result["corners"]}
    assert corners == pytest.approx({(27, 6): 0.031, (28, 6): 0.269, (27, 5.5): 0.7}, abs=5e-4)
    assert reference.mean_sd_r1(result["rates"]) == pytest.approx(ENGLAND, abs=1e-6)
    rebuilt = sum(r["weight"] * reference.rates(r["a0"], r["k"], r["m"]) for r in result["rows"])
    assert result["rates"] == pytest.approx(2.8 * rebuilt, abs=1e-8)


@pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")
@given(st.lists(st.tuples(st.integers(0, 794), st.floats(0.01, 1)), min_size=1, max_size=3))
def test_any_average_of_rows_can_be_reached(parts):
    target = reference.mean_sd_r1(sum(weight * RATES[row] for row, weight in parts))
    found = ct.lookup(*target, "interpolate")
    assert reference.mean_sd_r1(found.rates) == pytest.approx(target, abs=1e-6)
    assert min(row.weight for row in found.rows) > 0


@pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")
def test_every_row_is_found_at_full_precision_and_as_printed():
    exact = np.array([reference.mean_sd_r1(rates) for rates in RATES])
    for targets, most in ((exact, 1e-6), (exact.round(4), 2e-3)):
        found = ct.lookup_many(
            dict(zip(("mean", "sd", "r1"), targets.T, strict=True)), "interpolate"
        )
        assert np.abs(found.loc[:, "f12":"f49"].to_numpy() - RATES).max() < most


@pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")
@given(st.floats(28, 34), st.floats(3.5, 7), st.floats(0, 0.9))
def test_adjust_has_the_measures_and_no_negative_rate(mean, sd, r1):
    found = ct.lookup(mean, sd, r1, "adjust", tfr=2)
    assert reference.mean_sd_r1(found.rates) == pytest.approx((mean, sd, r1), abs=1e-6)
    assert (found.rates.sum(), found.a0) == (pytest.approx(2), None)
    assert found.rates.min() >= 0


def test_the_default_is_empirical_out_of_reach_and_says_so_once(cli):
    text = "mean,sd,r1\n27.269,5.672,0.248\n33.6,4.3,0.08\n32,5,\n"
    run = cli("lookup", "-", "--format", "csv", stdin=text)
    assert run.csv["method"].tolist() == ["interpolate", "empirical", "empirical"]
    assert run.csv[["mean", "sd"]].to_numpy() == pytest.approx(
        np.array([ENGLAND[:2], (33.6, 4.3), (32, 5)])
    )
    assert run.err.count("not one of the 1974 model schedules") == 1
    assert (run.status, "warning" in run.err) == (0, False)
    with pytest.warns(ct.ModelWarning, match="two peaks"):
        ct.lookup(27, 6, 1.5, "adjust")


def test_by_default_a_row_as_it_is_printed_gives_that_row():
    printed = TABLE[["mean", "sd", "r1"]].round(4).drop_duplicates(keep=False)  # two are alike
    found = ct.lookup_many(printed)
    assert len(printed) == 793
    assert found.loc[:, "f12":"f49"].to_numpy() == pytest.approx(RATES[printed.index], abs=1e-8)
    assert not found["distant_rows"].any()


@pytest.mark.parametrize(
    "years", [(2020, 2021), ("2020-25", "2025-30"), ("2020-07-01", "2021-07-01")]
)
def test_a_series_in_time_gets_one_method(years):
    inside, outside_the_table = ENGLAND, (33.6, 4.3, 0.08)
    rows = [inside, inside, inside, outside_the_table]
    targets = pd.DataFrame(rows, columns=["mean", "sd", "r1"]).assign(tfr=2)
    ids = {"land": ["A", "A", "B", "B"], "when": years * 2, "e0": [70.1, 70.2, 70.3, 70.4]}
    found = ct.lookup_many(pd.DataFrame(ids).join(targets).iloc[[3, 0, 2, 1]])
    assert found["method"].tolist() == ["empirical", "interpolate"] * 2


@pytest.mark.parametrize(
    "heading",
    [
        "Year;Mean age at childbearing;Standard deviation;R₁;TFR",
        "year;MAC (years);SD of the age at childbearing;R 1;Total fertility rate",
        "Année;Âge moyen à la maternité;Écart-type;Ｒ１;ICF",
    ],
)
def test_longer_headings_are_understood(cli, heading):
    run = cli("lookup", "-", "--format", "csv", stdin=f"{heading}\n2025;27,5;6,6;0,2;3\n")
    rates = run.csv.loc[0, "f12":"f49"].to_numpy(float)
    assert [*reference.mean_sd_r1(rates), rates.sum()] == pytest.approx([27.5, 6.6, 0.2, 3])


def test_an_unknown_heading_is_refused_by_name(cli):
    def run(heading, *options):
        return cli("lookup", "-", *options, stdin=f"{heading}\n27.5,6.6,0.2,3.1\n")

    assert run("mean,sd,teen ratio,tfr").refused("'teen ratio' could be r1")
    assert run("mean,sd,r1,level").refused("'level' could be tfr")
    assert run("mean,spread,r1,tfr").refused("'spread'", "known as sd")
    assert run("střed,odchylka,r1,tfr").refused("'střed'", "known as mean")
    assert run("mean,sd,teen ratio,tfr", "--id-columns", "teen ratio").status == 0


@pytest.mark.parametrize("method", ["interpolate", "exact", "nearest"])
def test_many_schedules_fit_a_terminal(cli, method):
    name = "The United Kingdom of Great Britain and Northern Ireland and its islands"
    text = "Country or area,Year,15-19,20-24,25-29,30-34,35-39,40-44,45-49\n"
    text += "".join(f"{name}{n},{n},44.1,177,178,101,48,13,1\n" for n in (1965, 1966))
    lines = cli("lookup", "-", "--method", method, stdin=text).out.splitlines()
    assert max(map(len, lines)) <= 100
    assert {"method", "mean", "sd", "r1", "tfr", "relative_error"} <= set(lines[1].split())
    assert "1966" in lines[3]


@pytest.mark.parametrize("name", ["data/wpp2019-percentASFR.txt", "downloads/wpp2017-F07.csv"])
def test_every_real_schedule_is_answered(cli, name):
    run = cli("lookup", outside(name), "--format", "csv")
    assert (run.status, len(run.csv)) == (0, len(cli("fit", outside(name), "--format", "csv").csv))


@pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")
def test_the_stated_range_of_r1_is_the_attainable_one():
    with pytest.raises(ValueError, match="cannot be reached") as error:
        ct.lookup(27, 6, 1.5, "interpolate")
    low, high = map(float, re.search(r"R1 from ([\d.]+) to ([\d.]+\d)", str(error.value)).groups())
    for inside, beyond in ((low, low - 2e-4), (high, high + 2e-4)):
        assert ct.lookup(27, 6, inside, "interpolate").r1 == pytest.approx(inside, abs=1e-6)
        with pytest.raises(ValueError, match="cannot be reached"):
            ct.lookup(27, 6, beyond, "interpolate")


def test_the_simplex_method_finds_what_scipy_does():
    random = np.random.default_rng(0)
    programmes, centred = [], TABLE["mean"] - 29
    moments = centred**0, centred, TABLE["sd"] ** 2 + centred**2
    features = np.array([*moments, 100 * TABLE["f15_19"], 100 * TABLE["f20_24"]])
    for mean, sd, r1 in random.uniform((24, 4, 0), (34, 7.5, 0.7), (250, 3)):
        shift = TABLE["mean"] - mean
        teens = 100 * (TABLE["f15_19"] - r1 * TABLE["f20_24"])
        matrix = np.array([shift, TABLE["sd"] ** 2 + shift**2 - sd**2, teens, shift * 0 + 1])
        cost, totals = random.uniform(0, 50, 795), np.array([0, 0, 0, 1.0])
        theirs = linprog(cost, A_eq=matrix, b_eq=totals)
        expected = theirs.x if theirs.success else np.full(795, np.nan)
        programmes.append((cost, matrix @ np.linalg.pinv(features), expected))
    costs, mixes, expected = map(np.array, zip(*programmes, strict=True))
    for adds_up_to_one in False, True:
        ours = solve_lp(costs, mixes, features, totals, np.full(4, 1e-7), adds_up_to_one)
        np.testing.assert_allclose(ours, expected, rtol=0, atol=1e-6)
    assert 30 < np.isfinite(expected[:, 0]).sum() < 220


def test_an_average_of_distant_rows_is_used_only_within_6_per_cent_of_the_empirical(cli):
    targets = np.random.default_rng(2).uniform((25, 4.5, 0.05), (31, 7, 0.6), (300, 3))
    text = pd.DataFrame(targets, columns=["mean", "sd", "r1"]).to_csv(index_label="id")

    def answers(*method):
        return {
            x["id"]: x for x in cli("lookup", "-", *method, "--format", "json", stdin=text).json
        }

    chosen, usual, kinds = answers(), answers("--method", "empirical"), Counter()
    for n, average in answers("--method", "interpolate").items():
        mean, sd, _ = targets[n]
        rows = average["rows"]
        is_distant = any(abs(row["mean"] - mean) > 1 or abs(row["sd"] - sd) > 0.5 for row in rows)
        is_apart = np.abs(np.subtract(average["rates"], usual[n]["rates"])).sum() > 0.06
        expected = usual[n] if is_distant and is_apart else average
        assert chosen[n]["rates"] == pytest.approx(expected["rates"])
        assert average["distant_rows"] == is_distant
        assert ("distant rows" in average["warning"]) == (is_distant and is_apart)
        kinds[is_distant, is_apart] += 1
    assert min(kinds[True, True], kinds[True, False], kinds[False, False]) >= 1


def test_a_target_far_from_any_row_is_pointed_out():
    with pytest.warns(ct.ModelWarning, match="more than a step"):
        ct.lookup(34, 8, 0.1, "nearest")


@pytest.mark.parametrize("method", ["interpolate", "adjust", "nearest", "exact", "empirical"])
def test_observed_rates_that_are_missed_get_a_warning_unless_they_are_few(cli, method):
    births = np.array([6, 20, 12, 14, 3, 2, 0])

    def warning(women):
        counts = {"age": range(15, 50, 5), "births": births * women // 100, "women": women}
        text = pd.DataFrame(counts).to_csv(index=False)
        found = cli("lookup", "-", "--method", method, "--format", "json", stdin=text).json
        assert found["relative_error"] > 10
        return found["warning"]

    assert "match is poor" in warning(100_000)
    assert "match is poor" not in warning(100)


@pytest.mark.parametrize("name", ["data/hfd-asfrRR.txt", "downloads/wpp2017-F07.csv"])
def test_few_good_look_ups_get_a_warning_and_every_poor_one_does(cli, name):
    found = cli("lookup", outside(name), "--format", "csv").csv
    warned, error = found["warning"].notna(), found["relative_error"]
    assert warned[error <= 5].mean() <= 0.08
    assert warned[error > 10].all()


def test_exact_gives_one_set_of_parameters(cli):
    result = cli("lookup", *OPTIONS, "--method", "exact", "--format", "json").json
    found = [result[name] for name in ("a0", "k", "m")]
    assert found == pytest.approx([13.263, 1.042, 1.912], abs=5e-4)
    assert reference.mean_sd_r1(reference.rates(*found)) == pytest.approx(ENGLAND, abs=1e-8)


@pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")
@given(st.floats(9, 19), st.floats(0.15, 2.5), st.floats(-0.5, 5))
def test_exact_reaches_the_measures_of_any_model_schedule(a0, k, m):
    target = reference.mean_sd_r1(reference.rates(a0, k, m))
    found = ct.lookup(*target, "exact")
    assert reference.mean_sd_r1(found.rates) == pytest.approx(target, abs=1e-7)


def test_exact_says_when_it_leaves_the_table():
    with pytest.warns(ct.ModelWarning, match="a0 = 11 is outside 12.5 to 18"):
        ct.lookup(*reference.mean_sd_r1(reference.rates(11, 1, 1)), "exact")


def test_nearest_orders_by_the_stated_distance(cli):
    gaps = (TABLE[["mean", "sd", "r1"]].to_numpy() - ENGLAND) / (1, 0.5, 0.05)
    expected = np.sort(np.linalg.norm(gaps, axis=1))[:3]
    rows = cli("lookup", *OPTIONS, "--method", "nearest", "--top", 3, "--format", "csv").csv
    assert rows["distance"].tolist() == pytest.approx(expected)
    assert ct.nearest_rows(*ENGLAND, top=3)["distance"].tolist() == pytest.approx(expected)


def test_without_r1_the_cell_is_listed(cli):
    assert len(cli("lookup", "--mean", 27, "--sd", 6, "--format", "json").json) == 14
    with pytest.warns(ct.ModelWarning, match="nearest cell"):
        assert len(ct.nearest_rows(27.2, 5.9)) == 14


def test_observed_rates_get_sheppards_correction(cli):
    rates, middles = np.array([40, 150, 160, 100, 50, 15, 1]), np.arange(17.5, 50, 5)
    mean = np.average(middles, weights=rates)
    sd = np.sqrt(np.average((middles - mean) ** 2, weights=rates) - 25 / 12)
    expected = pytest.approx([mean, sd, 40 / 150, 2.58])
    assert ct.summarize(rates, ages=range(15, 50, 5)).loc[0].tolist() == expected
    text = "age,asfr\n" + "".join(f"{15 + 5 * i},{x}\n" for i, x in enumerate(rates))
    result = cli("lookup", "-", "--format", "json", stdin=text).json
    assert [*reference.mean_sd_r1(result["rates"]), sum(result["rates"])] == expected


@pytest.mark.parametrize("method", ["interpolate", "adjust", "exact", "empirical"])
def test_a_batch_of_targets_goes_on_past_bad_ones(cli, method):
    text = "mean,sd,r1\n27.269,5.672,0.248\n25,12,0.1\n27,-1,1\n28.29,6,0.25\n"
    run = cli("lookup", "-", "--method", method, "--format", "csv", stdin=text)
    assert (run.status, run.csv["mean"].tolist()) == (1, pytest.approx([27.269, 28.29]))
    assert "row 3" in run.err
    assert "row 4: sd must be" in run.err


def test_refusals(cli):
    wide = ("lookup", "--mean", 25, "--sd", 7.5, "--r1", 0.5, "--method")
    assert cli(*wide, "interpolate").refused("SDs from 4", "nearest", "--method empirical")
    assert cli(*wide, "exact").refused("nearest attainable", "--method empirical")
    assert cli("lookup", "--mean", 30, "--sd", 19, "--r1", 0.5).refused("still look like fertility")
    assert cli("lookup", "--mean", 40, "--sd", 6, "--r1", 0.5).refused("from 24 to 34")
    assert cli("lookup", "--mean", 27).refused("--sd")
    assert cli("lookup", *OPTIONS, "--method", "exact", "--top", 2).refused("--top")
    assert cli("lookup", EXAMPLES / "sweden-marital.csv").refused("15 to 44")


@pytest.mark.parametrize(
    "arguments", [["--help"], ["lookup", "--mean", "33", "--sd", "4", "--r1", "0.1"]]
)
def test_quick_commands_leave_the_heavy_libraries_alone(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "coale_trussell", *arguments]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "coale_trussell.cli.main" in imports
    assert not re.search(r"\| +(numba|pandas|matplotlib)$", imports, re.MULTILINE)


def test_observed_rates_get_the_relative_error_of_their_schedule(cli):
    observed = np.array([44, 177, 178, 101, 48, 13, 1]) / 1000
    text = "age,asfr\n" + "".join(
        f"{15 + 5 * i}-{19 + 5 * i},{x}\n" for i, x in enumerate(observed)
    )
    result = cli("lookup", "-", "--format", "json", stdin=text).json
    in_groups = np.reshape(result["rates"][3:], (7, 5)).mean(axis=1)
    expected = 100 * np.abs(in_groups - observed).sum() / observed.sum()
    assert result["relative_error"] == pytest.approx(expected)
    in_python = ct.lookup_many(pd.Series(observed, index=range(15, 50, 5)))
    assert in_python["relative_error"].item() == pytest.approx(expected)
    assert "relative_error" not in cli("lookup", *OPTIONS, "--format", "json").json


def test_the_errors_of_the_papers_figure_3(cli):
    path = outside("data/figure-3.csv")
    found, fitted = (cli(command, path, "--format", "csv").csv for command in ("lookup", "fit"))
    assert found["population"].str[:5].tolist() == ["Hunga", "Japan", "Swede"]
    assert found["method"].tolist() == ["interpolate", "empirical", "interpolate"]
    assert found["relative_error"].tolist() == pytest.approx([4.2, 1.9, 2.1], abs=0.05)
    assert fitted["relative_error"].tolist() == pytest.approx([3.1, 3.0, 1.6], abs=0.05)


@pytest.mark.parametrize("method", ["interpolate", "adjust", "nearest", "exact", "empirical"])
def test_an_r1_in_per_cent_is_pointed_out(cli, method):
    def said(r1):
        return cli("lookup", "--mean", 27.269, "--sd", 5.672, "--r1", r1, "--method", method).err

    assert "If it is in per cent, give 0.248" in said(24.8)
    assert "per cent" not in said(1.17)


def test_a_cell_is_listed_within_a_terminal_and_another_cell_says_so(cli):
    own = cli("lookup", "--mean", 27, "--sd", 6)
    other = cli("lookup", "--mean", 27.3, "--sd", 6, "--method", "nearest")
    assert "--method empirical gives one schedule" in own.err
    assert "warning" not in own.err
    assert "no cell with mean 27.3 and SD 6" in other.err
    assert "nearest cell, with mean 27 and SD 6" in other.err
    assert max(map(len, other.out.splitlines())) <= 80


@pytest.mark.parametrize("target", [(42, 2.5, 0.1), (20, 2, 1), (27, 3, 0.05)])
def test_a_target_that_no_population_has_had(cli, target):
    options = (f"--{name}={x}" for name, x in zip(("mean", "sd", "r1"), target, strict=True))
    assert "warning: no known population" in cli("lookup", *options).err


@pytest.mark.parametrize(
    "name", ["downloads/kosis.csv", "downloads/wpp2017-F07.csv", "data/hfd-asfrRR.txt"]
)
def test_real_targets_get_no_such_warning(cli, name):
    assert "no known population" not in cli("lookup", outside(name), "--format", "csv").err


def test_one_schedule_keeps_its_notes():
    assert "not one of the 1974" in ct.lookup(33, 4, 0.1).notes[-1]
    assert "has been constant" in ct.parities(0.176, 1.236, 2.738)[-1].notes[0]


def test_a_total_of_zero_is_refused():
    with pytest.raises(ct.InputError, match="tfr must be finite and above 0"):
        ct.lookup_many({"mean": [27], "sd": [6], "r1": [0.3]}, tfr=0)


@pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")
def test_each_target_gets_its_own_answer_beyond_the_first_block():
    means, totals = np.linspace(27, 28, AT_ONCE + 50), np.linspace(2, 7, AT_ONCE + 50)
    found = ct.lookup_many(pd.DataFrame({"mean": means, "sd": 6, "r1": 0.25, "tfr": totals}))
    rates = found.loc[:, "f12":"f49"].to_numpy()
    assert rates.sum(axis=1) == pytest.approx(totals)
    assert rates @ np.arange(12.5, 50) / totals == pytest.approx(means)


@pytest.mark.parametrize("many", [[27, 28], np.array([27.0, 28.0]), pd.Series([27, 28])])
def test_arrays_are_pointed_to_lookup_many(many):
    with pytest.raises(ct.InputError, match=r"mean must be one number.*ct\.lookup_many"):
        ct.lookup(many, 6, 0.25)
    with pytest.raises(ct.InputError, match=r"r1 must be one number.*ct\.lookup_many"):
        ct.nearest_rows(27, 6, np.divide(many, 100))


def test_arrays_of_one_number_are_that_number():
    assert ct.lookup(*np.array(ENGLAND)[:, None]).mean == pytest.approx(27.269)


@pytest.mark.parametrize("given", [OPTIONS, [EXAMPLES / "targets.csv"]])
def test_a_workbook_says_that_the_table_is_a_reconstruction(cli, tmp_path, given):
    cli("lookup", *given, "--output", tmp_path / "found.xlsx")
    about = pd.read_excel(tmp_path / "found.xlsx", "about", engine="openpyxl")
    assert about["value"].str.contains("table is a reconstruction").any()
