"""The chart of `sampling`: for each model, the true rates and the spread of its fits."""

from collections.abc import Mapping
from functools import partial

from ...estimate.fertility.sampling import UNFITTED, Experiment
from ...observed.batch import Batch
from .parts import MOST_PANELS, OBSERVED, RATE, Chart, EachOne, Mark, Panel, Trace, one_by_one


def _panels(batch: Batch, experiments: list[tuple[int, Experiment]], n: int) -> list[Panel]:
    """Make one for each model, the best first, with a band for each method."""
    population, (true, errors, bands) = experiments[n]
    name = batch.name(population)
    panels = []
    for model, trials in errors.groupby("model", sort=False):
        traces = [Trace("true", true.middle, true.values[0], Mark.DOTTED, OBSERVED)]
        for method, own in bands[bands["model"] == model].groupby("method", sort=False):
            mean, low, high = own[["mean", "p10", "p90"]].to_numpy().T
            label = "samples" if method == UNFITTED else str(method)
            traces.append(Trace(f"{label}: mean, p10 to p90", true.middle, mean, band=(low, high)))
        each = zip(trials["method"], 1000 * trials["rmse"], strict=True)
        figures = (f"{method} {rmse:.1f}".removeprefix(f"{UNFITTED} ") for method, rmse in each)
        title = f"{name} {'no model' if model == UNFITTED else model!s}".strip()
        panels.append(Panel(title, traces, RATE, note=f"rmse per 1,000: {', '.join(figures)}"))
    return panels


def sampling_chart(batch: Batch, experiments: Mapping[int, Experiment], women: int) -> Chart:
    """Draw a panel for each population and model."""
    models = max(experiment.errors["model"].nunique() for experiment in experiments.values())
    each = EachOne(partial(_panels, batch, list(experiments.items())), MOST_PANELS // models)
    title = f"Errors of fits to samples of {women:,} women at each age"
    return one_by_one(title, len(experiments), each)
