"""This package's own results as sources, so that one function can read what another returns."""

from typing import Protocol, runtime_checkable

import pandas as pd

from ...model.schedule import Schedule
from ..options import ReadOptions


@runtime_checkable
class HoldsRates(Protocol):
    """A result that can give its identifiers and its rates."""

    def _rates_to_read(self) -> tuple[pd.DataFrame, pd.DataFrame]: ...


def as_a_table(data: object, options: ReadOptions) -> tuple[object, ReadOptions]:
    """Turn a result into a table whose layout and unit are stated. Leave other data as they are."""
    if isinstance(data, list | tuple) and data and all(isinstance(x, Schedule) for x in data):
        rates = pd.concat({n: x.to_pandas() for n, x in enumerate(data, 1)}, names=["schedule"])
        table, count = rates.reset_index(), 1
    elif not isinstance(data, pd.DataFrame | pd.Series) and isinstance(data, HoldsRates):
        ids, figures = data._rates_to_read()
        table = pd.concat([ids, figures], axis=1)
        count = ids.shape[1]
    else:
        return data, options
    options = options.copy()
    if options.get("id_columns") is None:
        options["id_columns"] = [f"#{place}" for place in range(1, count + 1)]
    if "parity" in table.columns[count:]:  # then the headings say the rest
        return table, options
    if table.shape[1] == count + 2:
        options["age_column"], options["value_column"] = f"#{count + 1}", f"#{count + 2}"
    if not (options.get("unit") or options.get("per")):
        options["unit"] = "per-woman"
    return table, options
