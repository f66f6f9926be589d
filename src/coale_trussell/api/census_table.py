"""Passing a table of women by number of children through `mean_parities`, for another function."""

from typing import cast

import pandas as pd

from ..messages.errors import taking_only
from ..messages.notes import note
from ..reading.options import ReadOptions
from ..reading.sources.frames import frame_sheet
from ..reading.sources.results import as_a_table
from ..reading.sources.sheet import Sheet
from ..reading.subjects.parity_table import ParityColumns, read_parity_table
from ..reading.subjects.pf_tables import OwnTable
from .mean_parities import estimates_of


def table_of_mean_parities(sheet: Sheet, options: ReadOptions) -> OwnTable:
    """Compute the mean parities with the default treatments."""
    note(
        f"{sheet.name}: this is a table of women by their children, so it is read as "
        "`mean-parities` reads it. Use that command first if you need its options"
    )
    with taking_only(**{name: name for name in ("years", "births_column", "exposure_column")}):
        table = read_parity_table(sheet, options, ParityColumns())
    frame, stated = as_a_table(estimates_of(table), {})
    own = frame_sheet(sheet.name, cast(pd.DataFrame, frame))
    own.is_own = True
    return OwnTable(own, stated)
