"""Files as their publishers give them, and small ones of the same kinds, against answers that were
worked out without the reader."""

import shlex

import pytest
from conftest import outside

import coale_trussell as ct

pytestmark = pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")

# The number of populations; and the total fertility of the one that a selection picks.
READ = {
    "downloads/hfd-asfrVV.txt": (62, "1990", 1.51157),
    "downloads/hfc-USA_ASFRstand_TOT.txt": (33, "2010,HFD,ACY", 1.92462),
    "downloads/eurostat-demo_frate.tsv": (210, "AT,2020", 1.4355),
    "downloads/wpp-age1-nigeria.csv": (41, "1990", 6.371184),
    "downloads/wpp2015-F07.xls": (13, "1950-1955", 6.75),
    "downloads/wpp2017-F07.csv": (3133, "WORLD,1950-1955", 4.9555),
    "downloads/wpp2024-percentASFR5.txt": (453, "World,1950", 1),
    "downloads/idb-asfr.csv": (213, "Kenya,2020", 2.57),
    "downloads/statcan-13100418.csv": (78 - 1, "Canada*,1991", 1.7255),
    "downloads/dhs-hdx-ghana.csv": (105 - 2, "Eastern,1988", 6.01),
    "downloads/abs-stat.csv": (9, "Northern Territory", 1.9145),
    "downloads/ons-table2b.csv": (34, "2014", 1.8305),
    "inputs/age-definition-column.csv": (2, "ARDY", 3.2),
    "inputs/age-id-column.csv": (1, None, 2),
    "inputs/age-inside-heading.csv": (1, None, 2),
    "inputs/age-inside-label.csv": (1, None, 2),
    "inputs/births-headed-total.txt": (1, None, 2),
    "inputs/cohort-follows-age.txt": (3, "2011", 0.6),
    "inputs/data-row-as-heading.csv": (4, "2000", 2.0385),
    "inputs/date-in-footer.csv": (1, None, 2),
    "inputs/escape-heading.csv": (1, None, 2.58),
    "inputs/flag-after-number.csv": (2, "2011", 3.2),
    "inputs/heading-row-200.csv": (1, None, 2.58),
    "inputs/indicator-rows.csv": (1, None, 3.2),
    "inputs/lower-bounds-mixed.csv": (1, None, 1.9587),
    "inputs/measure-rows.csv": (1, None, 2),
    "inputs/midpoint-headings.csv": (1, None, 2),
    "inputs/packed-first-column.tsv": (2, "2011", 3.2),
    "inputs/rate-and-percent-columns.csv": (2, "Sudmark", 3.2),
    "inputs/rates-adding-to-100.csv": (1, None, 0.5005),
    "inputs/singles-and-groups.csv": (1, None, 2),
    "inputs/stacked-blocks.csv": (2, "Sudmark", 3.2),
    "inputs/styled-last-column.xlsx": (1, None, 2.58),
    "inputs/subgroups-in-heading.csv": (1, None, 2),
    "inputs/total-wide.csv": (2, "1870", 3.6989),
    "inputs/totals-before-ages.csv": (8, "Norvale,2010", 2),
    "inputs/two-row-heading.csv": (1, None, 2),
    "inputs/year-over-ages.csv": (2, "2011", 3.2),
}

# Quebec has "7 7.9" for a rate in 1992, and two regions of Ghana lack ages 30-34 in a survey.
FAULTY = ("downloads/statcan-13100418.csv", "downloads/dhs-hdx-ghana.csv")


def total(table):
    ends = [str(age).split("-") for age in table["age"]]
    return table["rate"] @ [int(x[-1]) - int(x[0]) + 1 for x in ends]


@pytest.mark.parametrize("name", READ)
def test_it_loads_with_no_options_and_again_with_the_printed_layout(cli, name):
    count, selection, tfr = READ[name]
    run = cli("read", outside(name), "--format", "csv")
    assert (
        len(run.csv.assign(one=1).drop(columns=run.csv.loc[:, "age":]).drop_duplicates()) == count
    )
    assert total(ct.read(outside(name), select=selection)) == pytest.approx(tfr, abs=2e-4)
    (layout,) = [line[8:] for line in run.err.splitlines() if line.startswith("layout: ")]
    assert cli("read", outside(name), *shlex.split(layout), "--format", "csv").out == run.out
    assert (run.status, run.err.count("error:")) == (name in FAULTY,) * 2


@pytest.mark.parametrize(
    ("command", "name", "message"),
    [
        ("fit", "downloads/hfd-cpfrRR.txt", "cumulative"),
        ("fit", "downloads/hfd-birthsRRbo.txt", "births but no exposure"),
        ("fit", "inputs/births-alone.txt", "births but no exposure"),
        ("fit", "inputs/cumulative-as-rates.txt", "cumulative"),
        ("fit", "inputs/lexis-triangles.txt", "Lexis triangles"),
        ("fit", "inputs/long-digit-cell.csv", "row 3, column asfr"),
        ("fit", "inputs/open-quote-wide.csv", "row 4: a quotation mark"),
        ("schedule", "inputs/open-quote-params.csv", "row 3: a quotation mark"),
        ("schedule", "inputs/header-only.csv", "a heading but no rows"),
        ("nuptiality", "inputs/rates-of-unmarried.csv", "2.28 marriages a woman"),
    ],
)
def test_refusals(cli, command, name, message):
    run = cli(command, outside(name))
    assert run.refused(message)
    assert len(run.err) < 600


def test_cohort_rates_are_added_up(cli):
    fitted = ct.cohort(outside("inputs/cohort-rates.txt")).details["fitted"]
    assert fitted.iloc[-1][["age", "observed"]].tolist() == ["40", pytest.approx(1.953)]
    path = outside("downloads/hfd-asfrVH.txt")
    fitted = ct.cohort(path, select=1980).details["fitted"]
    assert fitted.iloc[-1][["age", "observed"]].tolist() == ["37", pytest.approx(1.40768)]
    assert ct.read(path)["Cohort"].nunique() == 104
    assert len(cli("cohort", path).err.splitlines()) < 12


def test_marital_status_as_rows():
    path = outside("inputs/marriage-status-rows.csv")
    table = ct.nuptiality(path, kind="never-married", select="Single").table
    assert table["C"].item() == pytest.approx(0.936, abs=0.002)


def test_files_of_parameters(cli):
    run = cli("schedule", outside("inputs/total-params.csv"), "--format", "csv")
    assert (run.status, len(run.csv), "sum of the others" in run.err) == (0, 3, True)
    run = cli("schedule", outside("inputs/mixed-delimiter.csv"), "--format", "csv")
    assert (run.status, len(run.csv), "row 3" in run.err, "row 4" in run.err) == (1, 2, True, True)
    run = cli("schedule", outside("inputs/allbad.csv"), "--format", "json")
    assert (run.status, run.json) == (1, [])
