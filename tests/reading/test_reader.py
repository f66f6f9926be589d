"""The same data, saved in the ways that users save it; and what is refused."""

import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest
from conftest import outside, populations

from coale_trussell import SkippedWarning
from coale_trussell.reading.sources import files

AGES = range(15, 50, 5)
GROUPS = [f"{age}-{age + 4}" for age in AGES]
RATES = np.array([0.04, 0.15, 0.16, 0.1, 0.05, 0.015, 0.001])
WOMEN = np.array([30_000, 20_000, 25_000, 10_000, 9_000, 8_000, 2_000])


def table(labels=GROUPS, values=RATES, head="age,rate", sep=","):
    rows = [
        f"{a}{sep}{x:g}" if not isinstance(x, str) else f"{a}{sep}{x}"
        for a, x in zip(labels, values, strict=True)
    ]
    return "\n".join([head.replace(",", sep), *rows]) + "\n"


def counts(form, sep=","):
    cells = [f"{form(round(r * n))}{sep}{form(n)}" for r, n in zip(RATES, WOMEN, strict=True)]
    return table(values=cells, head="Age,Births,Women", sep=sep)


def across(values):
    return ",".join(map(str, values))


CLEAN = table()
LONG = "country,year,age,asfr\n" + "".join(
    f"{country},{year},{age},{rate * level:g}\n"
    for country, year, level in (("A", 1990, 1), ("A", 2000, 2), ("Côte, B", 1990, 3))
    for country in [f'"{country}"']
    for age, rate in zip(GROUPS, RATES, strict=True)
)


@pytest.fixture
def read(tmp_path):
    def run(content, **options):
        path = tmp_path / "data.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return populations(path, **options)

    return run


SAME = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": table(sep="\t").replace("\n", "\r\n").encode("utf-16"),
    "old mac": CLEAN.replace("\n", "\r"),
    "semicolons": "sep=;\n" + table(sep=";").replace(".", ","),
    "spaces and decimal commas": table(sep="   ").replace(".", ","),
    "titles and notes": "Fertility by age\n\n" + CLEAN + "\n,\nTotal,2.58\nSource: UN, 2019\n",
    "row of units": CLEAN.replace("rate\n", "rate\n(years),(per woman)\n"),
    "headings": table(head="AGE GROUP,ASFR"),
    "unknown headings": table(head="Ikä,Luku"),
    "no heading": CLEAN.partition("\n")[2],
    "dashes": CLEAN.replace("-", "–"),
    "to": table(sep=" ").replace("-", " to "),
    "eurostat": table([f"Y{g}" for g in GROUPS[:-1]] + ["Y_GE45"]),
    "open ends": table(["<20", *GROUPS[1:-1], "45+"]),
    "lower bounds": table(AGES),
    "midpoints": table([age + 2.5 for age in AGES]),
    "shared ends": table([f"{age}-{age + 5}" for age in AGES]),
    "reversed": table(GROUPS[::-1], RATES[::-1]),
    "per thousand": table(values=RATES * 1000),
    "per hundred": table(values=[f"{x * 100:g}%" for x in RATES]),
    "ages across": f"{across(GROUPS)}\n{across(RATES)}\n",
    "pandas index": pd.DataFrame({"age": AGES, "x1": RATES}).to_csv(),
    "r row names": '"age" "f"\n'
    + "".join(f'"{i + 1}" "{g}" {RATES[i]}\n' for i, g in enumerate(GROUPS)),
    "a flag": table(
        values=[f"{x},{'final' if i < 4 else 'draft'}" for i, x in enumerate(RATES)],
        head="age,rate,state",
    ),
    "counts": counts(str),
    "thousands commas": counts('"{:,}"'.format),
    "thousands spaces": counts(lambda n: f"{n:,}".replace(",", "\u202f"), ";"),
    "counts across": (
        f"what,{across(GROUPS)}\nbirths,{across(RATES * WOMEN)}\nexposure,{across(WOMEN)}"
    ),
}


