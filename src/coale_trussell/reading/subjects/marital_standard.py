"""A user's own n(a) and v(a)."""

import numpy as np

from ...curves.marital_standards import MaritalStandard
from ...messages.errors import InputError, taking_only
from ...observed.ages import AgeError, age_groups
from ..records import has_columns, sound_records
from ..sources.opening import open_sheet
from ..words.ages import read_labels
from ..words.description import describe


def read_standard(given: object) -> MaritalStandard:
    """Read a standard from a file or a DataFrame with columns age, n and v."""
    with taking_only():
        sheet = open_sheet(given, {}, has_columns("n", "v"))
    records = sound_records(sheet, ("n", "v"))
    column = next((name for name in records[0].ids if describe(name).is_age), None)
    if column is None:
        raise InputError(f"{sheet.name}: a standard needs columns age, n and v")
    try:
        order, start, end = age_groups(read_labels([record.ids[column] for record in records]))
    except AgeError as error:
        row = records[error.index].row
        raise InputError(f"{sheet.name}, row {row}, column {column}: {error}") from None
    for record in records:
        if not 0 < record.values["n"] < 1.5:
            raise InputError(
                f"{sheet.name}, row {record.row}, column n: must be births per woman, above 0"
            )
        if abs(record.values["v"]) > 10:
            raise InputError(f"{sheet.name}, row {record.row}, column v: must lie within -10 to 10")
    n, v = (np.array([records[i].values[name] for i in order]) for name in ("n", "v"))
    if v[-1] >= v[0]:
        raise InputError(f"{sheet.name}, column v: must fall with age, as from 0 to -1.671")
    return MaritalStandard(np.array(start), np.array(end), n, v)
