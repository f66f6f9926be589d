"""The kernels and the grid against the compiled FORTRAN."""

import argparse
import re
import sys
import tempfile
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import numba
import numpy as np
import reference

import coale_trussell as ct
from coale_trussell.appendix_b.build import solve_table
from coale_trussell.appendix_b.rule import Rule
from coale_trussell.array_types import Floats
from coale_trussell.harness.fortran import runner
from coale_trussell.model import kernel
from coale_trussell.paths import data_file

from .timing import medians, process, report, time_and_megabytes

FAST = ("-std=legacy", "-O3", "-march=native", "-ffast-math")
_SWEEP = """
import sys, numpy as np, coale_trussell as ct
ct.rates(13, 1, 1)
ct.rates(np.linspace(12.5, 18, int(sys.argv[1]) // 1000)[:, None], np.linspace(.2, 1.7, 1000), 1)
"""


def parameters(count: int) -> Floats:
    """Rows of a0, k and m, uniform over the table's limits."""
    return np.random.default_rng(0).uniform((12.5, 0.2, 0), (18, 1.7, 4), (count, 3)).T.copy()


def write_cards(path: Path, count: int) -> Path:
    np.savetxt(path, parameters(count).T, "%10.4f", delimiter="")
    return path


def _without_printing(folder: Path) -> Path:
    """The legacy program with a test on its results, which keeps them computed, for its page."""
    source = data_file(runner.OWN_SOURCE).read_text()
    quiet, count = re.subn(
        r"CALL SHOW.*", "IF (SUM(STAT)+SUM(RATE)+SUM(GROUP).LT.0.) STOP 1", source
    )
    assert count == 1
    (folder / "quiet.f").write_text(quiet)
    return folder / "quiet.f"


def _rates(x: Floats, variant: str, threads: int) -> None:
    usual, numba.config.NUMBA_NUM_THREADS = numba.config.NUMBA_NUM_THREADS, threads
    ct.rates(*x, variant)
    numba.config.NUMBA_NUM_THREADS = usual


def _vector_instructions() -> int:
    """Packed multiply-adds in the hot function, compiled afresh: a cached one shows no assembly."""
    function = numba.njit(fastmath={"contract"}, error_model="numpy")(kernel.ever_married.py_func)
    function(13.0, 1.0, np.empty(50), np.empty((8, kernel.YEARS)))
    assembly = function.inspect_asm(function.signatures[0])
    return len(re.findall(r"vfn?m(?:add|sub)\d+pd.*[yz]mm|fmla.*2d", assembly))


def run(args: argparse.Namespace) -> None:
    many, cards, few = (n // args.shrink for n in (10**6, 200_000, 20_000))
    x = parameters(many)
    targets = {("continuous", 2): 10, ("continuous", 1): 6, ("extended", 2): 10, ("extended", 1): 6}
    targets |= {("1974", 2): 2, ("1974", 1): None}
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        deck, source = write_cards(folder / "cards", cards), _without_printing(folder)
        plain, fast = (stack.enter_context(runner.built(source, f)) for f in (runner.FLAGS, FAST))
        work = {
            "FORTRAN -O2 (the baseline)": (partial(process, [plain], deck), cards, None),
            "FORTRAN " + " ".join(FAST[1:]): (partial(process, [fast], deck), cards, None),
            "plain NumPy": (
                lambda: [reference.rates(*p) for p in np.split(x[:, :few], 100, 1)],
                few,
                None,
            ),
        }
        for (variant, threads), target in targets.items():
            ct.rates(13, 1, 1, variant)
            job = partial(_rates, x, variant, threads)
            work[f"rates, {variant}, {threads} thread(s)"] = job, many, target
        jobs = {name: job for name, (job, _, _) in work.items() if "rates" not in name}
        # After a pause, a virtual machine may be slow to hand out memory. This job bears that.
        jobs["memory"] = partial(ct.rates, *x, "extended")
        jobs |= {name: job for name, (job, _, _) in work.items()}
        jobs["grid"] = partial(solve_table, Rule())
        jobs["one"] = lambda: [ct.rates(13.0, 1.0, 1.0) for _ in range(1000)]
        seconds = medians(jobs, args.repeats)

    baseline = seconds["FORTRAN -O2 (the baseline)"] / cards
    for name, (_, count, target) in work.items():
        each = seconds[name] / count
        report(name, f"{each * 1e6:6.2f} us, {{:.1f}} times", baseline / each, least=target)
    detail = f"{seconds['grid'] * 1e3:.0f} ms, {{:,.0f}} baseline schedules"
    report("the 795 grid", detail, seconds["grid"] / baseline, most=10_000)
    report("one call of rates for one schedule", "{:.0f} us", seconds["one"] * 1e3)
    report("vector multiply-adds in the hot function", "{}", _vector_instructions(), least=1)

    huge = parameters(10 * many)
    jobs = {"many": partial(ct.rates, *x), "huge": partial(ct.rates, *huge)}
    seconds = medians(jobs, args.repeats)
    report(
        f"rates, {10 * many:,} against {many:,}",
        "{:.1f} times the time",
        seconds["huge"] / seconds["many"],
    )
    idle, peak = (time_and_megabytes([sys.executable, "-c", _SWEEP, n])[1] for n in (0, 10 * many))
    output = 10 * many * 38 * 8 / 1e6
    detail = f"{{:.3f}} of the output's {output:,.0f} MB"
    report("  memory beyond start-up, once", detail, (peak - idle) / output, most=1.1)
