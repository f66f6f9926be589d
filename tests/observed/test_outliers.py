"""Figures that cannot be right are named, and those of real populations are not."""

import warnings

import numpy as np
import pandas as pd
import pytest
from conftest import INPUTS, outside

import coale_trussell as ct

GROUPS = [f"{age}-{age + 4}" for age in range(15, 50, 5)]
RATES = np.array([0.0314, 0.0882, 0.1217, 0.0973, 0.0446, 0.0109, 0.0007])


def warnings_of(data, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        ct.read(data, **options)
    return " ".join(str(x.message) for x in caught)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("graduate rate-slip.csv", "0.085 at age 40-44 (row 7, column rate) is far out of line"),
        ("graduate cut-short.csv", "(C): the figures stop at age 39 (row 20, column rate)"),
        ("pf censuses-parity-slip.csv --censuses year", "falls to 0.939 at age 20-24 (row 10"),
    ],
)
def test_the_place_is_named(cli, arguments, message):
    command, name, *options = arguments.split()
    run = cli(command, INPUTS / name, *options)
    assert run.status == 0
    assert run.err.count("warning:") == 1
    assert message in run.err


@pytest.mark.parametrize("factor", [10, 0.1, 0])
@pytest.mark.parametrize("group", [1, 2, 3, 4])
def test_a_slip_in_rates_or_in_large_counts(group, factor):
    rates = RATES * np.where(np.arange(7) == group, factor, 1)
    assert f"at age {GROUPS[group]}" in warnings_of(rates, ages=GROUPS)
    assert f"at age {GROUPS[group]}" in warnings_of(rates * 1e5, ages=GROUPS, exposure=1e5)


@pytest.mark.parametrize("ages", [range(15, 50, 5), range(15, 50)])
def test_the_chance_of_small_counts_is_no_slip(ages):
    births = np.random.default_rng(1).poisson(40 * RATES.repeat(len(ages) // 7), (300, len(ages)))
    assert "out of line" not in warnings_of(births, ages=ages, exposure=40)


def test_counts_of_different_scales():
    with pytest.raises(ct.InputError, match=r"only 0\.002"):
        ct.read(RATES * 1000, ages=GROUPS, exposure=1e6)


def schedules(name, width):
    table = ct.read(outside(name))
    first = table["age"].astype(str).str.split("-").str[0].astype(int)
    ids = [table[x] for x in table.loc[:, :"age"].columns[:-1]]
    wide = table["rate"].groupby([*ids, first // width * width]).mean().unstack()
    return pd.DataFrame(wide.loc[:, 15:49]).dropna()


@pytest.mark.parametrize(
    ("name", "width"),
    [
        ("data/hfd-asfrRR.txt", 1),
        ("data/hfd-asfrRR.txt", 5),
        ("data/wpp2019-percentASFR.txt", 5),
        ("downloads/wpp2017-F07.csv", 5),
    ],
)
@pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")
def test_real_schedules_pass_and_97_per_cent_of_tenfold_slips_do_not(name, width):
    wide = schedules(name, width)
    ages, rates = wide.columns, wide.to_numpy() / 4  # so that no slip is too high to be a rate
    assert "out of line" not in warnings_of(rates, ages=ages)
    random = np.random.default_rng(0)
    slipped = random.choice(np.flatnonzero((ages >= 20) & (ages < 40)), len(rates))
    rates[np.arange(len(rates)), slipped] *= random.choice([10, 0.1], len(rates))
    message = warnings_of(rates, ages=ages, unit="per-woman")
    caught = message.partition(" populations")[0].removeprefix("data, ").replace(",", "")
    assert "out of line" in message and int(caught) >= 0.97 * len(rates)


@pytest.mark.parametrize(
    ("group", "share", "is_warned_of"),
    [(3, 0.99, True), (4, 0.99, False), (4, 0.51, False), (4, 0.49, True)],
)
def test_parity_may_fall_a_little_from_age_35(cli, group, share, is_warned_of):
    parity = 5 * RATES.cumsum() - 2.5 * RATES
    parity[group] = share * parity[group - 1]
    parity[group + 1 :] = parity[group - 1]
    parity[1] = 0.2  # or a low parity at 35-39 would be refused
    text = pd.DataFrame({"age": GROUPS, "rate": RATES, "parity": parity}).to_csv(index=False)
    run = cli("pf", "-", stdin=text)
    assert run.status == 0
    assert ("parity falls to" in run.err) == is_warned_of


def test_the_few_wives_under_20_may_have_any_rate():
    rates = [1.4, 0.11, 0.12, 0.1, 0.06, 0.02, 0.002]
    assert "at age 15-19" in warnings_of({"age": GROUPS, "rate": rates}, years=1)
    assert warnings_of({"age": GROUPS, "marital fertility rate": rates}) == ""
