"""Every rule that gives a row or a column its role, with a file that shows it."""

import io
import warnings

import pandas as pd
import pytest

import coale_trussell as ct
from coale_trussell.reading import records
from coale_trussell.reading.layout import (
    account,
    age_columns,
    column_roles,
    long_rows,
    wide_rows,
)
from coale_trussell.reading.sources.opening import open_sheet

GROUPS = [f"{age}-{age + 4}" for age in range(15, 50, 5)]
RATES = [31.4, 88.2, 121.7, 97.3, 44.6, 10.9, 0.7]  # total fertility is 1.974
VALUES = ",".join(map(str, RATES))
ACROSS = ",".join(GROUPS)


def down(form="{},{}", first=0, last=7):
    return "".join(
        form.format(*x) + "\n" for x in list(zip(GROUPS, RATES, strict=True))[first:last]
    )


TWO = "age,rate\n" + down()
A, B = down("A,{},{}"), down("B,{},{}")
PLACES = "place,age,rate\n" + A
SENTENCES = "indicator,value\n" + down("Fertility at {},{}")
WIDE = f"place,{ACROSS}\nA,{VALUES}\n"

# For each rule, a file and the number of the row that it must claim.
LONG = {
    "repeated heading": (PLACES + "place,age,rate\n" + B, 9),
    "commented out": (TWO + "#50-54,0.1\n", 9),
    "divided otherwise": (PLACES + B.replace("B,45-49,0.7", "B;45-49;0.7"), 15),
    "too many cells": (PLACES + down("Korea, Rep.,{},{}"), 9),
    "too few cells": ("age,rate,se\n" + down("{},{},0.5", last=6) + "45-49,0.5\n", 8),
    "words beyond a name": ("age,rate,place\n" + down("{},{},Chad") + down("{},{},Korea, Rep."), 9),
    "row with an age": (TWO, 2),
    "footnote": (TWO + "Source: a census,2011\n", 9),
    "moved cells": (PLACES + B.replace("B,45-49", "45-49"), 15),
    "total over ages": (TWO + "Insgesamt,394.8\n", 9),
    "summary measure": (TWO + "Mean age,28.1\nCrude birth rate,11.2\n", 10),
    "row cut short": (PLACES + B.replace("B,45-49,0.7", "B"), 15),
    "block title": ("age,rate\nArdia\n" + down() + "Belmar\n" + down(), 10),
    "lone figure": (TWO + "0100 200 300\n", 9),
    "words only": (TWO + "Rates are of women aged 15-49 at mid-year\n1,Provisional\n", 10),
    "footer": (PLACES + "Puhelin,0100200300\n", 9),
    "missing age": (PLACES + B.replace("45-49", ""), 15),
    "date for an age": (PLACES + "B,Oct-14,0.4\n" + B, 9),
    "mistyped age": (PLACES + B.replace("45-49", "45-4x"), 15),
    "indicator without an age": (SENTENCES + "Women who are pregnant,4.4\n", 9),
    "labelled extra row": (TWO + "Hill people,12.5\n", 9),
    "label among the ages": (PLACES + B.replace("B,25", "B,Hill people,12.5\nB,25"), 11),
}
ACROSS_THE_PAGE = {
    "repeated heading": (WIDE + WIDE.replace("A,", "B,"), 3),
    "commented out": (WIDE + f"#B,{VALUES}\n", 3),
    "divided otherwise": (WIDE + f"B,{VALUES}\n".replace(",", ";") + f"C,{VALUES}\n", 3),
    "block title": (WIDE + f"Islands\nA,{VALUES}\n", 3),
    "footnote": (WIDE + "Source: a census,2011\n", 3),
    "no figures": (WIDE + "Ask the office,or write\n", 3),
    "footer": (WIDE + "Telefon,0100200300\n", 3),
    "labelled extra row": (WIDE + "Hill people,12.5\n", 3),
    "too many cells": (WIDE + f"Korea, Rep.,{VALUES}\n", 3),
    "too few cells": (f"place,{ACROSS},mean age\nA,{VALUES},28.1\nB,{VALUES[5:]},28.1\n", 3),
    "words beyond a name": (f"{ACROSS},place\n{VALUES},Chad\n{VALUES},Korea, Rep.\n", 3),
    "row with figures": (WIDE, 2),
}
ABOVE = {
    "names of columns": (TWO, 1),
    "units of columns": (TWO.replace("rate\n", "rate\n(years),(per 1000)\n"), 2),
    "data above the table": ("10-14,0.4\n" + TWO, 1),
    "figures above the table": ("Women,12500\n" + TWO, 1),
    "title": ("Fertility in Ardia\n" + TWO, 1),
}
FROM_LATER_STAGES = {
    "sum of rows": (WIDE + f"B,{VALUES}\nTotal," + ",".join(str(2 * x) for x in RATES), 4),
    "other measure": ("measure,age,value\n" + down("Rate,{},{}") + down("Births,{},{}"), 9),
    "group covered by others": (TWO + "15-17,15.0\n", 9),
}
# And for each rule of columns, a file and the letter of its column.
COLUMNS = {
    "ages": (TWO, "A"),
    "values": (TWO, "B"),
    "events": ("age,births,women\n" + down("{},{},1000"), "B"),
    "exposure": ("age,births,women\n" + down("{},{},1000"), "C"),
    "names of measures": (FROM_LATER_STAGES["other measure"][0], "A"),
    "identifiers": (PLACES, "A"),
    "other form of the rates": ("age,births,women,asfr\n" + down("{0},{1},1000,{1}"), "D"),
    "total column": ("age,rate,tfr\n15-19,31.4,1.974\n" + down(first=1), "C"),
    "column of words": ("age,rate,by\n" + down("{0},{1},clerk {1}"), "C"),
    "marks of footnotes": (
        "age,,rate\n15,2,1\n" + "".join(f"{x},,{x}\n" for x in range(16, 50)),
        "B",
    ),
    "bookkeeping": ("age,rate,se\n" + down("{0},{1},0.01"), "C"),
    "other figures": ("age,rate,deaths\n" + down("{0},{1},900{1}"), "C"),
    "figures without a heading": ("age,,rate\n" + down("{0},{1},{1}"), "B"),
}
RUNS = (
    f"place,2010{',' * 7},2011\nplace,{{0}},{ACROSS},{{0}},{ACROSS}\nA,1.9,{VALUES},1.9,{VALUES}\n"
)
HEADINGS = {
    "total among ages": (RUNS.format("합계"), "J"),
    "summary among ages": (RUNS.format("crude rate"), "J"),
    "mistyped heading": (WIDE.replace("45-49", "45-4x"), "H"),
    "heading without an age": (RUNS.format("Kokonaisluku"), "J"),
}
PARAMETERS = "case,a0,k,m\nA,13,0.5,1\nB,14,0.7,2\n"
RECORDS = {
    "repeated heading": PARAMETERS + "case,a0,k,m",
    "divided otherwise": PARAMETERS + "C;15;1;1",
    "labelled sum": PARAMETERS + "Total,27,1.2,3",
    "unlabelled sum": PARAMETERS + ",27,1.2,3",
    "commented out": PARAMETERS + "#15,1",
    "remark": PARAMETERS + "Source: a census,2011",
    "too many cells": PARAMETERS + "C,15,0,5,1",
    "figure lacking": PARAMETERS + "All women,15,,1",
    "too few cells": "a0,k,m,weight\n13,0.5,1,3\n14,1,2",
    "complete record": PARAMETERS,
}


