"""Pastes that are made from known rates. The page gives the command's answer, or says why not."""

import io
import itertools
import random
from collections import Counter

import numpy as np
import pandas as pd
import pytest
import reference

pytestmark = pytest.mark.slow

RATES = [45, 177, 181, 103, 49, 13, 1]
GROUPS = [f"{age}-{age + 4}" for age in range(15, 50, 5)]
PASTE = """texts => texts.map((text) => {
    byId("pasted").value = text;
    show();
    return [shown?.csv, ...["about-pasted", "warning"].map((id) => byId(id).textContent)];
})"""
# A heading, and what the rates per woman are multiplied by under it.
HEADINGS = {
    "ASFR": 1,
    "rate": 1000,
    "Births per woman": 1,
    "Rate per 100 women": 100,
    "Births per 1,000 women": 1000,
    "Live births/1000": 1000,
    "Taux (‰)": 1000,
    "Nacimientos por mil mujeres": 1000,
    "Rate per 10,000": 10_000,
    "Naissances pour 10 000 femmes": 10_000,
    "Geborene je 10.000 Frauen": 10_000,
    "ASFR x 10000": 10_000,
    "Rate per 100,000 women": 100_000,
    "Births per million": 1_000_000,
}
COUNTS = ("Births", "Live births", "Number of births", "Naissances", "Nacimientos", "Anzahl")


def wrapped(cells, count):
    return [cells[i : i + count] for i in range(0, len(cells), count)]


def lines(rows, mark):
    return "".join(mark.join(map(str, row)) + "\n" for row in rows)


# Each takes the heading, the ages and the figures.
WITH_A_HEADING = {
    "tabs": lambda h, a, x: lines([("Age", h), *zip(a, x, strict=True)], "\t"),
    "csv": lambda h, a, x: lines([("age", f'"{h}"'), *zip(a, x, strict=True)], ","),
    "semicolons": lambda h, a, x: (
        f"Age;{h}\r\n" + lines(zip(a, x, strict=True), ";").replace(".", ",")
    ),
    "title": lambda h, a, x: f"{h}\n" + lines(zip(a, x, strict=True), " "),
    "across": lambda h, a, x: lines([("Age", *a), (h, *x)], "\t"),
    "column": lambda h, a, x: lines([[h], *([one] for one in x)], ""),
    "alternate": lambda h, a, x: "\n".join([h, *itertools.chain(*zip(a, x, strict=True))]),
    "frame": lambda h, a, x: f"    age  {h}\n" + lines(zip(itertools.count(1), a, x), " "),
    "subset": lambda h, a, x: (
        f"   year age  {h}\n" + lines(zip(itertools.count(351), itertools.repeat(2010), a, x), " ")
    ),
    "tibble": lambda h, a, x: (
        f"# A tibble: {len(a)} × 2\n  age  {h}\n  <chr> <dbl>\n"
        + lines(zip(itertools.count(1), a, x), " ")
    ),
}
WITHOUT = {
    "vector": lambda h, a, x: lines(
        [(f"[{1 + 6 * i}]", *row) for i, row in enumerate(wrapped(x, 6))], " "
    ),
    "named vector": lambda h, a, x: (
        "> asfr\n" + lines(itertools.chain(*zip(wrapped(a, 6), wrapped(x, 6), strict=True)), "  ")
    ),
    "matrix": lambda h, a, x: "      [,1]\n" + "".join(f"[{i},] {y}\n" for i, y in enumerate(x, 1)),
    "code": lambda h, a, x: f"c({', '.join(x)})",
    "series": lambda h, a, x: lines(zip(a, x, strict=True), "    ") + "Name: asfr, dtype: float64",
}


def known_rates(draw):
    """Ages 15-49 of a model schedule, by year or in groups, and to four decimals."""
    shape = reference.rates(draw.uniform(13, 17), draw.uniform(0.3, 1), draw.uniform(0, 1.8))
    single = draw.uniform(1.1, 7) * shape[3:]
    if draw.random() < 0.3:
        return list(map(str, range(15, 50))), single.round(4)
    ages = draw.choice([GROUPS, [group[:2] for group in GROUPS]])
    return ages, single.reshape(7, 5).mean(axis=1).round(4)