@pytest.mark.parametrize("name", SAME)
def test_a_file_gives_the_same_rates_however_it_is_saved(read, name):
    (population,) = read(SAME[name])
    assert population.labels == GROUPS
    assert population.values == pytest.approx(RATES)


REFUSED = {
    "row 4, column age: gap.*25-29": CLEAN.replace("25-29,0.16\n", ""),
    "row 4, column rate: gap": CLEAN.replace("0.16", "."),
    "row 4, column age: age 24-29 overlaps 20-24": CLEAN.replace("25-29", "24-29"),
    "row 4, column age: duplicate": CLEAN.replace("25-29", "20-24"),
    "row 4, column rate: -0.16 is negative": CLEAN.replace("0.16", "-0.16"),
    "row 4, column rate: '0.l6' is not a number": CLEAN.replace("0.16", "0.l6"),
    "row 4, column rate: 'inf' is not a number": CLEAN.replace("0.16", "inf"),
    "row 2, column age: 'Oct-14'.*date": CLEAN.replace("rate\n", "rate\nOct-14,0.001\n"),
    "row 8, column age: '45-4x' is not an age": CLEAN.replace("45-49", "45-4x"),
    "row 4, column rate: the unit is unclear": table(values=RATES * 100),
    "row 2, column 3: 3 cells under 2": CLEAN.replace(".", ","),
    "row 2, column Births: 1.200 may be": counts(lambda n: f"{n:,}".replace(",", "."), ";"),
    "row 8, column Women: no exposure": counts(str).replace(",2,2000", ",2,0"),
    "row 2, column age: age 18 does not begin": table(range(18, 50, 5)),
    "births but no exposure": table(values=RATES * WOMEN, head="age,births"),
    "no births at any age": table(values=RATES * 0),
    "found no table by age": "a,b\nc,d\n",
    "is empty": "\n\n",
    "not a text file": b"\x89PNG\0\0\0\x01abcdefghijk",
    "not a readable .xlsx": b"PK\3\4 cut short",
    "save it as .xlsx": b"\xd0\xcf\x11\xe0",
}


@pytest.mark.parametrize("message", REFUSED)
def test_bad_files_are_refused_with_cause_and_place(read, message):
    with pytest.raises(ValueError, match=message):
        read(REFUSED[message])


def test_options_settle_what_is_unclear(read):
    assert read(table(values=RATES * 100), unit="per-hundred")[0].values == pytest.approx(RATES)
    assert read(table(range(17, 50, 5)), width=5)[0].labels[0] == "17-21"
    dotted = counts(lambda n: f"{n:,}".replace(",", "."), ";")
    assert read(dotted, decimal=",")[0].exposure == pytest.approx(WOMEN)


def test_percentages_are_shares_of_whole_groups(read):
    (population,) = read(table(values=100 * RATES / RATES.sum()))
    assert population.values == pytest.approx(RATES / 2.58, rel=1e-5)


def test_code_pages(read):
    with pytest.raises(ValueError, match=r"(?s)line 16: not utf-8.*encoding='cp1252'"):
        read(LONG.encode("cp1252"))
    assert read(LONG.encode("cp1252"), encoding="cp1252")[2].ids["country"] == "Côte, B"
    cyrillic = LONG.replace("Côte", "Русь").encode("cp1251")
    assert read(cyrillic, encoding="cp1251")[2].ids["country"] == "Русь, B"


def test_missing_ends_shorten_the_range_and_say_so(read, caplog):
    with caplog.at_level("INFO", "coale_trussell"):
        assert read(CLEAN.replace("0.001", "."))[0].labels == GROUPS[:-1]
    assert "row 8, column rate" in caplog.text


@pytest.mark.parametrize(
    ("terms", "totals"),
    [
        (None, [1, 2, 3]),
        ("a", [1, 2]),
        (["A", "year=1995..2005"], [2]),
        ("Côte, B", [3]),
        ("2000,1990", [1, 2, 3]),
        ("C*", [3]),
    ],
)
def test_select(read, terms, totals):
    assert [p.total / 2.58 for p in read(LONG, select=terms)] == pytest.approx(totals)


