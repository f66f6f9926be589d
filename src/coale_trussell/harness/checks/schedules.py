"""`rates`, `schedule` and `schedules`, called as a user calls them."""

import io
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from ...array_types import Floats
from ...model.compiled import BLOCK
from ...model.schedule import Schedule
from ..check import Check, Part
from ..public_api import Command, PublicApi, on_two_threads
from .expected_schedules import Expected

MANY_RATES = BLOCK + 500  # more than `rates` computes at a time
MANY_ROWS = 2200  # more than `schedules` does
ONE_BY_ONE = 20
OTHER_TFR = 3.7


def _asking_for(variant: str) -> dict[str, str]:
    """Leave the default variant unsaid, so that the default is checked too."""
    return {} if variant == "continuous" else {"variant": variant}


def check_rates(api: PublicApi, expected: Expected, seed: int) -> Check:
    """Check the function `rates` against the expected figures.

    One thread gives plain lists of parameters, and another gives arrays of two dimensions.
    """
    first, second = (expected.drawn(MANY_RATES, seed + i).at_level(1) for i in (0, 1))
    in_columns = [np.asfortranarray(x.reshape(-1, 2)) for x in second.parameters().values()]
    variant = _asking_for(expected.variant)
    results = on_two_threads(
        lambda: api.rates(**first.parameters(), **variant),
        lambda: api.rates(*in_columns, **variant),
    )
    names = expected.single_years
    rates = np.vstack([x.reshape(MANY_RATES, -1) for x in results])
    given = dict(zip(names, rates.T, strict=True))
    return first.followed_by(second).check(Part.PORT, "rates", given, names)


def figures_of(schedules: Sequence[Schedule]) -> dict[str, Floats]:
    """Fetch each figure by its name, or by its age."""
    names = ("a0", "k", "m", "tfr", "mean", "sd", "r1", "median", "skew", "par1", "par2")
    groups = [f"f{age}_{age + 4}" for age in range(10, 50, 5)]
    lines = [
        {name: getattr(one, name) for name in names}
        | dict(zip(("parity1", "parity2", "parity3"), one.parities, strict=True))
        | {f"f{age}": rate for age, rate in one.to_pandas().items()}
        | dict(zip(groups, one.five_year_rates, strict=True))
        for one in schedules
    ]
    return {name: np.array([line[name] for line in lines], float) for name in lines[0]}


def columns_of(*tables: pd.DataFrame) -> dict[str, Floats]:
    """Join some tables, and return their columns of numbers."""
    table = pd.concat(tables).select_dtypes("number")
    return {name: table[name].to_numpy(float) for name in table.columns}


def _with_names(expected: Expected) -> Expected:
    """Number the rows, so that a row which comes back under another's name is seen."""
    numbers = np.arange(len(expected.figures["k"]), dtype=float)
    return expected._replace(figures=expected.figures | {"case": numbers})


def check_functions(api: PublicApi, expected: Expected, seed: int) -> Iterator[Check]:
    """Check `schedule` on a few parameter sets, and `schedules` on many from two threads."""
    variant = _asking_for(expected.variant)
    few = expected.drawn(ONE_BY_ONE, seed)
    rows = zip(*few.parameters("tfr").values(), strict=True)
    each = [api.schedule(a0, k, m, **variant, tfr=tfr) for a0, k, m, tfr in rows]
    yield few.check(Part.PUBLIC_API, "schedule", figures_of(each))

    many = _with_names(expected.drawn(MANY_ROWS, seed))
    few = _with_names(few)
    tables = on_two_threads(
        lambda: api.schedules(many.parameters("tfr", "case"), **variant),
        lambda: api.schedules(few.parameters("tfr", "case"), **variant, tfr=OTHER_TFR),
    )
    yield many.followed_by(few.at_level(OTHER_TFR)).check(
        Part.PUBLIC_API, "schedules", columns_of(*tables)
    )


def printed_for(command: Command, *words: str) -> pd.DataFrame:
    """Run a command, and read the CSV that it prints."""
    return pd.read_csv(io.BytesIO(command([*words, "--format", "csv"])))


def printed_for_file(
    command: Command, name: str, columns: Mapping[str, Floats], *words: str
) -> pd.DataFrame:
    """Run a command on a file that has these columns, and read the CSV that it prints."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "input.csv")
        pd.DataFrame(columns).to_csv(file, index=False)
        return printed_for(command, name, str(file), *words)


def check_command(command: Command, expected: Expected, seed: int) -> Iterator[Check]:
    """Check the command `schedule`, for a file and for three numbers."""
    variant = [f"--{name}={value}" for name, value in _asking_for(expected.variant).items()]
    many = _with_names(expected.drawn(ONE_BY_ONE if variant else MANY_ROWS, seed))
    one = _with_names(expected.drawn(1, seed))
    a0, k, m, tfr = (repr(x.item()) for x in one.parameters("tfr").values())
    given = columns_of(
        printed_for_file(command, "schedule", many.parameters("tfr", "case"), *variant),
        printed_for(command, "schedule", a0, k, m, "--tfr", tfr, *variant).assign(case=0),
    )
    yield many.followed_by(one).check(Part.PUBLIC_API, "the command schedule", given)
