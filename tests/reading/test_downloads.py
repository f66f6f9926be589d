"""Files as their publishers give them, and small ones of the same kinds, against answers that were
worked out without the reader."""

import shlex

import pytest
from conftest import located

import coale_trussell as ct

pytestmark = pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")

# The number of populations, which for a download is that of the runs of ages without a gap that
# pandas finds in it; and the total fertility of the one that a selection picks.
READ = {
    "downloads/hfd-asfrVV.txt": (62, "1990", 1.51157),
    "downloads/hfd-norway.rda": (54, "1967", 2.78454),
    "downloads/sweden-1993.Rdata": (1, None, 2.085),
    "downloads/hfc-USA_ASFRstand_TOT.txt": (33, "2010,HFD,ACY", 1.92462),
    "downloads/eurostat-demo_frate.tsv": (210, "AT,2020", 1.4355),
    "downloads/wpp-age1-nigeria.csv": (41, "1990", 6.371184),
    "downloads/wpp2015-F07.xls": (13, "1950-1955", 6.75),
    "downloads/wpp2017-F07.csv": (3133, "WORLD,1950-1955", 4.9555),
    "downloads/wpp2024-percentASFR5.txt": (453, "World,1950", 1),
    "downloads/idb-asfr.csv": (213, "Kenya,2020", 2.57),
    "downloads/statcan-13100418.csv": (78 - 1, "Canada*,1991", 1.7255),
    "downloads/dhs-hdx-ghana.csv": (105 - 2, "Eastern,1988", 6.01),
    "downloads/dhs-hdx-turkey.csv": (61 - 3, "West,1993", 1.925),
    "downloads/abs-stat.csv": (9, "Northern Territory", 1.9145),
    "downloads/ons-table2b.csv": (34, "2014", 1.8305),
    "downloads/un-world-fertility-2012.csv": (1051, "Afghanistan,1973", 8.21),
    "downloads/un-yearbook-table10.csv": (120, "Mauritius,2020", 1.4472),
    "downloads/nchs-birth-rates.csv": (359, "All races,1950", 3.097),
    "downloads/cdc-wonder-2007.txt": (355, "Alabama,White,Not Hispanic or Latino", 1.94118),
    "downloads/abs-births-2013.csv": (39, "1975", 2.1478),
    "downloads/kosis.csv": (553, "전국,1993", 1.6585),
    "rates-where-counts-blank.csv": (2, "Belmar", 1.653),
    "per-ten-thousand.csv": (1, None, 1.036),
    "per-ten-thousand-large.csv": (1, None, 1.974),
    "under-18-for-under-20.csv": (1, None, 1.974),
    "lone-group-as-single-year.csv": (2, "1961-1965", 5 * 0.071),
    "top-heading-wider.xlsx": (2, "Belmar", 1.653),
    "other-rows.csv": (2, "Campagne", 1.974),
    "mean-age-row.csv": (2, "2030", 1.974),
    "summary-between-runs.csv": (2, "2031", 1.653),
    "missing-word.txt": (1, None, 1.9707),
    "footer-with-spaces.csv": (1, None, 1.974),
    "women-in-rate-heading.csv": (1, None, 1.974),
    "wrong-sheet.xlsx": (1, None, 1.974),
    "unknown-count-column.csv": (1, None, 1.974),
    "commented-rows.txt": (1, None, 1.974),
    "joined-age-digits.txt": (1, None, 1.974),
    "ages-under-rate-heading.csv": (2, "2030", 1.974),
    "two-level-blocks.csv": (2, "Belmar", 1.653),
    "subgroups-under-group.csv": (1, None, 1.976),
    "strict.xlsx": (1, None, 2.58),
    "repeated-label.dta": (2, "Bland", 5.16),
    "labelled-zero.dta": (1, None, 2.575),
    "literal-percent-sign.xlsx": (1, None, 1.001),
    "stray-cell.ods": (1, None, 2.58),
    "stray-cell.xls": (1, None, 2.58),
    "age-definition-column.csv": (2, "ARDY", 3.2),
    "age-id-column.csv": (1, None, 2),
    "age-inside-heading.csv": (1, None, 2),
    "age-inside-label.csv": (1, None, 2),
    "births-headed-total.txt": (1, None, 2),
    "data-row-as-heading.csv": (4, "2000", 2.0385),
    "date-in-footer.csv": (1, None, 2),
    "escape-heading.csv": (1, None, 2.58),
    "flag-after-number.csv": (2, "2011", 3.2),
    "heading-row-200.csv": (1, None, 2.58),
    "indicator-rows.csv": (1, None, 3.2),
    "lower-bounds-mixed.csv": (1, None, 1.9587),
    "measure-rows.csv": (1, None, 2),
    "midpoint-headings.csv": (1, None, 2),
    "packed-first-column.tsv": (2, "2011", 3.2),
    "rate-and-percent-columns.csv": (2, "Sudmark", 3.2),
    "rates-adding-to-100.csv": (1, None, 0.5005),
    "singles-and-groups.csv": (1, None, 2),
    "stacked-blocks.csv": (2, "Sudmark", 3.2),
    "styled-last-column.xlsx": (1, None, 2.58),
    "subgroups-in-heading.csv": (1, None, 2),
    "total-wide.csv": (2, "1870", 3.6989),
    "totals-before-ages.csv": (8, "Norvale,2010", 2),
    "two-row-heading.csv": (1, None, 2),
    "year-over-ages.csv": (2, "2011", 3.2),
}

