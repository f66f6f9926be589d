"""`mean-parities` on every district of a census, against a short pandas script."""

import argparse
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import poisson

from .timing import COMMAND, report_against

AGES = np.arange(15, 50, 5)
MEAN_PARITIES = np.array([0.2, 1.4, 2.8, 4.1, 5.1, 5.8, 6.0])
CLASSES = np.arange(31)
SCRIPT = """
import sys, pandas as pd
table = pd.read_csv(sys.argv[1]).dropna()
table["children"] = table["parity"] * table["women"]
sums = table.groupby(["district", "ages"])[["children", "women"]].sum()
(sums["children"] / sums["women"]).to_csv(sys.stdout)
"""


def _write_census(path: Path, districts: int) -> Path:
    """Write a row for each district, age and number of children, and one for the not stated."""
    draw = np.random.default_rng(1989)
    shares = poisson.pmf(CLASSES, MEAN_PARITIES[:, None])
    blanks = 0.3 * shares[:, :1] + 0.02
    expected = draw.uniform(2_000, 50_000, (districts, 1, 1)) * np.hstack([shares, blanks])
    names = [f"District {number}" for number in range(districts)]
    rows = pd.MultiIndex.from_product(
        [names, AGES, [*CLASSES, "NA"]], names=["district", "ages", "parity"]
    )
    table = pd.DataFrame({"women": draw.poisson(expected).ravel()}, rows).reset_index()
    table[["district", "parity", "ages", "women"]].to_csv(path, index=False)
    return path


def run(args: argparse.Namespace) -> None:
    districts = 3000 // args.shrink
    with tempfile.TemporaryDirectory() as folder:
        path = _write_census(Path(folder, "districts.csv"), districts)
        ours = [*COMMAND, "mean-parities", path, "--format", "csv"]
        name = f"mean-parities to pandas, {districts:,} districts"
        report_against(name, ours, [sys.executable, "-c", SCRIPT, path], args.repeats, most=3)
