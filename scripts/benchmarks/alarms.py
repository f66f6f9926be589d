"""How often each warning fires on official and error-free data, and on how many good estimates."""

import argparse
import re
import warnings
from collections.abc import Iterator

import pandas as pd

import coale_trussell as ct
from coale_trussell.observed.fit_error import POOR

from .timing import report

GOOD = 5  # per cent of error, in the rates or in total fertility
Trial = tuple[str, pd.Series, pd.Series]  # a command, its column of warnings, and its errors


def _of_rates(args: argparse.Namespace) -> Iterator[Trial]:
    files = {args.hfd: None, args.wpp: None, args.costa_rica: None, args.japan: "ASFR*"}
    for name, command in (("lookup", ct.lookup_many), ("fit", ct.fit)):
        results = [command(file, select=wanted) for file, wanted in files.items()]
        table = pd.concat([getattr(x, "table", x) for x in results], ignore_index=True)
        yield name, table["warning"], table["relative_error"]
    for method in ("ols", "least-squares", "ratio"):
        table = ct.marital(args.japan, method, select="ASMFR*").table
        yield f"marital, {method}", table["warning"], table["relative_error"]


def _of_censuses(args: argparse.Namespace) -> Iterator[Trial]:
    truth = pd.read_csv(args.censuses_truth, index_col=["country", "year"]).query("tfr >= 4")

    def trial(name: str, table: pd.DataFrame, year: str, true: pd.Series) -> Trial:
        table = table.set_index(["country", year]).reindex(true.index).dropna(subset="tfr")
        return name, table["warning"], 100 * (table["tfr"] / true[table.index] - 1).abs()

    for method in ("brass", "gompertz"):
        yield trial(f"pf, {method}", ct.pf(args.censuses, method).table, "year", truth["tfr"])
        between = ct.pf(args.censuses, method, censuses="year").table
        yield trial(f"pf, {method}, two censuses", between, "to_year", truth["tfr_of_decade"])
    yield trial("parities", ct.parities_many(args.censuses, m=0.2), "year", truth["tfr"])


def _kinds(warning: str) -> set[str]:
    """Tell a population's warnings apart by their first words, whatever figures they quote."""
    return {re.sub(r"-?\d+\.\d+", "x", one)[:75] for one in warning.split("; ") if one}


def run(args: argparse.Namespace) -> None:
    files = args.hfd, args.wpp, args.costa_rica, args.japan, args.censuses, args.censuses_truth
    if not all(files):
        return
    warnings.simplefilter("ignore", UserWarning)
    for file in filter(None, (args.hfd, args.wpp_rates)):
        found = ct.lookup_many(file)
        warned = found["warning"][found["relative_error"] <= GOOD] != ""
        name = f"{len(warned):,} good look-ups of {file.name}"
        report(name, "{:.1f} % have a warning", 100 * warned.mean(), most=8)
    for name, texts, errors in (*_of_rates(args), *_of_censuses(args)):
        kinds, good = texts.map(_kinds), errors <= GOOD
        print(f"{name}: {len(errors):,} estimates, of which {good.sum():,} are within {GOOD}%")
        for kind in sorted(set().union(*kinds)):
            fires = kinds.map({kind}.issubset)
            print(f"  {kind}: {fires.sum():,}, with a mean error of {errors[fires].mean():.1f}%")
            share = 100 * (fires & good).sum() / max(good.sum(), 1)
            # A warning may be usual if the estimates that get it really are poor.
            most = None if errors[fires].mean() > POOR else 50
            report("    of the good estimates", "{:.0f} %", share, most=most)
