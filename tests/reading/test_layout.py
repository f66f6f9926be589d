"""Each kind of layout, the options that state one, and sources other than text."""

import gzip
import inspect
import io
import os
import subprocess
import sys
import zipfile

import numpy as np
import pandas as pd
import pytest
from conftest import populations

import coale_trussell as ct
from coale_trussell.reading.sources import delimited, files

AGES = range(15, 50, 5)
GROUPS = [f"{a}-{a + 4}" for a in AGES]
A = np.array([21.4, 88.2, 131.6, 102.3, 47.1, 8.8, 0.6])  # per thousand: total fertility is 2
B = np.array([62.3, 171.5, 180.2, 133.4, 71.9, 17.6, 3.1])  # 3.2
WOMEN = np.array([10_000, 20_000, 30_000, 20_000, 10_000, 10_000, 10_000])
BIRTHS = (A * WOMEN / 1000).round().astype(int)


def row(*cells):
    return ",".join(str(x) for cell in cells for x in np.ravel(cell)) + "\n"


def down(form, *columns):
    """A row an age; the form has {a} and {z} for the group's first and last year."""
    cells = zip(AGES, *columns, strict=True)
    return "".join(form.format(*rest, a=a, z=a + 4, e=a + 5) + "\n" for a, *rest in cells)


def totals(text, **options):
    return [p.total for p in populations(io.StringIO(text), **options)]


def labelled(*labels):
    return "label,value\n" + "".join(f"{x},{y}\n" for x, y in zip(labels, A, strict=True))


PLAIN = "{a}-{z},{}"
ONE = {
    "spanish": "grupo,tasa\n" + down("De {a} a {z} años,{}", A),
    "german": "Alter,Ziffer\n" + down("{a} bis unter {e} Jahre,{}", A),
    "russian": "группа,2010\n" + down("{a}–{z} лет,{}", A),
    "japanese": "母の年齢,出生率\n" + down("{a}～{z}歳,{}", A),
    "korean": "구분,2010\n" + down("{a}세~{z}세,{}", A),
    "arabic": "العمر,2010\n" + down(PLAIN, A).translate(str.maketrans("0123456789", "٠١٢٣٤٥٦٧٨٩")),
    "unknown open ends": labelled("alle 20", *GROUPS[1:-1], "45 tai yli"),
    "japanese open end": labelled(*GROUPS[:-1], "45-"),
    "footnote marks": labelled("15-19¹", "20-24*", *GROUPS[2:-1], "45-49 4/"),
    "sdmx labels": "age,value\n" + down("Y{a}-{z}:From {a} to {z} years,{}", A),
    "r intervals": "age,rate\n" + down('"[{a},{e})",{}', A),
    "start and end": "AgeEnd,AgeStart,Value\n" + down("{z},{a},{}", A),
    "a counter first": "no,group,x1\n" + down("{},{a},{}", range(21, 28), A),
    "row numbers with gaps": ",age,Norvale\n" + down("{},{a},{}", [3, 9, 20, 21, 40, 77, 90], A),
    "share beside rate": "age,PASFR,ASFR,Births\n" + down("{a},{},{},{}", A / 4, A, BIRTHS),
    "flags": "age,2010\n" + down("{a},{} p", A),
    "a total over all ages": "age,asfr\n15-49,57.1\n" + down(PLAIN, A),
    "a total without an age": "place,age,asfr\n" + down("N,{a},{}", A) + "Total,,400\n",
    "subgroups": "age,asfr\n15-17,10\n18-19,38.5\n" + down(PLAIN, A) + "40+,4.7\n",
    "numbered columns": row("year", GROUPS) + row(range(1, 9)) + row(2010, A),
    "ages over two rows": row("", [f"{a}-" for a in AGES])
    + row("year", [a + 4 for a in AGES])
    + row(2010, A),
    "counts across": row(
        "year", [f"births_{a}_{a + 4}" for a in AGES], [f"women_{a}_{a + 4}" for a in AGES]
    )
    + row(2010, BIRTHS, WOMEN),
    "counts under ages": row("", [[x, ""] for x in GROUPS])
    + row("year", ["births", "women"] * 7)
    + row(2010, np.c_[BIRTHS, WOMEN]),
    "counts as rows": "code,what,age,value\n"
    + down("1,Live births,{a},{}", BIRTHS)
    + down("2,Women,{a},{}", WOMEN),
    "counts in labels": "indicator,value\n"
    + down("Births at {a}-{z},{}", BIRTHS)
    + down("Women aged {a}-{z},{}", WOMEN),
    "counts in blocks": "age,n\nBirths\n" + down(PLAIN, BIRTHS) + "Women\n" + down(PLAIN, WOMEN),
    "dated footer": "age,rate\n"
    + down(PLAIN, A)
    + "Last updated,2019-03-01\nRun,2019\n12/03/2019\n2\n",
}
TWO = {
    "titled blocks": "Norvale\nage,rate\n"
    + down(PLAIN, A)
    + "\nSudmark\nage,rate\n"
    + down(PLAIN, B),
    "blocks of years": "age,rate\n2010\n" + down(PLAIN, A) + "2011\n" + down(PLAIN, B),
    "blocks across": row("year", GROUPS) + "Norvale\n" + row(2010, A) + "Sudmark\n" + row(2010, B),
    "merged across": row("place", "year", GROUPS) + row("Norvale", 2010, A) + row("", 2011, B),
    "years under a title": "Age,Year,\n,2010,2011\n" + down("{a},{},{}", A, B),
    "merged years": row("", 2010, [""] * 6, 2011) + row("place", GROUPS, GROUPS) + row("N", A, B),
    "years over counts": ",2010,,2011,\nage,births,women,births,women\n"
    + down("{a},{},{},{},{}", BIRTHS, WOMEN, B * 10, [10_000] * 7),
    "age over years over counts": "age,2010,,2011,\n,births,women,births,women\n"
    + down("{a},{},{},{},{}", BIRTHS, WOMEN, B * 10, [10_000] * 7),
    "birth order": "birth order,age,asfr\n" + down("1,{a},{}", A) + down("2,{a},{}", B),
    "places called units": "unit,age,rate\n" + down("N,{a},{}", A) + down("S,{a},{}", B),
    "accents stored apart": "place,age,rate\n"
    + down("Malé,{a},{}", A).replace("é", "e\u0301", 1)
    + down("S,{a},{}", B),
    "melted": "age,variable,rate\n" + down("{a},N,{}", A) + down("{a},S,{}", B),
    "a column of units": "place,age,rate,unit\n"
    + down("N,{a},{:g},per 10000", A * 10)
    + down("S,{a},{:g},per 10000", B * 10),
    "a total of its own": row("place", GROUPS) + row("Norvale", A) + row("Total", B),
    "twin flags": "geo,age,value,flag,flag text\n"
    + down("N,{a},{},{},{}", A, "ppppeee", "PPPPEEE")
    + down("S,{a},{},e,E", B),
}


