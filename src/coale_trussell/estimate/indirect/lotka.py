"""The stable population of Lotka's equation, sum of phi(x) exp(-r x) = 1.

phi = L m is net maternity, the daughters that a girl will bear in each age group, and x is the
middle of the group.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...array_types import Floats
from ...messages.result_warnings import ResultWarning, warning_column
from ...model.measures import ratio
from ...observed.populations import Observed
from ..result import Columns, Estimate

PAIRS = 3  # of complex roots
OLD = 80  # a life table whose last group begins here or later is taken as whole


@dataclass(frozen=True, kw_only=True)
class StablePopulation(Estimate):
    """The stable populations that some rates and life tables imply.

    `daughters` are per woman per year. `roots` has PAIRS complex roots for each population, with
    NaN for those that the age groups are too wide to give.
    """

    daughters: Floats
    net_maternity: Floats
    roots: NDArray[np.complex128]


def prepared(part: Observed) -> Observed:
    """Refuse a population that has too few ages, or births at too few, for Lotka's equation."""
    part.require_ages(15, 45, "net reproduction")
    born = np.count_nonzero(net_maternity(part, 1), axis=1)
    part.refuse(born < 3, "there are births in fewer than three age groups")
    return part


def years_lived(part: Observed) -> Floats:
    assert part.second_measure is not None
    return part.second_measure.at_the_ages_of(part).values


def net_maternity(part: Observed, female_share: float) -> Floats:
    """Return phi(x) = L(x) f(x) times the share of births that are girls."""
    return years_lived(part) * part.values * female_share


def real_root(phi: Floats, x: Floats) -> Floats:
    """Solve Lotka's equation for the intrinsic rate of growth r.

    The logarithm of the sum is convex and falls with r, so Newton's method converges from anywhere.
    """
    r = np.zeros(len(phi))
    for _ in range(30):
        terms = phi * np.exp(-r[:, None] * x)
        r = r + np.log(terms.sum(axis=1)) * terms.sum(axis=1) / (terms @ x)
    return r


def complex_roots(phi: Floats, part: Observed) -> NDArray[np.complex128]:
    """Find one population's complex roots, with the least damped first.

    In u = exp(-r step / 2) the equation is a polynomial. A wave shorter than two age groups is an
    artefact of grouping, and is left out.
    """
    doubled = part.start + part.end
    step = np.gcd.reduce(doubled)
    powers = np.zeros(doubled[-1] // step + 1)
    powers[doubled // step], powers[0] = phi, -1
    r = -2 / step * np.log(np.roots(powers[::-1]).astype(complex))
    r = r[(r.imag > 1e-6) & (r.imag < np.pi / part.width.max() - 1e-6)]
    return r[np.argsort(-r.real)][:PAIRS]


def birth_rate(lived: Observed, r: Floats) -> Floats:
    """Return the intrinsic birth rate, 1 / sum of L exp(-r x).

    The last group is open: its middle is its start plus the years that remain there, L over the
    survivors, who are extrapolated from the two groups before.
    """
    middle = np.tile(lived.middle, (len(lived), 1))
    before, last = (lived.values[:, i] / lived.width[i] for i in (-3, -2))
    onward = (lived.start[-1] - lived.middle[-2]) / (lived.middle[-2] - lived.middle[-3])
    remaining = ratio(lived.values[:, -1], last + (last - before) * onward)
    middle[:, -1] = lived.start[-1] + np.nan_to_num(remaining).clip(0, 15)
    return 1 / (lived.values * np.exp(-r[:, None] * middle)).sum(axis=1)


def stable_population(part: Observed, female_share: float) -> StablePopulation:
    """Compute the reproduction rates, Lotka's r, the mean ages and the complex roots."""
    assert part.second_measure is not None
    phi = net_maternity(part, female_share)
    x = part.middle
    nrr = phi.sum(axis=1)
    r = real_root(phi, x)
    mean_age = phi @ x / nrr
    roots = np.full((len(part), PAIRS), complex(np.nan, np.nan))
    for own, row in zip(roots, phi, strict=True):
        found = complex_roots(row, part)
        own[: found.size] = found
    columns: Columns = {
        "grr": part.total * female_share,
        "nrr": nrr,
        "r": r,
        "generation_length": np.divide(np.log(nrr), r, out=mean_age.copy(), where=np.abs(r) > 1e-9),
        "mean_age": mean_age,
        "stable_mean_age": (phi * np.exp(-r[:, None] * x)) @ x,
    }
    if part.second_measure.start[0] == 0 and part.second_measure.start[-1] >= OLD:
        columns["birth_rate"] = birth_rate(part.second_measure, r)
    cut_short = (part.end[-1] < 50) & (part.values[:, -1] > 0)
    columns |= {
        "root_real": roots[:, 0].real,
        "root_imaginary": roots[:, 0].imag,
        "wave_length": 2 * np.pi / roots[:, 0].imag,
        "warning": warning_column(
            {ResultWarning("the rates end before 50, and later births are left out"): cut_short}
        ),
    }
    daughters = part.values * female_share
    return StablePopulation(columns=columns, daughters=daughters, net_maternity=phi, roots=roots)


def each_root(part: Observed, stable: StablePopulation) -> pd.DataFrame:
    """Make a table with a row for each complex root, indexed by its population."""
    roots = stable.roots.ravel()
    columns = {
        "root": np.tile(np.arange(1, PAIRS + 1), len(part)),
        "real": roots.real,
        "imaginary": roots.imag,
        "wave_length": 2 * np.pi / roots.imag,
    }
    return pd.DataFrame(columns, part.ids.index.repeat(PAIRS)).dropna()


def by_age(part: Observed, stable: StablePopulation) -> Columns:
    """Return the columns of daughters per woman, years lived and net maternity."""
    lived, net = years_lived(part), stable.net_maternity
    return {"age": part.labels, "daughters": stable.daughters, "L": lived, "net": net}
