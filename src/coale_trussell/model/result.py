"""The record of one schedule."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self, overload

import numpy as np

from ..common import Floats, Ints, PathName
from .measures import GROUP_COLUMNS, PARITIES, SUMMARY

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def _frozen(values: Any) -> Any:
    array = np.array(values)
    array.flags.writeable = False
    return array


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Schedule:
    """An age pattern of fertility. Immutable; returned by `schedule` and `lookup`.

    Attributes
    ----------
    a0, k, m, variant
        What made it. The parameters are None for an average of tabulated schedules.
    tfr
        Total fertility, the sum of `rates`.
    ages, rates
        Completed years of age, and births per woman in each.
    mean, sd, median, skew
        Of age at childbearing. `sd` has Sheppard's correction.
    r1, par1, par2
        Fertility at 15-19 over 20-24; parity at 15-19 over 20-24; parity at 20-24 over 25-29.
        None where marriage begins so late that the divisor is zero.
    parities
        Average parity at 15-19, 20-24 and 25-29.
    five_year_rates
        Mean rate of the eight groups 10-14 to 45-49.
    """

    a0: float | None
    k: float | None
    m: float | None
    variant: str
    tfr: float
    ages: Ints
    rates: Floats
    mean: float
    sd: float
    r1: float | None
    median: float
    skew: float
    par1: float | None
    par2: float | None
    parities: Floats
    five_year_rates: Floats

    @classmethod
    def _build(cls, shape: Floats, measures: Mapping[str, Any], tfr: float, **rest: Any) -> Self:
        """From rates that add up to one and their `measures.describe`."""
        summary: dict[str, Any] = {
            name: None if math.isnan(measures[name]) else float(measures[name]) for name in SUMMARY
        }
        return cls(
            tfr=float(tfr),
            ages=_frozen(np.arange(50 - len(shape), 50)),
            rates=_frozen(shape * tfr),
            parities=_frozen([measures[name] * tfr for name in PARITIES]),
            five_year_rates=_frozen([measures[name] * tfr for name in GROUP_COLUMNS]),
            **summary,
            **rest,
        )

    def to_pandas(self) -> pd.Series[float]:
        """The rates, indexed by age."""
        import pandas as pd

        return pd.Series(self.rates, pd.Index(self.ages, name="age"), name="rate", copy=True)

    @overload
    def plot(self, path: PathName) -> None: ...
    @overload
    def plot(self, path: None = None, *, ax: Axes | None = None) -> Figure: ...
    def plot(self, path: PathName | None = None, *, ax: Axes | None = None) -> Figure | None:
        """Draw the rates to a .png, .svg or .pdf file, or else return the Matplotlib figure, which
        may be that of your own axes, `ax`."""
        from ..report.charts.schedule import schedule_chart
        from ..report.plots import draw

        return draw(schedule_chart(self), path, ax)

    def _repr_html_(self) -> str:
        from ..report.schedule_tables import schedule_html

        return schedule_html(self)

    def __repr__(self) -> str:
        names = ("a0", "k", "m", "tfr", "mean", "sd", "r1")
        values = ((name, getattr(self, name)) for name in names)
        shown = ", ".join(f"{name}={value:.6g}" for name, value in values if value is not None)
        return f"{type(self).__name__}({shown}, variant={self.variant!r})"
