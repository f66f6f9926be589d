"""Completing cohorts, on those of the HFD that were seen from age 15 to 45 at least."""

import argparse
import itertools
import warnings

import numpy as np
import pandas as pd

import coale_trussell as ct
from coale_trussell.estimate import measured
from coale_trussell.estimate.fertility import completion
from coale_trussell.reading.meaning.fertility import read_fertility

from .timing import report, report_quoted

TARGETS = {30: 3.5, 35: 0.9, 40: 0.15}


def _booth(rates: np.ndarray) -> None:
    """Measure the errors of method gompertz."""
    cumulated, trials = rates.cumsum(axis=1), []
    for last in (30, 35, 40):
        ages = np.arange(15, last + 1, 5)
        table = ct.cohort(cumulated[:, ages - 13], ages=ages).table
        error = 100 * np.abs(table["completed"] / cumulated[:, -1] - 1)
        projected = 1 - cumulated[:, last - 13] / table["completed"]
        trials.append(table.assign(error=error, projected=projected))
        report(f"gompertz, to age {last}", "{:.1f} %", error.mean())
    report("  completed below the children borne", "{}", (projected < 0).sum())
    table = pd.concat(trials)
    quoted = measured.COHORT_ERROR_BY_SHARE_PROJECTED
    for low, high in itertools.pairwise([*quoted, 1]):
        errors = table["error"][table["projected"].between(low, high)]
        name = f"  {len(errors)} with {low:.0%} to {high:.0%} projected"
        report_quoted(name, errors.mean(), quoted[low])
    far = table["error"][table["warning"].str.contains("far from")]
    name = f"  {len(far)} far from the standard"
    report_quoted(name, far.mean(), measured.COHORT_ERROR_FAR_FROM_STANDARD)
    quiet = table["error"][table["warning"] == ""]
    report(
        f"  {len(quiet)} with no warning", f"{quiet.mean():.1f} %, at most {{:.1f}} %", quiet.max()
    )


def run(args: argparse.Namespace) -> None:
    warnings.simplefilter("ignore", ct.ModelWarning)
    if not args.hfd:
        return
    (whole,) = read_fertility(args.hfd, {}).parts
    true, errors = [], {}
    for _, ids in whole.ids.groupby("Code"):
        period, first = whole.values[ids.index], int(ids["Year"].iloc[0])
        full = completion.complete(period, first, whole.start, "freeze")
        for n in np.flatnonzero(full.seen[:, 45 - whole.start[0]]):
            true.append(full.rates[n])
            for method, age in itertools.product(("freeze", "trend"), (20, 25, 30, 35, 40)):
                known = period[: full.cohort[n] + age - first + 1]
                rates = completion.complete(known, first, whole.start, method).rates[n]
                errors.setdefault((method, age), []).append(abs(rates.sum() / true[-1].sum() - 1))
    print(f"{len(true)} cohorts; mean absolute error in completed fertility")
    for (method, age), each in errors.items():
        most = TARGETS.get(age) if method == "trend" else None
        report(f"{method}, to age {age}", "{:.2f} %", 100 * np.mean(each), most=most)
        if quoted := measured.COMPLETION_ERROR_BY_LAST_AGE[method].get(age):
            report_quoted("  as quoted", 100 * np.mean(each), quoted)
    _booth(np.array(true))
