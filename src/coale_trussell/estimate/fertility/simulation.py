"""Running Barrett's simulation, and counting its births."""

import threading
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...array_types import Floats, Ints
from ...model.compiled import in_blocks
from ...observed.simulation_parameters import Parameters
from .barrett import MOST_BIRTHS, YEAR, simulate_women

AGES = np.arange(10, 55)
BLOCK = 8192  # women who share a stream of random numbers; changing it changes every result


class Counts(NamedTuple):
    """The births and the women of one run, counted."""

    births_by_age: Ints
    women_by_parity: Ints
    each_birth: dict[str, Floats | Ints]  # empty unless it was asked for


def run(
    parameters: Parameters, women: int, seed: int, keep: bool, advance: Callable[[int], object]
) -> Counts:
    """Simulate the women in blocks. Each has its own random stream, so threads change nothing."""
    by_age = np.zeros(AGES[-1] + 1, int)
    by_parity = np.zeros(MOST_BIRTHS + 1, int)
    kept, adding = {}, threading.Lock()

    def work(block: slice) -> None:
        """Simulate one block of women from its own seed, and add their births to the counts."""
        count = min(block.stop, women) - block.start
        random = np.random.default_rng([seed, block.start // BLOCK])
        married = np.empty(count)
        months = np.zeros((count, MOST_BIRTHS), np.int16)
        simulate_women(random, np.array(parameters, float), married, months)
        woman, order = np.nonzero(months)
        born = months[woman, order]
        with adding:
            by_age[:] += np.bincount(born // YEAR, minlength=by_age.size)
            by_parity[:] += np.bincount(
                np.bincount(woman, minlength=count), minlength=by_parity.size
            )
            if keep:
                kept[block.start] = (
                    block.start + woman + 1,
                    married[woman] / YEAR,
                    order + 1,
                    born / YEAR,
                )
            advance(count)

    in_blocks(women, work, BLOCK)
    columns = map(np.concatenate, zip(*(kept[first] for first in sorted(kept)), strict=True))
    each = dict(zip(("woman", "marriage_age", "order", "age"), columns, strict=False))
    return Counts(by_age[AGES], np.trim_zeros(by_parity, "b"), each)


def measures(counts: Counts) -> dict[str, float]:
    """Compute the measures of a simulated cohort.

    A birth's age is the middle of its year of age.
    """
    women, births = counts.women_by_parity.sum(), counts.births_by_age.sum()
    variance = np.average(
        (np.arange(counts.women_by_parity.size) - births / women) ** 2,
        weights=counts.women_by_parity,
    )
    return {
        "completed": births / women,
        "se_completed": np.sqrt(variance / (women - 1)),
        "childless": counts.women_by_parity[0] / women,
        "mean_age": counts.births_by_age @ (AGES + 0.5) / births if births else np.nan,
    }


def tables_of(parameters: Parameters, counts: Counts, seed: int) -> dict[str, pd.DataFrame]:
    """Make the tables of one run: its measures, rates, parities and any list of births."""
    by_parity = counts.women_by_parity
    women = int(by_parity.sum())
    given = {"women": women, "seed": seed, **parameters._asdict(), "dfs": int(parameters.dfs)}
    parities = {"parity": np.arange(by_parity.size), "women": by_parity, "share": by_parity / women}
    tables = {
        "estimates": pd.DataFrame([given | measures(counts)]),
        "rates": pd.DataFrame({"age": AGES, "rate": counts.births_by_age / women}),
        "parities": pd.DataFrame(parities),
    }
    if counts.each_birth:
        tables["births"] = pd.DataFrame(counts.each_birth)
    return tables