def cells(text):
    with warnings.catch_warnings(action="ignore"):
        return ct.read(io.StringIO(text), show="cells")


def covering(table, kind, pattern, place):
    """The rules of the ranges that have this row number or column letter."""
    own = table[table["kind"] == kind]
    ends = own["range"].str.extract(f"({pattern}).*:.*?({pattern})").astype(type(place))
    return own["rule"][(ends[0] <= place) & (place <= ends[1])].tolist()


@pytest.mark.parametrize(
    ("rule", "text", "row"),
    [(rule, *x[rule]) for x in (LONG, ACROSS_THE_PAGE, ABOVE, FROM_LATER_STAGES) for rule in x],
)
def test_each_rule_of_rows_claims_its_row_and_every_row_has_one_role(rule, text, row):
    table = cells(text)
    assert covering(table, "rows", r"\d+", row) == [rule]
    for number in range(1, len(text.splitlines()) + 1):
        assert len(covering(table, "rows", r"\d+", number)) == 1


@pytest.mark.parametrize("rule", COLUMNS | HEADINGS)
def test_each_rule_of_columns_claims_its_column(rule):
    text, column = (COLUMNS | HEADINGS)[rule]
    assert covering(cells(text), "columns", "[A-Z]", column) == [rule]


@pytest.mark.parametrize("rule", RECORDS)
def test_each_rule_of_records_claims_the_last_row(rule):
    reader = records.RecordReader(open_sheet(io.StringIO(RECORDS[rule]), {}), ("a0", "k", "m"))
    *earlier, last = reader.rows
    for row in earlier:
        reader.record(row)
    assert records.RULES.first_for(reader.with_numbers(last)).name == rule


