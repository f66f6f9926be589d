"""The P/F methods on error-free censuses of countries whose total fertility is 4 or more."""

import argparse
import warnings

import pandas as pd

import coale_trussell as ct
from coale_trussell.estimate import measured

from .timing import report, report_quoted

TARGETS = {"brass": 1.8, "gompertz": 3.6}  # per cent, between two censuses
LEFT_OUT = 0.2  # of recent births


def _errors(table: pd.DataFrame, year: str, truth: pd.Series) -> pd.Series:
    """Return the error of each estimate for which there is a truth, in per cent."""
    return (
        100 * (table.set_index(["country", year])["tfr"].reindex(truth.index) / truth - 1)
    ).dropna()


def run(args: argparse.Namespace) -> None:
    if not (args.censuses and args.censuses_truth):
        return
    warnings.simplefilter("ignore", ct.ModelWarning)
    censuses = pd.read_csv(args.censuses)
    truth = pd.read_csv(args.censuses_truth, index_col=["country", "year"]).query("tfr >= 4")
    incomplete = censuses.assign(asfr=censuses["asfr"] * (1 - LEFT_OUT))
    for method, most in TARGETS.items():
        table = ct.pf(censuses, method).table
        errors = _errors(table, "year", truth["tfr"])
        quoted = measured.PF_BIAS_OF_ONE_CENSUS[method]
        report_quoted(f"{method}, one census: bias of {len(errors)}", errors.mean(), quoted)
        warned = table.set_index(["country", "year"])["warning"].reindex(errors.index) != ""
        large = errors.abs() > 10
        report(
            f"  of {large.sum()} errors above 10%, with no warning", "{}", (large & ~warned).sum()
        )
        for name, data in (
            ("complete", censuses),
            (f"{LEFT_OUT:.0%} of births left out", incomplete),
        ):
            between = ct.pf(data, method, censuses="year").table
            errors = _errors(between, "to_year", truth["tfr_of_decade"])
            report(f"  {len(errors)} pairs, {name}", "{:.2f} %", errors.abs().mean(), most=most)
    for ages in ("15-34", "20-34"):
        table = ct.pf(censuses, "gompertz", age_range=ages, censuses="year").table
        errors = _errors(table, "to_year", truth["tfr_of_decade"])
        report(f"gompertz, pairs, on ages {ages}", "{:.2f} %", errors.abs().mean())
