"""Each limit of the reader's checks is tried from both sides."""

import io

import numpy as np
import pandas as pd
import pytest
from limits import RATES, SINGLE, STARTS, said, table

import coale_trussell as ct


@pytest.mark.parametrize(("ratio", "is_refused"), [(1.3, False), (1.4, True), (1 / 1.4, True)])
def test_totals_that_differ_by_35_per_cent(ratio, is_refused):
    with_total = pd.DataFrame({"age": [*table()["age"], "TFR"], "rate": [*RATES, 5.45 * ratio]})
    with_counts = table(births=RATES * 1000, women=1000, ASFR=RATES * ratio)
    assert ["as read, but" in said(ct.read, x) for x in (with_total, with_counts)] == [
        is_refused
    ] * 2


@pytest.mark.parametrize(("ratio", "is_confirmed"), [(1.08, True), (1.12, False)])
def test_a_total_within_a_tenth_confirms_the_unit(cli, ratio, is_confirmed):
    text = table(rate=RATES).to_csv(index=False) + f"TFR,{5.45 * ratio}\n"
    assert ("confirmed" in cli("read", "-", stdin=text).err) == is_confirmed


@pytest.mark.parametrize(
    ("groups", "ratio", "is_refused"), [(5, 3.5, False), (5, 4.5, True), (3, 4.5, False)]
)
def test_part_of_a_schedule_is_held_loosely_to_its_total(groups, ratio, is_refused):
    rates = dict(zip(table()["age"][:groups], RATES / 4, strict=False))
    frame = pd.DataFrame([{"place": "A", **rates, "TFR": ratio * 5 * sum(rates.values())}])
    assert ("as read, but" in said(ct.read, frame)) == is_refused


@pytest.mark.parametrize(("tfr", "is_warned"), [(0.035, False), (0.025, True)])
def test_a_tiny_total_from_counts(tfr, is_warned):
    frame = table(births=(RATES * tfr / 5.45 * 1e6).round(), women=1_000_000)
    assert ("is only" in said(ct.read, frame)) == is_warned


@pytest.mark.parametrize(("tfr", "is_refused"), [(8.8, False), (9.2, True)])
def test_a_total_above_nine_is_refused_if_the_unit_or_the_years_are_assumed(tfr, is_refused):
    frames = table(value=RATES * tfr / 5.45), table(births=RATES * tfr / 5.45 * 1e6, women=1e6)
    assert [said(ct.read, x).startswith("refused") for x in frames] == [is_refused] * 2


@pytest.mark.parametrize(("rate", "is_refused"), [(1.45, False), (1.55, True)])
def test_a_rate_above_one_and_a_half_is_refused(rate, is_refused):
    frame = table(ASMFR=[rate, *RATES[1:]])
    assert ("too many births" in said(ct.read, frame, unit="per-woman")) == is_refused


@pytest.mark.parametrize(("factor", "is_warned"), [(3.9, False), (4.1, True), (1 / 4.1, True)])
def test_a_single_year_four_times_its_neighbours(factor, is_warned):
    rates = np.repeat(RATES, 5) / 2
    rates[12] *= factor  # age 27, in the middle of five equal rates
    assert ("out of line" in said(ct.read, rates, ages=range(15, 50))) == is_warned


@pytest.mark.parametrize("group", [1, 2, 3, 4])
@pytest.mark.parametrize("factor", [10, 0.1])
def test_a_tenfold_slip_in_a_steep_schedule(group, factor):
    rates = np.array([0.004, 0.04, 0.11, 0.11, 0.04, 0.006, 0.0003])
    rates[group] *= factor
    assert f"at age {STARTS[group]}-" in said(ct.read, table(rate=rates), unit="per-woman")


@pytest.mark.parametrize(("total", "is_refused"), [(9960, False), (9930, True)])
def test_statuses_may_exceed_their_total_by_half_a_per_cent(total, is_refused):
    single = SINGLE * 10_000
    totals = [total, *[10_000] * 6]
    frame = table(single=single, married=9_900 - single, widowed=100, total=totals)
    assert ("more than its total" in said(ct.nuptiality, frame)) == is_refused


CENSUS = table(asfr=[0.052, 0.192, 0.188, 0.120, 0.064, 0.022, 0.006]).to_dict("list")


@pytest.mark.parametrize(
    ("function", "heading", "cause"),
    [
        (ct.pf, "Children ever born per mother", "leave out the childless"),
        (ct.pf, "Mean CEB per ever-married woman", "leave out the childless"),
        (ct.parities_many, "Children ever born per mother", "leave out the childless"),
        (ct.cohort, "Mean surviving children", "only some of the children"),
        (ct.cohort, "Mean daughters ever born", "one sex only"),
    ],
)
@pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")
def test_parities_of_some_children_or_some_women_are_asked_about(function, heading, cause):
    def result(name, **options):
        table = CENSUS | {name: [0.2, 1.1, 2.2, 3.0, 3.5, 3.7, 3.8]}
        if function is ct.cohort:
            del table["asfr"]
        found = function(table, **options)
        return getattr(found, "table", found).select_dtypes("number")

    with pytest.raises(ct.InputError, match=cause) as refusal:
        result(heading)
    (way,) = refusal.value.ways_forward
    assert result(heading, **way.options).equals(result("parity"))


@pytest.mark.parametrize("heading", ["Lx males", "nLx, both sexes", "Lx hommes"])
def test_a_life_table_that_is_not_of_women_is_asked_about(heading):
    table = CENSUS | {heading: [4.5] * 7}
    with pytest.raises(ct.InputError, match="women alone") as refusal:
        ct.stable(table)
    result = ct.stable(table, **refusal.value.ways_forward[0].options)
    assert result.table["nrr"].item() == pytest.approx(0.644 * 4.5 / 2.05)


def test_a_target_in_per_cent_is_refused():
    with pytest.raises(ct.InputError, match="in per cent; divide it by 100"):
        ct.lookup_many({"mean": [27.3], "sd": [5.7], "R1 (%)": [25]})


CLASSES = "Age,0,1,2\n15-19,80,16,4\n20-24,30,40,30\n25-29,10,20,70\n"
TOTALS = "Age,Women,Children\n15-19,1000,240\n20-24,1000,1000\n25-29,1000,1600\n"


@pytest.mark.parametrize("table", [CLASSES, TOTALS], ids=["classes", "totals"])
@pytest.mark.parametrize(
    ("title", "is_refused"),
    [
        ("Women by number of surviving children", True),
        ("Women by number of sons ever born", True),
        ("Mujeres por número de hijos sobrevivientes", True),
        ("Children ever born and children surviving", False),
        ("Females by age and number of children ever born alive", False),
        ("Población femenina por número de hijas e hijos nacidos vivos", False),
        ("Women by number of children, living or dead", False),
        ("Women by sons and daughters ever born", False),
        ("Women living in rural areas by number of children", False),
    ],
)
def test_a_title_that_is_not_of_all_children_ever_born_is_asked_about(table, title, is_refused):
    options = {}
    if is_refused:
        with pytest.raises(ct.InputError, match="all the children ever born") as refusal:
            ct.mean_parities(io.StringIO(f"{title}\n{table}"))
        options = refusal.value.ways_forward[0].options
    result = ct.mean_parities(io.StringIO(f"{title}\n{table}"), **options)
    assert result.table["parity"].tolist() == pytest.approx([0.24, 1, 1.6])
