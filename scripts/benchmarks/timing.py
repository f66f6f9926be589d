"""Timing, and one line of the report."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

import numpy as np

COMMAND = (sys.executable, "-m", "coale_trussell")
EXAMPLES = Path(__file__).parents[2] / "docs/examples"
# A child's peak memory starts from its parent's, so a small parent stands in between.
_LAUNCHER = """
import resource, subprocess, sys
status = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL).returncode
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
sys.exit(status)
"""


def medians(jobs: Mapping[str, Callable[[], object]], repeats: int) -> dict[str, float]:
    """Seconds for each job. They take turns, so a slow spell of the machine falls on all."""
    times: dict[str, list[float]] = {name: [] for name in jobs}
    for _ in range(repeats):
        for name, job in jobs.items():
            start = time.perf_counter()
            job()
            times[name].append(time.perf_counter() - start)
    return {name: statistics.median(each) for name, each in times.items()}


def process(
    command: Sequence[object],
    deck: Path | None = None,
    out: Path | None = None,
    status: int = 0,
    **environment: str,
) -> None:
    with open(deck or os.devnull) as stdin, open(out or os.devnull, "w") as stdout:
        arguments = list(map(str, command))
        done = subprocess.run(
            arguments,
            stdin=stdin,
            stdout=stdout,
            stderr=subprocess.PIPE,
            check=False,
            env=os.environ | environment,
        )
    if done.returncode != status:
        sys.exit(f"error: {' '.join(arguments)} failed: {done.stderr.decode()}")


def time_and_megabytes(command: Sequence[object], **environment: str) -> tuple[float, float]:
    start = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-S", "-c", _LAUNCHER, *map(str, command)],
        env=os.environ | environment,
        capture_output=True,
        check=True,
    )
    unit = 1 if sys.platform == "darwin" else 1024
    return time.perf_counter() - start, int(done.stdout) * unit / 1e6


def report_quoted(name: str, error: float, quoted: int) -> None:
    """Report an error in per cent that a warning quotes, and say whether the two still agree."""
    verdict = "the same" if round(error) == quoted else "DIFFERENT"
    report(name, f"{{:.1f}} %; warnings say {quoted}: {verdict}", error)


def report(
    name: str, detail: str, value: float, least: float | None = None, most: float | None = None
) -> None:
    """`detail` has {} where the value goes; `least` or `most` is its target."""
    verdict = ""
    if least is not None:
        verdict = f"target {least:g} or more: {'met' if value >= least else 'MISSED'}"
    elif most is not None:
        verdict = f"target {most:g} or less: {'met' if value <= most else 'MISSED'}"
    print(f"{name:<46} {detail.format(value):<36} {verdict}".rstrip(), flush=True)


def report_against(
    name: str, ours: Sequence[object], peer: Sequence[object], repeats: int, most: float
) -> None:
    """Report the time and the memory of a command, as multiples of those of its peer."""
    runs = [list(map(time_and_megabytes, (ours, peer))) for _ in range(repeats)]
    (seconds, peak), (peer_seconds, peer_peak) = np.median(runs, axis=0)
    detail = f"{seconds:.2f} s to {peer_seconds:.2f} s, {{:.1f}} times"
    report(name, detail, seconds / peer_seconds, most=most)
    detail = f"{peak:.0f} MB to {peer_peak:.0f} MB, {{:.1f}} times"
    report("  memory", detail, peak / peer_peak, most=most)
