"""What the figures mean is checked against the rest of the file, and can always be stated."""

import io

import numpy as np
import pandas as pd
import pytest
from conftest import populations
from limits import followed

import coale_trussell as ct

pytestmark = pytest.mark.filterwarnings("error::coale_trussell.ModelWarning")

GROUPS = [f"{age}-{age + 4}" for age in range(15, 50, 5)]
RATES = np.array([0.0314, 0.0882, 0.1217, 0.0973, 0.0446, 0.0109, 0.0007])
TFR = 1.974
WOMEN = np.full(7, 10_000)
BIRTHS = RATES * WOMEN


def down(*columns, before=""):
    rows = zip(GROUPS, *columns, strict=True)
    cell = "{:.8g}".format
    return "".join(f"{before}{age},{','.join(map(cell, figures))}\n" for age, *figures in rows)


def across(label, *figures):
    return ",".join([label, *(f"{x:.8g}" for x in np.hstack(figures))]) + "\n"


def totals(text, **options):
    return [p.total for p in populations(io.StringIO(text), **options)]


HEAD = "place," + ",".join(GROUPS)


@pytest.mark.parametrize(
    ("text", "tfr"),
    [
        ("age,2030\n" + down(RATES * 2.5) + "Total,0.987\n", 0.987),
        ("age,rate\nTFR,0.987\n" + down(RATES * 5000), 0.987),
        ("age,rate\n" + down(RATES * 2500) + "TFR per 1000,987\n", 0.987),
        ("ikä,2030\n" + down(RATES * 2.5) + "Kokonaishedelmällisyysluku,0.99\n", 0.987),
        ("age,births,women,asfr\n" + down(BIRTHS * 3, WOMEN, RATES), TFR),
        ("age,births,women,rate per 1000\n" + down(BIRTHS, WOMEN * 10, RATES * 1000), TFR),
        (
            "measure,age,value\n"
            + down(BIRTHS, before="Births,")
            + down(WOMEN, before="Women,")
            + down(RATES * 2000, before="Fertility rate,"),
            TFR,
        ),
    ],
)
def test_a_disagreement_is_refused_with_the_way_to_agree(text, tfr):
    assert followed(totals, text)[0] == pytest.approx([tfr])


def test_one_population_that_contradicts_its_total_is_left_out():
    text = f"{HEAD},TFR\n" + across("A", RATES, TFR) + across("B", RATES * 2.5, 0.987)
    with pytest.warns(ct.SkippedWarning, match="is 4.935 as read, but its own 'TFR' is 0.987"):
        assert totals(text) == pytest.approx([TFR])
    with pytest.warns(ct.ModelWarning, match="is 4.935 as read"):
        assert totals(text, years=1) == pytest.approx([TFR, 2.5 * TFR])


@pytest.mark.parametrize(
    "text",
    [
        "age,rate\n" + down(RATES) + f"Total,{RATES.sum()}\n",
        "age,rate\n" + down(RATES * 1000) + "Total,394.8\nGeneral fertility rate,56.4\n",
        "age,rate\n" + down(RATES * 1000) + "ICF pour 100 femmes,197.4\n",
        "age,rate\n" + down(RATES * 1000) + "TFR,2.0\nWanted TFR,1.2\nTBN,9.87\n",
        "age,births,women,death rate\n" + down(BIRTHS, WOMEN, RATES / 10),
        "age,births,women\n" + down(BIRTHS, WOMEN) + "Total,3948,70000\n",
        "age,value\n" + down(RATES * 1000),
        "Fertility rates\nage,Ardia\n" + down(RATES * 1000),
        "age,births in the last 3 years,person-years\n" + down(BIRTHS, WOMEN),
        "age,births by 5-year age group,women\n" + down(BIRTHS, WOMEN),
        "age,births 2010-2012,woman-years 2010-2012\n" + down(BIRTHS, WOMEN),
        "age,ASFR in the last 3 years\n" + down(RATES),
        "age,births,exposure male,exposure female\n" + down(BIRTHS, WOMEN * 2, WOMEN),
        "sex of child,age,births,women\n" + down(BIRTHS, WOMEN, before="Total,"),
    ],
)
def test_ordinary_files_draw_no_warning(text):
    assert totals(text) == pytest.approx([TFR])


