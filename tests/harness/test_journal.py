"""`verify --printed`: rows typed from the journal."""

import re

import pandas as pd
import pytest
from conftest import TOP

import coale_trussell as ct
from coale_trussell.harness.journal.summary import CLOSE


def typed_table():
    """Every schedule of appendix_b.txt as a row of text, under the page's own labels."""
    columns = {}
    for line in (TOP / "tables/appendix_b.txt").read_text().splitlines()[5:]:
        if line.startswith(" "):
            label, *figures = line.split()
            columns.setdefault(label, []).extend(figures)
    return pd.DataFrame(columns)


@pytest.mark.parametrize("dropped", [[], ["MEAN", "STDEV"], ["A0", "M"]])
def test_the_whole_table_as_printed_agrees(dropped):
    result = ct.verify(printed=typed_table().drop(columns=dropped))
    assert result.passed
    assert [finding.a0 for finding in result.findings] == ct.table()["a0"].tolist()


@pytest.mark.parametrize(
    ("text", "results"),
    [
        ("mean,sd,k,r1\n27,6,0.25,0.242\n27,6,0.25,0.2424", ["agrees", "differs"]),
        ("mean,sd,k,r1\n27,6,0.25,0.24\n27,6,0.25,0.2400", ["agrees", "differs"]),
        ("mean,sd,k\n25,7,0.5\n24,4,0.15\n24,4,0.7\n24,4,0.2", ["lacking"] * 3 + ["agrees"]),
        ("a0;k;m\n17,23;0,2;3,46\n17,25;0,2;3,46\n7;0,2;3", ["agrees", "differs", "lacking"]),
        (
            "mean,sd,k,f20\n24,4,.2,0.1202\n24,4,.2,120246\n24,4,.25,",
            ["agrees", "differs", "agrees"],
        ),
        ('mean,sd,k,20-24\n24,4,.2,"109,735"\n23.9998,4,.2,0.11', ["agrees", "differs"]),
    ],
)
def test_each_figure_is_judged_by_its_digits(cli, text, results):
    run = cli("verify", "--printed", "-", "--format", "csv", stdin=text)
    assert (run.status, run.csv["result"].tolist()) == (1, results)


def test_a_difference_gives_both_values(cli):
    run = cli(
        "verify", "--printed", "-", "--all-rows", stdin="mean,sd,k,r1,page\n27,6,0.25,0.2424,9\n"
    )
    column, printed, ours = run.out.rstrip().splitlines()[-1].split()[-3:]
    assert (column, printed, float(ours)) == ("r1", "0.2424", pytest.approx(0.2421, abs=5e-5))
    assert "0 exact, 1 close, 0 really different, 0 not in our table" in run.out
    assert "no column page" in run.err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("mean,sd,r1\n24,4,0.2", "mean, sd and k"),
        ("mean,sd,k\n24,,0.2", "row 2: a row needs"),
        ("mean,sd,k\n24,4,O.2", "row 2, column k"),
        ("mean,sd,k\n", "no rows"),
    ],
)
def test_refusals(cli, text, message):
    assert cli("verify", "--printed", "-", stdin=text).refused(message)


def test_only_the_rows_that_are_really_different_are_listed(cli):
    text = "mean,sd,k,r1\n27,6,.25,.2424\n28,6,1,.2494\n27,5.5,1.2,.2576\n24,4,.2,.2215\n25,7,1,.3"
    run = cli("verify", "--printed", "-", stdin=text)
    assert run.status == 1
    assert re.findall(r"(?m)^ +(\d+) +(differs|lacking)", run.out) == [
        ("4", "differs"),
        ("6", "lacking"),
    ]
    assert "1 exact, 2 close, 1 really different, 1 not in our table" in run.out
    assert re.search(r"r1 +0.01 +\(row 4", run.out)
    assert "our table is not the journal's in 1 row" in " ".join(run.out.split())


