"""Natural fertility n(a) and the pattern of control v(a), by age group."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...common import Floats, InputError, Ints, finite
from ...io.ages import AgeError, age_groups
from ...io.header import is_age_name
from ...io.records import read_records
from ...io.sheet import open_sheet
from ...model.standards import AGES, CONTROL, NATURAL_FERTILITY


class Standard(NamedTuple):
    start: Ints
    end: Ints
    n: Floats
    v: Floats

    def between(self, youngest: int, oldest: int) -> "Standard":
        inside = (self.start >= youngest) & (self.end <= oldest)
        return Standard(self.start[inside], self.end[inside], self.n[inside], self.v[inside])


def _five_year(n: list[float], v: list[float]) -> Standard:
    return Standard(np.arange(20, 50, 5), np.arange(25, 55, 5), np.array(n), np.array(v))


_V = [0, -0.279, -0.677, -1.042, -1.414, -1.671]
SINGLE_YEAR = Standard(AGES, AGES + 1, NATURAL_FERTILITY, CONTROL)
FIVE_YEAR = {
    # Xie, Table 1, panel A.
    "coale-trussell": _five_year([0.460, 0.431, 0.395, 0.322, 0.167, 0.024], _V),
    # The same to four decimals: Booth (1979), Appendix 3.1 B.
    "booth": _five_year([0.4597, 0.4309, 0.3946, 0.3223, 0.1671, 0.0237], _V),
    # Xie, Table 1, panel B: his n(a), and the v(a) that he estimated with it (model B3).
    "xie": _five_year(
        [0.460, 0.436, 0.392, 0.333, 0.199, 0.043], [0, -0.228, -0.533, -0.856, -1.279, -1.671]
    ),
}


def standard_from(given: Any) -> Standard:
    """A name, or a file or DataFrame with columns age, n and v."""
    if isinstance(given, str) and given in FIVE_YEAR:
        return FIVE_YEAR[given]
    if isinstance(given, str) and "." not in given and "/" not in given and given != "-":
        raise InputError(f"standard must be {', '.join(FIVE_YEAR)} or a file, not {given!r}")
    sheet = open_sheet(given, {})
    records = list(read_records(sheet, ("n", "v")))
    if problem := next((record.problem for record in records if record.problem), None):
        raise InputError(problem)
    column = next(filter(is_age_name, records[0].ids), None)
    if column is None:
        raise InputError(f"{sheet.name}: a standard needs columns age, n and v")
    try:
        order, start, end = age_groups(tuple(record.ids[column] for record in records), None)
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
    return Standard(np.array(start), np.array(end), n, v)


def marital_fertility(
    age: ArrayLike, M: ArrayLike = 1.0, m: ArrayLike = 0.0, standard: Any = None
) -> Floats:
    """The marital rate M n(a) exp(m v(a)) of the age group that holds `age`; all broadcast.

    `standard` is by default Coale and Trussell's for single years of age 10-49. The five-year
    ones, for 20-49, are ``"coale-trussell"``, ``"booth"`` and ``"xie"``; a file or DataFrame
    with columns age, n and v is your own.
    """
    start, end, n, v = SINGLE_YEAR if standard is None else standard_from(standard)
    x = finite("age", age)
    if ((x < start[0]) | (x >= end[-1])).any():
        raise InputError(f"age must lie within the standard's {start[0]} to {end[-1] - 1}")
    group = np.searchsorted(start, x, side="right") - 1
    return finite("M", M, above=0) * n[group] * np.exp(finite("m", m, -100, 100) * v[group])
