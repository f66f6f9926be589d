"""Small files whose headings are easily misunderstood, with answers worked out by hand."""

import io
import os
import re
import shlex

import pandas as pd
import pytest
from conftest import INPUTS, located, populations

import coale_trussell as ct

GROUPS = [f"{age}-{age + 4}" for age in range(15, 50, 5)]
RATES = [21.5, 70.2, 101.3, 92.8, 48.1, 10.4, 0.7]  # total fertility is 1.725
BOTH = [1.725, 1.92]


def answers(run, command):
    """Total fertility, M and m, or Hajnal's mean age."""
    table = run.csv
    if command == "read":
        ids = [table[name].astype(str) for name in table.loc[:, :"age"].columns[:-1]]
        return (5 * table["rate"].groupby(ids or [0] * len(table), sort=False).sum()).tolist()
    return (
        table[["M", "m"] if command == "marital" else ["smam_hajnal"]].to_numpy().ravel().tolist()
    )


READ = {
    "read": {
        "measure-column.csv": BOTH,
        "unit-column.csv": BOTH,
        "administrative-unit.csv": [1.796],
        "births-in-thousands.csv": [1.725],
        "women-in-thousands.csv": [1.725],
        "second-rate-column.csv": BOTH,
        "all-women-column.csv": [4.2, 3.78, 5.04],
        "isle-of-man.csv": [4.19, 4.19],
        "titles-lost.csv": [*BOTH, 1.5525, 1.728],
        "pys.csv": BOTH,
        "blocks-code.csv": [4.2] * 12,
        "api-export.csv": [1.725, 1.92],
        "next-column.csv": BOTH,
        "contents-sheet.xlsx": [1.725],
        "footer-with-figures.csv": [1.725],
        "pasted-heading.xlsx": [*BOTH, 1.8225],
        "upper-middle-lower.csv": [2.4995, 3.25, 3.999],
        "sweden-dropped.csv": [2.4995, 2.7495, 2.25],
        "country-codes.csv": [3.25, 3.4125, 3.575, 3.738],
        "darunter-weiblich.csv": [2.4995],
        "male-headed.csv": [2.4995] * 2,
        "two-places.csv": [2.4995] * 2,
        "births-3-year-average.csv": [2.4995],
        "rate-three-years.csv": [2.4995],
        "femmes-annees.csv": [2.4995],
        "tres-anos.csv": [2.4995],
        "birthrate-beside-mortality.csv": [1.64],
        "survey-column.txt": [2.845],
        "popn.csv": [1.389],
        "crude.csv": [2.4995],
        "other-rate-after-ages.csv": [1.995, 1.98],
    },
    "marital": {"non-marital-rate.csv": [0.909, 0.245], "marital-births.csv": [0.763, 0.924]},
    "nuptiality": {
        "status-not-married-percent.csv": [22.135],
        "status-not-currently.csv": [22.131],
        "status-weighted.csv": [22.131],
        "status-thousands.csv": [22.131],
        "status-living-with-partner.csv": [21.874],
        "status-note.csv": [23.421, 23.602],
        "odd-status.csv": [23.421, 23.602],
    },
}


@pytest.mark.parametrize(("command", "name"), [(x, name) for x in READ for name in READ[x]])
def test_it_is_read_without_a_warning_and_again_as_announced(cli, with_layout, command, name):
    run = cli(command, INPUTS / name, "--format", "csv")
    assert run.status == 0
    assert "warning" not in run.err
    assert answers(run, command) == pytest.approx(READ[command][name], abs=5e-4)
    layout = shlex.split(re.search("layout: (.*)", run.err)[1])
    again = cli(command, INPUTS / name, *layout, "--format", "csv")
    assert answers(again, command) == answers(run, command)


@pytest.mark.parametrize(
    ("command", "name", "status", "message", "expected"),
    [
        ("marital", "women-and-married-women.csv", 0, "within marriage", [0.903, 0.507]),
        ("marital", "share-not-married.csv", 0, "all but those under", [0.766, 0.936]),
        ("read", "tfr-row.csv", 1, "(1870): row 2", [3.5191]),
        ("read", "hidden-columns.xlsx", 0, "hides column births, women", [1.437]),
    ],
)
def test_it_is_read_with_a_remark(cli, command, name, status, message, expected):
    run = cli(command, INPUTS / name, "--format", "csv")
    assert run.status == status
    assert message in run.err
    assert answers(run, command) == pytest.approx(expected, abs=5e-4)


