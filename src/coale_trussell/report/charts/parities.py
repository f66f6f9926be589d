"""The chart of `parities`: the schedules, and their cumulative fertility against the parities."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from ...look_up.parity_match import ParityMatch
from ..lookup_tables import parity_name
from ..schedule_tables import PARITIES_TITLE
from .parts import (
    CHILDREN,
    MOST_ROWS,
    OBSERVED,
    RATE,
    SHARE,
    Chart,
    EachOne,
    Mark,
    Panel,
    Trace,
    one_by_one,
)
from .schedule import schedule_curve

Populations = Sequence[
    tuple[str, Sequence[float], Sequence[tuple[float, float]], Sequence[ParityMatch]]
]


def _panels(each: Populations, n: int) -> list[Panel]:
    """Draw the schedules and, if there are parities, their cumulative fertility against those."""
    name, observed, older, matches = each[n]
    rates = [schedule_curve(parity_name(one), one) for one in matches]
    note = "; ".join(
        f"{x} = {', '.join(f'{getattr(one, x):.2f}' for one in matches)}" for x in ("a0", "k")
    )
    if not observed:
        return [Panel(name, rates, SHARE, note=note)]
    children = [Trace(parity_name(x), x.ages.astype(float) + 1, x.rates.cumsum()) for x in matches]
    middles = np.array([17.5, 22.5, 27.5])
    parities = [
        Trace("observed average parity", middles, np.array(observed), Mark.POINTS, OBSERVED)
    ]
    if older:
        ages, unused = np.array(older).T
        parities.append(Trace("observed, but not used", ages, unused, Mark.HOLLOW, OBSERVED))
    totals = "tfr = " + ", ".join(f"{one.tfr:.2f}" for one in matches)
    return [
        Panel(name, rates, RATE, note=note),
        Panel(name, [*children, *parities], CHILDREN, note=totals),
    ]


def parities_chart(each: Populations) -> Chart:
    """Make the chart of schedules that were matched to parities.

    Each population has a name, its parities at ages 15-19 to 25-29 or none, its older parities by
    age, and its matches.
    """
    across = 2 if each[0][1] else 1
    return one_by_one(PARITIES_TITLE, len(each), EachOne(partial(_panels, each), MOST_ROWS, across))
