"""What `history` makes of error-free birth histories, built from the rates of the WPP."""

import argparse
import warnings

import numpy as np
import pandas as pd

import coale_trussell as ct
from coale_trussell.model.measures import GROUPS

from .timing import report

SURVEYS = (1990, 2000, 2010)
LOWEST_TFR = 4  # in the five years before the survey
FIRST_REGION = 900  # codes from this one are not of countries


def _births_in_a_period(single_years: pd.DataFrame) -> pd.DataFrame:
    """Return each period's births per woman, by the age group that she has reached at its end."""
    rates = single_years.reindex(columns=range(10, 50), fill_value=0).to_numpy()
    parities = (rates.cumsum(axis=1) - rates / 2).reshape(-1, len(GROUPS), 5).mean(axis=2)
    return pd.DataFrame(np.diff(parities, prepend=0), single_years.index)


def run(args: argparse.Namespace) -> None:
    if not args.wpp_rates:
        return
    warnings.simplefilter("ignore", ct.ModelWarning)
    rates = ct.graduate(args.wpp_rates).table.query(f"`Country code` < {FIRST_REGION}")
    rates["end"] = rates["Period"].str[-4:].astype(int)
    single_years = rates.pivot(index=["Country code", "end"], columns="age", values="rate")
    births, tfr = _births_in_a_period(single_years), single_years.sum(axis=1)
    surveys = [(x, year) for x, year in tfr.index[tfr >= LOWEST_TFR] if year in SURVEYS]
    cells = [
        (
            f"{code} {year}",
            age,
            f"{5 * ago}-{5 * ago + 4}",
            births.at[(code, year - 5 * ago), n - ago],
        )
        for code, year in surveys
        for n, age in enumerate(GROUPS)
        for ago in range(n + 1)
    ]
    result = ct.history(pd.DataFrame(cells, columns=["survey", "cohort", "period", "births"]))

    names = [f"{code} {year}" for code, year in surveys]
    falls = pd.DataFrame({"true": [tfr[x, year - 5] - tfr[x, year] for x, year in surveys]}, names)
    for name in ("tfr", "reported_tfr", "reported_filled"):
        totals = result.table.pivot(index="survey", columns="period", values=name)
        falls[name] = totals["5-9"] - totals["0-4"]
    residuals = result.details["residuals"].groupby("survey")[["0-4", "5-9"]].sum()
    as_if_misdated = (residuals["0-4"] < 0) & (residuals["5-9"] > 0)
    for which, some in (("", falls), (", with a fall of 0.5 or more", falls.query("true >= 0.5"))):
        print(f"{len(some)} surveys{which}; from 5-9 years before to 0-4 years before")
        for name, each in some.items():
            report(f"  mean fall: {name}", "{:.2f} children", each.mean())
        report("  a deficit at 0-4 with an excess at 5-9", "{}", as_if_misdated[some.index].sum())
