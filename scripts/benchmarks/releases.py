"""Whole jobs against the same jobs in earlier releases, which are taken from git."""

import argparse
import io
import subprocess
import tarfile
import tempfile
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from .kernels import parameters
from .timing import COMMAND, medians, process, report

TOP = Path(__file__).parents[2]
COMMITS = {"1.0.0": "f0ef175", "1.1.0": "f58d463"}
SEVEN_ROWS = TOP / "docs/examples/made-up-village.csv"


def _unpack(release: str, folder: Path) -> bool:
    command = ["git", "archive", COMMITS[release], "src", "legacy", "tables"]
    done = subprocess.run(command, cwd=TOP, capture_output=True, check=False)
    if not done.returncode:
        with tarfile.open(fileobj=io.BytesIO(done.stdout)) as archive:
            archive.extractall(folder / release, filter="data")
    return not done.returncode


def _write_targets(path: Path, count: int) -> Path:
    """An eighth of them need adjacent cells, a quarter distant rows, and the rest `adjust`."""
    targets = np.random.default_rng(0).uniform([25, 4.5, 0.05], [33, 7, 0.6], (count, 3))
    np.savetxt(path, targets, "%.4f", ",", header="mean,sd,r1", comments="")
    return path


def _write_named_rows(path: Path, count: int) -> Path:
    """One row in a thousand has a blank, and so is reported and left out."""
    table = pd.DataFrame(parameters(count).T.round(4), columns=["a0", "k", "m"])
    table.insert(0, "name", [f"Place {i}" for i in range(count)])
    table.loc[::1000, "k"] = np.nan
    table.to_csv(path, index=False)
    return path


def run(args: argparse.Namespace) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder, count = Path(name), 20_000 // args.shrink
        if not all(_unpack(release, folder) for release in COMMITS):
            print("Without the history of the checkout, the earlier releases are not timed.")
            return

        def compare(
            job: str, words: Sequence[object], release: str, most: float, status: int = 0
        ) -> None:
            sources = {"now": TOP / "src", release: folder / release / "src"}
            command = [*COMMAND, *words, "--format", "csv"]
            jobs = {
                x: partial(process, command, status=status, PYTHONPATH=str(source))
                for x, source in sources.items()
            }
            if words[0] != "lookup":
                medians(jobs, 1)  # so that the kernels of both are in their caches
            seconds = medians(jobs, args.repeats)
            detail = f"{seconds['now']:.2f} s to {seconds[release]:.2f} s, {{:.2f}} times"
            report(f"{job}, to {release}", detail, seconds["now"] / seconds[release], most=most)

        compare("read, seven rows", ["read", SEVEN_ROWS], "1.1.0", 0.7)
        compare("fit, seven rows", ["fit", SEVEN_ROWS], "1.1.0", 0.85)
        named = _write_named_rows(folder / "named.csv", count)
        compare(f"schedule, {count:,} named rows", ["schedule", named], "1.0.0", 1, status=1)
        targets = _write_targets(folder / "targets.csv", count)
        compare(f"lookup, {count:,} targets", ["lookup", targets], "1.1.0", 0.25)
