import numpy as np
import pandas as pd
import pytest
import reference
from conftest import EXAMPLES, INPUTS, PUBLISHED
from limits import followed
from scipy import optimize, stats
from scipy.integrate import quad

import coale_trussell as ct

CURVE = ct.CoaleMcNeil(14, 0.7, 0.9)
NAMES = ["a0", "k", "C"]


def means(function, start, width):
    return np.array([quad(function, age, age + width)[0] / width for age in start])


def test_the_density_is_the_papers_formula_scaled_to_add_up_to_c():
    def printed(age):
        z = (age - 14) / 0.7 - 6.06
        return 0.19465 / 0.7 * np.exp(-0.174 * z - np.exp(-0.2881 * z))

    ages, total = np.arange(10, 50), quad(printed, 0, 200, points=[20])[0]
    assert total == pytest.approx(1.00006, abs=5e-6)
    assert CURVE.density(ages) == pytest.approx(0.9 * printed(ages) / total)


@pytest.mark.parametrize("k", [0.5, 1, 1.7])
def test_the_closed_form_is_the_trapezoids_plus_the_marriages_before_a0(k):
    curve, ages = ct.CoaleMcNeil(14, k), np.arange(140, 501) / 10
    assert curve.ever_married(14) == pytest.approx(0.001, abs=1e-4)
    gap = curve.ever_married(ages) - curve.ever_married(14) - reference.ever_married(14, k)[140:]
    assert np.abs(gap).max() < 1e-4


def test_moments_quantiles_and_the_singulate_mean():
    mean = quad(lambda x: x * CURVE.density(x), 0, 150)[0] / 0.9
    sd = (quad(lambda x: (x - mean) ** 2 * CURVE.density(x), 0, 150)[0] / 0.9) ** 0.5
    assert (CURVE.mean, CURVE.sd) == pytest.approx((mean, sd))
    again = ct.CoaleMcNeil.from_moments(mean, sd)
    assert (again.a0, again.k) == pytest.approx((14, 0.7))
    assert CURVE.ever_married(CURVE.quantile([0.1, 0.5])) == pytest.approx([0.09, 0.45])
    single, never = quad(lambda x: 1 - CURVE.ever_married(x), 0, 50)[0], 1 - CURVE.ever_married(50)
    assert CURVE.smam == pytest.approx((single - 50 * never) / (1 - never))
    assert ct.CoaleMcNeil([[13], [14]], [0.5, 0.7, 1]).smam[1, 1] == pytest.approx(CURVE.smam)
    with pytest.raises(ValueError, match="k must be"):
        ct.CoaleMcNeil(14, 0)


@pytest.mark.parametrize("width", [1, 5])
@pytest.mark.parametrize(
    ("function", "scale"),
    [(CURVE.ever_married, 1), (CURVE.ever_married, 100), (CURVE.density, 1), (CURVE.density, 1000)],
)
def test_planted_parameters_are_recovered(function, scale, width):
    ages = range(10, 50, width)
    row = ct.nuptiality(scale * means(function, ages, width), ages=ages).table.loc[0]
    assert row[NAMES].tolist() == pytest.approx([14, 0.7, 0.9], abs=1e-4)


def test_proportions_single():
    ages = range(15, 50, 5)
    frame = pd.DataFrame({"age": ages, "never married": 1 - means(CURVE.ever_married, ages, 5)})
    assert ct.nuptiality(frame).table.loc[0, NAMES].tolist() == pytest.approx(
        [14, 0.7, 0.9], abs=1e-4
    )


def test_ceylon_is_near_booths_reading_of_coales_tables(cli):
    row = cli("nuptiality", EXAMPLES / "ceylon-married.csv", "--format", "csv").csv.loc[0]
    assert row["a0"] == pytest.approx(13.02, abs=0.05)
    assert row["k"] == pytest.approx(0.629, abs=0.005)


def test_binomial_likelihood_and_its_standard_errors():
    ages, married = range(15, 45, 5), np.array([160, 610, 820, 880, 895, 901])

    def shares(x):
        return means(ct.CoaleMcNeil(*x).ever_married, ages, 5)

    def loss(x):
        return -stats.binom.logpmf(married, 1000, shares(x)).sum()

    best = optimize.minimize(loss, [14, 0.7, 0.9], method="Nelder-Mead", options={"xatol": 1e-7})
    row = ct.nuptiality(married, ages=ages, exposure=1000, sample="cross-section").table.loc[0]
    assert row[NAMES].tolist() == pytest.approx(best.x, abs=1e-4)
    p, slopes = shares(best.x), optimize.approx_fprime(best.x, shares, 1e-6)
    errors = np.diag(np.linalg.inv(slopes.T * 1000 / (p * (1 - p)) @ slopes)) ** 0.5
    assert row[["se_a0", "se_k", "se_C"]].tolist() == pytest.approx(errors, rel=1e-3)
    saturated = stats.binom.logpmf(married, 1000, married / 1000).sum()
    assert row["deviance"] == pytest.approx(2 * (best.fun + saturated), abs=1e-4)


def test_universal_marriage_puts_c_on_its_bound(cli):
    text = "age,ever_married,women\n10,0,90\n15,30,90\n20,78,90\n25,89,90\n30,90,90\n35,90,90\n"
    (row,) = cli("nuptiality", "-", "--format", "json", stdin=text).json
    assert row["C"] == 1
    assert row["se_C"] is None
    assert row["on_bound"]


