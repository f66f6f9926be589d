"""`lookup --base`: a projection that starts from an observed schedule."""

import numpy as np
import pandas as pd
import pytest
import reference
from conftest import EXAMPLES, outside

import coale_trussell as ct
from coale_trussell.api.lookup_answers import look_up_each
from coale_trussell.api.lookup_cases import read_cases
from coale_trussell.report.charts.lookup import lookup_chart

AGES = np.arange(12, 50)
SHAPES = {"A": reference.rates(13, 0.6, 1), "B": reference.rates(16, 1.2, 1.5)}
BASES = pd.concat(
    pd.DataFrame({"place": place, "age": AGES, "asfr": 2 * shape})
    for place, shape in SHAPES.items()
)


def path_of(place, years=(2020, 2030, 2040), with_r1=False):
    mean, sd, r1 = reference.mean_sd_r1(SHAPES[place])
    path = pd.DataFrame({"place": place, "year": years, "sd": sd, "tfr": 2.0})
    path["mean"] = mean + 0.05 * (path["year"] - 2020)
    return path.assign(r1=r1) if with_r1 else path


def rates_in(found):
    return found.loc[:, "f12":"f49"].to_numpy()


@pytest.mark.parametrize("with_r1", [False, True])
def test_each_place_begins_with_its_own_base_and_meets_every_target(with_r1):
    path = pd.concat([path_of(x, with_r1=with_r1) for x in "BA"]).iloc[::-1]
    found = ct.lookup_many(path, base=BASES)
    for rates, target in zip(rates_in(found), path.itertuples(), strict=True):
        assert reference.mean_sd_r1(rates)[:2] == pytest.approx((target.mean, target.sd))
        if target.year == 2020:
            assert rates == pytest.approx(2 * SHAPES[target.place], abs=2e-5)
    assert found["base_weight"].tolist() == pytest.approx(np.exp([-1, -0.5, 0] * 2))


def test_the_base_fades_by_the_formula():
    """The logarithm of the ratio to f0 is a quadratic in age, if R1 is not given."""
    path = path_of("A")
    usual = rates_in(ct.lookup_many(path, "empirical")) / 2
    start = usual[2] * ((SHAPES["A"] + 1e-6) / (usual[0] + 1e-6)) ** np.exp(-20 / 20)
    found = rates_in(ct.lookup_many(path, base=BASES))[2]
    assert np.diff(np.log(found / start), 3) == pytest.approx(0, abs=1e-7)


def test_a_base_in_groups_is_graduated(cli):
    path, base = EXAMPLES / "projection.csv", EXAMPLES / "made-up-rates.csv"
    run = cli("lookup", path, "--base", base, "--format", "csv")
    assert (run.status, "warning" in run.err) == (0, False)
    first = run.csv.loc[0, "f15_19":"f45_49"].tolist()
    assert first == pytest.approx(ct.read(base)["rate"].tolist(), abs=0.002)


def test_the_usa_joins_its_last_observed_year(cli):
    hfd = outside("data/hfd-asfrRR.txt")
    own = ct.summarize(hfd, select=["USA", "2016"]).drop(columns=["Code", "r1"])
    words = "lookup", "-", "--base", hfd, "--select", "USA", "--format", "csv"
    found = rates_in(cli(*words, stdin=own.to_csv(index=False)).csv)[0]
    observed = ct.read(hfd, select=["USA", "2016"])["rate"][:38]
    assert np.abs(found - observed).sum() / observed.sum() < 0.005


def test_years_are_counted_from_the_base_although_a_first_row_is_faulty_or_not_selected():
    path = path_of("A")
    found = ct.lookup_many(path, base=BASES, select="2030..2040")
    assert found["base_weight"].tolist() == pytest.approx(np.exp([-0.5, -1]))
    with pytest.warns(ct.SkippedWarning):
        found = ct.lookup_many(path.assign(sd=[None, *path["sd"][1:]]), base=BASES)
    assert found["base_weight"].tolist() == pytest.approx(np.exp([-0.5, -1]))
    dated = pd.concat([BASES.assign(year=year) for year in (2005, 2010, 2025)])
    assert ct.lookup_many(path, base=dated)["base_weight"][0] == pytest.approx(np.exp(-0.5))


def test_scenarios_that_begin_alike_share_a_base():
    path = pd.concat([path_of("A").assign(variant=x) for x in ("low", "high")])
    assert len(ct.lookup_many(path, base=BASES)) == 6


def test_a_place_without_a_base_is_reported_and_the_others_go_on():
    path = pd.concat([path_of("A"), path_of("B").assign(place="C")])
    with pytest.warns(ct.SkippedWarning, match="no rates for place 'C'"):
        assert ct.lookup_many(path, base=BASES)["place"].tolist() == ["A"] * 3


@pytest.mark.parametrize(
    ("path", "base", "cause"),
    [
        (path_of("A").drop(columns="year"), BASES, "a year in every row"),
        (path_of("A").drop(columns="place"), BASES, "could be any of A, B"),
        (
            path_of("A").drop(columns="place"),
            BASES.assign(year=[2010] * 38 + [2020] * 38),
            "any of",
        ),
        (path_of("A"), BASES.assign(year=2021), "only later years"),
        (pd.concat(map(path_of, "AB")), BASES[:38].drop(columns="place"), "begin differently"),
    ],
)
def test_a_join_that_is_in_doubt_is_refused(path, base, cause):
    with pytest.raises(ct.InputError, match=cause):
        ct.lookup_many(path, base=base)


def test_a_path_that_begins_elsewhere_than_its_base_gets_a_warning():
    with pytest.warns(ct.ModelWarning, match="does not join the base"):
        ct.lookup_many(path_of("A").assign(place="B"), base=BASES)


def test_the_plot_shows_the_base():
    answers = list(
        look_up_each(read_cases(path_of("A"), {}, None, BASES), None, "continuous", None)
    )
    traces = lookup_chart(answers, ["year"], False).panels[0].traces
    assert [x.y for x in traces if x.label == "base"] == [pytest.approx(2 * SHAPES["A"])]
