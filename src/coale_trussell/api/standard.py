"""Making a relational Gompertz standard from a set of schedules."""

from __future__ import annotations

from typing import Unpack

import numpy as np
import pandas as pd

from ..common import Flags, Floats, InputError, caution
from ..curves.base import MIDPOINTS
from ..curves.relational_gompertz import BOOTH, cumulated, gompit
from ..estimate.fertility.standard import AGE, AT_30, EARLY, LATE, reached, standard_from
from ..model.variants import OLDEST, YOUNGEST
from ..observed.batch import Batch
from ..observed.populations import Observed
from ..reading.layout.selection import select
from ..reading.meaning.fertility import read_fertility
from ..reading.options import Names, ReadOptions
from ..reading.sources.grid import Column
from ..report.charts.parts import OBSERVED, SHARE, Chart, Mark, Panel, Trace, note_of
from ..report.frames import identified
from ..report.results import Estimates, results
from .batches import Data
from .graduate import single_year_rates

FAR_FROM_ANCHOR = 0.15  # in Y(30), which is about a year of age
MOST_DRAWN = 200


def _whole_schedule(part: Observed) -> Observed:
    part.require_ages(15, 45, "a standard")
    for youngest, oldest in ((YOUNGEST, 25), (25, 40), (40, OLDEST)):
        cause = f"there are no births at ages {youngest}-{oldest - 1}, so its gompit is infinite"
        part.refuse(part.between(youngest, oldest).total == 0, cause)
    return part


def _members(batch: Batch, rows: pd.Index[int], name: str, given: Names, by_rule: Flags) -> Flags:
    if given is not None:
        ids = {str(x): Column.of_cells(texts.tolist()) for x, texts in batch.ids.loc[rows].items()}
        return select(ids, len(rows), given, f"--{name}")
    if not by_rule.any():
        caution(f"{batch.source}: no schedule is {name} by Booth's rule, so all stand for that set")
    return by_rule if by_rule.any() else np.ones(len(rows), bool)


def _chart(rates: Floats, gompits: Floats, note: str) -> Chart:
    ages = np.append(MIDPOINTS[:45], np.nan)  # the last breaks the line
    some = rates[:: -(-len(rates) // MOST_DRAWN)]
    shares = (some / some.sum(axis=1, keepdims=True))[:, :46]
    traces = [
        Trace("the schedules", np.tile(ages, len(some)), shares.ravel(), Mark.FAINT),
        Trace("Booth's standard", ages, np.diff(cumulated(BOOTH))[:46], Mark.DOTTED),
        Trace("this standard", ages, np.diff(cumulated(gompits))[:46], family=OBSERVED),
    ]
    title = f"Gompertz standard from {len(rates):,} schedules"
    return Chart(title, [Panel("", traces, SHARE, note=note)])


def standard(
    data: Data, *, early: Names = None, late: Names = None, **options: Unpack[ReadOptions]
) -> Estimates:
    """A standard for the relational Gompertz model, made from many schedules as Booth made hers.

    Parameters
    ----------
    data, options
        As for `fit`. Five-year rates are graduated first.
    early, late
        The schedules that shape the standard below age 25 and from age 40, chosen as with `select`.
        By default, those with over 0.15 of fertility before 20, and over 0.21 from 35.

    Returns
    -------
    `table` has `age`, `rate` for a total fertility of 1, and the `gompit` at that exact age. It is
    what `standard=` takes. ``details["sets"]`` and ``details["schedules"]`` say what went into it.
    """
    batch = read_fertility(data, options)
    batch.apply(_whole_schedule)
    frame = single_year_rates(batch)
    if len(frame) < 2:
        raise InputError(f"{batch.source}: this needs two schedules; --standard takes one as it is")
    rates, rows = frame.to_numpy(), frame.index
    before = reached(rates)
    young, old = before[:, AGE[20]], 1 - before[:, AGE[35]]
    is_early = _members(batch, rows, "early", early, young > EARLY)
    is_late = _members(batch, rows, "late", late, old > LATE)
    gompits, *factors = standard_from(rates, is_early, is_late)
    shift = gompit(before[:, AGE[30]]).mean() - AT_30
    if abs(shift) > FAR_FROM_ANCHOR:
        caution(
            f"{batch.source}: the standard is anchored at Y(30) = {AT_30}, as Booth's is, so it is "
            f"{'earlier' if shift < 0 else 'later'} than these schedules, whose alpha will be "
            f"about {shift:.2f}"
        )
    shares = np.diff(cumulated(gompits))
    count = max(int(np.flatnonzero(shares).max()) + 1, 40)
    table = {
        "age": np.arange(YOUNGEST, OLDEST)[:count],
        "rate": shares[:count],
        "gompit": np.where(np.isfinite(gompits), gompits, np.nan)[:count],
    }
    sets = {
        "set": ["early", "all", "late"],
        "ages": ["10-24", "25-39", "40-59"],
        "schedules": [is_early.sum(), len(rates), is_late.sum()],
        "factor": [factors[0], 1.0, factors[1]],
    }
    members = {"before_20": young, "from_35": old, "early": is_early, "late": is_late}
    details = {
        "sets": pd.DataFrame(sets),
        "schedules": identified(batch, pd.DataFrame(members, rows)),
    }
    note = note_of({"mean age": float(shares @ MIDPOINTS), "alpha of the schedules": shift})
    return results(pd.DataFrame(table), details, _chart(rates, gompits, note))