def test_falling_proportions_get_a_warning():
    with pytest.warns(ct.ModelWarning, match="fall with age"):
        ct.nuptiality([0.1, 0.55, 0.85, 0.93, 0.9, 0.88], ages=range(15, 45, 5))


def test_refusals(cli):
    def run(values, head="married"):
        rows = "".join(f"{15 + 5 * i},{x}\n" for i, x in enumerate(values))
        return cli("nuptiality", "-", stdin=f"age,{head}\n{rows}")

    assert run([0.1, 0.6, 0.8]).refused("too few")
    assert run([0.1, 0.6, 0.8, 1.2]).refused("row 5", "unit is unclear")
    assert run([0.9] * 6).refused("does not converge")
    assert run(["1,9", "5,9", "12,9", "9,9"], "ever married,women").refused(
        "row 4", "more than all"
    )
    assert run(["1,9", "0,0", "8,9", "9,9"], "ever married,women").refused("no exposure")


@pytest.mark.filterwarnings("ignore:.*more than chance:coale_trussell.ModelWarning")
def test_with_counts_a_fall_is_tested():
    ages = range(15, 50, 5)
    samples = np.random.default_rng(0).binomial(200, means(CURVE.ever_married, ages, 5), (300, 7))
    samples[:2] = [48, 133, 169, 178, 181, 180, 180], [48, 133, 179, 185, 170, 160, 150]
    with pytest.warns(ct.ModelWarning, match="fall with age"):
        table = ct.nuptiality(samples, kind="ever-married", ages=ages, exposure=200).table
    alarms = table["warning"].str.contains("fall with age")
    assert not alarms[0]
    assert alarms[1]
    assert alarms.mean() <= 0.06


@pytest.mark.parametrize(
    ("kind", "women"),
    [("ever-married", 1000), ("first-marriages", 1000), ("first-marriages", 5000)],
)
def test_one_cohort_followed_over_time(kind, women):
    ages = np.arange(15, 50, 5)
    chances = 5 * means(CURVE.density, ages, 5)
    if kind == "ever-married":
        chances = np.diff(means(CURVE.ever_married, ages, 5), prepend=0)
    counts = np.random.default_rng(0).multinomial(1000, [*chances, 1 - chances.sum()], 300)[:, :-1]
    counts = counts.cumsum(axis=1) if kind == "ever-married" else counts
    sample = None if women == 5000 else "cohort"  # woman-years need no option
    table = ct.nuptiality(counts, kind=kind, sample=sample, ages=ages, exposure=women).table
    for name, truth in zip(NAMES, (14, 0.7, 0.9), strict=True):
        assert (abs(table[name] - truth) <= 1.96 * table[f"se_{name}"]).mean() >= 0.9
        assert table[f"se_{name}"].mean() == pytest.approx(table[name].std(), rel=0.15)


@pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")
def test_colombia_is_rodriguez_and_trussells():
    path = PUBLISHED / "colombia-1976-ever-married.csv"
    row = ct.nuptiality(
        path, kind="ever-married", births_column="ever", exposure_column="total"
    ).table.loc[0]
    assert row["mean"] == pytest.approx(22.44, abs=0.01)
    assert row["C"] == pytest.approx(0.858, abs=0.001)
    # Their SD is of the curve at mid-year. Ours, of its mean over the year, is 0.02 less.
    age, ever, _, women = pd.read_csv(path, comment="#").to_numpy().T

    def sd(moments):
        def loss(x):
            shares = ct.CoaleMcNeil.from_moments(*x).ever_married(age[:, None] + moments)
            return -stats.binom.logpmf(ever, women, shares.mean(axis=1)).sum()

        return optimize.minimize(loss, [22, 5, 0.85], method="Nelder-Mead", tol=1e-7).x[1]

    assert sd(0.5) == pytest.approx(5.28, abs=0.01)
    assert row["sd"] == pytest.approx(sd(np.arange(0.01, 1, 0.02)), abs=1e-4)


def test_brides_alone_give_no_level():
    brides, edges = pd.read_csv(INPUTS / "brides.csv").iloc[:, 1], np.arange(15, 55, 5)

    def loss(x):
        within = np.diff(ct.CoaleMcNeil(*x).ever_married(edges))
        return -brides @ np.log(within / within.sum())

    expected = optimize.minimize(loss, [15, 1], method="Nelder-Mead", tol=1e-9).x
    result = ct.nuptiality(INPUTS / "brides.csv")
    assert result.table[["a0", "k"]].iloc[0].tolist() == pytest.approx(expected, abs=1e-5)
    assert result.table["C"].isna().all()
    assert "C =" not in result.plot().axes[0].get_title()


def test_whole_numbers_that_could_be_brides_or_rates():
    data = {"age": range(15, 50, 5), "first marriages": [15, 59, 48, 22, 10, 4, 2]}
    as_brides, as_rates = (x.table for x in followed(ct.nuptiality, data))
    assert as_brides["C"].isna().all()
    assert as_rates["C"].item() == pytest.approx(0.804, abs=5e-4)


def test_a_cohort_in_five_year_groups():
    (found,) = ct.nuptiality(INPUTS / "cohort-in-groups.csv").table.itertuples()
    assert (found.method, found.C) == ("multinomial", pytest.approx(0.896, abs=5e-4))