# Quebec has "7 7.9" for a rate in 1992, and some regions of Ghana and Turkey lack an age group.
# The CDC gives no numbers of women of unknown origin, and suppresses small counts.
FAULTS = {
    "downloads/statcan-13100418.csv": 1,
    "downloads/dhs-hdx-ghana.csv": 1,
    "downloads/dhs-hdx-turkey.csv": 1,
    "downloads/cdc-wonder-2007.txt": 2,
}


def total(table):
    ends = [str(age).split("-") for age in table["age"]]
    return table["rate"] @ [int(x[-1]) - int(x[0]) + 1 for x in ends]


@pytest.mark.slow
@pytest.mark.parametrize("name", READ)
def test_it_loads_with_no_options_and_again_with_the_printed_layout(cli, name):
    count, selection, tfr = READ[name]
    run = cli("read", located(name), "--format", "csv")
    assert (
        len(run.csv.assign(one=1).drop(columns=run.csv.loc[:, "age":]).drop_duplicates()) == count
    )
    assert total(ct.read(located(name), select=selection)) == pytest.approx(tfr, abs=2e-4)
    (layout,) = [line[8:] for line in run.err.splitlines() if line.startswith("layout: ")]
    assert cli("read", located(name), *shlex.split(layout), "--format", "csv").out == run.out
    assert (run.status, run.err.count("error:")) == (name in FAULTS, FAULTS.get(name, 0))


@pytest.mark.parametrize(
    ("command", "name", "message"),
    [
        ("fit", "downloads/hfd-cpfrRR.txt", "cumulative"),
        ("fit", "downloads/hfd-birthsRRbo.txt", "births but no exposure"),
        ("read", "downloads/insee-per-10000.csv", "--range A1:BG51"),
        ("read", "downloads/sweden-counties-per-10000.csv", "--per 10000"),
        ("read", "counts-impossible-total.csv", "total fertility is as high as 29.5"),
        ("read", "counts-as-rates.txt", "nothing says that the figures under 'Total' are rates"),
        ("read", "both-sexes-exposure.csv", "both sexes"),
        ("read", "downloads/korea-2014-by-sex.csv", "both sexes"),
        ("read", "own-total-unchecked.csv", "--years 5"),
        ("fit", "births-alone.txt", "births but no exposure"),
        ("fit", "cumulative-as-rates.txt", "cumulative"),
        ("fit", "lexis-triangles.txt", "Lexis triangles"),
        ("fit", "long-digit-cell.csv", "row 3, column asfr"),
        ("fit", "open-quote-wide.csv", "row 4: a quotation mark"),
        ("schedule", "open-quote-params.csv", "row 3: a quotation mark"),
        ("schedule", "header-only.csv", "a heading but no rows"),
        ("nuptiality", "rates-of-unmarried.csv", "2.28 marriages per woman"),
    ],
)
def test_refusals(cli, command, name, message):
    run = cli(command, located(name))
    assert run.refused(message)
    assert len(run.err) < 600


