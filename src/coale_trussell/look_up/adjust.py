"""Tabulated schedules, adjusted smoothly until they have a given mean, SD and R1.

    f(a) = f0(a) exp(c1 z + c2 z^2 + c3 y(a)),   z = (a - mean) / SD

f0 is the mean of the nearest rows, and y is a logistic curve that falls from 1 to 0 as the teens
end. So c1 moves the mean, c2 the SD and c3 R1, and no rate can be negative.
"""

from typing import NamedTuple

import numpy as np

from ..appendix_b.stored import stored_rates
from ..array_types import Flags, Floats, Ints
from ..model.variants import VARIANTS
from .weights import squared_distances

AGE = VARIANTS["continuous"].ages + 0.5
TEENS, EARLY_TWENTIES = (AGE > 15) & (AGE < 20), (AGE > 20) & (AGE < 25)
LEAST_R1 = 1e-7  # R1 is solved as a logarithm, and this is as good as zero
FEW_TEENS = 0.01  # bending R1 below this would empty ages 20-24 too, so the teens are scaled down
TOLERANCE = 1e-10
ROUNDS = 100
HIGHEST_END = 0.15  # of the peak, at age 12 or 49; the measures of real populations need 0.121


class Form(NamedTuple):
    """The settings of the smooth adjustment.

    Chosen on the HFD schedules that the table cannot reach; see docs/lookup.md.
    """

    rows: int = 10
    middle: float = 19  # the age at which y is one half
    width: float = 2  # of its fall, in years


class Adjusted(NamedTuple):
    """The schedules that were adjusted to some targets.

    A row for each target.
    """

    rates: Floats
    rows: Ints  # of the table, that were adjusted
    found: Flags  # false where no fertility schedule came of it


def _nearest_rows(distances: Floats, count: int) -> Ints:
    """List each target's nearest rows, the nearest first."""
    rows = np.sort(np.argpartition(distances, count, axis=1)[:, :count], axis=1)
    order = np.argsort(np.take_along_axis(distances, rows, axis=1), axis=1, kind="stable")
    return np.take_along_axis(rows, order, axis=1)


def adjust(targets: Floats, form: Form = Form()) -> Adjusted:  # noqa: B008
    """Adjust the mean of the nearest rows of the table to each row of (mean, SD, R1)."""
    mean, sd, r1 = targets.T[:, :, None]
    rows = _nearest_rows(squared_distances(mean, sd, r1, slice(None)), form.rows)
    start = with_few_teens(stored_rates()[rows].mean(axis=1), targets)
    rates, found = meet_targets(start, targets, form)
    return Adjusted(rates, rows, found)


def with_few_teens(start: Floats, targets: Floats) -> Floats:
    """Scale down the teens of each schedule f0 whose target has an R1 below FEW_TEENS."""
    if targets.shape[1] == 2:
        return start
    r1 = np.maximum(targets[:, 2:], LEAST_R1)
    return start * np.where(AGE < 20, np.minimum(r1 / FEW_TEENS, 1), 1)


def meet_targets(
    start: Floats,
    targets: Floats,
    form: Form = Form(),  # noqa: B008
) -> tuple[Floats, Flags]:
    """Adjust each schedule f0 of `start` until it has its target's measures.

    A target is (mean, SD, R1); or it is (mean, SD), and then c3 is left out. The solution is by
    Newton's method from c = 0. Return the shares, and whether each row is a fertility schedule.
    """
    count = targets.shape[1]  # of the measures to meet
    mean = targets[:, :1]
    sd = targets[:, 1:2]
    z = (AGE - mean) / sd
    young = np.broadcast_to(1 / (1 + np.exp((AGE - form.middle) / form.width)), z.shape)
    terms = np.stack([z, z**2, young][:count], axis=1)
    # At the solution z has a mean of 0 and a mean square of 1, plus Sheppard's correction.
    goals = np.hstack([0 * mean, 1 + 1 / (12 * sd**2)])
    if count == 3:
        goals = np.hstack([goals, np.log(np.maximum(targets[:, 2:], LEAST_R1))])

    rates = start.copy()
    c = np.zeros((len(targets), count))
    solved = np.zeros(len(targets), bool)
    active = np.arange(len(targets))
    with np.errstate(all="ignore"):  # an impossible target runs off to infinity
        for _ in range(ROUNDS):
            own_terms = terms[active]
            f = start[active] * np.exp(np.einsum("nk,nka->na", c[active], own_terms))
            rates[active] = f / f.sum(axis=1, keepdims=True)
            measures, slopes = _measured(rates[active], own_terms)
            gaps = goals[active] - measures
            solved[active] = np.abs(gaps).max(axis=1) < TOLERANCE
            going = ~solved[active] & (np.abs(np.linalg.det(slopes)) > 1e-100)
            active = active[going]
            if not active.size:
                break
            step = np.linalg.solve(slopes[going], gaps[going, :, None])[..., 0]
            c[active] += step / np.maximum(1, np.abs(step).max(axis=1, keepdims=True))
    dies_away = rates[:, [0, -1]].max(axis=1) <= HIGHEST_END * rates.max(axis=1)
    return rates, solved & dies_away


def _measured(f: Floats, terms: Floats) -> tuple[Floats, Floats]:
    """Return the means of z and z^2, and ln R1 if there is a third term; and their slopes in c."""
    measures = np.einsum("nka,na->nk", terms[:, :2], f)
    effects = terms[:, :2] - measures[..., None]
    if terms.shape[1] == 3:
        teens = f[:, TEENS].sum(axis=1, keepdims=True)
        twenties = f[:, EARLY_TWENTIES].sum(axis=1, keepdims=True)
        of_r1 = TEENS / teens - EARLY_TWENTIES / twenties
        measures = np.hstack([measures, np.log(teens / twenties)])
        effects = np.concatenate([effects, of_r1[:, None]], axis=1)
    return measures, (effects * f[:, None]) @ terms.swapaxes(1, 2)


def has_two_peaks(rates: Floats) -> Flags:
    """Tell which rows of rates dip, by a fiftieth of the peak, between two higher rates."""
    highest_before = np.maximum.accumulate(rates, axis=1)
    highest_after = np.maximum.accumulate(rates[:, ::-1], axis=1)[:, ::-1]
    dip = np.minimum(highest_before, highest_after) - rates
    return dip.max(axis=1) > rates.max(axis=1) / 50