@pytest.mark.parametrize("name", ONE | TWO)
@pytest.mark.filterwarnings(
    "ignore:.*column '(x1|Norvale)' holds rates:coale_trussell.ModelWarning"
)
def test_ordinary_layouts_need_no_options(name):
    assert totals((ONE | TWO)[name]) == pytest.approx([2] if name in ONE else [2, 3.2])


REFUSED = {
    "births but no exposure": [
        "Births by age of mother\nage,2010\n" + down(PLAIN, A.round()),
        "age,indicator,value\n" + down("{a},Live births,{}", A),
        "age,count\n" + down(PLAIN, A.round()),
        "label,value\n" + down("Births to women {a}-{z},{}", A),
    ],
    "If these are births": ["age,2010\n" + down(PLAIN, A * 9.8)],
    "could be births or rates": ["age,syntyneet,women\n" + down("{a},{},{}", A, WOMEN)],
    "cumulative": ["age,2010\n" + down(PLAIN, x) for x in (A.cumsum() / 4, A.cumsum() / 1000)],
    "total fertility would be 29.7": [
        "age,2010\n" + down(PLAIN, [0.02, 0.2, 0.6, 1, 1.3, 1.42, 1.4])
    ],
    "row 4: its cells are not divided": ["age,rate\n" + down(PLAIN, A).replace("29,", "29;")],
    "row 2: a quotation mark": [row("place", GROUPS) + row('"N', A) + row("S", B) + row('T"', B)],
    "a second table": [
        "age,2010,2011\n" + down("{a},{},{}", A, B) + "age,2012,2013\n" + down("{a},{},{}", A, B),
        row("year", GROUPS) + row(2010, A) + row("year", "10-14", GROUPS[:-1]) + row(2011, B),
    ],
}


