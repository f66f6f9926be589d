"""Every test of shape passes every real schedule."""

import numpy as np
import pandas as pd
import pytest
from conftest import INPUTS, outside, populations
from limits import STARTS, said, table

import coale_trussell as ct
from coale_trussell.reading.tidy import parts


def hfd():
    rates = pd.read_csv(outside("data/hfd-asfrRR.txt"), sep=r"\s+", skiprows=2, na_values=".")
    age = pd.to_numeric(rates["Age"], errors="coerce")
    rates = rates.assign(group=age // 5)[age.between(15, 49)]
    return 1000 * rates.pivot_table("ASFR", ["Code", "Year"], "group").to_numpy()


def wpp():
    cells = pd.read_csv(outside("downloads/wpp2017-F07.csv"), header=None).iloc[:, 4:13]
    return cells.apply(pd.to_numeric, errors="coerce").dropna(subset=[4]).to_numpy()[:, 2:]


def wpp_shares():
    shares = pd.read_csv(outside("data/wpp2019-percentASFR.txt"), sep="\t").iloc[:, 3:]
    return 10 * shares.to_numpy().T.reshape(-1, 7)  # as rates per thousand, with a total of 5


def kosis():
    cells = pd.read_csv(outside("downloads/kosis.csv"), header=None).iloc[2:, 1:]
    rates = cells.apply(pd.to_numeric, errors="coerce").to_numpy().reshape(-1, 8)[:, 1:]
    return rates[np.isfinite(rates).all(axis=1)]


SOURCES = {hfd: 1119, wpp: 3133, wpp_shares: 603, kosis: 553}


@pytest.mark.parametrize("groups", [5, 6, 7])
@pytest.mark.parametrize("source", SOURCES)
def test_each_real_schedule_has_the_shape_of_fertility(source, groups):
    schedules = source()
    assert len(schedules) == SOURCES[source]
    for rates in schedules:
        profile = parts.Profile.of(STARTS[:groups], rates[None, :groups])
        assert profile.falls, rates
        assert not (profile.rises or profile.is_of_women), rates
        assert profile.is_of_fertility or groups == 5, rates
    last = schedules[:, groups - 1] / schedules[:, :groups].max(axis=1)
    assert last.max() < 0.97 * parts.HIGHEST_LAST[STARTS[groups - 1]]


@pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")
@pytest.mark.parametrize("source", SOURCES)
def test_no_real_schedule_is_refused_as_cumulative_or_for_its_level(source):
    schedules = source()
    found = populations(schedules, ages=STARTS)
    assert [x.total for x in found] == pytest.approx(schedules.sum(axis=1) / 200)


@pytest.mark.parametrize("source", SOURCES)
def test_the_most_extreme_schedules_are_read_side_by_side(source):
    schedules = source()
    shapes = np.column_stack([schedules / schedules.max(axis=1)[:, None], schedules.sum(axis=1)])
    for low, high in zip(shapes.argmin(axis=0), shapes.argmax(axis=0), strict=True):
        data = table(North=schedules[low], South=schedules[high], Coast=schedules[0])
        assert ct.read(data, unit="per-thousand")["column"].nunique() == 3


@pytest.mark.parametrize(
    ("name", "totals"),
    [("late-fertility.csv", [0.6175, 0.723, 1.0025]), ("high-at-45.csv", [2.268, 6.005, 3.1495])],
)
def test_late_fertility_is_fertility(name, totals):
    assert said(ct.read, INPUTS / name) == ""
    assert sorted(x.total for x in populations(INPUTS / name)) == pytest.approx(sorted(totals))
