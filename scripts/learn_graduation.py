"""Learn the correction that `graduate` ships with, from single-year rates.

usage: .venv/bin/python scripts/learn_graduation.py asfrRR.txt
"""

import io
import sys
from pathlib import Path

import numpy as np

from coale_trussell.common import Floats
from coale_trussell.estimate.fertility import correction
from coale_trussell.estimate.fertility.graduation import BLEND, bent, mean_curve
from coale_trussell.observed.populations import Observed
from coale_trussell.reading.fertility import read_fertility
from coale_trussell.report.files import write_atomically

HEADER = """\
Coefficients of the correction in `graduate`; made by scripts/learn_graduation.py.
Estimated from {} schedules of the Human Fertility Database (MPIDR and VID).
A row: the square roots of seven five-year shares, then a log ratio for each age 15-49."""


def collapsed(path: Path) -> tuple[Observed, Floats]:
    """Ages 15-49 of each schedule in seven groups, and the single years they came from."""
    (whole,) = read_fertility(path, {}).parts
    single, start = whole.between(15, 50), np.array(correction.GROUPS)
    return single.merged(start, start + 5), single.values


def main(path: Path) -> None:
    groups, true = collapsed(path)
    learnt = correction.Correction.learn(bent(mean_curve(BLEND, groups)[0], groups), true)
    text = io.BytesIO()
    np.savetxt(text, np.hstack(learnt), "%.4f", ",", header=HEADER.format(len(true)))
    target = Path(__file__).parents[1] / "src/coale_trussell/data" / correction.STORED
    write_atomically([target], [[text.getvalue()]])


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
