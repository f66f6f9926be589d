"""The speed of fitting."""

import argparse
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import reference
from scipy.optimize import least_squares

import coale_trussell as ct
from coale_trussell.array_types import Floats
from coale_trussell.curves import model_named
from coale_trussell.observed.populations import Observed
from coale_trussell.reading.subjects.fertility import read_fertility

from .kernels import parameters
from .timing import COMMAND, medians, report, time_and_megabytes

SCIPY_STARTS = ((12, 0.4, 0.3), (14, 1, 1.5), (17, 1.5, 3), (15, 5, 3))


def scipy_fit(population: Observed) -> float:
    """The least sum of squares that SciPy finds, over the plain model, within the same bounds."""

    def residuals(x: Floats) -> Floats:
        curve = np.pad(reference.rates(*x[:3], "extended"), (0, 10))
        return x[3] * curve[population.start - 10] - population.values[0]

    bounds = list(zip(*model_named("coale-trussell").bounds.values(), (0, np.inf), strict=True))
    starts = ((*start, population.total[0]) for start in SCIPY_STARTS)
    return min(2 * least_squares(residuals, x, bounds=bounds).cost for x in starts)


def _hfd(args: argparse.Namespace) -> None:
    (whole,), found = read_fertility(args.hfd, {}).parts, {}
    populations = [whole.part(slice(i, i + 1)) for i in range(len(whole))]
    some = populations[:: args.shrink]
    jobs = {
        "fit": lambda: found.update(
            ours=ct.fit(whole.values, ages=whole.labels).table["sum_of_squares"].to_numpy()
        ),
        "scipy": lambda: found.update(theirs=np.array([scipy_fit(p) for p in some])),
    }
    jobs["fit"]()
    seconds = medians(jobs, args.repeats)
    loop = seconds["scipy"] * len(populations) / len(some)
    detail = f"{seconds['fit']:.2f} s to {loop:.1f} s, {{:.1f}} times"
    report(f"fit to SciPy, {len(populations):,} HFD schedules", detail, loop / seconds["fit"], 100)
    excess = 100 * (found["ours"][:: args.shrink] / found["theirs"] - 1)
    report("  worst excess in the sum of squares", "{:.1e} %", excess.max(), most=0.1)


def run(args: argparse.Namespace) -> None:
    warnings.simplefilter("ignore", ct.ModelWarning)
    count = 10_000 // args.shrink
    with tempfile.TemporaryDirectory() as folder:
        for size in (count // 5, 2 * count):
            path, rates = Path(folder, "rates.csv"), 3 * ct.rates(*parameters(size))
            pd.DataFrame(rates, columns=range(12, 50)).to_csv(path, float_format="%.5f")
            took, peak = time_and_megabytes([*COMMAND, "fit", path, "--format", "csv"])
            report(f"fit FILE, {size:,} populations, once", f"{took:.1f} s, {{:.0f}} MB", peak)
    if args.hfd:
        _hfd(args)
    else:
        print("Not measured without --hfd: fit against SciPy.")
