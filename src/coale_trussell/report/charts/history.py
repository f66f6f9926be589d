"""The chart of `history`: three panels for each survey."""

from functools import partial

import numpy as np
import pandas as pd

from ...array_types import Floats
from ...estimate.indirect.history_tables import Tables
from ...model.measures import GROUP_COLUMNS, GROUPS
from ...observed.batch import Batch
from .parts import (
    CHILDREN,
    MOST_ROWS,
    RATE,
    Chart,
    EachOne,
    Mark,
    Panel,
    Trace,
    note_of,
    one_by_one,
)

MIDDLES = np.arange(12.5, 50, 5)


def _column(table: pd.DataFrame, name: str) -> Floats:
    return table[name].to_numpy(float)


def _panels(
    name: str, periods: pd.DataFrame, cohorts: pd.DataFrame, cells: pd.DataFrame
) -> list[Panel]:
    """Make the panels of the periods' rates, the cohorts' parities and the residuals."""
    rates = [
        Trace(
            f"period {row['period']}",
            MIDDLES,
            row[list(GROUP_COLUMNS)].to_numpy(float),
            Mark.JOINED,
        )
        for _, row in periods.iterrows()
    ]
    levels = note_of({f"tfr {row['period']}": row["tfr"] for _, row in periods.iterrows()})
    parities, residuals = [], []
    for cohort, latest in zip(GROUPS[2:], cohorts["parity"][2:], strict=False):
        own = cells[cells["cohort"] == cohort]  # from the latest period
        ages = MIDDLES[: len(own)]
        observed = _column(own, "observed")
        reported = latest - np.append(0, observed.cumsum()[:-1])
        parities.append(Trace(cohort, ages, _column(own, "fitted")[::-1].cumsum()))
        parities.append(Trace("", ages[::-1], reported, Mark.POINTS, cohort))
        before = ages - 10
        residuals.append(Trace(cohort, before, _column(own, "residual"), Mark.JOINED))
    known = cells.dropna(subset="residual")
    error = 100 * known["residual"].abs().sum() / known["observed"].sum()
    return [
        Panel(name, rates, RATE, note=levels),
        Panel(name, parities, CHILDREN, note="cohorts: reported (points) and graduated"),
        Panel(
            name,
            residuals,
            "Reported minus graduated births per woman",
            "Years before the survey",
            note_of({}, error),
            level=0,
        ),
    ]


def _of_one(batch: Batch, surveys: list[tuple[int, Tables]], n: int) -> list[Panel]:
    population, tables = surveys[n]
    return _panels(batch.name(population), *tables[:3])


def history_chart(batch: Batch, surveys: dict[int, Tables]) -> Chart:
    """Draw each survey's period rates, its cohorts and its residuals."""
    each = EachOne(partial(_of_one, batch, list(surveys.items())), MOST_ROWS, 3)
    title = "Birth histories, graduated by the relational Gompertz model"
    return one_by_one(title, len(surveys), each)
