"""The mean, standard deviation, R1 and level of observed rates."""

from typing import Any, Unpack

import numpy as np
import pandas as pd

from ..appendix_b.target import Target
from ..common import InputError
from ..io.fertility import read_fertility
from ..io.population import Batch, Population
from ..io.sheet import ReadOptions
from .results import a_row_each


def target_of(population: Population) -> Target:
    """Births are placed at the middle of their group; Sheppard's correction takes width^2 / 12
    from the variance, 2.083 for five years."""
    start, end = population.start, population.end
    if start[0] > 15 or end[-1] < 45:
        raise InputError(
            f"the ages run from {start[0]} to {end[-1] - 1}, and a mean and SD need 15 to 44 at "
            "least; `fit` takes part of a schedule"
        )
    if not np.isin([15, 20, 25], start).all():
        raise InputError("R1 needs groups that begin at 15, 20 and 25")
    teens, twenties = (population.between(age, age + 5).total for age in (15, 20))
    if not twenties:
        raise InputError("there are no births at 20-24, so R1 is undefined")
    shares, middle = population.values * population.width / population.total, (start + end) / 2
    mean = float(shares @ middle)
    variance = float(shares @ ((middle - mean) ** 2 - population.width**2 / 12))
    if variance <= 0:
        raise InputError("births fall in too few groups to have a standard deviation")
    return Target(mean, variance**0.5, teens / twenties, population.total)


def read_targets(data: Any, options: ReadOptions, tfr: float | None) -> tuple[Batch, list[Target]]:
    batch, targets = read_fertility(data, options, tfr=tfr), []

    def measure(population: Population) -> Population:
        targets.append(target_of(population))
        return population

    batch.apply(measure)
    return batch, targets


def summarize(data: Any, **options: Unpack[ReadOptions]) -> pd.DataFrame:
    """`mean`, `sd`, `r1` and `tfr` of observed rates, a row a population: what `lookup` takes.

    `data` and `options` are as for `fit`.
    """
    batch, targets = read_targets(data, options, None)
    return a_row_each(batch.populations, pd.DataFrame(targets))