@pytest.mark.parametrize(
    ("command", "name", "message"),
    [
        ("read", "tfr-row-2.csv", "where the next age group would be"),
        ("history", "history-short-row.csv", "found no periods"),
        ("graduate", "formula-zero.xlsx", "row 3, column rate: the cell is a formula"),
        ("read", "age-blocks.csv", "row 3: the ages stand alone, as titles"),
        ("read", "status-note.csv", "by marital status, and not fertility rates"),
    ],
)
def test_a_refusal_that_no_option_mends(cli, command, name, message):
    assert cli(command, located(name)).refused(message)


def test_the_uns_marriage_data_are_no_rates(cli):
    path = located("downloads/un-world-marriage-2012.csv")
    assert cli("read", path).refused("--encoding cp1252")
    assert cli("read", path, "--encoding", "cp1252").refused("by marital status")


def table(**columns):
    return pd.DataFrame({"age": GROUPS, **columns}).to_csv(index=False)


BIRTHS, WOMEN = [10 * rate for rate in RATES], [10_000] * 7
SINGLE = [880, 520, 240, 120, 80, 60, 50]  # of 1,000; Hajnal's mean is 23.421
MARRIED = [1000 - x for x in SINGLE]
TWO_AGES = "age at birth,age at survey,rate\n" + "".join(
    f"{age},{other},{rate}\n" for other in GROUPS for age, rate in zip(GROUPS, RATES, strict=True)
)
# A refused input, the options to take from its message, and the answer with them. Where the
# message leaves a value to the user, it comes after a bar.
ADVICE = [
    ("read", "per-million.csv", "--per 1000000", BOTH),
    ("read", "wide-counts.csv", "--births-column|nv,--exposure-column|pop fem", BOTH),
    ("read", "quintiles.csv", "--value-column Poorest..Richest", [3.25, 3.4125, 3.575, 3.738, 3.9]),
    ("read", "births-with-commas.txt", "--unit per-thousand", [4.3136]),
    ("read", "preamble.txt", "--range A4:10", [0.8625, 0.5175, 0.345]),
    ("read", "tibble.txt", "--range A4:10", [1.725]),
    ("read", "two-dates.csv", "--exposure-column|Females_2005,--years|5", [3.8386]),
    ("read", "counts-impossible-total.csv", "--years 1", [29.495]),
    ("read", table(births=RATES), "--per 1000", [1.725]),
    ("read", table(births=BIRTHS, naiset=WOMEN), "--exposure-column|naiset", [1.725]),
    ("read", table(x1=RATES, women=WOMEN), "--value-column x1", [1.725]),
    (
        "read",
        table(births=BIRTHS, women=WOMEN, exposure=BIRTHS),
        "--exposure-column|women",
        [1.725],
    ),
    ("read", table(births=BIRTHS, N=WOMEN, total=BIRTHS), "--exposure-column|N", [1.725]),
    ("read", table(rate=[*RATES[:6], "none"]), "--missing|none", [1.7215]),
    ("read", TWO_AGES, "--age-column|age at birth", [1.725] * 7),
    ("nuptiality", "proportion-unmarried.csv", "--kind never-married", [23.71]),
    ("nuptiality", "coded-status.csv", "--kind|never-married,--value-column|nvm", [23.421]),
    ("nuptiality", table(unmarried=SINGLE, married=MARRIED), "--kind never-married", [23.421]),
]


@pytest.mark.parametrize(
    ("command", "source", "advice", "expected"), ADVICE, ids=range(len(ADVICE))
)
def test_the_advice_of_a_refusal_works(cli, command, source, advice, expected):
    file, text = ("-", source) if "\n" in source else (INPUTS / source, "")
    parts = [part.partition("|") for part in advice.split(",")]
    mark = '"' if os.name == "nt" else "'"
    assert cli(command, file, stdin=text).refused(*(x.replace("'", mark) for x, _, _ in parts))
    words = [x for said, _, value in parts for x in (*shlex.split(said), value) if x]
    run = cli(command, file, *words, "--format", "csv", stdin=text)
    assert (run.status, answers(run, command)) == (0, pytest.approx(expected, abs=5e-4))


