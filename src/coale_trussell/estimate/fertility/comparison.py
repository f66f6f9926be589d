"""Ranking the fits of several models."""

import numpy as np
import pandas as pd

from ...observed.fit_error import worst_tolerable
from ...observed.populations import Observed

COLUMNS = "model rank relative_error parameters tfr converged on_bound method warning"


def rank_models(fits: list[pd.DataFrame]) -> pd.DataFrame:
    """Put each population's fits in order, the best first. The tables are indexed by population."""
    table = pd.concat(fits)
    table = table.iloc[np.lexsort((table["relative_error"], table.index))]
    return table.assign(rank=table.groupby(level=0).cumcount() + 1)[COLUMNS.split()]


def badly_fitted(table: pd.DataFrame, parts: list[Observed]) -> "pd.Index[int]":
    """Return the populations for which even the best model is poor, beyond what chance gives."""
    least = table["relative_error"].groupby(level=0).min()
    limit = pd.concat(pd.Series(worst_tolerable(part), part.ids.index) for part in parts)
    return least.index[least > limit.loc[least.index]]


def summary_by_model(table: pd.DataFrame) -> pd.DataFrame:
    """Summarise the errors as Schmertmann's (2003) Table 1 does."""
    by_model = table.assign(best=table["rank"] == 1, lost=~table["converged"]).groupby("model")
    errors = by_model["relative_error"]
    summary = {
        "schedules": errors.size(),
        "best": by_model["best"].sum(),
        "mean_error": errors.mean(),
        "p10_error": errors.quantile(0.1),
        "p90_error": errors.quantile(0.9),
        "max_error": errors.max(),
        "not_converged": by_model["lost"].sum(),
        "on_bound": by_model["on_bound"].sum(),
    }
    return pd.DataFrame(summary).sort_values("mean_error").reset_index()