@pytest.mark.parametrize(
    ("text", "basis"),
    [
        ("age,births per 1000 women\n" + down(RATES * 1000), "per thousand (stated by the file)"),
        ("age,rate\n" + down(RATES * 1000), "per thousand (assumed)"),
        ("age,rate\n" + down(RATES) + "ISF,1.97\n", "per woman (confirmed by the file's own"),
        ("age,births,women,asfr\n" + down(BIRTHS, WOMEN, RATES), "(confirmed by the file's rates)"),
    ],
)
def test_the_basis_of_the_unit_is_said(cli, text, basis):
    assert basis in cli("read", "-", stdin=text).err


@pytest.mark.parametrize(
    ("title", "heading", "women"),
    [
        ("", "Geborene je 10 000 Frauen", 10_000),
        ("", '"Rate per 100,000 women"', 100_000),
        ("Tasas de fecundidad por cada 10.000 mujeres\n", "2030", 10_000),
        ("", "Taux (‱)", 10_000),
        ("", "出生率(女性10万対)", 100_000),
        ('"Fertility rates of towns with 100,000 people, per 1,000 women"\n', "2030", 1000),
    ],
)
def test_a_heading_or_a_title_may_state_the_base(title, heading, women):
    assert totals(f"{title}age,{heading}\n" + down(RATES * women)) == pytest.approx([TFR])


def test_whole_rates_may_have_thousands_separators():
    text = "age;rate per 10 000\n" + down(RATES * 1e4).replace(",", ";").replace("1217", "1.217")
    with pytest.raises(ValueError, match="decimal="):
        totals(text)
    assert totals(text, decimal=",") == pytest.approx([TFR])
    quoted = "age,rate\n" + down(RATES * 1e4).replace("1217", '"1,217"')
    assert totals(quoted, per=10_000) == pytest.approx([TFR])


@pytest.mark.parametrize(
    ("text", "each"),
    [
        ("age,2030\n" + down((RATES * 1000).round()), [1.975]),
        ("age,rate\n" + down(RATES * 5000), [5 * TFR, 5 * TFR / 3, TFR, TFR / 2]),
        ("age,births,women\n" + down(BIRTHS * 5, WOMEN), [5 * TFR, 5 * TFR / 3, TFR]),
        ("age,rate\n" + down(RATES * 4000) + "Note: per 10 000 women\n", [0.4 * TFR, 4 * TFR]),
        ("Both sexes\nage,births,exposure\n" + down(BIRTHS, WOMEN), [TFR]),
        ("age,births 2010-2012,women\n" + down(BIRTHS, WOMEN), [TFR / 3, TFR]),
        ("Births in the past two years\nage,births,women\n" + down(BIRTHS, WOMEN), [TFR / 2, TFR]),
    ],
)
def test_a_doubt_is_refused_with_each_reading(text, each):
    assert np.ravel(followed(totals, text)) == pytest.approx(each)


@pytest.mark.parametrize(
    "text",
    [
        "age,births,male exposure\n" + down(BIRTHS, WOMEN),
        "age,births,total population\n" + down(BIRTHS, WOMEN - BIRTHS),
        "sexe,age,births,exposure\n" + down(BIRTHS, WOMEN, before="Ensemble,"),
    ],
)
def test_exposure_of_both_sexes_is_refused(text):
    with pytest.raises(ct.InputError, match="of men or of both sexes"):
        totals(text)


def test_exposure_of_both_sexes_from_a_second_file():
    births, women = (
        "age,births\n" + down(BIRTHS),
        "age,Female,Male,Total\n" + down(WOMEN, WOMEN, 2 * WOMEN),
    )
    assert totals(births, exposure_file=io.StringIO(women)) == pytest.approx([TFR])
    named = totals(births, exposure_file=io.StringIO(women), exposure_column="Total")
    assert named == pytest.approx([TFR / 2])
    with pytest.raises(ct.InputError, match="both sexes"):
        totals(births, exposure_file=io.StringIO("age,Both sexes\n" + down(2 * WOMEN)))


@pytest.mark.parametrize(
    "heading",
    ["births in last 3 years", "births_36_months", "naissances des trois dernières années"],
)
def test_a_heading_may_state_the_years(heading):
    (found,) = populations(io.StringIO(f"age,{heading},women\n" + down(BIRTHS * 3, WOMEN)))
    assert (found.total, found.exposure[0]) == pytest.approx((TFR, 30_000))


def test_a_high_total_from_a_few_women_may_be_chance():
    assert totals("age,births,women\n" + down([0, 1, 1, 1, 0, 0, 0], [1] * 7)) == [15]


@pytest.mark.parametrize("select", [None, "Small"])
def test_a_selection_does_not_change_the_unit(select):
    sizes = {"Large": 600_000, "Middling": 90_000, "Small": 2500}
    text = "place,age,syntyneet\n" + "".join(
        down(RATES * n, before=f"{x},") for x, n in sizes.items()
    )
    with pytest.raises(ValueError, match=r"the unit is unclear.*If these are births"):
        totals(text, select=select)


