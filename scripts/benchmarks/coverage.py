"""Bias, and how often 95% limits hold the truth, on counts drawn from a true model."""

import argparse
import warnings

import numpy as np
import pandas as pd

import coale_trussell as ct
from coale_trussell.curves import MODELS

from .timing import report

AGES = range(15, 50)
# Schmertmann's El Salvador, and a later and lower schedule.
SCHEDULES = {
    "early": 3.29 * ct.rates(12.3, 0.52, 0.81, "extended")[5:],
    "late": 1.6 * ct.rates(17, 1.2, 1.8, "extended")[5:],
}
SAMPLES = 500


def _covered(table: pd.DataFrame, name: str, truth: float) -> float:
    return 100 * ((table[f"{name}_low"] <= truth) & (truth <= table[f"{name}_high"])).mean()


def _fertility(samples: int, models: tuple[str, ...] = MODELS) -> None:
    """The truth is each model's own fit to a schedule."""
    print("fit --method poisson: bias in tfr; coverage of tfr, mean age and the worst parameter")
    for model in models:
        for name, rates in SCHEDULES.items():
            true = ct.fit(rates * 1e6, model, method="poisson", ages=AGES, exposure=1e6)
            truth, rates = true.table.loc[0], true.details["fitted"]["fitted"].to_numpy()
            names = [x[:-4] for x in truth.index if x.endswith("_low")]
            for women in (350, 3500):
                births = np.random.default_rng(women).poisson(rates * women / 35, (samples, 35))
                table = ct.fit(
                    births, model, method="poisson", ages=AGES, exposure=women / 35
                ).table
                bias = 100 * (table["tfr"].mean() / truth["tfr"] - 1)
                level, age, *others = (_covered(table, x, truth[x]) for x in names)
                met = abs(bias) <= 2.5 and min(level, age) >= 92 and min(others) >= 88
                figures = f"{bias:+5.1f} %  {level:.0f} {age:.0f} {min(others):.0f} %"
                print(f"  {model:<20}{name:<6}{women:>5}  {figures}  {'met' if met else 'MISSED'}")


def _marriage(samples: int) -> None:
    random, truth = np.random.default_rng(0), {"a0": 14, "k": 0.7, "C": 0.9}
    curve = ct.CoaleMcNeil(*truth.values())
    for width in (5, 1):
        ages = np.arange(15, 50, width)
        shares = curve.ever_married(ages[:, None] + np.linspace(0, width, 201)[1::2]).mean(axis=1)
        married = random.binomial(200, shares, (samples, ages.size))
        table = ct.nuptiality(married, kind="ever-married", ages=ages, exposure=200).table
        alarms = 100 * table["warning"].str.contains("fall with age").mean()
        report(f"nuptiality, width {width}: false alarms of a fall", "{:.1f} %", alarms, most=6)
        for kind, chances, years in (
            ("ever-married", np.diff(shares, prepend=0), 1),
            ("first-marriages", curve.ever_married(ages + width) - curve.ever_married(ages), width),
        ):
            counts = random.multinomial(1000, [*chances, 1 - chances.sum()], samples)[:, :-1]
            counts = counts.cumsum(axis=1) if kind == "ever-married" else counts
            options = {"kind": kind, "sample": "cohort", "ages": ages, "exposure": 1000 * years}
            table = ct.nuptiality(counts, **options).table
            held = [(abs(table[x] - y) <= 1.96 * table[f"se_{x}"]).mean() for x, y in truth.items()]
            ratio = table["se_C"].mean() / table["C"].std()
            detail = f"{{:.0f}} %; se of C {ratio:.2f} of its SD"
            report(f"  a cohort's {kind}: least coverage", detail, 100 * min(held), 90)


def run(args: argparse.Namespace) -> None:
    warnings.simplefilter("ignore", ct.ModelWarning)
    _marriage(SAMPLES // args.shrink)
    for method in ("ols", "least-squares") if args.japan else ():
        rows = ct.marital(args.japan, method, age_range="20-49").details["fitted"]
        sums = rows.assign(gap=abs(rows["fitted"] - rows["observed"])).groupby("column").sum()
        error = 100 * (sums["gap"] / sums["observed"]).mean()
        report(f"marital, {method}, Japan at 20-49", "{:.1f} %", error)
    _fertility(SAMPLES // args.shrink)
