"""Every command that reads a table, on a small and a large one, with each form of output."""

import argparse
import tempfile
import warnings
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

import coale_trussell as ct

from .timing import COMMAND, EXAMPLES, medians, process

FILES = ("csv", "json", "xlsx")


class Job(NamedTuple):
    """A command with its small input. The large one repeats that for so many `places`.

    The figures in the column that is `varied` differ from place to place.
    """

    command: str
    example: str
    varied: str
    places: int
    options: Mapping[str, object] = {}


JOBS = (
    Job("schedule", "parameters.csv", "k", 7000),
    Job("lookup", "targets.csv", "r1", 5000),
    Job("parities", "made-up-censuses.csv", "parity", 1000, {"m": 0.2}),
    Job("read", "made-up-village.csv", "exposure", 5000),
    Job("fit", "made-up-rates.csv", "births per 1000 women", 5000),
    Job("compare", "made-up-rates.csv", "births per 1000 women", 300),
    Job("graduate", "made-up-rates.csv", "births per 1000 women", 2000),
    Job("standard", "model-schedules.csv", "20-24", 200),
    Job("mean-parities", "made-up-children.csv", "", 1000),
    Job("pf", "bangladesh-1974.csv", "births", 5000),
    Job("history", "bangladesh-history.csv", "births", 20),
    Job("cohort", "bangladesh-parities.csv", "parity", 2000),
    Job("marital", "made-up-births.csv", "exposure", 5000),
    Job("nuptiality", "ceylon-married.csv", "married", 2000),
    Job("stable", "egypt-1997.csv", "m", 2000, {"births": "daughters"}),
    Job("sampling", "made-up-rates.csv", "births per 1000 women", 10, {"women": 100}),
    Job("simulate", "fertility-decline.csv", "k", 10),
)
FUNCTIONS = {"schedule": "schedules", "lookup": "lookup_many", "parities": "parities_many"}


def _write_large(job: Job, places: int, path: Path) -> Path:
    small = pd.read_csv(EXAMPLES / job.example)
    large = pd.concat({f"Place {n}": small for n in range(places)}, names=["place"])
    if job.varied:
        noise = np.random.default_rng(0).uniform(0.97, 1.03, len(large))
        decimals = 0 if large[job.varied].dtype.kind == "i" else 5
        large[job.varied] = (large[job.varied] * noise).round(decimals)
    large.reset_index("place").to_csv(path, index=False)
    return path


def _seconds(job: Job, path: Path, folder: Path, repeats: int) -> dict[str, float]:
    """Time a job on one input: from Python, printed, written to each file, and plotted."""
    flags = [word for name, value in job.options.items() for word in (f"--{name}", value)]
    command = [*COMMAND, job.command, path, *flags]
    function = getattr(ct, FUNCTIONS.get(job.command, job.command.replace("-", "_")))
    runs = {
        "Python": partial(function, path, **job.options),
        "table": partial(process, command),
        **{x: partial(process, [*command, "--output", folder / f"out.{x}"]) for x in FILES},
    }
    if job.command != "read":
        runs["png"] = partial(process, [*command, "--format", "csv", "--plot", folder / "out.png"])
    runs["Python"]()  # so that its kernels are in the cache
    return medians(runs, repeats)


def run(args: argparse.Namespace) -> None:
    warnings.simplefilter("ignore", ct.ModelWarning)
    print(f"{'seconds':<30}", *(f"{x:>7}" for x in ("Python", "table", *FILES, "png")))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for job in JOBS:
            places = max(job.places // args.shrink, 2)
            large = _write_large(job, places, folder / "large.csv")
            for size, path in (("small", EXAMPLES / job.example), (f"{places:,} times", large)):
                seconds = _seconds(job, path, folder, args.repeats).values()
                print(
                    f"{job.command + ', ' + size:<30}", *(f"{x:7.2f}" for x in seconds), flush=True
                )
        fit = next(job for job in JOBS if job.command == "fit")
        large = _write_large(fit, 300 // args.shrink, folder / "large.csv")
        pdf = partial(process, [*COMMAND, "fit", large, "--plot", folder / "out.pdf"])
        took = medians({"pdf": pdf}, args.repeats)["pdf"]
        print(f"fit, with a PDF of {300 // args.shrink} populations: {took:.1f} s")
