"""Learn the correction that `graduate` ships with, from single-year rates.

usage: .venv/bin/python scripts/learn_graduation.py asfrRR.txt
"""

import io
import sys
from functools import cache
from pathlib import Path

import numpy as np

import coale_trussell as ct
from coale_trussell.array_types import Floats
from coale_trussell.estimate.fertility import correction
from coale_trussell.estimate.fertility.correction import Correction, Settings
from coale_trussell.estimate.fertility.graduation import BLEND, floored, mean_curve
from coale_trussell.observed.populations import Observed
from coale_trussell.reading.subjects.fertility import read_fertility
from coale_trussell.report.files import write_atomically

MODEL_SCHEDULES = 30  # of early, high fertility, which the collection lacks
HEADER = """\
Coefficients of the correction in `graduate`; made by scripts/learn_graduation.py.
Estimated from {} schedules of the Human Fertility Database (MPIDR and VID), and {} of the model.
A row: the square roots of seven five-year shares, then a log ratio for each age 15-49.
The last seven: a group, marked by a 1, then its slope at each age in the regression."""


def collapsed(data: object, ages: range | None = None) -> tuple[Observed, Floats]:
    """Ages 15-49 of each schedule in seven groups, and the single years they came from."""
    (whole,) = read_fertility(data, {"ages": ages}).parts
    single, start = whole.between(15, 50), np.array(correction.GROUPS)
    return single.merged(start, start + 5), single.values


def blended(groups: Observed) -> Floats:
    return floored(mean_curve(BLEND, groups)[0], groups)


@cache
def _early_schedules() -> tuple[Floats, Floats]:
    x = np.random.default_rng(1974).uniform((10, 0.3, 0), (15, 1, 0.8), (MODEL_SCHEDULES, 3))
    groups, true = collapsed(ct.rates(*x.T, "extended"), range(10, 50))
    return blended(groups), true


def learnt(curves: Floats, true: Floats, settings: Settings) -> Correction:
    more_curves, more_true = _early_schedules()
    return Correction.learn(
        np.vstack([curves, more_curves]), np.vstack([true, more_true]), settings
    )


def main(path: Path) -> None:
    groups, true = collapsed(path)
    centres, log_ratios, slopes, _ = learnt(blended(groups), true, Settings())
    rows = np.block([[centres, log_ratios], [np.eye(len(slopes)), slopes]])
    text = io.BytesIO()
    np.savetxt(text, rows, "%.5f", ",", header=HEADER.format(len(true), MODEL_SCHEDULES))
    target = Path(__file__).parents[1] / "src/coale_trussell/data" / correction.STORED
    write_atomically([target], [[text.getvalue()]])


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