@pytest.mark.parametrize(("message", "text"), [(m, x) for m in REFUSED for x in REFUSED[m]])
def test_what_could_be_misread_is_refused(message, text):
    with pytest.raises(ValueError, match=message):
        totals(text)


def test_a_row_with_another_delimiter_is_an_error_and_the_others_are_read():
    text = row("year", GROUPS) + row(1, A) + row(2, A) + row(3, B).replace(",", "\t")
    with pytest.warns(ct.SkippedWarning, match="row 4: its cells are not divided"):
        assert totals(text) == pytest.approx([2, 2])


@pytest.mark.parametrize(
    "places", ["A B C", "c15 c16 c17", "DK SE FI", "ARG PER CHL", "Cumbria Kent Devon"]
)
def test_places_are_not_taken_for_words(places):
    across = row("place", GROUPS) + "".join(row(place, A) for place in places.split())
    for text in (row("age", places.split()) + down("{a},{},{},{}", A, A, A), across):
        assert totals(text) == pytest.approx([2, 2, 2])


def test_a_rate_of_40_and_over_is_of_women_aged_40_to_44():
    assert totals(row("<20", GROUPS[1:5], "40+") + row(A[:5], 9.4)) == pytest.approx([2])


def test_single_years_among_groups():
    singles = "".join(f"{age},{A[age // 5 - 3] * 2}\n" for age in range(15, 50))
    text = "age,asfr\n" + down(PLAIN, A) + singles
    assert totals(text) + totals(text, width=5) == pytest.approx([4, 2])


def test_options_override_every_guess(cli):
    text = "junk,1\nw,g,p,q,age\n" + down("N,{a},{},{},{}", BIRTHS, WOMEN, range(20, 27))
    options = {"header_row": 2, "age_column": "g", "id_columns": "w"}
    assert totals(text, births_column="p", exposure_column=4, **options) == pytest.approx([2])
    counts = ("--births-column", "p", "--exposure-column", "q", "--age-column", "g")
    table = cli("read", "-", *counts, "--format", "csv", stdin=text).csv
    assert table.loc[0].tolist() == ["N", "15-19", 0.0214, 214, 10_000]
    both = "age,ASFR,other\n" + down("{a},{},{}", A, B)
    assert totals(both, value_column="other") == pytest.approx([3.2])
    assert totals(ONE["share beside rate"], unit="percent") == pytest.approx([1])
    assert cli("fit", "-", "--value-column", "x", stdin=both).refused("no column of age, ASFR")


def test_exposure_from_a_second_file():
    births = "Year Age Total\n" + down("2010 {a}-{z} {}", BIRTHS) + down("2011 {a}-{z} {}", BIRTHS)
    women = "Year Age Female Male\n" + "".join(
        f"{year} {age} {WOMEN[min(max(age // 5 - 3, 0), 6)] / parts} 7\n"
        for year, parts in ((2011, 10), (2010, 5), (2009, 1))
        for age in range(100)
    )
    assert totals(births, exposure_file=io.StringIO(women)) == pytest.approx([2, 4])
    with pytest.warns(ct.SkippedWarning, match=r"\(2011\).*no exposure"):
        totals(births, exposure_file=io.StringIO(women.replace("2011", "2012")))


FRAME = pd.DataFrame(
    {"year": np.repeat([1990, 2000], 7), "age": GROUPS * 2, "asfr": np.append(A, B) / 1000}
)


@pytest.mark.filterwarnings("error")
def test_sources_in_python(tmp_path):
    series = FRAME.set_index(["year", "age"])["asfr"]
    cut = FRAME.assign(age=pd.cut([*AGES] * 2, range(15, 55, 5), right=False))
    kept = FRAME.set_axis(np.arange(14) * 3 + 15).rename(columns={"asfr": "Norvale"})
    csv = FRAME.to_csv(index=False)
    for data in (series, cut, kept, io.BytesIO(csv.encode()), FRAME.astype({"asfr": "Float64"})):
        assert [p.total for p in populations(data)] == pytest.approx([2, 3.2])
    assert ct.read(FRAME, select=1990)["rate"].tolist() == (A / 1000).tolist()
    assert ct.read(ct.schedule(13, 1, 1, tfr=3))["rate"].sum() == pytest.approx(3)
    with pytest.raises(ValueError, match="row 1, column 25-29: gap"):
        ct.read(np.ma.masked_equal(A, 131.6), ages=GROUPS)


