"""The role of each row and column, with a file that shows it."""

import io
import warnings

import pandas as pd
import pytest

import coale_trussell as ct
from coale_trussell.reading.layout.account import Rule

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
MEASURES = "measure,age,value\n" + down("Rate,{},{}") + down("Births,{},{}")
WIDE = f"place,{ACROSS}\nA,{VALUES}\n"

# For each kind of row, a file, the number of such a row in it, and the rule that must claim it.
ROWS = {
    "title": ("Fertility in Ardia\n" + TWO, 1, Rule.TITLE),
    "heading": (TWO, 1, Rule.NAMES_OF_COLUMNS),
    "units": (TWO.replace("rate\n", "rate\n(years),(per 1000)\n"), 2, Rule.NAMES_OF_COLUMNS),
    "data above the table": ("10-14,0.4\n" + TWO, 1, Rule.REMARK),
    "figures above the table": ("Women,12500\n" + TWO, 1, Rule.REMARK),
    "repeated heading": (PLACES + "place,age,rate\n" + B, 9, Rule.REPEATED_HEADING),
    "commented out": (TWO + "#50-54,0.1\n", 9, Rule.COMMENTED_OUT),
    "divided otherwise": (PLACES + B.replace("B,45-49,0.7", "B;45-49;0.7"), 15, Rule.DAMAGED),
    "too many cells": (PLACES + down("Korea, Rep.,{},{}"), 9, Rule.DAMAGED),
    "too few cells": ("age,rate,se\n" + down("{},{},0.5", last=6) + "45-49,0.5\n", 8, Rule.DAMAGED),
    "words beyond a name": (
        "age,rate,place\n" + down("{},{},Chad") + down("{},{},Korea, Rep."),
        9,
        Rule.DAMAGED,
    ),
    "with an age": (TWO, 2, Rule.ROW_WITH_AN_AGE),
    "footnote": (TWO + "Source: a census,2011\n", 9, Rule.REMARK),
    "moved cells": (PLACES + B.replace("B,45-49", "45-49"), 15, Rule.DAMAGED),
    "total": (TWO + "Insgesamt,394.8\n", 9, Rule.TOTAL_OVER_AGES),
    "summary": (TWO + "Mean age,28.1\nCrude birth rate,11.2\n", 10, Rule.LABEL_WITHOUT_AN_AGE),
    "cut short": (PLACES + B.replace("B,45-49,0.7", "B"), 15, Rule.DAMAGED),
    "block title": ("age,rate\nArdia\n" + down() + "Belmar\n" + down(), 10, Rule.BLOCK_TITLE),
    "lone figure": (TWO + "0100 200 300\n", 9, Rule.REMARK),
    "words": (TWO + "Rates are of women aged 15-49 at mid-year\n1,Provisional\n", 10, Rule.REMARK),
    "footer": (PLACES + "Puhelin,0100200300\n", 9, Rule.REMARK),
    "missing age": (PLACES + B.replace("45-49", ""), 15, Rule.DAMAGED),
    "date for an age": (PLACES + "B,Oct-14,0.4\n" + B, 9, Rule.DAMAGED),
    "mistyped age": (PLACES + B.replace("45-49", "45-4x"), 15, Rule.DAMAGED),
    "other indicator": (SENTENCES + "Women who are pregnant,4.4\n", 9, Rule.LABEL_WITHOUT_AN_AGE),
    "extra row": (TWO + "Hill people,12.5\n", 9, Rule.LABEL_WITHOUT_AN_AGE),
    "other measure": (MEASURES, 9, Rule.OTHER_MEASURE),
    "covered group": (TWO + "15-17,15.0\n", 9, Rule.GROUP_COVERED_BY_OTHERS),
    "wide: figures": (WIDE, 2, Rule.ROW_WITH_FIGURES),
    "wide: repeated heading": (WIDE + WIDE.replace("A,", "B,"), 3, Rule.REPEATED_HEADING),
    "wide: commented out": (WIDE + f"#B,{VALUES}\n", 3, Rule.COMMENTED_OUT),
    "wide: divided otherwise": (
        WIDE + f"B,{VALUES}\n".replace(",", ";") + f"C,{VALUES}\n",
        3,
        Rule.DAMAGED,
    ),
    "wide: block title": (WIDE + f"Islands\nA,{VALUES}\n", 3, Rule.BLOCK_TITLE),
    "wide: footnote": (WIDE + "Source: a census,2011\n", 3, Rule.REMARK),
    "wide: words": (WIDE + "Ask the office,or write\n", 3, Rule.REMARK),
    "wide: footer": (WIDE + "Telefon,0100200300\n", 3, Rule.REMARK),
    "wide: too many cells": (WIDE + f"Korea, Rep.,{VALUES}\n", 3, Rule.DAMAGED),
    "wide: too few cells": (
        f"place,{ACROSS},mean age\nA,{VALUES},28.1\nB,{VALUES[5:]},28.1\n",
        3,
        Rule.DAMAGED,
    ),
    "wide: words beyond a name": (
        f"{ACROSS},place\n{VALUES},Chad\n{VALUES},Korea, Rep.\n",
        3,
        Rule.DAMAGED,
    ),
    "wide: sum": (
        WIDE + f"B,{VALUES}\nTotal," + ",".join(str(2 * x) for x in RATES),
        4,
        Rule.SUM_OF_ROWS,
    ),
}
COLUMNS = [
    (TWO, "A", Rule.AGES),
    (TWO, "B", Rule.VALUES),
    ("age,births,women\n" + down("{},{},1000"), "B", Rule.EVENTS),
    ("age,births,women\n" + down("{},{},1000"), "C", Rule.EXPOSURE),
    (MEASURES, "A", Rule.NAMES_OF_MEASURES),
    (PLACES, "A", Rule.IDENTIFIERS),
    ("age,births,women,asfr\n" + down("{0},{1},1000,{1}"), "D", Rule.OTHER_COLUMN),
    ("age,rate,by\n" + down("{0},{1},clerk {1}"), "C", Rule.OTHER_COLUMN),
    ("age,rate,se\n" + down("{0},{1},0.01"), "C", Rule.OTHER_COLUMN),
]
PARAMETERS = "case,a0,k,m\nA,13,0.5,1\nB,14,0.7,2\n"


