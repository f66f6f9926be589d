"""`verify --printed`: rows typed from the journal."""

import pandas as pd
import pytest
from conftest import TOP

import coale_trussell as ct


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
    run = cli("verify", "--printed", "-", stdin="mean,sd,k,r1,page\n27,6,0.25,0.2424,9\n")
    column, printed, ours = run.out.splitlines()[2].split()[-3:]
    assert (column, printed, float(ours)) == ("r1", "0.2424", pytest.approx(0.2421, abs=5e-5))
    assert "0 agree, 1 differ, 0 not in our table" in run.out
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
