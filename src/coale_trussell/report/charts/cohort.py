"""The charts of `cohort`: cumulative fertility with its projection, or completed cohorts."""

from collections.abc import Sequence
from functools import partial

from ...curves.model import EXACT_AGES
from ...estimate.fertility.cohorts import Projection
from ...estimate.result import Estimate, Solved
from ...observed.batch import Batch
from ...observed.populations import Observed
from .batch import fits_chart
from .parts import (
    OBSERVED,
    Chart,
    EachOne,
    Mark,
    Panel,
    Trace,
    continued,
    note_of,
    one_by_one,
)


def _curves(years: int, part: Observed, projection: Projection, i: int) -> list[Trace]:
    shown = slice(years + 1)
    return continued("fitted", EXACT_AGES[shown], projection.cumulative[i, shown], part.middle[-1])


def projection_chart(batch: Batch, solved: Sequence[Solved[Projection]], years: int) -> Chart:
    """Make the chart of projected cohorts.

    The curves are drawn for so many `years` of age from 10.
    """
    marked = [Solved(part, x.with_columns({"projected": part.end[-1] < 45})) for part, x in solved]
    title = "Cohort fertility by the relational Gompertz model"
    return fits_chart(title, batch, marked, partial(_curves, years), ("alpha", "beta", "completed"))


def _of_a_place(cohorts: Batch, solved: Sequence[Solved[Estimate]], n: int) -> list[Panel]:
    part, estimate = solved[n]
    born = part.ids["cohort"].to_numpy(float)
    completed = estimate.column("completed")
    finished = born[estimate.column("last_age") >= min(part.end[-1], 50)].max(initial=0)
    so_far = Trace("observed so far", born, estimate.column("observed"), Mark.DOTTED, OBSERVED)
    traces = [*continued("completed", born, completed, finished), so_far]
    name = cohorts.name(part.ids.index[0]).rpartition(" ")[0]
    note = f"cohort {born[-1]:.0f}: {note_of({'completed': completed[-1]})}"
    return [Panel(name, traces, "Children per woman", "Year of birth", note)]


def completion_chart(cohorts: Batch, solved: Sequence[Solved[Estimate]], method: str) -> Chart:
    """Draw a panel for each place, with its cohorts along the axis."""
    each = EachOne(partial(_of_a_place, cohorts, solved))
    return one_by_one(f"Cohorts completed by method {method}", len(solved), each)
