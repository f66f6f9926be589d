"""Pastes that are made from known rates. The page reads them rightly, or asks."""

import io
import itertools
import random

import numpy as np
import pandas as pd
import pytest
import reference

pytestmark = pytest.mark.slow

RATES = [45, 177, 181, 103, 49, 13, 1]
GROUPS = [f"{age}-{age + 4}" for age in range(15, 50, 5)]
NINE, NINE_GROUPS = [0.8, *RATES, 0.1], ["10-14", *GROUPS, "50-54"]
# For each text: the saved file, what the page says, the table of figures, and the unused lines.
PASTE = """([texts, unit, first]) => texts.map((text) => {
    [byId("pasted").value, byId("unit").value] = [text, unit];
    byId("figures").replaceChildren();
    show({ first, series: null });
    const boxes = [...byId("figures").querySelectorAll("input")].filter((box) => box.value);
    const figures = boxes.map((box) => [Number(box.dataset.age), Number(box.value)]);
    return [shown?.csv, byId("about-pasted").textContent, figures, byId("unused").textContent];
})"""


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


def column(heading, figures, ages=GROUPS):
    return lines([("Age", heading), *zip(ages, figures, strict=True)], "\t")


def pasted(visit, texts, unit="", first=None):
    """Paste each text. Yield it with its result, the message, its figures and the unused lines."""
    answers = visit().evaluate(PASTE, [list(texts), unit, first])
    for text, (csv, about, figures, unused) in zip(texts, answers, strict=True):
        result = pd.read_csv(io.StringIO(csv)).loc[0] if csv else None
        yield text, result, about, dict(figures), unused


def by_age(figures, first=15, width=5):
    return dict(zip(itertools.count(first, width), figures))


def test_seeded_pastes_give_the_commands_answer(visit, cli):
    draw, texts, clean = random.Random(29), [], "paste,age,asfr\n"
    for number in range(300):
        ages, rates = known_rates(draw)
        factor, layout = draw.choice([1, 1000]), draw.choice([*(WITH_A_HEADING | WITHOUT).values()])
        texts.append(layout("ASFR", ages, [f"{factor * rate:.6g}" for rate in rates]))
        clean += lines(zip(itertools.repeat(number), ages, rates), ",")
    expected = cli("lookup", "-", "--format", "csv", stdin=clean).csv.set_index("paste")
    names = ["tfr", "relative_error", *(f"f{age}" for age in range(12, 50))]
    asked = 0
    for number, (text, result, about, _, _) in enumerate(pasted(visit, texts, first=15)):
        if result is None:
            assert "add up to" in about, (text, about)
            asked += 1
        else:
            wanted = expected.loc[number, names].tolist()
            assert result[names].tolist() == pytest.approx(wanted, abs=1e-5), text
    assert asked <= 3


TABLE = column("ASFR", RATES)
ACROSS = lines([["Age", *GROUPS], ["ASFR", *RATES]], "\t")
SPACED = TABLE.replace("\t", " ")
SEVEN_GROUPS = [
    TABLE + "Source: 2016 survey",
    TABLE + "\t\nGFR\t180\nMean age\t29.1\nTotal fertility\t2.8\n* Provisional, see table 2",
    TABLE + "1/ Women aged 15-49 in 2014, 2015 and 2016.",
    TABLE + "Last updated: 12/03/2024\n: not available",
    SPACED + "TFR (15-49) 2.8\nNote: Rates at 45-49 may be a little biased by 3 months\n73",
    SPACED + "TFR 15 to 49 0.8",
    SPACED.replace("30-34", "\n48\nChapter 5 Fertility\n30-34"),
    "Table 15 2016\n" + SPACED.partition("\n")[2],
    "Women 15+\t569\n" + TABLE.partition("\n")[2],
    "3.1 Fertility\n" + TABLE + "2016 census",
    "Table 10 Rates of women aged 15-49, 2016\n\t\n" + TABLE.replace("\n", "\n\n"),
    "Tableau 2\n\n" + ACROSS + "\nSource : enquête de 2016",
    TABLE.replace("\n", "\t\n"),
    TABLE.replace("\t", ";").replace("13", "13,0"),
    SPACED.replace("49 1\n", "49 [1]\n").replace("13", "(13)").replace("177", "177*"),
    SPACED.replace(" ", " . . . . "),
    lines([("Kenya", 2014, *pair) for pair in zip(GROUPS, RATES, strict=True)], ","),
    lines(zip(range(15, 50, 5), RATES, strict=True), ","),
    "Table 10\n" + lines([range(15, 50, 5), RATES], " "),
    lines([["Place", *GROUPS, "TFR"], ["Ardia", *RATES, 2.85]], "\t"),
    lines([["Place", *GROUPS, "Total fertility"], ["Upper Ardia", 2010, *RATES, 2.85]], " "),
    lines([["Total", *GROUPS], [569, *RATES]], " "),
    lines([GROUPS, ["Ardia", *RATES]], "\t"),
    " ".join(f"{age} {rate}" for age, rate in zip(GROUPS, RATES, strict=True)),
    "\n".join(map(str, ["Age", *GROUPS, "Rate", *RATES])),
    lines([[f"X{x}".replace("-", ".") for x in GROUPS], RATES], " "),
    *(
        column("ASFR", RATES, [form.format(age, age + 4) for age in range(15, 50, 5)]).replace(
            "\t", mark
        )
        for form in ("Women aged {}–{}", "De {} a {} años", "{} to {} yrs", "Y{}-{}", "{}～{}歳")
        for mark in "\t "
    ),
    *(
        layout(["Under 20", *GROUPS[1:-1], "45 and over"]).replace("\t", mark)
        for layout in (lambda x: column("ASFR", RATES, x), lambda x: lines([x, RATES], "\t"))
        for mark in "\t "
    ),
    column("ASFR", RATES, [f"[{age},{age + 5})" for age in range(15, 50, 5)]),
]
BARE = [
    *(mark.join(map(str, RATES)) for mark in ("\t", "\r\n", " ", "; ", ", ", ",", "\n\n")),
    "Kenya\t2014\t" + lines([RATES], "\t"),
    "Table 3\n2016\n" + lines(zip(RATES), "") + "\nNote 1: rates for 2016\n23",
    "  asfr\n" + lines(enumerate(RATES, 1), " "),
]