def test_a_selection_that_matches_nothing_says_what_there_is(read):
    with pytest.raises(ValueError, match=r"'Z' matches nothing in country \(A"):
        read(LONG, select="Z")


def test_frames_long_and_wide(tmp_path):
    (tmp_path / "long.csv").write_text(LONG, encoding="utf-8")
    long = pd.read_csv(tmp_path / "long.csv")
    by_row = long.pivot(index=["country", "year"], columns="age", values="asfr")
    merged = long.assign(country=long["country"].where(long["age"] == "15-19"))
    shuffled = long.sample(frac=1, random_state=0)
    for frame in (long, by_row, by_row.T, merged, shuffled, long.rename(columns={"year": "wave"})):
        totals = sorted(p.total / 2.58 for p in populations(frame))
        assert totals == pytest.approx([1, 2, 3])


def test_births_and_exposure_pair_up_by_heading():
    columns = {"births_1990": RATES * WOMEN, "births_2000": RATES * WOMEN}
    columns |= {"exposure_2000": WOMEN / 2, "exposure_1990": WOMEN, "age": AGES}
    assert [p.total for p in populations(columns)] == pytest.approx([2.58, 5.16])


@pytest.mark.parametrize("slip", ["x", "300"])
def test_a_bad_population_does_not_stop_the_others(read, slip):
    with pytest.warns(SkippedWarning, match=r"\(A 2000\): row 10, column asfr"):
        assert len(read(LONG.replace("20-24,0.3\n", f"20-24,{slip}\n"))) == 2


def test_workbooks(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "book.xlsx"
    book.active.append(["Notes on the data"])
    sheet = book.create_sheet("Rates")
    for row in (["Table 1"], [], ["Age", "Share"], *zip(GROUPS, RATES / RATES.sum(), strict=True)):
        sheet.append(row)
        sheet.cell(sheet.max_row, 2).number_format = "0.0%"
    book.save(path)
    assert populations(path)[0].values == pytest.approx(RATES / 2.58)
    with pytest.raises(ValueError, match="no sheet 'x'"):
        populations(path, sheet="x")
    sheet["A4"] = datetime.datetime(2014, 10, 1)
    book.save(path)
    with pytest.raises(ValueError, match=r"row 4, column Age: .* date"):
        populations(path, sheet="rates")


def test_the_size_limit(cli, read, monkeypatch):
    monkeypatch.setattr(files, "SIZE_LIMIT", 50)
    with pytest.raises(ValueError, match="than the limit"):
        read(CLEAN)
    assert cli("fit", "-", stdin=CLEAN).refused("than the limit")


def test_the_unit_and_width_are_said_on_stderr(cli):
    run = cli("fit", "-", "--format", "csv", stdin=table(AGES, RATES * 1000))
    assert "five-year groups (width 5) from 15-19 to 45-49; unit: per thousand" in run.err


@pytest.mark.parametrize(
    ("name", "count", "ids", "ages", "third"),
    [
        ("hfd-asfrRR.txt", 1119, {"Code": "AUT", "Year": "1951"}, ("12", "55"), 0.00037),
        (
            "wpp2019-percentASFR.txt",
            603,
            {"country_code": "108", "name": "Burundi", "period": "1960-1965"},
            ("15-19", "45-49"),
            0.219 / 5,
        ),
        ("japan-asfr-asmfr.csv", 30, {"column": "ASFR1950"}, ("15", "54"), 0.006591795),
    ],
)
def test_real_files_load_as_they_are(name, count, ids, ages, third):
    found = populations(outside(f"data/{name}"))
    first = found[0]
    assert (len(found), first.ids, (first.labels[0], first.labels[-1])) == (count, ids, ages)
    assert first.values[2] == pytest.approx(third)
