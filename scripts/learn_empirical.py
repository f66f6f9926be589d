"""Estimate the coefficients of `lookup --method empirical` again.

usage: .venv/bin/python scripts/learn_empirical.py asfrRR.txt percentASFR.csv

The first file is the Human Fertility Database's, in single years. The second is that of the World
Population Prospects, in five-year groups.
"""

import sys
import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

import coale_trussell as ct
from coale_trussell.api.graduate import single_year_rates
from coale_trussell.array_types import Floats
from coale_trussell.look_up.empirical import STORED, Regression
from coale_trussell.model.measures import mean_and_sd, r1
from coale_trussell.reading.subjects.fertility import read_fertility
from coale_trussell.report.files import write_atomically

HEADER = """\
# Coefficients of `lookup --method empirical`; made by scripts/learn_empirical.py.
# Estimated from {:,} schedules of the Human Fertility Database (MPIDR and VID), and {:,} of the
# United Nations' World Population Prospects 2024 (CC BY 3.0 IGO).
# The rows are the centre, the whitening matrix, and each term's coefficients at ages 12-49.
"""


def schedules_in(path: Path) -> tuple[pd.DataFrame, Floats]:
    """Return each population's identifiers, and its shares at ages 12-49. Groups are graduated."""
    with warnings.catch_warnings(action="ignore", category=ct.ModelWarning):
        batch = read_fertility(path, {})
        rates = single_year_rates(batch).loc[:, 12:49]
    return batch.ids.loc[rates.index], rates.div(rates.sum(axis=1), axis=0).to_numpy()


def learnt(sources: Sequence[Floats], measures: int) -> Regression:
    """Fit the regression on two measures or on three. Each source has the same total weight."""
    shares = np.vstack(sources)
    weights = np.concatenate([np.full(len(source), 1 / len(source)) for source in sources])
    own_measures = np.column_stack([*mean_and_sd(shares), r1(shares)])
    return Regression.fit(own_measures[:, :measures], shares, weights)


def main(hfd: Path, wpp: Path) -> None:
    sources = [schedules_in(path)[1] for path in (hfd, wpp)]
    folder = Path(__file__).parents[1] / "src/coale_trussell/data"
    for measures, name in STORED.items():
        centre, whitening, coefficients = learnt(sources, measures)
        rows = (",".join(f"{x:z.7f}" for x in row) for row in (centre, *whitening, *coefficients))
        text = HEADER.format(*map(len, sources)) + "".join(f"{row}\n" for row in rows)
        write_atomically([folder / name], [[text.encode()]])


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]))