def seeded_pastes(count):
    """Yield each paste with its true ages and rates, and with what is wrong with it."""
    draw = random.Random(29)
    for _ in range(count):
        ages, rates = known_rates(draw)
        layouts = draw.choice([WITH_A_HEADING, WITH_A_HEADING, WITHOUT])
        heading = draw.choice(list(HEADINGS)[: 2 if layouts is WITHOUT else None])
        fault = draw.choice(["", "", "", "slip", "counts" if layouts is WITH_A_HEADING else ""])
        if fault == "slip":
            rates[draw.randrange(len(rates) // 7, len(rates) * 5 // 7)] /= 10
        figures = [f"{HEADINGS[heading] * rate:.6g}" for rate in rates]
        if fault == "counts":
            heading, figures = draw.choice(COUNTS), [f"{1500 * rate:.0f}" for rate in rates]
        yield draw.choice(list(layouts.values()))(heading, ages, figures), ages, rates, fault


def test_seeded_pastes_give_the_commands_answer_or_say_why_not(visit, cli):
    pastes, kinds = list(seeded_pastes(400)), Counter()
    clean = "paste,age,asfr\n" + "".join(
        f"{number},{age},{rate}\n"
        for number, (_, ages, rates, _) in enumerate(pastes)
        for age, rate in zip(GROUPS if len(ages) == 7 else ages, rates, strict=True)
    )
    expected = cli("lookup", "-", "--format", "csv", stdin=clean).csv.set_index("paste")
    names = ["tfr", "relative_error", *(f"f{age}" for age in range(12, 50))]
    answers = visit().evaluate(PASTE, [text for text, *_ in pastes])
    for number, (csv, about, warning) in enumerate(answers):
        text, ages, rates, fault = pastes[number]
        kinds[fault] += 1
        if fault == "counts":
            assert csv is None, text
            assert "and not rates" in about, text
            continue
        if fault == "slip":
            alone = lines([("age", "asfr"), *zip(ages, rates, strict=True)], ",")
            is_warned_of = "out of line" in cli("read", "-", stdin=alone).err
            assert ("out of line" in warning) == is_warned_of, text
            kinds["warned"] += is_warned_of
        else:
            assert "out of line" not in warning, text
        if number not in expected.index:
            assert (csv, fault) == (None, "slip"), text
            continue
        assert csv, (text, about)
        shown = pd.read_csv(io.StringIO(csv)).loc[0, names].tolist()
        assert shown == pytest.approx(expected.loc[number, names].tolist(), abs=1e-5), text
        assert ("match is poor" in warning) == (expected.loc[number, "relative_error"] > 10), text
    assert min(kinds.values()) >= 40


def column(heading, figures, ages=GROUPS):
    return lines([("Age", heading), *zip(ages, figures, strict=True)], "\t")


def test_pastes_whose_level_is_easily_mistaken(visit):
    grouped = [f"{10 * x:,}" for x in RATES]
    totals = {
        column("Rate per 10,000", grouped): "",
        column("Rate per 10,000", [x.replace(",", ".") for x in grouped]): "",
        column("Rate per 1,000", np.divide(RATES, 1000)): "",
        column("Urban women", RATES): "may be numbers of births",
        "X15.19 X20.24 X25.29 X30.34 X35.39 X40.44 X45.49\n" + lines([[1, *RATES]], " "): "",
        column("2010", RATES).replace("Age", "Age of mother at birth"): "",
        "Births per 1,000 women, in 5-year age groups\n" + column("Births", RATES): "",
        lines([[2.845, *RATES]], "\t"): "2.845, was taken for total fertility",
        lines([[2.8, *RATES]], " "): "2.8, was taken for total fertility",
        column("rate", RATES) + "TFR\t0.28": "the total that was pasted is 0.28",
    }
    for text, (csv, about, warning) in zip(
        totals, visit().evaluate(PASTE, list(totals)), strict=True
    ):
        assert csv, (text, about)
        shown = pd.read_csv(io.StringIO(csv)).loc[0]
        assert shown[["tfr", "mean"]].tolist() == pytest.approx([2.845, 27.298], abs=5e-4), text
        assert totals[text] in warning if totals[text] else warning == "", text


def test_figures_that_are_not_yearly_rates(visit):
    causes = {
        "Fertility survey\n" + column("Births", RATES): "numbers of births",
        column("Births (thousands)", np.divide(RATES, 0.9)): "numbers of births",
        column("Women", [120, 110, 100, 90, 85, 80, 70]): "are counts",
        column("Rate per 500 women", RATES): "may be the unit",
        column("Births in the last three years", np.multiply(RATES, 0.003)): "several years",
        column("Children ever born", [0.1, 0.5, 0.9, 1.2, 1.4, 1.4, 1.3]): "cumulative",
        column("asfr", np.cumsum(RATES) / 2): "never fall",
        column("asfr", [f"{x},{611 + x}" for x in RATES]): "may be numbers of births",
    }
    for text, (_, *said) in zip(causes, visit().evaluate(PASTE, list(causes)), strict=True):
        assert causes[text] in " ".join(said), text


def test_the_visitor_may_say_that_a_small_first_figure_is_a_rate(visit):
    tab = visit("pasted=2.845+45+177+181+103+49+13+1&first=10")
    assert float(tab.input_value("#tfr")) == pytest.approx(2.845 + 5 * 2.845 / 1000)


FIGURES = [115, 262, 251, 205, 148, 68, 11]  # whose total fertility is 5.3
TABLE = column("ASFR", FIGURES)


def test_what_stands_around_a_table_is_passed_over(visit):
    bare, across = lines(zip(FIGURES), ""), lines([["Age", *GROUPS], ["ASFR", *FIGURES]], "\t")
    texts = [
        TABLE + "Source: 2016 survey",
        TABLE + "\nTFR\t5.3",
        TABLE + "\t\nGFR\t180\nMean age\t29.1\nTotal fertility\t5.3\n* Provisional, see table 2",
        TABLE + "1/ Women aged 15-49 in 2014, 2015 and 2016.",
        "Fertility by age\n\n" + TABLE,
        "3.1 Fertility\n" + TABLE + "2016 census",
        "Table 3.1 Rates of women aged 15-49, 2016\n\t\n" + TABLE.replace("\n", "\n\n"),
        "Tableau 2\n\n" + across + "\nSource : enquête de 2016",
        "Total fertility and its parts, 2016\n" + TABLE,
        bare + "\n5.3",
        bare + "\nNote 1: rates for 2016",
        lines([[*FIGURES, 5.3]], "\t"),
        lines([["", *FIGURES]], "\t"),
        lines([("Kenya", *pair) for pair in zip(GROUPS, FIGURES, strict=True)], "\t"),
    ]
    for text, (csv, about, warning) in zip(texts, visit().evaluate(PASTE, texts), strict=True):
        assert csv, (text, about)
        assert pd.read_csv(io.StringIO(csv)).loc[0, "tfr"] == pytest.approx(5.3), text
        assert warning == "", text


def test_where_the_ages_are_in_doubt_the_page_asks(visit):
    late = "0.4\t4.1\t24\t73.5\t44.1\t8\t0.2\t0"
    causes = {
        late: "28.38 if they begin at 10, and 33.38 if they begin at 15",
        lines([["", *FIGURES[1:]]], "\t"): "first cell is empty",
        lines([["", *FIGURES[1:], 0]], "\t"): "first cell is empty",
        lines([[*FIGURES, 1060, 5.3]], " "): "ages of these 9 figures are in doubt",
        lines([["Kenya", "", *FIGURES[1:]]], "\t"): "first cell is empty",
        lines(zip(["", *FIGURES[1:]]), ""): "ages of these 6 figures are in doubt",
        lines(zip([*FIGURES[:3], "", *FIGURES[4:]]), ""): "Cell 4 is empty",
        lines(
            [("Age", "Births", "Women"), *((x, 9, 99) for x in GROUPS)], "\t"
        ): "Divide the births",
    }
    for text, (csv, about, _) in zip(causes, visit().evaluate(PASTE, list(causes)), strict=True):
        assert csv is None, text
        assert causes[text] in about, text
    tab = visit()
    tab.fill("#pasted", late)
    tab.select_option("#first", "15")
    assert float(tab.input_value("#mean")) == pytest.approx(33.38, abs=5e-3)


def read_pastes(visit, texts):
    """Paste each text, and yield it with its total fertility, if any, and what the page says."""
    for text, (csv, about, warning) in zip(texts, visit().evaluate(PASTE, texts), strict=True):
        tfr = pd.read_csv(io.StringIO(csv)).loc[0, "tfr"] if csv else None
        yield text, tfr, about, warning


def test_a_stray_word_in_a_note_or_a_title_changes_nothing(visit):
    table = column("ASFR", RATES)
    texts = [
        table + "Last updated: 12/03/2024",
        table + ": not available",
        table + "Source: 2012 census, 10% sample",
        table + "Note: 95 per cent of the households were visited",
        table.replace("\n", "\t\n"),
        column("ASFR", RATES, [f"Aged {group}" for group in GROUPS]),
        column("ASFR", RATES, [f"Women aged {group}" for group in GROUPS]),
        column("Tasa", RATES, [f"De {group.replace('-', ' a ')} años" for group in GROUPS]),
    ]
    for text, tfr, about, warning in read_pastes(visit, texts):
        assert tfr == pytest.approx(5 * sum(RATES) / 1000), (text, about)
        assert warning == "", text


def test_a_number_of_women_that_is_only_mentioned_is_not_the_unit(visit):
    note = "Source: survey of 10,000 women"
    texts = [column("ASFR", RATES) + note, note + "\n" + column("ASFR", RATES)]
    for text, tfr, _, warning in read_pastes(visit, texts):
        assert tfr == pytest.approx(2.845), text
        assert note in warning


def test_a_note_that_says_what_the_figures_are_gives_the_unit(visit):
    text = column("ASFR", np.multiply(RATES, 10)) + "Note: births per 10,000 women"
    [(_, tfr, about, _)] = read_pastes(visit, [text])
    assert tfr == pytest.approx(2.845)
    assert 'taken from the note "Note: births per 10,000 women"' in about
    assert "passed over" not in about


@pytest.mark.parametrize("label", ["Menos de 15", "Under 15", "Moins de 15 ans"])
def test_a_first_row_of_girls_is_read(visit, label):
    [(_, tfr, _, _)] = read_pastes(visit, [column("ASFR", [8, *RATES], [label, *GROUPS])])
    assert tfr == pytest.approx(2.885)


@pytest.mark.parametrize("label", ["Oct-14", "14-Oct", "Alle 15 v."])
def test_a_first_row_that_is_left_out_is_quoted(visit, label):
    [(_, _, about, warning)] = read_pastes(visit, [column("ASFR", [8, *RATES], [label, *GROUPS])])
    assert label in about + warning


def test_a_refusal_quotes_the_text_as_it_was_typed(visit):
    ages = [group.replace("-", " to ") for group in GROUPS]
    ages[3] = "30 to 43 years"
    [(_, tfr, about, _)] = read_pastes(visit, [column("ASFR", RATES, ages)])
    assert tfr is None
    assert '"30 to 43 years"' in about


def test_an_empty_first_cell_is_refused_again_when_the_address_is_opened(visit):
    tab = visit()
    tab.fill("#pasted", lines([["", *FIGURES[1:]]], "\t"))
    reopened = visit(tab.evaluate("location.hash").lstrip("#"))
    assert "first cell is empty" in reopened.inner_text("#about-pasted")
    assert reopened.evaluate("shown") is None
