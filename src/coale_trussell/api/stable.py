"""The stable population that fertility and a life table imply."""

from __future__ import annotations

from functools import partial
from typing import Unpack

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..common import InputError, choose, finite
from ..estimate.indirect import lotka
from ..estimate.result import Estimate
from ..observed.batch import Batch
from ..observed.populations import Observed
from ..reading.meaning.indirect import read_with_life_table
from ..reading.options import ReadOptions
from ..reading.vocabulary import says
from ..report.charts.batch import each_drawn, estimates_of, trends
from ..report.charts.parts import OBSERVED, Mark, Panel, Trace, note_of
from ..report.frames import by_age, identified
from ..report.results import Estimates, results
from .batches import Data, Solved, estimates_table, raise_warnings, solve

SEX_RATIO = 1.05  # boys born for each girl
TITLE = "Stable population"


def _whose(heading: str, source: str, sex_ratio: float | None) -> str:
    if says(heading, "daughters"):
        return "daughters"
    if sex_ratio is not None or (says(heading, "all_births") and not says(heading, "female")):
        return "all"
    raise InputError(
        f"{source}: say whether the rates count all births or only daughters, with --births all "
        "or --births daughters; the wrong one would double or halve nrr"
    )


def _roots(batch: Batch, solved: list[Solved]) -> pd.DataFrame:
    frames = []
    for part, found in solved:
        real, imaginary = found.curves.reshape(-1, 2).T
        columns = {
            "root": np.tile(np.arange(1, lotka.PAIRS + 1), len(part)),
            "real": real,
            "imaginary": imaginary,
            "wave_length": 2 * np.pi / imaginary,
        }
        frames.append(pd.DataFrame(columns, part.ids.index.repeat(lotka.PAIRS)).dropna())
    return identified(batch, pd.concat(frames))


def _panels(female_share: float, name: str, part: Observed, found: Estimate, i: int) -> list[Panel]:
    maternity = [
        Trace(
            "daughters, if no woman died", part.middle, part.values[i] * female_share, Mark.DOTTED
        ),
        Trace("net maternity", part.middle, found.fitted[i] / part.width, Mark.JOINED),
    ]
    real, imaginary = found.curves[i].T
    roots = [
        Trace("r", found.column("r")[i : i + 1], np.zeros(1), Mark.POINTS, OBSERVED),
        Trace("complex roots", np.tile(real, 2), np.append(imaginary, -imaginary), Mark.POINTS),
    ]
    growth = note_of(estimates_of(found, i, ("nrr", "r", "generation_length")))
    wave = note_of(estimates_of(found, i, ("wave_length",)))
    return [
        Panel(name, maternity, "Daughters a year, per girl born", note=growth),
        Panel(name, roots, "Imaginary part", "Real part (a year)", wave, level=0),
    ]


def stable(
    data: Data,
    *,
    births: str | None = None,
    sex_ratio: float | None = None,
    l_column: str | int | None = None,
    **options: Unpack[ReadOptions],
) -> Estimates:
    """Net reproduction, Lotka's `r`, the generation length and the leading complex roots.

    Parameters
    ----------
    data, options
        A file or DataFrame, read as for `fit`, with rates and `L`, the years that the women of a
        life table live in each age group.
    births
        What the rates count: ``"all"`` or ``"daughters"``. It is needed unless their heading says
        ASFR or daughters, or `sex_ratio` is given.
    sex_ratio
        For all births: the boys born for each girl, by default 1.05.
    l_column
        The column of L, where the guess is wrong.

    Returns
    -------
    `table` has a row a population. ``details["roots"]`` has up to three complex roots, each for a
    conjugate pair, and ``details["maternity"]`` net maternity by age.
    """
    choose("births", births or "all", ("all", "daughters"))
    boys = float(finite("sex_ratio", SEX_RATIO if sex_ratio is None else sex_ratio, 0.8, 1.5))
    batch, heading = read_with_life_table(data, l_column, options)
    births = births or _whose(heading, batch.source, sex_ratio)
    if births == "daughters" and sex_ratio is not None:
        raise InputError("--sex-ratio is for rates of all births, and these are of daughters")
    female_share = 1 if births == "daughters" else 1 / (1 + boys)
    batch.apply(lotka.prepared)
    solved = solve(batch, partial(lotka.stable_population, female_share=female_share))
    raise_warnings(batch, solved)

    def maternity(part: Observed, found: Estimate) -> dict[str, ArrayLike]:
        daughters, lived = part.values * female_share, lotka.years_lived(part)
        return {"age": part.labels, "daughters": daughters, "L": lived, "net": found.fitted}

    details = {
        "roots": _roots(batch, solved),
        "maternity": by_age(batch, ((part, maternity(part, found)) for part, found in solved)),
    }
    table = estimates_table(batch, solved, births=births, female_share=float(female_share))
    chart = trends(TITLE, batch, solved, ("nrr", "r", "generation_length", "wave_length"))
    panels = partial(_panels, female_share)
    return results(table, details, chart or each_drawn(TITLE, batch, solved, panels, across=2))
