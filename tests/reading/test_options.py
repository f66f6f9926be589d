"""What cannot be guessed can be stated, and what cannot be read is named."""

import gzip
import shlex
import subprocess
import warnings

import pandas as pd
import pytest
from conftest import EXAMPLES, INPUTS, needs_r, populations
from limits import RATES, SINGLE, said, table

import coale_trussell as ct
from coale_trussell.messages.tally import Tally

pytestmark = pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")
SINGLE = 1000 * SINGLE  # Hajnal's mean is 23.421


def hajnal(data, **options):
    return ct.nuptiality(data, **options).table["smam_hajnal"].item()


@pytest.mark.parametrize("label", ["Not known", "No answer", "Okänt", "Ei tietoa"])
def test_a_status_whose_share_does_not_rise_is_not_stated(label):
    data = table(single=SINGLE, married=1000 - SINGLE, **{label: 40}, total=1040)
    assert hajnal(data) == pytest.approx(23.421, abs=5e-4)


def test_not_known():
    found = ct.nuptiality(INPUTS / "not-known.csv").table
    assert found["a0"].item() == pytest.approx(14.14, abs=5e-3)


@pytest.mark.parametrize("more", [{}, {"kaikki": 1000}, {"total": 1000}])
def test_the_never_married_can_be_named_in_any_language(more):
    ever = 1000 - SINGLE
    data = table(naimaton=SINGLE, naimisissa=0.9 * ever, eronnut=0.1 * ever, **more)
    for form in data, data.melt("age", var_name="siviilisääty"):
        assert hajnal(form, never_married="naimaton") == pytest.approx(23.421, abs=5e-4)
        assert said(ct.nuptiality, form, never_married="naimaton") == ""


def test_the_option_that_names_the_never_married(cli):
    file = INPUTS / "statuses-in-swedish.csv"
    assert cli("nuptiality", file).refused("--never-married")
    run = cli("nuptiality", file, "--never-married", "ogifta", "--format", "csv")
    assert run.csv["smam_hajnal"].item() == pytest.approx(25.611, abs=5e-4)
    assert cli("nuptiality", file, "--never-married", "ogift").refused("ogift", "matches no status")
    assert hajnal(table(ogifta=SINGLE / 10), never_married="ogifta") == pytest.approx(23.421, 1e-4)
    with_a_total = table(ogifta=SINGLE, kvinnor=1000)
    assert "could be all the women" in said(ct.nuptiality, with_a_total, never_married="ogifta")


def test_the_layout_keeps_the_other_options(cli, tmp_path):
    with pd.ExcelWriter(file := tmp_path / "two.xlsx") as book:
        table(A=RATES, C=RATES).to_excel(book, sheet_name="One", index=False)
        table(A=RATES / 2, C=RATES / 3).to_excel(book, sheet_name="Two", index=False)
    run = cli("read", file, "--sheet", "Two", "--select", "C", "--width", 5)
    assert cli("read", file, *shlex.split(run.err.partition("layout: ")[2])).out == run.out


def test_advice_about_a_range_names_the_sheet():
    file = INPUTS / "advice-forgets-sheet.xlsx"
    assert "sheet='Working', range='A6:40'" in said(ct.read, file)
    assert populations(file, sheet="Working", range="A6:40")[0].total == pytest.approx(3)


def test_the_layout_is_printed_by_read_or_after_a_warning(cli):
    assert "layout:" not in cli("graduate", INPUTS / "over-44.csv").err
    assert "layout:" in cli("read", INPUTS / "over-44.csv").err
    assert (
        "layout:" in cli("fit", "-", stdin=table(rate=[None, *RATES[1:]]).to_csv(index=False)).err
    )


@pytest.mark.parametrize(
    ("name", "phrases"),
    [
        ("json-stat.json", ("JSON-stat", "CSV")),
        ("pc-axis.px", ("PC-Axis", "CSV")),
        ("three-dimensions.rds", ("three or more dimensions", "as.data.frame.table")),
    ],
)
def test_a_format_that_is_not_read_is_named(cli, name, phrases):
    assert cli("read", INPUTS / name).refused(*phrases)


