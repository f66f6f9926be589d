import numpy as np
import pandas as pd
import pytest
import reference
from conftest import EXAMPLES, outside
from hypothesis import given, settings
from hypothesis import strategies as st

import coale_trussell as ct
from coale_trussell.curves import MODELS, model_named

pytestmark = pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")
GROUPS = range(15, 50, 5)


def graduated(groups, ages=GROUPS, **options):
    table = ct.graduate(groups, ages=ages, **options).table
    return table["rate"].to_numpy().reshape(-1, 5 * len(ages))


def collapsed(rates):
    return rates.reshape(len(rates), -1, 5).mean(axis=2)


@settings(max_examples=40)
@given(
    st.lists(st.just(0.0) | st.floats(1e-9, 0.4), min_size=5, max_size=9).filter(any),
    st.sampled_from([10, 15]),
)
def test_any_groups_come_back_exactly_and_no_rate_is_negative(groups, first):
    first = first if len(groups) > 5 else 15  # five groups are needed from age 15
    rates = graduated(groups, range(first, first + 5 * len(groups), 5), unit="per-woman")
    assert np.abs(collapsed(rates) - groups).max() < 1e-12
    assert rates.min() >= 0


@pytest.mark.parametrize("model", [x for x in MODELS if len(model_named(x).bounds) + 1 < 7])
def test_each_model_that_seven_groups_allow_can_be_matched_to_them(cli, model):
    path = EXAMPLES / "sweden-cohort-rates.csv"
    table = cli("graduate", path, "--model", model, "--format", "csv").csv
    assert list(table) == ["cohort", "age", "rate"]
    groups = pd.read_csv(path, index_col=0).to_numpy() / 1000
    assert np.abs(collapsed(table["rate"].to_numpy().reshape(9, 35)) - groups).max() < 1e-12


def test_the_bare_curve_is_the_model():
    true = reference.rates([14], [0.8], [1.2], "extended")[:, 5:]
    assert graduated(collapsed(true), model="coale-trussell", bare=True) == pytest.approx(true)


def test_high_fertility_schedules_come_back_closely():
    x = np.random.default_rng(1).uniform((10, 0.3, 0), (15, 1, 0.8), (30, 3))
    true = reference.rates(*x.T, "extended")[:, 5:]
    assert np.abs(graduated(collapsed(true)) - true).sum(axis=1).mean() < 0.03


def test_single_years_are_refused(cli):
    text = "age,rate\n" + "".join(f"{age},0.1\n" for age in range(15, 50))
    assert cli("graduate", "-", stdin=text).refused("single years already")


def test_the_error_on_real_single_years():
    """In sample; the benchmark leaves each country out."""
    rates = pd.read_csv(outside("data/hfd-asfrRR.txt"), sep=r"\s+", skiprows=2)["ASFR"]
    true = rates.to_numpy().reshape(1119, 44)[:, 3:38]
    errors = np.abs(graduated(collapsed(true)) - true).sum(axis=1) / true.sum(axis=1)
    assert errors.mean() < 0.03


def test_every_country_comes_out_smooth():
    """Steps between the groups themselves would bend by half of the peak or so."""
    rates = ct.graduate(outside("data/wpp2019-percentASFR.txt")).table["rate"].to_numpy()
    rates = rates.reshape(603, 35)
    assert (np.abs(np.diff(rates, 2)).max(axis=1) / rates.max(axis=1)).max() < 0.25


def test_booths_standard_has_one_peak_and_her_single_years():
    hers = ct.relational_gompertz(np.arange(10, 50), 0, 1)
    rates = ct.graduate(EXAMPLES / "booth-standard.csv").table["rate"].to_numpy()
    assert np.abs(rates - hers).sum() <= 0.012
    assert np.count_nonzero(np.diff(np.sign(np.diff(rates)))) == 1


@pytest.mark.parametrize(
    "labels",
    [
        [f"{a}-{a + 4}" for a in range(10, 55, 5)],
        ["<15", *(f"{a}-{a + 4}" for a in range(15, 50, 5)), "50+"],
        ["10-14", "15-17", "18-19", *(f"{a}-{a + 4}" for a in range(20, 55, 5))],
    ],
)
def test_outer_groups_leave_the_others_alone_and_join_them_smoothly(labels):
    true = ct.gompertz(np.arange(10.5, 55), [[0.2], [0.35]], 0.78)
    edges = [0, 5, 8, *range(10, 45, 5)] if "15-17" in labels else range(0, 45, 5)
    groups = np.add.reduceat(true, edges, axis=1) / np.diff([*edges, 45])
    rates = ct.graduate(groups, ages=labels).table["rate"].to_numpy().reshape(2, 45)
    assert np.add.reduceat(rates, edges, axis=1) == pytest.approx(
        np.add.reduceat(true, edges, axis=1)
    )
    seven = graduated(collapsed(true[:, 5:40]))
    errors = [np.abs(x - true[:, 5:40]).sum(axis=1).mean() for x in (rates[:, 5:40], seven)]
    assert errors[0] <= errors[1] + 0.001
    assert (np.diff(rates[:, :8]) > 0).all()
    assert (np.diff(rates[:, 36:]) < 0).all()


@pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")
def test_groups_that_fall_give_no_second_peak():
    cells = pd.read_csv(outside("downloads/wpp2017-F07.csv"), header=None).iloc[12:, 6:13]
    groups = cells.apply(pd.to_numeric, errors="coerce").dropna().to_numpy() / 1000
    groups = groups[(np.diff(groups[:, 3:]) <= 0).all(axis=1) & (groups[:, 6] > groups[:, 5] / 3)]
    rates = ct.graduate(groups, ages=range(15, 50, 5)).table["rate"].to_numpy().reshape(-1, 35)
    rise = (rates[:, 20:] - np.minimum.accumulate(rates[:, 20:], axis=1)).max(axis=1)
    assert len(groups) > 100
    assert (rise <= 0.01 * rates.max(axis=1)).all()
    assert rates.reshape(-1, 7, 5).mean(axis=2) == pytest.approx(groups, abs=1e-12)


def test_only_a_second_peak_that_the_groups_do_not_have_is_removed():
    def oldest(*groups):
        return ct.graduate([95, 205, 200, 155, *groups], ages=range(15, 50, 5)).table["rate"][20:]

    assert np.diff(oldest(103, 43, 35)).max() < 1e-9
    assert np.diff(oldest(103, 43, 60)).max() > 0.001


def test_ages_by_population_and_the_rest_of_the_workbook(cli, tmp_path):
    data = pd.DataFrame({"age": range(15, 50, 5), "Orlo": [45, 177, 181, 103, 49, 13, 1]})
    data["Vesk"] = 2 * data["Orlo"]
    cli(
        "graduate",
        "-",
        "--per",
        1000,
        "--output",
        tmp_path / "x.xlsx",
        stdin=data.to_csv(index=False),
    )
    sheets = pd.read_excel(tmp_path / "x.xlsx", None, engine="openpyxl")
    assert sheets["wide"].set_index("age").sum().to_dict() == pytest.approx(
        {"Orlo": 2.845, "Vesk": 5.69}
    )
    assert sheets["observed"]["rate"][:7].tolist() == pytest.approx((data["Orlo"] / 1000).tolist())
    assert sheets["totals"]["tfr"].tolist() == pytest.approx([2.845, 5.69])
