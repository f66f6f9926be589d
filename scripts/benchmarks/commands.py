"""The commands, as whole processes."""

import argparse
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from coale_trussell.harness.fortran import runner
from coale_trussell.paths import data_file

from .kernels import parameters, write_cards
from .timing import COMMAND, EXAMPLES, medians, process, report, time_and_megabytes

EXAMPLE = EXAMPLES / "booth-standard.csv"
TARGET = ("--mean", 27.269, "--sd", 5.672, "--r1", 0.248)


def _write_parameters(path: Path, count: int) -> Path:
    np.savetxt(path, parameters(count).T, "%.4f", ",", header="a0,k,m", comments="")
    return path


def _grids(folder: Path, shrink: int) -> None:
    for means in (20 // shrink, 200 // shrink):
        steps = "--mean", 24, 34, 10 / (means - 1), "--sd", 4, 7.5, 3.5 / 99, "--k", 0.2, 1.67, 0.03
        took, peak = time_and_megabytes([*COMMAND, "tables", "--out", folder, *steps])
        name = f"tables, {means * 100 * 50:,} triples, once"
        report(name, f"{took:.1f} s, {{:.0f}} MB", peak, most=1000)


def _lookup_against_fit(path: Path, repeats: int) -> None:
    jobs = {x: partial(process, [*COMMAND, x, path, "--format", "csv"]) for x in ("lookup", "fit")}
    jobs["fit"]()  # so that its kernels are in the cache
    seconds = medians(jobs, repeats)
    detail = f"{seconds['lookup']:.2f} s to {seconds['fit']:.2f} s, {{:.2f}} times"
    report("lookup to fit, on the HFD file", detail, seconds["lookup"] / seconds["fit"], most=1)


def against_fortran(args: argparse.Namespace) -> None:
    count = 200_000 // args.shrink
    with tempfile.TemporaryDirectory() as name:
        deck, out = write_cards(Path(name, "cards"), count), Path(name, "pages")
        table = _write_parameters(Path(name, "parameters.csv"), count)
        schedule = [*COMMAND, "schedule", table, "--format", "csv"]
        with runner.built(data_file(runner.OWN_SOURCE)) as program:
            jobs = {
                "fortran": partial(process, [program], deck, out),
                "cards": partial(process, [*COMMAND, "cards"], deck, out),
                "schedule": partial(process, schedule, None, out),
            }
            seconds = medians(jobs, args.repeats)
    for job, most in (("cards", 1), ("schedule", 0.3)):
        detail = f"{seconds[job]:.2f} s to {seconds['fortran']:.2f} s, {{:.2f}} times"
        ratio = seconds[job] / seconds["fortran"]
        report(f"{job} to FORTRAN, {count:,} rows", detail, ratio, most=most)


def run(args: argparse.Namespace) -> None:
    if args.hfd:
        _lookup_against_fit(args.hfd, args.repeats)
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

        cold = time_and_megabytes([*COMMAND, "compare", EXAMPLE], NUMBA_CACHE_DIR=str(folder / "x"))
        report("compare, which compiles most, cold, once", "{:.1f} s", cold[0], most=45)
        _grids(folder, args.shrink)

        jobs = {
            "--help": partial(process, [*COMMAND, "--help"]),
            "interpolate": partial(process, [*COMMAND, "lookup", *TARGET]),
            "nearest": partial(process, [*COMMAND, "lookup", *TARGET, "--method", "nearest"]),
        }
        seconds = medians(jobs, args.repeats)
        report("--help", "{:.2f} s", seconds["--help"], most=0.4)
        for method in ("interpolate", "nearest"):
            report(f"lookup, {method}", "{:.2f} s", seconds[method], most=1)

        for size in (200_000 // args.shrink, 2_000_000 // args.shrink):
            table = _write_parameters(folder / "parameters.csv", size)
            for command in (
                ("cards", write_cards(folder / "cards", size)),
                ("schedule", table, "--format", "csv"),
            ):
                took, peak = time_and_megabytes([*COMMAND, *command])
                report(
                    f"{command[0]} FILE, {size:,} rows, once", f"{took:.1f} s, {{:.0f}} MB", peak
                )
