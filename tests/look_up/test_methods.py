"""Each option and method of `schedule` and `lookup`, against the formula or the stored table."""

import io
import re
from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest
import reference
from conftest import TOP
from scipy.optimize import linprog

import coale_trussell as ct

pytestmark = pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")
TABLE = pd.read_csv(TOP / "tables/appendix_b.csv")
AGE = np.arange(12.5, 50)
GROUPS = [f"{age}-{age + 4}" for age in range(10, 50, 5)]
PARAMETERS = "place,a0,k,m,tfr\nA,13.5,0.5,1,4\nB,13,-1,1,5\nC,16,0.8,2,2\nD,14,0.3,0.2,7\n"
TARGETS = "place,mean,sd,r1,tfr\nA,27.269,5.672,0.248,2.8\nB,29.6,6.4,0.2,5\n"
ENGLAND = ("--mean", 27.269, "--sd", 5.672, "--r1", 0.248)


def rates_in(table):
    return table.loc[:, "f12":"f49"].to_numpy(float)


def in_groups(rates):
    return np.pad(rates, (40 - len(rates), 0)).reshape(8, 5).mean(axis=1)


@pytest.fixture(params=["command", "function"])
def for_a_file(request, cli):
    """Run a command, or its function for many, on a text and with options by name."""

    def run(name, text, **options):
        if request.param == "function":
            function = {"schedule": ct.schedules, "lookup": ct.lookup_many}[name]
            return function(io.StringIO(text), **options)
        words = (f"--{option}={value}" for option, value in options.items())
        return cli(name, "-", *words, "--format", "csv", stdin=text).csv

    return run


@pytest.mark.filterwarnings("ignore::coale_trussell.SkippedWarning")
@pytest.mark.parametrize("variant", ["continuous", "extended"])
@pytest.mark.parametrize(("options", "totals"), [({}, [4, 2, 7]), ({"tfr": 3}, [3, 3, 3])])
def test_each_schedule_of_a_file_keeps_its_name_and_level(for_a_file, variant, options, totals):
    found = for_a_file("schedule", PARAMETERS, variant=variant, **options)
    assert found["place"].tolist() == ["A", "C", "D"]
    sets = (13.5, 0.5, 1), (16, 0.8, 2), (14, 0.3, 0.2)
    expected = [
        tfr * reference.rates(*x, variant)[-38:] for x, tfr in zip(sets, totals, strict=True)
    ]
    assert rates_in(found) == pytest.approx(np.array(expected), abs=1e-12)


@pytest.mark.parametrize("variant", ["continuous", "extended"])
def test_every_form_of_a_schedule_has_each_rate_beside_its_age(cli, tmp_path, variant):
    rates = 4.2 * reference.rates(11, 0.5, 1, variant)
    by_age = dict(zip(range(50 - len(rates), 50), rates, strict=True))
    by_group = dict(zip(GROUPS, in_groups(rates), strict=True))
    words = "schedule", 11, 0.5, 1, "--tfr", 4.2, "--variant", variant

    found = cli(*words, "--format", "json").json
    assert dict(zip(found["ages"], found["rates"], strict=True)) == pytest.approx(by_age)
    assert found["five_year_rates"] == pytest.approx(by_group)

    printed = dict(re.findall(r"(?m)^ *([\d-]+) +([\d.]+)$", cli(*words).out))
    expected = {str(label): rate for label, rate in (by_age | by_group).items()}
    assert {x: float(rate) for x, rate in printed.items()} == pytest.approx(expected, abs=5.1e-7)

    cli(*words, "--output", tmp_path / "one.xlsx")
    sheets = pd.read_excel(tmp_path / "one.xlsx", None, index_col=0, engine="openpyxl")
    assert sheets["rates"]["rate"].to_dict() == pytest.approx(by_age)
    assert sheets["five_year_rates"]["rate"].to_dict() == pytest.approx(by_group)


@pytest.mark.parametrize("method", ["interpolate", "adjust", "exact", "empirical"])
@pytest.mark.parametrize(("options", "totals"), [({}, [2.8, 5]), ({"tfr": 3}, [3, 3])])
def test_each_target_of_a_file_is_met_by_its_method(for_a_file, method, options, totals):
    found = for_a_file("lookup", TARGETS, method=method, **options)
    assert found["method"].tolist() == [method] * 2
    assert rates_in(found).sum(axis=1) == pytest.approx(totals)
    measures = np.array([reference.mean_sd_r1(rates) for rates in rates_in(found)])
    assert measures == pytest.approx(np.array([[27.269, 5.672, 0.248], [29.6, 6.4, 0.2]]), abs=1e-6)