def cells(text):
    with warnings.catch_warnings(action="ignore"):
        return ct.read(io.StringIO(text), show="cells")


def covering(table, kind, pattern, place):
    """The rules of the ranges that have this row number or column letter."""
    own = table[table["kind"] == kind]
    ends = own["range"].str.extract(f"({pattern}).*:.*?({pattern})").astype(type(place))
    return own["rule"][(ends[0] <= place) & (place <= ends[1])].tolist()


def name_of(rule):
    return rule.name.lower().replace("_", " ")


@pytest.mark.parametrize("kind", ROWS)
def test_each_kind_of_row_has_its_rule_and_every_row_has_one(kind):
    text, row, rule = ROWS[kind]
    table = cells(text)
    assert covering(table, "rows", r"\d+", row) == [name_of(rule)]
    for number in range(1, len(text.splitlines()) + 1):
        assert len(covering(table, "rows", r"\d+", number)) == 1


@pytest.mark.parametrize(("text", "column", "rule"), COLUMNS)
def test_each_kind_of_column_has_its_rule(text, column, rule):
    assert covering(cells(text), "columns", "[A-Z]", column) == [name_of(rule)]


def test_no_rule_is_without_a_test():
    """A second measure is found only by `pf`, `marital` and `stable`."""
    assert set(Rule) - {x[2] for x in (*ROWS.values(), *COLUMNS)} == {Rule.SECOND_MEASURE}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("10-14,0.4\n" + TWO, "stands above the table"),
        (WIDE + "Hill people,12.5\n", "has only one figure"),
        (WIDE.replace("45-49", "45-4x"), "'45-4x' is not an age"),
    ],
)
def test_what_may_be_lost_data_is_asked_about(cli, text, cause):
    refusal = cli("read", "-", stdin=text)
    assert refusal.refused(cause)
    assert cli("read", "-", *refusal.ways_forward[0], stdin=text).status == 0


@pytest.mark.parametrize(
    ("row", "count", "status", "message"),
    [
        ("case,a0,k,m", 2, 0, ""),
        ("C;15;1;1", 2, 1, "not divided as"),
        ("Total,27,1.2,3", 2, 0, "it is the sum of the others"),
        (",27,1.2,3", 2, 1, "it is the sum of the rows above"),
        ("#15,1", 2, 0, "commented out"),
        ("Source: a census,2011", 2, 0, "a title or a footnote"),
        ("C,15,0,5,1", 2, 1, "5 cells under 4 headings"),
        ("All women,15,,1", 2, 1, "column k: the cell is empty"),
        ("C,15,1,1", 3, 0, ""),
    ],
)
def test_each_kind_of_row_among_records(cli, row, count, status, message):
    run = cli("schedule", "-", "--format", "csv", stdin=PARAMETERS + row)
    assert (len(run.csv), run.status, message in run.err) == (count, status, True)


def test_a_record_that_has_lost_a_cell(cli):
    run = cli("schedule", "-", stdin="a0,k,m,weight\n13,0.5,1,3\n14,1,2")
    assert "row 3: it has fewer cells" in run.err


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
    assert run.refused("row 8", "'older' is not an age", "--range A1:B7")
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
    assert cli("read", "-", "--select", "A", stdin=ROWS["moved cells"][0]).status == 0
    run = cli("read", "-", "--select", "A", stdin=ROWS["too many cells"][0])
    assert run.status == 0
    assert "warning: standard input (Korea)" in run.err


def test_a_slip_in_a_name_that_splits_a_population_is_refused():
    with pytest.raises(ct.InputError, match=r"'Bb' .row 15. has just the ages that 'B'"):
        ct.read(io.StringIO(PLACES + B.replace("B,45", "Bb,45")))


def test_many_rows_that_are_alike_are_judged_as_one_would_be(cli):
    blocks = [f"P{n},Celkem,394.8\n" + down(f"P{n},{{}},{{}}") for n in range(400)]
    blocks[250] = blocks[250].replace(",45-49", ",Celkem")
    run = cli("read", "-", "--format", "csv", stdin="place,age,rate\n" + "".join(blocks))
    assert "400 rows of other indicators: 'Celkem'" in run.err
    assert (
        "error: (P250): row 2009: it stands where an age is lacking, but 'Celkem' is not" in run.err
    )


def test_the_account_of_a_frame_and_of_a_refused_file(cli):
    frame = pd.DataFrame({"age": [*GROUPS, "Total"], "rate": [*RATES, 394.8]})
    assert ct.read(frame, show="cells")["role"].tolist()[:3] == ["heading", "data", "total"]
    births = TWO.replace("rate", "births")
    assert cli("read", "-", stdin=births).refused("births but no exposure")
    assert (
        cli("read", "-", "--show", "cells", "--format", "csv", stdin=births).csv["range"][1]
        == "A2:B8"
    )