def test_close_is_as_far_as_a_figure_moves_when_r1_moves_as_in_the_paper():
    """a0 and m move together so as to keep the mean, and k stays."""
    rows = ct.table()[["a0", "k", "m"]]
    as_it_is = ct.schedules(rows)
    by_a0, by_m = (ct.schedules(rows.assign(**{x: rows[x] + 1e-5})) - as_it_is for x in ("a0", "m"))
    moves = (by_a0 - by_m.mul(by_a0["mean"] / by_m["mean"], axis=0)).abs()
    most = moves.div(moves["r1"], axis=0).max() * 5e-4
    most["rates"] = most.filter(regex=r"^f\d").max()
    for name in CLOSE.keys() - {"mean", "k", "r1"}:
        assert most[name] <= CLOSE[name] <= 1.25 * most[name], name


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ("m <= 3.9", "the whole table, but it lacks 12 rows of ours"),
        ("mean != 34 or sd != 6", "mean 34, SD 6 (a0"),
        ("mean == 24 and sd == 4 and k != 0.3", "whole cells, but it lacks 1 row of ours"),
        ("mean == 24 and sd == 4 and k < 0.3", "says nothing of the other 793 rows"),
        ("k > 0", "compared on every row: a0, m."),
    ],
)
def test_our_rows_that_the_file_lacks_are_named(rows, said):
    result = ct.verify(printed=ct.table().query(rows)[["a0", "k", "m"]].round(3).to_dict("list"))
    assert result.passed
    assert said in result.verdict
    assert ("confirmed" in result.verdict) == (rows == "k > 0")


def test_the_grid_alone_confirms_no_figure():
    verdict = ct.verify(printed=ct.table()[["mean", "sd", "k"]]).verdict
    assert "our choice of rows is confirmed, but no figure of them" in verdict


def test_the_text_says_what_the_exit_status_means(cli):
    fewer = ct.table().query("m <= 3.9")[["a0", "k", "m"]].round(3).to_csv(index=False)
    run = cli("verify", "--printed", "-", stdin=fewer)
    assert run.status == 0
    assert "every typed row is exact. It does not count the rows" in " ".join(run.out.split())
    run = cli("verify", "--printed", "-", stdin="mean,sd,k,r1\n27,6,.25,.2424")
    assert run.status == 1
    assert "fails, with exit status 1" in run.out


@pytest.mark.parametrize(
    ("text", "differing"),
    [
        ("MEAN,STDEV,RI,AO,K,M\n24,4.0,0.9,12.00,0.20,3.46", ["r1", "a0"]),
        ("AO;K;M;PARI\n17,23;0,20;3,46;0,9", ["par1"]),
    ],
)
def test_headings_that_are_typed_as_they_look_are_compared(cli, text, differing):
    run = cli("verify", "--printed", "-", "--format", "csv", stdin=text)
    assert run.status == 1
    assert run.csv["column"].tolist() == differing


def test_the_verdict_names_each_column_that_was_not_compared(cli):
    text = "mean,sd,,k,RL\n24,4,12.00,0.2,0.9"
    verdict = cli("verify", "--printed", "-", "--format", "json", stdin=text).json["verdict"]
    assert re.search(r"NOT compared.*: number 3 \(with no heading\), RL\.", verdict)


def test_a_workbook_keeps_the_verdict_on_typed_rows(cli, tmp_path):
    text, file = "mean,sd,k,r1\n27,6,.25,.2424", tmp_path / "check.xlsx"
    cli("verify", "--printed", "-", "--output", file, stdin=text)
    sheet = pd.read_excel(file, "verdict", engine="openpyxl")
    assert sheet["verdict"][0].startswith("Printed rows: 0 exact, 1 close")
    assert sheet["verdict"].str.match("SHA-256 +[0-9a-f]{64}").any()


def test_repeated_rows_are_counted_once_but_two_solutions_are_not_repeats():
    verdict = ct.verify(printed={"mean": [27] * 3, "sd": [6] * 3, "k": [0.25] * 3}).verdict
    assert "3 rows are only 1 row" in verdict
    assert "1 exact" in verdict
    assert (
        "2 exact" in ct.verify(printed={"mean": [24] * 2, "sd": [5] * 2, "k": [0.25] * 2}).verdict
    )


def test_m_in_thousandths_is_noticed(cli):
    run = cli(
        "verify", "--printed", "-", stdin="a0,k,m\n17.23,0.2,3460\n16.28,1.2,11\n16.84,0.25,3515"
    )
    assert "m is in thousandths" in run.err
    assert "3 exact" in run.out


def test_arrays_of_a0_k_and_m_are_compared_with_the_whole_table():
    table = ct.table()
    table.loc[100, "m"] += 0.1
    decimals = {"a0": 2, "k": 2, "m": 3}
    printed = {name: table[name].to_numpy().round(count) for name, count in decimals.items()}
    assert "794 exact, 0 close, 1 really different" in ct.verify(printed=printed).verdict
