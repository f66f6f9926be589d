"""Results in the terminal, in files and in notebooks."""

import hashlib
import pickle
import re

import openpyxl
import pandas as pd
import pytest
from conftest import EXAMPLES, GFORTRAN

import coale_trussell as ct

pytestmark = pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")
SWEDEN = EXAMPLES / "sweden-cohort-rates.csv"
TARGET = "--mean", 27.269, "--sd", 5.672, "--r1", 0.248
RUNS = {  # with the sheets of each one's workbook
    ("schedule", 13, 1, 1): "schedules rates five_year_rates",
    ("schedule", EXAMPLES / "parameters.csv"): "schedules",
    ("lookup", *TARGET): "schedules corners rows rates five_year_rates",
    ("lookup", SWEDEN): "schedules",
    ("parities", 0.176, 1.236, 2.738): "schedules rates five_year_rates",
    ("verify", "--cards", 1): "checks verdict",
    ("read", SWEDEN): "rates",
    ("fit", SWEDEN): "estimates fitted",
    ("compare", SWEDEN): "estimates summary",
    ("graduate", SWEDEN): "estimates wide observed totals",
    ("standard", EXAMPLES / "model-schedules.csv"): "estimates sets schedules",
    (
        "pf",
        EXAMPLES / "bangladesh-1974.csv",
        "--method",
        "gompertz",
    ): "estimates ratios rates points",
    ("history", EXAMPLES / "bangladesh-history.csv"): "estimates cohorts cells residuals",
    ("cohort", EXAMPLES / "sweden-cohorts.csv", "--back-test"): "back_test estimates fitted rates",
    ("marital", EXAMPLES / "made-up-births.csv"): "estimates fitted",
    ("nuptiality", EXAMPLES / "ceylon-married.csv"): "estimates fitted",
    ("stable", EXAMPLES / "egypt-1997.csv", "--births", "all"): "estimates roots maternity",
    ("simulate", "--women", 50, "--show", "births"): "births estimates rates parities",
    ("sampling", SWEDEN, "--select", 1880, "--women", 9, "--draws", 10): "estimates bands",
}


def rates_of(*names):
    rows = (f"{name},40.0,150,160,100,50,15" for name in names)
    return "\n".join(["place,15-19,20-24,25-29,30-34,35-39,40-44", *rows, ""])


@pytest.mark.parametrize("run", RUNS, ids=lambda run: run[0])
def test_a_file_holds_what_would_be_printed(cli, tmp_path, run):
    if run[0] == "verify" and not GFORTRAN:
        run = run[:1]
    still_printed = cli(*run).out if run[0] == "verify" else ""
    for form in ("json", "csv"):
        printed, path = cli(*run, "--format", form), tmp_path / f"out.{form}"
        assert cli(*run, "--output", path)[:2] == (0, still_printed)
        assert path.read_text(encoding="utf-8") == printed.out
    assert cli(*run, "--output", tmp_path / "out.xlsx")[:2] == (0, still_printed)
    sheets = pd.read_excel(tmp_path / "out.xlsx", sheet_name=None, engine="openpyxl")
    assert list(sheets) == [*RUNS.get(run, "checks verdict").split(), "about"]
    pd.testing.assert_frame_equal(next(iter(sheets.values())), printed.csv, check_dtype=False)


def test_a_workbook_says_what_made_it(cli, tmp_path):
    cli("fit", SWEDEN, "--output", tmp_path / "fit.xlsx")
    about = dict(
        pd.read_excel(tmp_path / "fit.xlsx", "about", engine="openpyxl").to_numpy().tolist()
    )
    assert about["version"] == f"coale-trussell {ct.__version__}"
    assert about["command"].startswith("coale-trussell fit ")
    assert about["input"] == str(SWEDEN)
    assert about["its SHA-256"] == hashlib.sha256(SWEDEN.read_bytes()).hexdigest()
    assert "the fit is poor" in about["warning"]


