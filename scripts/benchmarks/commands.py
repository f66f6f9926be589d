"""The commands, as whole processes."""

import argparse
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from coale_trussell.common import data_file
from coale_trussell.harness import fortran

from .kernels import parameters, write_cards
from .timing import COMMAND, medians, process, report, time_and_megabytes

TARGET = ("--mean", 27.269, "--sd", 5.672, "--r1", 0.248)


def run(args: argparse.Namespace) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for command in (("tables", "--out", folder), ("verify",)):
            cold = time_and_megabytes(
                [*COMMAND, *command], NUMBA_CACHE_DIR=str(folder / command[0])
            )
            process([*COMMAND, *command])
            warm = np.median(
                [time_and_megabytes([*COMMAND, *command]) for _ in range(args.repeats)], 0
            )
            report(f"{command[0]}, cold cache, once", "{:.1f} s", cold[0], most=45)
            report(f"{command[0]}, warm", "{:.1f} s", warm[0], most=5)
            report(f"{command[0]}, warm", "{:.0f} MB", warm[1], most=500)

        count = 100_000 // args.shrink
        deck, out = write_cards(folder / "cards", count), folder / "pages"
        with fortran.built(data_file(fortran.OWN_SOURCE)) as program:
            jobs = {
                "fortran": partial(process, [program], deck, out),
                "cards": partial(process, [*COMMAND, "cards"], deck, out),
                "--help": partial(process, [*COMMAND, "--help"]),
                "interpolate": partial(process, [*COMMAND, "lookup", *TARGET]),
                "nearest": partial(process, [*COMMAND, "lookup", *TARGET, "--method", "nearest"]),
            }
            seconds = medians(jobs, args.repeats)
        detail = f"{seconds['cards']:.2f} s to {seconds['fortran']:.2f} s, {{:.1f}} times"
        report(
            f"cards to FORTRAN, {count:,} cards", detail, seconds["fortran"] / seconds["cards"], 1
        )
        report("--help", "{:.2f} s", seconds["--help"], most=0.4)
        for method in ("interpolate", "nearest"):
            report(f"lookup, {method}", "{:.2f} s", seconds[method], most=1)

        for size in (count, 10 * count):
            table = folder / "parameters.csv"
            np.savetxt(table, parameters(size).T, "%.4f", ",", header="a0,k,m", comments="")
            for command in (
                ("cards", write_cards(deck, size)),
                ("schedule", table, "--format", "csv"),
            ):
                took, peak = time_and_megabytes([*COMMAND, *command])
                report(
                    f"{command[0]} FILE, {size:,} rows, once", f"{took:.1f} s, {{:.0f}} MB", peak
                )
