"""Each limit that the manual states is tried from both sides, and small formulas by hand."""

import warnings

import numpy as np
import pandas as pd
import pytest
from conftest import published
from limits import RATES, SINGLE, STARTS, said, table
from scipy.stats import chi2

import coale_trussell as ct


def implied_by_hand(f):
    """Manual X's F. In the last group, b multiplies the rate before it."""
    at_survey = published("pf-coefficients.csv").query("age_of_mother == 'at survey'")
    a, b, c = at_survey[["a", "b", "c"]].to_numpy().T
    return 5 * (f.cumsum() - f) + a * f + b * np.append(f[1:], f[5]) + c * 5 * f.sum()


def test_the_implied_parity_of_every_group():
    found = ct.pf(table(rate=RATES, parity=implied_by_hand(RATES))).details["ratios"]
    assert found["PF"].tolist() == pytest.approx([1] * 7, abs=1e-12)


@pytest.mark.parametrize(
    ("phrase", "quiet", "warned"),
    [
        ("P/F rises", [1, 1, 1, 1.04, 1.04, 1, 1], [1, 1, 1, 1.06, 1.06, 1, 1]),
        ("falls steeply", [1, 1.14, 1.14, 1, 1, 1, 1], [1, 1.16, 1.16, 1, 1, 1, 1]),
        ("adjustment downward", 0.96, 0.94),
        ("not children ever born", [1, 1, 1, 1, 0.27, 1, 1], [1, 1, 1, 1, 0.25, 1, 1]),
    ],
)
def test_the_limits_on_p_over_f(phrase, quiet, warned):
    parities = (implied_by_hand(RATES) * ratios for ratios in (quiet, warned))
    assert [phrase in said(ct.pf, table(rate=RATES, parity=x)) for x in parities] == [False, True]


@pytest.mark.parametrize(("children", "is_low"), [(2.55, False), (2.45, True)])
def test_fertility_is_low_under_two_and_a_half_children_at_30_to_34(children, is_low):
    rates = RATES * children / implied_by_hand(RATES)[3]
    assert ("is low" in said(ct.pf, table(rate=rates, parity=implied_by_hand(rates)))) == is_low


@pytest.mark.parametrize(
    ("alpha", "beta", "outside"),
    [
        (0.25, 1.2, ""),
        (-0.25, 0.85, ""),
        (0.35, 1, "alpha"),
        (-0.35, 1, "alpha"),
        (0, 0.75, "beta"),
        (0, 1.3, "beta"),
    ],
)
def test_the_usual_range_of_zabas_parameters(alpha, beta, outside):
    rates = ct.relational_gompertz(np.arange(10, 50), alpha, beta) * 6
    parities = (rates.cumsum() - rates / 2).reshape(8, 5).mean(axis=1)
    groups = np.append(rates[:10].sum(), rates[10:].reshape(6, 5).sum(axis=1)) / 5
    text = said(ct.pf, table(rate=groups, parity=parities[1:]), "gompertz", mother_age="birth")
    assert "".join(x for x in ("alpha", "beta") if f"{x} is outside" in text) == outside


def two_censuses(years, earlier, later):
    each = zip(years, (earlier, later), strict=True)
    return pd.concat(table(year=year, rate=RATES, parity=parity) for year, parity in each)


@pytest.mark.parametrize(("later", "is_used"), [(2003.9, False), (2004, True), (2011.1, False)])
def test_censuses_must_be_within_a_year_of_five_or_ten_years_apart(later, is_used):
    frame = two_censuses((2000, later), *[implied_by_hand(RATES)] * 2)
    assert ("is left out" not in said(ct.pf, frame, censuses="year")) == is_used


def test_a_hypothetical_cohort_with_no_children_is_refused():
    earlier = np.array([0.5, 2, 3, 4, 5, 6, 6.5])
    later = np.array([0.25, 0.25, 3, 4, 5, 6, 6.5])  # 0.25 + 0.25 - 0.5 children at 20-24
    frame = two_censuses((2000, 2005), earlier, later)
    assert "far fewer children" in said(ct.pf, frame, censuses="year")


@pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")
def test_hajnals_mean_age_needs_proportions_to_age_50_and_no_open_group():
    def hajnal(frame, **options):
        return ct.nuptiality(frame, **options).table["smam_hajnal"].item()

    to_54 = table([*STARTS, 50], never_married=[*SINGLE, 0.03])
    assert hajnal(to_54) == pytest.approx((15 + 5 * SINGLE.sum() - 50 * 0.04) / 0.96)
    open_ended = to_54.replace("50-54", "50+")
    assert hajnal(open_ended) == pytest.approx((15 + 5 * SINGLE.sum() - 50 * 0.05) / 0.95)
    assert np.isnan(hajnal(to_54[1:]))
    assert np.isnan(hajnal(table(first_marriages=-np.diff([1, *SINGLE]) / 5)))


def married(curve, starts=STARTS):
    return curve.ever_married(starts[:, None] + np.linspace(0.05, 4.95, 50)).mean(axis=1)


@pytest.mark.parametrize(("share", "is_late"), [(0.78, False), (0.72, True)])
def test_a_quarter_of_marriages_after_the_last_age_gets_a_warning(share, is_late):
    k = (35 - 15) / (ct.CoaleMcNeil(15, 1).quantile(share) - 15)
    frame = table(STARTS[:4], ever_married=married(ct.CoaleMcNeil(15, k, 0.9), STARTS[:4]))
    assert ("over a quarter" in said(ct.nuptiality, frame)) == is_late


@pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")
@pytest.mark.parametrize(("p", "is_poor"), [(0.06, False), (0.04, True)])
def test_the_test_of_fit_and_the_standard_error_of_the_sd_of_marriage(p, is_poor):
    def fitted(women):
        counts = table(ever_married=((1 - SINGLE) * women).round(), women=women)
        return ct.nuptiality(counts, sample="cross-section").table.iloc[0]

    # With the same proportions, the deviance grows in proportion to the women.
    row = fitted(round(100_000 * chi2.isf(p, 4) / fitted(100_000)["deviance"]))
    assert row["dispersion"] == pytest.approx(row["deviance"] / 4 if is_poor else 1)
    assert row["se_sd"] / row["se_k"] == pytest.approx(6.58, abs=0.01)  # Coale and McNeil's SD


def test_the_birth_rate_needs_a_life_table_to_age_80():
    def columns(last):
        starts = np.arange(0, last + 1, 5)
        rates = np.pad(RATES, (3, starts.size - 10))
        return ct.stable(table(starts, ASFR=rates, L=4.9 - starts / 25)).table.columns

    assert ["birth_rate" in columns(last) for last in (75, 80)] == [False, True]


def test_lotkas_equation_needs_births_in_three_groups():
    frame = table(ASFR=[0, 0.2, 0.2, 0, 0, 0, 0], L=4.9)
    assert "fewer than three" in said(ct.stable, frame)


@pytest.mark.parametrize(("alpha", "is_far"), [(-0.55, False), (-0.65, True)])
def test_a_cohort_far_from_the_standard(alpha, is_far):
    so_far = 5 * ct.relational_gompertz(np.arange(10, 35), alpha, 1).cumsum()
    frame = pd.DataFrame({"age": [20, 25, 30, 35], "cumulative": so_far[9::5]})
    assert ("far from the standard" in said(ct.cohort, frame)) == is_far


@pytest.mark.parametrize(("last", "against"), [(45, "full fit"), (50, "observed")])
@pytest.mark.filterwarnings("ignore:.*below the children already borne:coale_trussell.ModelWarning")
def test_only_a_finished_cohort_is_its_own_truth(last, against):
    frame = pd.DataFrame({"age": STARTS + 5, "cumulative": 5 * RATES.cumsum()})
    found = ct.cohort(frame[frame["age"] <= last], back_test=True).details["back_test"]
    assert set(found["against"]) == {against}


@pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")
def test_a_falling_trend_stops_at_zero():
    shape = pd.Series(np.repeat(RATES, 5), pd.Index(range(15, 50), name="age"))
    frame = pd.DataFrame({2000 + n: shape * (1 - n / 5) for n in range(5)})
    rates = ct.cohort(frame, method="trend").details["rates"].query("cohort == 1988")
    # It is 16 in 2004 and 2005, when rates are a fifth of the first year's, and then nothing.
    assert rates["rate"].tolist()[1:] == pytest.approx([0.1 * 0.2 / 2] + [0] * 33)


