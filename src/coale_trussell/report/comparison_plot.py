"""The plots that compare models."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..common import Floats, PathName
from .plots import RATE, Panel, draw_curves, draw_panel, figure

MOST_ROWS = 4  # populations drawn one by one


def plot_fits(
    panels: Sequence[Panel], residuals: Sequence[Mapping[str, Floats]], path: PathName
) -> None:
    """A row for each population: its fits, and their residuals."""
    with figure(path, 12, 4.2 * len(panels)) as drawing:
        rows = drawing.subplots(len(panels), 2, squeeze=False)
        for (left, right), panel, gaps in zip(rows, panels, residuals, strict=True):
            assert panel.observed is not None
            draw_panel(left, panel, RATE)
            left.legend(frameon=False, fontsize="x-small", title="relative error")
            middles = panel.observed.middle
            draw_curves(right, {name: (middles, gap) for name, gap in gaps.items()}, marker="o")
            right.axhline(0, color="black", linewidth=0.6)
            right.set_ylabel("Observed minus fitted rate")


def plot_errors(
    errors: Mapping[str, Floats], residuals: Mapping[str, tuple[Floats, Floats]], path: PathName
) -> None:
    """Many populations: how each model's errors are spread, and its mean residual by age."""
    with figure(path, 12, 4.5) as drawing:
        left, right = drawing.subplots(1, 2)
        count = max(map(len, errors.values()))
        spreads = {
            n: (np.sort(x), np.arange(1, len(x) + 1) * 100 / len(x)) for n, x in errors.items()
        }
        draw_curves(left, spreads)
        left.set_xlim(0, max(np.quantile(values, 0.9) for values in errors.values()) + 1)
        left.set(
            xlabel="Relative error (%)", ylabel=f"% of {count:,} populations within that error"
        )
        draw_curves(right, residuals, marker="o")
        right.axhline(0, color="black", linewidth=0.6)
        right.set_ylabel("Mean of observed minus fitted\n(% of total fertility)")
        drawing.legend(*left.get_legend_handles_labels(), loc="outside upper center", ncols=4)