def test_the_mean_of_the_women_at_two_dates():
    frame = pd.read_csv(INPUTS / "two-dates.csv").eval("mean = (Females_2005 + Females_2010) / 2")
    (found,) = populations(frame, exposure_column="mean", years=5)
    assert found.total == pytest.approx(3.58, abs=5e-3)


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (table(se=RATES, rate=BIRTHS), {"value_column": "se"}, [1.725]),
        (table(women=RATES, tfr=BIRTHS), {"value_column": "women"}, [1.725]),
        (table(rate=BIRTHS, note=WOMEN), {"births_column": 2, "exposure_column": 3}, [1.725]),
        ("place,20-24,25-29\nA,0.1,0.2\n", {"value_column": "2..3"}, [1.5]),
        (
            "kind,age,value\n"
            + "".join(f"{x},{age},0.1\n" for x in ("Births", "Rate") for age in GROUPS),
            {"value_column": "value", "id_columns": "kind", "unit": "per-woman"},
            [3.5, 3.5],
        ),
    ],
)
def test_what_is_stated_is_obeyed(text, options, expected):
    found = populations(io.StringIO(text), header_row=1, **options)
    assert [x.total for x in found] == pytest.approx(expected)


def test_marital_fits_what_it_is_told_to_and_refuses_the_rates_of_other_women(cli):
    run = cli(
        "marital", INPUTS / "non-marital-rate.csv", "--value-column", "2,3", "--format", "csv"
    )
    assert len(run.csv) == 2
    assert cli("marital", INPUTS / "any-marital-status.csv").refused("seem to be of all women")
    text = table(marital_births=BIRTHS, women=WOMEN)
    assert cli("marital", "-", stdin=text).refused("nothing says that the women are married")
    text = table(births=BIRTHS, women=WOMEN, asmfr=[400, 460, 431, 395, 322, 167, 24])
    run = cli("marital", "-", "--format", "csv", stdin=text)
    assert answers(run, "marital") == pytest.approx([1, 0], abs=1e-9)


def test_rates_per_thousand_under_headings_of_women():
    text = table(**{"Urban women": RATES, "Lower Austria": RATES})
    assert [x.total for x in populations(io.StringIO(text))] == pytest.approx([1.725] * 2)


def test_any_number_of_titled_blocks():
    rows = "".join(f"{age},{rate}\n" for age, rate in zip(GROUPS, RATES, strict=True))
    found = populations(
        io.StringIO("age,rate\n" + "".join(f"Ward {n}\n{rows}" for n in range(3200)))
    )
    assert [x.ids["block"] for x in found] == [f"Ward {n}" for n in range(3200)]


def test_a_cells_own_text_ends_the_merged_cell_above_it():
    names = [x.ids["country"] for x in populations(INPUTS / "pandas-merged.ods")]
    assert names == ["Aland", "Aland", "Borea", "Borea", "Corvia", "Corvia"]


def test_a_scale_in_the_title_is_that_of_all_the_counts():
    text = "Numbers in thousands\n" + table(births=RATES, women=[1000] * 7)
    (found,) = populations(io.StringIO(text))
    assert (found.total, found.exposure[0]) == pytest.approx((1.725, 1e6))


@pytest.mark.slow
def test_the_uns_world_marriage_data(cli):
    path = located("downloads/un-world-marriage-2012.csv")
    run = cli("nuptiality", path, "--encoding", "cp1252", "--format", "csv")
    means = run.csv.set_index(["Country", "Year", "Sex"]).sort_index()["smam_hajnal"]
    # By hand, with each age's statuses as the whole: by rounding, they miss 100 by up to 0.1.
    assert means["Afghanistan", 1973, "Women"] == pytest.approx(18.12469, abs=1e-5)
    assert len(means) > 1600


@pytest.mark.parametrize(
    ("title", "delimiter"),
    [
        ("Fertility by age, per 1000", " "),
        ("Taux selon âge pour 1000", " "),
        ("Rates per 1000,by age,by region,by year,by sex", ","),
    ],
)
def test_a_title_may_have_as_many_words_as_the_table_has_columns(title, delimiter):
    rates = [40, 130, 160, 110, 50, 10, 2]
    rows = [["age", "Ardia", "Belmar", "Corvo", "Dunia"]]
    rows += [[f"{15 + 5 * i}-{19 + 5 * i}", *[f"{rate}.0"] * 4] for i, rate in enumerate(rates)]
    frame = ct.read(io.StringIO("\n".join([title, *map(delimiter.join, rows)])))
    assert (1000 * frame["rate"]).tolist() == pytest.approx(4 * rates)
