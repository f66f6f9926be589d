"""Whole jobs, against the same jobs in the first release."""

import argparse
import io
import os
import subprocess
import sys
import tempfile
import zipfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import coale_trussell as ct
from coale_trussell.reading.meaning.fertility import read_fertility

from .kernels import parameters, write_cards
from .timing import COMMAND, medians, process, report

RELEASE = "67d84e2"
TOP = Path(__file__).parents[2]
# Times one call, after a first small one, and keeps the sums of squares if there are any.
_CALL = """
import sys, time, warnings, numpy as np, coale_trussell as ct
warnings.simplefilter("ignore")
call, data = eval("lambda x: " + sys.argv[1]), np.load(sys.argv[2])
call(data[:2])
start = time.perf_counter()
result = call(data)
print(time.perf_counter() - start)
np.save(sys.argv[3], getattr(result, "table", {}).get("sum_of_squares", 0))
"""


def _sides(folder: Path) -> dict[str, dict[str, str]]:
    """The environment that runs each version."""
    archive = subprocess.run(
        ["git", "archive", "--format=zip", RELEASE], cwd=TOP, capture_output=True, check=True
    )
    zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(folder / "release")
    return {"release": {"PYTHONPATH": str(folder / "release/src")}, "today": {}}


def _ratio(name: str, seconds: dict[str, float], least: float) -> None:
    detail = f"{seconds['today']:.2f} s to {seconds['release']:.2f} s, {{:.1f}} times"
    report(name, detail, seconds["release"] / seconds["today"], least)


def _calls(args: argparse.Namespace, folder: Path, sides: dict[str, dict[str, str]]) -> None:
    def timed(name: str, call: str, data: np.ndarray, least: float) -> None:
        np.save(folder / "data.npy", data)
        times: dict[str, list[float]] = {side: [] for side in sides}
        for side in [*sides] * args.repeats:
            command = [sys.executable, "-c", _CALL, call, folder / "data.npy", folder / side]
            times[side].append(
                float(subprocess.check_output(command, env=os.environ | sides[side]))
            )
        _ratio(name, {side: float(np.median(each)) for side, each in times.items()}, least)

    single = read_fertility(args.hfd, {}).parts[0].values
    timed(f"fit, {len(single):,} HFD schedules", "ct.fit(x, ages=range(12, 56))", single, 5)
    excess = 100 * (np.load(folder / "today.npy") / np.load(folder / "release.npy") - 1)
    report("  worst excess in the sum of squares", "{:.1e} %", excess.max(), most=0.1)
    timed("compare, the same", "ct.compare(x, ages=range(12, 56))", single, 3)
    groups = single[:, 3:38].reshape(-1, 7, 5).mean(axis=2)
    timed("graduate, the same in groups", "ct.graduate(x, ages=range(15, 50, 5))", groups, 3)
    m = parameters(10_000)[2, :, None] / 2
    births = np.random.default_rng(0).poisson(2000 * ct.marital_fertility(range(20, 50, 5), 1, m))
    call = "ct.marital(x, ages=range(20, 50, 5), exposure=2000)"
    timed("marital, 10,000 Poisson fits", call, births, 3)
    timed("rates, a million sets", "ct.rates(*x.T)", parameters(10**6).T, 1)


def run(args: argparse.Namespace) -> None:
    if not (args.hfd and (TOP / ".git").exists()):
        print("Not measured without --hfd and the git history.")
        return
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        sides = _sides(folder)
        _calls(args, folder, sides)
        many = folder / "many.csv"
        groups = ct.rates(*parameters(10_000 // args.shrink))[:, 3:].reshape(-1, 7, 5).mean(axis=2)
        pd.DataFrame(3 * groups, columns=range(15, 50, 5)).to_csv(many, float_format="%.5f")
        as_csv = "--format", "csv"
        for name, today, release, least in (
            (
                "lookup on the HFD file, to `fit` on it",
                ("lookup", args.hfd, *as_csv),
                ("fit", args.hfd, *as_csv),
                1,
            ),
            (f"compare FILE, {len(groups):,} populations", ("compare", many, *as_csv), None, 3),
            ("graduate FILE, the same", ("graduate", many, *as_csv), None, 3),
            ("cards, 100,000", ("cards", write_cards(folder / "cards", 100_000)), None, 1),
            ("verify", ("verify",), None, 1),
            ("--help", ("--help",), None, 1),
        ):
            jobs = {
                side: partial(process, [*COMMAND, *words], **sides[side])
                for side, words in (("today", today), ("release", release or today))
            }
            medians(jobs, 1)  # to compile
            _ratio(name, medians(jobs, args.repeats), least)