@pytest.mark.parametrize(("last", "is_short"), [(39, False), (36, True)])
def test_a_tenth_of_fertility_beyond_the_data_gets_a_warning(last, is_short):
    rates = ct.schedule(13.5, 0.5, 0.6, "extended", tfr=5).to_pandas()
    rates = pd.Series(np.ravel(rates)[-40:], pd.Index(range(10, 50), name="age"))
    assert (rates.loc[last + 1 :].sum() / 5 > 0.1) == is_short
    assert ("outside the observed ages" in said(ct.fit, rates.loc[:last])) == is_short


@pytest.mark.parametrize(("women", "are_few"), [(280, False), (270, True)])
def test_the_fit_is_by_likelihood_under_300_births(women, are_few):
    frame = table(births=RATES * women, women=women)  # 305 and 294 births
    assert ("fewer than 300" in said(ct.fit, frame, method="least-squares")) == are_few
    with warnings.catch_warnings(action="ignore"):
        assert (ct.fit(frame).table["method"].item() == "poisson") == are_few


def test_sheppards_correction_follows_the_width_of_the_groups():
    ages = np.arange(15, 50)
    found = ct.summarize(np.repeat(RATES, 5), ages=ages)["sd"].item()
    variance = np.cov(ages + 0.5, aweights=np.repeat(RATES, 5), ddof=0)
    assert found == pytest.approx(np.sqrt(variance - 1 / 12))


@pytest.mark.parametrize(("error", "is_poor"), [(9.5, False), (10.5, True)])
def test_a_fit_is_poor_above_ten_per_cent(error, is_poor):
    """Equal and opposite departures from natural fertility leave M and m of method ratio alone."""
    natural = ct.marital_fertility(STARTS[1:], standard="coale-trussell")
    v = np.log(ct.marital_fertility(STARTS[1:], m=1, standard="coale-trussell") / natural)
    each = (natural * np.exp(x * v * [0, 1, -1, 0, 0, 0]) for x in np.linspace(0, 1, 2000))
    rates = next(x for x in each if 100 * np.abs(x - natural).sum() / x.sum() > error)
    assert ("is poor" in said(ct.marital, table(STARTS[1:], ASMFR=rates), "ratio")) == is_poor


def test_chance_excuses_a_poor_fit_to_few_births():
    births = np.array([6, 9, 16, 8, 10, 2, 1])
    few, many = (table(births=births * n, women=50 * n) for n in (1, 1000))
    assert ["is poor" in said(ct.fit, x) for x in (few, many)] == [False, True]


def test_the_relative_error_weights_each_group_by_its_width():
    rates, width = np.array([0.03, 0.17, *RATES[1:]]), np.array([3, 2, 5, 5, 5, 5, 5, 5])
    result = ct.fit(pd.DataFrame({"age": ["15-17", "18-19", *table()["age"][1:]], "rate": rates}))
    misplaced = np.abs(result.details["fitted"]["fitted"] - rates) @ width
    assert result.table["relative_error"].item() == pytest.approx(100 * misplaced / (rates @ width))


@pytest.mark.filterwarnings("ignore::coale_trussell.ModelWarning")
def test_the_test_of_a_marital_fit_and_the_floor_of_its_dispersion():
    def fitted(women, **options):
        rates = np.array([0.45, 0.39, 0.28, 0.21, 0.08, 0.012])
        return ct.marital(table(STARTS[1:], births=rates * women, wives=women), **options).table

    # With the same rates, the deviance grows in proportion to the women.
    women = {p: 1000 * chi2.isf(p, 4) / fitted(1000)["deviance"].item() for p in (0.9, 0.06, 0.04)}
    assert [fitted(women[p])["dispersion"].item() > 1 for p in (0.06, 0.04)] == [False, True]
    assert fitted(women[0.9], overdispersion=True)["dispersion"].item() == 1