def test_a_code_for_a_missing_value_is_no_rate():
    assert populations(INPUTS / "haven-missing.rds")[0].labels[-1] == "40-44"


@needs_r
def test_a_range_of_missing_codes_and_codes_that_share_a_label(tmp_path):
    script = """
    labelled <- function(x, ...) structure(x, ..., class = c("haven_labelled_spss", "vctrs_vctr"))
    x <- data.frame(age = rep(seq(15, 45, 5), 2))
    x$place <- labelled(c(1, 1, 1, 2, 2, 2, 2, rep(3, 7)), labels = c(Orlo = 1, Orlo = 2, Vesk = 3))
    x$asfr <- labelled(rep(c(45, 177, 181, 103, 49, 13, 997), 2), na_range = c(990, Inf))
    saveRDS(x, "x.rds")"""
    subprocess.run(["Rscript", "-e", script], cwd=tmp_path, check=True)
    found = {x.ids["place"]: x.total for x in populations(tmp_path / "x.rds")}
    assert found == pytest.approx({"Orlo": 2.84, "Vesk": 2.84})


def test_a_date_is_read_in_its_own_time_zone():
    found = ct.pf(INPUTS / "dates-with-a-zone.rds", censuses="year").table
    assert [found[end].item()[:10] for end in ("from_year", "to_year")] == [
        "2000-01-01",
        "2010-01-01",
    ]


def test_a_stata_year_is_a_year(tmp_path):
    data = table(rate=RATES, year=pd.Timestamp("2010"), day=pd.Timestamp("2010"))
    dates = {"year": "ty", "day": "td"}
    data.to_stata(tmp_path / "x.dta", convert_dates=dates, write_index=False)
    assert populations(tmp_path / "x.dta")[0].ids == {"year": "2010", "day": "2010-01-01 00:00:00"}


def test_reading_an_r_file_leaves_the_filters_of_warnings_alone(monkeypatch):
    import rdata

    from coale_trussell.reading.sources import r_data

    def parse(*arguments, **keywords):
        assert warnings.filters == before
        return rdata.parser.parse_data(*arguments, **keywords)

    before = list(warnings.filters)
    monkeypatch.setattr(r_data, "parse_data", parse)
    assert len(ct.read(INPUTS / "haven-missing.rds")) == 6


def test_an_apostrophe_is_no_quotation_mark():
    tally = Tally()
    for cause in ("the table's mean is too low", "the table's SD is too high", "'a' is no number"):
        tally.add_error(cause, cause, "")
    tally.add_error('"b\'s" is no number', '"b\'s" is no number', "row 4")
    assert len(tally.messages()) == 3


def test_a_packed_file_is_measured_before_any_of_it_is_read(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("coale_trussell.reading.sources.files.SIZE_LIMIT", 2**20)
    monkeypatch.setattr("coale_trussell.reading.sources.opening.TextSheet", None)
    members = gzip.compress(b"age,rate\n" + b"15,0.1\n" * 2**18) + gzip.compress(b"16,0.1\n")
    (tmp_path / "x.gz").write_bytes(members)
    assert cli("read", tmp_path / "x.gz").refused("larger, unpacked")


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [(KeyboardInterrupt, 130, "interrupted"), (MemoryError, 1, "error: out of memory")],
)
@pytest.mark.parametrize(
    "place", ["cli.main.parser_of_commands", "reading.sources.files._unpacked"]
)
def test_an_interruption_or_a_want_of_memory(cli, monkeypatch, place, error, status, message):
    def fail(*arguments):
        raise error

    monkeypatch.setattr(f"coale_trussell.{place}", fail)
    run = cli("read", EXAMPLES / "parameters.csv")
    assert run.status == status
    assert run.err.startswith(message)


def test_a_name_with_a_comma_and_a_misspelt_one():
    data = table(**{"Korea, Republic of": RATES, "Kenya": RATES, "Peru": RATES})
    chosen = ct.read(data, select="Peru,Korea, Republic of")["column"]
    assert set(chosen) == {"Peru", "Korea, Republic of"}
    assert said(ct.read, data, select="Keyna").endswith("The nearest name is 'Kenya'")