def test_titles_notes_totals_and_page_numbers_change_nothing(visit):
    for text, result, about, figures, _ in pasted(visit, SEVEN_GROUPS + BARE):
        assert figures == by_age(RATES), (text, about)
        assert result["tfr"] == pytest.approx(2.845), text
        assert ("seven figures are taken to be ages 15-49" in about) == (text in BARE), text


def test_the_lines_that_were_not_used_are_listed(visit):
    [(*_, unused)] = pasted(visit, ["Table 3\n" + TABLE + "<b>Girls</b>\t2"])
    assert all(line in unused for line in ("Table 3", "<b>Girls</b>\t2"))
    assert "177" not in unused


def test_the_youngest_and_the_oldest_keep_their_ages(visit):
    firsts = ["10-14", "10-14 yrs", "Under 15", "<15", "Menos de 15", "Oct-14", "Alle 15 v."]
    texts = [column("ASFR", NINE, [first, *GROUPS, "50+"]) for first in firsts]
    texts += [lines([[f"{x} yrs" for x in NINE_GROUPS], NINE], mark) for mark in "\t "]
    for text, _, about, figures, _ in pasted(visit, texts):
        assert figures == by_age(NINE, 10), (text, about)


@pytest.mark.parametrize("missing", ["NA", "-", "..", "n/a", ""])
def test_a_missing_cell_keeps_its_place(visit, missing):
    marks, figures = "\t;" if missing == "" else "\t; ", [missing, *RATES, 0.1]
    texts = [lines([NINE_GROUPS, figures], mark) for mark in marks]
    texts += [lines(zip(NINE_GROUPS, figures, strict=True), mark) for mark in marks]
    for text, result, about, found, _ in pasted(visit, texts):
        assert found == by_age([*RATES, 0.1]), (text, about)
        assert result["tfr"] == pytest.approx(2.8455)
    for gap in 0, 3:
        cells = [*RATES[:gap], missing, *RATES[gap + 1 :]]
        texts = [mark.join(map(str, cells)) for mark in marks + "\n"] + [column("ASFR", cells)]
        for text, result, about, found, _ in pasted(visit, texts):
            assert result is None, text
            assert f"Age {GROUPS[gap]} needs a rate" in about, text
            assert found == {age: x for age, x in by_age(cells).items() if x != missing}, text


def test_any_other_bare_run_is_asked_for_its_first_age(visit):
    years = (1000 * 2 * reference.rates(14, 0.6, 1)).round(1).tolist()
    runs = [
        (NINE, 10),
        (NINE[:8], 10),
        (NINE[1:], 15),
        (RATES[:6], 15),
        (years[3:], 15),
        (years, 12),
    ]
    for run, first in runs:
        texts = [lines([run], "\t"), lines(zip(run), "")]
        for text, result, about, *_ in pasted(visit, texts):
            assert result is None and "Choose the first age" in about, text
        for text, _, _, figures, _ in pasted(visit, texts, first=first):
            assert figures == by_age(run, first, 1 if len(run) > 9 else 5), text


def test_a_total_after_a_bare_run_is_no_rate_of_the_oldest(visit):
    texts = [lines([[*RATES, total]], " ") for total in (569, 2.845, 2.8)]
    for text, result, *_ in pasted(visit, texts, first=15):
        assert result["tfr"] == pytest.approx(2.845), text