def test_select_keeps_the_target_that_is_named(for_a_file):
    assert for_a_file("lookup", TARGETS, select="B")["mean"].tolist() == pytest.approx([29.6])


def nearest_in_the_table(target, count):
    distance = np.linalg.norm(
        (TABLE[["mean", "sd", "r1"]].to_numpy() - target) / (1, 0.5, 0.05), axis=1
    )
    return TABLE.iloc[np.argsort(distance)[:count]]


def test_nearest_gives_whole_rows_of_the_table(for_a_file):
    found = for_a_file("lookup", TARGETS, method="nearest", top=3, tfr=1)
    targets = (27.269, 5.672, 0.248), (29.6, 6.4, 0.2)
    expected = pd.concat(nearest_in_the_table(target, 3) for target in targets)
    assert found["place"].tolist() == list("AAABBB")
    assert found[TABLE.columns].to_numpy(float) == pytest.approx(expected.to_numpy(), abs=1e-7)


def rows_named(text):
    """Return the weights and the rows of the table in a cell of the column `rows`."""
    for weight, *name in re.findall(r"(\S+) x \((\S+) (\S+) (\S+) (\S+)\)", text):
        gaps = np.abs(TABLE[["mean", "sd", "a0", "k"]] - np.array(name, float)).max(axis=1)
        assert gaps.min() < 5.1e-5
        yield float(weight), TABLE.loc[gaps.idxmin()]


def test_interpolate_is_the_average_of_the_rows_that_it_names(for_a_file):
    found = for_a_file("lookup", TARGETS, method="interpolate", tfr=1)
    for text, rates in zip(found["rows"], rates_in(found), strict=True):
        average = sum(weight * row["f12":"f49"].to_numpy() for weight, row in rows_named(text))
        assert rates == pytest.approx(average, abs=1e-6)


def can_match(cells, mean, sd, r1):
    """Tell, by SciPy's linear programming, whether an average of these cells has the measures."""
    rows = TABLE[[cell in cells for cell in zip(TABLE["mean"], TABLE["sd"], strict=True)]]
    shift = rows["mean"] - mean
    teens = 100 * (rows["f15_19"] - r1 * rows["f20_24"])
    conditions = [shift, rows["sd"] ** 2 + shift**2 - sd**2, teens, np.ones(len(rows))]
    return linprog(np.zeros(len(rows)), A_eq=conditions, b_eq=[0, 0, 0, 1]).success


def test_interpolate_uses_three_cells_around_the_target_wherever_they_can_match():
    tried = 0
    for mean, sd, r1 in np.random.default_rng(3).uniform((26, 5, 0.1), (30, 6.5, 0.3), (100, 3)):
        left, low = np.floor(mean), np.floor(2 * sd) / 2
        corners = set(product((left, left + 1), (low, low + 0.5)))
        if any(can_match(three, mean, sd, r1) for three in combinations(corners, 3)):
            used = {(row.mean, row.sd) for row in ct.lookup(mean, sd, r1).rows}
            assert used < corners, (mean, sd, r1)
            tried += 1
    assert tried > 30


def test_adjust_bends_the_ten_nearest_rows_by_its_stated_formula(for_a_file):
    found = for_a_file("lookup", TARGETS, method="adjust", tfr=1)
    ten = nearest_in_the_table((27.269, 5.672, 0.248), 10)
    assert [row.name for _, row in rows_named(found["rows"][0])] == ten.index.tolist()
    start = rates_in(ten).mean(axis=0)
    used, z = start > 0, (AGE - 27.269) / 5.672
    terms = np.column_stack([z**0, z, z**2, 1 / (1 + np.exp((AGE - 19) / 2))])[used]
    log_ratio = np.log(rates_in(found)[0][used] / start[used])
    assert terms @ np.linalg.lstsq(terms, log_ratio)[0] == pytest.approx(log_ratio, abs=1e-8)


@pytest.mark.parametrize(
    ("variant", "a0"), [("continuous", 16.5), ("extended", 16.5), ("extended", 10.5)]
)
def test_exact_gives_back_the_parameters_and_rates_of_its_variant(cli, variant, a0):
    rates = reference.rates(a0, 0.6, 1.2, variant)
    mean, sd, r1 = reference.mean_sd_r1(rates)
    target = "--mean", mean, "--sd", sd, "--r1", r1
    found = cli("lookup", *target, "--method=exact", f"--variant={variant}", "--format=json").json
    assert [found[name] for name in ("a0", "k", "m")] == pytest.approx([a0, 0.6, 1.2], abs=1e-5)
    assert found["rates"] == pytest.approx(rates, abs=1e-7)


def test_the_default_of_the_command_is_the_papers_method(cli):
    assert cli("lookup", *ENGLAND, "--format", "json").json["method"] == "interpolate"