@pytest.mark.parametrize(
    ("name", "options", "tfr"),
    [
        (
            "downloads/insee-per-10000.csv",
            {"range": "A1:BG51", "per": 10000, "select": 2013},
            1.9889,
        ),
        (
            "downloads/sweden-counties-per-10000.csv",
            {"per": 1e4, "select": "City of*,1930"},
            0.9665,
        ),
        (
            "downloads/nchs-dashboard.csv",
            {"select": ["Age-specific*", "2025 Q1", "All races*"]},
            1.6225,
        ),
        ("counts-impossible-total.csv", {"years": 5}, 5.899),
        ("own-total-unchecked.csv", {"years": 5}, 1.974),
    ],
)
def test_the_options_that_a_message_names_settle_it(name, options, tfr):
    assert total(ct.read(located(name), **options)) == pytest.approx(tfr, abs=5e-4)


def test_a_small_county_is_no_more_per_thousand_than_the_rest(cli):
    path = located("downloads/sweden-counties-per-10000.csv")
    assert cli("read", path, "--select", "City of Stockholm,1930").refused("--per 10000")


@pytest.mark.parametrize(
    ("name", "status", "message"),
    [
        ("comma-in-name.csv", 1, "(Korea): row 9"),
        ("shifted-row.csv", 1, "(B): row 15"),
        ("uncached-formulas.xlsx", 1, "(B): row 3, column 15-19: the cell is a formula"),
    ],
)
def test_what_is_lost_or_doubtful_is_reported(cli, name, status, message):
    run = cli("read", located(name))
    loud = [line for line in run.err.splitlines() if line.startswith(("error:", "warning:"))]
    assert run.status == status
    assert any(message in line for line in loud)


def test_a_cohort_that_follows_the_age_identifies_nothing():
    assert ct.read(located("cohort-follows-age.txt"))["Year"].nunique() == 3


def test_a_word_for_a_missing_value_at_an_old_age_gets_a_note(cli):
    run = cli("read", located("missing-word.txt"))
    assert (run.status, "missing at the youngest or oldest ages" in run.err) == (0, True)


def test_a_year_may_have_a_point(cli):
    run = cli("cohort", located("years-with-point.csv"), "--method", "trend", "--format", "csv")
    plain = located("years-with-point.csv").read_text().replace(".0,", ",")
    assert run.out == cli("cohort", "-", "--method", "trend", "--format", "csv", stdin=plain).out
    assert run.status == 0


def test_births_of_three_years_leave_the_parities_alone():
    result = ct.pf(located("births-of-three-years.csv"))
    assert result.table["reported_tfr"].item() == pytest.approx(4.7348, abs=1e-4)
    assert result.details["ratios"]["P"].iloc[-1] == pytest.approx(3770 / 650)


def test_cohort_rates_are_added_up(cli):
    fitted = ct.cohort(located("cohort-rates.txt")).details["fitted"]
    assert fitted.iloc[-1][["age", "observed"]].tolist() == ["40", pytest.approx(1.953)]
    path = located("downloads/hfd-asfrVH.txt")
    fitted = ct.cohort(path, select=1980).details["fitted"]
    assert fitted.iloc[-1][["age", "observed"]].tolist() == ["37", pytest.approx(1.40768)]
    assert ct.read(path)["Cohort"].nunique() == 104
    assert len(cli("cohort", path).err.splitlines()) < 12


def test_marital_status_as_rows():
    path = located("marriage-status-rows.csv")
    table = ct.nuptiality(path, kind="never-married", select="Single").table
    assert table["C"].item() == pytest.approx(0.936, abs=0.002)


def test_files_of_parameters(cli):
    run = cli("schedule", located("total-params.csv"), "--format", "csv")
    assert run.status == 0
    assert len(run.csv) == 3
    assert "sum of the others" in run.err
    run = cli("schedule", located("mixed-delimiter.csv"), "--format", "csv")
    assert run.status == 1
    assert len(run.csv) == 2
    assert "row 3" in run.err
    assert "row 4" in run.err
    run = cli("schedule", located("allbad.csv"), "--format", "json")
    assert (run.status, run.json) == (1, [])