def test_text_stays_text_in_a_workbook(cli, tmp_path):
    names = ["=1+1", "@SUM(A1)", "#REF!", "007", "3-4", "São Tomé", "bell\x07"]
    assert cli("fit", "-", "--output", tmp_path / "fit.xlsx", stdin=rates_of(*names)).status == 0
    cells = openpyxl.load_workbook(tmp_path / "fit.xlsx")["estimates"]["A"][1:]
    assert [cell.value for cell in cells] == [*names[:-1], "bell "]
    assert {cell.data_type for cell in cells} == {"s"}


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_a_failure_leaves_the_file_as_it_was(cli, tmp_path, form):
    path = tmp_path / f"kept.{form}"
    path.write_text("kept")
    assert cli("fit", "-", "--output", path, stdin="age,rate\n20,x\n").status == 2
    assert cli("schedule", "-", "--output", path, stdin="a0,k,m\n99,1,1\n").status == 1
    assert cli("fit", path, "--output", path).refused("it is the input")
    assert cli("fit", SWEDEN, "--output", path, "--format", "json").refused("disagrees")
    assert (path.read_text(), list(tmp_path.iterdir())) == ("kept", [path])


def test_what_cannot_be_written_is_refused(cli, tmp_path, monkeypatch):
    assert cli("fit", SWEDEN, "--output", "fit.txt").refused(".csv, .json or .xlsx")
    assert cli("fit", SWEDEN, "--output", tmp_path / "no/fit.csv").refused("no folder")
    monkeypatch.setattr("coale_trussell.report.workbook.MOST_ROWS", 2)
    for run in (("fit", SWEDEN), ("schedule", EXAMPLES / "parameters.csv")):
        assert cli(*run, "--output", tmp_path / "big.xlsx").refused("write a .csv")
    assert not list(tmp_path.iterdir())


def test_an_empty_result_in_json_is_an_empty_list(cli):
    for command, text in (("schedule", "a0,k,m\n99,1,1\n"), ("lookup", "mean,sd,r1\n99,1,1\n")):
        assert cli(command, "-", "--format", "json", stdin=text)[:2] == (1, "[]\n")


@pytest.mark.parametrize("run", [run for run in RUNS if run[0] != "verify"], ids=lambda run: run[0])
def test_every_table_has_a_caption_and_the_path_is_said_once(cli, run):
    found = cli(*run)
    for table in found.out.strip().split("\n\n"):
        caption = table.splitlines()[0]
        assert caption[0].isupper() and "  " not in caption
    assert found.err.count(str(EXAMPLES)) <= 1


def test_per_cents_are_marked_and_decimals_suit(cli):
    out = cli("marital", EXAMPLES / "made-up-births.csv").out
    assert re.search(
        r"^M +0\.973\nm +0\.421\n.*^deviance +1\.67\n.*^p_m0 +<0\.001", out, re.M | re.S
    )
    assert "80.80%" in cli("parities", 0.176, 1.236, 2.738, "--registered-tfr", 5.09).out


def test_a_table_from_the_terminal_can_be_read_back(cli):
    for command in ("read", "graduate"):
        again = cli("lookup", "-", "--format", "csv", stdin=cli(command, SWEDEN).out).csv
        assert again["tfr"].tolist() == pytest.approx(ct.summarize(SWEDEN)["tfr"], abs=1e-3)


def test_a_notebook_gets_tables():
    frame = pd.read_csv(SWEDEN).assign(name="<i>$x$")
    html = pickle.loads(pickle.dumps(ct.fit(frame)))._repr_html_()
    assert html.count("<table") == 2
    assert "<i>" not in html
    assert "&lt;i&gt;$x$" in html
    assert "The first 50 of 63 rows" in html
    assert "<td>27.269</td>" in ct.lookup(27.269, 5.672, 0.248)._repr_html_()
    assert "all passed" in ct.verify(printed=ct.table()[["mean", "sd", "k"]][:2])._repr_html_()


def test_json_has_a_seed_of_any_size(cli):
    assert (
        cli("simulate", "--women", 10, "--seed", 2**80, "--format", "json").json[0]["seed"] == 2**80
    )
