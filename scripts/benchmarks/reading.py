"""Reading: a large file against a process that only parses it, and files with many columns."""

import argparse
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import coale_trussell as ct

from .kernels import parameters
from .timing import COMMAND, report, report_against, time_and_megabytes

YEARS, AGES = np.arange(1950, 2050), np.arange(15, 50)
BYTES_A_PLACE = 346_000


def write_like_the_un(path: Path, places: int) -> None:
    """Made-up figures under the headings of World Population Prospects' single-year file."""
    count = places * YEARS.size
    shares = ct.rates(*parameters(count))[:, 3:].ravel()
    level = np.random.default_rng(0).uniform(1, 7, count).repeat(AGES.size)
    place = np.arange(places).repeat(YEARS.size * AGES.size)
    year, age = np.tile(YEARS.repeat(AGES.size), places), np.tile(AGES, count)
    frame = pd.DataFrame({"SortOrder": place + 1, "LocID": place + 100, "Notes": ""})
    frame["ISO3_code"] = frame["ISO2_code"] = [f"C{i}" for i in place]
    frame = frame.assign(
        SDMX_code=place + 100, LocTypeID=4, LocTypeName="Country/Area", ParentID=910
    )
    frame["Location"] = [f"Côte {i}" for i in place]
    frame = frame.assign(VarID=2, Variant="Medium", Time=year, MidPeriod=year + 0.5, AgeGrp=age)
    frame = frame.assign(AgeGrpStart=age, AgeGrpSpan=1, ASFR=1000 * level * shares)
    frame = frame.assign(PASFR=100 * shares, Births=level**4 * shares)
    frame.round(3).to_csv(path, index=False)


def seconds_for_columns(path: Path, count: int) -> float:
    """Read a file that has one column for each population."""
    rates = ct.rates(*parameters(count))[:, 3:].T * 3
    columns = [f"Place {i}" for i in range(count)]
    pd.DataFrame(rates, pd.Index(AGES, name="age"), columns).round(5).to_csv(path)
    return time_and_megabytes([*COMMAND, "read", path, "--format", "csv"])[0]


def run(args: argparse.Namespace) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for megabytes in (15, 150 // args.shrink):
            path = Path(folder, "rates.csv")
            write_like_the_un(path, round(megabytes * 1e6 / BYTES_A_PLACE))
            parse = [sys.executable, "-c", "import pandas, sys; pandas.read_csv(sys.argv[1])", path]
            read = [*COMMAND, "read", path, "--select", "Côte 7", "--format", "csv"]
            name = f"read --select to read_csv, {path.stat().st_size / 1e6:.0f} MB"
            report_against(name, read, parse, args.repeats, most=2)
        few, many = (seconds_for_columns(path, count) for count in (800, 8000))
        detail = f"{many:.1f} s to {few:.1f} s, {{:.1f}} times"
        report("read, 8,000 columns to 800", detail, many / few, most=10)
