"""Barrett's simulation of birth histories, as Booth (1979, chapter 4) changed it.

Time is a woman's age in lunar months, 13 to the year.
"""

import math

import numpy as np
from numpy.typing import NDArray

from ...array_types import Floats
from ...model.compiled import kernel
from ...model.standards import DECAY, LAG, RISE

YEAR = 13
MOST_BIRTHS = 54  # one every 11 months from age 10 to 55 is 53
ALWAYS_STERILE = 0.048
LOOK_AGAIN = 2 * YEAR  # a longer wait is drawn afresh, and spacing ends
# Table 4.3: the share who have reached menopause by each age.
MENOPAUSE_AGES = np.arange(38.0, 55)
MENOPAUSE = (
    np.array([0, 1, 7, 23, 51, 96, 160, 233, 320, 419, 526, 637, 746, 846, 929, 986, 1e3]) / 1e3
)
# The chance that a foetal death comes by the end of month 2, 3, ..., 8.
FOETAL_MONTHS = (0.55 ** np.arange(7)).cumsum() / (0.55 ** np.arange(7)).sum()


@kernel()
def _marriage(random: np.random.Generator, a0: float, k: float) -> float:
    """Draw an age at marriage from the Coale-McNeil curve, in whole months.

    Under that curve exp(-RISE z) has a gamma distribution.
    """
    z = LAG - math.log(random.standard_gamma(DECAY / RISE)) / RISE
    return np.rint(YEAR * (a0 + k * max(z, 0.0)))


@kernel()
def _end_of_childbearing(random: np.random.Generator) -> float:
    if random.random() < ALWAYS_STERILE:
        return 0.0
    sterile_or_alone = 20 + 13 * math.log(1 + 9 * random.random())
    chance = random.random()
    i = np.searchsorted(MENOPAUSE, chance, side="right") - 1
    menopause = MENOPAUSE_AGES[i] + (chance - MENOPAUSE[i]) / (MENOPAUSE[i + 1] - MENOPAUSE[i])
    return YEAR * min(sterile_or_alone, menopause)


@kernel()
def _at_age(month: float, end: float) -> float:
    """Return the share of a woman's highest fecundability that she has at an age.

    It rises to age 20, and falls from 30.
    """
    if month < 20 * YEAR:
        return math.exp((month - 20 * YEAR) / 40)
    return 1.0 if month <= 30 * YEAR else (end - month) / (end - 30 * YEAR)


@kernel()
def _wait(random: np.random.Generator, chance: float) -> float:
    """Draw the months that pass before the first success, which are 0 if it comes at once."""
    if chance <= 0:
        return np.inf
    return np.floor(random.standard_exponential() / -math.log1p(-chance))


@kernel()
def simulate_women(
    random: np.random.Generator, parameters: Floats, married: Floats, births: NDArray[np.int16]
) -> None:
    """Fill in each woman's month of marriage and, along her row of `births`, of each live birth."""
    a0, k, dfs, r, e1, e2 = parameters
    for woman in range(len(married)):
        month = married[woman] = _marriage(random, a0, k)
        fecundability = random.beta(3.0, 13.0)
        end = _end_of_childbearing(random)
        parity, spacing = 0, True
        while month < end:
            prevented = e2 if parity >= dfs else e1 if spacing and parity == dfs - 1 else 0.0
            wait = _wait(random, fecundability * _at_age(month, end) * (1 - prevented))
            spacing = wait < LOOK_AGAIN
            month += min(wait, LOOK_AGAIN)
            if not spacing or month >= end:
                continue
            past_30 = max(month / YEAR, 20) - 30
            outcome = random.random()
            foetal_death, stillbirth = 0.24 + 0.005 * past_30, 0.03 + 0.001 * past_30
            if outcome < foetal_death:
                month += 2 + np.searchsorted(FOETAL_MONTHS, random.random()) + 2
            elif outcome < foetal_death + stillbirth:
                month += 9 + 3
            else:
                month += 10
                births[woman, parity] = month
                parity += 1
                month += 1 + _wait(random, r) + _wait(random, r)