def test_a_selection_does_not_change_the_decimal_mark_or_the_kind_of_marriages():
    counts = "age;births_1;women_1;births_2;women_2\n" + "".join(
        f"{age};100;1.000;100,5;1.000\n" for age in GROUPS[:3]
    )
    assert totals(counts, select="births_1") == pytest.approx([1.5])
    married = np.array([0.2, 0.6, 0.8, 0.85, 0.87, 0.88, 0.88])
    text = f"{HEAD}\n" + "".join(
        across(x, married * n) for x, n in (("A", 100), ("B", 99), ("C", 1))
    )
    with pytest.raises(ValueError, match="the unit is unclear"):
        ct.nuptiality(io.StringIO(text), select="C")


def test_rates_stand_in_for_blank_counts_except_where_counts_are_needed():
    counted = down(BIRTHS, WOMEN, RATES * 1000, before="A,")
    blank = "".join(f"B,{age},,,{rate * 2000:g}\n" for age, rate in zip(GROUPS, RATES, strict=True))
    text = "place,age,births,women,rate\n" + counted + blank
    assert totals(text) == pytest.approx([TFR, 2 * TFR])
    with pytest.warns(ct.SkippedWarning, match=r"\(B\).*method poisson needs births"):
        assert len(ct.fit(io.StringIO(text), "hadwiger", method="poisson").table) == 1


@pytest.mark.parametrize("mark", ["np", "-99", "k.A."])
def test_further_marks_of_missing_values(cli, mark):
    text = f"{HEAD}\n" + "NP" + f",{mark}" * 7 + "\n" + across("A", RATES).replace("0.0007", mark)
    assert "--missing" in cli("read", "-", stdin=text).err or mark == "-99"
    assert totals(text, missing=f"zz,{mark}") == pytest.approx([TFR - 0.0035])
    frame = pd.DataFrame({"age": GROUPS, "place": "np", "asfr": [*RATES[:-1], -99]})
    assert ct.read(frame, missing=[-99, "np"])["place"].tolist() == ["np"] * 6


@pytest.mark.parametrize("cells", ["C3:D10", "$c$3:$d$10", "C3:D"])
def test_a_range_of_text(cli, cells):
    rows = ["9;9,9;9", "", *(f"x,1,{row},7" for row in ["age,rate", *down(RATES).splitlines()])]
    assert totals("\n".join(rows), range=cells) == pytest.approx([TFR])
    run = cli(
        "read", "-", "--range", cells, "--show", "cells", "--format", "csv", stdin="\n".join(rows)
    )
    assert run.csv["range"].tolist() == ["C3:D3", "C4:D10", "C4:C10", "D4:D10"]


def test_a_range_of_parameters(cli):
    text = "a0,k,m,,a0,k,m\n13,0.5,1,,14,0.7,2\n"
    assert (
        cli("schedule", "-", "--range", "E:G", "--format", "csv", stdin=text).csv["a0"].item() == 14
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"range": "5"}, "must be like A5:Q200"),
        ({"range": "D9:A1"}, "from the top left"),
        ({"range": "A50:B60"}, "is empty in range='A50:B60'"),
        ({"per": 0}, "per must be finite and above 0"),
        ({"per": 100, "unit": "per-woman"}, "leave one of them out"),
        ({"years": -1}, "years must be"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ValueError, match=message):
        totals("age,rate\n" + down(RATES), **options)


def test_counts_stand_in_for_blank_rates_and_a_population_with_neither_row_is_named():
    def counts(place):
        return down(BIRTHS, before=f"{place},Births,") + down(WOMEN, before=f"{place},Women,")

    text = "place,measure,age,value\n" + counts("A") + down(RATES, before="A,Rate,") + counts("B")
    blank = "".join(f"B,Rate,{age},\n" for age in GROUPS)
    assert totals(text + blank) == pytest.approx([TFR, TFR])
    with pytest.warns(ct.SkippedWarning, match="left out B, .*births_column="):
        totals(text)


def test_counts_under_unknown_headings_are_not_taken_for_rates():
    women = np.arange(4100, 4800, 100)
    births = (RATES * women).round()
    assert totals("grup,dogum,nufus,oran\n" + down(births, women, RATES)) == pytest.approx([TFR])
    with pytest.raises(ValueError, match="beside nufus, these could be births or rates"):
        totals("grup,dogum,nufus\n" + down(births, women))