def test_a_word_makes_the_page_ask_for_the_unit_and_decides_nothing(visit):
    doubtful = [
        *("N = 10,000 women", "Rate per 100 women", "Rate per 500 women", "pour 10 000 femmes"),
        *("ASFR x 10000", "Rate/100,000", "per million", "10% sample", "Per cent", "Share"),
        *("Births", "Births per 1,000 women", "Naissances", "Nacimientos", "Children ever born"),
    ]
    texts = [TABLE + line for line in doubtful] + [column(line, RATES) for line in doubtful]
    for text, result, about, figures, _ in pasted(visit, texts):
        assert result is None and "Choose the unit" in about, text
        assert figures == by_age(RATES), text
    for text, result, *_ in pasted(visit, texts, unit="per-thousand"):
        assert result["tfr"] == pytest.approx(2.845), text
    plain = ["Rate per 1,000 women", "Taux (‰)", "per 1000", "Age-specific fertility rate"]
    for text, result, *_ in pasted(visit, [column(line, RATES) for line in plain]):
        assert result["tfr"] == pytest.approx(2.845), text


def test_figures_of_an_unusual_size_are_asked_for_their_unit(visit):
    shares = np.divide(RATES, sum(RATES))
    for unit, figures, tfr in [
        ("per-10000", [f"{10 * x:,}" for x in RATES], 2.845),
        ("per-10000", [f"{10 * x:,}".replace(",", ".") for x in RATES], 2.845),
        ("per-hundred", np.divide(RATES, 10), 2.845),
        ("percent", (100 * shares).round(1), 1),
        ("percent", [f"{x:.1%}" for x in shares], 1),
        ("share", shares.round(3), 1),
    ]:
        [(text, result, about, *_)] = pasted(visit, [column("ASFR", figures)])
        assert result is None and "Choose the unit" in about, text
        [(_, result, *_)] = pasted(visit, [text], unit)
        assert result[["tfr", "mean"]].tolist() == pytest.approx([tfr, 27.298], abs=0.02), text


def test_what_is_not_one_populations_rates_gets_a_message_and_no_result(visit):
    causes = {
        "hello": "No rates were found",
        TABLE + TABLE: "Age 15-19 comes more than once",
        2 * lines(zip(range(15, 50, 5), RATES, strict=True), "\t"): "comes more than once",
        lines([GROUPS, RATES[1:]], " "): "No rates were found",
        lines(zip(GROUPS, RATES, RATES, strict=True), " "): "more than one set",
        lines([RATES, RATES], " "): "more than one set",
        lines([GROUPS, [*RATES, 27.3]], " "): "more than one set",
        TABLE.replace("30-34", "30 to 43"): "Age 30-34 needs a rate",
        TABLE.replace("\t49", "\t-49"): "Age 35-39 needs a rate",
        column("asfr", np.cumsum(RATES) / 2): "never fall",
        "45 0 181 103 49 13 1": "R1 is undefined",
        "1 " * 20_000: "Paste one population",
    }
    for text, result, about, *_ in pasted(visit, causes):
        assert result is None and causes[text] in about, (text, about)


def test_the_visitor_chooses_among_columns_and_corrects_the_table(visit):
    tab = visit()
    tab.fill("#pasted", lines(zip(GROUPS, NINE[2:], RATES, strict=True), " "))
    tab.select_option("#series", "1")
    assert tab.input_value("#tfr") == "2.845"
    tab.get_by_label("Rate at age 10-14").press_sequentially("2,5")
    tab.get_by_label("Rate at age 45-49").fill("")
    assert float(tab.input_value("#tfr")) == pytest.approx(2.845 + 5 * (2.5 - 1) / 1000)
    before = tab.inner_text("main")
    assert visit(tab.url.partition("#")[2]).inner_text("main") == before


def test_a_total_is_not_shown_until_the_unit_is_chosen(visit):
    tab = visit()
    tab.fill("#pasted", TABLE + "N = 10,000 women")
    assert (tab.input_value("#tfr"), tab.is_visible("#results")) == ("", False)
    tab.select_option("#unit", "births")
    assert "Divide them by the women" in tab.inner_text("#about-pasted")
    tab.select_option("#unit", "per-thousand")
    assert tab.input_value("#tfr") == "2.845"


@pytest.mark.parametrize(
    ("address", "mean", "tfr"),
    [
        ("pasted=45+177+181+103+49+13+1&ages=single", 27.298, 2.845),
        ("pasted=45+177+181+103+49+13+1&first=10&unit=share&ages=groups", 22.298, 1),
        ("pasted=45+177+181+103+49+13+1+2.845&first=15&tfr=4&ages=single&method=adjust", 27.298, 4),
        ("pasted=2.845+45+177+181+103+49+13+1&first=15&ages=single", 27.298, 2.845),
        ("pasted=450+1770+1810+1030+490+130+10&unit=per-10000&method=nearest", 27.298, 2.845),
    ],
)
def test_the_addresses_that_earlier_releases_wrote_still_open(visit, address, mean, tfr):
    tab = visit(address)
    boxes = [float(tab.input_value(box)) for box in ("#mean", "#tfr")]
    assert boxes == pytest.approx([mean, tfr], abs=5e-4)
    assert tab.is_visible("#results")