def test_no_rule_is_without_a_test():
    """A second table is refused, and the second measure is found only by `pf` and `stable`."""
    for module, cases in (
        (long_rows, [*LONG, "second table"]),
        (wide_rows, [*ACROSS_THE_PAGE, "second table"]),
        (account, ABOVE),
        (column_roles, [*COLUMNS, "second measure"]),
        (age_columns, HEADINGS),
        (records, RECORDS),
    ):
        assert {rule.name for rule in module.RULES} == set(cases)


@pytest.mark.parametrize(
    ("text", "first"),
    [(TWO + "\nage,2012\n" + down(), "A1:B9"), (WIDE + WIDE.replace(",15-19", ",<20"), "A1:H2")],
)
def test_a_second_table_is_refused_with_the_range_of_the_first(cli, text, first):
    assert cli("read", "-", stdin=text).refused("a second table", f"--range {first}")
    run = cli("read", "-", "--range", first, "--format", "csv", stdin=text)
    assert run.csv["rate"].sum() * 5 == pytest.approx(1.974)


@pytest.mark.parametrize(
    "label", ["ISF", "Hill people", "Ogółem kobiety", "ยอด", "معدل عام", "出生"]
)
@pytest.mark.parametrize("form", ["{rows}{extra}", "{extra}{rows}", "{backwards}{extra}"])
def test_an_extra_row_in_any_language_gets_a_note_that_quotes_it(cli, label, form):
    backwards = "".join(reversed(down().splitlines(keepends=True)))
    body = form.format(rows=down(), backwards=backwards, extra=f"{label},2.0\n")
    run = cli("read", "-", "--format", "csv", stdin="age,rate\n" + body)
    assert run.csv["rate"].sum() * 5 == pytest.approx(1.974)
    assert run.status == 0
    assert f"'{label}'" in run.err
    assert "warning" not in run.err


def test_an_extra_row_where_an_age_could_be_is_an_error(cli):
    run = cli("read", "-", stdin="age,rate\n" + down(last=6) + "older,0.7\n")
    assert run.refused("'older' (row 8) would be left out", "--range A1:B7")
    run = cli("read", "-", "--format", "csv", stdin=PLACES + B.replace("45-49", "older"))
    assert (run.status, set(run.csv["place"])) == (1, {"A"})


def test_a_damaged_row_is_matched_to_its_population_in_a_file_sorted_by_age(cli):
    rows = (
        f"{age},{place},{rate}\n"
        for age, rate in zip(GROUPS, RATES, strict=True)
        for place in "ABC"
    )
    text = "age,place,rate\n" + "".join(rows).replace("45-49,B", "45-49,,B")
    run = cli("read", "-", "--format", "csv", stdin=text)
    assert (run.status, set(run.csv["place"])) == (1, {"A", "C"})


def test_a_damaged_row_of_a_population_that_is_not_selected_is_no_error(cli):
    assert cli("read", "-", "--select", "A", stdin=LONG["moved cells"][0]).status == 0
    run = cli("read", "-", "--select", "A", stdin=LONG["too many cells"][0])
    assert run.status == 0
    assert "warning: standard input (Korea)" in run.err


def test_a_slip_in_a_name_that_splits_a_population_is_refused():
    with pytest.raises(ct.InputError, match=r"'Bb' .row 15. has just the ages that 'B'"):
        ct.read(io.StringIO(PLACES + B.replace("B,45", "Bb,45")))


def test_many_rows_that_are_alike_are_judged_as_one_would_be(cli):
    blocks = [f"P{n},Celkem,394.8\n" + down(f"P{n},{{}},{{}}") for n in range(400)]
    blocks[250] = blocks[250].replace(",45-49", ",Celkem")
    run = cli("read", "-", "--format", "csv", stdin="place,age,rate\n" + "".join(blocks))
    assert "399 rows of other indicators: 'Celkem'" in run.err
    assert "error: (P250): row 2009, column age: 'Celkem' is not an age" in run.err


def test_the_account_of_a_frame_and_of_a_refused_file(cli):
    frame = pd.DataFrame({"age": [*GROUPS, "Total"], "rate": [*RATES, 394.8]})
    assert ct.read(frame, show="cells")["role"].tolist()[:3] == ["heading", "data", "total"]
    births = TWO.replace("rate", "births")
    assert cli("read", "-", stdin=births).refused("births but no exposure")
    assert (
        cli("read", "-", "--show", "cells", "--format", "csv", stdin=births).csv["range"][1]
        == "A2:B8"
    )
