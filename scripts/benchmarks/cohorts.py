"""Completing cohorts, on those of the HFD that were seen from age 15 to 45 at least."""

import argparse
import itertools
import warnings

import numpy as np
import pandas as pd

import coale_trussell as ct
from coale_trussell.curves.relational_gompertz import BOOTH
from coale_trussell.estimate import measured_errors
from coale_trussell.estimate.fertility import cohorts, completion
from coale_trussell.reading.subjects.cohorts import read_cohorts
from coale_trussell.reading.subjects.fertility import read_fertility

from .timing import report, report_quoted

TARGETS = {30: 3.5, 35: 0.9, 40: 0.15}


def _projections(cumulated: np.ndarray, last: int, step: int) -> pd.DataFrame:
    """Project the cohorts from every so many years up to an age, and withhold nothing."""
    ages = np.arange(15, last + 1, step)
    (seen,) = read_cohorts(cumulated[:, ages - 13], "cumulative", {"ages": ages}).parts
    completed = cohorts.project(seen, BOOTH, pin=False).column("completed")
    projected = 1 - seen.values[:, -1] / completed
    return pd.DataFrame({"projected": projected, "absurd": completed > 2 * cumulated[:, -1]})


def _withholding(cumulated: np.ndarray, countries: np.ndarray) -> None:
    """Choose the limit without each country in turn, and try it on that country.

    The limit is the highest multiple of 5% under which no total is over twice the truth.
    """
    trials = {cut: _projections(cumulated, *cut) for cut in ((25, 1), (30, 1), (30, 5))}

    def limit_from(chosen: np.ndarray) -> float:
        lowest = min(x["projected"][chosen & x["absurd"]].min() for x in trials.values())
        return np.floor(20 * lowest) / 20

    everyone = np.ones(len(countries), bool)
    in_use = f"{{:.0%}}; in use: {cohorts.MOST_PROJECTED:.0%}"
    report("the limit on the share projected", in_use, limit_from(everyone))
    limits = np.array([limit_from(countries != country) for country in countries])
    report("  without each country", f"{limits.min():.0%} to {{:.0%}}", limits.max())
    for (last, step), trial in trials.items():
        name = f"to age {last} by {step}: absurd, with no limit"
        report(name, "{:.1f} %", 100 * trial["absurd"].mean())
        for how, limit in (("country left out", limits), ("in use", cohorts.MOST_PROJECTED)):
            answered = trial["projected"] <= limit
            least = 50 if last == 30 else None
            report(f"  {how}: answered", "{:.0f} %", 100 * answered.mean(), least)
            absurd = 100 * trial["absurd"][answered].mean()
            report(f"  {how}: absurd among those", "{:.2f} %", absurd, most=1)


def _booth(cumulated: np.ndarray) -> None:
    """Measure the errors of the totals that method gompertz gives."""
    trials = []
    for last in (30, 35, 40):
        ages = np.arange(15, last + 1, 5)
        table = ct.cohort(cumulated[:, ages - 13], ages=ages).table
        error = 100 * np.abs(table["completed"] / cumulated[:, -1] - 1)
        projected = 1 - cumulated[:, last - 13] / table["completed"]
        trials.append(table.assign(error=error, projected=projected))
        report(f"gompertz, to age {last}", "{:.1f} %", error.mean())
    report("  completed below the children borne", "{}", (projected < 0).sum())
    table = pd.concat(trials)
    quoted = measured_errors.COHORT_ERROR_BY_SHARE_PROJECTED
    for low, high in itertools.pairwise([*quoted, cohorts.MOST_PROJECTED]):
        errors = table["error"][table["projected"].between(low, high)]
        name = f"  {len(errors)} with {low:.0%} to {high:.0%} projected"
        report_quoted(name, errors.mean(), quoted[low])
    far = table["error"][table["warning"].str.contains("far from")]
    name = f"  {len(far)} far from the standard"
    report_quoted(name, far.mean(), measured_errors.COHORT_ERROR_FAR_FROM_STANDARD)
    quiet = table["error"][table["warning"] == ""]
    report(
        f"  {len(quiet)} with no warning", f"{quiet.mean():.1f} %, at most {{:.1f}} %", quiet.max()
    )


def run(args: argparse.Namespace) -> None:
    warnings.simplefilter("ignore", ct.ModelWarning)
    if not args.hfd:
        return
    (whole,) = read_fertility(args.hfd, {}).parts
    true, countries, errors = [], [], {}
    for country, ids in whole.ids.groupby("Code"):
        period, first = whole.values[ids.index], int(ids["Year"].iloc[0])
        full = completion.complete(period, first, whole.start, "freeze")
        for n in np.flatnonzero(full.seen[:, 45 - whole.start[0]]):
            true.append(full.rates[n])
            countries.append(country)
            for method, age in itertools.product(("freeze", "trend"), (20, 25, 30, 35, 40)):
                known = period[: full.cohort[n] + age - first + 1]
                rates = completion.complete(known, first, whole.start, method).rates[n]
                errors.setdefault((method, age), []).append(abs(rates.sum() / true[-1].sum() - 1))
    print(f"{len(true)} cohorts; mean absolute error in completed fertility")
    for (method, age), each in errors.items():
        most = TARGETS.get(age) if method == "trend" else None
        report(f"{method}, to age {age}", "{:.2f} %", 100 * np.mean(each), most=most)
        if quoted := measured_errors.COMPLETION_ERROR_BY_LAST_AGE[method].get(age):
            report_quoted("  as quoted", 100 * np.mean(each), quoted)
    cumulated = np.cumsum(true, axis=1)
    _booth(cumulated)
    _withholding(cumulated, np.array(countries))
