"""The charts of `cohort`: cumulative fertility with its projection, or completed cohorts."""

from collections.abc import Sequence

from ...curves.base import EXACT_AGES
from ...estimate.fertility.cohorts import Projection
from ...estimate.result import Estimate, Solved
from ...observed.batch import Batch
from ...observed.populations import Observed
from .batch import fits_chart
from .parts import MOST_PANELS, OBSERVED, Chart, Mark, Panel, Trace, continued, note_of


def projection_chart(batch: Batch, solved: Sequence[Solved[Projection]], years: int) -> Chart:
    """The curves are drawn for so many `years` of age from 10."""

    def curves_of(part: Observed, projection: Projection, i: int) -> list[Trace]:
        shown = slice(years + 1)
        return continued(
            "fitted", EXACT_AGES[shown], projection.cumulative[i, shown], part.middle[-1]
        )

    marked = [Solved(part, x.with_columns({"projected": part.end[-1] < 45})) for part, x in solved]
    title = "Cohort fertility by the relational Gompertz model"
    return fits_chart(title, batch, marked, curves_of, ("alpha", "beta", "completed"))


def completion_chart(cohorts: Batch, solved: Sequence[Solved[Estimate]], method: str) -> Chart:
    """Draw a panel for each place, with its cohorts along the axis."""
    panels = []
    for part, estimate in solved[:MOST_PANELS]:
        born, completed = part.ids["cohort"].to_numpy(float), estimate.column("completed")
        finished = born[estimate.column("last_age") >= min(part.end[-1], 50)].max(initial=0)
        so_far = Trace("observed so far", born, estimate.column("observed"), Mark.DOTTED, OBSERVED)
        traces = [*continued("completed", born, completed, finished), so_far]
        name = cohorts.name(part.ids.index[0]).rpartition(" ")[0]
        note = f"cohort {born[-1]:.0f}: {note_of({'completed': completed[-1]})}"
        panels.append(Panel(name, traces, "Children per woman", "Year of birth", note))
    return Chart(f"Cohorts completed by method {method}", panels, len(solved), len(panels))
