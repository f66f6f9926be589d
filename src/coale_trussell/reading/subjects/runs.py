"""The runs of a simulation, from a file with a row for each."""

import itertools

import pandas as pd

from ...messages.errors import InputError
from ...messages.notes import warn
from ...messages.tally import Tally
from ...observed.batch import Batch
from ...observed.simulation_parameters import Parameters, check_parameters
from ..options import ReadOptions
from ..records import RecordReader, has_columns, row_naming
from ..sources.opening import open_sheet
from ..sources.sheet import Sheet, Suitability

MOST_RUNS = 10_000


def _names_a_parameter(sheet: Sheet) -> Suitability:
    return max(has_columns(name)(sheet) for name in Parameters._fields)


def read_runs(
    data: object, given: dict[str, float], options: ReadOptions
) -> tuple[Batch, dict[int, Parameters]]:
    """Read the parameters of each run of the simulation.

    A parameter that has no column is as `given`, or else Booth's baseline.
    """
    sheet = open_sheet(data, options, _names_a_parameter)
    names = Parameters._fields
    present = [name for name in names if row_naming(sheet, [name]) is not None]
    if not present:
        raise InputError(f"{sheet.name}: no column is any of {', '.join(names)}")
    if twice := [name for name in present if name in given]:
        raise InputError(f"{sheet.name} has a column {twice[0]}, so it takes no --{twice[0]}")
    records = list(itertools.islice(RecordReader(sheet, present), MOST_RUNS + 1))
    if len(records) > MOST_RUNS:
        raise InputError(f"{sheet.name}: the limit is {MOST_RUNS:,} runs")
    ids = pd.DataFrame([record.ids for record in records], index=range(len(records)))
    if ids.columns.empty and len(records) > 1:
        ids["row"] = [str(record.row) for record in records]
    if lacking := [name for name in names if name not in present and name not in given]:
        warn(f"{sheet.name}: no column {', '.join(lacking)}, so Booth's baseline stands in")
    runs, errors = {}, Tally()
    for n, record in enumerate(records):
        try:
            if record.problem:
                errors.add_row(sheet.name, record.problem)
            else:
                runs[n] = check_parameters(Parameters(**given, **record.values))
        except InputError as error:
            errors.add_row(sheet.name, f"row {record.row}: {error}")
    errors.report_errors(are_any_left=bool(runs))
    return Batch(sheet.name, ids, [str(name) for name in ids.columns[:3]]), runs
