"""The P/F methods and `parities` on error-free censuses."""

import argparse
import warnings

import pandas as pd

import coale_trussell as ct
from coale_trussell.estimate import measured_errors

from .timing import report, report_quoted

TARGETS = {"brass": 1.3, "gompertz": 2}  # per cent, between two censuses
LEFT_OUT = 0.2  # of recent births


def _errors(table: pd.DataFrame, year: str, truth: pd.Series) -> pd.Series:
    """Return the error of each estimate for which there is a truth, in per cent."""
    return (
        100 * (table.set_index(["country", year])["tfr"].reindex(truth.index) / truth - 1)
    ).dropna()


def _report_unwarned(table: pd.DataFrame, errors: pd.Series, limit: int) -> None:
    warned = table.set_index(["country", "year"])["warning"].reindex(errors.index) != ""
    large = errors.abs() > limit
    name = f"  of {large.sum()} errors above {limit}%, with no warning"
    report(name, "{}", (large & ~warned).sum())


def run(args: argparse.Namespace) -> None:
    if not (args.censuses and args.censuses_truth):
        return
    warnings.simplefilter("ignore", UserWarning)
    censuses = pd.read_csv(args.censuses)
    truth = pd.read_csv(args.censuses_truth, index_col=["country", "year"]).query("tfr >= 4")
    incomplete = censuses.assign(asfr=censuses["asfr"] * (1 - LEFT_OUT))
    for method, most in TARGETS.items():
        table = ct.pf(censuses, method).table
        errors = _errors(table, "year", truth["tfr"])
        quoted = measured_errors.PF_BIAS_OF_ONE_CENSUS[method]
        report_quoted(f"{method}, one census: bias of {len(errors)}", errors.mean(), quoted)
        _report_unwarned(table, errors, 10)
        for name, data in (
            ("complete", censuses),
            (f"{LEFT_OUT:.0%} of births left out", incomplete),
        ):
            between = ct.pf(data, method, censuses="year").table
            errors = _errors(between, "to_year", truth["tfr_of_decade"])
            report(f"  {len(errors)} pairs, {name}", "{:.2f} %", errors.abs().mean(), most=most)
        alone = _errors(table, "year", truth["tfr"].loc[errors.index])
        report("  the later census of each pair alone", "{:.2f} %", alone.abs().mean())
    for ages in ("15-34", "20-34"):
        table = ct.pf(censuses, "gompertz", age_range=ages, censuses="year").table
        errors = _errors(table, "to_year", truth["tfr_of_decade"])
        report(f"gompertz, pairs, on ages {ages}", "{:.2f} %", errors.abs().mean())
        errors = _errors(ct.pf(censuses, "gompertz", age_range=ages).table, "year", truth["tfr"])
        report(f"gompertz, one census, on ages {ages}", "{:.1f} %", errors.abs().mean())
    table = ct.parities_many(censuses, m=0.2)
    errors = _errors(table, "year", truth["tfr"])
    report_quoted(
        f"parities, m = 0.2: bias of {len(errors)}", errors.mean(), measured_errors.PARITIES_BIAS
    )
    report("  median error", "{:.1f} %", errors.median())
    report("  within 5%", "{}", (errors.abs() <= 5).sum())
    _report_unwarned(table, errors, 25)
    low = pd.read_csv(args.censuses_truth, index_col=["country", "year"]).query("tfr < 4")
    errors = _errors(table, "year", low["tfr"])
    report(
        f"parities, where it is under 4: bias of {len(errors)} of {len(low)}",
        "{:.1f} %",
        errors.mean(),
    )
    report("  median error", "{:.1f} %", errors.median())
    report("  within 5%", "{}", (errors.abs() <= 5).sum())
    _report_unwarned(table, errors, 25)
