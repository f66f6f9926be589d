"""The simulation's speed, and the P/F ratio where the truth is known."""

import argparse
import warnings

import numpy as np
import pandas as pd

import coale_trussell as ct
from coale_trussell.estimate import measured_errors

from .timing import COMMAND, medians, process, report, report_quoted, time_and_megabytes

AGES = np.arange(12, 50)


def _censuses(path: object) -> pd.DataFrame:
    """For each year that the HFD can follow every cohort to: true parities and true rates."""
    rates = ct.read(path).astype({"age": int}).pivot(index=["Code", "Year"], columns="age")["rate"]
    frames = []
    for code, own in rates[AGES].groupby("Code"):
        period, years = own.to_numpy(), own.index.get_level_values("Year")
        for last in range(AGES.size, len(period)):
            # At mid-year, women of each age have lived half of it, and all the ages before.
            lived = [np.diagonal(period, -(last - i))[: i + 1] for i in range(AGES.size)]
            parity = np.array([x.sum() - x[-1] / 2 for x in lived])
            columns = {"age": AGES, "parity": parity, "rate": period[last]}
            frames.append(pd.DataFrame({"Code": code, "Year": years[last], **columns}))
    return pd.concat(frames)


def run(args: argparse.Namespace) -> None:
    women = 1_000_000 // args.shrink
    process([*COMMAND, "simulate"])
    seconds = medians({"simulate": lambda: ct.simulate(women=women)}, args.repeats)["simulate"]
    report(f"simulate, {women:,} women, in process", "{:.2f} s", seconds, most=2)
    for size in (women, 20 * women):
        took, peak = time_and_megabytes([*COMMAND, "simulate", "--women", size])
        report(f"simulate, {size:,} women, once", f"{took:.1f} s, {{:.0f}} MB", peak)
    if not args.hfd:
        return
    warnings.simplefilter("ignore")
    censuses = _censuses(args.hfd)
    for method in ("brass", "gompertz"):
        table = ct.pf(censuses, method, mother_age="birth").table
        error, falling = 100 * (table["K"] - 1).abs(), table["warning"].str.contains("falling")
        print(f"pf {method}, {len(table)} HFD years whose true K is 1")
        quoted = measured_errors.PF_ERROR_AT_LOW_FERTILITY[method]
        report_quoted("  mean error of tfr", error.mean(), quoted)
        report(
            f"  mean K of {falling.sum()} said to be falling", "{:.2f}", table["K"][falling].mean()
        )
        report("  with no warning", "{}", (table["warning"] == "").sum())
