"""The record of one schedule."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self, overload

import numpy as np
from numpy.typing import ArrayLike

from ..array_types import Floats, Ints
from ..paths import PathName
from .measures import GROUP_COLUMNS, PARITIES, SUMMARY, describe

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
    """An age pattern of fertility, as `schedule` and `lookup` return it. It cannot be changed.

    Attributes
    ----------
    a0, k, m : float or None
        The parameters. They are None for an average of tabulated schedules.
    variant : str
        The variant of the model.
    tfr : float
        Total fertility, which is the sum of `rates`.
    ages, rates : ndarray
        The ages in completed years, and the births per woman at each.
    mean, sd, median, skew : float
        Measures of the age at childbearing. `sd` has Sheppard's correction.
    r1, par1, par2 : float or None
        Three ratios: fertility at 15-19 to that at 20-24, parity at 15-19 to that at 20-24, and
        parity at 20-24 to that at 25-29. A ratio is None if marriage begins so late that its
        divisor is zero.
    parities : ndarray
        The average parities at ages 15-19, 20-24 and 25-29.
    five_year_rates : ndarray
        The mean rates of the eight age groups from 10-14 to 45-49.

    References
    ----------
    Coale and Trussell (1974), Population Index 40(2), 185-258.

    Examples
    --------
    >>> import coale_trussell as ct
    >>> model = ct.schedule(13.5, 0.5, 1.0, tfr=4.2)
    >>> round(float(model.to_pandas().loc[12:49].sum()), 9)
    4.2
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
    def _each(
        cls,
        shapes: Floats,
        measures: Mapping[str, Floats],
        tfr: ArrayLike,
        rest: Iterable[Mapping[str, Any]],
    ) -> Iterator[Self]:
        """Make a schedule of each row of rates that add up to one.

        `measures` are their `measures.describe`, and `rest` has the other fields of each.
        """
        level = np.reshape(np.asarray(tfr, float), (-1, 1))
        ages, rates = _frozen(np.arange(50 - shapes.shape[1], 50)), _frozen(shapes * level)
        summaries, parities, groups = (
            np.column_stack([measures[name] for name in names])
            for names in (SUMMARY, PARITIES, GROUP_COLUMNS)
        )
        summaries = np.where(np.isnan(summaries), np.array(None), summaries)
        parities, groups = _frozen(parities * level), _frozen(groups * level)
        for i, (summary, own) in enumerate(zip(summaries.tolist(), rest, strict=True)):
            yield cls(
                tfr=level.item(i),
                ages=ages,
                rates=rates[i],
                parities=parities[i],
                five_year_rates=groups[i],
                **dict(zip(SUMMARY, summary, strict=True)),
                **own,
            )

    @classmethod
    def _of(cls, shape: Floats, tfr: float, **rest: Any) -> Self:
        """Make one schedule from rates that add up to 1, and its total fertility."""
        return next(cls._each(shape[None], describe(shape[None]), tfr, [rest]))

    @property
    def _is_empirical(self) -> bool:
        """Whether it comes from observed schedules, so that nothing may call it the model's."""
        return False

    def to_pandas(self) -> pd.Series[float]:
        """Return the rates as a Series that is indexed by age."""
        import pandas as pd

        return pd.Series(self.rates, pd.Index(self.ages, name="age"), name="rate", copy=True)

    @overload
    def plot(self, path: PathName, *, ax: None = None, **style: object) -> None: ...
    @overload
    def plot(self, path: None = None, *, ax: Axes | None = None, **style: object) -> Figure: ...
    def plot(
        self, path: PathName | None = None, *, ax: Axes | None = None, **style: object
    ) -> Figure | None:
        """Draw the rates.

        Parameters
        ----------
        path : path, optional
            A .png, .svg or .pdf file to write.
        ax : matplotlib Axes, optional
            Your own axes, on which several schedules may be drawn.
        **style
            Matplotlib's properties of the model's curve, such as `label`, `color` or `linestyle`.

        Returns
        -------
        matplotlib Figure or None
            The figure, unless it was written to a file.
        """
        from ..report.charts.schedule import overlaid_chart, schedule_chart
        from ..report.plots import draw

        chart = schedule_chart(self) if ax is None else overlaid_chart([("", self)])
        return draw(chart, path, ax, style)

    def _repr_html_(self) -> str:
        from ..report.schedule_tables import schedule_html

        return schedule_html(self)

    def __repr__(self) -> str:
        names = ("a0", "k", "m", "tfr", "mean", "sd", "r1")
        values = ((name, getattr(self, name)) for name in names)
        shown = ", ".join(f"{name}={value:.6g}" for name, value in values if value is not None)
        return f"{type(self).__name__}({shown}, variant={self.variant!r})"