def test_packed_files_workbooks_and_stata(tmp_path):
    csv = FRAME.to_csv(index=False)
    (tmp_path / "a.csv.gz").write_bytes(gzip.compress(csv.encode()))
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("folder/a.csv", csv)
    FRAME.astype({"asfr": "float32"}).to_stata(tmp_path / "a.dta")
    FRAME.to_excel(tmp_path / "a.xlsx", index=False)
    cell = "<table:table-cell office:value-type='string'><text:p>{}</text:p></table:table-cell>"
    rows = ("".join(map(cell.format, line.split(","))) for line in csv.splitlines())
    body = "".join(f"<table:table-row>{cells}</table:table-row>" for cells in rows)
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f"<table:table table:name='a'>{body}</table:table>")
    for path in tmp_path.iterdir():
        assert ct.read(path, sheet=0)["rate"].tolist() == pytest.approx(FRAME["asfr"], rel=1e-12)
    (tmp_path / "a.csv.gz").write_bytes(gzip.compress(csv.encode())[:-20])
    with pytest.raises(ValueError, match="not a readable"):
        ct.read(tmp_path / "a.csv.gz")


@pytest.mark.parametrize(("delimiter", "mark"), [(",", "."), (";", ","), (" ", ".")])
def test_a_long_table_is_read_in_bulk_as_it_is_by_rows(monkeypatch, cli, delimiter, mark):
    rates = (A * np.random.default_rng(0).uniform(0.8, 1.2, (4000, 7))).round(4)
    lines = [
        f"{i:05}|{age}|{rate}".replace(".", mark).replace("|", delimiter)
        for i, own in enumerate(rates)
        for age, rate in zip(GROUPS, own, strict=True)
    ]
    lines[15_000] += "*"
    lines[20_000] += "x"
    lines[25_000] += f"{delimiter}5"
    text = "\n".join([delimiter.join(["code", "age", "asfr"]), *lines, "", "Source: none"])
    monkeypatch.setattr(delimited, "BLOCK", 1)
    monkeypatch.setattr(files, "CHUNK", 2**16)
    run = cli("read", "-", "--format", "csv", stdin=text)
    assert run.out.splitlines()[1].startswith("00000,15-19,")
    assert run.csv["rate"].to_numpy() == pytest.approx(
        np.delete(rates, [2857, 3571], 0).ravel() / 1000
    )
    assert "(02857): row 20002, column asfr" in run.err
    assert "(03571): row 25002, column 4" in run.err


def test_one_fault_is_one_message_with_a_count(cli):
    rows = [row(f"code{i}", "same", f"Place {i}", A if i % 2 else -A) for i in range(100)]
    run = cli("fit", "-", stdin=row("code", "kind", "name", GROUPS) + "".join(rows))
    (error,) = [line for line in run.err.splitlines() if line.startswith("error")]
    assert "(Place 0): row 2, column 15-19: -21.4 is negative [50 like this, also Place 2;" in error


@pytest.mark.parametrize("form", ["table", "csv", "json"])
def test_no_control_character_is_printed(cli, form):
    text = "na\x1bme,age,asfr,\x9bnote\n" + down("\x1b[2J\x9bN,{a},{},r{a}", A)
    run = cli("fit", "-", "--format", form, stdin=text)
    assert run.status == 0
    assert (run.out + run.err).replace("\n", "").isprintable()


@pytest.mark.skipif(os.name != "posix", reason="the system has no POSIX shell")
@pytest.mark.parametrize(("closed", "status"), [("<&-", 2), (">&-", 1), ("2>&-", 0), ("", 0)])
def test_closed_streams_and_odd_names_give_no_traceback(closed, status):
    run = subprocess.run(
        f'PYTHONIOENCODING=ascii "{sys.executable}" -m coale_trussell read - {closed}',
        shell=True,
        input=("année,age,asfr\n" + down("Côte,{a},{}", A)).encode(),
        capture_output=True,
    )
    assert run.returncode == status
    assert b"Traceback" not in run.stderr
    assert closed or "année".encode() in run.stderr


def test_signatures_are_short():
    functions = filter(inspect.isfunction, (getattr(ct, name) for name in ct.__all__))
    assert max(len(str(inspect.signature(function))) for function in functions) < 330
