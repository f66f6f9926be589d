"""What estimators return."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..common import Floats
from ..io.output import id_name
from ..io.plots import MOST_PANELS, RATE, panel_of, plot_panels
from ..io.population import Population
from ..io.text import PathName

Curves = Mapping[str, tuple[Floats, Floats]]


class Estimates:
    """The results for one population or many.

    Attributes
    ----------
    table
        The main result, after the columns that identify each population.
    details
        Further DataFrames by name, such as ``"fitted"``: observed and fitted values by age.
    """

    def __init__(
        self,
        table: pd.DataFrame,
        details: dict[str, pd.DataFrame],
        draw: Callable[[PathName], None],
    ) -> None:
        self.table, self.details, self._draw = table, details, draw

    def plot(self, path: PathName) -> None:
        """Draw the data and the model to a .png, .svg or .pdf file."""
        self._draw(path)

    def __repr__(self) -> str:
        return repr(self.table)


class Drawing:
    """The first populations' panels, kept until they are asked for. Unlike a closure, it can be
    pickled, so results come back from worker processes."""

    def __init__(
        self, populations: Sequence[Population], curves: Callable[[int], Curves], label: str = RATE
    ) -> None:
        self.count, self.label = len(populations), label
        self.panels = [panel_of(p, curves(i)) for i, p in enumerate(populations[:MOST_PANELS])]

    def __call__(self, path: PathName) -> None:
        plot_panels(path, self.panels, self.count, self.label)


def _identifiers(populations: Sequence[Population]) -> pd.DataFrame:
    """Years and codes become integers where that changes nothing in how they are written."""
    ids = pd.DataFrame([p.ids for p in populations], index=range(len(populations)))
    for name in ids:
        if ids[name].str.fullmatch(r"0|[1-9][0-9]{0,14}").all():
            ids[name] = ids[name].astype("int64")
    return ids


def identified(
    populations: Sequence[Population], which: Any, results: pd.DataFrame
) -> pd.DataFrame:
    """`results`, each row led by the identifiers of population number `which[row]`."""
    ids = _identifiers(populations).iloc[which].reset_index(drop=True)
    ids = ids.rename(columns=lambda name: id_name(name, set(results.columns)))
    return pd.concat([ids, results.reset_index(drop=True)], axis=1)


def a_row_each(populations: Sequence[Population], results: pd.DataFrame) -> pd.DataFrame:
    return identified(populations, np.arange(len(populations)), results)


def by_age(populations: Sequence[Population], **columns: Iterable[Any]) -> pd.DataFrame:
    """A long table from columns that hold a run of values for each population."""
    runs = {name: list(values) for name, values in columns.items()}
    which = np.arange(len(populations)).repeat([len(run) for run in runs["age"]])
    joined = pd.DataFrame({name: np.concatenate(values) for name, values in runs.items()})
    return identified(populations, which, joined)


def fitted_table(populations: Sequence[Population], fitted: Iterable[Floats]) -> pd.DataFrame:
    return by_age(
        populations,
        age=(p.labels for p in populations),
        observed=(p.values for p in populations),
        fitted=fitted,
    )


def relative_error(observed: Floats, fitted: Floats, width: Any = 1) -> Floats:
    """Schmertmann's (2003) equation 16, in per cent: misplaced births over all births."""
    return 100 * (np.abs(fitted - observed) * width).sum(axis=-1) / (observed * width).sum(axis=-1)
